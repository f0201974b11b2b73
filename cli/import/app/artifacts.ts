/** What a bundle builds. A Python project becomes a `Wheel`, and any other JAR or wheel a `LibraryFile`. */
import { posix } from "node:path";
import { readProject } from "../../../core/analysis/wheels";
import { normalisedName } from "../../../core/packages/requirement";
import { type Artifact, sourceEntry, workspaceSources } from "../../../core/target";
import { object, quote } from "../typescript/code";
import type { Module } from "../typescript/module";
import { Namespace, snakeCase } from "../typescript/names";
import type { CodeFiles } from "./code-files";
import { LibraryFiles } from "./library-files";
import type { Remarks } from "./remarks";

interface PythonProject {
  readonly name: string;
  /** These two start at the sync root. */
  readonly folder: string;
  readonly files: readonly string[];
}

interface ImportedWheel extends PythonProject {
  readonly key: string;
  readonly identifier: string;
  /** In the app. */
  source?: string;
}

/** A command that does no more than build the project's wheel. */
const PLAIN_BUILD = /^(uv build|poetry build|hatch build|python3? (-m build|setup\.py bdist_wheel))[\w .=-]*$/;

/** Whether a wheel of this project can have that file name, which may be a pattern. */
function canBeNamed({ name }: PythonProject, path: string): boolean {
  const [, start = "", next] = /^([^-*?]*)(.?)/.exec(posix.basename(path)) ?? [];
  const [own, wanted] = [normalisedName(name), normalisedName(start)];
  return next === "-" ? own === wanted : own.startsWith(wanted);
}

export class Artifacts {
  readonly libraryFiles: LibraryFiles;
  private readonly keys = new Namespace([], "_");
  private readonly wheels = new Map<string, ImportedWheel>();
  private readonly installed = new Set<string>();

  constructor(
    private readonly artifacts: readonly Artifact[],
    private readonly files: CodeFiles,
    private readonly module: Module,
    private readonly remarks: Remarks,
  ) {
    this.libraryFiles = new LibraryFiles(files, module, remarks);
  }

  /**
   * A reference to the construct for a library, whose path starts at the sync root. Nothing for a file that can simply
   * lie in notebooks/. `volume` is where the target uploads its libraries, if to one.
   */
  referenceTo(path: string, volume: string | undefined): string | undefined {
    const makers = this.artifacts.filter((artifact) => this.leavesFilesBeside(artifact, path));
    const projects = path.endsWith(".whl") ? makers.map((maker) => ({ maker, project: this.projectOf(maker) })) : [];
    const [own, ...others] = projects.filter(({ project }) => project && canBeNamed(project, path));
    if (own?.project) {
      if (others.some(({ maker }) => maker.key !== own.maker.key))
        this.remarks.leaveBehind(`${path}: every wheel but that of artifacts.${own.maker.key}. Add a Wheel for each.`);
      return this.referenceToWheel(own.maker, own.project);
    }
    if (!/\.(jar|whl)$/.test(path)) return undefined;
    const maker = makers.find((each) => !this.projectOf(each));
    const isPlainFile = !maker && !(volume && path.endsWith(".jar")) && this.files.isUploadable(path);
    if (isPlainFile) return undefined;
    if (maker) this.installed.add(maker.key);
    return this.libraryFiles.referenceTo(path, maker);
  }

  /** The constant of the wheel or the library file that a reference names. */
  constant(reference: string): string | undefined {
    return this.wheels.get(reference)?.identifier ?? this.libraryFiles.constant(reference);
  }

  /**
   * The sources and library files, by path in the app, and where they came from. Sources that tasks also run stay in notebooks/,
   * so that there is one copy to edit. `uploaded` has the paths in there.
   */
  placeSources(uploaded: ReadonlySet<string>): Map<string, string> {
    for (const { key } of this.artifacts.filter(({ key }) => !this.installed.has(key))) {
      this.remarks.leaveBehind(`artifacts.${key}: no job or pipeline installs it.`);
    }
    const placed = [...this.wheels.values()].flatMap((wheel) => {
      const isUploaded = wheel.files.some((file) => file.endsWith(".py") && uploaded.has(this.files.destination(file)));
      const source = isUploaded
        ? posix.join("notebooks", this.files.destination(wheel.folder))
        : `packages/${wheel.key}`;
      wheel.source = source;
      return wheel.files.map((file) => [posix.join(source, posix.relative(wheel.folder, file)), file] as const);
    });
    return new Map([...placed, ...this.libraryFiles.copies]);
  }

  /** Once the sources are placed. */
  statements(): string[] {
    return [...this.wheels.values()].map(({ key, identifier, source = "" }) => {
      const construction = this.module.call("Wheel", "env", quote(key), object({ source: quote(source) }));
      return `const ${identifier} = new ${construction};`;
    });
  }

  private leavesFilesBeside({ folder, files }: Artifact, path: string): boolean {
    const outputs = [posix.join(folder, "dist/*"), ...files];
    return outputs.some((output) => posix.dirname(this.files.fromRoot(output)) === posix.dirname(path));
  }

  /** Nothing unless it builds a wheel from a project whose name can be read without Python. */
  private projectOf({ type, folder: given, files: outputs }: Artifact): PythonProject | undefined {
    if (type === "jar" || outputs.some((output) => output.endsWith(".jar"))) return undefined;
    const folder = this.files.fromRoot(given);
    const files = this.files.projectIn(folder);
    const entries = files.map((file) =>
      sourceEntry(file, `/project/${posix.relative(folder, file)}`, () => this.files.peek(file)),
    );
    const project = readProject(workspaceSources(entries), "/project");
    return project && { name: project.name, folder, files };
  }

  private referenceToWheel({ key: bundleKey, build }: Artifact, project: PythonProject): string {
    const reference = `artifacts.wheel.${snakeCase(bundleKey, "artifact")}`;
    if (!this.wheels.has(reference)) {
      if (build && !PLAIN_BUILD.test(build.trim()))
        this.remarks.leaveBehind(
          `artifacts.${bundleKey}: its own build command. The wheel is built with uv, or else python -m build.`,
        );
      const key = this.keys.claim(snakeCase(project.name, "wheel"), snakeCase(bundleKey, "wheel"));
      this.wheels.set(reference, { ...project, key, identifier: this.module.identifier(`${key} wheel`, "wheel") });
      this.installed.add(bundleKey);
    }
    return `\${${reference}}`;
  }
}
