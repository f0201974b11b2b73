import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import {
  Alert,
  Destination,
  type Environment,
  Job,
  JobCluster,
  Library,
  Principal,
  run,
  Schedule,
  Serverless,
  secret,
  Trigger,
  Warehouse,
} from "cdktf-brickyard";
import { inspect } from "cdktf-brickyard/testing";
import { allTasks, kindsOf } from "../../core/job/settings";
import { parseReferences, validateReference } from "../../core/references";
import { notebook, synth } from "../support/app";
import { bindingMismatches } from "../support/bindings";
import { folderWith } from "../support/cli";
import { EVERY_JOB_FILES, everyJob } from "../support/every-job";

const team = Destination.email("team@example.com");
const jobWith = (props: any, addTasks: (job: Job) => unknown = (job) => job.notebook("load", "load")) =>
  synth((env) => void addTasks(new Job(env, "nightly", props))).job("nightly");

test("a job with nothing set", () => {
  expect(jobWith({}).settings).toEqual({
    name: "nightly",
    max_concurrent_runs: 1,
    queue: { enabled: true },
    edit_mode: "EDITABLE",
    tasks: [
      {
        task_key: "load",
        run_if: "ALL_SUCCESS",
        notebook_task: { notebook_path: "/shop-dev/load", source: "WORKSPACE" },
      },
    ],
  });
});

describe("every kind of task and trigger", () => {
  const every = synth(
    everyJob,
    { runAs: Principal.servicePrincipal("00000000-0000-0000-0000-000000000001") },
    EVERY_JOB_FILES,
  );
  const jobs = every.terraform.resource.databricks_job;

  test("fits the bindings' types, and the checks find no error", () => {
    expect(new Set(allTasks(every.job("everything").settings).flatMap(kindsOf)).size).toBe(12);
    expect(bindingMismatches(every.terraform)).toEqual([]);
    expect(every.findings.filter(({ severity }) => severity === "error")).toEqual([]);
  });

  test("promise 1: lists are in the provider's order", () => {
    const keys = jobs.everything.task.map((task: any) => task.task_key);
    expect(keys.slice(0, 4)).toEqual(["Script", "any-rows", "child", "dashboard"]);
    expect(keys).toEqual([...keys].sort());
    expect(jobs.everything.task[0].depends_on).toEqual([
      { task_key: "any-rows", outcome: "true" },
      { task_key: "load" },
    ]);
  });

  test("promise 1: no block is empty, and what the provider would leave stale is written", () => {
    expect(JSON.stringify(jobs)).not.toMatch(/:(\{\}|\[\]|null)/);
    for (const job of Object.values<any>(jobs)) {
      expect(job.queue).toEqual({ enabled: true });
      for (const task of job.task) {
        expect(task.run_if).toBeDefined();
        const file = task.notebook_task ?? task.spark_python_task ?? task.sql_task?.file ?? task.dbt_task;
        if (file) expect(file.source).toMatch(/^(WORKSPACE|GIT)$/);
      }
    }
  });

  test("each trigger says what it waits for", () => {
    expect(jobs.periodic.trigger).toEqual({ periodic: { interval: 2, unit: "DAYS" }, pause_status: "UNPAUSED" });
    expect(jobs.continuous.continuous).toEqual({ task_retry_mode: "ON_FAILURE", pause_status: "UNPAUSED" });
    expect(jobs.arrival.trigger.file_arrival).toEqual({
      url: "/Volumes/shop_dev/sales/landing/new/",
      wait_after_last_change_seconds: 120,
    });
    expect(jobs.update.trigger.table_update).toMatchObject({
      table_names: ["shop_dev.sales.orders"],
      condition: "ALL_UPDATED",
    });
  });

  test("a Git job's relative paths stay in the repository", () => {
    expect(jobs.from_git.git_source).toEqual({ url: "https://github.com/example/shop", provider: "gitHub", tag: "v1" });
    expect(jobs.from_git.task[0].notebook_task).toEqual({ notebook_path: "etl/load", source: "GIT" });
  });

  test("the cluster has what was asked for", () => {
    expect(jobs.everything.job_cluster[0].new_cluster).toEqual({
      spark_version: "17.3.x-scala2.13",
      node_type_id: "Standard_D4ds_v5",
      driver_node_type_id: "Standard_D4ds_v5",
      enable_elastic_disk: true,
      enable_local_disk_encryption: false,
      autoscale: { min_workers: 1, max_workers: 4 },
      azure_attributes: { availability: "SPOT_WITH_FALLBACK_AZURE", first_on_demand: 1, spot_bid_max_price: -1 },
      runtime_engine: "PHOTON",
      data_security_mode: "SINGLE_USER",
      spark_conf: { "spark.sql.shuffle.partitions": "8" },
      spark_env_vars: { API_TOKEN: "{{secrets/shop-dev/api_token}}" },
      init_scripts: [
        { workspace: { destination: "/Workspace/shop-dev/init.sh" } },
        { volumes: { destination: "/Volumes/a/b/c/init.sh" } },
      ],
    });
  });

  test("promise 5: every secret is a sensitive variable with no default", () => {
    const names = ["api_token", "hook_password", "hook_url", "pagerduty_key", "slack_url", "teams_url"];
    expect(every.terraform.variable).toEqual(
      Object.fromEntries(
        names.map((name) => [name, { type: "string", sensitive: true, validation: expect.anything() }]),
      ),
    );
  });

  test("the manifest knows the line of each task, inside a for-each too", () => {
    const { taskLocations } = every.manifest.jobs.find(({ key }) => key === "everything")!;
    const lines = require("node:fs").readFileSync(require.resolve("../support/every-job"), "utf8").split("\n");
    expect(lines[taskLocations!.sql_file!.line - 1]).toContain('"sql_file"');
    expect(lines[taskLocations!.one!.line - 1]).toContain('"one"');
  });
});

