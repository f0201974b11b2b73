/** One bundle with no app around it, and a task for each behaviour, so that one Spark serves them all. */
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { brickyard, folderWith, run } from "../support/cli";
import { after, bundle, cells, runs, statesOf, textIn } from "./support";

const SECRET = "hunter2<&>sesame";
const RULES = ["ALL_SUCCESS", "AT_LEAST_ONE_SUCCESS", "NONE_FAILED", "ALL_DONE", "AT_LEAST_ONE_FAILED", "ALL_FAILED"];
const USE_SPARK_CONTEXT = ["produce", "gather", "slow", "after_slow"];
const branch = (outcome) => ({ depends_on: [{ task_key: "enough", outcome }] });

const tasks = [
  runs("produce", "produce"),
  runs("broken", "broken", {}, { email_notifications: { on_failure: ["task@example.com"] } }),
  ...RULES.map((run_if) => runs(run_if, "echo", {}, { run_if, ...after("produce", "broken") })),
  {
    task_key: "enough",
    ...after("produce"),
    condition_task: { left: "{{tasks.produce.values.count}}", op: "GREATER_THAN", right: "9" },
  },
  runs("yes", "echo", { a: "task", b: "task", c: "{{task.name}} {{tasks.produce.result_state}}" }, branch("true")),
  runs("no", "echo", {}, branch("false")),
  {
    task_key: "each",
    ...after("produce"),
    for_each_task: {
      inputs: "{{tasks.produce.values.items}}",
      concurrency: 2,
      task: runs("meet", "meet", { n: "{{input.n}}" }),
    },
  },
  runs("gather", "gather", { all: "{{tasks.meet.values.square}}" }, after("each")),
  { task_key: "child", run_job_task: { job_id: "${resources.jobs.other.id}", job_parameters: { d: "passed" } } },
  runs("flaky", "flaky", { count: "{{task.execution_count}}" }, { max_retries: 2, min_retry_interval_millis: 50 }),
  { task_key: "script", spark_python_task: { python_file: "./script.py", parameters: ["{{job.parameters.a}}"] } },
  {
    task_key: "wheel",
    libraries: [{ whl: "./*.whl" }],
    python_wheel_task: { package_name: "greeter", entry_point: "greet", named_parameters: { to: "you" } },
  },
  { task_key: "query", sql_task: { warehouse_id: "w", file: { path: "./query.sql" } } },
  runs("after_query", "echo", { first: "{{tasks.query.output.first_row.said}}" }, after("query", "jar")),
  { task_key: "jar", spark_jar_task: { main_class_name: "Main" } },
  runs("magic", "magic", {}, { job_cluster_key: "main" }),
  ...["jupyter", "caller", "files", "secret", "bad_sql", "bad_udf", "crash"].map((key) => runs(key, key)),
];
// These go last and alone, so that a slow machine cannot make them time out before they have begun their work.
const alone = { run_if: "ALL_DONE", ...after(...tasks.map(({ task_key }) => task_key)) };
const timeouts = [
  runs("slow", "slow", {}, { ...alone, timeout_seconds: 8 }),
  runs("after_slow", "after_slow", {}, { run_if: "ALL_FAILED", ...after("slow") }),
  runs("never", "echo", {}, after("slow")),
];

const raises = `def raised(call):
    try:
        call()
    except Exception as error:
        return type(error).__name__`;

