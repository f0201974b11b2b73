import { bundle, describeRule, notebook } from "../support";
import { cluster, jobOn, notebookOn, pipeline, serverless, standard } from "./on-compute";

const cells = (...code: string[]) => notebookOn(serverless(), code);
const sql = (text: string) => cells(`%sql\n${text}`);
const sqlFile = (text: string) =>
  bundle(jobOn({}, { sql_task: { warehouse_id: "1", file: { path: "./load.sql" }, parameters: { name: "orders" } } }), {
    "load.sql": text,
  });
const passing = (base_parameters: object, code: string, more?: Record<string, object>) =>
  bundle(
    jobOn({}, { notebook_task: { notebook_path: "./load.py", base_parameters } }),
    { "load.py": notebook(code) },
    more,
  );
const CATALOG = 'catalog = dbutils.widgets.get("catalog")\n';

describeRule("unquoted-name", {
  error: {
    "Write `shop-eu`": passing({ catalog: "shop-eu" }, `${CATALOG}spark.sql(f"USE CATALOG {catalog}")`),
    '"raw-data"': cells('spark.table("shop.raw-data.orders")'),
    '"a-b"': sql("SELECT * FROM t JOIN c.s.a-b ON true"),
  },
  warning: { '"x-y"': cells('if spark.catalog.tableExists("t"):\n    spark.table("x-y.s.t")') },
  passes: {
    backticks: passing({ catalog: "shop-eu" }, `${CATALOG}spark.sql(f"USE CATALOG \`{catalog}\`")`),
    subtraction: sql(
      "SELECT a-b, extract(day FROM x-y), x IS DISTINCT FROM y-z FROM t, u WHERE a-b > 1 ORDER BY 1, a-b",
    ),
    "a parameter of USE": sql("USE CATALOG :catalog"),
    "a path": sql("SELECT * FROM delta.`/mnt/raw-data/orders`"),
    setCurrentCatalog: cells('spark.catalog.setCurrentCatalog("shop-eu")'),
  },
});

describeRule("invalid-table-name", {
  error: {
    "4 parts": passing({ schema: "shop.sales" }, 'spark.table("shop." + dbutils.widgets.get("schema") + ".orders")'),
    "around each part": sql("SELECT * FROM `shop.sales.orders`"),
    underscores: sql("CREATE TABLE shop.sales.`open orders` (id INT)"),
    "a schema's name": sql("CREATE SCHEMA a.b.c"),
  },
  passes: {
    "three parts": passing({ schema: "sales" }, 'spark.table("shop." + dbutils.widgets.get("schema") + ".orders")'),
    files: sql("SELECT * FROM json.`/Volumes/a/b/c/d.json`"),
    "a column of a table": sql("SELECT a.b.c.d FROM a.b.c"),
  },
});

describeRule("parameter-as-name", {
  error: {
    '":name"': sqlFile("SELECT * FROM shop.sales.:name"),
    '"{{name}}"': sqlFile("SELECT * FROM shop.sales.{{name}}"),
  },
  passes: {
    IDENTIFIER: sqlFile("SELECT * FROM IDENTIFIER('shop.sales.' || :name)"),
    USE: sqlFile("USE CATALOG {{name}}; USE IDENTIFIER({{name}})"),
    "pasted text": sql("SELECT * FROM shop.${name}.orders"),
    "a value": sqlFile("SELECT extract(day FROM :name), :name FROM t WHERE a = :name"),
  },
});

const TARGETS = {
  variables: { catalog: { default: "north" } },
  targets: { one: { default: true }, two: { variables: { catalog: "south" } } },
};
const writes = (name: string) => `${CATALOG}spark.range(1).write.saveAsTable(${name})`;

describeRule("catalog-of-other-target", {
  warning: {
    'writes the catalog "shop_dev", and this target\'s own is "shop_prod"': passing(
      { catalog: "shop_prod" },
      writes('"shop_dev.sales.orders"'),
    ),
    'own is "shop_dev"': passing({ catalog: "shop_dev" }, writes('"shop.sales.orders"')),
    '"south"': passing({}, writes('"south.sales.orders"'), TARGETS),
    reads: { code: notebook('spark.table("shop_test.s.t")'), manifest: { catalogs: [{ name: "shop_prod" }] } },
  },
  passes: {
    "the parameter": passing({ catalog: "shop_prod" }, writes('f"{catalog}.sales.orders"')),
    "the target's own": passing({}, writes('"north.sales.orders"'), TARGETS),
    "a read of production": passing({ catalog: "shop_dev" }, 'spark.table("shop_prod.sales.orders")'),
    "an unrelated catalog": passing({ catalog: "shop_dev" }, writes('"audit_prod.log.runs"')),
  },
});

const reads = (path: string) => cells(`spark.read.json(${path})`);

