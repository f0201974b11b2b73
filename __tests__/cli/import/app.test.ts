import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, stringify } from "yaml";
import { notebook } from "../../support/app";
import { brickyard, folderWith, REPOSITORY } from "../../support/cli";
import { importedApp, jobsOfApp, jobsOfBundle } from "./app-round-trip";
import { BUNDLES } from "./made-up-bundles";
import { SHOP } from "./shop-bundle";

const mainFile = (files: Record<string, string | Buffer>, folder = ".") =>
  join(folderWith(files), folder, "databricks.yml");
const copied = ({ files }) => [...files.keys()].filter((file) => file.startsWith("notebooks/")).sort();
const errorsOf = ({ findings }) => findings.filter(({ severity }) => severity === "error");
const oneJob = (job: object, more = {}) =>
  stringify({ bundle: { name: "shop" }, ...more, resources: { jobs: { a: job } } });
const running = (notebook_path: string) => ({ tasks: [{ task_key: "a", notebook_task: { notebook_path } }] });

describe("a bundle with two targets", () => {
  const imported = importedApp(mainFile(SHOP));

  test("becomes the code that docs/migrating.md shows", async () => {
    const { text } = await imported;
    const manual = readFileSync(join(REPOSITORY, "docs", "migrating.md"), "utf8");
    expect(manual).toContain(text("stacks/workloads/shop.ts"));
    expect(manual).toContain(
      text("stacks/environments/prod.ts")
        .replace(/^import \{ base.*/m, "declare const base: Overlay;")
        .replace("overlay, ", "type Overlay, overlay, "),
    );
  });

  test("gets the code that its jobs need, with its layout, and nothing that Git ignores", async () => {
    expect(copied(await imported)).toEqual(
      ["conf/rules.json", "helpers/clean.py", "src/load.py", "src/tables/README.md", "src/tables/orders.sql"].map(
        (file) => `notebooks/${file}`,
      ),
    );
  });

  test("has its schema, volume and pipeline in each target's own catalog and workspace", async () => {
    const { terraform } = (await imported).synthesize("prod");
    expect(terraform.provider.databricks[0].host).toBe("https://adb-2.2.azuredatabricks.net");
    expect(Object.keys(terraform.resource).filter((type) => /azurerm|_catalog$/.test(type))).toEqual([]);
    expect(terraform.resource).toMatchObject({
      databricks_schema: { sales: { catalog_name: "shop", name: "sales" } },
      databricks_volume: { landing: { catalog_name: "shop", name: "landing", volume_type: "MANAGED" } },
      databricks_pipeline: {
        tables: { catalog: "shop", library: [{ file: { path: "/Workspace/shop-prod/src/tables/orders.sql" } }] },
      },
    });
    expect(Object.values(terraform.resource.databricks_grant)).toContainEqual(
      expect.objectContaining({ principal: "analysts", privileges: ["SELECT", "USE_SCHEMA"] }),
    );
  });

  test("says what it left behind, and how to adopt each resource", async () => {
    const { guide } = await imported;
    expect(guide).toContain("- apps.portal: this kind of resource is not imported.");
    expect(guide).toContain("- What no job or code names: portal.");
    expect(guide.match(/(?<= import )\S+/g)).toEqual(
      ["schema.sales", "volume.landing", "pipeline.tables", "job.nightly"].map((name) => `databricks_${name}`),
    );
  });
});

test.each(Object.entries({ shop: SHOP, ...BUNDLES }))(
  "in each target, the jobs of %s stay the same",
  async (_, files) => {
    const file = mainFile(files);
    const app = await importedApp(file);
    expect(app.isComplete).toBe(true);
    for (const overlay of readdirSync(join(app.root, "stacks", "environments"))) {
      const target = overlay.replace(".ts", "");
      const environment = app.synthesize(target, { prefix: null });
      expect(errorsOf(environment)).toEqual([]);
      expect(jobsOfApp(environment)).toEqual(jobsOfBundle(file, target));
    }
  },
);

test("a pipeline keeps how it publishes and its clusters, which adopting it must not change", async () => {
  const { synthesize, guide } = await importedApp(mainFile(BUNDLES.pipelines));
  const { legacy, elsewhere } = synthesize("prod").terraform.resource.databricks_pipeline;
  expect(legacy).toMatchObject({
    target: "old",
    serverless: false,
    continuous: true,
    cluster: [{ num_workers: 4, spark_conf: { some_key: "1" } }],
  });
  expect([legacy.catalog, legacy.schema, elsewhere.catalog]).toEqual([undefined, undefined, "archive"]);
  expect(synthesize("dev").terraform.resource.databricks_pipeline.elsewhere).toBeUndefined();
  expect(guide).toContain("- schemas.far: it is in a second catalog");
});

describe("what a bundle builds and finds by name", () => {
  const imported = importedApp(mainFile(BUNDLES.artifacts));

  test("a wheel's project is copied, and is built from there", async () => {
    const { files, synthesize } = await imported;
    expect([...files.keys()].filter((file) => file.startsWith("packages/")).sort()).toEqual(
      ["README.md", "pyproject.toml", "tools/__init__.py"].map((file) => `packages/shop_tools/${file}`),
    );
    expect(synthesize("dev").job("a").task("cluster").libraries).toEqual([
      { whl: expect.stringMatching(/\/shop_tools-1\.0\+\w+-py3-none-any\.whl$/) },
    ]);
  });

  test("a wheel whose sources tasks also run is kept once, in notebooks/", async () => {
    const files = {
      "databricks.yml": oneJob(
        {
          tasks: [{ ...running("src/load.py").tasks[0], existing_cluster_id: "c", libraries: [{ whl: "dist/*.whl" }] }],
        },
        { artifacts: { default: { type: "whl" } } },
      ),
      "pyproject.toml": '[project]\nname = "shop"\nversion = "1.0"\n',
      "src/load.py": notebook(),
      "src/shop/__init__.py": "",
    };
    const app = await importedApp(mainFile(files));
    expect(app.text("stacks/workloads/shop.ts")).toContain('new Wheel(env, "shop", { source: "notebooks" })');
    expect(errorsOf(app.synthesize("default"))).toEqual([]);
  });

  test("a JAR goes to each target's volume, and the project that builds it comes along", async () => {
    const app = await importedApp(mainFile(BUNDLES.libraries));
    const { terraform, findings } = app.synthesize("prod");
    expect(Object.values<any>(terraform.resource.databricks_file).map(({ path }) => path)).toEqual(
      ["java/target/shop-1.0.jar", "jobs/driver.jar"].map((file) => `/Volumes/south/ops/released/shop-prod/${file}`),
    );
    expect([...app.files.keys()].filter((file) => /\.(jar|xml)$/.test(file))).toEqual([
      "java/pom.xml",
      "jobs/driver.jar",
    ]);
    expect(app.guide).toContain("- artifacts.java: its build command. Before you deploy, run it in java/ to make");
    expect(findings.map(({ message }) => message)).toContain('The JAR "java/target/shop-1.0.jar" is not there yet.');
  });

  test("another's wheel or a JAR, in the folder where the bundle builds its own wheel, stays what it is", async () => {
    const libraries = [{ whl: "dist/vendor-2.0-*.whl" }, { whl: "dist/shop_tools*.whl" }, { jar: "dist/a.jar" }];
    const tasks = [{ ...running("/a").tasks[0], existing_cluster_id: "c", libraries }];
    const { synthesize, guide } = await importedApp(
      mainFile({ ...BUNDLES.libraries, "databricks.yml": oneJob({ tasks }, { artifacts: { own: { type: "whl" } } }) }),
    );
    expect(synthesize("default").job("a").task("a").libraries).toEqual([
      { whl: "/Workspace/shop-default/dist/vendor-2.0-*.whl" },
      { whl: expect.stringContaining("/shop_tools-1.0+") },
      { jar: "/Workspace/shop-default/dist/a.jar" },
    ]);
    expect(guide).toContain("- Before you deploy, put the library at dist/vendor-2.0-*.whl.");
  });

  test("a pool is sized by the overlay, and it and a pipeline keep their permissions", async () => {
    const { synthesize } = await importedApp(mainFile(BUNDLES.pools));
    const [dev, prod] = ["dev", "prod"].map((target) => synthesize(target, { prefix: null }).terraform.resource);
    expect(dev.databricks_instance_pool.warm).toMatchObject({ min_idle_instances: 0, max_capacity: 4 });
    expect(prod.databricks_instance_pool.warm).toMatchObject({
      instance_pool_name: "Warm prod",
      min_idle_instances: 2,
      max_capacity: 20,
      idle_instance_autotermination_minutes: 60,
      preloaded_spark_versions: ["17.3.x-scala2.13"],
      azure_attributes: { availability: "SPOT_AZURE", spot_bid_max_price: 0.5 },
      disk_spec: { disk_size: 64, disk_type: { azure_disk_volume_type: "PREMIUM_LRS" } },
    });
    expect(prod.databricks_permissions).toMatchObject({
      "pools-warm": { access_control: [{ group_name: "users", permission_level: "CAN_ATTACH_TO" }] },
      "pipeline-tables": { access_control: [{ group_name: "ops", permission_level: "CAN_RUN" }] },
    });
  });

  test("a warehouse is sized by the overlay, and a dashboard keeps its file and catalog", async () => {
    const { synthesize, text, guide } = await imported;
    const [dev, prod] = ["dev", "prod"].map((target) => synthesize(target).terraform.resource);
    const sized = (cluster_size: string, max_num_clusters: number) => ({
      bi: { name: "BI", cluster_size, max_num_clusters, auto_stop_mins: 120, enable_serverless_compute: false },
    });
    expect([dev.databricks_sql_endpoint, prod.databricks_sql_endpoint]).toMatchObject([
      sized("Small", 1),
      sized("Large", 4),
    ]);
    expect(text("stacks/environments/prod.ts")).toContain(
      'warehouses: { bi: { size: "Large", clusters: { min: 1, max: 4 } } }',
    );
    expect(prod.databricks_dashboard.sales).toMatchObject({
      display_name: "Sales",
      warehouse_id: "${databricks_sql_endpoint.bi.id}",
      serialized_dashboard: expect.stringContaining('"catalog":"shop"'),
    });
    expect(guide).toContain("- dashboards.sales: CAN_EDIT for editors.");
  });

  test("each target looks up its own name, unless it gives the id", async () => {
    const { synthesize } = await imported;
    const { data } = synthesize("prod").terraform;
    expect(Object.values(data.databricks_cluster)).toEqual([{ cluster_name: "shared-prod" }]);
    expect(synthesize("dev").job("a").task("cluster").existing_cluster_id).toBe("0101-dev");
    expect(Object.values(data.databricks_job)).toEqual([{ job_name: "Upstream" }]);
  });
});

describe("an error that the bundle has", () => {
  const twoJobs = (path: string) =>
    stringify({ resources: { jobs: { a: running(path), "2nd": running(path), c: running("/c") } } });

  test("in its code is listed, and suppressed for just the jobs that run that code", async () => {
    const app = await importedApp(
      mainFile({
        "databricks.yml": twoJobs("load.py"),
        "load.py": notebook('spark.sql("SELECT * FROM my-shop.sales.orders")'),
        "brickyard.yml": "ignore:\n  no-timeout: Watched.\n",
      }),
    );
    expect(app.guide).toMatch(
      /## Errors in the code to mend.*\n\n- notebooks\/load\.py:\d+: "my-shop" has a hyphen.*\n\n/,
    );
    expect(parse(app.text("brickyard.yml")).ignore).toEqual({
      "no-timeout": "Watched.",
      "unquoted-name": { reason: expect.stringContaining("Mend it"), jobs: ["a", "job_2nd"] },
    });
    expect(errorsOf(app.synthesize("default"))).toEqual([]);
  });

  test.each([
    ["missing-notebook", "absent.py"],
    ["plain-text-credential", "load.py"],
  ])("is listed, and still stops the synthesis: %s", async (rule, path) => {
    const load = notebook(`token = "dapi${"0123456789abcdef".repeat(2)}"`);
    const app = await importedApp(mainFile({ "databricks.yml": twoJobs(path), "load.py": load }));
    expect(app.guide).toMatch(new RegExp(`which are not suppressed\n\n- .*\\(${rule}\\)`));
    expect(app.guide).not.toContain("0123456789abcdef");
    expect(errorsOf(app.synthesize("default"))).toContainEqual(expect.objectContaining({ rule }));
  });
});

test("catalogs whose names an app cannot pair are said to lose their check", async () => {
  const guides = [BUNDLES.libraries, SHOP].map(async (files) => (await importedApp(mainFile(files))).guide);
  expect((await Promise.all(guides)).map((guide) => guide.includes("catalog-of-other-target"))).toEqual([true, false]);
});

test("a development target does not claim the schema that production has", async () => {
  const { synthesize } = await importedApp(mainFile(BUNDLES.pipelines));
  const nameIn = (target: string) => synthesize(target).terraform.resource.databricks_schema.sales.name;
  expect([nameIn("dev"), nameIn("prod")]).toEqual(["dev_sales", "sales"]);
});

test("a name that depends on the user, and a workspace that is not given, are placeholders", async () => {
  const { text } = await importedApp(mainFile(BUNDLES.personal));
  expect(text("stacks/environments/dev.ts")).toMatch(/url: placeholder\([\s\S]*schema: placeholder\("short_name"\)/);
});

test("a bundle without a name is said to take its folder's", async () => {
  const files = { "orders/databricks.yml": stringify({ resources: { jobs: { a: running("/a") } } }) };
  const { name, guide } = await importedApp(mainFile(files, "orders"));
  expect([name, guide]).toEqual(["orders", expect.stringContaining('so the app is named after "orders"')]);
});

test("no credential reaches an overlay or the guide", async () => {
  const job = { ...running("/a"), parameters: [{ name: "password", default: "${var.login}" }] };
  const targets = {
    dev: { variables: { login: "hunter2-a" } },
    prod: { resources: { jobs: { a: { tags: { token: "hunter2-b" } } }, pipelines: {} } },
  };
  const { files } = await importedApp(
    mainFile({ "databricks.yml": oneJob(job, { variables: { login: { default: "hunter2-c" } }, targets }) }),
  );
  expect([...files.values()].join()).not.toContain("hunter2");
});

describe("the code", () => {
  test("above the bundle's folder keeps its place, so that relative paths still lead to it", async () => {
    const files = {
      "jobs/databricks.yml": oneJob(running("load.py"), { sync: { paths: [".", "../common"] } }),
      "jobs/load.py": notebook("# MAGIC %run ../common/setup"),
      "common/setup.py": notebook(),
      "other/unrelated.py": "",
    };
    const app = await importedApp(mainFile(files, "jobs"));
    expect(copied(app)).toEqual(["notebooks/common/setup.py", "notebooks/jobs/load.py"]);
    expect(errorsOf(app.synthesize("default"))).toEqual([]);
  });

  test("moves one folder down if it has a notebook called configuration", async () => {
    const files = {
      "databricks.yml": oneJob(running("load.py")),
      "load.py": notebook("# MAGIC %run ./configuration"),
      "configuration.py": notebook(),
    };
    const app = await importedApp(mainFile(files));
    expect(copied(app)).toEqual(["notebooks/bundle/configuration.py", "notebooks/bundle/load.py"]);
    expect(errorsOf(app.synthesize("default"))).toEqual([]);
  });

  test("includes what a setting names, also through a variable or among the tests", async () => {
    const parameters = [
      { name: "script", default: "${workspace.file_path}/tests/setup/${bundle.target}.sh" },
      { name: "rules", default: "${var.rules}" },
    ];
    const files = {
      "databricks.yml": oneJob(
        { ...running("/a"), parameters },
        { variables: { rules: { default: "conf/rules.json" } } },
      ),
      "tests/setup/default.sh": "",
      "conf/rules.json": "{}",
      "docs/rules.md": "",
    };
    expect(copied(await importedApp(mainFile(files)))).toEqual([
      "notebooks/conf/rules.json",
      "notebooks/tests/setup/default.sh",
    ]);
  });

  test("follows sync.include and sync.exclude, and leaves out what the workspace would refuse", async () => {
    const app = await importedApp(
      mainFile({
        "databricks.yml": oneJob(running("src/load.py"), {
          sync: { include: ["made/*.json"], exclude: ["src/scratch"] },
        }),
        ".gitignore": "made/",
        "made/lookup.json": "{}",
        "src/load.py": notebook(),
        "src/scratch/try.py": "",
        "src/big.bin": Buffer.alloc(10 * 1024 * 1024 + 1),
      }),
    );
    expect(copied(app)).toEqual(["notebooks/made/lookup.json", "notebooks/src/load.py"]);
    expect(app.guide).toContain("- src/big.bin: it is over the 10 MB");
  });
});

describe("the command", () => {
  const words = ["import", "databricks.yml", "--app", "my app", "--from", "git+https://example.com/brickyard.git"];

  test("writes the app, prints its guide, and replaces nothing", () => {
    const cwd = folderWith(SHOP);
    const { status, stdout } = brickyard(words, { cwd });
    const guide = readFileSync(join(cwd, "my app", "MIGRATION.md"), "utf8");
    expect(status).toBe(0);
    expect(stdout).toContain(guide.slice(guide.indexOf("## ")));
    expect(stdout).toContain('Next:\n  cd "my app"\n  npm install');
    expect(brickyard(words, { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("nothing was written"),
    });
  });

  test("names a job that it cannot write, and still writes the others", () => {
    const bad = { tasks: [{ ...running("/a").tasks[0], run_if: "NEVER" }] };
    const cwd = folderWith({ "databricks.yml": stringify({ resources: { jobs: { good: running("/a"), bad } } }) });
    expect(brickyard(words, { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/Not imported\n\n- jobs\.bad: databricks\.yml:\d+/),
    });
    expect(existsSync(join(cwd, "my app", "stacks", "environments", "default.ts"))).toBe(true);
  });

  test.each([
    ["job.json", JSON.stringify(running("/a")), "--app needs a bundle's databricks.yml"],
    ["databricks.yml", "resources: { apps: { portal: { name: a } } }", "nothing that can be imported"],
    ["databricks.yml", oneJob(running("/a"), { targets: { "eu.prod": {} } }), 'Rename the target to "eu_prod"'],
  ])("refuses a %s (%#)", async (name, content, message) => {
    await expect(importedApp(join(folderWith({ [name]: content }), name))).rejects.toThrow(message);
  });
});
