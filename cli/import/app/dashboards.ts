/** A bundle's dashboards as `new Dashboard(…)`, each with its file in dashboards/. */
import { posix } from "node:path";
import { decodeText } from "../../../core/decode";
import { pathFrom } from "../../../core/job-file/paths";
import type { Fields } from "../../../core/json";
import { writePermissions } from "../jobs/job";
import { object, quote } from "../typescript/code";
import { resourceKey } from "../typescript/names";
import { permissionsOf } from "./permissions";
import { type BundleTarget, mapVersions, optionalText, type Readings, resourcesOf, type Version } from "./targets";
import type { AppWorkload } from "./workload";

const IMPORTED = [
  ..."display_name file_path serialized_dashboard warehouse_id".split(" "),
  ..."dataset_catalog dataset_schema embed_credentials permissions".split(" "),
];

function contentOf({ files }: AppWorkload, key: string, resolved: Fields, target: BundleTarget): string | undefined {
  const { serialized_dashboard: inline } = resolved;
  if (inline) return typeof inline === "string" ? inline : `${JSON.stringify(inline, null, 2)}\n`;
  const node = target.node("resources", "dashboards", key, "file_path");
  const [file] = node ? files.onDisk(files.fromRoot(pathFrom(posix.dirname(target.resolved.file), node))) : [];
  return file && decodeText(files.read(file), file);
}

function writeDashboard(
  workload: AppWorkload,
  bundleKey: string,
  versions: readonly Version<Readings<Fields>>[],
): void {
  const { module, remarks, variables, extraFiles } = workload;
  const resource = `dashboards.${bundleKey}`;
  const contents = versions.map(({ target, value }) => contentOf(workload, bundleKey, value.resolved, target));
  if (contents.includes(undefined) || versions.some(({ value }) => !value.written.warehouse_id)) {
    remarks.leaveBehind(`${resource}: it lacks its file or its warehouse.`);
    return;
  }
  const key = resourceKey(bundleKey, "dashboard");
  const settings = mapVersions(versions, ({ written, resolved }, target) => {
    const content = contents[versions.findIndex((version) => version.target === target)] ?? "";
    const path = `dashboards/${content === contents[0] ? key : `${key}.${target.name}`}.lvdash.json`;
    extraFiles.set(path, content);
    remarks.leaveFieldsBehind(resource, Object.keys(written), IMPORTED);
    return {
      path,
      name: (target.text("presets", "name_prefix") ?? "") + (optionalText(written.display_name) ?? bundleKey),
      warehouse: String(written.warehouse_id),
      catalog: optionalText(written.dataset_catalog),
      schema: optionalText(written.dataset_schema),
      embedCredentials: String(resolved.embed_credentials) === "true",
      permissions: permissionsOf(resource, written, remarks),
    };
  });
  const writer = workload.writer(bundleKey);
  const variants = workload.unifier.variantsOf(settings, bundleKey).map(({ targets, value }) => {
    const props = object({
      name: value.name === key ? undefined : writer.text(value.name),
      file: quote(value.path),
      warehouse: variables.construct(value.warehouse) ?? module.call("Warehouse.withId", writer.text(value.warehouse)),
      catalog: writer.optional(value.catalog) ?? "false",
      schema: writer.optional(value.schema),
      embedCredentials: value.embedCredentials ? writer.data(value.embedCredentials) : undefined,
      permissions: writePermissions(writer, value.permissions),
    });
    return { targets, value: `new ${module.call("Dashboard", "env", quote(key), props)}` };
  });
  workload.declare({
    reference: `resources.${resource}`,
    name: [bundleKey, "dashboard"],
    variants,
    members: { id: "id" },
  });
  workload.adopt(bundleKey, `databricks_dashboard.${key}`, versions);
}

export function writeDashboards(workload: AppWorkload): void {
  for (const [key, versions] of resourcesOf(workload.targets, "dashboards")) writeDashboard(workload, key, versions);
}