describeRule("invalid-volume-path", {
  error: {
    '"orders.json" where': reads('"/Volumes/shop/raw/orders.json"'),
    "/volumes in place": reads('"dbfs:/volumes/shop/raw/inbox/a"'),
    lacks: cells('dbutils.fs.ls("/Volumes/shop/raw")'),
  },
  warning: { "/dbfs": cells('open("/dbfs/Volumes/shop/raw/inbox/a")') },
  passes: {
    "a whole path": reads('"/Volumes/shop/raw/inbox/orders.json"'),
    "empty parameters": passing({ catalog: "" }, `${CATALOG}dbutils.fs.ls(f"/Volumes/{catalog}/raw/")`),
    "a computed part": reads('f"/Volumes/{folder()}/orders.json"'),
    "a start that goes on": cells('root = "/Volumes/shop/raw"\nspark.read.json(root + "/inbox")'),
    "text to write": cells('dbutils.fs.put("/tmp/a", "/Volumes/x")'),
  },
});

const located = (name: string, location: string) => sql(`CREATE TABLE ${name} (id INT) LOCATION '${location}'`);

describeRule("invalid-table-location", {
  error: {
    "dbfs:/mnt/orders": located("shop.sales.orders", "dbfs:/mnt/orders"),
    "/Volumes/a/b/c": cells(
      'spark.sql("USE CATALOG shop")',
      'spark.range(1).write.option("path", "/Volumes/a/b/c").saveAsTable("s.t")',
    ),
  },
  passes: {
    "an external location": located("shop.sales.orders", "abfss://data@lake.dfs.core.windows.net/orders"),
    "the Hive metastore": located("hive_metastore.sales.orders", "dbfs:/mnt/orders"),
    "a catalog that is not known": located("sales.orders", "/mnt/orders"),
  },
});

const ORDERS = 'spark.table("shop.sales.orders")';
const withoutMode = (more?: object) => cluster("15.4", "", { data_security_mode: undefined, ...more });

describeRule("no-unity-catalog", {
  error: { "the access mode NONE": notebookOn(cluster("15.4", "NONE"), ORDERS) },
  warning: { "names no access mode": notebookOn(withoutMode(), ORDERS) },
  passes: {
    "dedicated compute": notebookOn(cluster("15.4"), ORDERS),
    "a policy": notebookOn(withoutMode({ policy_id: "1" }), ORDERS),
    "the Hive metastore": notebookOn(
      withoutMode(),
      'spark.table("hive_metastore.sales.orders"); spark.table("sales.orders")',
    ),
  },
});

const IMPORT = "from pyspark.sql import functions as F\n";

describeRule("unsupported-function", {
  error: {
    _metadata: cells(`${IMPORT}files = F.input_file_name()`),
    "Standard compute": notebookOn(standard(), "%sql\nSELECT input_file_name() FROM t"),
    Serverless: pipeline({ "a.py": 'from pyspark.sql.functions import *\nexpr("input_file_name()")' }),
  },
  warning: { "runtime 17.3": notebookOn(cluster("17.3"), `${IMPORT}F.input_file_name()`) },
  passes: {
    "the metadata column": cells(`${IMPORT}files = F.col("_metadata.file_path")`),
    "older dedicated compute": notebookOn(cluster("15.4"), `${IMPORT}F.input_file_name()`),
    "a column of that name": sql("SELECT input_file_name FROM t"),
  },
});

const mlflow = (code: string) => cells(`import mlflow\n${code}`);

describeRule("model-stage", {
  error: {
    '"Production"': mlflow('mlflow.pyfunc.load_model("models:/shop.ml.churn/Production")'),
    get_latest_versions: mlflow('mlflow.MlflowClient().get_latest_versions("shop.ml.churn")'),
  },
  passes: {
    "an alias": mlflow('mlflow.pyfunc.load_model("models:/shop.ml.churn@champion")'),
    "the workspace's registry": mlflow('mlflow.pyfunc.load_model("models:/churn/Production")'),
  },
});

const registers = (name: string, uri = "databricks-uc") =>
  mlflow(`mlflow.set_registry_uri("${uri}")\nmlflow.register_model("runs:/1/model", "${name}")`);

describeRule("short-model-name", {
  warning: { '"churn"': registers("churn") },
  passes: { "a full name": registers("shop.ml.churn"), "the workspace's registry": registers("churn", "databricks") },
});

describeRule("experiment-not-a-path", {
  error: { '"churn"': mlflow('mlflow.set_experiment("churn")') },
  passes: {
    "a path": mlflow('mlflow.set_experiment("/Shared/churn")'),
    "a computed start": mlflow('mlflow.set_experiment(f"{home()}/churn")'),
    "another server": mlflow('mlflow.set_tracking_uri("https://mlflow.example.org")\nmlflow.set_experiment("churn")'),
    "an id": mlflow('mlflow.set_experiment(experiment_id="12")'),
  },
});
