import { Dashboard, type DashboardProps, type Environment, Job, Warehouse } from "cdktf-brickyard";
import fc from "fast-check";
import { dashboardScript } from "../../core/analysis";
import { tokenize } from "../../core/analysis/sql/tokens";
import { lineageOf } from "../../core/lineage";
import { environmentTarget } from "../../core/target";
import { dashboardProgram } from "../../local/engine/dashboard";
import { notebook, synth } from "../support/app";
import { dashboardFile } from "../support/artifacts";

const FILE = "dashboards/sales.lvdash.json";
const TOTALS = dashboardFile(
  { totals: "-- Per product\nSELECT *\nFROM sales.totals\nLIMIT :top" },
  { parameters: { top: ["INTEGER", "10"] } },
);

function withDashboard(
  content: string | Buffer = TOTALS,
  props: Partial<DashboardProps> = {},
  use: (env: Environment, dashboard: Dashboard) => void = () => {},
) {
  const load = notebook('spark.range(1).write.saveAsTable("shop_dev.sales.totals")');
  const files: Record<string, string | Buffer> = { [FILE]: content, "notebooks/load.py": load };
  const app = synth(
    (env) => use(env, new Dashboard(env, "sales", { file: FILE, warehouse: Warehouse.withId("1"), ...props })),
    { storage: { access: "managed" } },
    files,
  );
  const target = environmentTarget(app.manifest, "/", (file) => Buffer.from(files[file]!));
  return { ...app, target, deployed: app.terraform.resource.databricks_dashboard.sales };
}

const lineOf = (text: string, part: string) => text.split("\n").findIndex((line) => line.includes(part)) + 1;

test("each dataset gets the environment's catalog, and the given schema and parameters", () => {
  const { deployed } = withDashboard(TOTALS, { schema: "sales", parameters: { top: 3 } });
  expect(deployed).toMatchObject({ display_name: "sales", parent_path: "/shop-dev", embed_credentials: false });
  expect(JSON.parse(deployed.serialized_dashboard).datasets).toMatchObject([
    {
      catalog: "shop_dev",
      schema: "sales",
      parameters: [{ defaultSelection: { values: { values: [{ value: "3" }] } } }],
    },
  ]);
});

test("without a catalog, the file is deployed as it is and the environment gets none", () => {
  const { deployed, terraform } = withDashboard(TOTALS, { catalog: false });
  expect(JSON.parse(deployed.serialized_dashboard)).toEqual(JSON.parse(TOTALS));
  expect(terraform.resource.databricks_catalog).toBeUndefined();
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\uFEFF${TOTALS.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\uFEFF${TOTALS}`, "utf16le")],
  ["one line", JSON.stringify(JSON.parse(TOTALS))],
])("a file saved with %s deploys and reads the same", (_, content) => {
  const { deployed, target } = withDashboard(content);
  expect(deployed.serialized_dashboard).toBe(withDashboard().deployed.serialized_dashboard);
  expect(lineageOf(target).tables.map(({ name }) => name)).toEqual(["shop_dev.sales.totals"]);
});

test.each([
  [`${FILE}:3: This is not JSON (property name expected)`, '{\n  "pages": [],\n}', {}],
  [`${FILE}:1: This is not JSON`, "", {}],
  ['it has neither "pages" nor "datasets"', '{ "widgets": [] }', {}],
  ["needs dashboards, and there is no such file", TOTALS, { file: "dashboards" }],
  ['has no parameter "tops" that takes a value. Did you mean "top"?', TOTALS, { parameters: { tops: 1 } }],
  [`"top" of ${FILE} is of type INTEGER, and is given "ten".`, TOTALS, { parameters: { top: "ten" } }],
])("refuses: %s", (message, content, props) => {
  expect(() => withDashboard(content, props)).toThrow(message);
});

test("its tables are read by the task that refreshes it, or else by itself", () => {
  expect(lineageOf(withDashboard().target).tables[0]!.readers).toEqual([{ dashboard: "sales" }]);
  const { target } = withDashboard(TOTALS, {}, (env, dashboard) => new Job(env, "a").dashboard("refresh", dashboard));
  expect(lineageOf(target).tables[0]!.readers).toEqual([{ job: "a", task: "refresh" }]);
});

test("a refresh that does not wait for its table is found", () => {
  const { findings } = withDashboard(TOTALS, {}, (env, dashboard) => {
    const job = new Job(env, "a");
    job.notebook("load", "load");
    job.dashboard("refresh", dashboard);
  });
  expect(findings).toMatchObject([{ rule: "read-before-written", task: "refresh" }]);
});

test("the queries of a dashboard that no task refreshes are checked too, at their lines", () => {
  const content = dashboardFile({ a: "SELECT 1", b: "/* Two\nlines */ SELECT *\nFROM shop-dev.sales.totals" });
  expect(withDashboard(content).findings).toMatchObject([
    { rule: "unquoted-name", file: FILE, line: lineOf(content, "FROM shop") },
  ]);
});

describe("in a local run", () => {
  const statementsOf = (content: string) =>
    dashboardProgram(withDashboard(content).target, "${databricks_dashboard.sales.id}").cells.map(({ code }: any) =>
      code.replace(/\s+/g, " "),
    );

  test("each query runs in its catalog, with its parameters' defaults", () => {
    expect(statementsOf(TOTALS)).toEqual(["USE CATALOG `shop_dev`", "SELECT * FROM sales.totals LIMIT 10"]);
  });

  test("a colon in JSON, a cast or a string is no parameter", () => {
    const content = dashboardFile({ a: "SELECT raw:n, x::n, ':n', 1-:n;" }, { parameters: { n: ["INTEGER", "-2"] } });
    expect(statementsOf(content)[1]).toBe("SELECT raw:n, x::n, ':n', 1- -2");
  });

  test("a relative date is refused by name", () => {
    const content = dashboardFile({ a: "SELECT :since" }, { parameters: { since: ["DATE", "now-30d/d"] } });
    expect(() => statementsOf(content)).toThrow(`Only Databricks can work out the default of :since in ${FILE}.`);
  });
});

test("any text stays one string as a parameter's value", () => {
  const text = fc.string({ unit: fc.constantFrom(..."a'\"`\\;\n-/*: ") });
  fc.assert(
    fc.property(text, (value) => {
      const content = dashboardFile({ a: "SELECT :p" }, { parameters: { p: ["STRING", value] } });
      const script = dashboardScript({ key: "a", file: FILE, source: { file: FILE, path: "/", text: content } });
      const [, literal, ...rest] = tokenize(script.text, 1);
      expect(literal!.text.replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped))).toBe(value);
      expect(rest.map((token) => token.text)).toEqual([";"]);
    }),
    { seed: 1 },
  );
});
