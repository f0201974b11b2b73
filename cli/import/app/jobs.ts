/** Writes a bundle's jobs into the workload, and their differences into the overlays. */
import { drawingOrder } from "../../../core/draw/lanes";
import { graphOf } from "../../../core/graph";
import { linkedJobKey } from "../../../core/job/links";
import type { JobSettings } from "../../../core/job/settings";
import { jobIdsIn, writeJob } from "../jobs/job";
import { type Prepared, prepareSettings, requireImportable, UnsupportedJobError } from "../jobs/prepare";
import { Handle } from "../jobs/writer";
import { Namespace, resourceKey } from "../typescript/names";
import { KEYED_LISTS, type KeyedList, type MergedJob, mergeJob } from "./job-merge";
import { type JobVersion, jobVersions } from "./job-versions";
import type { Overlays } from "./overlay";
import type { Version } from "./targets";
import type { AppWorkload } from "./workload";

interface ReadyJob extends Prepared {
  readonly bundleKey: string;
  readonly key: string;
  readonly merged: MergedJob;
  /** False if most targets lack it. */
  readonly isUsual: boolean;
}

function conditionsOf(settings: JobSettings, { conditions }: MergedJob): Map<object, string> {
  const entries = (Object.keys(KEYED_LISTS) as KeyedList[]).flatMap((list) =>
    (settings[list] ?? []).flatMap((item, index) => {
      const condition = conditions[list][index];
      return condition ? [[item, condition] as const] : [];
    }),
  );
  return new Map(entries);
}

/** Each job comes after those that it refers to. */
function inOrder(jobs: ReadonlyMap<string, readonly Version<JobVersion>[]>): string[] {
  const needs = (versions: readonly Version<JobVersion>[]): string[] =>
    versions.flatMap(({ value }) => jobIdsIn(value.definition.settings)).flatMap((id) => linkedJobKey(id) ?? []);
  return drawingOrder(
    graphOf([...jobs].map(([key, versions]) => [key, needs(versions).filter((other) => jobs.has(other))])),
  );
}

/** Gives the code of each job. */
export function writeJobs(workload: AppWorkload, overlays: Overlays): string[] {
  const { module, remarks, variables } = workload;
  const jobs = jobVersions(workload);
  const keys = new Namespace([], "_");

  function prepareJob(bundleKey: string, versions: readonly Version<JobVersion>[]): ReadyJob {
    const key = keys.claim(resourceKey(bundleKey, "job"));
    for (const { value } of versions) requireImportable(value.definition);
    const merged = mergeJob(key, versions, workload.unifier);
    const prepared = prepareSettings(merged.settings as JobSettings, key, variables);
    const isUsual = versions.length * 2 > overlays.size;
    // Nothing is added to an overlay until all have shown that they can be written.
    const adjustments = [...overlays].map(([target, overlay]) => {
      const adjustment = merged.adjustments.find((version) => version.target === target)?.value;
      const enabled = Boolean(adjustment) === isUsual ? undefined : !isUsual;
      return overlay.prepareJob(key, adjustment, enabled);
    });
    for (const write of adjustments) write();
    workload.adopt(bundleKey, `databricks_job.${key}`, versions);
    workload.jobKeys.set(bundleKey, key);
    return { bundleKey, key, merged, isUsual, ...prepared };
  }

  // All are prepared before any is written, since any job may show what a variable has to be.
  const ready = inOrder(jobs).flatMap((bundleKey) => {
    try {
      return [prepareJob(bundleKey, jobs.get(bundleKey) ?? [])];
    } catch (error) {
      if (!(error instanceof UnsupportedJobError)) throw error;
      remarks.failures.add(`jobs.${bundleKey}: ${error.message}`);
      return [];
    }
  });
  const written = ready.map(({ bundleKey, key, merged, isUsual, settings, leftOut }) => {
    const writer = workload.writer(key);
    writer.conditions = conditionsOf(settings, merged);
    const handle = new Handle(() => module.identifier(ready.length === 1 ? "job" : key, "job"));
    const job = {
      key,
      settings,
      leftOut,
      permissions: merged.permissions,
      enabled: isUsual ? undefined : (false as const),
    };
    const result = writeJob(writer, job, handle);
    workload.jobs.set(bundleKey, result);
    workload.codes.set(`resources.jobs.${bundleKey}.id`, () => `${handle.code}.resource.id`);
    for (const text of leftOut) remarks.leaveBehind(`jobs.${bundleKey}: ${text}`);
    return result;
  });
  return written.map((job) => job.code());
}
