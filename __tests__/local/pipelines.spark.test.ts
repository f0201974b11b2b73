/** Expected values follow Databricks' pages on pipelines: expectations, flows, AUTO CDC and refresh semantics. */
import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { stringify } from "yaml";
import { readOutputs } from "../../local/engine/output";
import { brickyard, folderWith, writeFiles } from "../support/cli";
import { after, runs, started, statesOf, until } from "./support";

const updates = (task_key: string, pipeline: string, options = {}, rest = {}) => ({
  task_key,
  pipeline_task: { pipeline_id: `\${resources.pipelines.${pipeline}.id}`, ...options },
  ...rest,
});
const inSchema = (schema: string, include: string, rest = {}) => ({
  ...{ name: schema, catalog: "main", schema, configuration: { landing: "/mnt/landing" }, ...rest },
  libraries: [{ glob: { include } }],
});
const bundleOf = (pipelines: object, tasks: object[]) => ({
  "databricks.yml": stringify(
    { bundle: { name: "shop" }, resources: { pipelines, jobs: { shop: { tasks } } } },
    { aliasDuplicateObjects: false },
  ),
});

/** The datasets in the report of a task, by name. */
function datasetsOf(run: any, task: string): Record<string, any> {
  const folder = dirname(run.report);
  const log = readdirSync(folder).find((name) => name.startsWith(`${task}-`) && name.endsWith(".log"));
  const output: any = readOutputs(join(folder, log.slice(0, -4))).find(({ kind }) => kind === "pipeline");
  return Object.fromEntries(output.datasets.map((dataset) => [dataset.name, dataset]));
}

