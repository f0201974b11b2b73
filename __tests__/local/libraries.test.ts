import { join } from "node:path";
import { stringify } from "yaml";
import { loadJobFile } from "../../cli/job-file";
import { librariesOf, preinstalledOn } from "../../local/engine/libraries";
import { folderWith } from "../support/cli";

/** The words for pip, of an environment that is declared in an included file. */
function wordsFor(dependencies: string[], files: Record<string, string>) {
  const task = { task_key: "a", environment_key: "e", python_wheel_task: { package_name: "a", entry_point: "a" } };
  const environments = [{ environment_key: "e", spec: { environment_version: "4", dependencies } }];
  const folder = folderWith({
    "databricks.yml": stringify({ bundle: { name: "a" }, include: ["resources/*.yml"] }),
    "resources/job.yml": stringify({ resources: { jobs: { a: { tasks: [task], environments } } } }),
    ...files,
  });
  const target = loadJobFile(join(folder, "databricks.yml"));
  return librariesOf(target, target.jobs[0], task).map((word) => word.replace(folder, "BUNDLE"));
}

test("an environment's paths start at the file that declares it", () => {
  const words = wordsFor(["../dist/*.whl", "-r ./more.txt", "rich>=13"], {
    "dist/a-1.whl": "",
    "resources/more.txt": "",
  });
  expect(words).toEqual(["BUNDLE/dist/a-1.whl", "-r", "BUNDLE/resources/more.txt", "rich>=13"]);
});

test.each(["../dist/*.whl", "--editable ${workspace.file_path}"])("%s is installed from the project", (dependency) => {
  expect(wordsFor([dependency], { "pyproject.toml": "" })).toEqual(["BUNDLE"]);
});

test("a wheel with no project to build it from is refused", () => {
  expect(() => wordsFor(["../dist/*.whl"], {})).toThrow("Build it first.");
});

test("a task may import what its own runtime has installed, and no more", () => {
  expect(preinstalledOn({ version: "18" })).toMatchObject({ yaml: "pyyaml", sklearn: "scikit-learn", tqdm: "tqdm" });
  expect(preinstalledOn({ version: "16.4" })).not.toHaveProperty("tqdm");
});
