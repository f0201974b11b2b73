/** Every option that reaches a workspace, with two values for it. Each is set, changed and removed. */
import {
  Alert,
  compare,
  Destination,
  type Environment,
  ExistingCluster,
  Job,
  JobCluster,
  Library,
  Pipeline,
  Principal,
  Schedule,
  Serverless,
  secret,
  Trigger,
  Warehouse,
} from "cdktf-brickyard";
import { OBJECT_ROWS } from "./objects";
import { asEdit, type Edits, kept, names, optionsOf, type Row, required, valuesOf } from "./row";

/** Options that decide nothing in a workspace, or that have a test of their own. */
export const NO_ROW = {
  "CommonJobProps.suppress": "It only silences checks.",
  "TaskBasics.suppress": "It only silences checks.",
  "CommonJobProps.importId": "adoption.provider.test.ts",
  "jobs.importId": "adoption.provider.test.ts",
  "ObjectSettings.importId": "objects.provider.test.ts",
  "warehouses.importId": "objects.provider.test.ts",
  "pools.importId": "objects.provider.test.ts",
  "dashboards.importId": "objects.provider.test.ts",
  "Renamable.previousKeys": "replacement.provider.test.ts",
  "SchemaProps.existing": "The schema is then not ours to change.",
  "VolumeProps.external": "replacement.provider.test.ts",
};

const [ann, bob] = ["ann@example.com", "bob@example.com"].map(Principal.user) as [any, any];
const [analysts, engineers] = ["analysts", "engineers"].map(Principal.group) as [any, any];
const robot = Principal.servicePrincipal("00000000-0000-0000-0000-000000000001");
const [mail, otherMail] = [Destination.email("a@example.com"), Destination.email("b@example.com", "c@example.com")];
const [hookA, hookB] = ["bbbbbbbb-0000-0000-0000-000000000000", "aaaaaaaa-0000-0000-0000-000000000000"].map(
  Destination.existing,
) as [any, any];
const [small, large] = [Warehouse.withId("small"), Warehouse.withId("large")];

const FLAG = [false, true] as const;
const TEXT = ["first", "second"] as const;
const DURATION = ["10m", "2h"] as const;
const MAP = [{ a: "1", b: "2" }, { b: "3" }] as const;
const LIST = [["a", "b"], ["c"]] as const;
const PEOPLE = [[ann, analysts], [robot]] as const;
const MACHINES = ["Standard_E4ds_v5", "Standard_E8ds_v5"] as const;
const RUNTIMES = ["16.4.x-scala2.12", "18.x-scala2.13"] as const;
const LIBRARIES = [[Library.pypi("rich"), Library.pypi("attrs")], [Library.pypi("httpx")]] as const;
const ALERTS = [[Alert.onFailure(mail, hookA), Alert.onStart(mail)], [Alert.onFailure(otherMail)]] as const;
const DAILY = Schedule.daily("04:00");

const job = (env: Environment, key: string, props = {}) => new Job(env, key, props);
const notebookJob = (env: Environment, key: string, props = {}) => void job(env, key, props).notebook("work", "load");
const jobWith = (base: object) => (env: Environment, key: string, props: object) =>
  notebookJob(env, key, { ...base, ...props });
const jobBy =
  (prop: string, base = {}) =>
  (env: Environment, key: string, value: unknown) =>
    notebookJob(env, key, { ...base, [prop]: value });
const onCluster = { compute: JobCluster.fixed(1) };

