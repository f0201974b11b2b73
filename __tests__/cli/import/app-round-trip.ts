// Imports a bundle as an app, runs the app, and says which jobs the Databricks CLI would deploy for a target.
// What modes and presets do is written here without the importer's own code.
import { readFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { transformSync } from "@swc/core";
import * as library from "cdktf-brickyard";
import { inspect } from "cdktf-brickyard/testing";
import { importApp } from "../../../cli/import/app";
import { openJobFile } from "../../../cli/job-file";
import { syncRootOf, uploadPathsOf } from "../../../core/job-file/deployment";
import { at, toJson } from "../../../core/job-file/node";
import { isRelative } from "../../../core/job-file/paths";
import { mapStrings } from "../../../core/json";
import { folderWith, writeFiles } from "../../support/cli";
import { normalised } from "./round-trip";

function load(file: string): object {
  const exports = {};
  const options = {
    jsc: { parser: { syntax: "typescript" }, target: "es2022" },
    module: { type: "commonjs" },
  } as const;
  const require = (path: string) => (path.startsWith(".") ? load(`${join(dirname(file), path)}.ts`) : library);
  new Function("exports", "require", transformSync(readFileSync(file, "utf8"), options).code)(exports, require);
  return exports;
}

export async function importedApp(bundle: string, root = folderWith()) {
  const app = await importApp(bundle);
  writeFiles(root, Object.fromEntries(app.files) as Record<string, string>);
  const synthesize = (target: string, settings = {}) => {
    const [overlay] = Object.values(load(join(root, "stacks", "environments", `${target}.ts`)));
    return inspect(target, library.overlay(overlay, settings), { root });
  };
  return { ...app, root, synthesize, text: (file: string) => String(app.files.get(file)) };
}

const UPLOAD = "/shop-upload";
const KINDS = {
  jobs: "job",
  pipelines: "pipeline",
  instance_pools: "instance_pool",
  sql_warehouses: "sql_endpoint",
  dashboards: "dashboard",
};

/** Built wheels, ids of resources and the deploying user's names, in one spelling for both sides. */
function withPlainReferences(text: string) {
  return text
    .replace(/^\S*(\bdist\/\*|\+[\da-f]{12}-py3-none-any)\.whl$/, "/built.whl")
    .replace(/\$\{resources\.(\w+)\.([\w-]+)\.id\}/g, (whole, kind, key) =>
      KINDS[kind] ? `<${KINDS[kind]} ${key}>` : whole,
    )
    .replace(/\$\{databricks_(job|pipeline|instance_pool|sql_endpoint|dashboard)\.([\w-]+)\.id\}/g, "<$1 $2>")
    .replace(/\$\{(workspace\.current_user\.|var\.current_user_)short_name\}/g, "short_name")
    .replace(/\$\{(bundle\.git|data)\.[^}]*\}/g, "${var.later}");
}

function comparable(jobs, rewrite: (text: string, field: string) => string) {
  const entries = jobs.map(({ key, settings, permissions = [] }) => {
    const plain = mapStrings({ ...settings, edit_mode: undefined }, (text, field) =>
      withPlainReferences(rewrite(text, field)),
    );
    const access = permissions.map((entry) =>
      Object.entries(entry)
        .sort()
        .join()
        .replace(/\$\{[^}]*\}/g, "later"),
    );
    return [key, { ...normalised(plain, key), access: [...new Set(access)].sort() }];
  });
  return Object.fromEntries(entries);
}

export function jobsOfApp({ manifest }: ReturnType<typeof inspect>) {
  const folder = new RegExp(`(/Workspace)?${manifest.folders[0]!.workspacePath}(?![\\w-])`, "g");
  return comparable(manifest.jobs, (text) => text.replace(folder, UPLOAD));
}

export function jobsOfBundle(file: string, target: string) {
  const { jobs, bundle } = openJobFile(file, { mayBeEmpty: true, ...(target !== "default" && { target }) });
  const { config, resolve } = bundle!;
  const presets: any = at(config, "presets") ? toJson(resolve(at(config, "presets")!)) : {};
  const pause_status =
    presets.trigger_pause_status ?? (at(config, "mode")?.value === "development" ? "PAUSED" : "UNPAUSED");
  const deployed = jobs.map(({ key, settings, permissions }) => {
    const starts = ["schedule", "trigger", "continuous"].filter((field) => settings[field]);
    const withPresets = {
      max_concurrent_runs: presets.jobs_max_concurrent_runs,
      ...settings,
      ...Object.fromEntries(starts.map((field) => [field, { pause_status, ...settings[field] }])),
      name: (presets.name_prefix ?? "") + (settings.name ?? key),
      tags: { ...presets.tags, ...settings.tags },
    };
    return { key, permissions, settings: withPresets };
  });

  const folder = posix.dirname(config.file);
  const home = posix.relative(posix.join(folder, syncRootOf(bundle!)), folder);
  const artifactPath = at(config, "workspace", "artifact_path");
  const volume = /^\/Volumes\/.*/.exec(String(artifactPath && toJson(resolve(artifactPath))))?.[0];
  const uploaded = (text: string) =>
    uploadPathsOf(bundle!).reduce(
      (result, path) =>
        result
          .replaceAll(`/Workspace/${path}`, UPLOAD)
          .replaceAll(`/Workspace${path}`, UPLOAD)
          .replaceAll(path, UPLOAD),
      text,
    );
  return comparable(deployed, (text, field) => {
    const isPath = /^(notebook_path|python_file|path|project_directory|whl|jar|requirements)$/.test(field);
    // The CLI uploads a local JAR to the artifact path, and only from a volume does every cluster install one.
    if (field === "jar" && volume && isRelative(text)) return posix.join(volume, UPLOAD, home, text);
    if (isPath && home && /^[\w.]/.test(text) && !text.includes(":")) return posix.join(home, text);
    if (field !== "dependencies") return uploaded(text);
    return uploaded(text).replace(
      /^(-r |-e |--editable |(?=\.))([\w.].*)/,
      (_, option, path) => option + posix.join(UPLOAD, home, path),
    );
  });
}
