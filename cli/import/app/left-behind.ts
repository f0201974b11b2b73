/** What a bundle has beyond its resources and variables, and no part of the app stands for. */
import { differByStage } from "../../../core/checks/model/catalog-names";
import { at, fieldsOf } from "../../../core/job-file/node";
import type { Remarks } from "./remarks";
import type { BundleTarget } from "./targets";

const IMPORTED_KINDS = ["jobs", "pipelines", "schemas", "volumes", "sql_warehouses", "instance_pools", "dashboards"];
const IMPORTED_PRESETS = [
  "name_prefix",
  "tags",
  "trigger_pause_status",
  "jobs_max_concurrent_runs",
  "pipelines_development",
];
const ONE_CLUSTER = "the cluster that replaces those of all jobs";
const PYTHON = "the resources that Python defines or changes";
const SECTIONS: readonly (readonly [path: string, meaning: string])[] = [
  ["python", PYTHON],
  ["experimental.python", PYTHON],
  ["experimental.scripts", "the scripts that run around a deployment"],
  ["scripts", "the commands for `bundle run`"],
  ["cluster_id", ONE_CLUSTER],
  ["compute_id", ONE_CLUSTER],
  ["bundle.cluster_id", ONE_CLUSTER],
  ["bundle.compute_id", ONE_CLUSTER],
  ["workspace.profile", "deploy with DATABRICKS_CONFIG_PROFILE set"],
  ["workspace.root_path", "the app has its own folder in the workspace, which notebooks.workspaceFolder moves"],
];

export function leaveRestBehind(target: BundleTarget, remarks: Remarks): void {
  const { config } = target.resolved.bundle;
  const keysAt = (section: string): string[] => [...fieldsOf(at(config, section)).keys()];
  for (const kind of keysAt("resources").filter((each) => !IMPORTED_KINDS.includes(each))) {
    for (const key of target.keysOf(kind))
      remarks.leaveBehind(`${kind}.${key}: this kind of resource is not imported.`);
  }
  remarks.leaveFieldsBehind("presets", keysAt("presets"), IMPORTED_PRESETS);
  for (const [path, meaning] of SECTIONS) {
    if (at(config, ...path.split("."))) remarks.leaveBehind(`${path}: ${meaning}.`);
  }
  for (const { name, here, elsewhere } of target.resolved.bundle.variableValues()) {
    const isUnlike = (other: string): boolean => other !== here && !differByStage(other, here ?? "");
    if (/catalog/i.test(name) && here && elsewhere.some(isUnlike))
      remarks.leaveBehind(
        `The check catalog-of-other-target for \${var.${name}}. In an app it knows only names that differ by a stage, as shop and shop_dev do.`,
      );
  }
  if (target.mode === "development" && !target.text("presets", "name_prefix")) {
    remarks.note(
      'In a development stage, set BRICKYARD_PREFIX, such as to your initials, for the "[dev you]" before names.',
    );
  }
  if (/\.(cloud|gcp)\.databricks\.com/.test(target.text("workspace", "host") ?? "")) {
    remarks.note("The bundle deploys to AWS or GCP, and Brickyard is made for Azure.");
  }
}
