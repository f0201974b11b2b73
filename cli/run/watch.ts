/** `run --watch`: one Spark, and after each save a run of what the edit reaches. */
import { existsSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { UserError } from "../../core/errors";
import type { JobDefinition } from "../../core/job/definition";
import { environmentTarget, type Target } from "../../core/target";
import { type Engine, withEngine } from "../../local/engine/engine";
import { type Bindings, checkBindings } from "../../local/engine/storage";
import { projectFolder } from "../../local/engine/workspace";
import { History } from "../../local/history";
import { pickEnvironment, synthesize } from "../app";
import { loadJobsOrPipelines } from "../job-file";
import { print, progress, progressColours } from "../output";
import { Reach } from "./edits/reach";
import { Saves } from "./edits/saves";
import { dataDirectoryOf } from "./home";
import { runAnew } from "./on-spark";
import { chosenTasks, type RunOptions, warnOfVariables } from "./options";
import { pickJobOrPipeline } from "./pick";
import { checkRunnable, forcedResults, reachableJobs } from "./preflight";
import { formatSummary, resultJson } from "./summary";

/** An app is synthesized again only if more than the text of its notebooks can have changed. */
function reloaded(target: Target, saved: readonly string[]): Target {
  const { manifest, root, name } = target;
  if (!manifest) return loadJobsOrPipelines(name);
  const uploaded = new Set(manifest.files.map(({ file }) => join(root, file)));
  // A file that came and went was an editor's.
  if (saved.some((path) => uploaded.has(path) !== existsSync(path) || /\.[cm]?[jt]s$/.test(path))) {
    return pickEnvironment(synthesize(root), name);
  }
  return environmentTarget(manifest, root, (file) => readFileSync(join(root, file)));
}

class Watch {
  private readonly reach = new Reach();
  /** Those that the target does not reflect yet. They stay while the definition is broken. */
  private saved: string[] = [];
  /** Then a failing task may have made the change itself. */
  private wasSavedDuringRun = false;

  constructor(
    private target: Target,
    private readonly jobKey: string,
    private readonly options: RunOptions,
  ) {}

  async untilStopped(): Promise<void> {
    const dataDirectory = dataDirectoryOf(this.target, this.options.home);
    const history = new History(dataDirectory);
    const data = checkBindings(this.target, this.options.data ?? {});
    const saves = new Saves(projectFolder(this.target), [dataDirectory, ...Object.values(data)]);
    for (let isStopped = false; !isStopped; ) {
      await withEngine({ target: this.target, dataDirectory, data, progress }, async (engine, signal) => {
        await this.follow(engine, saves, signal, () => this.runReached(engine, history, data, signal));
        isStopped = signal.aborted;
      });
    }
  }

  /** Ends at the signal, or at an edit that takes another Spark. */
  private async follow(engine: Engine, saves: Saves, signal: AbortSignal, run: () => Promise<void>): Promise<void> {
    while (!signal.aborted) {
      try {
        if (this.saved.length > 0) this.target = reloaded(this.target, this.saved);
        this.saved = [];
        if (!engine.adopt(this.target)) return progress("Storage, schemas or secrets have changed.");
        await run();
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        progress(`${progressColours.red("error:")} ${error.message}`);
      }
      if (signal.aborted) return;
      const failing = this.reach.failing.size > 0 ? `Not yet fixed: ${[...this.reach.failing].join(", ")}. ` : "";
      progress(`${failing}Watching ${relative("", projectFolder(this.target)) || "this folder"}. Ctrl-C stops.`);
      this.wasSavedDuringRun = saves.arePending;
      this.saved.push(...(await saves.next(signal)));
    }
  }

  private async runReached(engine: Engine, history: History, data: Bindings, signal: AbortSignal): Promise<void> {
    const { target, reach, options } = this;
    const { skip = [], catalog = [] } = options;
    const job = pickJobOrPipeline(target, this.jobKey);
    const forcedResult = forcedResults(reachableJobs(target, job), options);
    const chosen = reach.tasksToRun(target, job, chosenTasks(job, options), !this.wasSavedDuringRun);
    if (chosen.size === 0) return progress("The edit reaches no task.");
    checkRunnable(target, job, skip, new Set(chosen.keys()));

    reach.starting(target, job, chosen);
    const ended = await runAnew(
      {
        ...{ engine, history, job, signal, forcedResult, started: { data, skip, catalog } },
        // Nobody waits out a retry interval at the keyboard.
        options: { ...options, wait: false },
        uses: (path, input) => reach.uses(path, input, target),
      },
      chosen,
    );
    reach.ended(ended.run);
    print(options.json ? JSON.stringify(resultJson(ended)) : `\n${formatSummary(ended, { offersRepair: false })}`);
  }
}

/** Wrong usage ends the command before Spark starts. From then on an error is shown, and the watching goes on. */
export function watch(target: Target, job: JobDefinition, options: RunOptions): Promise<void> {
  const jobs = reachableJobs(target, job);
  forcedResults(jobs, options);
  checkRunnable(target, job, options.skip ?? [], chosenTasks(job, options));
  warnOfVariables(jobs, options.param);
  return new Watch(target, job.key, options).untilStopped();
}