const JOBS = [
  ...optionsOf("CommonJobProps", jobWith({ schedule: DAILY }), {
    name: names,
    description: TEXT,
    enabled: [true, false],
    compute: [JobCluster.fixed(2), ExistingCluster.withId("0101-1")],
    "compute on a warehouse": [small, large],
    libraries: LIBRARIES,
    git: [
      { url: "https://github.com/example/a", tag: "v1" },
      { url: "https://github.com/example/b", branch: "main" },
    ],
    parameters: MAP,
    timeout: DURATION,
    maxConcurrentRuns: [2, 5],
    performanceTarget: ["PERFORMANCE_OPTIMIZED", "STANDARD"],
    taskDefaults: [{ retries: 1, retryOnTimeout: true }, { timeout: "1h" }],
    alerts: ALERTS,
    muteAlertsFor: [["skipped", "canceled"], ["canceled"]],
    tags: MAP,
    runAs: kept(ann, robot),
    permissions: [{ view: [ann] }, { run: [analysts] }],
    overrides: [{ budget_policy_id: "first" }, { usage_policy_id: "second" }],
    paused: FLAG,
    queue: [true, false],
  }),
  ...optionsOf("Start", notebookJob, {
    schedule: [DAILY, Schedule.hourly()],
    trigger: [Trigger.every(1, "DAYS"), Trigger.continuous()],
  }),
  ...valuesOf(
    "GitSource",
    (env, key, git) =>
      notebookJob(env, key, { git: { url: "https://github.com/example/a", ...(git ?? { branch: "main" }) } }),
    {
      url: ["b", "c"].map((name) => ({ url: `https://github.com/example/${name}`, branch: "main" })) as any,
      provider: ["gitHubEnterprise", "gitLab"].map((provider) => ({ provider, branch: "main" })) as any,
      branch: [{ branch: "first" }, { branch: "second" }],
      tag: [{ tag: "v1" }, { tag: "v2" }],
      commit: [{ commit: "abc" }, { commit: "def" }],
    },
  ),
  ...optionsOf("Permissions", (env, key, permissions) => notebookJob(env, key, { permissions }), {
    view: PEOPLE,
    run: PEOPLE,
    manage: PEOPLE,
    owner: [ann, robot],
  }),
];

const STARTS = [
  ...valuesOf("Schedule", jobBy("schedule"), {
    everyMinutes: [Schedule.everyMinutes(5), Schedule.everyMinutes(10, "Europe/Berlin")],
    hourly: [Schedule.hourly(5, "Europe/Berlin"), Schedule.hourly()],
    daily: [Schedule.daily("01:00", "Europe/Berlin"), Schedule.daily("01:00")],
    weekly: [Schedule.weekly("SUN", "01:00"), Schedule.weekly(["MON", "TUE"], "02:00")],
    monthly: [Schedule.monthly(1, "01:00"), Schedule.monthly(2, "02:00")],
    lastDayOfMonth: [Schedule.lastDayOfMonth("01:00"), Schedule.lastDayOfMonth("02:00")],
    cron: [Schedule.cron("0 0 6 ? * 2#1"), Schedule.cron("0 0 7 ? * 6L")],
  }),
  ...valuesOf("Trigger", jobBy("trigger"), {
    manual: required(Trigger.every(1, "DAYS"), Trigger.continuous(), Trigger.manual()),
    every: [Trigger.every(1, "HOURS"), Trigger.every(2, "WEEKS")],
    continuous: [Trigger.every(1, "HOURS"), Trigger.continuous()],
    fileArrival: [Trigger.fileArrival("/Volumes/a/b/c"), Trigger.fileArrival("/Volumes/a/b/d")],
    tableUpdate: [Trigger.tableUpdate(["a.b.c", "a.b.d"]), Trigger.tableUpdate(["a.b.e"])],
  }),
  ...optionsOf("ContinuousProps", (env, key, props) => jobBy("trigger")(env, key, Trigger.continuous(props)), {
    retryTasks: [false, true],
  }),
  ...optionsOf(
    "FileArrivalProps",
    (env, key, props) => notebookJob(env, key, { trigger: Trigger.fileArrival("/Volumes/a/b/c", props) }),
    { subfolder: TEXT },
  ),
  ...optionsOf(
    "TableUpdateProps",
    (env, key, props) => notebookJob(env, key, { trigger: Trigger.tableUpdate(["a.b.c"], props) }),
    { when: ["any", "all"] },
  ),
  ...optionsOf(
    "DebounceProps",
    (env, key, props) => notebookJob(env, key, { trigger: Trigger.fileArrival("/Volumes/a/b/c", props) }),
    {
      minTimeBetween: DURATION,
      waitAfterLastChange: DURATION,
    },
  ),
];

