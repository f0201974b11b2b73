/** Describes what happens to resources. Jobs and notebooks have their own wording; other types share one. */

import { differences } from "../../json/compare";
import { diffJob } from "../jobs/job";
import type { Change } from "../model/change";
import { fieldChange } from "../model/field-change";
import { listOf, phrase } from "../model/phrase";
import { withUnassessed } from "./assessment";
import { JOB_TYPE, type ResourceChange } from "./resource-change";
import { attributeRisk, carriesResultingRisk, lossRisk, resultingRisk } from "./risks";
import { addressesIn } from "./stack";
import { dashboardChange, differsInBlanks, newObjectRisk, objectFieldRisk } from "./workspace-objects";

const FILE_TYPES = ["databricks_notebook", "databricks_workspace_file", "databricks_file"];

export interface DescribeOptions {
  readonly now: Date;
  readonly describeFile: (change: ResourceChange) => Change;
}

/** What happens to the resource as a whole, if that is more than an edit. */
function lifecycleChanges(change: ResourceChange): Change[] {
  const { address, action, forcedBy = [] } = change;
  if (action === "create")
    return [
      { kind: "added", summary: phrase`${address} is added`, risk: newObjectRisk(change) ?? resultingRisk(change) },
    ];
  if (action === "delete") return [{ kind: "removed", summary: phrase`${address} is removed`, risk: lossRisk(change) }];
  if (action === "forget") return [{ kind: "removed", summary: phrase`${address} stays, but is no longer managed` }];
  if (action === "update") return [];
  const reason = forcedBy.length === 0 ? [] : phrase`, because of ${listOf(forcedBy)}`;
  return [{ kind: "replaced", summary: phrase`${address} is replaced${reason}`, risk: lossRisk(change) }];
}

function attributeChanges(change: ResourceChange): Change[] {
  if (!change.before || !change.after) return [];
  const found = differences(change.before, change.after).filter((difference) => !differsInBlanks(difference));
  const riskField = found.find(carriesResultingRisk) ?? found[0];
  return found.map((difference) => {
    const risk =
      (difference === riskField ? resultingRisk(change) : undefined) ??
      objectFieldRisk(change.type, difference) ??
      attributeRisk(change, difference);
    return { ...(dashboardChange(difference) ?? fieldChange(difference)), risk };
  });
}

function describeResource(change: ResourceChange, { now, describeFile }: DescribeOptions): Change[] {
  const { address, type, action, before, after, previousAddress } = change;
  if (FILE_TYPES.includes(type) && action !== "forget") return [describeFile(change)];
  const job = type === JOB_TYPE ? address.slice(JOB_TYPE.length + 1) : undefined;
  const described =
    job === undefined || action === "forget"
      ? [...lifecycleChanges(change), ...attributeChanges(change)]
      : [...(action === "replace" ? lifecycleChanges(change) : []), ...diffJob(job, before, after, now)];
  if (previousAddress !== undefined && after !== undefined) {
    const summary = phrase`${previousAddress} is renamed to ${address}${action === "update" ? [" and kept"] : []}`;
    described.unshift({ kind: "renamed", before: previousAddress, after: address, summary });
  }
  return withUnassessed(change, described).map((one) => ({ ...one, job, resource: address }));
}

/** The permissions of a new job widen nobody's reach, so they are reported but are no risk. */
function withoutRiskIfNewJob(change: Change, { type, after }: ResourceChange, created: ReadonlySet<string>): Change {
  const isOnNewJob = type === "databricks_permissions" && addressesIn(after?.job_id).some((job) => created.has(job));
  const consequence = change.risk?.id === "wider-permissions" && change.risk.consequence;
  return isOnNewJob && consequence ? { ...change, risk: undefined, notes: [consequence] } : change;
}

export function describeResources(changes: readonly ResourceChange[], options: DescribeOptions): Change[] {
  const created = new Set(changes.filter(({ action }) => action === "create").map(({ address }) => address));
  return changes.flatMap((change) =>
    describeResource(change, options).map((described) => withoutRiskIfNewJob(described, change, created)),
  );
}
