/** A task's Python libraries, and what `%pip` asks for. Each set is installed once and kept. */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Compute } from "../../core/compute";
import { UserError } from "../../core/errors";
import type { JobDefinition } from "../../core/job/definition";
import type { TaskSettings } from "../../core/job/settings";
import { packageOf } from "../../core/packages/names";
import { isPreinstalled } from "../../core/packages/preinstalled";
import { sha256 } from "../../core/sha256";
import type { Target } from "../../core/target";
import type { ToolOptions } from "../setup/cache";
import { layer, sitePackages } from "../setup/python";
import { pipelineOf } from "./pipeline";
import { uploadedPath } from "./program";
import { buildWheel, wheelNamed } from "./wheels";
import { projectFolder } from "./workspace";

const FILE_PATH = /^\$\{workspace\.file_path\}/;
const BUILD_PRODUCTS = /(^|\/)(\.[^/]+|build|dist|node_modules|__pycache__|[^/]+\.egg-info)(\/|$)/;

/** The preinstalled modules that jobs commonly import. Not the SDK or MLflow, which would call a real workspace. */
const INSTALLED_ON_IMPORT =
  `IPython PIL boto3 botocore bs4 certifi chardet click cryptography dotenv httpx jinja2 joblib
  jsonschema jwt lxml matplotlib packaging plotly psutil psycopg2 pydantic pytest regex requests rich scipy seaborn
  sklearn sqlparse statsmodels tenacity tqdm typing_extensions urllib3 yaml`.split(/\s+/);

/** The package of each of those modules that this compute has. */
export function preinstalledOn(compute: Pick<Compute, "version">): Record<string, string> {
  const modules = INSTALLED_ON_IMPORT.filter((module) => isPreinstalled(module, compute));
  return Object.fromEntries(modules.map((module) => [module, packageOf(module)]));
}

/** Reading a bundle makes all its paths start at the folder of its first file. */
const startOf = ({ root, documents }: Target): string => resolve(root, dirname(documents?.[0]?.file ?? "."));

/** The project from which a bundle builds the wheel at this path. pip can install that in the wheel's place. */
function projectOf(target: Target, wheel: string): string | undefined {
  const start = startOf(target);
  // With no artifacts, the Databricks CLI builds a project that it finds beside the bundle.
  const folders = target.artifacts?.length ? target.artifacts.map(({ folder }) => resolve(start, folder)) : [start];
  const isProject = (folder: string) => ["pyproject.toml", "setup.py"].some((name) => existsSync(join(folder, name)));
  return folders.find(
    (folder) => wheel.endsWith(".whl") && dirname(wheel) === join(folder, "dist") && isProject(folder),
  );
}

/** A bundle may name its wheel as `dist/*.whl`. The newest one is meant. */
function localFile(target: Target, written: string): string {
  if (/^(\/Volumes\/|\w+:\/)/.test(written)) return written.replace(/^dbfs:/, "/dbfs");
  const wheel = wheelNamed(target, written);
  if (wheel) return resolve(target.root, wheel.source);
  const inProject = written.replace(FILE_PATH, () => projectFolder(target));
  const path = uploadedPath(target, written) ?? resolve(startOf(target), inProject);
  const pattern = new RegExp(
    `^${basename(path)
      .replace(/[^\w*]/g, "\\$&")
      .replaceAll("*", ".*")}$`,
  );
  const names = existsSync(dirname(path)) ? readdirSync(dirname(path)).filter((name) => pattern.test(name)) : [];
  const files = names.map((name) => join(dirname(path), name));
  const [newest] = files.sort((one, other) => statSync(other).mtimeMs - statSync(one).mtimeMs);
  const found = newest ?? projectOf(target, path);
  if (found === undefined) throw new UserError(`The library ${written} is not at ${path}. Build it first.`, 1);
  return found;
}

/** The words for `pip install`. */
export function librariesOf(target: Target, job: JobDefinition, task: TaskSettings): string[] {
  const local = (path: string): string => localFile(target, path);
  const environment = job.settings.environments?.find(
    ({ environment_key }) => environment_key === task.environment_key,
  );
  const spec = pipelineOf(target, task.pipeline_task)?.settings.environment ?? environment?.spec;
  const dependencies = (spec?.dependencies ?? []).flatMap((line) => {
    const [, flag, value = line] = /^(--?[a-z-]+)[\s=]+(.*)/.exec(line) ?? [];
    const isFile = flag === "-r" || /^[./]|^[^:]*\.whl$/.test(value) || FILE_PATH.test(value);
    // An editable install would write to the user's folder.
    return [...(flag && !/^(-e|--editable)$/.test(flag) ? [flag] : []), isFile ? local(value) : value];
  });
  const libraries = (task.libraries ?? []).flatMap(({ pypi, whl, requirements }) => {
    if (pypi) return [pypi.package, ...(pypi.repo ? ["--extra-index-url", pypi.repo] : [])];
    return whl ? [local(whl)] : requirements ? ["-r", local(requirements)] : [];
  });
  return [...dependencies, ...libraries];
}

export function fingerprintOf(path: string): unknown {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isDirectory()) return found && sha256(readFileSync(path));
  const names = readdirSync(path).filter((name) => !BUILD_PRODUCTS.test(name));
  return names.map((name) => [name, fingerprintOf(join(path, name))]);
}

/** The local files and folders among the words for `pip install`. */
export function localPaths(words: readonly string[], cwd = ""): string[] {
  return words.filter((word) => /^[./]|\.(whl|txt|gz|zip)$/.test(word)).map((path) => resolve(cwd, path));
}

/** Gives the folder to import from. A local file that has changed is installed again. */
export async function install(
  base: string,
  target: Target,
  given: readonly string[],
  options: ToolOptions,
): Promise<string> {
  const words = await Promise.all(
    given.map((word) => {
      const wheel = wheelNamed(target, word);
      return wheel ? buildWheel(base, target.root, wheel, options) : word;
    }),
  );
  const fingerprint = localPaths(words, options.cwd).map(fingerprintOf);
  return sitePackages(await layer(base, words, { ...options, fingerprint }));
}
