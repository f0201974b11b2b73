/** What `run` is asked to run: a job, or a pipeline by itself. */
import { UserError } from "../../core/errors";
import type { JobDefinition } from "../../core/job/definition";
import type { Target } from "../../core/target";
import { updateOf } from "../../local/engine/pipeline";
import { pickJob } from "../targets";

export function pickDeployedJob(target: Target, name: string | undefined): JobDefinition {
  const job = pickJobOrPipeline(target, name);
  if (target.jobs.includes(job)) return job;
  throw new UserError(`${job.key} is a pipeline, and --remote starts only jobs. Run a job that updates it.`);
}

/** A pipeline runs as a job of one task. A job of the same key comes first. */
export function pickJobOrPipeline(target: Target, name: string | undefined): JobDefinition {
  const { jobs, pipelines = [] } = target;
  const updates = pipelines.map(({ key, location }) => ({
    key,
    location,
    settings: { tasks: [{ task_key: key, pipeline_task: updateOf(key) }] },
  }));
  const namesJob = name === undefined ? jobs.length > 0 : jobs.some(({ settings }) => settings.name === name);
  return pickJob(namesJob ? target : { ...target, jobs: [...jobs, ...updates] }, name);
}
