/**
 * The errors that a bundle has. `bundle deploy` reads no code, so those in code are suppressed until they are mended,
 * and the app deploys as the bundle did. Those in the definition are only listed.
 */
import { stringify } from "yaml";
import { runChecks } from "../../../core/checks";
import { locationText } from "../../../core/checks/format";
import { mayHoldSuppressions } from "../../../core/checks/suppressions";
import type { Finding } from "../../../core/finding";
import { groupBy } from "../../../core/group-by";
import type { ProjectSuppression, Target } from "../../../core/target";
import { loadJobFile } from "../../job-file";
import type { AppWorkload } from "./workload";

const CREDENTIAL = "plain-text-credential";
const NEVER_SUPPRESSED = [CREDENTIAL, "bad-suppression"];
const REASON = "The bundle's code had this error. Mend it, as MIGRATION.md lists, and remove this entry.";
const MOST_LISTED = 5;

const suppressionOf = ({ rule, job, file = "" }: Finding): ProjectSuppression => ({
  rule,
  reason: REASON,
  jobs: job === undefined ? undefined : [job],
  at: { file, line: 1 },
});

function errorsIn(target: Target): { inCode: Finding[]; others: Finding[] } {
  const isInDefinition = ({ file }: Finding): boolean =>
    file === undefined || (target.documents ?? []).some((document) => document.file === file);
  const canWait = (error: Finding): boolean => !isInDefinition(error) && !NEVER_SUPPRESSED.includes(error.rule);
  const errorsBeside = (known: readonly Finding[]): Finding[] => {
    const suppressions = [...(target.suppressions ?? []), ...known.map(suppressionOf)];
    return runChecks({ ...target, suppressions }, new Date()).filter(({ severity }) => severity === "error");
  };
  const errors = errorsBeside([]);
  const inCode: Finding[] = [];
  // An error in shared code is reported for one job, and for the next once that one suppresses it.
  for (let more = errors.filter(canWait); more.length > 0; more = errorsBeside(inCode).filter(canWait))
    inCode.push(...more);
  // The import takes credentials out of the definition.
  const isMended = (error: Finding): boolean => error.rule === CREDENTIAL && isInDefinition(error);
  return { inCode, others: errors.filter((error) => !canWait(error) && !isMended(error)) };
}

function listed(errors: readonly Finding[], { files, extraFiles }: AppWorkload): string[] {
  // Code is to be mended in the app's copy.
  const placeOf = (error: Finding): string => {
    const inBundle = files.fromDisk(error.file ?? ".");
    const copy = `notebooks/${files.destination(inBundle)}`;
    return locationText({ ...error, file: extraFiles.has(copy) ? copy : inBundle });
  };
  return [...groupBy(errors, ({ rule }) => rule)].flatMap(([rule, same]) => {
    const lines = [...new Set(same.map((error) => `${placeOf(error)}: ${error.message} (${rule})`))];
    const more = lines.length - MOST_LISTED;
    return more > 1 ? [...lines.slice(0, MOST_LISTED), `${more} more of ${rule}.`] : lines;
  });
}

function projectFile(suppressions: readonly ProjectSuppression[], { jobKeys }: AppWorkload): string | undefined {
  const entries = [...groupBy(suppressions, ({ rule }) => rule)].flatMap(([rule, same]) => {
    const reason = [...new Set(same.map((each) => each.reason))].join(" ");
    if (same.some(({ jobs }) => jobs === undefined)) return [[rule, reason]];
    const jobs = new Set(same.flatMap((each) => each.jobs ?? []).flatMap((key) => jobKeys.get(key) ?? []));
    return jobs.size > 0 ? [[rule, { reason, jobs: [...jobs] }]] : [];
  });
  return entries.length > 0 ? stringify({ ignore: Object.fromEntries(entries) }, { lineWidth: 120 }) : undefined;
}

/** Once the jobs are written and the code is copied. The app's brickyard.yml also gets what the bundle's own has. */
export function carryErrorsOver(workload: AppWorkload): void {
  const { remarks, extraFiles } = workload;
  const targets = workload.targets.map(({ resolved }) => loadJobFile(resolved.file, resolved));
  const errors = targets.map(errorsIn);
  const isImported = ({ job }: Finding): boolean => job === undefined || workload.jobKeys.has(job);
  const inCode = errors.flatMap((each) => each.inCode).filter(isImported);
  for (const line of listed(inCode, workload)) remarks.suppressedErrors.add(line);
  const others = errors.flatMap((each) => each.others).filter(isImported);
  for (const line of listed(others, workload)) remarks.errors.add(line);

  const own = targets[0]?.suppressions?.filter(({ reason }) => reason !== "") ?? [];
  const text = projectFile([...own, ...inCode.map(suppressionOf)], workload);
  if (text) extraFiles.set("brickyard.yml", text);
  for (const { file } of targets.flatMap(({ documents = [] }) => documents).filter(mayHoldSuppressions))
    remarks.leaveBehind(
      `${workload.files.fromDisk(file)}: its "brickyard: ignore" comments. Give the job or the task "suppress" instead.`,
    );
}
