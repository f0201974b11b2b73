import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { compare, type Environment, Job, Pipeline } from "cdktf-brickyard";
import { notebook } from "../support/app";
import { brickyard, folderWith, writeFiles } from "../support/cli";
import { TOKEN } from "../support/workspace";
import { answer, dropReply, neverReply } from "../support/workspace/faults";
import { deployedApp } from "./support";

const FILES = {
  "notebooks/fine.py": notebook('dbutils.notebook.exit("12 rows")'),
  "notebooks/broken.py": notebook('x = 1\n\n# COMMAND ----------\n\ny = 2\nraise ValueError("no orders")'),
  "notebooks/slow.py": notebook("time.sleep(600)"),
  "notebooks/leaky.py": notebook(`dbutils.notebook.exit("${TOKEN}")`),
};

function build(env: Environment) {
  const chain = new Job(env, "chain", { parameters: { day: "monday", shop: "north" } });
  const first = chain.notebook("first", "fine");
  chain.notebook("audit", "fine", { after: chain.notebook("second", "fine", { after: first }) });

  const failing = new Job(env, "failing");
  failing.notebook("after", "fine", { after: failing.notebook("load", "broken", { retries: 1 }) });

  const nested = new Job(env, "nested");
  const gate = nested.condition("gate", compare("a", "EQUAL_TO", "a"));
  nested.forEach("loop", ["x", "y"], (each) => each.notebook("one", "fine"), { after: gate.whenTrue });
  nested.notebook("otherwise", "fine", { after: gate.whenFalse });
  nested.runJob("inner", failing);

  new Job(env, "slow").notebook("wait", "slow");
  new Job(env, "leaky").notebook("tell", "leaky");
}

let app: Awaited<ReturnType<typeof deployedApp>>;
beforeEach(async () => {
  app = await deployedApp(build, FILES);
});
const lastRun = () => app.workspace.runs.at(-1);

describe("a run", () => {
  test("shows each task as it goes, and ends with a local run's summary", async () => {
    const { status, stdout, stderr } = await app.run("chain");
    const id = lastRun().run_id;
    expect(stderr).toMatch(
      new RegExp(
        `^Run ${id} of chain in dev\nhttps://.*/runs/${id}\n· first  PENDING Waiting for cluster\n▸ first  RUNNING\n✓ first  SUCCESS`,
      ),
    );
    expect(stdout).toMatch(/✓ first +SUCCESS .* → 12 rows\n✓ second .*\n✓ audit .*\n\n/);
    expect(stdout).toContain(`chain: SUCCESS (run ${id}, `);
    expect(status).toBe(0);
  });

  test("gives a local run's JSON, with every digit of the id", async () => {
    const result = (await app.run("chain", "--param", "day=friday", "--json")).json();
    const task = { state: "SUCCESS", attempts: 1, exitValue: "12 rows", values: {} };
    expect(result).toEqual({
      state: "SUCCESS",
      job: "chain",
      runId: String(lastRun().run_id),
      parameters: { day: "friday", shop: "north" },
      tasks: { first: task, second: task, audit: task },
      alerts: [],
      engine: "databricks",
      report: join(app.folder, ".brickyard/dev/remote-runs", String(lastRun().run_id), "report.html"),
      url: expect.stringMatching(/^https:/),
    });
  });

  test("that fails names the local file and line, and keeps the whole trace", async () => {
    const { status, stdout, stderr } = await app.run("failing");
    expect(stderr).toContain("▸ load  RUNNING\n! load  will be retried: ValueError: no orders\n· load  PENDING");
    expect(stdout).toMatch(/✗ load +FAILED .* attempt 2\n! after +UPSTREAM_FAILED/);
    expect(stdout).toContain(
      'load failed\n  ValueError: no orders\n  at notebooks/broken.py:7\n      raise ValueError("no orders")',
    );
    expect(stdout).toContain(`--remote --repair ${lastRun().run_id}\n`);
    expect(status).toBe(1);

    const report = /Report: (.*)/.exec(stdout)![1]!;
    expect(readFileSync(report, "utf8")).toContain("at notebooks/broken.py:7");
    const [, log] = /href="(task-\d+\.log)"/.exec(readFileSync(report, "utf8"))!;
    expect(readFileSync(join(dirname(report), log!), "utf8")).toContain("File <command-4411>, line 2\n      1 y = 2");
  });

  test("is followed into branches, loops and other jobs", async () => {
    expect((await app.run("nested", "--json")).json().tasks).toMatchObject({
      gate: { outcome: true },
      otherwise: { state: "EXCLUDED", attempts: 0 },
      loop: { state: "SUCCESS", iterations: [{ exitValue: "12 rows" }, { exitValue: "12 rows" }] },
      inner: { run: { job: "failing", tasks: { load: { error: { file: "notebooks/broken.py", line: 7 } } } } },
    });
  });

  test("of a part of the job sends just those tasks, and shows the rest as skipped", async () => {
    const { stdout } = await app.run("chain", "--from", "second");
    expect(lastRun().request.only).toEqual(["second", "audit"]);
    expect(stdout).toMatch(/! first +SKIPPED +not selected\n✓ second/);
  });

  test("gives parameters to the notebooks of a job that declares none", async () => {
    await app.run("leaky", "--param", "day=friday");
    expect(lastRun().request).toMatchObject({ notebook_params: { day: "friday" } });
  });

  test("that the service skips is no success, and says why", async () => {
    const state = {
      life_cycle_state: "SKIPPED",
      result_state: "MAXIMUM_CONCURRENT_RUNS_REACHED",
      state_message: "One at a time.",
    };
    app.workspace.fail("GET 2.2/jobs/runs/get", answer(200, { run_id: 7, state }));
    const { status, stdout } = await app.run("chain");
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/One at a time\.\n\nchain: SKIPPED \(run 7, .*\nReport/),
    ]);
  });

  test("never shows or keeps the token", async () => {
    const { stdout, stderr, json } = await app.run("leaky", "--json", "--verbose");
    const folder = dirname(json().report);
    const kept = readdirSync(folder).map((file) => readFileSync(join(folder, file), "utf8"));
    expect(json().tasks.tell.exitValue).toBe("(hidden)");
    expect([stdout, stderr, ...kept].join()).not.toContain(TOKEN);
  });
});