test.each([
  [Schedule.everyMinutes(15), "0 0/15 * * * ?"],
  [Schedule.hourly(7), "0 7 * * * ?"],
  [Schedule.daily("03:05"), "0 5 3 * * ?"],
  [Schedule.weekly(["MON", "FRI"], "22:00"), "0 0 22 ? * MON,FRI"],
  [Schedule.monthly(15, "00:00"), "0 0 0 15 * ?"],
  [Schedule.lastDayOfMonth("23:59"), "0 59 23 L * ?"],
])("the schedule %j", (schedule, expression) => {
  expect(jobWith({ schedule }).settings.schedule).toEqual({
    quartz_cron_expression: expression,
    timezone_id: "UTC",
    pause_status: "UNPAUSED",
  });
});

test("a single node gets the whole recipe", () => {
  expect(jobWith({ compute: JobCluster.singleNode() }).settings.job_clusters![0]!.new_cluster).toMatchObject({
    num_workers: 0,
    spark_conf: { "spark.databricks.cluster.profile": "singleNode", "spark.master": "local[*]" },
    custom_tags: { ResourceClass: "SingleNode" },
  });
});

test("task defaults reach the tasks that do work, unless they say otherwise", () => {
  const job = jobWith({ taskDefaults: { retries: 2, retryInterval: "1m" } }, (job) => {
    job.notebook("plain", "load", { retries: undefined, retryInterval: undefined });
    job.notebook("own", "load", { retries: 0 });
    job.condition("if", run.trigger.type.equals("periodic"));
    job.forEach("loop", [1], (each) => each.notebook("inner", "load"));
  });
  const policies = ["plain", "own", "if", "loop", "inner"].map((key) => [
    job.task(key).max_retries,
    job.task(key).min_retry_interval_millis,
  ]);
  expect(policies).toEqual([
    [2, 60_000],
    [0, 60_000],
    [undefined, undefined],
    [undefined, undefined],
    [2, 60_000],
  ]);
});