const alertOn = (env: Environment, key: string, alert?: Alert) => {
  const alerts = alert && [alert];
  const owner = job(env, key, { alerts });
  owner.notebook("work", "load", { alerts });
  owner.forEach("each", [1], (each) => each.notebook("one", "load", { alerts }));
};
const alertTo = (env: Environment, key: string, to?: Destination) => alertOn(env, key, to && Alert.onFailure(to));
/** Two destinations of one name, whose secrets differ. */
const destinations = (make: (props: any) => Destination) =>
  ["first", "second"].map(
    (name) => (_: Environment, key: string) => make({ name: key, url: secret(name), key: secret(name) }),
  ) as any;

const ALERTING = [
  ...valuesOf("Alert", alertOn, {
    onStart: [Alert.onStart(mail, hookA, hookB), Alert.onStart(otherMail, hookA)],
    onSuccess: [Alert.onSuccess(hookA), Alert.onSuccess(mail)],
    onFailure: [Alert.onFailure(otherMail), Alert.onFailure(hookA, hookB)],
    runsLongerThan: [Alert.runsLongerThan("1h", mail), Alert.runsLongerThan("2h", otherMail, hookA)],
    streamingBacklog: [
      Alert.streamingBacklog({ bytes: 1, files: 2 }, hookA),
      Alert.streamingBacklog({ files: 3 }, mail),
    ],
  }),
  ...optionsOf(
    "BacklogLimits",
    (env, key, limits) =>
      alertOn(env, key, Object.keys(limits).length ? Alert.streamingBacklog(limits, mail) : undefined),
    {
      bytes: [1, 2],
      records: [1, 2],
      files: [1, 2],
      behind: DURATION,
    },
  ),
  ...valuesOf("Destination", alertTo, {
    email: [otherMail, mail],
    existing: [hookA, hookB],
    slack: destinations(({ name, url }) => Destination.slack({ name, url })),
    teams: destinations(({ name, url }) => Destination.teams({ name, url })),
    pagerDuty: destinations(({ name, key }) => Destination.pagerDuty({ name, key })),
    webhook: destinations(({ name, url }) => Destination.webhook({ name, url })),
  }),
  ...optionsOf(
    "DestinationProps",
    (env, key, props) => alertTo(env, key, Destination.slack({ url: secret(key), ...props })),
    { name: names },
  ),
  ...optionsOf(
    "WebhookProps",
    (env, key, props) => alertTo(env, key, Destination.webhook({ url: secret(key), ...props })),
    {
      username: TEXT,
      password: [secret("first"), secret("second")],
    },
  ),
];

/** The same cluster in each of the three places where a job can have one. */
const clusterWith = (base: object) => (env: Environment, key: string, props: object) => {
  const owner = job(env, key);
  const own = JobCluster.fixed(2, { shared: false, ...base, ...props });
  owner.notebook("shared", "load", { compute: JobCluster.fixed(2, { ...base, ...props }) });
  owner.notebook("own", "load", { compute: own });
  owner.forEach("each", [1], (each) => each.notebook("one", "load", { compute: own }));
};
const sharedCluster = (base: object) => (env: Environment, key: string, props: object) =>
  notebookJob(env, key, { compute: JobCluster.fixed(2, { ...base, ...props }) });
const overrides = (...values: [object, object]) => values;

