/** Whether the files that a job installs or builds on are there. */
import { posix } from "node:path";
import { hasWildcard } from "../../../glob";
import { didYouMean } from "../../../suggest";
import { type Artifact, isWhole, type Sources, type Target } from "../../../target";
import { at } from "../../model/code";
import { eachDependency } from "../../model/declared";
import { initScriptsOf } from "../../model/dependencies";
import { pipInstalls } from "../../model/installed";
import type { Problem, Rule } from "../../model/rule";
import type { TargetScope } from "../../model/scopes";

const BUILT = /\.(whl|jar|egg|zip|tar\.gz)$/;
/** These write to the folder `dist` of their project. Any other command may write anywhere. */
const PLAIN_WHEEL_BUILD =
  /^((uv|poetry|hatch|pdm|flit) build|python3? (-m build|setup\.py bdist_wheel))( (--wheel|-w|(-f|-t|--format) wheel|\.))*$/;

function nounFor(path: string): string {
  if (path.endsWith(".whl")) return "wheel";
  return path.endsWith(".jar") ? "JAR" : "library";
}

const PROJECT_FILES = ["./pyproject.toml", "./setup.py", "./dbt_project.yml", "./*/dbt_project.yml"];

/** A job file is often passed around without the project that it belongs to. */
function isAlone({ target, hasSources }: TargetScope): boolean {
  return !hasSources && !isWhole(target) && !PROJECT_FILES.some((path) => target.sources.files(path).length > 0);
}

function absence(within: TargetScope, noun: string, path: string): Problem | undefined {
  const { sources, artifacts } = within.target;
  if (!sources.covers(path)) return undefined;
  if (sources.files(path).length > 0 || sources.isFolder(path)) return undefined;

  const unsure = isAlone(within);
  if (unsure && (!artifacts || path.startsWith(".."))) return undefined;

  const root = `/Workspace${sources.uploadRoot}/`;
  const shown = path.startsWith(root) ? path.slice(root.length) : path;
  const neighbours = sources.files(`${posix.dirname(path)}/*`).map(({ file }) => posix.basename(file));
  const message = hasWildcard(path)
    ? `No ${noun} matches "${shown}".`
    : `The ${noun} "${shown}" does not exist.${didYouMean(posix.basename(path), neighbours)}`;
  return { message, unsure };
}

function outputFolders({ folder, files }: Artifact): string[] {
  return [posix.join(folder, "dist"), ...files.map((file) => posix.normalize(posix.dirname(file)))];
}

/** What Git ignores is never in a fresh checkout, so a step before the deployment probably makes it. */
function isIgnoredByGit(path: string, sources: Sources): boolean {
  const names = [...path.split("/").filter(Boolean), `*${posix.extname(path)}`];
  const lists = ["./", "../", "../../"].flatMap((folder) => sources.files(`${folder}.gitignore`));
  return lists.some(({ text }) =>
    text.split(/\s+/).some((line) => names.includes(line.replace(/^[*/]*\/|\/\**$/g, ""))),
  );
}

/** What is left of the problem that a wheel or a JAR is absent, once the bundle's builds are counted. */
function unlessBuilt(problem: Problem, path: string, { artifacts, variables, sources }: Target): Problem | undefined {
  if (artifacts === undefined) return { ...problem, fix: "Build it first, or correct the path." };
  const builds = artifacts.filter(({ build, type }) => build !== undefined || type === "whl");
  if (builds.length === 0) {
    const isInUnseenBundle = variables === undefined && path.startsWith("..");
    const fix = 'Add an entry under "artifacts" that builds it, build it first, or correct the path.';
    return {
      message: `${problem.message} The bundle builds none.`,
      fix,
      unsure: problem.unsure || isInUnseenBundle || isIgnoredByGit(path, sources),
    };
  }
  const folder = posix.normalize(posix.dirname(path));
  const outputs = builds.flatMap(outputFolders);
  const isPlain = builds.every(({ build }) => build === undefined || PLAIN_WHEEL_BUILD.test(build.trim()));
  if (!isPlain || outputs.includes(folder) || /[*?$]/.test([folder, ...outputs].join())) return undefined;
  // A member of a uv workspace builds into the dist of the workspace's root.
  const mayBeWorkspace = builds.some((each) => each.build?.startsWith("uv") && each.folder !== ".");
  return {
    message: `${problem.message} The bundle builds into "${outputs[0]}", and this path leads to "${folder}".`,
    fix: "Correct the path: it starts at the folder of the file that has it.",
    unsure: problem.unsure || mayBeWorkspace,
  };
}

const missingLibrary: Rule = {
  id: "missing-library",
  severity: "error",
  reason: "A wheel, JAR or requirements file that is neither there nor built stops the deployment or the task.",
  fix: "Correct the path, or add the file.",
  ...eachDependency(({ requirement }, _, within) => {
    if (requirement.kind === "list") return absence(within, "requirements file", requirement.path);
    if (requirement.kind !== "file") return undefined;
    const { path } = requirement;
    const awaited = within.target.manifest?.absentLibraries?.find((library) => library.path === path);
    if (awaited) {
      const message = `The ${nounFor(path)} "${awaited.source}" is not there yet.`;
      return { message, fix: "Build or download it. Until then, a deployment is refused.", unsure: true };
    }
    const problem = absence(within, nounFor(path), path);
    return problem && (BUILT.test(path) || hasWildcard(path) ? unlessBuilt(problem, path, within.target) : problem);
  }),
  code: ({ program, within: { target } }) =>
    pipInstalls(program).flatMap(({ requirements, fact }) =>
      requirements.map((each) => {
        if (each.kind !== "list" || fact.name === "sh" || !/^[\w.][\w./-]*$/.test(each.path)) return undefined;
        const isThere = [program.root, fact.source].some(
          ({ path }) => target.sources.files(each.path, path).length > 0,
        );
        const message = `The requirements file "${each.path}" does not exist, counting from the notebook's folder.`;
        // The code may have changed its folder, or written the file.
        return !isThere && { message, ...at(fact), unsure: true };
      }),
    ),
};

const missingInitScript: Rule = {
  id: "missing-init-script",
  severity: "error",
  reason: "A cluster does not start without its init scripts.",
  fix: "Correct the path, or add the script.",
  cluster: ({ cluster, job }) =>
    initScriptsOf(cluster).map(({ store, path, field }) => {
      const problem = store === "workspace" && absence(job.within, "init script", path);
      return problem && { ...problem, fields: [field] };
    }),
};

const missingDbtProject: Rule = {
  id: "missing-dbt-project",
  severity: "error",
  reason: "A dbt task runs in a folder that has a dbt_project.yml.",
  fix: "Correct project_directory, or add the project.",
  task({ task: { dbt_task: dbt }, job: { settings, within } }) {
    const folder = dbt?.project_directory;
    const isInGit = (dbt?.source ?? (settings.git_source && "GIT")) === "GIT";
    if (!folder || isInGit) return;
    const namesAnother = dbt.commands.some((command) => command.includes("--project-dir"));
    const problem =
      absence(within, "dbt project", folder) ??
      (!namesAnother && absence(within, "dbt project file", `${folder.replace(/\/$/, "")}/dbt_project.yml`));
    return problem && { ...problem, fields: ["dbt_task.project_directory"] };
  },
};

export const LIBRARY_FILE_RULES = [missingLibrary, missingInitScript, missingDbtProject];