const files = {
  "job.yml": bundle({
    main: {
      parameters: ["a", "b"].map((name) => ({ name, default: "job" })),
      email_notifications: { on_failure: ["job@example.com"], on_success: ["nobody@example.com"] },
      job_clusters: [
        {
          job_cluster_key: "main",
          new_cluster: { spark_conf: { "shop.tier": "gold", "spark.master": "x" }, spark_env_vars: { TIER: "silver" } },
        },
      ],
      tasks: [...tasks, ...timeouts].map((task) =>
        USE_SPARK_CONTEXT.includes(task.task_key) ? { ...task, job_cluster_key: "main" } : task,
      ),
    },
    other: { tasks: [runs("inner", "echo")] },
  }),
  "echo.py": cells(
    'import json\ndbutils.widgets.text("e", "widget")',
    'assert "mine" not in globals() and not spark.catalog.tableExists("mine")',
    "dbutils.notebook.exit(json.dumps(dbutils.widgets.getAll()))",
    "raise Exception('after the exit')",
  ),
  "produce.py": cells(
    'mine = spark.range(10)\nmine.createTempView("mine")',
    'dbutils.jobs.taskValues.set("count", mine.count())',
    'dbutils.jobs.taskValues.set("items", [{"n": n} for n in (1, 2, 3)])',
    'dbutils.jobs.taskValues.set("spark", sc.applicationId)',
  ),
  "broken.py": cells("%md\nA title", "from helpers import divide", "divide(1)").replaceAll("\n", "\r\n"),
  "helpers.py": "def divide(number):\n    return number / 0\n",
  "meet.py": cells(`import os, time
n = int(dbutils.widgets.get("n"))
dbutils.fs.put(f"/met/{n}", "")
while n < 3 and not os.path.exists(f"/dbfs/met/{3 - n}"):
    time.sleep(0.05)
assert n < 3 or os.path.exists("/dbfs/left")
dbutils.fs.put("/left", "", True)
dbutils.jobs.taskValues.set("square", n * n)`),
  "gather.py": cells(`values = dbutils.jobs.taskValues
assert values.get("produce", "spark") == sc.applicationId
assert sc.getConf().get("spark.driver.bindAddress") == "127.0.0.1" and sc.uiWebUrl is None
dbutils.notebook.exit(dbutils.widgets.get("all") + values.get("produce", "none", default="!"))`),
  "flaky.py": cells('assert dbutils.widgets.get("count") == "2"'),
  "script.py": `import sys
from pyspark.sql import SparkSession
if __name__ == "__main__":
    spark = SparkSession.builder.appName("script").getOrCreate()
    print("script got", sys.argv[1:], spark.range(2).count())
    spark.stop()
    sys.exit(0)
`,
  "wheel/greeter.py": 'import sys, numpy\ndef main():\n    print("wheel got", sys.argv[1:], numpy.__version__)\n',
  // Stands for another version of a library that PySpark imports too.
  "wheel/numpy.py": '__version__ = "pinned"\nclass ndarray: pass\nclass generic: pass\n',
  "wheel/greeter-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: greeter\nVersion: 1\n",
  "wheel/greeter-1.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
  "wheel/greeter-1.dist-info/RECORD": "",
  "wheel/greeter-1.dist-info/entry_points.txt": "[tasks]\ngreet = greeter:main\n",
  "query.sql": "\uFEFF-- it's a comment; really\r\nSELECT 1;\r\nSELECT :a || ';' AS said;\r\n",
  "shared.py": cells('greeting = "hello " + dbutils.widgets.get("who")'),
  "magic.py": cells(
    "%pip install --no-index ./greeter-1-py3-none-any.whl\ndbutils.library.restartPython()",
    '%run ./shared $who="there"',
    '%sh echo "shell says $TIER"; exit 3',
    "%sql\nCREATE WIDGET TEXT size DEFAULT '2';\nSELECT id FROM range(5) WHERE id < :size",
    "%fs ls /",
    'import numpy\nassert numpy.__version__ == "pinned"\ndisplay(spark.sql("SELECT \'<b>bold</b>\' AS shown"))\ndisplayHTML("<svg id=chart></svg>")',
    "dbutils.notebook.exit(f\"{greeting} {_sqldf.count()} {spark.conf.get('shop.tier')}\")",
  ),
  "jupyter.ipynb": JSON.stringify(
    {
      nbformat: 4,
      cells: [
        ["%sql\n", "SELECT 6 * 7"],
        ["answer = _sqldf.first()[0]\n", "raise ValueError(answer)"],
      ].map((source) => ({
        cell_type: "code",
        source,
      })),
    },
    null,
    1,
  ),
  "sleepy.py": cells("import time\ntime.sleep(600)"),
  "caller.py": cells(
    raises,
    'mine = dbutils.notebook.run("./echo", 0, {"e": "argument"})',
    'assert raised(lambda: dbutils.notebook.run("./sleepy", 1)) == "WorkflowException"',
    'try:\n    dbutils.notebook.run("broken", 0)\nexcept Exception as error:\n    dbutils.notebook.exit(f"{mine} {error}")',
  ),
  "landing/a.txt": "inside",
  "outside.txt": "outside",
  "files.py": cells(
    raises,
    `fs, landing = dbutils.fs, "/Volumes/main/shop/landing"
fs.cp(f"{landing}/a.txt", "/work/in/")
fs.mv("/work/in", "abfss://lake@shop.dfs.core.windows.net/moved", True)
[moved] = fs.ls("abfss://lake@shop.dfs.core.windows.net/moved")
assert (moved.name, moved.size, fs.head(moved.path), fs.ls("/work")) == ("a.txt", 6, "inside", [])
fs.mount("abfss://lake@shop.dfs.core.windows.net/", "/mnt/lake", extra_configs={})
assert spark.read.text("/mnt/lake/moved").first().value == "inside" and fs.mounts()[0].mountPoint == "/mnt/lake"
assert fs.unmount("/mnt/lake") and fs.rm(moved.path) and not fs.rm(moved.path)
import os
beside = os.path.abspath("outside.txt")
for path in ("/../outside.txt", f"file:{beside}", f"{landing}/link", landing):
    assert raised(lambda: fs.rm(path, True)) == "PermissionError", path
assert raised(lambda: fs.head(beside)) == raised(lambda: fs.head(f"{landing}/../outside.txt")) == "FileNotFoundError"`,
  ),
  "secret.py": cells(
    `secret = dbutils.secrets.get("my-scope", "api.key")
print("key", secret[:4], end="", flush=True)
print(secret[4:])
display(spark.createDataFrame([(secret,)], "key string"))
displayHTML(__import__("html").escape(secret))
dbutils.jobs.taskValues.set("key", {"is": secret})
raise Exception(f"refused {secret}")`,
  ),
  "bad_sql.sql": "-- Databricks notebook source\nSELECT 1;\n\nSELECT nope FROM range(1)\n",
  "bad_udf.py": cells(
    "from pyspark.sql.functions import udf\nfrom helpers import divide",
    'spark.range(1).select(udf(divide)("id")).collect()',
  ),
  "crash.py": cells("import os\nos._exit(0)"),
  "slow.py": cells(`def tick(_):
    import time
    while True:
        with open("/dbfs/ticks", "a") as ticks:
            ticks.write(".")
        time.sleep(0.05)
sc.parallelize([1], 1).foreach(tick)`),
  "after_slow.py": cells(`import os, time
assert sc.statusTracker().getActiveJobsIds() == []
for _ in range(20):
    before = os.path.getsize("/dbfs/ticks")
    time.sleep(0.5)
    if os.path.getsize("/dbfs/ticks") == before:
        dbutils.notebook.exit("stopped")`),
};