test("libraries declared once reach the right tasks", () => {
  const compute = JobCluster.fixed(1, { libraries: [Library.maven("a:b:1"), Library.pypi("rich")] });
  const job = jobWith({ compute, libraries: [Library.pypi("rich")] }, (job) => {
    job.notebook("cluster", "load");
    job.notebook("serverless", "load", { compute: Serverless.default() });
    job.sqlQuery("sql", "q", { compute: Warehouse.withId("w") });
  });
  expect(job.task("cluster").libraries).toEqual([{ pypi: { package: "rich" } }, { maven: { coordinates: "a:b:1" } }]);
  expect(job.task("serverless")).not.toHaveProperty("libraries");
  expect(job.task("sql")).not.toHaveProperty("libraries");
  expect(job.settings.environments).toEqual([
    { environment_key: "default", spec: { environment_version: "4", dependencies: ["rich"] } },
  ]);
});

test("a duration alert brings its health rule", () => {
  expect(jobWith({ alerts: [Alert.runsLongerThan("2h", team)] }).settings).toMatchObject({
    email_notifications: { on_duration_warning_threshold_exceeded: ["team@example.com"] },
    health: { rules: [{ metric: "RUN_DURATION_SECONDS", op: "GREATER_THAN", value: 7200 }] },
  });
});

test("an if/else comes after the task whose value it reads, beside what it is told to follow", () => {
  const job = jobWith({}, (job) => {
    const [first, second] = [job.notebook("first", "load"), job.notebook("second", "load")];
    job.condition("if", first.value("ok").equals(true), { after: second });
    job.condition("once", first.value("ok").equals(true), { after: first });
  });
  expect(job.task("if").depends_on).toEqual([{ task_key: "second" }, { task_key: "first" }]);
  expect(job.task("once").depends_on).toEqual([{ task_key: "first" }]);
});

test("a principal gets one permission, the highest", () => {
  const users = Principal.group("users");
  const { manifest } = synth(
    (env) =>
      new Job(env, "nightly", { permissions: { run: [users, Principal.group("admins")] } }).notebook("load", "load"),
    {
      permissions: { view: [users] },
    },
  );
  expect(manifest.jobs[0]!.permissions).toEqual([{ group_name: "users", permission_level: "CAN_MANAGE_RUN" }]);
});

test("overrides reach the model, and the provider's resource stays usable", () => {
  const result = synth((env) => {
    const job = new Job(env, "nightly", { overrides: { budget_policy_id: "b1", edit_mode: null } });
    job.notebook("load", "load", { overrides: { disable_auto_optimization: true } });
    job.resource.addOverride("control_run_state", false);
  });
  expect(result.job("nightly").settings).toMatchObject({
    budget_policy_id: "b1",
    tasks: [{ disable_auto_optimization: true }],
  });
  expect(result.terraform.resource.databricks_job.nightly).toMatchObject({
    budget_policy_id: "b1",
    control_run_state: false,
  });
  expect(result.terraform.resource.databricks_job.nightly.edit_mode).toBeUndefined();
});

test("every value of `run` is a reference that the service knows", () => {
  const leaves = (node: any): string[] =>
    node.toJSON ? [String(node)] : Object.values(typeof node === "function" ? node("a.b.c") : node).flatMap(leaves);
  const all = leaves(run);
  expect(all).toContain("{{job.trigger.table_update.`a.b.c`.version}}");
  const verdicts = all.map((text) => validateReference((parseReferences(text)[0] as any).path));
  expect(new Set(verdicts.map((verdict) => JSON.stringify(verdict)))).toEqual(
    new Set([JSON.stringify(validateReference(["job", "id"]))]),
  );
});

test("the testing aid simulates a failure", () => {
  const job = jobWith({}, (job) => job.notebook("second", "load", { after: job.notebook("first", "load") }));
  expect(job.simulate({ fail: ["first"] })).toEqual({
    state: "FAILED",
    tasks: { first: "FAILED", second: "UPSTREAM_FAILED" },
  });
  expect(() => job.simulate({ fail: ["frist"] })).toThrow('nightly has no task "frist". Did you mean "first"?');
});

