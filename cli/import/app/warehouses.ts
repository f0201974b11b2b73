/** A bundle's SQL warehouses as `new SqlWarehouse(…)`, sized by the overlays. */
import { WAREHOUSE_SIZES } from "../../../core/compute/warehouse-sizes";
import { formatDuration } from "../../../core/duration";
import { at, type Fields, fieldsOf, itemsOf } from "../../../core/json";
import { writePermissions } from "../jobs/job";
import { isCount } from "../jobs/take";
import { data, object, type Props, quote } from "../typescript/code";
import { resourceKey } from "../typescript/names";
import { type Overlays, sizeByOverlay } from "./overlay";
import { permissionsOf } from "./permissions";
import { type BundleTarget, mapVersions, type Readings, resourcesOf, type Version } from "./targets";
import type { AppWorkload } from "./workload";

const IMPORTED = [
  ..."name cluster_size min_num_clusters max_num_clusters auto_stop_mins enable_serverless_compute".split(" "),
  ..."warehouse_type enable_photon spot_instance_policy channel tags permissions".split(" "),
];
/** The construct's, as code. */
const DEFAULTS: Props = { size: '"2X-Small"', clusters: "1", autoStop: '"10m"', serverless: "true" };

/** With the defaults of the Databricks CLI. Nothing if a value is not known, or not valid. */
function sizingOf(given: Fields): Props | undefined {
  const min = Number(given.min_num_clusters ?? 1);
  const max = Number(given.max_num_clusters ?? 1);
  const minutes = Number(given.auto_stop_mins ?? 120);
  const size = WAREHOUSE_SIZES.find((each) => each === given.cluster_size);
  if (!size || !isCount(min) || !isCount(max, min) || !isCount(minutes, 0)) return undefined;
  return {
    size: quote(size),
    clusters: data(min === max ? min : { min, max }),
    autoStop: quote(minutes === 0 ? "never" : formatDuration(minutes * 60)),
    serverless: String(String(given.enable_serverless_compute) === "true"),
  };
}

function settingsOf(
  key: string,
  { written, resolved }: Readings<Fields>,
  target: BundleTarget,
  { remarks }: AppWorkload,
) {
  const tags = itemsOf(at(written, "tags", "custom_tags")).map((tag) => [
    fieldsOf(tag).key,
    String(fieldsOf(tag).value ?? ""),
  ]);
  remarks.leaveFieldsBehind(`sql_warehouses.${key}`, Object.keys(written), IMPORTED);
  remarks.leaveFieldsBehind(`sql_warehouses.${key}.tags`, Object.keys(fieldsOf(written.tags)), ["custom_tags"]);
  return {
    name: (target.text("presets", "name_prefix") ?? "") + String(written.name ?? key),
    tags: tags.length > 0 ? Object.fromEntries(tags) : undefined,
    permissions: permissionsOf(`sql_warehouses.${key}`, written, remarks),
    overrides: {
      warehouseType: resolved.warehouse_type === "CLASSIC" ? "CLASSIC" : undefined,
      enablePhoton: String(resolved.enable_photon) === "false" ? false : undefined,
      spotInstancePolicy: written.spot_instance_policy,
      channel: { name: at(written, "channel", "name") },
    },
  };
}

function writeWarehouse(
  workload: AppWorkload,
  overlays: Overlays,
  bundleKey: string,
  versions: readonly Version<Readings<Fields>>[],
): void {
  const key = resourceKey(bundleKey, "warehouse");
  const sizings = mapVersions(versions, ({ resolved }) => sizingOf(resolved));
  const sizing = sizeByOverlay(overlays, ["warehouses", key], sizings, DEFAULTS);
  if (!sizing) {
    workload.remarks.leaveBehind(
      `sql_warehouses.${bundleKey}: its size, clusters or auto-stop are not known, or not valid.`,
    );
    return;
  }
  const writer = workload.writer(bundleKey);
  const settings = mapVersions(versions, (value, target) => settingsOf(bundleKey, value, target, workload));
  const variants = workload.unifier.variantsOf(settings, bundleKey).map(({ targets, value }) => {
    const props = object({
      name: writer.text(value.name),
      ...sizing,
      tags: writer.data(workload.withoutCredentials(value.tags, bundleKey)),
      permissions: writePermissions(writer, value.permissions),
      overrides: writer.overrides(value.overrides),
    });
    return { targets, value: `new ${workload.module.call("SqlWarehouse", "env", quote(key), props)}` };
  });
  const reference = `resources.sql_warehouses.${bundleKey}`;
  workload.declare({ reference, name: [bundleKey, "warehouse"], variants, members: { id: "id" } });
  workload.adopt(bundleKey, `databricks_sql_endpoint.${key}`, versions);
}

export function writeWarehouses(workload: AppWorkload, overlays: Overlays): void {
  for (const [key, versions] of resourcesOf(workload.targets, "sql_warehouses"))
    writeWarehouse(workload, overlays, key, versions);
}
