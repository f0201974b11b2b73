import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Environment, Job, JobCluster, LibraryFile, type LibraryFileProps, Serverless } from "cdktf-brickyard";
import { review } from "../../core/diff/review";
import { environmentTarget } from "../../core/target";
import { appFolder, notebook, synth } from "../support/app";
import { run, writeFiles } from "../support/cli";

function installing(props: LibraryFileProps, files = {}) {
  const build = (env: Environment) => {
    const libraries = [new LibraryFile(env, "tools", props)];
    new Job(env, "a", { compute: JobCluster.fixed(1), libraries }).notebook("a", "load");
  };
  const stack = synth(build, {}, { "notebooks/load.py": notebook(), ...files });
  return { ...stack, libraries: stack.job("a").task("a").libraries };
}

test("a JAR goes to a folder of the environment's own in the volume", () => {
  const { libraries, terraform } = installing(
    { source: "target/shop-*.jar", volume: "/Volumes/a/b/c/" },
    { "target/shop-1.0.jar": "classes" },
  );
  const path = "/Volumes/a/b/c/shop-dev/target/shop-1.0.jar";
  expect(libraries).toEqual([{ jar: path }]);
  expect(terraform.resource.databricks_file["library--tools"].path).toBe(path);
});

test("a wheel goes to the workspace, and is a dependency too", () => {
  const build = (env: Environment) => {
    const dependencies = [new LibraryFile(env, "tools", { source: "dist/*.whl" })];
    new Job(env, "a", { compute: Serverless.environment({ dependencies }) }).notebook("a", "load");
  };
  const { job } = synth(build, {}, { "notebooks/load.py": notebook(), "dist/tools-1-py3-none-any.whl": "" });
  expect(job("a").settings.environments?.[0]?.spec?.dependencies).toEqual([
    "/Workspace/shop-dev/dist/tools-1-py3-none-any.whl",
  ]);
});

test("a file that is yet to be built is a warning, and Terraform refuses to plan", () => {
  const { findings, terraform } = installing({ source: "dist/tools-*.whl" });
  expect(findings.filter(({ rule }) => rule === "missing-library")).toMatchObject([
    { severity: "warning", message: 'The wheel "dist/tools-*.whl" is not there yet.' },
  ]);
  expect(terraform.resource.terraform_data.brickyard_placeholders.lifecycle.postcondition).toMatchObject([
    { error_message: "The library tools is not there yet. Build or download dist/tools-*.whl before you deploy." },
  ]);
});

test("other bytes are another release", () => {
  const releaseWith = (bytes: string) => installing({ source: "a.jar" }, { "a.jar": bytes }).manifest.release;
  expect(releaseWith("one")).toBe(releaseWith("one"));
  expect(releaseWith("one")).not.toBe(releaseWith("two"));
});

test.each([
  [{ source: "*.jar" }, { "a.jar": "", "b.jar": "" }, "must be one file, and is a.jar or b.jar"],
  [{ source: "a.jar" }, { "a.jar": Buffer.alloc(10 * 1024 * 1024 + 1) }, 'Give the library a "volume"'],
  [{ source: "a.jar" }, { "a.jar": "", "notebooks/a.jar": "" }, "Remove notebooks/a.jar"],
  [{ source: "target" }, {}, "the path of a .jar or a .whl file"],
  [{ source: "a.jar", volume: "dbfs:/jars" }, {}, "a path in /Volumes"],
])("%j is refused (%#)", (props, files, message) => {
  expect(() => installing(props, files)).toThrow(message);
});

test("synthesis puts the file's own bytes where Terraform reads them, and keeps no earlier copy", () => {
  const cwd = appFolder({
    "main.ts": `import { baseSettings, Environment, LibraryFile, synthesize } from "cdktf-brickyard";
      synthesize((app) => {
        const env = new Environment(app, "dev", baseSettings({}, { name: "shop", stage: "staging", workspace: { url: "http://127.0.0.1:9" } }));
        new LibraryFile(env, "tools", { source: "a.jar" });
      });`,
  });
  const stack = join(cwd, "cdktf.out", "stacks", "dev");
  for (const bytes of ["one\r\n", "two\r\n"]) {
    writeFiles(cwd, { "a.jar": bytes });
    const env = { CDKTF_OUTDIR: "cdktf.out" };
    expect(run(process.execPath, ["--require", "tsx/cjs", "main.ts"], { cwd, env })).toMatchObject({ status: 0 });
    const { resource } = JSON.parse(readFileSync(join(stack, "cdk.tf.json"), "utf8"));
    expect(readFileSync(join(stack, resource.databricks_workspace_file["library--tools"].source), "utf8")).toBe(bytes);
  }
  expect(readdirSync(join(stack, "libraries", "tools"))).toHaveLength(1);
});

test.each([undefined, "/Volumes/a/b/c"])(
  "a review names the changed file and the jobs that install it (%s)",
  (volume) => {
    const stackWith = (bytes: string) => {
      const { manifest, terraform } = installing({ source: "a.jar", volume }, { "a.jar": bytes });
      return { ...environmentTarget(manifest, "/", () => Buffer.from(bytes)), manifest, terraform };
    };
    const { environments } = review({ base: [stackWith("one")], head: [stackWith("two")], now: new Date() });
    expect(environments[0]?.changes).toMatchObject([{ kind: "changed", file: "a.jar", reaches: ["a"] }]);
  },
);
