// Small bundles whose targets differ in each way that `import --app` has to express.
import { stringify } from "yaml";
import { notebook } from "../../support/app";

const CLUSTER = { spark_version: "17.3.x-scala2.13", node_type_id: "Standard_D4ds_v5" };
const DAILY = { quartz_cron_expression: "0 0 6 * * ?", timezone_id: "UTC" };

const task = (task_key: string, more = {}, base_parameters?: object) => ({
  task_key,
  notebook_task: { notebook_path: "jobs/a.py", base_parameters },
  ...more,
});
const after = (task_key: string) => ({ depends_on: [{ task_key }] });
const job = (more = {}) => ({ tasks: [task("a")], ...more });
const jobs = (given: object) => ({ resources: { jobs: given } });

function bundle(rest: object, dev: object = {}, prod: object = {}, others = {}) {
  const targets = { dev: { mode: "development", ...dev }, prod: { mode: "production", ...prod }, ...others };
  return {
    "databricks.yml": stringify({ bundle: { name: "shop" }, ...rest, targets }, { aliasDuplicateObjects: false }),
    "jobs/a.py": notebook(),
    "jobs/b.py": notebook(),
    "jobs/tables.sql": "CREATE OR REFRESH MATERIALIZED VIEW t AS SELECT 1 AS id;\n",
    "requirements.txt": "requests\n",
    "init.sh": "true\n",
  };
}

const libraries = [{ file: { path: "jobs/tables.sql" } }];

