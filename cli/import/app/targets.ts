/** A bundle's targets, each read twice: as it deploys, and with the references that the app keeps. */

import { UserError } from "../../../core/errors";
import type { JobFile } from "../../../core/job-file";
import type { Bundle } from "../../../core/job-file/bundle";
import { at, fieldsOf, type Node, textOf, toJson } from "../../../core/job-file/node";
import { type Keep, substitute } from "../../../core/job-file/variables";
import type { Fields } from "../../../core/json";
import { openJobFile } from "../../job-file";

export type BundleFile = JobFile & { readonly bundle: Bundle };

/** What one target has for something that every target may have differently. */
export interface Version<Value> {
  readonly target: BundleTarget;
  readonly value: Value;
}

/** Something of a target, with its references and with their values. */
export interface Readings<Value> {
  readonly written: Value;
  readonly resolved: Value;
}

/** What the Databricks CLI calls the target of a bundle that has none. */
const IMPLICIT_TARGET = "default";
/** A personal prefix may change it. */
const SCHEMA_NAME = /^resources\.schemas\.[\w-]+\.name$/;
const UPLOAD_PATH = /^workspace\.(file|root)_path$/;

/** Only the workload can give these, so a value that holds one cannot move to an overlay. */
export const needsWorkload = (text: string): boolean => /\$\{(resources\.|artifacts\.|workspace\.file_path)/.test(text);

export const optionalText = (value: unknown): string | undefined => (value === undefined ? undefined : String(value));

export class BundleTarget {
  readonly name: string;
  readonly mode?: string;

  constructor(
    readonly written: BundleFile,
    readonly resolved: BundleFile,
  ) {
    this.name = resolved.bundle.target ?? IMPLICIT_TARGET;
    this.mode = this.text("mode");
  }

  /** Whether it pauses the schedules that do not say. */
  get pauses(): boolean {
    const preset = this.text("presets", "trigger_pause_status");
    return preset ? preset === "PAUSED" : this.mode === "development";
  }

  /** The folder to which it uploads libraries, as written, if that is in a volume. */
  get libraryVolume(): string | undefined {
    const path = textOf(at(this.resolved.bundle.config, "workspace", "artifact_path"));
    return path && this.resolve(path).startsWith("/Volumes/") ? this.resolve(path, this.written) : undefined;
  }

  /** A part of its configuration, with its references replaced. */
  node(...path: string[]): Node | undefined {
    const { config, resolve } = this.resolved.bundle;
    const found = at(config, ...path);
    return found && resolve(found);
  }

  text(...path: string[]): string | undefined {
    return textOf(this.node(...path));
  }

  /** The text with each reference that has a value replaced. */
  resolve(text: string, { bundle } = this.resolved): string {
    return textOf(bundle.resolve({ ...bundle.config, value: text })) ?? text;
  }

  keysOf(kind: string): string[] {
    return [...fieldsOf(at(this.resolved.bundle.config, "resources", kind)).keys()];
  }

  resource(kind: string, key: string): Readings<Fields> | undefined {
    const declared = at(this.resolved.bundle.config, "resources", kind, key);
    if (!declared || fieldsOf(declared).size === 0) return undefined;
    const read = ({ bundle }: BundleFile): Fields => toJson(bundle.resolve(declared)) as Fields;
    return { written: read(this.written), resolved: read(this.resolved) };
  }
}

/** A list or a block is written out, so that it gets its typed form, and so is a value that needs the workload. */
function keepFor(files: readonly BundleFile[]): Keep {
  const isPath: Keep = (reference) => UPLOAD_PATH.test(reference) || SCHEMA_NAME.test(reference);
  const isWrittenOut = (name: string): boolean =>
    files.some(({ bundle: { config } }) => {
      const given = at(config, "variables", name, "default");
      const text = given && textOf(substitute(given, config, isPath));
      return given && (text === undefined || needsWorkload(text) || text.includes("${workspace.root_path}"));
    });
  const names = files.flatMap(({ bundle }) => bundle.variables ?? []);
  const settings = new Set([...new Set(names)].filter((name) => !isWrittenOut(name)).map((name) => `var.${name}`));
  return (reference, value) =>
    /^bundle\.(target|environment)$/.test(reference) || settings.has(reference) || isPath(reference, value);
}

/** The default target comes first. With `FILE#TARGET`, it is the only one. */
export function readTargets(given: string): [BundleTarget, ...BundleTarget[]] {
  const open = (target: string | undefined, keep?: Keep): BundleFile => {
    const file = openJobFile(given, { ...(target !== undefined && { target }), keep, mayBeEmpty: true });
    if (file.bundle?.variables) return { ...file, bundle: file.bundle };
    throw new UserError(`--app needs a bundle's databricks.yml, and ${file.file} is not one. Import it without --app.`);
  };
  const first = open(undefined);
  const { target: chosen, targets } = first.bundle;
  const others = given.endsWith(`#${chosen}`)
    ? []
    : targets.filter((name) => name !== chosen).map((name) => open(name));
  const keep = keepFor([first, ...others]);
  const read = (file: BundleFile): BundleTarget => new BundleTarget(open(file.bundle.target, keep), file);
  return [read(first), ...others.map(read)];
}

/** The versions of each thing that `read` lists, by key. */
export function versionsByKey<Value>(
  targets: readonly BundleTarget[],
  read: (target: BundleTarget) => Iterable<readonly [key: string, value: Value | undefined]>,
): Map<string, Version<Value>[]> {
  const versions = new Map<string, Version<Value>[]>();
  for (const target of targets) {
    for (const [key, value] of read(target)) {
      if (value !== undefined) versions.set(key, [...(versions.get(key) ?? []), { target, value }]);
    }
  }
  return versions;
}

export const resourcesOf = (targets: readonly BundleTarget[], kind: string): Map<string, Version<Readings<Fields>>[]> =>
  versionsByKey(targets, (target) => target.keysOf(kind).map((key) => [key, target.resource(kind, key)]));

export const mapVersions = <From, To>(
  versions: readonly Version<From>[],
  change: (value: From, target: BundleTarget) => To,
): Version<To>[] => versions.map(({ target, value }) => ({ target, value: change(value, target) }));

/** Of values that are as common as each other, the first. */
export function mostCommon<Value>(values: readonly Value[]): Value | undefined {
  const count = (wanted: Value): number => values.filter((value) => value === wanted).length;
  return values.toSorted((left, right) => count(right) - count(left))[0];
}