const COMPUTE = [
  ...valuesOf("JobCluster", jobBy("compute"), {
    singleNode: [JobCluster.fixed(1), JobCluster.singleNode()],
    fixed: required(JobCluster.singleNode(), JobCluster.fixed(1), JobCluster.fixed(3)),
    autoscaling: required(JobCluster.fixed(2), JobCluster.autoscaling(1, 2), JobCluster.autoscaling(0, 4)),
  }),
  ...optionsOf("CommonProps", clusterWith({}), {
    key: TEXT,
    runtime: RUNTIMES,
    photon: FLAG,
    accessMode: ["none", "standard"],
    sparkConf: [{ a: 1, b: secret("first") }, { b: true }],
    environmentVariables: MAP,
    initScripts: [["/Volumes/a/b/c/a.sh", "/Workspace/b.sh"], ["abfss://a@b.dfs.core.windows.net/c.sh"]],
    tags: MAP,
    libraries: LIBRARIES,
    overrides: overrides(
      { single_user_name: "ann" },
      { cluster_log_conf: { volumes: { destination: "/Volumes/a/b/c" } } },
    ),
    "overrides of encryption": overrides(
      { enable_local_disk_encryption: false },
      { enable_local_disk_encryption: true },
    ),
    "overrides of the bid": overrides(
      { azure_attributes: { first_on_demand: 2 } },
      { azure_attributes: { availability: "SPOT_AZURE", spot_bid_max_price: 0.5 } },
    ),
    "overrides of log analytics": overrides(
      ...(TEXT.map((id) => ({ azure_attributes: { log_analytics_info: { log_analytics_workspace_id: id } } })) as [
        object,
        object,
      ]),
    ),
  }),
  ...optionsOf("CommonProps", sharedCluster({}), { shared: [true, false] }),
  ...optionsOf("CommonProps", clusterWith({ driverNodeType: MACHINES[0] }), { policyId: TEXT }),
  ...optionsOf("OwnMachines", clusterWith({}), { nodeType: MACHINES, driverNodeType: MACHINES, spot: FLAG }),
  ...optionsOf("OwnMachines", clusterWith({ policyId: "policy" }), {
    "nodeType under a policy": MACHINES,
    "driverNodeType under a policy": kept(...MACHINES),
    "spot under a policy": kept(...FLAG),
  }),
  ...optionsOf("ExistingPool", sharedCluster({}), { poolId: TEXT }),
  ...optionsOf("PooledMachines", clusterWith({ poolId: "workers" }), { driverPoolId: TEXT }),
  ...optionsOf("ExistingPool", clusterWith({ poolId: "workers" }), { "poolId of a pooled cluster": TEXT }),
  ...optionsOf("PooledMachines", clusterWith({ poolId: "workers", policyId: "policy" }), {
    "driverPoolId under a policy": kept(...TEXT),
  }),
  ...valuesOf("ExistingCluster", jobBy("compute"), {
    withId: [ExistingCluster.withId("first"), ExistingCluster.withId("second")],
  }),
  ...optionsOf(
    "ExistingClusterProps",
    (env, key, props) => jobBy("compute")(env, key, ExistingCluster.withId("a", props)),
    {
      libraries: LIBRARIES,
    },
  ),
  ...valuesOf("Warehouse", jobBy("compute"), { withId: [small, large] }),
  ...valuesOf("Serverless", jobBy("compute"), {
    environment: [Serverless.environment(), Serverless.environment({ version: 5 })],
    default: required(JobCluster.fixed(1), Serverless.environment(), Serverless.default()),
  }),
  ...optionsOf(
    "ServerlessProps",
    (env, key, props) => notebookJob(env, key, { compute: Serverless.environment(props) }),
    {
      key: TEXT,
      version: [3, 5],
      dependencies: LIST,
    },
  ),
  ...valuesOf(
    "Library",
    (env, key, library) => notebookJob(env, key, { ...onCluster, libraries: library && [library] }),
    {
      pypi: TEXT.map((name) => Library.pypi(name)) as any,
      maven: TEXT.map((name) => Library.maven(`a:${name}:1`)) as any,
      cran: TEXT.map((name) => Library.cran(name)) as any,
      wheel: TEXT.map((name) => Library.wheel(`/Volumes/a/b/c/${name}.whl`)) as any,
      jar: TEXT.map((name) => Library.jar(`/Volumes/a/b/c/${name}.jar`)) as any,
      requirements: TEXT.map((name) => Library.requirements(`/Volumes/a/b/c/${name}.txt`)) as any,
    },
  ),
  ...(["pypi", "cran", "maven"] as const).flatMap((kind) =>
    optionsOf(
      kind === "maven" ? "MavenProps" : "RepositoryProps",
      (env, key, props) => notebookJob(env, key, { ...onCluster, libraries: [Library[kind]("a:b:1", props)] }),
      {
        ...(kind === "maven"
          ? { exclusions: LIST }
          : { [`repo of ${kind}`]: ["https://first.example.com", "https://second.example.com"] }),
      },
    ),
  ),
];

