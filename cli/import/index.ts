import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Option } from "commander";
import { runChecks } from "../../core/checks";
import { printable } from "../../core/draw/terminal";
import { UserError } from "../../core/errors";
import { suggestOrList } from "../../core/suggest";
import { findAppRoot } from "../app";
import { fromOption, printNextSteps, writeApp } from "../init/new-app";
import { loadJobFile, type OpenJobFile, openJobFile } from "../job-file";
import { print, progress, progressColours } from "../output";
import { allEnvironments } from "../targets";
import type { Verb } from "../verb";
import { importApp } from "./app";
import { keepSettings } from "./jobs/variables";
import { importJobs, type Workload } from "./jobs/workloads";
import { snakeCase } from "./typescript/names";
import { sourceFile } from "./typescript/source-file";

interface Options {
  readonly out?: string;
  readonly adoptIn?: string;
  readonly app?: string;
  readonly from?: string;
}

/** Writes all of the files, or none. */
async function writeAll(workloads: readonly Workload[], folder: string): Promise<void> {
  const files = await Promise.all(
    workloads.map(async (workload) => ({
      path: join(folder, `${snakeCase(workload.name, "jobs").replaceAll("_", "-")}.ts`),
      text: await sourceFile([workload]),
    })),
  );
  const taken = files.map(({ path }) => path).filter(existsSync);
  if (taken.length > 0)
    throw new UserError(
      `Nothing was written, as that would replace ${taken.join(", ")}. Move it, or choose another --out.`,
    );
  mkdirSync(folder, { recursive: true });
  for (const { path, text } of files) {
    writeFileSync(path, text, { flag: "wx" });
    progress(`Wrote ${path}`);
  }
}

/** A faulty job is imported as it is, so it will stop the synthesis. */
function checkErrorNotes(file: OpenJobFile): string[] {
  const errors = runChecks(loadJobFile(file.file, file), new Date()).filter(({ severity }) => severity === "error");
  const rules = new Set(errors.map(({ rule }) => rule));
  rules.delete("plain-text-credential");
  return rules.size > 0
    ? [`${file.file} has errors (${[...rules].join(", ")}), which "brickyard check" explains.`]
    : [];
}

/** With a misspelt name no environment would adopt the job, and the first deployment would make a second one. */
function checkEnvironment(name: string): void {
  const names = findAppRoot() === undefined ? [name] : allEnvironments().map((environment) => environment.name);
  if (!names.includes(name))
    throw new UserError(`--adopt-in: the app has no environment "${name}".${suggestOrList(name, names)}`);
}

async function importFiles(paths: readonly string[], { out, adoptIn }: Options): Promise<void> {
  if (adoptIn !== undefined) checkEnvironment(adoptIn);
  const files = [...new Set(paths)].map((path) => openJobFile(path, { keep: keepSettings }));
  const { workloads, notes, failures } = importJobs(files, adoptIn);
  if (workloads.length > 0) {
    if (out === undefined) print((await sourceFile(workloads)).trimEnd());
    else await writeAll(workloads, out);
  }
  for (const note of [...notes, ...files.flatMap(checkErrorNotes)])
    progress(`${progressColours.yellow("note")}: ${printable(note)}`);
  for (const failure of failures) progress(`${progressColours.red("not imported")}: ${printable(failure)}`);
  if (workloads.length > 0)
    progress(`Next, add ${workloads.map(({ name }) => name).join(", ")} to the workloads in stacks/base.ts.`);
  if (failures.length > 0) process.exitCode = 1;
}

async function importBundle([given, ...others]: readonly string[], directory: string, from?: string): Promise<void> {
  if (given === undefined || others.length > 0)
    throw new UserError("--app takes one bundle. Name just its databricks.yml.");
  // The app would upload or run whatever is in these already.
  const taken = ["notebooks", "stacks"].filter((folder) => existsSync(join(directory, folder)));
  if (taken.length > 0)
    throw new UserError(
      `${directory} already has ${taken.join(" and ")}, so nothing was written. Choose another folder.`,
    );
  const { name, files, guide, isComplete } = await importApp(given);
  const installation = writeApp(directory, { name, files, from });
  print(`What follows is also in its MIGRATION.md.\n\n${guide}`);
  printNextSteps([...installation, "npm test", "npx brickyard check"]);
  if (!isComplete) process.exitCode = 1;
}

function importAny(paths: readonly string[], options: Options): Promise<void> {
  if (options.app !== undefined) return importBundle(paths, options.app, options.from);
  if (options.from !== undefined) throw new UserError("--from is for a new app. Give --app too, or leave it out.");
  return importFiles(paths, options);
}

export const verb: Verb = (command) =>
  command
    .argument("<files...>", "Jobs API JSON or bundle YAML; FILE#TARGET picks a bundle's target")
    .option("--out <dir>", "write a file for each workload here, such as stacks/workloads (default: standard output)")
    .option("--adopt-in <env>", "the one environment that takes over the live jobs (default: any that is deployed)")
    .addOption(new Option("--app <dir>", "write a whole app here, from a whole bundle").conflicts(["out", "adoptIn"]))
    .addOption(fromOption())
    .action(importAny);
