/** The rows of warehouses, pools, dashboards, wheels and library files. */
import {
  Dashboard,
  type Environment,
  InstancePool,
  Job,
  JobCluster,
  LibraryFile,
  Pipeline,
  Principal,
  Serverless,
  SqlWarehouse,
  Warehouse,
  Wheel,
} from "cdktf-brickyard";
import { dashboardFile, pythonProject } from "../../support/artifacts";
import { asEdit, type Edits, kept, names, optionsOf, type Row, required } from "./row";

export const OBJECT_FILES = {
  ...Object.fromEntries(["first", "second", "third", "fourth"].map((name) => [`target/${name}.jar`, name])),
  ...pythonProject("first", { "notes.txt": "", "plan.txt": "" }),
  ...pythonProject("second", { "src/shop/more.py": "" }),
  ...pythonProject("third", { "src/shop/other.py": "" }),
  ...Object.fromEntries(
    [0, 1, 2].map((number) => [
      `${number}.lvdash.json`,
      dashboardFile({ a: `SELECT '\${x}', ${number}, :top` }, { parameters: { top: ["INTEGER", "10"] } }),
    ]),
  ),
};

const [ann, bob] = ["ann@example.com", "bob@example.com"].map(Principal.user) as [any, any];
const analysts = Principal.group("analysts");
const FLAG = [false, true] as const;
const TAGS = [{ b: "2", a: "1" }, { b: "3" }] as const;

const EVERY_OBJECT: Edits = { name: names, permissions: [{ view: [analysts], run: [bob] }, { manage: [analysts] }] };

const WAREHOUSE_SIZING: Edits = {
  size: ["Small", "Large"],
  clusters: [3, { min: 2, max: 4 }],
  autoStop: ["1h", "never"],
  serverless: [true, false],
};

const POOL_SIZING: Edits = {
  nodeType: ["Standard_E4ds_v5", "Standard_E8ds_v5"],
  minIdle: [1, 2],
  maxCapacity: kept(10, 20),
  idleTimeout: ["1h", "0m"],
  spot: FLAG,
  runtime: ["16.4.x-scala2.12", "18.x-scala2.13"],
};

// Each comes with a job that uses it, and that must follow when it is replaced.
function warehouse(env: Environment, key: string, props = {}) {
  new Job(env, key).sqlQuery("work", "1", { compute: new SqlWarehouse(env, key, props) });
}

const jobOn = (env: Environment, key: string, cluster: object) =>
  void new Job(env, key, { compute: JobCluster.fixed(1, cluster) }).notebook("work", "load");
const pool = (env: Environment, key: string, props = {}) =>
  jobOn(env, key, { pool: new InstancePool(env, key, props) });

function dashboard(env: Environment, key: string, props = {}) {
  const given = { file: "0.lvdash.json", warehouse: Warehouse.withId("small"), ...props };
  new Job(env, key).dashboard("work", new Dashboard(env, key, given));
}

function wheel(env: Environment, key: string, props = {}) {
  const own = new Wheel(env, key, { source: "first", ...props });
  new Job(env, key).wheel("work", { wheel: own, entryPoint: "load" });
}

function libraryFile(env: Environment, key: string, props = {}) {
  jobOn(env, key, { libraries: [new LibraryFile(env, key, { source: "target/first.jar", ...props })] });
}

const adjusted = (section: string, build: (env: Environment, key: string) => void, edits: Edits): Row[] =>
  Object.entries(edits).map(([name, edit]) => ({
    ...asEdit(edit),
    option: `${section}.${name}`,
    build: (env, key) => build(env, key),
    settings: (key, value) => ({ [section]: { [key]: { [name]: value } } }),
  }));

const cases = (label: string, edits: Edits): Edits =>
  Object.fromEntries(Object.entries(edits).map(([name, edit]) => [`${name} ${label}`, edit]));
const newPool = (name: string) => (env: Environment, key: string) => new InstancePool(env, `${key}_${name}`);
const newWheel = (source: string) => (env: Environment, key: string) => new Wheel(env, `${key}_${source}`, { source });
const wheelLists = ["first", "second"].map((source) => (env: Environment, key: string) => [
  newWheel(source)(env, key),
]) as [any, any];

