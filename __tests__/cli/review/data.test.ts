import { Job, Pipeline, Principal, Schedule } from "cdktf-brickyard";
import { notebook } from "../../support/app";
import { reviewOfEdit, type Version } from "./apps";

const writing = (from: string, to: string, mode = "append") =>
  `spark.table("shop.sales.${from}").write.mode("${mode}").saveAsTable("shop.sales.${to}")`;

/** load writes orders, totals reads them and writes totals, and report reads those. */
function shop({ code = writing("raw", "orders"), hasTask = true, key = "load", prod = {}, path = "orders" }): Version {
  return {
    overlays: { test: {}, prod: { jobs: prod } },
    files: {
      "notebooks/orders.py": notebook(code),
      "notebooks/totals.py": notebook(writing("orders", "totals")),
      "notebooks/report.py": notebook('spark.table("shop.sales.totals").show()'),
    },
    build(env) {
      const daily = { schedule: Schedule.daily("04:00"), suppress: { "no-timeout": "A test." } };
      const load = new Job(env, key, daily);
      load.notebook("prepare", "load");
      if (hasTask) load.notebook("orders", path);
      new Job(env, "totals", daily).notebook("totals", "totals");
      new Job(env, "report", daily).notebook("report", "report");
    },
  };
}

const edited = (edit: Parameters<typeof shop>[0]) => reviewOfEdit({}, edit, shop);
const tableRisks = (environment: any) => environment.changes.filter(({ table }: any) => table);

test("a changed notebook names the tables that it writes, and the jobs downstream", () => {
  const { verdict, environments, markdown } = edited({ code: writing("fresh", "orders") });
  expect(verdict).toBe("safe");
  expect(environments.prod.tables).toEqual([
    { name: "shop.sales.orders", writers: [{ job: "load", task: "orders" }], downstream: ["report", "totals"] },
  ]);
  expect(markdown).toContain("- The writers of `shop.sales.orders` change. Downstream: `report` and `totals`\n");
});

describe("a table that a job still reads loses its last writer", () => {
  const lost = { table: "shop.sales.orders", risk: "writer-lost", consequence: '"totals" still reads it.' };

  test.each([
    ["a removed task", { hasTask: false }],
    ["a renamed table", { code: writing("raw", "order_lines") }],
    ["code that only prepares it", { code: 'spark.sql("CREATE TABLE IF NOT EXISTS shop.sales.orders (id INT)")' }],
  ])("by %s", (_, edit) => {
    const { test, prod } = edited(edit).environments;
    expect([tableRisks(test), tableRisks(prod)]).toMatchObject([[lost], [lost]]);
  });

  test.each([{ paused: true }, { enabled: false }])("by %j in one environment", (load) => {
    const { test, prod } = edited({ prod: { load } }).environments;
    expect([tableRisks(test), tableRisks(prod)]).toMatchObject([[], [lost]]);
  });

  test("by a dataset that a pipeline no longer has", () => {
    const { risks, markdown } = reviewOfEdit("orders", "order_lines", (name) => ({
      overlays: { dev: {}, test: {} },
      files: {
        "notebooks/tables.sql": `CREATE MATERIALIZED VIEW ${name} AS SELECT 1 AS id`,
        "notebooks/report.py": notebook(
          '# MAGIC %run ./configuration\n\n# COMMAND ----------\n\nspark.table(f"{sales_schema}.orders")',
        ),
      },
      build(env) {
        const tables = new Pipeline(env, "tables", { sources: ["tables.sql"], schema: env.catalog.schema("sales") });
        new Job(env, "refresh").pipeline("update", tables);
        new Job(env, "report").notebook("report", "report");
      },
    }));
    expect(risks).toMatchObject(
      ["dev", "test"].map((name) => ({ table: `shop_${name}.sales.orders`, risk: "writer-lost" })),
    );
    expect(markdown.match(/\*\*Table no longer written:\*\* `.*?`/g)).toEqual([
      "**Table no longer written:** `<catalog>.sales.orders`",
    ]);
  });
});

