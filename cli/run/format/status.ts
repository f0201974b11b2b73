/** How states, times and alerts read, in the terminal and in the report alike. */
import type { everyAlert, Failure, JobRun, TaskRun, TaskWithPath } from "../../../core/execution/record";
import { isFailure, type State } from "../../../core/execution/states";

export type Colour = "green" | "red" | "yellow" | "cyan" | "gray";

export function colourOf(state: State): Colour {
  if (state === "SUCCESS") return "green";
  if (state === "FAILED" || state === "TIMEDOUT") return "red";
  if (state === "RUNNING") return "cyan";
  return isFailure(state) || ["SUCCESS_WITH_FAILURES", "WAITING_FOR_RETRY", "SKIPPED"].includes(state)
    ? "yellow"
    : "gray";
}

export const MARKS: Record<Colour, string> = { green: "✓", red: "✗", yellow: "!", cyan: "▸", gray: "·" };

export function formatElapsed(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  const minutes = Math.floor(seconds / 60);
  // A workspace's clock can be ahead of this machine's.
  if (seconds < 60) return `${(Math.max(0, milliseconds) / 1000).toFixed(1)} s`;
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** How long the last attempt took, or has taken so far. */
export function elapsedOf({ attempts }: TaskRun, now: number): string {
  const last = attempts.at(-1);
  return last ? formatElapsed((last.endedAt ?? now) - last.startedAt) : "";
}

export const idOf = (run: JobRun): string => run.remote?.id ?? String(run.id);

export const nameOf = ({ path }: Pick<TaskWithPath, "path">): string => path.join(" › ");

export const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length - 1)}…` : text;

/** What there is to say about a task beside its state. */
export function detailsOf({ attempts, outcome, input, exitValue, note }: TaskRun): string[] {
  return [
    input !== undefined && `input ${JSON.stringify(input)}`,
    attempts.length > 1 && `attempt ${attempts.length}`,
    outcome !== undefined && `→ ${outcome}`,
    exitValue && `→ ${exitValue}`,
    note,
  ].filter((detail) => typeof detail === "string" && detail !== "") as string[];
}

/** The message, then each of the user's lines that led to it. */
export function failureLines({ message, frames = [], file, trace }: Failure): string[] {
  const places = frames
    .slice(0, 6)
    .flatMap(({ file, line, code }) => [`at ${file}:${line}`, ...(code ? [`    ${code}`] : [])]);
  return [...message.split("\n"), ...places, ...(file ? [`in ${file}`] : []), ...(trace?.split("\n") ?? [])];
}

export function alertLine({ job, task, event, recipients }: ReturnType<typeof everyAlert>[number]): string {
  return `${event} of ${task === undefined ? job : `${job} › ${task}`}: ${recipients.join(", ")}`;
}
