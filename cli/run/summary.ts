/** The result of a run, for people and as JSON. */

import { printable } from "../../core/draw/terminal";
import { everyAlert, everyTask, type JobRun, type TaskRun } from "../../core/execution/record";
import { isSuccess } from "../../core/execution/states";
import type { Runtime } from "../../local/setup";
import { colours } from "../output";
import {
  alertLine,
  colourOf,
  detailsOf,
  elapsedOf,
  failureLines,
  formatElapsed,
  idOf,
  MARKS,
  nameOf,
  shorten,
} from "./format/status";

/** A run that has ended, with its secrets redacted. A simulation has no report. */
export interface FinishedRun {
  readonly run: JobRun;
  readonly report?: string;
  readonly engine?: Runtime["engine"] | "databricks";
}

const dayOf = (run: JobRun): string | undefined =>
  run.backfill ? new Date(run.startTime).toISOString().slice(0, 10) : undefined;

const failureOf = ({ state, attempts }: TaskRun) =>
  attempts.at(-1)?.state === state ? attempts.at(-1)?.failure : undefined;

function taskJson(task: TaskRun): object {
  const failure = failureOf(task);
  const [frame] = failure?.frames ?? [];
  return {
    state: task.state,
    attempts: task.attempts.length,
    exitValue: task.exitValue ?? null,
    values: task.values,
    outcome: task.outcome,
    input: task.input,
    note: task.note,
    error: failure && { message: failure.message, file: frame?.file ?? failure.file, line: frame?.line },
    iterations: task.iterations?.map(taskJson),
    run: task.child && { job: task.child.job, state: task.child.state, tasks: tasksJson(task.child) },
  };
}

function tasksJson(run: JobRun): object {
  return Object.fromEntries(run.tasks.map((task) => [task.key, taskJson(task)]));
}

export function resultJson({ run, report, engine }: FinishedRun): object {
  const { state, job, parameters } = run;
  const runId = Number.isSafeInteger(run.id) ? run.id : idOf(run);
  return {
    state,
    job,
    runId: report === undefined ? undefined : runId,
    date: dayOf(run),
    parameters,
    tasks: tasksJson(run),
    alerts: everyAlert(run),
    engine,
    report,
    url: run.remote?.url,
    message: run.remote?.message,
  };
}

export function formatSummary({ run, report }: FinishedRun, { offersRepair = true } = {}): string {
  const isReal = report !== undefined;
  const tasks = everyTask(run);
  const labels = tasks.map(({ path }) => printable("  ".repeat(path.length - 1) + path.at(-1)));
  const width = labels.reduce((most, label) => Math.max(most, label.length), 0);
  const stateWidth = tasks.reduce((most, { task }) => Math.max(most, task.state.length), 0);
  const lines = tasks.map(({ task }, index) => {
    const paint = colours[colourOf(task.state)];
    const cells = [labels[index]?.padEnd(width), paint(task.state.padEnd(stateWidth))];
    if (isReal) cells.push(elapsedOf(task, Date.now()).padStart(11));
    const details = colours.gray(shorten(printable(detailsOf(task).join("  ")), 70));
    return `${paint(MARKS[colourOf(task.state)])} ${[...cells, details].join("  ")}`.trimEnd();
  });

  for (const entry of tasks) {
    const failure = failureOf(entry.task);
    const isCause = !entry.task.child && !entry.task.iterations && entry.task.state !== "CANCELED";
    if (!failure || !isCause || (!isReal && entry.task.kind !== "condition_task")) continue;
    lines.push("", colours.red(`${nameOf(entry)} failed`), ...failureLines(failure).map((line) => `  ${line}`));
  }
  // A run that was skipped, or that timed out between tasks, has no failed task to explain it.
  if (run.remote?.message && !isSuccess(run.state) && !tasks.some(({ task }) => task.state === "FAILED")) {
    lines.push("", run.remote.message);
  }
  const alerts = everyAlert(run).map((alert) => `  ${alertLine(alert)}`);
  if (alerts.length > 0) lines.push("", "Databricks would have sent these alerts. None was sent:", ...alerts);

  const skipped = tasks.filter(({ task }) => task.state === "SKIPPED").length;
  const name = [run.job, dayOf(run)].filter(Boolean).join(" for ");
  const state = colours.bold(colours[colourOf(run.state)](run.state)) + (skipped ? `, with ${skipped} skipped` : "");
  const elapsed = formatElapsed((run.endedAt ?? run.startedAt) - run.startedAt);
  lines.push(
    "",
    isReal ? `${name}: ${state} (run ${idOf(run)}, ${elapsed})` : `${name} would end as ${state}. Nothing ran.`,
  );
  if (offersRepair && isReal && run.state !== "SUCCESS" && run.state !== "SKIPPED") {
    lines.push(`To go on from here, run the job with ${run.remote ? "--remote " : ""}--repair ${idOf(run)}`);
  }
  if (run.remote?.url) lines.push(`In the workspace: ${printable(run.remote.url)}`);
  if (isReal) lines.push(`Report: ${report}`);
  return lines.join("\n");
}
