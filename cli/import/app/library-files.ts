/** The JARs and wheels that the app uploads and does not build, as `new LibraryFile(…)`. */
import { posix } from "node:path";
import type { Artifact } from "../../../core/target";
import { object, quote } from "../typescript/code";
import type { Module } from "../typescript/module";
import { Namespace, snakeCase } from "../typescript/names";
import type { CodeFiles } from "./code-files";
import type { Remarks } from "./remarks";

interface ImportedLibrary {
  readonly key: string;
  readonly identifier: string;
  /** In the app. */
  readonly source: string;
}

const APP_FOLDER = /^(notebooks|stacks|packages|dashboards|__tests__)(\/|$)/;

/** The bundle's layout is kept, so that a build leaves its file where the app looks for it. */
function inApp(path: string): string {
  const inside = path.replace(/^(\.\.\/)+/, "");
  return APP_FOLDER.test(inside) ? `libraries/${inside}` : inside;
}

export class LibraryFiles {
  /** What the app gets of them and of their projects: by path in the app, the path from the sync root. */
  readonly copies = new Map<string, string>();
  private readonly references = new Map<string, string>();
  private readonly libraries = new Map<string, ImportedLibrary>();
  private readonly keys = new Namespace([], "_");

  constructor(
    private readonly files: CodeFiles,
    private readonly module: Module,
    private readonly remarks: Remarks,
  ) {}

  /** `path` starts at the sync root, and may be a pattern. */
  referenceTo(path: string, maker: Artifact | undefined): string {
    const reference = this.references.get(path) ?? this.add(path, maker);
    this.references.set(path, reference);
    return `\${${reference}}`;
  }

  /** The constant of the library that a reference names. */
  constant(reference: string): string | undefined {
    return this.libraries.get(reference)?.identifier;
  }

  /** `volume` gives the code for where they go. */
  statements(volume: () => string | undefined): string[] {
    return [...this.libraries.values()].map(({ key, identifier, source }) => {
      const props = object({ source: quote(source), volume: volume() });
      return `const ${identifier} = new ${this.module.call("LibraryFile", "env", quote(key), props)};`;
    });
  }

  private add(path: string, maker: Artifact | undefined): string {
    const kind = path.endsWith(".jar") ? "jar" : "wheel";
    const stem = posix.basename(path, posix.extname(path)).replace(/(-\d|[*?]).*/, "");
    const key = this.keys.claim(snakeCase(stem || (maker?.key ?? ""), kind));
    const reference = `artifacts.library.${key}`;
    const source = inApp(path);
    this.libraries.set(reference, { key, identifier: this.module.identifier(`${key} ${kind}`, "file"), source });

    const present = maker?.build ? [] : this.files.onDisk(path);
    for (const file of present) this.copies.set(inApp(file), file);
    if (maker?.build) this.bringProject(maker, source);
    else if (present.length === 0) this.remarks.note(`Before you deploy, put the library at ${source}.`);
    else if (present.length > 1) this.remarks.note(`${source} must match one file. Name each in a LibraryFile.`);
    return reference;
  }

  private bringProject({ key, folder: given }: Artifact, source: string): void {
    const folder = this.files.fromRoot(given);
    // One at the top would mix its files with the app's.
    const project = /^[./]*$/.test(given) ? [] : this.files.projectIn(folder);
    for (const file of project.filter((each) => inApp(each) !== source)) this.copies.set(inApp(file), file);
    const how = project.length > 0 ? `run it in ${inApp(folder)}/ to make` : "run it, and put its result at";
    this.remarks.leaveBehind(`artifacts.${key}: its build command. Before you deploy, ${how} ${source}.`);
  }
}
