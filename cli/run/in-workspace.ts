/** `run --remote`: starts the deployed job, and follows it until it ends or the user leaves. */
import { constants } from "node:os";
import { UserError } from "../../core/errors";
import type { JobDefinition } from "../../core/job/definition";
import type { Target } from "../../core/target";
import { NoAnswer } from "../../workspace/connection";
import { pickEnvironment, type SynthesizedEnvironment } from "../app";
import { canAsk, confirm } from "../ask";
import { progress, progressColours } from "../output";
import { allEnvironments } from "../targets";
import { dataDirectoryOf } from "./home";
import type { RunOptions } from "./options";
import { deploymentById, deploymentInState } from "./remote-deployment";
import { writeRemoteReport } from "./remote-report";
import { RemoteSession } from "./remote-session";
import { planStart, type Start, type Started } from "./remote-start";
import type { FinishedRun } from "./summary";

interface Context {
  readonly environment: SynthesizedEnvironment;
  readonly job: JobDefinition;
  readonly options: RunOptions;
}

const warn = (message: string): void => progress(`${progressColours.yellow("warning")}: ${message}`);

/** Without `started`, the request to start got no reply. */
function howToFollow({ environment, job, options }: Context, start: Start, started: Started | undefined): string {
  const { runId } = started ?? start;
  const quoted = (word: string): string => (/^[\w.@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  const { profile, jobId } = options;
  const given = [profile && `--profile ${quoted(profile)}`, jobId && `--job-id ${jobId}`];
  const words = ["npx brickyard run", environment.name, job.key, "--remote", ...given, "--follow", runId];
  const status = started
    ? `Run ${runId} was not stopped. To follow it again`
    : "It may have started all the same. To find out";
  return `${status}:\n  ${words.filter(Boolean).join(" ")}`;
}

/** Gives nothing if the user leaves before the run ends. */
async function startAndFollow(context: Context, first: RemoteSession, start: Start) {
  const { environment, job, options } = context;
  let session = first;
  let started: Started | undefined;
  try {
    let outcome = await session.untilInterrupted(async () => {
      started = await start.begin();
      progress(`${start.heading} ${started.runId} of ${job.key} in ${environment.name}`);
      return session.follow(job, started);
    });
    const going = outcome === "SIGINT" && canAsk() ? started : undefined;
    if (going && (await confirm(`\nCancel run ${going.runId} in the workspace?`))) {
      session = new RemoteSession(first.api.host, environment, options);
      outcome = await session.untilInterrupted(async () => {
        await session.api.cancel(going.runId);
        progress("Canceling…");
        return session.follow(job, going);
      });
    }
    if (typeof outcome !== "string") return { run: outcome, logs: session.reader.logs };
    process.exitCode = 128 + constants.signals[outcome];
    progress(howToFollow(context, start, started));
    return undefined;
  } catch (error) {
    const mayBeGoing = error instanceof NoAnswer || (error instanceof UserError && started !== undefined);
    throw mayBeGoing ? new UserError(`${error.message}\n${howToFollow(context, start, started)}`, 1) : error;
  }
}

export async function runInWorkspace(
  target: Target,
  job: JobDefinition,
  options: RunOptions,
  onEnd: (ended: FinishedRun) => void,
): Promise<void> {
  const { name, manifest } = target;
  if (!manifest) throw new UserError(`--remote runs a job that an app has deployed, and ${name} is a job file.`);
  const mustAsk = manifest.stage === "production" && !options.yes && !options.follow;
  if (mustAsk && !canAsk()) throw new UserError(`${name} is in production. To run ${job.key} there, add --yes.`, 1);

  const environment = pickEnvironment(allEnvironments(), name);
  const dataDirectory = dataDirectoryOf(target, options.home);
  const deployment = options.jobId
    ? deploymentById(environment, options.jobId, options.profile)
    : deploymentInState(environment, job);
  const session = new RemoteSession(deployment.host, target, options);
  if (session.api.signIn.warning) warn(session.api.signIn.warning);
  const start = await planStart(session.api, deployment.jobId, job, options);

  if (start.action && deployment.warning) warn(`${deployment.warning} The job runs as it was deployed.`);
  if (mustAsk && !(await confirm(`${name} is in production. ${start.action} in ${session.api.host}?`))) {
    throw new UserError("Nothing was started.", 1);
  }

  const ended = await startAndFollow({ environment, job, options }, session, start);
  if (ended === undefined) return;
  const report = writeRemoteReport(dataDirectory, `${name} on Databricks`, ended.run, ended.logs);
  onEnd({ run: ended.run, report, engine: "databricks" });
}