describe("a repair", () => {
  test("takes the latest run, can be repeated, and waits for its own outcome", async () => {
    await app.run("failing");
    expect((await app.run("failing", "--repair", "--json")).json().tasks.load).toMatchObject({
      state: "FAILED",
      attempts: 3,
    });
    app.workspace.contents.files.find("/shop-dev/broken").text = notebook();
    app.workspace.fail("POST 2.2/jobs/runs/repair", dropReply);
    const { status, json } = await app.run("failing", "--repair", String(lastRun().run_id), "--json");
    expect([status, json().tasks]).toMatchObject([
      0,
      { load: { attempts: 4 }, after: { state: "SUCCESS", attempts: 1 } },
    ]);
    expect(app.workspace.runs.map(({ rounds }) => rounds.length)).toEqual([3]);
  });

  test("is refused for no run, another job's, one that succeeded and one that is going", async () => {
    expect((await app.run("chain", "--repair")).stderr).toContain("chain has no run in");
    await app.run("leaky");
    expect((await app.run("chain", "--repair", String(lastRun().run_id))).stderr).toContain("is not a run of chain");
    expect((await app.run("leaky", "--repair")).stderr).toContain("needs no repair");
    const { run_id } = app.workspace.call("POST 2.2/jobs/run-now", { job_id: app.jobIds.slow });
    expect((await app.run("slow", "--repair")).stderr).toContain(`has not ended. Follow it with --follow ${run_id}.`);
    expect(app.workspace.writes).toEqual(["POST 2.2/jobs/run-now"]);
  });
});

describe("an interruption", () => {
  async function interrupted(signal: NodeJS.Signals, terminal: boolean) {
    const command = app.start(["slow"], { terminal });
    await command.shown("wait  RUNNING");
    command.child.kill(signal);
    return command;
  }

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ] as const)("by %s leaves the run going, and prints a command that follows it", async (signal, expected) => {
    const { status, stderr } = await (await interrupted(signal, false)).ended;
    expect([status, lastRun().rounds[0].stage]).toEqual([expected, "RUNNING"]);
    app.workspace.clock.isSleeping = false;
    const words = /npx brickyard run dev (.*)\n$/.exec(stderr)![1]!.split(" ");
    expect(await app.run(...words)).toMatchObject({ status: 0, stdout: expect.stringContaining("slow: SUCCESS") });
    expect(app.workspace.writes).toEqual(["POST 2.2/jobs/run-now"]);
  });

  test.each([
    ["", 130, undefined],
    ["y", 1, "CANCELED"],
  ])("in a terminal asks whether to cancel: %j", async (reply, status, result) => {
    const command = await interrupted("SIGINT", true);
    await command.shown("in the workspace? [y/N]");
    command.child.kill("SIGINT");
    await sleep(300);
    command.child.stdin.end(`${reply}\n`);
    expect([(await command.ended).status, lastRun().rounds[0].result]).toEqual([status, result]);
  });

  test("before the id is known says that the run may have started", async () => {
    const command = app.start(["slow"]);
    app.workspace.fail("POST 2.2/jobs/run-now", async (response, serve) => {
      await neverReply(response, serve);
      command.child.kill("SIGINT");
    });
    expect((await command.ended).stderr).toBe(
      "It may have started all the same. To find out:\n  npx brickyard run dev slow --remote --follow\n",
    );
  });

  test("by the workspace says how to follow the run again", async () => {
    app.workspace.fail("GET 2.2/jobs/runs/get", answer(400, { message: "Not now." }));
    const { status, stderr } = await app.run("slow");
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(new RegExp(`400: Not now\\.\n.*\n.*--follow ${lastRun().run_id}\n$`)),
    ]);
  });
});

