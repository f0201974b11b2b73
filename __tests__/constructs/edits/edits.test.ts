// What the real provider taught in edits.provider.test.ts, pinned where no provider is needed.
import { Job, JobCluster, type JobClusterProps } from "cdktf-brickyard";
import { settingsSchema } from "../../../constructs/settings/schema";
import { review } from "../../../core/diff/review";
import { synth } from "../../support/app";
import { methodsOf, optionsTakenBy } from "../../support/declarations";
import { keyOf, stackAfter } from "./stacks";
import { ENVIRONMENT_ROWS, everyIdentity, NO_ROW, OWN_ROWS, sharedResources } from "./table";

const VALUE_CLASSES =
  "JobCluster ExistingCluster Warehouse Serverless Library Schedule Trigger Alert Destination".split(" ");
const CONSTRUCTS = [
  "Job",
  "Pipeline",
  "Catalog",
  "Schema",
  "Volume",
  "SqlWarehouse",
  "InstancePool",
  "Dashboard",
  "Wheel",
  "LibraryFile",
];
/** They take nothing that the workspace keeps, or only what other rows cover. */
const NO_EDIT =
  /\.toJSON$|^Job\.parameter$|^Catalog\.(schema|grant)$|^Schema\.(table|volume)$|^(Chat|PagerDuty|Webhook)Props\.(url|key)$/;

const BY_KEY = ["jobs", "warehouses", "pools", "dashboards"];

function settingsUnder(schema: any, path: string): string[] {
  const { entries, value } = schema.wrapped ?? schema;
  if (BY_KEY.includes(path)) return settingsUnder(value, `${path}.`).map((name) => name.replace("..", "."));
  if (!entries || /(permissions|overrides)$/.test(path)) return [path];
  return Object.entries(entries).flatMap(([key, inner]) => settingsUnder(inner, `${path}.${key}`));
}

test("every option has a row in the table of edits, and every row an option", () => {
  const methods = [...VALUE_CLASSES, ...CONSTRUCTS].flatMap(methodsOf);
  const settings = [...BY_KEY, "cluster", "permissions", "runAs", "alerts", "tags", "pauseSchedules", "lockJobs"];
  const options = [
    ...methods.flatMap(({ name, node }) => [...(name.includes(".") ? [name] : []), ...optionsTakenBy(node).keys()]),
    ...settings.flatMap((name) => settingsUnder(settingsSchema.entries[name], name)),
    ...["catalog.grants", "catalog.owner", "catalog.isolated"],
  ];
  const covered = [
    ...[...OWN_ROWS, ...ENVIRONMENT_ROWS].map(({ option }) => option.split(" ")[0]),
    ...Object.keys(NO_ROW),
  ];
  expect(new Set(covered)).toEqual(new Set(options.filter((name) => !NO_EDIT.test(name))));
});

const unsentIn = (before: ReturnType<typeof stackAfter>, after: typeof before) =>
  review({ base: [before], head: [after], now: new Date() }).environments[0]!.changes.filter(
    ({ risk }) => risk?.id === "removal-not-sent",
  );

test("a review tells of just the removals that the provider does not send", () => {
  const changes = unsentIn(
    stackAfter("changing", OWN_ROWS, everyIdentity),
    stackAfter("removing", OWN_ROWS, everyIdentity),
  );
  const told = OWN_ROWS.filter((row) => changes.some(({ resource }) => resource?.includes(keyOf(OWN_ROWS, row))));
  expect(told.map(({ option }) => option)).toEqual(OWN_ROWS.filter((row) => row.kept).map(({ option }) => option));

  const [before, after] = (["changing", "removing"] as const).map((step) =>
    stackAfter(step, ENVIRONMENT_ROWS, sharedResources),
  );
  expect(unsentIn(before!, after!).map(({ resource, field }) => [resource, field])).toEqual([
    ["databricks_permissions.pipeline-tables", undefined],
    ["databricks_job.nightly", "run_as"],
    ["databricks_pipeline.tables", "run_as"],
    ["databricks_catalog.main", "owner"],
    ["databricks_schema.shared", "owner"],
    ["databricks_volume.landing", "owner"],
  ]);
});

describe("what the provider would leave stale is written out", () => {
  const jobOn = (props: JobClusterProps) =>
    synth((env) => void new Job(env, "a", { compute: JobCluster.fixed(1, props) }).notebook("t", "load")).terraform
      .resource.databricks_job.a;
  const clusterOf = (props: JobClusterProps) => jobOn(props).job_cluster[0].new_cluster;

  test("on every task", () => expect(jobOn({}).task[0].retry_on_timeout).toBe(false));

  test("on a JAR task inside a for-each", () => {
    const { terraform } = synth((env) =>
      new Job(env, "a").forEach("each", [1], (each) => each.jar("t", { mainClass: "Main" })),
    );
    expect(terraform.resource.databricks_job.a.task[0].for_each_task.task.spark_jar_task.run_as_repl).toBe(true);
  });

  test("on a cluster with its own machines", () => {
    expect(clusterOf({ nodeType: "Standard_E8ds_v5" })).toMatchObject({
      driver_node_type_id: "Standard_E8ds_v5",
      azure_attributes: { availability: "ON_DEMAND_AZURE", first_on_demand: 1, spot_bid_max_price: -1 },
      enable_local_disk_encryption: false,
    });
  });

  test("on a cluster from a pool", () => {
    expect(clusterOf({ poolId: "pool" })).toMatchObject({ driver_instance_pool_id: "pool" });
    expect(clusterOf({ poolId: "pool" })).not.toHaveProperty("azure_attributes");
  });

  test("but not under a policy, which may fix it, unless it is asked for", () => {
    expect(
      Object.keys(clusterOf({ policyId: "policy" })).filter((field) => /^(driver|azure|enable)_/.test(field)),
    ).toEqual([]);
    expect(clusterOf({ policyId: "policy", spot: false }).azure_attributes.availability).toBe("ON_DEMAND_AZURE");
  });
});
