/** The app's one workload while it is written: what the writers of its resources share. */

import { linkedJobKey } from "../../../core/job/links";
import { artifactsOf } from "../../../core/job-file/deployment";
import { mapStrings } from "../../../core/json";
import { RESERVED_VARIABLES, Variables } from "../jobs/variables";
import { type DeclaredJob, Handle, Writer } from "../jobs/writer";
import { call, choice, quote } from "../typescript/code";
import { Module } from "../typescript/module";
import { Namespace } from "../typescript/names";
import { Artifacts } from "./artifacts";
import { CodeFiles } from "./code-files";
import { Paths } from "./paths";
import { Remarks } from "./remarks";
import { TargetValues } from "./target-values";
import type { BundleTarget, Version } from "./targets";
import { conditionFor, Unifier, type Variant } from "./variants";

/** A live resource that the app can take over. */
export interface Adoptable {
  /** In the bundle. */
  readonly key: string;
  readonly address: string;
  readonly targets: readonly BundleTarget[];
}

export interface Declaration {
  /** As the bundle refers to it, such as `resources.pipelines.orders`. */
  readonly reference?: string;
  /** The name of its constant, and the word to add if that is taken. */
  readonly name: readonly [preferred: string, kind: string];
  /** Code that makes it. */
  readonly variants: readonly Variant<string>[];
  /** The members of the construct that stand for the resource's fields. */
  readonly members?: Readonly<Record<string, string>>;
}

export class AppWorkload {
  readonly module: Module;
  readonly remarks = new Remarks();
  readonly terraformNames = new Namespace(RESERVED_VARIABLES, "_");
  readonly values: TargetValues;
  readonly variables: Variables;
  readonly unifier: Unifier;
  readonly files: CodeFiles;
  readonly artifacts: Artifacts;
  readonly adoptable: Adoptable[] = [];
  /** Files that the app gets beside its code, by their path in it. */
  readonly extraFiles = new Map<string, string | Uint8Array>();
  /** By key in the bundle. */
  readonly jobs = new Map<string, DeclaredJob>();
  /** The app's key for each job that could be written, by its key in the bundle. */
  readonly jobKeys = new Map<string, string>();
  /** The code for references that need no setting. Asking for it may give a construct its constant. */
  readonly codes = new Map<string, () => string>();
  private readonly constructs = new Map<string, () => string>();
  private readonly statements: (() => string)[] = [];

  constructor(
    name: string,
    readonly targets: readonly [BundleTarget, ...BundleTarget[]],
  ) {
    this.module = new Module(name);
    this.files = new CodeFiles(targets);
    this.values = new TargetValues(targets);
    this.variables = new Variables(this.module, this.values.defaultOf, {
      terraformNames: this.terraformNames,
      note: this.remarks.note,
      codeFor: (reference) => this.codes.get(reference)?.() ?? this.artifacts.constant(reference)?.concat(".path"),
      constructFor: (reference) => this.constructs.get(reference)?.() ?? this.artifacts.constant(reference),
    });
    this.unifier = new Unifier(this.values, this.variables);
    const hasSetupScript = this.files.onDisk(this.files.fromRoot("setup.py")).length > 0;
    const artifacts = targets.flatMap(({ resolved }) => artifactsOf(resolved.bundle, hasSetupScript));
    this.artifacts = new Artifacts(artifacts, this.files, this.module, this.remarks);

    const upload = new Handle(() => this.module.identifier("files", "path"));
    const path = call("env.notebooks.filePath", quote(this.files.folder));
    this.codes.set("workspace.file_path", () => upload.code);
    this.statements.push(() => (upload.isUsed ? upload.declare(path) : ""));
    this.statements.push(() => this.artifacts.statements().join("\n"));
  }

  pathsOf(target: BundleTarget): Paths {
    return new Paths(this.files, this.artifacts, target);
  }

  /** `owner` is the key of the resource that it writes. */
  writer(owner: string): Writer {
    const findJob = (id: string | number) => this.jobs.get(linkedJobKey(id) ?? "");
    return new Writer(this.module, this.variables, findJob, (text) => this.remarks.note(`${owner}: ${text}`));
  }

  withoutCredentials<Value>(value: Value, owner: string): Value {
    return mapStrings(value, (text, field) => this.variables.withoutCredential(text, field, owner));
  }

  /** Declares a construct before the jobs, and gives a way to refer to it. */
  declare({ reference, name, variants, members = {} }: Declaration): () => string {
    const handle = new Handle(() => this.module.identifier(...name));
    const having = variants.flatMap(({ targets }) => targets);
    const present = this.targets.filter((target) => having.includes(target));
    const code = choice(
      variants.map(({ targets, value }) => ({ condition: conditionFor(targets, present), code: value })),
    );
    const condition = conditionFor(present, this.targets);
    this.statements.push(() => {
      if (!condition) return handle.declare(code);
      return handle.isUsed ? handle.declare(`${condition} ? (${code}) : undefined`) : `if (${condition}) ${code};`;
    });
    const use = (): string => (condition ? `${handle.code}!` : handle.code);
    if (reference) this.constructs.set(`${reference}.id`, use);
    for (const [field, member] of Object.entries(members))
      this.codes.set(`${reference}.${field}`, () => `${use()}.${member}`);
    return use;
  }

  /** Declares here the library files that any job or pipeline turns out to need. */
  declareLibraryFiles(): void {
    this.statements.push(() => this.artifacts.libraryFiles.statements(() => this.libraryVolume()).join("\n"));
  }

  /** Has the guide take the live resource over. `key` is the bundle's, and `address` Terraform's. */
  adopt(key: string, address: string, versions: readonly Version<unknown>[]): void {
    this.adoptable.push({ key, address, targets: versions.map(({ target }) => target) });
  }

  /** Adds a statement before the jobs, for these targets. */
  add(statement: string, targets: readonly BundleTarget[]): void {
    const condition = conditionFor(targets, this.targets);
    this.statements.push(() => (condition ? `if (${condition}) ${statement};` : `${statement};`));
  }

  render(jobs: readonly string[]): string {
    // From the last, since a statement may give an earlier one its constant.
    const prelude = this.statements
      .toReversed()
      .flatMap((statement) => statement() || [])
      .reverse();
    const spaced = prelude.map((code) => (code.length > 120 ? `\n${code}\n` : code));
    return this.module.render(jobs, [spaced.join("\n")]);
  }

  private libraryVolume(): string | undefined {
    const versions = this.targets.map((target) => ({ target, value: target.libraryVolume }));
    if (versions.every(({ value }) => value === undefined)) return undefined;
    const writer = this.writer("libraries");
    const options = this.unifier.variantsOf(versions, "library volume").map(({ targets, value }) => ({
      condition: conditionFor(targets, this.targets),
      code: writer.optional(value) ?? "undefined",
    }));
    return choice(options);
  }
}