const DLT = "import dlt\n";
/** Each source, and the line and the message of its failure. */
const MISTAKES: Record<string, [source: string, line: number, message: RegExp]> = {
  "violation.sql": [
    `CREATE MATERIALIZED VIEW after AS SELECT * FROM strict;
     CREATE MATERIALIZED VIEW strict (CONSTRAINT small EXPECT (id < 2) ON VIOLATION FAIL UPDATE) AS SELECT * FROM range(3);
     CREATE MATERIALIZED VIEW apart AS SELECT 1 AS id`,
    2,
    /1 of 3 rows fail "small", such as \{"id":2\}/,
  ],
  "circle.py": [
    `${DLT}@dlt.table\ndef a(): return dlt.read("b")\n@dlt.table\ndef b(): return dlt.read("a")`,
    5,
    /These datasets read each other: a > b > a/,
  ],
  "twice.py": [
    `${DLT}dlt.create_streaming_table("a")\ndlt.create_streaming_table("A")`,
    3,
    /already defined, at twice.py:2/,
  ],
  "batch.sql": ["CREATE STREAMING TABLE a AS SELECT 1 AS id", 1, /A streaming table needs a stream/],
  "plain.sql": ["\nCREATE TABLE a (id INT)", 2, /Expected .*MATERIALIZED VIEW.* at "TABLE a/],
  "taken.py": [
    `${DLT}spark.range(1).write.saveAsTable("a")\n@dlt.table\ndef a(): return spark.range(2)`,
    3,
    /exists, and was made by no pipeline/,
  ],
};
const keyOf = (file: string) => file.replace(/\..*/, "");

describe("a bundle's pipelines", () => {
  const LANGUAGES = ["python", "sql"];
  const SHARED = ["totals", "by_shop", "clean", "raw", "ids", "users", "history"];
  const shared = LANGUAGES.flatMap((schema) => SHARED.map((name) => `${schema}.${name}`));
  let run: any;
  const table = (task: string, name: string) => JSON.parse(run.tasks[task].exitValue)[name];

  beforeAll(() => {
    const pipelines = {
      python: inSchema("python", "python/transformations/**", { root_path: "python" }),
      sql: inSchema("sql", "sql"),
      ...Object.fromEntries(Object.keys(MISTAKES).map((file) => [keyOf(file), inSchema(keyOf(file), file)])),
    };
    const names = [...shared, "python.copied", "python.counts", "python.shops", "sql.large_ids"].join(" ");
    const cwd = folderWith({
      ...Object.fromEntries(Object.entries(MISTAKES).map(([file, [source]]) => [file, source])),
      ...bundleOf(pipelines, [
        runs("first", "deliver.py", { which: "first" }),
        ...LANGUAGES.map((key) => updates(`${key}_1`, key, {}, after("first"))),
        runs("second", "deliver.py", { which: "second" }, after("python_1", "sql_1")),
        ...LANGUAGES.map((key) => updates(`${key}_2`, key, {}, after("second"))),
        runs("tables", "tables.py", { names }, after("python_2", "sql_2")),
        updates(
          "selected",
          "python",
          { full_refresh_selection: ["clean"], refresh_selection: ["totals"] },
          after("tables"),
        ),
        runs("refreshed", "tables.py", { names: "python.clean python.totals" }, after("selected")),
        ...Object.keys(MISTAKES).map((file) => updates(keyOf(file), keyOf(file))),
      ]),
    });
    cpSync(join(__dirname, "fixtures", "pipelines"), cwd, { recursive: true });
    const result = brickyard(["run", "databricks.yml", "shop", "--parallel", "2", "--json"], { cwd });
    if (!result.stdout.includes('"tasks"')) throw new Error(result.stderr);
    run = result.json();
  });

  test("all run, but for the mistakes", () => {
    const failures = Object.entries<any>(run.tasks).filter(([, { state }]) => state !== "SUCCESS");
    expect(Object.fromEntries(failures)).toEqual(
      Object.fromEntries(
        Object.keys(MISTAKES).map((file) => [keyOf(file), expect.objectContaining({ state: "FAILED" })]),
      ),
    );
  });

  describe.each(LANGUAGES)("in %s", (language) => {
    const rows = (name: string) => table("tables", `${language}.${name}`);

    test("datasets run in the order of their graph, and expectations count, drop or only warn", () => {
      const datasets = datasetsOf(run, `${language}_1`);
      expect(Object.keys(datasets).slice(0, 3)).toEqual(["raw", "clean", "totals"]);
      expect(datasets.totals).toMatchObject({ kind: "materialized view", reads: ["clean"], rows: 1 });
      expect(datasets.clean).toMatchObject({ kind: "streaming table", reads: ["raw"], rows: 2 });
      expect(datasets.clean.expectations).toEqual([
        { name: "has_shop", action: "warn", passed: 2, failed: 1 },
        { name: "positive", action: "drop", passed: 2, failed: 1 },
        { name: "has_id", action: "fail", passed: 3, failed: 0 },
      ]);
    });

    test("a second update reads only what is new, and takes up a new column", () => {
      expect(datasetsOf(run, `${language}_2`)).toMatchObject({
        raw: { rows: 1 },
        clean: { rows: 1 },
        ids: { rows: 1 },
      });
      expect(rows("raw")).toContainEqual([20, 4, "a", null, "2.json", "x"]);
      expect(rows("clean")).toEqual([
        [1, 10, "a"],
        [3, 7, null],
        [4, 20, "a"],
      ]);
      expect(rows("totals")).toEqual([[3, 37]]);
      expect(rows("by_shop")).toEqual([
        ["a", 2],
        [null, 1],
      ]);
      expect(rows("ids").flat()).toEqual([100, 1, 2, 3, 4]);
    });

    test("changes that arrive out of order give the latest row, or the whole history", () => {
      expect(rows("users")).toEqual([[2, "Rob", "Bern"]]);
      expect(rows("history")).toEqual([
        [1, "Ann", "Oslo", 1, 5],
        [1, "Ann", "Riga", 5, 6],
        [2, "Bob", "Bern", 6, 7],
        [2, "Bob", "Kyiv", 5, 6],
        [2, "Bob", "Rome", 1, 5],
        [2, "Rob", null, 7, null],
      ]);
    });
  });

  test("sinks, snapshots and stored views", () => {
    expect(table("tables", "python.copied").flat()).toEqual([100, 1, 2, 3, 4]);
    expect(table("tables", "python.counts").flat()).toEqual([3, 4]);
    expect(table("tables", "python.shops")).toEqual([
      [1, "a", 1, 2],
      [2, "b", 1, 2],
      [2, "c", 2, null],
    ]);
    expect(table("tables", "sql.large_ids").flat()).toEqual([100, 4]);
  });

  test("a full refresh reads everything again, and only the selection runs", () => {
    const datasets = datasetsOf(run, "selected");
    expect(statesOf({ tasks: datasets })).toEqual({ raw: "EXCLUDED", clean: "SUCCESS", totals: "SUCCESS" });
    expect(datasets.clean.rows).toBe(3);
    expect(table("refreshed", "python.totals")).toEqual([[3, 37]]);
  });

  test("the report draws the graph, and lists the expectations' counts", () => {
    const report = readFileSync(run.report, "utf8");
    expect(report).toContain("<title>by_shop</title>");
    expect(report).toMatch(/<td>positive<\/td><td>drop<\/td><td class="number">2<\/td><td class="number">1<\/td>/);
  });

  test.each(Object.entries(MISTAKES))("%s fails at its line, and says why", (file, [, line, message]) => {
    expect(run.tasks[keyOf(file)].error).toEqual({ message: expect.stringMatching(message), file, line });
  });

  test("a failure stops what reads the dataset, and nothing else", () => {
    const tasks = datasetsOf(run, "violation");
    expect(statesOf({ tasks })).toEqual({ strict: "FAILED", after: "UPSTREAM_FAILED", apart: "SUCCESS" });
    expect(tasks.strict.expectations).toMatchObject([{ passed: 2, failed: 1 }]);
  });
});

test("a pipeline that is killed midway loses and doubles nothing", async () => {
  const files = Array.from({ length: 6 }, (_, n) => [`landing/${n}.json`, `{"id": ${n % 3}, "n": ${n}}`]);
  const cwd = folderWith(Object.fromEntries(files));
  writeFiles(cwd, {
    "events.sql": `
      CREATE STREAMING TABLE events AS SELECT id, n FROM STREAM read_files('\${landing}', maxFilesPerTrigger => 1);
      CREATE STREAMING TABLE latest;
      CREATE FLOW changes AS AUTO CDC INTO latest FROM STREAM events KEYS (id) SEQUENCE BY n;`,
    "tables.py": readFileSync(join(__dirname, "fixtures", "pipelines", "tables.py")),
    ...bundleOf({ events: inSchema("events", "events.sql") }, [
      updates("update", "events"),
      runs("tables", "tables.py", { names: "events.events events.latest" }, after("update")),
    ]),
  });
  const words = ["run", "databricks.yml", "shop", "--data", "landing=landing", "--json"];
  const home = join(cwd, ".brickyard");
  const has = (file: RegExp) => {
    try {
      return (
        existsSync(home) && readdirSync(home, { recursive: true, encoding: "utf8" }).some((name) => file.test(name))
      );
    } catch {
      // A folder went away while it was being listed.
      return false;
    }
  };

  const first = started(words, cwd);
  // The table has just got its second batch, which the checkpoint is about to note.
  await until(() => has(/events\/_delta_log\/0+2\.json$/));
  first.child.kill("SIGKILL");
  await first.ended;
  expect(has(/flows\/events\/commits\/5$/)).toBe(false);

  const { tasks } = brickyard([...words, "--repair"], { cwd }).json();
  expect(JSON.parse(tasks.tables.exitValue)).toEqual({
    "events.events": [
      [0, 0],
      [0, 3],
      [1, 1],
      [1, 4],
      [2, 2],
      [2, 5],
    ],
    "events.latest": [
      [0, 3],
      [1, 4],
      [2, 5],
    ],
  });
});
