import { rmSync } from "node:fs";
import { join } from "node:path";
import {
  Dashboard,
  type Environment,
  ExistingCluster,
  InstancePool,
  Job,
  JobCluster,
  LibraryFile,
  lookup,
  type OverlaySettings,
  SqlWarehouse,
  Warehouse,
  Wheel,
} from "cdktf-brickyard";
import { notebook, synth } from "../support/app";
import { dashboardFile, pythonProject } from "../support/artifacts";
import { writeFiles } from "../support/cli";
import { startDeployment } from "../support/provider";

const FILES = { "notebooks/load.py": notebook(), "a.lvdash.json": dashboardFile({ a: "SELECT 1" }) };
const stackOf = (build: (env: Environment) => void, settings: OverlaySettings = {}, files = {}) =>
  synth(build, { workspace: { url: "http://127.0.0.1:9" }, ...settings }, { ...FILES, ...files }).terraform;

test("lookups find ids by name, and a missing name stops the plan", async () => {
  const { workspace, deploy, use, terraform } = await startDeployment();
  const { id } = workspace.call("POST 2.0/sql/warehouses", { name: "Shared ${warehouse}" });
  const { instance_pool_id } = workspace.call("POST 2.0/instance-pools/create", { instance_pool_name: "Small" });
  const { cluster_id } = workspace.call("POST 2.1/clusters/create", { cluster_name: "Team" });
  const { job_id } = workspace.call("POST 2.2/jobs/create", { name: "Upstream" });
  workspace.contents.policies.create("P1", { name: "Job Compute" });
  const using = (pool: string) =>
    stackOf(
      (env) => {
        const job = new Job(env, "a");
        job.notebook("a", "load", { compute: Warehouse.withId(lookup.warehouse("Shared ${warehouse}")) });
        job.notebook("b", "load", { compute: ExistingCluster.withId(lookup.cluster("Team")) });
        job.notebook("c", "load", { compute: JobCluster.fixed(1, { poolId: lookup.instancePool(pool) }) });
        job.runJob("d", lookup.job("Upstream"));
      },
      { cluster: { policyId: lookup.clusterPolicy("Job Compute") } },
    );

  await deploy(using("Small"));
  const [, { settings }] = workspace.contents.jobs.values();
  expect(settings.tasks).toContainEqual(expect.objectContaining({ run_job_task: { job_id } }));
  expect(settings.job_clusters[0].new_cluster).toMatchObject({ instance_pool_id, policy_id: "P1" });
  expect(settings.tasks).toContainEqual(expect.objectContaining({ existing_cluster_id: cluster_id }));
  expect(settings.tasks).toContainEqual(
    expect.objectContaining({ notebook_task: expect.objectContaining({ warehouse_id: id }) }),
  );

  await use(using("Large"));
  expect(await terraform("plan")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("'Large' doesn't exist"),
  });
});

test("a library that is yet to be built stops the plan, which names the file", async () => {
  const { use, terraform, cwd } = await startDeployment();
  await use(stackOf((env) => void new LibraryFile(env, "tools", { source: "target/tools.jar" })));
  rmSync(join(cwd, "libraries"), { recursive: true });
  expect(await terraform("plan")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/The library tools is not there yet\.\s+Build\s+or\s+download\s+target\/tools\.jar/),
  });
});

test("live objects are adopted, and an edit in the workspace is undone", async () => {
  const { workspace, deploy, plan, succeed } = await startDeployment();
  const warehouse = workspace.call("POST 2.0/sql/warehouses", { name: "Old", cluster_size: "Small" }).id;
  const pool = workspace.call("POST 2.0/instance-pools/create", {
    instance_pool_name: "Old",
    node_type_id: "Standard_D4ds_v5",
    enable_elastic_disk: true,
  }).instance_pool_id;
  workspace.call("POST 2.0/workspace/mkdirs", { path: "/Old" });
  const drawn = { display_name: "Old", warehouse_id: warehouse, parent_path: "/Old", serialized_dashboard: "{}" };
  const dashboard = workspace.call("POST 2.0/lakeview/dashboards", drawn).dashboard_id;

  await deploy(
    stackOf(
      (env) => {
        const reports = new SqlWarehouse(env, "reports", { importId: warehouse });
        new InstancePool(env, "small");
        new Dashboard(env, "sales", {
          file: "a.lvdash.json",
          catalog: false,
          warehouse: reports,
          overrides: { parentPath: "/Old" },
        });
      },
      { pools: { small: { importId: pool } }, dashboards: { sales: { importId: dashboard } } },
    ),
  );
  const { warehouses, pools, dashboards } = workspace.contents;
  expect([warehouses, pools, dashboards].map((store) => [...store.keys()])).toEqual([[warehouse], [pool], [dashboard]]);
  expect((await plan()).changes).toEqual({});

  workspace.call(`PATCH 2.0/lakeview/dashboards/${dashboard}`, { ...drawn, display_name: "sales" });
  await succeed("apply", "-auto-approve");
  expect(dashboards.find(dashboard).serialized_dashboard).toContain("SELECT 1");
});

test("the same code plans nothing from another builder, and other code is in place before the old goes", async () => {
  const { workspace, deploy, plan, cwd } = await startDeployment();
  const withRate = (rate: number) =>
    stackOf(
      (env) =>
        void new Job(env, "a").wheel("t", { wheel: new Wheel(env, "shop", { source: "shop" }), entryPoint: "load" }),
      {},
      pythonProject("shop", { "src/shop/rates.py": `RATE = ${rate}` }),
    );
  await deploy(withRate(1));
  writeFiles(cwd, { [withRate(1).resource.databricks_workspace_file["wheel--shop"].source]: "other bytes" });
  expect((await plan()).changes).toEqual({});

  workspace.writes.length = 0;
  await deploy(withRate(2));
  expect(workspace.writes.map((call) => call.split("/").at(-1))).toEqual(["import", "reset", "delete"]);
});
