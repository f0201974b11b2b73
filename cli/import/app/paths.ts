/** Turns the paths in a bundle's jobs and pipelines into those of the app, and notes the files that they need. */
import { posix } from "node:path";
import { uploadPathsOf } from "../../../core/job-file/deployment";
import { isRelative, LOCAL_DEPENDENCY } from "../../../core/job-file/paths";
import { at, isPlainObject, mapStrings, stringsIn } from "../../../core/json";
import type { Artifacts } from "./artifacts";
import type { CodeFiles } from "./code-files";
import type { BundleTarget, Readings } from "./targets";

const UPLOAD = "${workspace.file_path}";
const CODE_PATHS: Readonly<Record<string, string>> = {
  notebook_task: "notebook_path",
  spark_python_task: "python_file",
  "sql_task.file": "path",
  dbt_task: "project_directory",
};
/** As far as the path is literal. */
const IN_UPLOAD = /\$\{workspace\.file_path\}\/((?:[\w.-]+\/)*[\w.-]+)(?![\w.$*{-])/g;
/** Fields that name something built, or are only for people. */
const NO_UPLOAD = /^(package_name|entry_point|whl|jar|dependencies|description|\w+_key)$/;
const PIP_OPTION = /^(-[rec]|--requirement|--editable|--constraint)\s+/;

export class Paths {
  constructor(
    private readonly files: CodeFiles,
    private readonly artifacts: Artifacts,
    private readonly target: BundleTarget,
  ) {}

  /** The settings as written, with the app's paths. */
  localise<Settings>({ written, resolved }: Readings<Settings>): Settings {
    const spellings = uploadPathsOf(this.target.written.bundle).map((path) => path.replace(/[^\w/]/g, "\\$&"));
    const upload = new RegExp(`(?:/Workspace/?)?(?:${spellings.join("|")})`, "g");
    const plain = mapStrings(written, (text) => text.replace(upload, () => UPLOAD));
    const result = this.walk(plain, resolved, "", at(resolved, "git_source") !== undefined);
    for (const text of stringsIn(result)) {
      for (const [, path = ""] of text.matchAll(IN_UPLOAD)) this.files.need(path);
    }
    // Only these have the values of variables.
    for (const text of stringsIn(mapStrings(resolved, (text, field) => (NO_UPLOAD.test(field) ? "" : text)))) {
      this.files.mentions.addText(text);
    }
    return result as Settings;
  }

  /** The path by which code reads a file or folder of the sync root. */
  uploaded(path: string): string {
    return posix.join(UPLOAD, posix.relative(this.files.folder, this.files.destination(path)));
  }

  private walk(written: unknown, resolved: unknown, field: string, hasGit: boolean): unknown {
    if (Array.isArray(written))
      return written.map((item, index) => this.walk(item, Array.isArray(resolved) && resolved[index], field, hasGit));
    if (typeof written === "string" && typeof resolved === "string") {
      if (/\.libraries\.(whl|jar|requirements)$/.test(field)) return this.library(resolved) ?? written;
      return /\.(spec|environment)\.dependencies$/.test(field) ? (this.dependency(resolved) ?? written) : written;
    }
    if (!isPlainObject(written)) return written;
    const entries = Object.entries(written).map(([name, value]) => [
      name,
      this.walk(value, at(resolved, name), `${field}.${name}`, hasGit),
    ]);
    return { ...Object.fromEntries(entries), ...this.codePath(resolved, field, hasGit) };
  }

  private codePath(block: unknown, field: string, hasGit: boolean): object | undefined {
    const [, pathField] = Object.entries(CODE_PATHS).find(([name]) => field.endsWith(`.${name}`)) ?? [];
    const given = pathField && at(block, pathField);
    if (!pathField || typeof given !== "string") return undefined;
    const source = at(block, "source") ?? (hasGit && isRelative(given) ? "GIT" : "WORKSPACE");
    const path = source === "GIT" ? undefined : this.files.localPath(given, this.target);
    return path === undefined ? undefined : { [pathField]: this.files.need(path), source };
  }

  private library(given: string): string | undefined {
    const path = this.files.localPath(given, this.target);
    if (path === undefined) return undefined;
    const reference = this.artifacts.referenceTo(path, this.target.libraryVolume);
    if (reference) return reference;
    const [only = path, ...others] = this.files.onDisk(path);
    return this.files.need(others.length === 0 ? only : path);
  }

  private dependency(line: string): string | undefined {
    const [option = ""] = PIP_OPTION.exec(line) ?? [];
    const given = line.slice(option.length);
    const path =
      LOCAL_DEPENDENCY.test(line) || !isRelative(given) ? this.files.localPath(given, this.target) : undefined;
    if (path === undefined) return undefined;
    if (this.files.onDisk(posix.join(path, "*")).length > 0) {
      for (const file of this.files.projectIn(path)) this.files.need(file);
      return option + this.uploaded(path);
    }
    const library = this.library(given) ?? given;
    return option + (isRelative(library) ? posix.join(UPLOAD, posix.relative(this.files.folder, library)) : library);
  }
}