/** Each kind of task, with the least that it needs. `what` is its path, id or the like. */
const KINDS: Record<string, (owner: any, options: object, what?: string) => unknown> = {
  notebook: (owner, options, what = "load") => owner.notebook("work", what, options),
  pythonScript: (owner, options, what = "/a.py") => owner.pythonScript("work", what, options),
  wheel: (owner, options, what = "main") => owner.wheel("work", { packageName: "shop", entryPoint: what, ...options }),
  jar: (owner, options, what = "Main") => owner.jar("work", { ...onCluster, mainClass: what, ...options }),
  sparkSubmit: (owner, options, what = "a") =>
    owner.sparkSubmit("work", { ...onCluster, parameters: [what], ...options }),
  sqlFile: (owner, options, what = "/a.sql") => owner.sqlFile("work", what, { compute: small, ...options }),
  sqlQuery: (owner, options, what = "a") => owner.sqlQuery("work", what, { compute: small, ...options }),
  sqlAlert: (owner, options, what = "a") => owner.sqlAlert("work", what, { compute: small, ...options }),
  sqlDashboard: (owner, options, what = "a") => owner.sqlDashboard("work", what, { compute: small, ...options }),
  dashboard: (owner, options, what = "a") => owner.dashboard("work", what, options),
  dbt: (owner, options, what = "run") => owner.dbt("work", { commands: [`dbt ${what}`], ...options }),
  pipeline: (owner, options, what = "a") => owner.pipeline("work", what, options),
  runJob: (owner, options, what = "1") => owner.runJob("work", Number(what), options),
  task: (owner, options, what = "1") =>
    owner.task("work", { dbt_platform_task: { dbt_platform_job_id: what } }, options),
};

/** The task by itself, and as the one inside a for-each. */
const taskOf = (kind: string) => (env: Environment, key: string, options: object) => {
  KINDS[kind]!(job(env, key), options);
  job(env, `${key}_nested`).forEach("each", [1], (each) => KINDS[kind]!(each, options) as any);
};
/** A task that comes first in the provider's order takes the place of the one that was there. */
const inFront = (add: (owner: Job, what: string) => unknown) => (env: Environment, key: string, what?: string) => {
  const owner = job(env, key);
  owner.notebook("zzz", "load", { compute: JobCluster.fixed(1, { shared: false }) });
  if (what) add(owner, what);
};
const ordered = (env: Environment, key: string, { after = [], runIf }: any) => {
  const owner = job(env, key);
  const earlier = { a: owner.notebook("a", "load"), b: owner.notebook("b", "load") };
  owner.notebook("work", "load", { after: (runIf ? ["a"] : after).map((name: "a" | "b") => earlier[name]), runIf });
};
const SUBSCRIBERS: Edits = { subscribers: [[ann, hookA], [bob]], pauseSubscriptions: FLAG };

