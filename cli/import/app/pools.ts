/** A bundle's instance pools as `new InstancePool(…)`, sized by the overlays. */
import { at, type Fields, itemsOf, keysOf } from "../../../core/json";
import { writePermissions } from "../jobs/job";
import { isCount } from "../jobs/take";
import { object, type Props, quote } from "../typescript/code";
import { resourceKey } from "../typescript/names";
import { type Overlays, sizeByOverlay } from "./overlay";
import { permissionsOf } from "./permissions";
import { inProviderWords } from "./provider-words";
import { mapVersions, optionalText, type Readings, resourcesOf, type Version } from "./targets";
import type { AppWorkload } from "./workload";

const IMPORTED = [
  ..."instance_pool_name node_type_id min_idle_instances max_capacity idle_instance_autotermination_minutes".split(" "),
  ..."azure_attributes preloaded_spark_versions custom_tags enable_elastic_disk disk_spec permissions".split(" "),
];
/** The construct's, as code. */
const DEFAULTS: Props = { minIdle: "0", idleTimeout: '"10m"', spot: "false" };

/** With the defaults of the service. Nothing if a value is not known, or not valid. */
function sizingOf(given: Fields): Props | undefined {
  const minIdle = Number(given.min_idle_instances ?? 0);
  const minutes = Number(given.idle_instance_autotermination_minutes ?? 60);
  if (![minIdle, minutes, Number(given.max_capacity ?? 0)].every((count) => isCount(count, 0))) return undefined;
  const spot = at(given, "azure_attributes", "availability") === "SPOT_AZURE";
  return { minIdle: String(minIdle), idleTimeout: quote(`${minutes}m`), spot: String(spot) };
}

function settingsOf(key: string, { written, resolved }: Readings<Fields>, { remarks }: AppWorkload) {
  const resource = `instance_pools.${key}`;
  const bid = Number(at(resolved, "azure_attributes", "spot_bid_max_price") ?? -1);
  const tags = keysOf(written.custom_tags).map((tag) => [tag, String(at(written, "custom_tags", tag))]);
  remarks.leaveFieldsBehind(resource, Object.keys(written), IMPORTED);
  return {
    name: String(written.instance_pool_name ?? key),
    nodeType: optionalText(written.node_type_id),
    maxCapacity: Number(resolved.max_capacity) || undefined,
    runtime: optionalText(itemsOf(written.preloaded_spark_versions)[0]),
    tags: tags.length > 0 ? Object.fromEntries(tags) : undefined,
    permissions: permissionsOf(resource, written, remarks),
    overrides: {
      azureAttributes: { spotBidMaxPrice: bid > 0 ? bid : undefined },
      enableElasticDisk: String(resolved.enable_elastic_disk) === "false" ? false : undefined,
      diskSpec: inProviderWords(resolved.disk_spec),
    },
  };
}

function writePool(
  workload: AppWorkload,
  overlays: Overlays,
  bundleKey: string,
  versions: readonly Version<Readings<Fields>>[],
): void {
  const key = resourceKey(bundleKey, "pool");
  const sizings = mapVersions(versions, ({ resolved }) => sizingOf(resolved));
  const sizing = sizeByOverlay(overlays, ["pools", key], sizings, DEFAULTS);
  if (!sizing) {
    workload.remarks.leaveBehind(`instance_pools.${bundleKey}: its counts or its timeout are not known, or not valid.`);
    return;
  }
  const writer = workload.writer(bundleKey);
  const settings = mapVersions(versions, (value) => settingsOf(bundleKey, value, workload));
  const variants = workload.unifier.variantsOf(settings, bundleKey).map(({ targets, value }) => {
    const props = object({
      name: writer.text(value.name),
      nodeType: writer.optional(value.nodeType),
      ...sizing,
      maxCapacity: writer.data(value.maxCapacity),
      runtime: writer.optional(value.runtime),
      tags: writer.data(workload.withoutCredentials(value.tags, bundleKey)),
      permissions: writePermissions(writer, value.permissions),
      overrides: writer.overrides(value.overrides),
    });
    return { targets, value: `new ${workload.module.call("InstancePool", "env", quote(key), props)}` };
  });
  const reference = `resources.instance_pools.${bundleKey}`;
  const members = { id: "id", instance_pool_id: "id" };
  workload.declare({ reference, name: [bundleKey, "pool"], variants, members });
  workload.adopt(bundleKey, `databricks_instance_pool.${key}`, versions);
}

export function writePools(workload: AppWorkload, overlays: Overlays): void {
  for (const [key, versions] of resourcesOf(workload.targets, "instance_pools"))
    writePool(workload, overlays, key, versions);
}
