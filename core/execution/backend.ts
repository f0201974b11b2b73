/** What a run needs from outside. Local Spark is one backend and `--simulate` is another; the rules are the same. */
import type { JobDefinition } from "../job/definition";
import type { TaskSettings } from "../job/settings";
import type { Parameters } from "./parameters";
import type { Attempt, Failure, JobRun, TaskRun, TaskWithPath } from "./record";
import type { Semaphore } from "./semaphore";
import type { ResultState } from "./states";
import type { RunContext } from "./values";

export interface Result extends Pick<TaskRun, "exitValue" | "rows" | "outcome" | "note"> {
  readonly state: ResultState;
  readonly failure?: Failure;
}

/** One attempt of a task that runs code. */
export interface AttemptRequest {
  readonly job: JobDefinition;
  /** With its references replaced. */
  readonly task: TaskSettings;
  readonly parameters: Parameters;
  readonly path: readonly string[];
  readonly record: TaskRun;
  readonly attempt: Attempt;
  readonly context: RunContext;
  /** Its reason is the state to end in: `TIMEDOUT` or `CANCELED`. */
  readonly signal: AbortSignal;
}

export interface Backend {
  readonly jobs: readonly JobDefinition[];
  /** Bounds the tasks that run code at once. A task's timeout starts when it has a slot. */
  readonly slots: Semaphore;
  /** Whether no code runs, so that the values which code would set are unknown rather than missing. */
  readonly simulated: boolean;
  now(): number;
  nextId(): number;
  /** Calls back after a timeout's length, unless the returned function is called first. */
  startTimer(milliseconds: number, expire: () => void): () => void;
  /** Waits before a retry, or until the signal. */
  pause(milliseconds: number, signal: AbortSignal): Promise<void>;
  /** A result that the user chose for a task, in place of running it. */
  forcedResult(task: TaskSettings): Result | undefined;
  /** May leave out tasks of the new run that the run-job task at `path` is about to start. */
  selectTasks?(child: JobRun, path: readonly string[]): void;
  /** Settles only when the work has really stopped. */
  perform(work: AttemptRequest): Promise<Result>;
  changed(task: TaskWithPath): void;
}

/** Runs `work` with a signal that also fires after `seconds`. As in the API, 0 means no timeout. */
export async function withTimeout<Value>(
  timers: Pick<Backend, "startTimer">,
  seconds: number | undefined,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<Value>,
): Promise<Value> {
  if (!seconds || seconds < 0) return work(outer);
  const timeout = new AbortController();
  const cancel = timers.startTimer(seconds * 1000, () => timeout.abort("TIMEDOUT"));
  try {
    return await work(AbortSignal.any([outer, timeout.signal]));
  } finally {
    cancel();
  }
}