export const OBJECT_ROWS: readonly Row[] = [
  ...optionsOf("ObjectSettings", warehouse, {
    ...cases("of a warehouse", EVERY_OBJECT),
    "permissions with a warehouse's owner": [{ owner: ann }, { owner: bob }],
  }),
  ...optionsOf("WarehouseSettings", warehouse, WAREHOUSE_SIZING),
  ...optionsOf(
    "WarehouseSettings.clusters",
    (env, key, bound) => warehouse(env, key, { clusters: { min: 1, max: 9, ...bound } }),
    { min: [2, 3], max: [4, 5] },
  ),
  ...optionsOf("SqlWarehouseProps", warehouse, { tags: TAGS }),
  ...adjusted("warehouses", warehouse, { ...EVERY_OBJECT, ...WAREHOUSE_SIZING }),

  ...optionsOf("ObjectSettings", pool, cases("of a pool", EVERY_OBJECT)),
  ...optionsOf("PoolSettings", pool, POOL_SIZING),
  ...optionsOf("InstancePoolProps", pool, { tags: TAGS }),
  ...adjusted("pools", pool, { ...EVERY_OBJECT, ...POOL_SIZING }),
  ...optionsOf("OwnPool", jobOn, { pool: [newPool("first"), newPool("second")] }),
  ...optionsOf("PooledMachines", (env, key, props) => jobOn(env, key, { poolId: "workers", ...props }), {
    driverPool: [newPool("first"), newPool("second")],
  }),

  ...optionsOf("ObjectSettings", dashboard, cases("of a dashboard", EVERY_OBJECT)),
  ...optionsOf("DashboardProps", dashboard, {
    file: ["1.lvdash.json", "2.lvdash.json"],
    warehouse: [Warehouse.withId("large"), (env: Environment, key: string) => new SqlWarehouse(env, key)],
    catalog: ["other", false],
    schema: ["sales", (env: Environment) => env.catalog.schema("shared")],
    parameters: [{ top: 5 }, { top: 7 }],
    embedCredentials: FLAG,
  }),
  ...adjusted("dashboards", dashboard, EVERY_OBJECT),

  ...optionsOf("WheelProps", wheel, {
    source: ["second", "third"],
    version: ["2.0", "2.1"],
    exclude: [["notes.txt"], ["plan.txt"]],
  }),
  ...optionsOf(
    "OwnWheel",
    (env, key, props) => void new Job(env, key).wheel("work", { entryPoint: "load", ...props }),
    {
      wheel: required(newWheel("third"), newWheel("first"), newWheel("second")),
    },
  ),
  ...optionsOf(
    "OwnWheel",
    (env, key, props) =>
      void new Job(env, key).wheel("work", { wheel: newWheel("first")(env, key), entryPoint: "load", ...props }),
    {
      packageName: ["shop", "shop_tools"],
    },
  ),
  ...optionsOf("LibraryFileProps", libraryFile, {
    source: required("target/first.jar", "target/second.jar", "target/t*.jar"),
  }),
  ...optionsOf(
    "LibraryFileProps",
    (env, key, props) => libraryFile(env, key, { source: "target/fourth.jar", ...props }),
    {
      volume: ["/Volumes/a/b/c", (env: Environment, key: string) => env.catalog.schema("shared").volume(key)],
    },
  ),
  ...optionsOf("CommonProps", jobOn, { "libraries with a wheel": wheelLists }),
  ...optionsOf(
    "ServerlessProps",
    (env, key, props) => void new Job(env, key, { compute: Serverless.environment(props) }).notebook("work", "load"),
    {
      "dependencies with a wheel": wheelLists,
    },
  ),
  ...optionsOf(
    "PipelineProps",
    (env, key, props) =>
      void new Pipeline(env, key, { sources: ["load"], schema: env.catalog.schema("shared"), ...props }),
    {
      "dependencies with a wheel": wheelLists,
    },
  ),
];
