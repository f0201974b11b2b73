import { join } from "node:path";
import { stringify } from "yaml";
import { dashboardFile } from "../../support/artifacts";
import { folderWith } from "../../support/cli";
import { startDeployment } from "../../support/provider";
import { importedApp } from "./app-round-trip";
import { imported } from "./round-trip";
import { SHOP } from "./shop-bundle";

test("a live job that is saved and imported keeps its id, takes the definition, and then plans nothing", async () => {
  const deployment = await startDeployment();
  const { workspace } = deployment;
  const new_cluster = { spark_version: "17.3.x-scala2.13", node_type_id: "Standard_E4ds_v5", num_workers: 2 };
  const { job_id } = workspace.call("POST 2.2/jobs/create", {
    name: "live",
    job_clusters: [{ job_cluster_key: "main", new_cluster }],
    tasks: ["a", "b"].map((task_key) => ({
      task_key,
      job_cluster_key: "main",
      notebook_task: { notebook_path: "/a" },
    })),
    email_notifications: { on_failure: ["team@example.com"] },
    run_as: { user_name: "ann@example.com" },
  });
  const before = workspace.snapshot()["Job live"];
  const saved = folderWith({ "job.json": JSON.stringify(workspace.call("GET 2.2/jobs/get", { job_id })) });
  const { terraform } = (await imported([join(saved, "job.json")])).synthesize();

  await deployment.deploy(terraform);
  expect([...workspace.contents.jobs.keys()]).toEqual([String(job_id)]);
  expect(workspace.snapshot()["Job live"]).toMatchObject({
    ...before,
    settings: { ...before.settings, edit_mode: "EDITABLE" },
  });
  expect((await deployment.plan()).changes).toEqual({});
});

test("the steps that `import --app` prints take over a bundle's live resources, and replace none", async () => {
  const deployment = await startDeployment();
  const { workspace } = deployment;
  const call = (route: string, input: object) => workspace.call(`POST ${route}`, input);
  call("2.1/unity-catalog/catalogs", { name: "shop" });
  call("2.1/unity-catalog/schemas", { catalog_name: "shop", name: "sales" });
  call("2.1/unity-catalog/volumes", {
    catalog_name: "shop",
    schema_name: "sales",
    name: "landing",
    volume_type: "MANAGED",
  });
  const libraries = [{ glob: { include: "/Workspace/Shared/.bundle/shop/prod/files/src/tables/**" } }];
  const deployed = {
    deployment: { kind: "BUNDLE", metadata_file_path: "/Shared/.bundle/shop/prod/state/metadata.json" },
  };
  const tasks = [{ task_key: "load", notebook_task: { notebook_path: "/Shared/.bundle/shop/prod/files/src/load" } }];
  const warehouse_id = call("2.0/sql/warehouses", { name: "BI", cluster_size: "Small", auto_stop_mins: 120 }).id;
  const pool = { instance_pool_name: "Warm", node_type_id: "Standard_D4ds_v5" };
  // The guide has the user move each dashboard here first.
  const parent_path = "/shop-prod";
  call("2.0/workspace/mkdirs", { path: parent_path });
  const dashboard = { display_name: "Sales", warehouse_id, parent_path, serialized_dashboard: "{}" };
  const ids = {
    "databricks_sql_endpoint.bi": warehouse_id,
    "databricks_instance_pool.warm": call("2.0/instance-pools/create", { ...pool, enable_elastic_disk: true })
      .instance_pool_id,
    "databricks_dashboard.overview": call("2.0/lakeview/dashboards", dashboard).dashboard_id,
    "databricks_schema.sales": "shop.sales",
    "databricks_volume.landing": "shop.sales.landing",
    "databricks_pipeline.tables": call("2.0/pipelines", {
      name: "tables",
      catalog: "shop",
      schema: "sales",
      serverless: true,
      libraries,
      ...deployed,
    }).pipeline_id,
    "databricks_job.nightly": String(
      call("2.2/jobs/create", { name: "nightly", edit_mode: "UI_LOCKED", tasks, ...deployed }).job_id,
    ),
  };

  const resources = {
    sql_warehouses: { bi: { name: "BI", cluster_size: "Small" } },
    instance_pools: { warm: pool },
    dashboards: {
      overview: {
        display_name: "Sales",
        file_path: "../sales.lvdash.json",
        warehouse_id: "${resources.sql_warehouses.bi.id}",
      },
    },
  };
  const files = {
    ...SHOP,
    "resources/bi.yml": stringify({ resources }),
    "sales.lvdash.json": dashboardFile({ a: "SELECT 1" }),
  };
  const { guide, synthesize } = await importedApp(join(folderWith(files), "databricks.yml"));
  expect(guide).toContain("Move each dashboard to the workspace folder /shop-TARGET");
  await deployment.use(synthesize("prod", { state: { backend: "local", storageAccount: null } }).terraform);
  for (const [, address] of guide.matchAll(/ import (\S+) ID/g))
    await deployment.succeed("import", "-input=false", address!, ids[address!]);
  const { changes } = await deployment.plan();
  expect(Object.keys(ids).filter((address) => /create|delete/.test(changes[address] ?? ""))).toEqual([]);

  expect(await deployment.applyPlan()).toMatchObject({ status: 0 });
  const { warehouses, pools, dashboards, schemas, volumes, pipelines, jobs } = workspace.contents;
  const stores = [warehouses, pools, dashboards, schemas, volumes, pipelines, jobs];
  const kept = stores.flatMap((store) => [...store.keys()]).filter((id) => id !== "shop.default");
  expect(kept).toEqual(Object.values(ids));
  expect((await deployment.plan()).changes).toEqual({});
});