test.each<[string, (env: Environment, job: Job) => unknown]>([
  ['must be from "00:00" to "23:59", but is "25:00"', () => Schedule.daily("25:00")],
  ["divide an hour evenly, must be one of 1, 2, 3", () => Schedule.everyMinutes(7 as any)],
  ["minTimeBetween is too short", () => Trigger.fileArrival("/Volumes/a/b/c", { minTimeBetween: "30s" })],
  ["The most workers must be a whole number of 4 or more, but is 2.", () => JobCluster.autoscaling(4, 2)],
  ["none for its workers. Add pool or poolId.", () => JobCluster.fixed(1, { driverPoolId: "p" } as any)],
  ["poolId takes an id or a lookup", () => JobCluster.fixed(1, { pool: "p" } as any)],
  ["timeout must be a duration such as", (env) => new Job(env, "b", { timeout: "2 hours" as any })],
  ['must be one email address, but is "a@x.com,b@x.com"', () => Destination.email("a@x.com,b@x.com")],
  ['as secret("some_name")', () => Destination.slack({ url: "https://example.com/hook" as any })],
  ["cannot be part of a text", () => `Bearer ${secret("token")}`],
  ['but is "my job". Use "my_job".', (env) => new Job(env, "my job")],
  ['dev already has a job "a"', (env) => new Job(env, "a")],
  [
    'cannot come after "x" of the job b',
    (env, job) => job.notebook("y", "load", { after: new Job(env, "b").notebook("x", "load") }),
  ],
  ["The job b is off in dev", (env, job) => job.runJob("y", new Job(env, "b", { enabled: false }))],
  [
    'Two different clusters of this job have the key "main"',
    (_, job) => [1, 2].map((n) => job.notebook(`t${n}`, "load", { compute: JobCluster.fixed(n) })),
  ],
  ['The SQL task "q" needs a warehouse', (_, job) => job.sqlQuery("q", "1")],
  [
    "Serverless compute cannot install a:b:1",
    (_, job) => job.notebook("t", "load", { libraries: [Library.maven("a:b:1")] }),
  ],
  ["parameters.day is missing", (_, job) => job.notebook("t", "load", { parameters: { day: undefined as any } })],
  [
    'but is "NON_FAILED". Did you mean "NONE_FAILED"?',
    (_, job) => job.notebook("t", "load", { runIf: "NON_FAILED" as any }),
  ],
  [
    'accessMode must be one of dedicated, standard, none, but is "shared".',
    () => JobCluster.singleNode({ accessMode: "shared" as any }),
  ],
  [
    'has no side "whenfalse". Did you mean "whenFalse"?',
    (_, job) => (job.condition("if", run.id.equals(1)) as any).whenfalse,
  ],
  [
    'has no option "overrides.max_retrys". Did you mean "max_retries"?',
    (_, job) => job.notebook("t", "load", { overrides: { max_retrys: 1 } as any }),
  ],
  ['Did you mean "max_concurrent_runs"?', (env) => new Job(env, "b", { overrides: { max_concurent_runs: 2 } as any })],
  ['or .webhook, but is "me@example.com"', () => Alert.onFailure("me@example.com" as any)],
  [
    'The job b has no option "taskDefaults.retry". Use "retries".',
    (env) => new Job(env, "b", { taskDefaults: { retry: 2 } as any }),
  ],
  ['has no option "dependsOn". Use "after".', (_, job) => job.notebook("t", "load", { dependsOn: [] } as any)],
  ['has no option "mainClass"', (_, job) => job.notebook("t", "load", { mainClass: "x" } as any)],
  [
    'The task l has no option "retries"',
    (_, job) => job.forEach("l", [1], (each) => each.notebook("t", "load"), { retries: 1 } as any),
  ],
  ['has no option "retires". Did you mean "retries"?', (_, job) => job.notebook("t", "load", { retires: 2 } as any)],
  [
    'has no option "shedule". Did you mean "schedule"?',
    (env) => new Job(env, "b", { shedule: Schedule.hourly() } as any),
  ],
  ['has no option "nodetype". Did you mean "nodeType"?', () => JobCluster.fixed(1, { nodetype: "x" } as any)],
  [
    'parameters.day holds "[object Object]"',
    (_, job) => job.notebook("t", "load", { parameters: { day: `x${run.startTime}` } }),
  ],
  ["schedule must be made by Schedule.daily", (env) => new Job(env, "b", { schedule: "0 30 4 * * ?" as any })],
  [
    "libraries.0 must be a Wheel, a LibraryFile, or made by Library.pypi",
    (env) => new Job(env, "b", { libraries: ["requests"] as any }),
  ],
  ["compute must be a JobCluster", (_, job) => job.notebook("t", "load", { compute: JobCluster.singleNode as any })],
  ["alerts must be a list, but is Alert", (_, job) => job.runJob("t", 1, { alerts: Alert.onFailure([]) as any })],
  ['The if/else "if" has no comparison', (_, job) => job.condition("if", false as any)],
])("refuses: %s", (message, build) => {
  expect(() => synth((env) => void build(env, new Job(env, "a")))).toThrow(message);
});

