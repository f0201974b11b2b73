import { UserError } from "../../core/errors";
import type { LibrarySettings } from "../../core/job/settings";
import { LibraryFile } from "../artifacts/library-file";
import { Wheel } from "../artifacts/wheel";
import type { Notebooks } from "../notebooks/notebooks";
import { listOf, madeBy, oneOf, type Schema, text } from "../validation/schemas";
import { Library } from "../values/library";

export type Libraries = readonly (Library | Wheel | LibraryFile)[];
/** Lines of a pip requirements file, and wheels. */
export type Dependencies = readonly (string | Wheel | LibraryFile)[];

export const wheel = madeBy(Wheel, "new Wheel");
const libraryFile = madeBy(LibraryFile, "new LibraryFile");
export const libraryList: Schema<Libraries> = listOf(
  oneOf(
    [madeBy(Library, "Library.pypi"), wheel, libraryFile],
    "a Wheel, a LibraryFile, or made by Library.pypi, .wheel or the like",
  ),
);
export const dependencyList: Schema<Dependencies> = listOf(
  oneOf([text, wheel, libraryFile], "text, a Wheel or a LibraryFile"),
);

export function requirementLines(notebooks: Notebooks, dependencies: Dependencies = []): string[] {
  return dependencies.map((each) => (typeof each === "string" ? notebooks.requirement(each) : each.path));
}

/** As a task lists them: each once, and an uploaded file by its path in the workspace. */
export function librarySettings(notebooks: Notebooks, libraries: Libraries): LibrarySettings[] {
  const located = libraries.map((library): LibrarySettings => {
    if (!(library instanceof Library)) return { [library.path.endsWith(".jar") ? "jar" : "whl"]: library.path };
    const entries = Object.entries(library.settings);
    return Object.fromEntries(
      entries.map(([kind, value]) => [kind, typeof value === "string" ? notebooks.filePath(value) : value]),
    );
  });
  return [...new Map(located.map((library) => [JSON.stringify(library), library])).values()];
}

/** Serverless compute has no libraries; its environment lists pip requirements and JARs instead. */
export function asDependencies(libraries: readonly LibrarySettings[]): { pip: string[]; jars: string[] } {
  const pip = libraries.flatMap(({ pypi, whl, requirements, maven, cran }) => {
    if (maven || cran) {
      const name = maven?.coordinates ?? cran?.package;
      throw new UserError(`Serverless compute cannot install ${name}. Put that library on a JobCluster instead.`);
    }
    if (pypi) return pypi.repo ? [`--extra-index-url ${pypi.repo}`, pypi.package] : [pypi.package];
    return requirements ? `-r ${requirements}` : (whl ?? []);
  });
  return { pip, jars: libraries.flatMap(({ jar }) => jar ?? []) };
}