const TASKS = [
  ...Object.entries(KINDS).flatMap(([kind, add]) =>
    valuesOf(
      "TaskBuilder",
      inFront((owner, what) => add(owner, {}, what)),
      { [kind]: kind === "runJob" ? ["1", "2"] : ["/first", "/second"] },
    ),
  ),
  ...valuesOf(
    "TaskBuilder",
    inFront((owner, nodeType) =>
      owner.notebook("work", "load", {
        retries: 1,
        retryOnTimeout: true,
        alerts: ALERTS[0],
        compute: JobCluster.fixed(1, { shared: false, spot: true, driverNodeType: nodeType }),
      }),
    ),
    { "notebook whose settings must not stay behind": MACHINES },
  ),
  ...valuesOf(
    "Job",
    inFront((owner, what) => owner.condition("work", compare(what, "EQUAL_TO", "a"))),
    { condition: TEXT },
  ),
  ...valuesOf(
    "Job",
    inFront((owner, what) => owner.forEach("each", [what], (each) => each.notebook("one", "load"))),
    { forEach: TEXT },
  ),
  ...optionsOf("Ordering", ordered, { after: [["b", "a"], ["b"]], runIf: ["ALL_DONE", "NONE_FAILED"] }),
  ...optionsOf("TaskBasics", taskOf("notebook"), {
    description: TEXT,
    overrides: overrides({ disable_auto_optimization: true }, { disabled: true }),
  }),
  ...optionsOf("TaskPolicy", taskOf("notebook"), {
    retries: [2, "unlimited"],
    retryInterval: DURATION,
    retryOnTimeout: FLAG,
    timeout: DURATION,
    alerts: ALERTS,
    alertOnLastAttempt: FLAG,
  }),
  ...optionsOf("CodeTaskOptions", taskOf("pythonScript"), {
    compute: [ExistingCluster.withId("a"), JobCluster.fixed(1)],
    libraries: LIBRARIES,
  }),
  ...optionsOf("NotebookTaskOptions", taskOf("notebook"), { parameters: MAP }),
  ...optionsOf("ScriptTaskOptions", taskOf("pythonScript"), { parameters: LIST }),
  ...optionsOf("InstalledPackage", taskOf("wheel"), { packageName: TEXT }),
  ...optionsOf("WheelCall", taskOf("wheel"), {
    entryPoint: TEXT,
    parameters: [LIST[0], MAP[0]],
  }),
  ...optionsOf("JarTaskOptions", taskOf("jar"), { mainClass: TEXT }),
  ...optionsOf("SparkSubmitTaskOptions", taskOf("sparkSubmit"), {
    compute: [JobCluster.fixed(2), JobCluster.fixed(3)],
    parameters: LIST,
  }),
  ...optionsOf("SqlTaskOptions", taskOf("sqlQuery"), { compute: [large, Warehouse.withId("other")], parameters: MAP }),
  ...optionsOf("SubscriptionOptions", taskOf("sqlAlert"), SUBSCRIBERS),
  ...optionsOf("DashboardTaskOptions", taskOf("dashboard"), { compute: [small, large], subject: TEXT }),
  ...optionsOf("SubscriptionOptions", taskOf("dashboard"), { "subscribers of a dashboard": SUBSCRIBERS.subscribers! }),
  ...optionsOf("DbtTaskOptions", taskOf("dbt"), {
    commands: [["dbt deps", "dbt build"], ["dbt test"]],
    projectDirectory: ["/Workspace/first", "/Workspace/second"],
    profilesDirectory: TEXT,
    warehouse: [small, large],
    catalog: TEXT,
    schema: TEXT,
  }),
  ...optionsOf("PipelineTaskOptions", taskOf("pipeline"), { fullRefresh: FLAG }),
  ...optionsOf("RunJobOptions", taskOf("runJob"), { parameters: MAP }),
  ...optionsOf(
    "ForEachOptions",
    (env, key, options) => void job(env, key).forEach("each", [1], (each) => each.notebook("one", "load"), options),
    { concurrency: [2, 3] },
  ),
];

