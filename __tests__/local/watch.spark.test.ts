/** One `run --watch` of an app, through a series of saves. */
import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { appFolder } from "../support/app";
import { writeFiles } from "../support/cli";
import { cells, descendantsOf, processes, started, until } from "./support";

const DEV = "stacks/environments/dev.ts";
const cwd = appFolder({
  [DEV]: `import { baseSettings, Job, JobCluster, overlay, workload } from "cdktf-brickyard";
const shop = workload({
  settings: {},
  build(env) {
    env.configuration.set({ rate: "low" });
    const job = new Job(env, "shop", { compute: JobCluster.singleNode() });
    const first = job.notebook("first", "shop/first");
    job.notebook("second", "shop/second", { after: [first], parameters: { size: "small" } });
    job.notebook("apart", "shop/apart");
    const child = new Job(env, "child", { compute: JobCluster.singleNode() });
    child.notebook("tell", "shop/tell", { after: [child.notebook("count", "shop/count")] });
    job.runJob("nested", child);
  },
});
export const dev = overlay(baseSettings({ shop }, { name: "shop" }), { stage: "development" });
`,
  "notebooks/lib/sums.py": "TOTAL = 1\n",
  "notebooks/lib/unused.py": "",
  "notebooks/shop/note.txt": "one",
  "notebooks/shop/first.py": cells('from lib.sums import TOTAL\ndbutils.jobs.taskValues.set("total", TOTAL)'),
  "notebooks/shop/second.py": cells(
    `dbutils.notebook.exit(f'{dbutils.jobs.taskValues.get("first", "total")} {dbutils.widgets.get("size")}')`,
  ),
  "notebooks/shop/count.py": cells('dbutils.jobs.taskValues.set("count", 7)'),
  "notebooks/shop/tell.py": cells(`dbutils.notebook.exit(f'{dbutils.jobs.taskValues.get("count", "count")} apples')`),
  "notebooks/shop/apart.py": cells(
    "%run ../configuration",
    `dbutils.notebook.exit(f'{rate} {open("note.txt").read()}')`,
  ),
});

let watching: ReturnType<typeof started>;
beforeAll(() => {
  watching = started(["run", "dev", "shop", "--watch", "--json"], cwd);
});
afterAll(() => watching.child.kill("SIGKILL"));

/** Acts, and gives what the command says until it is watching again: the tasks that ran, each with its result. */
async function after(act: () => void) {
  const { output, child } = watching;
  Object.assign(output, { stdout: "", stderr: "" });
  act();
  await until(() => output.stderr.includes("Ctrl-C stops") || child.exitCode !== null);
  return { ...output, ran: output.stdout ? resultsOf(JSON.parse(output.stdout)) : {} };
}

function resultsOf(run: any): object {
  const ran = Object.entries<any>(run.tasks).filter(([, { state }]) => state !== "SKIPPED");
  return Object.fromEntries(
    ran.map(([key, task]) => [key, task.run ? resultsOf(task.run) : (task.exitValue ?? task.state)]),
  );
}

const edit = (file: string, from: string, to: string) =>
  after(() => writeFiles(cwd, { [file]: readFileSync(join(cwd, file), "utf8").replace(from, to) }));
const jvms = () => descendantsOf(watching.child.pid as number).filter(({ name }) => name === "java");
let firstJvms: unknown;

test("the whole job runs first, and its result is one line", async () => {
  const { ran, stdout } = await after(() => {});
  expect(ran).toEqual({
    first: "SUCCESS",
    second: "1 small",
    apart: "low one",
    nested: { count: "SUCCESS", tell: "7 apples" },
  });
  expect(stdout.split("\n")).toHaveLength(2);
  firstJvms = jvms();
});

test("an edit to a module runs the task that imports it, and those downstream", async () => {
  const { ran, stdout } = await edit("notebooks/lib/sums.py", "1", "2");
  expect(ran).toEqual({ first: "SUCCESS", second: "2 small" });
  expect(JSON.parse(stdout).tasks.apart.note).toBe("not reached");
});

test("an edit to a file that a task opens counts, also when it is saved by renaming", async () => {
  const { ran } = await after(() => {
    writeFiles(cwd, { "notebooks/shop/note.tmp": "two" });
    renameSync(join(cwd, "notebooks/shop/note.tmp"), join(cwd, "notebooks/shop/note.txt"));
  });
  expect(ran).toEqual({ apart: "low two" });
});

test("in a job that a task starts, only the edited task runs, and gets the values of those before it", async () => {
  expect((await edit("notebooks/shop/tell.py", "apples", "pears")).ran).toEqual({ nested: { tell: "7 pears" } });
  expect((await edit("notebooks/shop/tell.py", "pears", "plums")).ran).toEqual({ nested: { tell: "7 plums" } });
});

test("an edit that reaches no task runs none", async () => {
  const { stdout, stderr } = await edit("notebooks/lib/unused.py", "", "X = 1");
  expect([stdout, stderr]).toEqual(["", expect.stringContaining("The edit reaches no task.")]);
});

test("an edit to the TypeScript runs the tasks whose settings or configuration it changes", async () => {
  expect((await edit(DEV, '"small"', '"large"')).ran).toEqual({ second: "2 large" });
  expect((await edit(DEV, '"low"', '"high"')).ran).toEqual({ apart: "high two" });
});

test("broken TypeScript shows its error, and what was saved meanwhile runs once it is fixed", async () => {
  const { stdout, stderr } = await edit(DEV, "settings: {}", "settings: {{");
  expect([stdout, stderr]).toEqual(["", expect.stringContaining("did not synthesize")]);
  expect((await edit("notebooks/shop/note.txt", "two", "three")).stderr).toContain("did not synthesize");
  expect((await edit(DEV, "{{", "{}")).ran).toEqual({ apart: "high three" });
});

test("a broken notebook fails its run, and is named until it is fixed", async () => {
  const broken = await edit("notebooks/shop/first.py", "lib.sums", "lib.later");
  expect(broken.ran).toEqual({ first: "FAILED", second: "UPSTREAM_FAILED" });
  expect((await edit("notebooks/shop/note.txt", "three", "four")).stderr).toContain("Not yet fixed: first, second.");
  const fixed = await after(() => writeFiles(cwd, { "notebooks/lib/later.py": "TOTAL = 3\n" }));
  expect(fixed.ran).toEqual({ first: "SUCCESS", second: "3 large" });
  expect(jvms()).toEqual(firstJvms);
});

test("a task that changes a file that it reads, and fails, does not start itself again", async () => {
  const loops = 'text = open("note.txt").read()\nprint(text, file=open("note.txt", "w"))\nraise Exception(';
  const { stdout } = await edit("notebooks/shop/apart.py", "dbutils.notebook.exit(", loops);
  await until(() => /reaches no task.*Ctrl-C stops/s.test(watching.output.stderr), 60);
  expect([JSON.parse(stdout).state, watching.output.stdout]).toEqual(["FAILED", stdout]);
});

test("new storage starts a new Spark", async () => {
  const { stderr } = await edit(DEV, "env.configuration", 'env.lake.container("raw");\nenv.configuration');
  expect(stderr).toMatch(/Storage, schemas or secrets have changed.*Starting Spark/s);
  expect(jvms()).not.toEqual(firstJvms);
});

test("Ctrl-C ends the command and its Spark", async () => {
  const [jvm] = jvms();
  watching.child.kill("SIGINT");
  expect((await watching.ended).status).toBe(0);
  await until(() => !processes().some(({ id }) => id === jvm.id), 20);
});
