import {
  type Environment,
  InstancePool,
  Job,
  JobCluster,
  lookup,
  Principal,
  SqlWarehouse,
  variable,
  Warehouse,
} from "cdktf-brickyard";
import { drawTasks } from "../../core/draw/terminal";
import { synth } from "../support/app";

const robot = Principal.servicePrincipal("00000000-0000-0000-0000-000000000001");
const both = (env: Environment) => void [new SqlWarehouse(env, "reports"), new InstancePool(env, "small")];

test("by default they are small, stop soon, and have names of the environment's own", () => {
  const { resource } = synth(both, { prefix: "ann", tags: { team: "sales" } }).terraform;
  expect(resource.databricks_sql_endpoint.reports).toMatchObject({
    name: "ann-shop-dev-reports",
    cluster_size: "2X-Small",
    auto_stop_mins: 10,
    enable_serverless_compute: true,
    tags: {
      custom_tags: [
        { key: "deployed_by", value: "brickyard" },
        { key: "team", value: "sales" },
      ],
    },
  });
  expect(resource.databricks_instance_pool.small).toMatchObject({
    instance_pool_name: "ann-shop-dev-small",
    min_idle_instances: 0,
  });
  expect(resource.databricks_instance_pool.small).not.toHaveProperty("custom_tags");
});

test("an overlay beats the code, and the checks see the result", () => {
  const { terraform, findings } = synth(
    (env) => void new SqlWarehouse(env, "reports", { size: "Small", clusters: 2 }),
    {
      warehouses: { reports: { size: "Large", autoStop: "never" } },
    },
  );
  expect(terraform.resource.databricks_sql_endpoint.reports).toMatchObject({
    cluster_size: "Large",
    max_num_clusters: 2,
  });
  expect(findings.map(({ rule }) => rule)).toEqual(["warehouse-never-stops"]);
});

test("each role has the level that the object knows, and jobs wait for their identity's", () => {
  const permissions = { view: [Principal.group("users")], run: [Principal.group("analysts")] };
  const { resource, locals } = synth(both, { permissions, runAs: robot }).terraform;
  const levels = (key: string) =>
    resource.databricks_permissions[key].access_control.map((entry: any) => entry.permission_level);
  expect(levels("warehouses-reports")).toEqual(["CAN_VIEW", "CAN_USE", "CAN_MANAGE"]);
  expect(levels("pools-small")).toEqual(["CAN_ATTACH_TO", "CAN_MANAGE"]);
  expect(locals.brickyard_job_needs).toContain("${databricks_permissions.warehouses-reports.id}");
});

test.each<[string, (env: Environment) => unknown, object?]>([
  ['Did you mean "Small"?', (env) => new SqlWarehouse(env, "w", { size: "small" as any })],
  ["clusters has a min above its max", (env) => new SqlWarehouse(env, "w", { clusters: { min: 3, max: 2 } })],
  ['To keep it running, write "never"', (env) => new SqlWarehouse(env, "w", { autoStop: "0m" })],
  ["idleTimeout can be 10000m at most", (env) => new InstancePool(env, "p", { idleTimeout: "7d" })],
  [
    "both as an object and by its id",
    (env) => JobCluster.fixed(1, { pool: new InstancePool(env, "p"), poolId: "1" } as any),
  ],
  [
    "Leave out nodeType, driverNodeType and spot",
    (env) => JobCluster.fixed(1, { pool: new InstancePool(env, "p"), spot: true } as any),
  ],
  ['warehouses.report names no warehouse of dev. Did you mean "reports"?', both, { warehouses: { report: {} } }],
  ["pools.small.minIdle must be a whole number", both, { pools: { small: { minIdle: -1 } } }],
  ["The name of the pool to look up must not be empty", () => lookup.instancePool("")],
])("refuses: %s", (message, build, settings = {}) => expect(() => synth(build, settings)).toThrow(message));

test("a stack looks up each name once, and only if it uses the id", () => {
  const {
    data,
    variable: variables,
    resource,
  } = synth(
    (env) => {
      const job = new Job(env, "a");
      for (const key of ["one", "two"]) job.sqlQuery(key, "1", { compute: Warehouse.withId(lookup.warehouse("${a}")) });
      job.sqlQuery("three", "1", { compute: Warehouse.withId(lookup.warehouse(variable("warehouse"))) });
    },
    { cluster: { policyId: lookup.clusterPolicy("Unused") } },
  ).terraform;
  expect(data.databricks_cluster_policy).toBeUndefined();
  expect(Object.values(data.databricks_sql_warehouse)).toEqual([{ name: "$${a}" }, { name: "${var.warehouse}" }]);
  expect(variables).toHaveProperty("warehouse");
  const [key] = Object.keys(data.databricks_sql_warehouse);
  expect(resource.databricks_job.a.task[0].sql_task.warehouse_id).toBe(`\${data.databricks_sql_warehouse.${key}.id}`);
});

test("a drawing names a warehouse by its key, or by the name that is looked up", () => {
  const { manifest } = synth((env) => {
    const job = new Job(env, "a");
    job.sqlQuery("own", "1", { compute: new SqlWarehouse(env, "reports") });
    job.sqlQuery("found", "2", { compute: Warehouse.withId(lookup.warehouse("Shared BI")) });
  });
  expect(
    drawTasks(manifest.jobs[0]!.settings.tasks!)
      .join("\n")
      .match(/on warehouse .*/g)
      ?.sort(),
  ).toEqual(["on warehouse Shared-BI", "on warehouse reports"]);
});