const pipeline = (env: Environment, key: string, props: object) =>
  void new Pipeline(env, key, { sources: ["load"], schema: env.catalog.schema("shared"), ...props });
const schemas = TEXT.map((name) => (env: Environment) => env.catalog.schema(name)) as any;
const grantOn =
  (securable: (env: Environment, key: string) => any) =>
  (env: Environment, key: string, grants: any[][] = []) => {
    const object = securable(env, key);
    for (const grant of grants) object.grant(...grant);
  };

const DATA = [
  ...optionsOf("PipelineProps", pipeline, {
    name: names,
    sources: [["load", "/a.py"], ["/b"]],
    schema: schemas,
    configuration: MAP,
    dependencies: LIST,
    workers: [2, 0],
    continuous: FLAG,
    permissions: [{ run: [Principal.group("analysts")] }, { manage: [Principal.group("analysts")] }],
  }),
  ...optionsOf("ResourceProps", pipeline, {
    "overrides of a pipeline": overrides({ channel: "PREVIEW", edition: "PRO" }, { photon: true, edition: "CORE" }),
  }),
  ...optionsOf("SchemaProps", (env, key, props) => void env.catalog.schema(key, props), { name: names, comment: TEXT }),
  ...optionsOf("ResourceProps", (env, key, props) => void env.catalog.schema(key, props), {
    "overrides of a schema": kept({ properties: MAP[0] }, { properties: MAP[1] }),
  }),
  ...optionsOf("VolumeProps", (env, key, props) => void env.catalog.schema("shared").volume(key, props), {
    name: names,
    comment: TEXT,
  }),
  ...valuesOf(
    "Schema",
    grantOn((env, key) => env.catalog.schema(key)),
    {
      grant: [
        [
          [ann, "SELECT", "MODIFY"],
          [analysts, "SELECT"],
        ],
        [[analysts, "USE_SCHEMA"]],
      ],
    },
  ),
  ...valuesOf(
    "Volume",
    grantOn((env, key) => env.catalog.schema("shared").volume(key)),
    {
      grant: [[[ann, "READ_VOLUME", "WRITE_VOLUME"]], [[engineers, "READ_VOLUME"]]],
    },
  ),
];

const adjusted = (edits: Edits, inside?: string): Row[] =>
  Object.entries(edits).map(([name, edit]) => ({
    ...asEdit(edit),
    option: ["jobs", inside, name].filter(Boolean).join("."),
    build: (env, key) => notebookJob(env, key, { ...onCluster, schedule: DAILY, parameters: { a: "0", b: "0" } }),
    settings: (key, value) => ({ jobs: { [key]: inside ? { [inside]: { [name]: value } } : { [name]: value } } }),
  }));

const OVERLAYS = [
  ...adjusted({
    clusters: [{ main: { workers: 3 } }, { main: { spot: true } }],
    tasks: [{ work: { retries: 1 } }, { work: { retries: 2 } }],
    enabled: [true, false],
    name: names,
    schedule: [Schedule.hourly(), Schedule.daily("05:00")],
    trigger: [Trigger.continuous(), Trigger.manual()],
    paused: FLAG,
    timeout: DURATION,
    retries: [1, 2],
    maxConcurrentRuns: [2, 3],
    parameters: MAP,
    tags: MAP,
    alerts: ALERTS,
    runAs: kept(robot, ann),
    permissions: [{ view: [ann] }, { manage: [bob] }],
    overrides: overrides({ description: "first" }, { edit_mode: "UI_LOCKED" }),
  }),
  ...adjusted(
    { workers: [3, { min: 1, max: 4 }], nodeType: MACHINES, runtime: RUNTIMES, spot: FLAG, photon: FLAG },
    "cluster",
  ),
];

