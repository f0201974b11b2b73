/** `npm run lint:python` and `npm run test:python`: sets up the Python tools, and passes its arguments on to them. */
import { spawnSync } from "node:child_process";
import { delimiter, join } from "node:path";
import { prepareRuntime } from "../local/setup";
import { interpreter, layer, pipProgress, sparkEnvironment } from "../local/setup/python";
import { notebookTypes } from "./notebook-types";

const ROOT = join(__dirname, "..");
const TOOLS = ["pytest==9.2.0", "ruff==0.17.8", "mypy==2.5.0"];
const BUILDERS = ["uv", "build", "pip", "setuptools", "hatchling", "poetry-core"];
const TYPED = ["local", "notebooks"];

async function main([task, ...words]: readonly string[]): Promise<void> {
  const python = interpreter(await layer(await sparkEnvironment(console.error), TOOLS, pipProgress(console.error)));
  const run = (tool: readonly string[], env: NodeJS.ProcessEnv = {}): void => {
    const options = { cwd: ROOT, stdio: "inherit", env: { ...process.env, ...env } } as const;
    if (spawnSync(python, ["-m", ...tool], options).status !== 0) process.exitCode = 1;
  };
  if (task === "test") {
    // Tests that ran on another engine would prove nothing about Spark.
    process.env.BRICKYARD_ENGINE = "spark";
    const { classPath, classArchive } = await prepareRuntime(console.error);
    return run(["pytest", ...words], {
      BRICKYARD_CLASS_PATH: classPath.join(delimiter),
      BRICKYARD_CLASS_ARCHIVE: classArchive,
    });
  }
  if (task === "download") {
    // All that a suite would otherwise fetch on its way: Spark, and the builders and build backends of wheels.
    await prepareRuntime(console.error);
    return run(["pip", "download", "--quiet", "--dest", join(ROOT, "node_modules", ".cache", "wheels"), ...BUILDERS]);
  }
  const paths = words.filter((word) => word !== "--fix");
  const fix = paths.length < words.length;
  run(["ruff", "format", ...(fix ? [] : ["--check"]), ...paths]);
  run(["ruff", "check", ...words]);
  const typed = paths.length === 0 ? TYPED : paths.filter((path) => TYPED.some((folder) => path.startsWith(folder)));
  if (typed.length === 0) return;
  const notebooks = typed.some((path) => path.startsWith("notebooks")) ? notebookTypes(ROOT) : undefined;
  run(["mypy", ...(notebooks?.options ?? []), ...typed], { MYPYPATH: notebooks?.modules });
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 2;
});
