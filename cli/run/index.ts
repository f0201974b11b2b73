import { Option } from "commander";
import { runChecks } from "../../core/checks";
import { formatFindings } from "../../core/checks/format";
import { UserError } from "../../core/errors";
import { newRun, selectTasks } from "../../core/execution/plan";
import { runJob } from "../../core/execution/run-job";
import { simulatedBackend } from "../../core/execution/simulation";
import { isSuccess } from "../../core/execution/states";
import type { JobDefinition } from "../../core/job/definition";
import type { Target } from "../../core/target";
import { loadJobsOrPipelines, namesJobFile } from "../job-file";
import { print, printJson, progress, progressColours } from "../output";
import { loadTarget } from "../targets";
import { repeated, type Verb } from "../verb";
import { runInWorkspace } from "./in-workspace";
import { runOnSpark } from "./on-spark";
import { checkParameters, chosenTasks, count, dateRange, daysOf, id, pairs, type RunOptions } from "./options";
import { pickDeployedJob, pickJobOrPipeline } from "./pick";
import { forcedResults, reachableJobs } from "./preflight";
import { type FinishedRun, formatSummary, resultJson } from "./summary";
import { watch } from "./watch";

const DEFAULT_PARALLEL = 8;
const LOCAL_ONLY = [
  "data",
  "catalog",
  "skip",
  "backfill",
  "every",
  "parallel",
  "wait",
  "simulate",
  "watch",
  "fullRefresh",
];
const REMOTE_ONLY = { follow: "--follow", profile: "--profile", jobId: "--job-id", yes: "--yes" } as const;

export const verb: Verb = (command) => {
  const repair = new Option("--repair [RUN]", "go on with a run that failed; without a number, the job's latest");
  const follow = new Option("--follow [RUN]", "with --remote: follow a run; without a number, the job's latest");
  const watching = new Option("--watch", "keep Spark, and after each save run the tasks that the edit reaches");
  command
    .argument("<TARGET>", "an environment, or a job file")
    .argument("[JOB]", "the key of a job or a pipeline, if the target has several")
    .option("--param <NAME=VALUE>", "a parameter for this run", pairs)
    .option("--data <NAME=DIR>", "bind a container, a volume or a storage path to a folder", pairs)
    .option("--home <DIR>", "where tables and history are kept (default: .brickyard)")
    .option("--catalog <NAME>", "a catalog that the workspace has", repeated)
    .option("--only <TASK>", "run just this task", repeated)
    .option("--from <TASK>", "run this task and everything downstream of it", repeated)
    .option("--skip <TASK>", "leave a task out, and go on as if it had succeeded", repeated)
    .addOption(repair.argParser(id).conflicts(["only", "from", "backfill", "simulate"]))
    .option("--backfill <FIRST..LAST>", "run once for each of these dates", dateRange)
    .option("--every <DAYS>", "with --backfill: the days between runs (default: 1)", count)
    .option("--parallel <TASKS>", "how many tasks may run at once", count, DEFAULT_PARALLEL)
    .option("--no-wait", "retry at once, whatever the task's retry interval")
    .option("--full-refresh", "start each update of a pipeline from nothing")
    .option("--simulate", "show what would run, without Spark")
    .option("--fail <TASK>", "with --simulate: let this task fail", repeated)
    .option("--outcome <TASK=true|false>", "with --simulate: the branch that an if/else task takes", pairs)
    .addOption(new Option("--remote", "start the deployed job in its workspace, and follow it").conflicts(LOCAL_ONLY))
    .addOption(follow.argParser(id).conflicts(["param", "only", "from", "repair"]))
    .option("--profile <NAME>", "with --remote: sign in with this profile of ~/.databrickscfg")
    .option("--job-id <ID>", "with --remote: the deployed job's id, in place of reading the Terraform state", id)
    .option("--yes", "with --remote: do not ask before a run in production")
    .addOption(watching.conflicts(["repair", "backfill", "simulate"]))
    .option("--verbose", "show what tasks print as they run")
    .option("--json", "print the result as JSON")
    .action(run);
};

/** A simulated task succeeds even where the real one is sure to fail. */
function warnOfErrors(target: Target, jobs: readonly JobDefinition[]): void {
  const keys = new Set<string | undefined>(jobs.map(({ key }) => key));
  const errors = runChecks(target, new Date()).filter(({ severity, job }) => severity === "error" && keys.has(job));
  if (errors.length === 0) return;
  progress(`${formatFindings(errors, progressColours)}\n\nThe simulation goes on as if that were fixed.`);
}

async function simulate(target: Target, job: JobDefinition, options: RunOptions, onEnd: (ended: FinishedRun) => void) {
  const jobs = reachableJobs(target, job);
  const backend = simulatedBackend(target.jobs, Date.now(), forcedResults(jobs, options));
  const chosen = chosenTasks(job, options);
  warnOfErrors(target, jobs);
  for (const backfill of daysOf(options)) {
    const run = newRun(backend, job, { id: 1, parameters: options.param ?? {}, backfill });
    if (chosen) selectTasks(run, chosen, []);
    const { state } = await runJob(backend, job, run, new AbortController().signal);
    onEnd({ run });
    if (!isSuccess(state)) return;
  }
}

async function run(targetName: string, jobName: string | undefined, options: RunOptions): Promise<void> {
  if ((options.fail || options.outcome) && !options.simulate) {
    throw new UserError("--fail and --outcome are for simulations. Add --simulate.");
  }
  if (options.every && !options.backfill) throw new UserError("--every is for back-fills. Add --backfill FIRST..LAST.");
  for (const [name, flag] of Object.entries(REMOTE_ONLY)) {
    if (name in options && !options.remote) throw new UserError(`${flag} is for runs in a workspace. Add --remote.`);
  }
  const target = namesJobFile(targetName) ? loadJobsOrPipelines(targetName) : loadTarget(targetName);
  const job = (options.remote ? pickDeployedJob : pickJobOrPipeline)(target, jobName);
  if (!options.remote) checkParameters(job, options.param);
  if (options.watch) return watch(target, job, options);

  const runs: FinishedRun[] = [];
  const runHere = options.simulate ? simulate : runOnSpark;
  await (options.remote ? runInWorkspace : runHere)(target, job, options, (ended) => {
    runs.push(ended);
    if (!options.json) print(`\n${formatSummary(ended)}`);
  });
  const last = runs.at(-1);
  if (last === undefined || !isSuccess(last.run.state)) process.exitCode ??= 1;
  if (options.json && last) printJson({ ...resultJson(last), runs: options.backfill && runs.map(resultJson) });
}
