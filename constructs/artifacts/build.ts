/** Builds a wheel with the first builder on this machine, once for each version. */
import { spawnSync } from "node:child_process";
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { UserError } from "../../core/errors";
import { normalisedName, parseWheelName } from "../../core/packages/requirement";
import type { WheelProject } from "./project";
import { withVersion } from "./restamp";

interface Builder {
  readonly program: string;
  /** The words that start it. With `--version` after them, they tell whether it is there. */
  readonly tool: readonly string[];
  /** The folder for the wheel follows these. */
  readonly options: readonly string[];
}

const PYTHONS = process.platform === "win32" ? ["py", "python"] : ["python3", "python"];

/** In order of preference. Each runs the project's own build backend, and nearly every Python has pip. */
const BUILDERS: readonly Builder[] = [
  // A project often requires the cluster's Python, which uv would then download or demand. Any builds a pure wheel.
  { program: "uv", tool: [], options: ["build", "--wheel", "--python", "any", "--out-dir"] },
  ...PYTHONS.map((program) => ({ program, tool: ["-m", "build"], options: ["--wheel", "--outdir"] })),
  ...PYTHONS.map((program) => ({
    program,
    tool: ["-m", "pip"],
    options: ["wheel", ".", "--no-deps", "--ignore-requires-python", "--disable-pip-version-check", "--wheel-dir"],
  })),
];

function findBuilder({ key }: WheelProject, cwd: string): Builder {
  const isThere = ({ program, tool }: Builder): boolean =>
    spawnSync(program, [...tool, "--version"], { cwd, env: process.env }).status === 0;
  const builder = BUILDERS.find(isThere);
  if (builder) return builder;
  throw new UserError(
    `Cannot build the wheel ${key}: this machine has neither uv nor Python with pip. Install one.`,
    1,
  );
}

/** From a copy of just what was hashed: nothing is left among the sources, and no earlier build's files get in. */
function runBuilder(project: WheelProject, scratch: string): string {
  const [copy, output] = [join(scratch, "source"), join(scratch, "dist")];
  for (const { path, content } of project.files) {
    mkdirSync(dirname(join(copy, path)), { recursive: true });
    writeFileSync(join(copy, path), content);
  }
  mkdirSync(output);
  const { program, tool, options } = findBuilder(project, scratch);
  const { status, stdout, stderr, error } = spawnSync(program, [...tool, ...options, output], {
    cwd: copy,
    encoding: "utf8",
    maxBuffer: 64 * 1024 * 1024,
    // The copy has no git history to take a version from.
    env: { ...process.env, SETUPTOOLS_SCM_PRETEND_VERSION: project.version },
  });
  const built = readdirSync(output).find((name) => name.endsWith(".whl"));
  if (status === 0 && built) return join(output, built);
  const said = (error?.message ?? `${stdout}${stderr}`).replaceAll(copy, project.source).trim();
  const command = [program, ...tool].join(" ");
  throw new UserError(`The wheel ${project.key} in ${project.source} did not build. ${command} said:\n\n${said}`, 1);
}

/** Its file's name was settled before the build. */
function checkBuilt({ key, name, source }: WheelProject, built: string): void {
  if (!built.endsWith("-none-any.whl")) {
    throw new UserError(
      `The wheel ${key} has compiled code, and so fits only the machine that builds it. ` +
        "Build it for Linux yourself, and make it a LibraryFile.",
      1,
    );
  }
  const builtName = parseWheelName(built)?.name ?? "";
  if (normalisedName(builtName) !== normalisedName(name)) {
    throw new UserError(`${source} is described as ${name}, but builds as ${builtName}. Give it one name.`, 1);
  }
}

function build(project: WheelProject): Uint8Array {
  const scratch = mkdtempSync(join(tmpdir(), "brickyard-wheel-"));
  try {
    const built = runBuilder(project, scratch);
    checkBuilt(project, built);
    return withVersion(readFileSync(built), project.version);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function empty(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
}

/** Each of the two files is in a folder of this wheel's own, from which earlier versions are removed. */
export function writeWheel(project: WheelProject, cached: string, destination: string): void {
  if (!existsSync(cached)) {
    const bytes = build(project);
    empty(dirname(cached));
    // A synthesis that is interrupted must not leave half a wheel under the final name.
    writeFileSync(`${cached}.partial`, bytes);
    renameSync(`${cached}.partial`, cached);
  }
  empty(dirname(destination));
  copyFileSync(cached, destination);
}
