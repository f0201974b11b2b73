/** A whole app from a whole bundle. */
import { posix, resolve } from "node:path";
import { UserError } from "../../../core/errors";
import { type AppFiles, appName } from "../../init/new-app";
import { camelCase, Namespace, RESERVED_IDENTIFIERS, resourceKey, snakeCase } from "../typescript/names";
import { formatted, sourceFile } from "../typescript/source-file";
import { CatalogWriter } from "./catalog";
import { writeDashboards } from "./dashboards";
import { guide } from "./guide";
import { writeJobs } from "./jobs";
import { carryErrorsOver } from "./known-errors";
import { leaveRestBehind } from "./left-behind";
import { OverlayWriter } from "./overlay";
import { writePipelines } from "./pipelines";
import { writePools } from "./pools";
import { baseFile, fitsWorkflows, projectFiles } from "./project";
import { type BundleTarget, readTargets } from "./targets";
import { writeWarehouses } from "./warehouses";
import { AppWorkload } from "./workload";

const LONGEST_NAME = 19;

export interface ImportedApp {
  readonly name: string;
  readonly files: AppFiles;
  /** What was left behind, and how to adopt the live resources, in Markdown. */
  readonly guide: string;
  /** Whether every job could be written. */
  readonly isComplete: boolean;
}

function requireUsableName({ name, resolved }: BundleTarget): void {
  const key = resourceKey(name, "target");
  if (key !== name)
    throw new UserError(
      `${resolved.file}: "${name}" cannot be the name of an environment. Rename the target to "${key}".`,
    );
}

/** As many whole words as leave room for "state" in the 24 characters of a storage account's name. */
function nameOf(title: string): string {
  const words = snakeCase(title, "app").split("_");
  const beginnings = words.map((_, index) => words.slice(0, index + 1).join(""));
  return appName(beginnings.findLast((name) => name.length <= LONGEST_NAME) ?? title, LONGEST_NAME);
}

function copyCode({ files, artifacts, remarks, extraFiles }: AppWorkload): void {
  const { copies, tooLarge } = files.collect();
  const sources = artifacts.placeSources(new Set(copies.keys()));
  // A library file is uploaded by its own construct.
  for (const file of artifacts.libraryFiles.copies.values())
    if (/\.(jar|whl)$/.test(file)) copies.delete(files.destination(file));
  for (const [path, bytes] of copies) extraFiles.set(`notebooks/${path}`, bytes);
  for (const [path, file] of sources) extraFiles.set(path, files.read(file));

  for (const file of tooLarge.filter((each) => !extraFiles.has(each)))
    remarks.leaveBehind(`${file}: it is over the 10 MB that the workspace imports. Keep it in a volume.`);
  const left = files.unused();
  const home = posix.join("notebooks", files.destination(files.fromRoot(".")));
  if (left.length > 0)
    remarks.leaveBehind(`What no job or code names: ${left.join(", ")}. Copy any that is needed to ${home}/.`);
}

/** `given` is a bundle's main file or its folder. */
export async function importApp(given: string): Promise<ImportedApp> {
  const targets = readTargets(given);
  targets.forEach(requireUsableName);
  const { file } = targets[0].resolved;
  const bundleName = targets[0].text("bundle", "name");
  const title = bundleName ?? posix.basename(resolve(file, "..").replaceAll("\\", "/"));
  const identifiers = new Namespace([...RESERVED_IDENTIFIERS, "base", "baseSettings", "placeholder"]);
  const workload = new AppWorkload(
    identifiers.claim(camelCase(title, "jobs"), camelCase(`${title} jobs`, "jobs")),
    targets,
  );
  const { module, remarks, adoptable } = workload;
  const overlays = new Map(targets.map((target) => [target, new OverlayWriter(target, workload)]));
  const environments = targets.map(({ name }) => name);
  if (bundleName === undefined) remarks.note(`The bundle has no bundle.name, so the app is named after "${title}".`);

  const catalog = new CatalogWriter(workload);
  // After the catalog, whose schemas their volume's path may name.
  workload.declareLibraryFiles();
  writeWarehouses(workload, overlays);
  writePools(workload, overlays);
  writeDashboards(workload);
  writePipelines(workload, catalog);
  const jobs = writeJobs(workload, overlays);
  for (const target of targets) leaveRestBehind(target, remarks);
  if (adoptable.length === 0) {
    const reasons = [...remarks.failures, ...remarks.leftBehind].map((reason) => `\n  ${reason}`).join("");
    throw new UserError(`${file} has nothing that can be imported, so no app was written.${reasons}`, 1);
  }
  copyCode(workload);
  carryErrorsOver(workload);
  const code = workload.render(jobs);
  if (!fitsWorkflows(environments))
    remarks.note("The app has no GitHub workflows, since those of `brickyard init` name dev, test and prod.");

  const name = nameOf(title);
  const workloadFile = snakeCase(module.name, "jobs").replaceAll("_", "-");
  const files = new Map<string, string | Uint8Array>([
    ...projectFiles(name, environments),
    ...workload.extraFiles,
    ["stacks/base.ts", await formatted(baseFile(name, module.name, workloadFile))],
    [
      `stacks/workloads/${workloadFile}.ts`,
      await sourceFile([{ sources: [posix.basename(file)], imports: module.imports(), code }]),
    ],
  ]);
  for (const [target, overlay] of overlays)
    files.set(`stacks/environments/${target.name}.ts`, await formatted(overlay.render(catalog)));
  const text = guide(name, targets, adoptable, remarks);
  files.set("MIGRATION.md", `# Moving from the bundle\n\n${text}\n`);
  return { name, files, guide: text, isComplete: remarks.failures.size === 0 };
}