test("a missing notebook is named as the code names it, and so alike in every environment", () => {
  const { findings } = synth((env) => void new Job(env, "a").notebook("t", "lod"));
  expect(findings).toMatchObject([
    { message: 'It runs the notebook "lod", which does not exist. Did you mean "load"?' },
  ]);
});

test("the keys of a user's maps are never renamed", () => {
  const own = { libraries: "a", tasks: "b", git_url: "c", webhook_notifications: "d", depends_on: "e" };
  const { terraform } = synth((env) => {
    const compute = JobCluster.fixed(1, { sparkConf: own, tags: own });
    new Job(env, "a", { compute, tags: own }).notebook("t", "load", { parameters: own });
  });
  const { tags, task, job_cluster } = terraform.resource.databricks_job.a;
  const { spark_conf, custom_tags } = job_cluster[0].new_cluster;
  expect([tags, task[0].notebook_task.base_parameters, spark_conf, custom_tags]).toEqual([own, own, own, own]);
});

test("a relative path among serverless dependencies names an uploaded file", () => {
  const dependencies = ["./dist/shop-1.0-py3-none-any.whl", "-r needs.txt", "requests==2.32.3", "/Volumes/a/b/c/x.whl"];
  expect(
    jobWith({ compute: Serverless.environment({ dependencies }) }).settings.environments![0]!.spec!.dependencies,
  ).toEqual([
    "/Workspace/shop-dev/dist/shop-1.0-py3-none-any.whl",
    "-r /Workspace/shop-dev/needs.txt",
    ...dependencies.slice(2),
  ]);
});

describe("a finding about a cluster's field names the line that set it", () => {
  const lineOfOldRuntime = (props: object, settings = {}) => {
    const root = folderWith({
      "notebooks/load.py": notebook(),
      "cluster.js": `module.exports = ({ JobCluster }) => JobCluster.fixed(1, ${JSON.stringify(props, null, 1)});`,
      "overlay.js": `module.exports = ({ baseSettings }) => baseSettings({}, ${JSON.stringify({ name: "shop", stage: "staging", ...settings }, null, 1)});`,
    });
    const load = (file: string) => require(join(root, file))(require("cdktf-brickyard"));
    const build = (env: Environment) => new Job(env, "a", { compute: load("cluster.js") }).notebook("t", "load");
    const { file, line } = inspect("dev", load("overlay.js"), { root, build }).findings.find(({ message }) =>
      message.includes("9.1"),
    )!;
    return [
      basename(file!),
      readFileSync(join(root, basename(file!)), "utf8")
        .split("\n")
        [line! - 1]!.trim(),
    ];
  };
  const old = { runtime: "9.1.x-scala2.12" };
  const current = { runtime: "17.3.x-scala2.13" };

  test.each([
    ["the cluster", old, { jobs: { a: { cluster: { workers: 3 } } } }, "cluster.js"],
    ["a cluster of the task's own", { shared: false, ...old }, {}, "cluster.js"],
    ["the environment's default", {}, { cluster: old }, "overlay.js"],
    ["the overlay of the job", current, { cluster: current, jobs: { a: { cluster: old } } }, "overlay.js"],
  ])("in %s", (_, props, settings, file) => {
    expect(lineOfOldRuntime(props, settings)).toEqual([file, '"runtime": "9.1.x-scala2.12"']);
  });
});