/** Rows with resources of their own, so that one deployment can hold them all. */
export const OWN_ROWS: readonly Row[] = [
  ...JOBS,
  ...STARTS,
  ...ALERTING,
  ...COMPUTE,
  ...TASKS,
  ...DATA,
  ...OVERLAYS,
  ...OBJECT_ROWS,
];

/** Whoever a job runs as gets grants and permissions on other rows' resources, which must not come and go. */
export function everyIdentity(env: Environment) {
  for (const runAs of [ann, robot]) notebookJob(env, `as_${runAs.kind}`, { runAs });
}

/** What the settings of a whole environment act on. */
export function sharedResources(env: Environment) {
  const compute = JobCluster.fixed(4, { driverNodeType: MACHINES[0] });
  notebookJob(env, "nightly", { compute, schedule: DAILY, alerts: [Alert.onFailure(env.settings.alerts.team ?? [])] });
  pipeline(env, "tables", { workers: 4, continuous: true });
  env.catalog.schema("shared").volume("landing");
}

const nested = (path: string, value: unknown) =>
  path.split(".").reduceRight((inner, key) => ({ [key]: inner }), value) as object;
const setting = (
  option: string,
  edit: Edits[string],
  read: (...objects: any[]) => unknown,
  addresses?: RegExp,
): Row => ({
  ...asEdit(edit),
  option,
  settings: (_, value) => nested(option.split(" ")[0]!, value),
  decides: {
    addresses,
    read: (all) => read(all["Job nightly"], all["Pipeline shop-dev-tables"], all["Catalog shop_dev"], all),
  },
});
const clusterField =
  (field: string) =>
  (job: any, { spec }: any) => [job.settings.job_clusters[0].new_cluster[field], spec.clusters[0][field]];

export const ENVIRONMENT_ROWS: readonly Row[] = [
  setting("tags", MAP, (job, pipeline) => [job.settings.tags, pipeline.spec.tags]),
  setting("pauseSchedules", FLAG, (job, pipeline) => [job.settings.schedule, pipeline.spec.continuous]),
  setting("lockJobs", FLAG, (job) => job.settings.edit_mode),
  setting("alerts", [{ team: [mail, hookA] }, { team: otherMail }], ({ settings }) => [
    settings.email_notifications,
    settings.webhook_notifications,
  ]),
  setting("cluster.runtime", RUNTIMES, clusterField("spark_version")),
  setting("cluster.nodeType", MACHINES, clusterField("node_type_id")),
  setting("cluster.policyId", TEXT, clusterField("policy_id")),
  setting("cluster.maxWorkers", [2, 1], clusterField("num_workers")),
  setting(
    "runAs",
    kept(ann, robot),
    (job, pipeline) => [job.run_as_user_name, pipeline.run_as_user_name],
    /^databricks_(job|pipeline)\./,
  ),
  setting("permissions", [{ view: [bob], owner: ann }, { run: [analysts] }], (job, _, __, all) => [
    job.permissions,
    all["Path /shop-dev"].permissions,
  ]),
  setting(
    "permissions of a pipeline",
    kept(undefined, undefined),
    (_, pipeline) => pipeline.permissions,
    /^databricks_permissions\.pipeline/,
  ),
  setting(
    "catalog.grants",
    [[{ to: bob, privileges: ["USE_CATALOG", "BROWSE"] }], [{ to: analysts, privileges: ["BROWSE"] }]],
    (_, __, catalog) => catalog.grants,
  ),
  setting("catalog.isolated", [true, false], (_, __, catalog) => catalog.isolation_mode),
  setting(
    "catalog.owner",
    kept(analysts, engineers),
    (_, __, catalog, all) =>
      [catalog, all["Schema shop_dev.shared"], all["Volume shop_dev.shared.landing"]].map(({ owner }) => owner),
    /^databricks_(catalog|schema|volume)\./,
  ),
];
