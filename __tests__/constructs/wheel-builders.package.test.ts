// Real builders and build backends, from the folder of wheels that `npm run test:package` fills first.
import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { templateFiles } from "../../cli/init/new-app";
import { writeWheel } from "../../constructs/artifacts/build";
import { readWheelProject } from "../../constructs/artifacts/project";
import { folderWith, REPOSITORY, run } from "../support/cli";

const wheels = join(REPOSITORY, "node_modules", ".cache", "wheels");
const OFFLINE = {
  PIP_NO_INDEX: "1",
  PIP_FIND_LINKS: wheels,
  UV_OFFLINE: "1",
  UV_FIND_LINKS: wheels,
  UV_PYTHON_DOWNLOADS: "never",
  UV_CACHE_DIR: folderWith(),
};

const backend = (name: string, module: string) =>
  `[build-system]\nrequires = ["${name}"]\nbuild-backend = "${module}"\n`;
const root = folderWith({
  ...Object.fromEntries(templateFiles("shop")),
  // It requires a Python that no machine here has.
  "hatchling/pyproject.toml": `[project]\nname = "Shop"\nversion = "2.0"\nrequires-python = "==3.7.*"\n${backend("hatchling", "hatchling.build")}`,
  "hatchling/src/shop/__init__.py": "",
  "poetry/pyproject.toml": `[tool.poetry]\nname = "shop"\nversion = "1.0.0-rc1"\n${backend("poetry-core", "poetry.core.masonry.api")}`,
  "poetry/shop/__init__.py": "",
});

const tools = folderWith();
const python = join(tools, "bin", "python");
/** A PATH with a Python that has `build`, and without uv. */
const withoutUv = folderWith({ python3: `#!/bin/sh\nexec "${python}" "$@"\n` });

function succeed(command: string, words: string[], cwd?: string) {
  const result = run(command, words, { env: OFFLINE, cwd });
  expect(result).toMatchObject({ status: 0 });
  return result.stdout;
}

beforeAll(() => {
  succeed("python3", ["-m", "venv", "--without-pip", tools]);
  succeed("python3", ["-m", "pip", "--python", python, "install", "--no-compile", "uv", "build", "pip"]);
  chmodSync(join(withoutUv, "python3"), 0o755);
});

function built(source: string, PATH: string) {
  const project = readWheelProject(root, "shop", { source });
  const file = join(folderWith(), project.fileName);
  const environment = jest.replaceProperty(process, "env", { ...OFFLINE, PATH });
  try {
    writeWheel(project, join(folderWith(), "cached"), file);
  } finally {
    environment.restore();
  }
  return { file, version: project.version };
}

test.each(["packages/shop", "hatchling", "poetry"])(
  "uv and build make one wheel of %s, and pip installs it",
  (source) => {
    const { file, version } = built(source, join(tools, "bin"));
    expect(readFileSync(built(source, withoutUv).file)).toEqual(readFileSync(file));

    const site = folderWith();
    succeed(python, ["-m", "pip", "install", "--no-deps", "--ignore-requires-python", "--target", site, file]);
    const probe = "import importlib.metadata, shop; print(importlib.metadata.version('shop'))";
    expect(succeed(python, ["-c", probe], site).trim()).toBe(version);
  },
);
