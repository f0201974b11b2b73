/** What `--remote` is to do: start a run, repair one or only follow one. All is checked before anything starts. */
import { UserError } from "../../core/errors";
import { needsRepair } from "../../core/execution/plan";
import { isFinished } from "../../core/execution/states";
import type { JobDefinition } from "../../core/job/definition";
import { hasVariable } from "../../core/job/links";
import { Refusal } from "../../workspace/connection";
import type { JobsApi } from "../../workspace/jobs-api";
import { parameterFields } from "../../workspace/parameters";
import type { ApiRun } from "../../workspace/replies";
import { stateOf } from "../../workspace/states";
import { checkParameters, chosenTasks, type RunOptions } from "./options";

export interface Started {
  readonly runId: string;
  readonly repairId?: string;
  /** The tasks that `--only` and `--from` leave out. */
  readonly leftOut?: readonly string[];
}

export interface Start {
  /** As in "Repair run 12 of nightly". Absent when nothing is changed. */
  readonly action?: string;
  /** What goes before the run's id in the first line of progress. */
  readonly heading: string;
  /** Known beforehand, unless the run is a new one. */
  readonly runId?: string;
  begin(): Promise<Started>;
}

async function existingRun(api: JobsApi, jobId: string, key: string, which: string | true): Promise<ApiRun> {
  const runId = which === true ? await api.latestRunId(jobId) : which;
  if (runId === undefined) throw new UserError(`${key} has no run in ${api.host}.`);
  const run = await api.run(runId);
  if (run.job_id !== jobId) throw new UserError(`Run ${runId} is not a run of ${key} in this environment.`);
  return run;
}

/** Tasks and parameters are checked against the job that will run, which may not be the one on disk. */
async function deployedJob(
  api: JobsApi,
  jobId: string,
  job: JobDefinition,
  isIdGiven: boolean,
): Promise<JobDefinition> {
  const { key, settings: onDisk } = job;
  const settings = await api.job(jobId).catch((error: unknown) => {
    if (!(error instanceof Refusal && error.isMissing)) throw error;
    const fix = isIdGiven ? "Check --job-id." : `If ${key} was deleted in the workspace, deploy it again.`;
    throw new UserError(`${error.message}\n${fix}`, 1);
  });
  if (isIdGiven && settings.name !== onDisk.name && !hasVariable(onDisk.name)) {
    throw new UserError(
      `Job ${jobId} is called "${settings.name}", and ${key} is called "${onDisk.name}". Check --job-id.`,
    );
  }
  return { key, settings };
}

export async function planStart(api: JobsApi, jobId: string, job: JobDefinition, options: RunOptions): Promise<Start> {
  const { key } = job;
  if (options.follow) {
    const { run_id: runId } = await existingRun(api, jobId, key, options.follow);
    return { heading: "Following run", runId, begin: async () => ({ runId }) };
  }
  const deployed = await deployedJob(api, jobId, job, options.jobId !== undefined);
  checkParameters(deployed, options.param);
  const parameters = parameterFields(deployed, options.param);

  if (options.repair) {
    const run = await existingRun(api, jobId, key, options.repair);
    const [runId, state] = [run.run_id, stateOf(run)];
    const what = `Run ${runId} of ${key}`;
    if (!isFinished(state)) throw new UserError(`${what} has not ended. Follow it with --follow ${runId}.`, 1);
    if (!needsRepair({ state })) throw new UserError(`${what} needs no repair: it ended as ${state}.`);
    const begin = async () => ({ runId, repairId: await api.repair(run, parameters) });
    return { action: `Repair run ${runId} of ${key}`, heading: "Repairing run", runId, begin };
  }
  const chosen = chosenTasks(deployed, options);
  const { tasks = [] } = deployed.settings;
  const leftOut = chosen && tasks.map(({ task_key }) => task_key).filter((task) => !chosen.has(task));
  const fields = { ...parameters, only: chosen && [...chosen] };
  const begin = async () => ({ runId: await api.runNow(jobId, fields), leftOut });
  return { action: `Run ${key}`, heading: "Run", begin };
}