export const BUNDLES = {
  pausing: bundle(
    {
      variables: { pause: { default: "PAUSED" } },
      ...jobs({
        silent: job({ schedule: DAILY }),
        always: job({ schedule: { ...DAILY, pause_status: "UNPAUSED" } }),
        never: job({ continuous: { pause_status: "PAUSED" } }),
        variable: job({ schedule: { ...DAILY, pause_status: "${var.pause}" } }),
        overridden: job({ trigger: { periodic: { interval: 1, unit: "DAYS" }, pause_status: "PAUSED" } }),
      }),
    },
    {},
    { variables: { pause: "UNPAUSED" }, ...jobs({ overridden: { trigger: { pause_status: "UNPAUSED" } } }) },
    { test: { presets: { trigger_pause_status: "PAUSED" } } },
  ),

  presets: bundle(
    {
      permissions: [{ group_name: "users", level: "CAN_VIEW" }],
      ...jobs({ a: job({ name: "A", tags: { team: "own" } }), b: job({ max_concurrent_runs: 2 }) }),
    },
    { presets: { name_prefix: "[try] ", jobs_max_concurrent_runs: 5, tags: { team: "all", stage: "try" } } },
    { permissions: [{ group_name: "operators", level: "CAN_RUN" }], run_as: { user_name: "ann@example.com" } },
  ),

  adjustments: bundle(
    jobs({
      a: job({ timeout_seconds: 60, parameters: [{ name: "day", default: "today" }], tags: { a: "1" } }),
      b: job(),
    }),
    jobs({ b: { parameters: [{ name: "debug", default: "true" }] } }),
    jobs({
      a: {
        name: "Live",
        description: "The real one.",
        timeout_seconds: 7200,
        parameters: [{ name: "day", default: "yesterday" }],
        tags: { b: "2" },
        queue: { enabled: false },
        health: { rules: [{ metric: "RUN_DURATION_SECONDS", op: "GREATER_THAN", value: 600 }] },
        run_as: { service_principal_name: "robot" },
        permissions: [{ group_name: "operators", level: "CAN_MANAGE_RUN" }],
      },
    }),
  ),

  tasks: bundle(
    jobs({
      a: { tasks: [task("first", { max_retries: 1 }, { mode: "try", env: "dev" }), task("second", after("first"))] },
    }),
    jobs({ a: { tasks: [task("seed"), task("second", after("seed"))] }, only_dev: job() }),
    jobs({
      a: { tasks: [task("first", { max_retries: 3 }, { mode: "live", env: "prod" })] },
      only_prod: { tasks: [{ task_key: "a", run_job_task: { job_id: "${resources.jobs.a.id}" } }] },
    }),
    { test: jobs({ a: { tasks: [{ task_key: "second", notebook_task: { notebook_path: "jobs/b.py" } }] } }) },
  ),

  compute: bundle(
    {
      variables: {
        cluster: { type: "complex", default: { ...CLUSTER, num_workers: 3 } },
        scripts: { default: "${workspace.file_path}" },
        folder: { default: "./jobs" },
      },
      ...jobs({
        a: {
          job_clusters: [{ job_cluster_key: "main", new_cluster: "${var.cluster}" }],
          environments: [
            { environment_key: "default", spec: { environment_version: "4", dependencies: ["-r requirements.txt"] } },
          ],
          tasks: [
            task("a", { job_cluster_key: "main", libraries: [{ requirements: "requirements.txt" }] }),
            { task_key: "b", environment_key: "default", notebook_task: { notebook_path: "${var.folder}/b.py" } },
            {
              task_key: "c",
              new_cluster: {
                ...CLUSTER,
                num_workers: 1,
                init_scripts: [{ workspace: { destination: "${var.scripts}/init.sh" } }],
              },
              notebook_task: { notebook_path: "/Workspace/${workspace.root_path}/files/jobs/a" },
            },
          ],
        },
      }),
    },
    {},
    {
      variables: { cluster: { ...CLUSTER, autoscale: { min_workers: 2, max_workers: 8 } } },
      workspace: { root_path: "/Shared/shop" },
    },
  ),

  personal: bundle(
    {
      variables: { schema: {}, table: { default: "shop.${var.schema}.orders" } },
      resources: {
        pipelines: { tables: { catalog: "shop", schema: "${var.schema}", serverless: true, libraries } },
        jobs: { a: { tasks: [task("a", {}, { table: "${var.table}" })] } },
      },
    },
    { variables: { schema: "${workspace.current_user.short_name}" } },
    { variables: { schema: "sales" } },
  ),

  pipelines: bundle(
    {
      variables: { workers: { default: 1 } },
      resources: {
        schemas: {
          sales: { catalog_name: "shop", name: "sales" },
          far: { catalog_name: "archive", name: "far" },
        },
        pipelines: {
          legacy: {
            target: "old",
            libraries,
            clusters: [{ num_workers: "${var.workers}", spark_conf: { some_key: "1" } }],
          },
        },
        jobs: { a: { tasks: [task("a", {}, { schema: "${resources.schemas.far.name}" })] } },
      },
    },
    {},
    {
      variables: { workers: 4 },
      resources: {
        pipelines: {
          legacy: { continuous: true },
          elsewhere: { catalog: "archive", schema: "far", serverless: true, libraries },
        },
        jobs: {
          a: { tasks: [{ task_key: "b", pipeline_task: { pipeline_id: "${resources.pipelines.elsewhere.id}" } }] },
        },
      },
    },
  ),

  libraries: {
    ...bundle(
      {
        variables: { catalog: { default: "north" } },
        artifacts: {
          tools: { type: "whl" },
          java: { type: "jar", path: "java", build: "mvn package", files: [{ source: "java/target/shop-1.0.jar" }] },
        },
        resources: {
          schemas: { ops: { catalog_name: "${var.catalog}", name: "ops" } },
          jobs: {
            a: {
              tasks: [
                task("a", {
                  existing_cluster_id: "c",
                  libraries: [{ jar: "java/target/shop-1.0.jar" }, { jar: "jobs/driver.jar" }, { whl: "dist/*.whl" }],
                }),
              ],
            },
          },
        },
      },
      { workspace: { artifact_path: "/Volumes/${var.catalog}/${resources.schemas.ops.name}/jars" } },
      { variables: { catalog: "south" }, workspace: { artifact_path: "/Volumes/${var.catalog}/ops/released" } },
    ),
    "java/pom.xml": "<project/>\n",
    "jobs/driver.jar": "classes",
    "pyproject.toml": '[project]\nname = "shop-tools"\nversion = "1.0"\n',
    "tools/__init__.py": "",
  },

  pools: bundle(
    {
      resources: {
        instance_pools: {
          warm: {
            instance_pool_name: "Warm ${bundle.target}",
            node_type_id: "Standard_D4ds_v5",
            max_capacity: 4,
            preloaded_spark_versions: [CLUSTER.spark_version],
            azure_attributes: { availability: "SPOT_AZURE", spot_bid_max_price: 0.5 },
            disk_spec: { disk_count: 1, disk_size: 64, disk_type: { azure_disk_volume_type: "PREMIUM_LRS" } },
            permissions: [{ group_name: "users", level: "CAN_ATTACH_TO" }],
          },
        },
        pipelines: {
          tables: {
            catalog: "shop",
            schema: "a",
            serverless: true,
            libraries,
            permissions: [{ group_name: "ops", level: "CAN_RUN" }],
          },
        },
        jobs: {
          a: {
            tasks: [
              task("a", {
                new_cluster: {
                  spark_version: CLUSTER.spark_version,
                  num_workers: 1,
                  instance_pool_id: "${resources.instance_pools.warm.id}",
                },
              }),
            ],
          },
        },
      },
    },
    {},
    { resources: { instance_pools: { warm: { min_idle_instances: 2, max_capacity: 20 } } } },
  ),

  artifacts: {
    ...bundle(
      {
        artifacts: { default: { type: "whl", build: "uv build --wheel" } },
        variables: { cluster: { lookup: { cluster: "shared" } }, upstream: { lookup: { job: "Upstream" } } },
        resources: {
          sql_warehouses: {
            bi: { name: "BI", cluster_size: "Small", permissions: [{ group_name: "users", level: "CAN_USE" }] },
          },
          dashboards: {
            sales: {
              display_name: "Sales",
              file_path: "sales.lvdash.json",
              warehouse_id: "${resources.sql_warehouses.bi.id}",
              dataset_catalog: "shop",
              permissions: [{ group_name: "editors", level: "CAN_EDIT" }],
            },
          },
          jobs: {
            a: {
              environments: [
                { environment_key: "default", spec: { environment_version: "4", dependencies: ["./dist/*.whl"] } },
              ],
              tasks: [
                task("cluster", { existing_cluster_id: "${var.cluster}", libraries: [{ whl: "./dist/*.whl" }] }),
                {
                  task_key: "wheel",
                  environment_key: "default",
                  python_wheel_task: { package_name: "shop_tools", entry_point: "main" },
                },
                { task_key: "upstream", run_job_task: { job_id: "${var.upstream}" } },
                {
                  task_key: "query",
                  sql_task: { query: { query_id: "q" }, warehouse_id: "${resources.sql_warehouses.bi.id}" },
                },
                { task_key: "refresh", dashboard_task: { dashboard_id: "${resources.dashboards.sales.id}" } },
              ],
            },
          },
        },
      },
      { variables: { cluster: "0101-dev" } },
      {
        variables: { cluster: { lookup: { cluster: "shared-${bundle.target}" } } },
        resources: { sql_warehouses: { bi: { cluster_size: "Large", max_num_clusters: 4 } } },
      },
    ),
    "pyproject.toml":
      '[project]\nname = "shop-tools"\nversion = "1.0"\nreadme = "README.md"\n[project.scripts]\nmain = "tools:main"\n',
    "README.md": "Tools.\n",
    "tools/__init__.py": "def main():\n    pass\n",
    "sales.lvdash.json": JSON.stringify({ datasets: [{ name: "d", queryLines: ["SELECT 1"] }], pages: [] }),
  },
};
