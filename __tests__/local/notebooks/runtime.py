# Databricks notebook source
import sys

dbutils.widgets.text("size", "3")
spark.range(4).createTempView("before_restart")
before_restart = sys.before_restart = True
dbutils.library.restartPython()

# COMMAND ----------

# MAGIC %run ./idiom

# COMMAND ----------

# MAGIC %sql
# MAGIC BEGIN
# MAGIC   DECLARE total INT DEFAULT 0;
# MAGIC   counting: WHILE total < CAST(:size AS INT) DO SET total = total + 1; END WHILE;
# MAGIC   SELECT total;
# MAGIC END;

# COMMAND ----------

import json
import sys


@idiom
def a_restart_clears_python_and_keeps_widgets_and_views():
    assert "before_restart" not in globals() and not hasattr(sys, "before_restart")
    assert (dbutils.widgets.get("size"), spark.table("before_restart").count()) == ("3", 4)


@idiom
def a_sql_cell_may_be_a_script():
    gives(_sqldf, 3)


@idiom
def databricks_session_is_the_tasks_own():
    from databricks.connect import DatabricksSession
    from databricks.sdk.runtime import dbutils as imported

    assert DatabricksSession.builder.serverless(True).getOrCreate() is spark and imported is dbutils


@idiom
def the_context_knows_the_notebook_and_the_run():
    context = dbutils.notebook.entry_point.getDbutils().notebook().getContext()
    assert context.notebookPath().get() == "/bundle/files/runtime"
    assert context.userName().get() == context.tags().apply("user") == "local@example.com"
    assert context.jobId().get() == dbutils.widgets.get("job")
    assert json.loads(context.toJson())["tags"]["taskKey"] == "runtime"
    assert dbutils.notebook.entry_point.getCurrentBindings()["size"] == "3"
    assert context.apiToken().getOrElse(None) is None
    with raises("needs Databricks"):
        context.apiUrl().get()


@idiom
def the_bundles_files_are_in_the_workspace():
    sys.path.append(dbutils.widgets.get("files") + "/lib")
    from beside import ANSWER

    assert (sys.path[-1], ANSWER) == ("/Workspace/bundle/files/lib", 42)


@idiom
def the_bundles_schemas_and_volumes_exist():
    gives("SHOW VOLUMES IN declared.local_sales", ("local_sales", "landing"))


@idiom
def writers_take_databricks_spellings():
    spark.conf.set("spark.sql.shuffle.partitions", "auto")
    spark.range(2).write.clusterBy("id").mode("overwrite").saveAsTable("clustered")
    stream = spark.readStream.table("clustered").writeStream.option("checkpointLocation", "/tmp/streamed")
    stream.trigger(availableNow=True).table("streamed").awaitTermination()
    gives("SELECT * FROM streamed", 0, 1)


@idiom
def a_setting_of_the_workspace_needs_databricks_or_a_default():
    assert spark.conf.get("spark.databricks.workspaceUrl", "none") == "none"
    with raises("spark.databricks.workspaceUrl needs Databricks"):
        spark.conf.get("spark.databricks.workspaceUrl")