let [folder, ran, result, logs, report]: any[] = [];
const exitOf = (key) => result.tasks[key].error ?? result.tasks[key].exitValue;

beforeAll(() => {
  folder = join(
    folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`my café/${name}`, text]))),
    "my café",
  );
  symlinkSync(join(folder, "outside.txt"), join(folder, "landing", "link"));
  const zip = ["-m", "zipfile", "-c", "../greeter-1-py3-none-any.whl", "greeter.py", "numpy.py", "greeter-1.dist-info"];
  run("python3", zip, { cwd: join(folder, "wheel") });
  const words = "run job.yml main --param a=run --data landing=landing --skip jar --json";
  ran = brickyard(words.split(" "), { cwd: folder, env: { BRICKYARD_SECRET_MY_SCOPE_API_KEY: SECRET } });
  if (ran.stdout === "") throw new Error(ran.stderr);
  result = ran.json();
  logs = textIn(join(folder, ".brickyard"), ".log");
  report = readFileSync(result.report, "utf8");
});

test("each run_if rule, after one success and one failure", () => {
  const expected = ["UPSTREAM_FAILED", "SUCCESS", "UPSTREAM_FAILED", "SUCCESS", "SUCCESS", "EXCLUDED"];
  expect(RULES.map((rule) => result.tasks[rule].state)).toEqual(expected);
});

test("a failed leaf fails the run, whose alerts are listed", () => {
  expect([ran.status, result.state]).toEqual([1, "FAILED"]);
  expect(result.alerts).toEqual([
    { job: "main", task: "broken", event: "on_failure", recipients: ["task@example.com"] },
    { job: "main", event: "on_failure", recipients: ["job@example.com"] },
  ]);
});

