/** The tasks that run no code of their own: if/else, for-each and run-job. */
import { UserError } from "../errors";
import type { JobDefinition } from "../job/definition";
import { linkedJobKey } from "../job/links";
import type { TaskSettings } from "../job/settings";
import type { Json } from "../json";
import type { Backend, Result } from "./backend";
import { type Condition, evaluateCondition } from "./condition";
import { taskParameters } from "./parameters";
import { needsRepair, newRun, newTaskRun, reopen, reopenTask } from "./plan";
import type { JobRun, TaskRun } from "./record";
import { Semaphore } from "./semaphore";
import type { Ending } from "./states";
import { isFailure, isSuccess } from "./states";
import type { RunContext } from "./values";
import { resolved } from "./values";

/** A task at its place in a run. */
export interface Step {
  readonly backend: Backend;
  readonly job: JobDefinition;
  readonly context: RunContext;
  readonly task: TaskSettings;
  readonly record: TaskRun;
  readonly path: readonly string[];
  readonly signal: AbortSignal;
}

/** How a for-each runs its iterations, and a run-job task its job. */
interface Runner {
  runTask(step: Step): Promise<void>;
  runJob(
    backend: Backend,
    job: JobDefinition,
    run: JobRun,
    signal: AbortSignal,
    path: readonly string[],
  ): Promise<Ending>;
}

/** Nothing for a task of another kind. */
export function controlFlow(step: Step, runner: Runner): Promise<Result> | undefined {
  const { condition_task, for_each_task, run_job_task } = step.task;
  if (condition_task) return branch(step, condition_task);
  if (for_each_task) return loop(step, for_each_task, runner);
  return run_job_task && startJob(step, run_job_task, runner);
}

/** Nothing when a simulation cannot know a value. */
function resolvedIfKnown<Settings>(step: Step, settings: Settings): Settings | undefined {
  try {
    return resolved(settings, step.context.references(step));
  } catch (error) {
    if (step.backend.simulated && error instanceof UserError) return undefined;
    throw error;
  }
}

async function branch(step: Step, written: Condition): Promise<Result> {
  const condition = resolvedIfKnown(step, written);
  if (condition === undefined) {
    return { state: "SUCCESS", outcome: true, note: `assumed; try --outcome ${step.record.key}=false` };
  }
  step.record.parameters = condition;
  return { state: "SUCCESS", outcome: evaluateCondition(condition) };
}

function parseInputs(text: string): Json[] {
  try {
    const inputs = JSON.parse(text);
    if (Array.isArray(inputs)) return inputs;
  } catch {
    // The message below covers text that is not JSON too.
  }
  throw new UserError(`The inputs of a for-each must be a JSON array, and these are: ${text.slice(0, 200)}`, 1);
}

async function loop(
  step: Step,
  { inputs, concurrency, task }: NonNullable<TaskSettings["for_each_task"]>,
  runner: Runner,
) {
  const { backend, record } = step;
  const text = resolvedIfKnown(step, inputs);
  const elements = text === undefined ? [undefined] : parseInputs(text);
  const iterations = elements.map((input, index) => {
    const earlier = record.iterations?.[index];
    const isSame = earlier !== undefined && JSON.stringify(earlier.input) === JSON.stringify(input);
    if (isSame && needsRepair(earlier)) reopenTask(earlier);
    return isSame ? earlier : { ...newTaskRun(backend, task), input };
  });
  record.iterations = iterations;

  const slots = new Semaphore(Math.max(1, concurrency ?? 1));
  await Promise.all(
    iterations.map(async (iteration, index) => {
      if (iteration.state !== "PENDING") return;
      await slots.use(() => runner.runTask({ ...step, task, record: iteration, path: [...step.path, String(index)] }));
    }),
  );
  const failed = iterations.filter(({ state }) => isFailure(state)).length;
  const note = text === undefined ? "inputs unknown; one iteration assumed" : undefined;
  const failure = failed ? { message: `${failed} of ${iterations.length} iterations failed.` } : undefined;
  return { state: failed ? "FAILED" : "SUCCESS", failure, note } satisfies Result;
}

/** The job that a run-job task starts, if it is one of these. */
export function startedJob(task: TaskSettings, jobs: readonly JobDefinition[]): JobDefinition | undefined {
  const key = task.run_job_task && linkedJobKey(task.run_job_task.job_id);
  return key === undefined ? undefined : jobs.find((job) => job.key === key);
}

async function startJob(
  step: Step,
  written: NonNullable<TaskSettings["run_job_task"]>,
  runner: Runner,
): Promise<Result> {
  const { backend, context, record } = step;
  const job = startedJob(step.task, backend.jobs);
  if (job === undefined) {
    if (backend.simulated) return { state: "SUCCESS", note: "its job is defined elsewhere" };
    throw new UserError(`The job ${written.job_id} is defined elsewhere, so it cannot run here.`, 1);
  }
  const run_job_task = resolved(written, context.references(step), backend.simulated);
  const parameters = taskParameters({ ...step.task, run_job_task }, context.run.parameters);
  record.parameters = parameters;
  if (record.child?.job === job.key) {
    reopen(backend, job, record.child, parameters);
  } else {
    record.child = newRun(backend, job, { id: backend.nextId(), parameters, parent: context.run });
    backend.selectTasks?.(record.child, step.path);
  }

  const { state } = await runner.runJob(backend, job, record.child, step.signal, step.path);
  if (isSuccess(state)) return { state };
  return { state: "FAILED", failure: { message: `The job ${job.key} ended as ${state}.` } };
}
