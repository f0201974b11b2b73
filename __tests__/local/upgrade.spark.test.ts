/** A home that the released version made, with a failed run in it. */
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { brickyard, folderWith } from "../support/cli";
import { started, until } from "./support";

// The draft is what a kill leaves while the catalog file is being rewritten.
const cwd = folderWith({ "home/job-files/catalog.draft": '{"format": 2, "sche' });
cpSync(join(__dirname, "fixtures", "f2ee88d"), cwd, { recursive: true });

function json(...words: string[]) {
  const ran = brickyard([...words, "--home", "home", "--json"], { cwd });
  if (ran.stdout === "") throw new Error(ran.stderr);
  return ran.json();
}

const REPAIR = ["run", "job.yml", "--repair", "--param", "mended=yes"];
const catalogFormat = () => JSON.parse(readFileSync(join(cwd, "home/job-files/catalog.json"), "utf8")).format;

test("its run is repaired, with its task values and its catalog names, also after a kill in the migration", async () => {
  expect(catalogFormat()).toBe(1);
  const killed = started([...REPAIR, "--home", "home"], cwd);
  await until(() => catalogFormat() === 2);
  killed.child.kill("SIGKILL");
  await killed.ended;

  const { runId, tasks } = json(...REPAIR);
  expect([runId, tasks.make.attempts]).toEqual([1, 1]);
  expect(tasks.use.error ?? tasks.use.exitValue).toBe("[(1, 'kept'), (2, 'kept')]");
});

test("its schemas show in every catalog, and a new schema in one alone", () => {
  const query = `CREATE SCHEMA dev.fresh; USE CATALOG never_recorded;
    SELECT (SELECT sum(id) FROM sales.orders) AS orders, (SELECT day FROM hive_metastore.default.notes) AS day,
      (SELECT count(*) FROM spark_catalog.sales.noted) AS noted,
      (SELECT sort_array(collect_list(schema_name)) FROM main.information_schema.schemata) AS schemas`;
  expect(json("sql", "job.yml", query, "--catalog", "lake")).toEqual([
    { orders: 3, day: 2, noted: 2, schemas: ["default", "empty", "information_schema", "sales"] },
  ]);
});