test.each([
  [
    "its readers are paused too",
    { prod: { load: { paused: true }, totals: { paused: true }, report: { paused: true } } },
  ],
  ["its readers go too", { prod: { totals: { enabled: false }, report: { enabled: false } } }],
])("a writer that stops is no risk to a table if %s", (_, edit) => {
  expect(tableRisks(edited(edit).environments.prod)).toEqual([]);
});

test("a job with a new key is the same writer", () => {
  expect(edited({ key: "ingest" }).environments.prod).toMatchObject({
    changes: [{ risk: "likely-rename" }],
    tables: [],
  });
});

test("a table that was appended to and is now overwritten is a risk", () => {
  expect(tableRisks(edited({ code: writing("raw", "orders", "overwrite") }).environments.prod)).toMatchObject([
    { table: "shop.sales.orders", risk: "table-emptied" },
  ]);
});

test.each([
  ["a table whose name is computed", { code: "spark.range(1).write.saveAsTable(spark.conf.get('target'))" }],
  ["a notebook outside the app", { path: "/Shared/orders" }],
])("a removed task with %s is not assessed", (_, version) => {
  expect(reviewOfEdit(version, { ...version, hasTask: false }, shop).environments.prod.changes).toMatchObject([
    { task: "orders", kind: "removed", risk: "not-assessed" },
  ]);
});

describe("code that a task gains", () => {
  const withLine = (line: string) => ({ code: `${writing("raw", "orders")}\n${line}` });

  test.each([
    ['spark.sql("drop schema shop.old cascade")', "destructive-code", "DROP SCHEMA"],
    ['for name in ["a"]: spark.sql(f"DROP TABLE IF EXISTS shop.old.{name}")', "destructive-code", "DROP TABLE"],
    ['spark.sql("DELETE FROM shop.old.a")', "destructive-code", "DELETE FROM"],
    ['dbutils.fs.rm("/Volumes/shop/old/raw", True)', "destructive-code", "dbutils.fs.rm"],
    ['spark.sql("GRANT ALL PRIVILEGES ON SCHEMA shop.sales TO `account users`")', "wider-permissions", "GRANT"],
  ])("%s is a risk, once", (line, risk, command) => {
    const consequence = `The code now runs "${command}", from line 3.`;
    expect(edited(withLine(line)).environments.prod.changes).toMatchObject([
      { file: "notebooks/orders.py", risk, consequence },
    ]);
    expect(reviewOfEdit(withLine(line), withLine(`print(1)\n${line}`), shop).verdict).toBe("safe");
  });

  test.each<[string, Version["build"]]>([
    [
      'spark.sql(dbutils.widgets.get("verb") + " TABLE shop.old.a")',
      (env) =>
        void new Job(env, "a").forEach("all", ["DROP"], (each, verb) =>
          each.notebook("one", "tidy", { parameters: { verb } }),
        ),
    ],
    [
      'dbutils.fs.rm("/Volumes/shop/old/raw", True)',
      (env) => void new Pipeline(env, "tables", { sources: ["tidy"], schema: env.catalog.schema("sales") }),
    ],
  ])("is also seen with a loop's inputs, and in a pipeline: %s", (line, build) => {
    const app = (code: string): Version => ({
      overlays: { test: {} },
      files: { "notebooks/tidy.py": notebook(code) },
      build,
    });
    expect(reviewOfEdit("print(1)", line, app).environments.test.changes).toMatchObject([
      { file: "notebooks/tidy.py", risk: "destructive-code" },
    ]);
  });

  test.each(['spark.sql("DELETE FROM shop.old.a WHERE id = 1")', "# DROP TABLE a", 'spark.sql("DROP VIEW v")'])(
    "%s is none",
    (line) => {
      expect(edited(withLine(line)).verdict).toBe("safe");
    },
  );
});

test("a grant that is taken away is a risk", () => {
  const { risks } = reviewOfEdit(true, false, (isGranted) => ({
    build(env) {
      const sales = env.catalog.schema("sales");
      if (isGranted) sales.grant(Principal.group("analysts"), "USE_SCHEMA", "SELECT");
    },
  }));
  expect(new Set(risks.map(({ risk }) => risk))).toEqual(new Set(["access-removed"]));
});
