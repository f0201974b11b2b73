import { Reach } from "../../../cli/run/edits/reach";

const notebook = (task_key, ...after) => ({
  task_key,
  notebook_task: { notebook_path: task_key },
  depends_on: after.map((key) => ({ task_key: key })),
});
const startsChild = { run_job_task: { job_id: "${databricks_job.child.id}" } };
const written = (selection) =>
  Object.fromEntries([...selection].map(([key, part]) => [key, part ? written(part) : "all"]));

/** `before`, then a child job of `a` › `b` and `c`, then `after`. Each notebook's text is in `texts`. */
function watched(failing = [], starts = startsChild) {
  const child = { key: "child", settings: { tasks: [notebook("a"), notebook("b", "a"), notebook("c")] } };
  const nested = { task_key: "nested", depends_on: [{ task_key: "before" }], ...starts };
  const job = { key: "job", settings: { tasks: [notebook("before"), nested, notebook("after", "nested")] } };
  const [target, reach, texts] = [{ jobs: [job, child] }, new Reach(), {}];
  const inside = starts === startsChild ? ["nested"] : ["nested", "0"];

  reach.starting(target, job);
  for (const path of [["before"], ["after"], ...["a", "b", "c"].map((key) => [...inside, key])]) {
    reach.uses(path, () => texts[path.at(-1)], target);
  }
  const ended = (key) => ({ key, state: failing.includes(key) ? "FAILED" : "SUCCESS" });
  reach.ended({
    tasks: [ended("before"), { ...ended("nested"), child: { tasks: ["a", "b", "c"].map(ended) } }, ended("after")],
  });
  return { texts, child, nested, toRun: () => written(reach.tasksToRun(target, job, undefined, true)) };
}

test.each([
  ["b", { nested: { b: "all" }, after: "all" }],
  ["a", { nested: { a: "all", b: "all" }, after: "all" }],
  ["before", { before: "all", nested: "all", after: "all" }],
  ["after", { after: "all" }],
  ["nothing", {}],
])("an edit to %s", (key, expected) => {
  const { texts, toRun } = watched();
  texts[key] = "edited";
  expect(toRun()).toEqual(expected);
});

test("new settings of a task in the child job reach that task, and new parameters for the job reach all", () => {
  const { child, nested, toRun } = watched();
  child.settings.tasks[2].timeout_seconds = 60;
  expect(toRun().nested).toEqual({ c: "all" });
  nested.run_job_task = { ...nested.run_job_task, job_parameters: { day: "1" } };
  expect(toRun().nested).toBe("all");
});

test("a failing task of the child job runs with any other of its tasks, and before what needs the job", () => {
  const { texts, toRun } = watched(["nested", "c", "after"]);
  expect(toRun()).toEqual({ nested: { c: "all" }, after: "all" });
  texts.b = "edited";
  expect(toRun()).toEqual({ nested: { b: "all", c: "all" }, after: "all" });
});

test("a job that a for-each starts runs whole, after an edit to its code or its settings", () => {
  const loop = { for_each_task: { inputs: "[1]", task: { task_key: "each", ...startsChild } } };
  const [code, settings] = [watched([], loop), watched([], loop)];
  code.texts.c = "edited";
  settings.child.settings.tasks[2].timeout_seconds = 60;
  for (const { toRun } of [code, settings]) expect(toRun()).toEqual({ nested: "all", after: "all" });
});
