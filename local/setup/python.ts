/** Python environments: one with PySpark, and thin layers over it for tools and for a task's libraries. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { UserError } from "../../core/errors";
import { cached, cachePath, cacheRoot, type Progress, runTool, type ToolOptions } from "./cache";

/** The Spark of Databricks Runtime 19, and the newest that this Delta Lake accepts. */
export const SPARK_VERSION = "4.2.0";
export const DELTA_VERSION = "4.4.1";

const PACKAGES = [
  `pyspark==${SPARK_VERSION}`,
  `delta-spark==${DELTA_VERSION}`,
  "numpy>=2,<3",
  "pandas>=2.2,<3",
  // Newer ones refuse NumPy 1, which a task for an older runtime may pin.
  "pyarrow>=18,<22",
];
const CANDIDATES = ["python3.12", "python3", "python3.11", "python3.13", "python3.10"];
/** Settings of another Spark or Python on this machine, which would conflict with ours. */
const CONFLICTING_VARIABLES = /^(SPARK_|PYSPARK_|HADOOP_|YARN_|PYTHON(HOME|PATH|STARTUP)$|VIRTUAL_ENV$)/;
const IS_SUITABLE = "import sys, venv, ensurepip; sys.exit(not (3, 10) <= sys.version_info < (3, 14))";

/** The folder of the `brickyard_local` package. */
export const PYTHON_SOURCES = join(__dirname, "..", "python");

export const interpreter = (environment: string): string => join(environment, "bin", "python");

export function sitePackages(environment: string): string {
  const [version = ""] = readdirSync(join(environment, "lib"));
  return join(environment, "lib", version, "site-packages");
}

/** For a process that runs `brickyard_local`. */
export function pythonVariables(environment: string): NodeJS.ProcessEnv {
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !CONFLICTING_VARIABLES.test(name))),
    PATH: [join(environment, "bin"), process.env.PATH].join(delimiter),
    PYTHONPATH: PYTHON_SOURCES,
    PYTHONDONTWRITEBYTECODE: "1",
    PYSPARK_PYTHON: interpreter(environment),
    SPARK_LOCAL_IP: "127.0.0.1",
    MPLBACKEND: "Agg",
    TZ: "UTC",
    // In any other locale, Java cannot open a file with an accent in its name.
    LC_ALL: process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8",
  };
}

function findPython(): string {
  const chosen = process.env.BRICKYARD_PYTHON;
  const found = (chosen ? [chosen] : CANDIDATES).find((name) => spawnSync(name, ["-c", IS_SUITABLE]).status === 0);
  if (found) return found;
  const cause = chosen ? `BRICKYARD_PYTHON is ${chosen}, which is not that` : "there is none on PATH";
  throw new UserError(`Local runs need Python 3.10 to 3.13 with venv, and ${cause}. Install Python 3.12.`);
}

/** pip reads the user's own index, proxy and certificate settings. */
function pipInstall(draft: string, words: readonly string[], options: ToolOptions): Promise<void> {
  const pip = ["-m", "pip", "install", "--disable-pip-version-check", "--no-input", "--progress-bar=off"];
  return runTool(`install ${words.join(" ")}`, interpreter(draft), [...pip, ...words], options);
}

const PIP_STEP = /^\s*(Collecting|Building wheel for \S+ .*started|Installing collected)/;

/** Passes on the few lines of pip that show how far it has come. */
export function pipProgress(progress: Progress): ToolOptions {
  return { onLine: (line) => PIP_STEP.test(line) && progress(`  ${line.trim().replace(/ \(.*|:.*/, "")}`) };
}

export function sparkEnvironment(progress: Progress): Promise<string> {
  const folder = cachePath("python", [PACKAGES, process.env.BRICKYARD_PYTHON]);
  // An environment dies with the Python that it was made from.
  if (existsSync(folder) && !existsSync(interpreter(folder))) rmSync(folder, { recursive: true, force: true });
  return cached(folder, async (draft) => {
    const python = findPython();
    progress(`Installing PySpark ${SPARK_VERSION} in ${folder}. This happens once, and takes a few minutes.`);
    await runTool("make a Python environment", python, ["-m", "venv", draft]);
    await pipInstall(draft, PACKAGES, pipProgress(progress));
  });
}

/**
 * An environment that sees all of `base` and adds to it, leaving `base` as it is. `fingerprint` stands for the
 * contents of any local files that the words name.
 */
export function layer(base: string, words: readonly string[], options: ToolOptions & { fingerprint?: unknown } = {}) {
  return cached(
    cachePath("layer", [relative(cacheRoot(), sitePackages(base)), words, options.fingerprint]),
    async (draft) => {
      await runTool("make a Python environment", interpreter(base), ["-m", "venv", "--without-pip", draft]);
      writeFileSync(
        join(sitePackages(draft), "brickyard.pth"),
        `import site; site.addsitedir(${JSON.stringify(sitePackages(base))})\n`,
      );
      await pipInstall(draft, words, options);
    },
  );
}