test("if/else on a task value, with references and the precedence of parameters", () => {
  expect(statesOf(result)).toMatchObject({ enough: "SUCCESS", yes: "SUCCESS", no: "EXCLUDED" });
  expect(JSON.parse(exitOf("yes"))).toEqual({ a: "run", b: "job", c: "yes success", e: "widget" });
});

test("a for-each runs two iterations at once and no more, in the same Spark, and hands on their values", () => {
  expect(result.tasks.each.iterations.map(({ state }) => state)).toEqual(["SUCCESS", "SUCCESS", "SUCCESS"]);
  expect(exitOf("gather")).toBe("[1,4,9]!");
});

test("a run-job task passes its own parameters and the job's", () => {
  expect(JSON.parse(result.tasks.child.run.tasks.inner.exitValue)).toMatchObject({ a: "run", d: "passed" });
});

test("a retry ends when an attempt succeeds", () => {
  expect(result.tasks.flaky).toMatchObject({ state: "SUCCESS", attempts: 2 });
});

test("a timeout stops Spark's work too", () => {
  expect(statesOf(result)).toMatchObject({ slow: "TIMEDOUT", never: "UPSTREAM_FAILED" });
  expect(exitOf("after_slow")).toBe("stopped");
});

test("script, wheel and SQL-file tasks run, and a skip shows", () => {
  expect(statesOf(result)).toMatchObject({ script: "SUCCESS", wheel: "SUCCESS", query: "SUCCESS", jar: "SKIPPED" });
  expect(logs).toContain("script got ['run'] 2");
  expect(logs).toContain("wheel got ['--to=you', '--a=run', '--b=job'] pinned");
  expect(JSON.parse(exitOf("after_query")).first).toBe("run;");
});

test("%pip, %run, %sh, %sql and %fs, with the cluster's settings", () => {
  expect(exitOf("magic")).toBe("hello there 2 gold");
  expect(logs).toContain("shell says silver");
  expect(existsSync(join(folder, "__pycache__"))).toBe(false);
});

test("dbutils.notebook.run gives the exit value, or raises with the child's place", () => {
  expect(exitOf("caller")).toBe(
    '{"e": "argument"} The notebook broken FAILED at helpers.py:2: ZeroDivisionError: division by zero',
  );
});

test("dbutils.fs works inside storage and cannot leave it", () => {
  expect([result.tasks.files.state, exitOf("files")]).toEqual(["SUCCESS", null]);
  expect(readFileSync(join(folder, "landing", "link"), "utf8")).toBe("outside");
});

test("a secret is nowhere in the output, the logs, the history or the report", () => {
  expect(result.tasks.secret).toMatchObject({ values: { key: { is: "[REDACTED]" } } });
  expect(exitOf("secret").message).toBe("Exception: refused [REDACTED]");
  expect(logs).toContain("key [REDACTED]");
  expect(ran.stdout + ran.stderr + textIn(join(folder, ".brickyard"))).not.toMatch(/hunter2|sesame/);
});

test.each([
  ["broken", "helpers.py", 2, /^ZeroDivisionError: division by zero$/],
  ["bad_udf", "helpers.py", 2, /^ZeroDivisionError: division by zero$/],
  ["bad_sql", "bad_sql.sql", 4, /^AnalysisException: \[UNRESOLVED_COLUMN.*`nope`.*$/],
  ["jupyter", "jupyter.ipynb", 15, /^ValueError: 42$/],
  ["crash", undefined, undefined, /ended early/],
])("the failure of %s is one line, at %s:%s", (key, file, line, message) => {
  expect(result.tasks[key].error).toEqual({ file, line, message: expect.stringMatching(message) });
});

test("the report has tables, charts and the notebook's own line, and text stays text", () => {
  expect(report).toContain("<td>&#60;b&#62;bold&#60;/b&#62;</td>");
  expect(report).toMatch(/<iframe [^>]*sandbox="allow-same-origin"[^>]*svg id=chart/);
  expect(report).toContain("at broken.py:11\n    divide(1)");
  expect(report).not.toMatch(/\b(src|href)="(https?:)?\/\//);
});