describe("production", () => {
  beforeEach(async () => {
    app = await deployedApp(build, FILES, { stage: "production" });
  });

  test("needs --yes where nobody can be asked, except to follow", async () => {
    expect(await app.run("leaky")).toMatchObject({ status: 1, stderr: expect.stringContaining("add --yes") });
    expect(app.workspace.requests).toEqual([]);
    expect([(await app.run("leaky", "--yes")).status, (await app.run("leaky", "--follow")).status]).toEqual([0, 0]);
  });

  test.each([
    ["no\n", 1, 0],
    ["", 1, 0],
    ["yes\n", 0, 1],
  ])("asks first: %j", async (reply, status, runs) => {
    const command = app.start(["leaky"], { terminal: true });
    await command.shown(`dev is in production. Run leaky in ${app.workspace.url}? [y/N]`);
    command.child.stdin.end(reply);
    expect([(await command.ended).status, app.workspace.runs.length]).toEqual([status, runs]);
  });
});

describe("the deployment", () => {
  test.each([
    [
      { release: "0123456789abcdef", definition: "old" },
      /^warning: dev has release 0123456789ab, and the code on disk is \w{12}\./,
    ],
    [{ definition: "old" }, /^warning: dev has changed on disk since it was deployed\./],
    [{ release: "that differs only elsewhere" }, /^Run /],
  ])("gets a warning if it is not what is on disk: %j", async (recorded, start) => {
    app.writeState(app.workspace.url, app.jobIds, recorded);
    expect(await app.run("leaky")).toMatchObject({ status: 0, stderr: expect.stringMatching(start) });
  });

  test("decides which tasks and parameters there are", async () => {
    const { settings } = app.workspace.contents.jobs.find(app.jobIds.chain!);
    settings.tasks = settings.tasks.filter((task: any) => task.task_key !== "audit");
    expect((await app.run("chain", "--only", "audit")).stderr).toContain('chain has no task "audit"');
    expect((await app.run("chain", "--param", "dya=1")).stderr).toContain('Did you mean "day"?');
    expect(app.workspace.writes).toEqual([]);
  });

  test("is named when it lacks the job, or its state is damaged or missing", async () => {
    app.writeState(app.workspace.url, {});
    expect((await app.run("leaky")).stderr).toContain("leaky is not deployed in dev.");
    writeFiles(app.folder, { "terraform.dev.tfstate": "{" });
    expect((await app.run("leaky")).stderr).toContain("terraform.dev.tfstate cannot be read as a Terraform state.");
    rmSync(join(app.folder, "terraform.dev.tfstate"));
    expect((await app.run("leaky")).stderr).toMatch(/dev has not been deployed from here.*\n.*--job-id/);
  });

  test("is to be repeated if the job was deleted in the workspace", async () => {
    app.writeState(app.workspace.url, { leaky: 5 });
    expect((await app.run("leaky")).stderr).toMatch(/does not exist\.\nIf leaky was deleted .*, deploy it again\./);
  });

  test("can be given by the job's id, without a state", async () => {
    rmSync(join(app.folder, "terraform.dev.tfstate"));
    const { status, stderr } = await app.run("leaky", "--job-id", String(app.jobIds.leaky));
    expect([status, stderr]).toEqual([0, expect.stringContaining("the release of dev is not known")]);
    expect((await app.run("leaky", "--job-id", String(app.jobIds.slow))).stderr).toContain('is called "slow"');
    expect(app.workspace.runs).toHaveLength(1);
  });
});

test("a pipeline is not started by itself", async () => {
  const withPipeline = await deployedApp(
    (env) => void new Pipeline(env, "tables", { sources: ["fine"], schema: env.catalog.schema("sales") }),
    FILES,
  );
  expect(await withPipeline.run("tables")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("tables is a pipeline, and --remote starts only jobs."),
  });
});

test.each([
  [["--remote"], "is a job file"],
  [["--remote", "--skip", "a"], "cannot be used with"],
  [["--remote", "--no-wait"], "cannot be used with"],
  [["--remote", "--follow", "--repair"], "cannot be used with"],
  [["--remote", "--follow", "latest"], "Give a whole number"],
  [["--follow"], "Add --remote"],
])("%j is wrong usage", (words, message) => {
  const cwd = folderWith({ "job.json": JSON.stringify({ name: "a", tasks: [] }) });
  expect(brickyard(["run", "job.json", ...words], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
