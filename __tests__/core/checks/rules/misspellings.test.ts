import { describeRule } from "../support";
import { notebookOn, serverless } from "./on-compute";

const cells = (...code: string[]) => notebookOn(serverless(), code);

describeRule("misspelt-dbutils", {
  error: {
    'dbutils has no "widget". Did you mean "widgets"?': cells('dbutils.widget.text("day", "")'),
    'dbutils.fs has no "mkdir". Did you mean "mkdirs"?': cells('files = dbutils.fs\nfiles.mkdir("/Volumes/a/b/c/d")'),
    'Did you mean "taskValues"?': cells('dbutils.jobs.task_values.set("rows", 1)'),
  },
  warning: { '"exti"': cells('if spark.table("t").isEmpty():\n    dbutils.notebook.exti("empty")') },
  passes: {
    "the right name": cells('dbutils.widgets.text("day", "")'),
    "undocumented members": cells("dbutils.notebook.entry_point.getDbutils().notebook()\ndbutils.fs.cacheFiles('a')"),
    "an attempt that is caught": cells("try:\n    dbutils.secret.listScopes()\nexcept AttributeError:\n    pass"),
    "the connection pool of the same name": cells("from dbutils.pooled_db import PooledDB\nPooledDB()"),
  },
});

describeRule("unknown-write-mode", {
  error: {
    'no save mode "overwite". Did you mean "overwrite"?': cells(
      'spark.range(1).write.mode("overwite").saveAsTable("t")',
    ),
    '"upsert". Choose from: append, ': cells('spark.range(1).write.parquet("/Volumes/a/b/c/d", mode="upsert")'),
    'no output mode "overwrite"': cells('spark.readStream.table("s").writeStream.outputMode("overwrite").toTable("t")'),
  },
  passes: {
    "a known mode": cells('spark.range(1).write.mode("overwrite").saveAsTable("t")'),
    "another case": cells('spark.range(1).write.mode("ErrorIfExists").saveAsTable("t")'),
    "a mode from a widget without a value": cells(
      'dbutils.widgets.text("mode", "")\nspark.range(1).write.mode(dbutils.widgets.get("mode")).saveAsTable("t")',
    ),
    "a reader's mode": cells('spark.read.csv("/Volumes/a/b/c/d", mode="FAILFAST").write.saveAsTable("t")'),
    "an option called mode": cells('spark.range(1).write.option("mode", "PERMISSIVE").csv("/Volumes/a/b/c/d")'),
  },
});
