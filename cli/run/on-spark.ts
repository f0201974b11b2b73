/** Real runs: one, a repair of one, or one for each day of a back-fill, all in one Spark. */
import { join } from "node:path";
import { UserError } from "../../core/errors";
import type { Backend } from "../../core/execution/backend";
import { needsRepair, newRun, reopen, type Selection, selectTasks } from "../../core/execution/plan";
import type { JobRun } from "../../core/execution/record";
import { runJob } from "../../core/execution/run-job";
import { isSuccess } from "../../core/execution/states";
import type { JobDefinition } from "../../core/job/definition";
import type { Target } from "../../core/target";
import { type LocalOptions, localBackend } from "../../local/backend";
import { type Engine, withEngine } from "../../local/engine/engine";
import { readOutputs } from "../../local/engine/output";
import { checkBindings } from "../../local/engine/storage";
import { History, mapUserText, type SavedRun, writeAtomically } from "../../local/history";
import { progress, progressColours } from "../output";
import { nameOf } from "./format/status";
import { dataDirectoryOf } from "./home";
import { chosenTasks, daysOf, type RunOptions, warnOfVariables } from "./options";
import { checkRunnable, forcedResults, reachableJobs } from "./preflight";
import { Progress } from "./progress";
import { renderReport } from "./report";
import type { FinishedRun } from "./summary";

function runToRepair(history: History, job: JobDefinition, which: number | string | true): SavedRun {
  const saved = which === true ? history.runsOf(job.key).at(-1) : history.load(Number(which));
  if (saved?.run.job !== job.key) {
    throw new UserError(`There is no run${which === true ? "" : ` ${which}`} of ${job.key} to repair in this home.`);
  }
  if (!saved.run.tasks.some(needsRepair)) throw new UserError(`Run ${saved.run.id} of ${job.key} needs no repair.`);
  return saved;
}

/** Calls `onEnd` after each run. A back-fill stops at the first that fails. */
export async function runOnSpark(
  target: Target,
  job: JobDefinition,
  given: RunOptions,
  onEnd: (ended: FinishedRun) => void,
) {
  const [jobs, chosen, days] = [reachableJobs(target, job), chosenTasks(job, given), daysOf(given)];
  const earlier = given.repair && runToRepair(new History(dataDirectoryOf(target, given.home)), job, given.repair);
  const data = checkBindings(target, { ...(earlier ? earlier.data : {}), ...given.data });
  const skip = [...(earlier ? earlier.skip : []), ...(given.skip ?? [])];
  const catalog = [...(earlier ? earlier.catalog : []), ...(given.catalog ?? [])];
  const forcedResult = forcedResults(jobs, { ...given, skip });
  checkRunnable(target, job, skip, chosen);
  if (!earlier) warnOfVariables(jobs, given.param);

  const dataDirectory = dataDirectoryOf(target, given.home);
  const history = new History(dataDirectory);
  await withEngine({ target, dataDirectory, data, progress }, async (engine, signal) => {
    const session = { engine, history, job, signal, forcedResult, options: given, started: { data, skip, catalog } };
    if (earlier) {
      // Read again, now that no other command can be changing it.
      const run = mapUserText(runToRepair(history, job, earlier.run.id).run, engine.secrets.reveal);
      return onEnd(await runOnce(session, run.id, (backend) => reopen(backend, job, run, given.param ?? {})));
    }
    const selection = chosen && new Map([...chosen].map((key) => [key, undefined]));
    for (const backfill of days) {
      const ended = await runAnew(session, selection, backfill);
      onEnd(ended);
      if (!isSuccess(ended.run.state)) return;
    }
  });
}

export interface Session {
  readonly engine: Engine;
  readonly history: History;
  readonly job: JobDefinition;
  readonly signal: AbortSignal;
  readonly forcedResult: Backend["forcedResult"];
  readonly options: RunOptions;
  readonly started: Omit<SavedRun, "run">;
  readonly uses?: LocalOptions["uses"];
}

/** A new run of the chosen tasks, or of all. */
export function runAnew(session: Session, chosen?: Selection, backfill?: number): Promise<FinishedRun> {
  const { engine, history, job, options } = session;
  const earlier = chosen ? history.runsOf(job.key).map((saved) => mapUserText(saved.run, engine.secrets.reveal)) : [];
  const select = (run: JobRun, path: readonly string[]): void => {
    const part = path.reduce((selection, key) => selection?.get(key), chosen);
    if (part) selectTasks(run, part, path.reduce(childRunsOf, earlier), options.watch ? "not reached" : undefined);
  };
  const id = history.newId();
  const plan = (backend: Backend): JobRun => {
    const run = newRun(backend, job, { id, parameters: options.param ?? {}, backfill });
    select(run, []);
    return run;
  };
  return runOnce(session, id, plan, select);
}

const childRunsOf = (runs: readonly JobRun[], key: string): JobRun[] =>
  runs.flatMap(({ tasks }) => tasks.find((task) => task.key === key)?.child ?? []);

async function runOnce(
  session: Session,
  id: number,
  plan: (backend: Backend) => JobRun,
  select?: Backend["selectTasks"],
): Promise<FinishedRun> {
  const { engine, history, job, options, started } = session;
  const folder = history.folder(id);
  const live = new Progress();
  // Saved at every change, so that a repair after a kill knows what had succeeded.
  const save = (): void => history.save({ ...started, run: mapUserText(run, engine.secrets.conceal) });
  const backend = localBackend(engine, {
    ...options,
    folder,
    catalogs: started.catalog,
    forcedResult: session.forcedResult,
    selectTasks: select,
    uses: session.uses,
    changed(task) {
      save();
      live.changed(task);
    },
    echo: options.verbose
      ? (path, text) => live.say(text.replace(/^/gm, progressColours.gray(`${nameOf({ path })} │ `)))
      : undefined,
  });
  const run = plan(backend);
  engine.logTo(join(folder, "spark.log"));
  progress(`${run.repairs > 0 ? "Repairing run" : "Run"} ${id} of ${job.key}. Logs: ${folder}`);
  try {
    await runJob(backend, job, run, session.signal);
  } finally {
    live.end();
  }
  save();

  const shown = mapUserText(run, engine.secrets.redact);
  const place = engine.target.name + (engine.runtime.engine === "sail" ? " on Sail" : "");
  const report = join(folder, "report.html");
  writeAtomically(
    report,
    renderReport(shown, place, (log) => readOutputs(join(folder, log))),
  );
  return { run: shown, report, engine: engine.runtime.engine };
}
