/** Sets up the record of a run: fresh, for part of a job, or for a repair. Tasks left `PENDING` are those to do. */
import { downstream, taskGraph } from "../graph";
import type { JobDefinition } from "../job/definition";
import { kindsOf, type TaskSettings } from "../job/settings";
import type { Backend } from "./backend";
import { jobParameters, type Parameters } from "./parameters";
import type { JobRun, TaskRun } from "./record";
import { isFailure, isFinished, isSuccess } from "./states";
import { RunContext, resolved } from "./values";

export interface RunRequest {
  readonly id: number;
  readonly parameters: Parameters;
  readonly parent?: JobRun;
  /** The day to fill in. */
  readonly backfill?: number;
}

function kindAndDependencies(task: TaskSettings): Pick<TaskRun, "kind" | "dependsOn"> {
  const dependsOn = (task.depends_on ?? []).map(({ task_key, outcome }) => ({ key: task_key, outcome }));
  return { kind: kindsOf(task)[0], dependsOn };
}

export function newTaskRun(backend: Backend, task: TaskSettings): TaskRun {
  return {
    key: task.task_key,
    id: backend.nextId(),
    ...kindAndDependencies(task),
    state: "PENDING",
    attempts: [],
    values: {},
  };
}

export function newRun(backend: Backend, job: JobDefinition, { id, parameters, parent, backfill }: RunRequest): JobRun {
  const run: JobRun = {
    job: job.key,
    id,
    trigger: parent ? "run_job_task" : "one_time",
    startTime: backfill ?? (parent?.backfill ? parent.startTime : backend.now()),
    backfill: backfill !== undefined || parent?.backfill === true,
    state: "PENDING",
    startedAt: backend.now(),
    repairs: 0,
    parameters: {},
    tasks: (job.settings.tasks ?? []).map((task) => newTaskRun(backend, task)),
    alerts: [],
  };
  // What a parent job passes has had its references replaced once, and must stay text from there on.
  const literal = parent ? parameters : {};
  const written = Object.entries(jobParameters(job.settings, parameters)).filter(
    ([name]) => !Object.hasOwn(literal, name),
  );
  const references = new RunContext(job, run).references();
  run.parameters = { ...resolved(Object.fromEntries(written), references, backend.simulated), ...literal };
  return run;
}

/** The keys of the tasks to run. A run-job task may have a selection within its job, and otherwise runs all of it. */
export interface Selection extends ReadonlyMap<string, Selection | undefined> {}

/** Leaves out every other task. Those keep the values that they had in an earlier run, if any. */
export function selectTasks(
  run: JobRun,
  chosen: Pick<Selection, "has">,
  earlier: readonly JobRun[],
  note = "not selected",
): void {
  const succeeded = new Map<string, TaskRun>();
  for (const task of earlier.flatMap(({ tasks }) => tasks)) if (isSuccess(task.state)) succeeded.set(task.key, task);
  for (const task of run.tasks) {
    if (chosen.has(task.key)) continue;
    const { values = {}, rows, iterations } = succeeded.get(task.key) ?? {};
    const loop = iterations?.map((iteration) => ({ ...iteration, state: "SKIPPED", attempts: [], child: undefined }));
    Object.assign(task, { state: "SKIPPED", unselected: true, note, values, rows, iterations: loop });
  }
}

export function needsRepair({ state }: Pick<TaskRun, "state">): boolean {
  return isFailure(state) || !isFinished(state) || state === "SUCCESS_WITH_FAILURES";
}

/** Reopens what did not succeed and all that depends on it, under the job's current settings. */
export function reopen(backend: Backend, job: JobDefinition, run: JobRun, parameters: Parameters): JobRun {
  const tasks = job.settings.tasks ?? [];
  const before = new Map(run.tasks.map((task) => [task.key, task]));
  run.tasks = tasks.map((task) =>
    Object.assign(before.get(task.task_key) ?? newTaskRun(backend, task), kindAndDependencies(task)),
  );
  const broken = run.tasks.filter(needsRepair).map(({ key }) => key);
  const affected = downstream(taskGraph(tasks), ...broken);
  for (const task of run.tasks) {
    if (task.unselected) continue;
    // What succeeded inside a loop or a child job stays done, unless its inputs may now change.
    if (affected.has(task.key)) Object.assign(task, { iterations: undefined, child: undefined });
    if (affected.has(task.key) || needsRepair(task)) reopenTask(task);
  }
  Object.assign(run, { state: "PENDING", endedAt: undefined, repairs: run.repairs + 1, alerts: [] });
  const defaults = resolved(jobParameters(job.settings), new RunContext(job, run).references(), true);
  run.parameters = { ...defaults, ...run.parameters, ...parameters };
  return run;
}

export function reopenTask(task: TaskRun): void {
  Object.assign(task, { state: "PENDING", values: {}, exitValue: undefined, outcome: undefined, note: undefined });
  // A process that was killed could not close its attempt.
  for (const attempt of task.attempts) if (!isFinished(attempt.state)) attempt.state = "CANCELED";
}
