/** `JobCluster` and `Library`. */
import { isDeepStrictEqual } from "node:util";
import { isAbsolute } from "../../../core/job/paths";
import type { ClusterSettings, LibrarySettings } from "../../../core/job/settings";
import { list, mapValues, object, type Props, quote } from "../typescript/code";
import { isCount, take, takeCode } from "./take";
import type { Writer } from "./writer";

const ACCESS_MODES = new Map([
  ["SINGLE_USER", "dedicated"],
  ["USER_ISOLATION", "standard"],
  ["NONE", "none"],
]);

const SINGLE_NODE = {
  spark_conf: { "spark.databricks.cluster.profile": "singleNode", "spark.master": "local[*]" },
  custom_tags: { ResourceClass: "SingleNode" },
};

/** Fields that the construct would add, and that the original does not have. */
type Removals = Record<string, null | Record<string, null>>;

/** The construct writes the whole single-node recipe, so what the original has of it need not be said. */
function takeSingleNodeConfig(cluster: ClusterSettings, removals: Removals): void {
  for (const field of ["spark_conf", "custom_tags"] as const) {
    const given = cluster[field];
    const absent: Record<string, null> = {};
    for (const [name, value] of Object.entries(SINGLE_NODE[field])) {
      if (given?.[name] === undefined) absent[name] = null;
      else take(given, name, (text) => text === value);
    }
    removals[field] = given ? absent : null;
  }
}

function takeSize(cluster: ClusterSettings, removals: Removals): [factory: string, ...counts: (string | undefined)[]] {
  const { autoscale, num_workers: workers = 0 } = cluster;
  if (workers === 0) take(cluster, "num_workers");
  if (autoscale) {
    const { min_workers: min = 0, max_workers: max } = autoscale;
    const isFixed = typeof min === "number" && typeof max === "number";
    if (max !== undefined && (!isFixed || (isCount(min, 0) && isCount(max, Math.max(min, 1))))) {
      return ["autoscaling", takeCode(autoscale, "min_workers") ?? "0", takeCode(autoscale, "max_workers")];
    }
  } else if (workers === 0) {
    takeSingleNodeConfig(cluster, removals);
    return ["singleNode"];
  } else if (typeof workers !== "number" || isCount(workers)) {
    return ["fixed", takeCode(cluster, "num_workers")];
  }
  // A size that the constructs refuse goes into the overrides, where the checks will explain it.
  if (cluster.num_workers === undefined) removals.num_workers = null;
  return ["fixed", "1"];
}

function takeMachines(writer: Writer, cluster: ClusterSettings, removals: Removals): Props {
  const pricing = (availability: string) => (given: object) =>
    isDeepStrictEqual(
      { first_on_demand: 1, spot_bid_max_price: -1, ...given },
      { availability, first_on_demand: 1, spot_bid_max_price: -1 },
    );
  if (cluster.policy_id === undefined) take(cluster, "azure_attributes", pricing("ON_DEMAND_AZURE"));
  const poolId = writer.optional(take(cluster, "instance_pool_id"));
  if (poolId) return { poolId, driverPoolId: writer.optional(take(cluster, "driver_instance_pool_id")) };
  if (cluster.node_type_id === undefined) removals.node_type_id = null;
  return {
    nodeType: writer.optional(take(cluster, "node_type_id")),
    driverNodeType: writer.optional(take(cluster, "driver_node_type_id")),
    spot: take(cluster, "azure_attributes", pricing("SPOT_WITH_FALLBACK_AZURE")) && "true",
  };
}

/** The construct infers a script's kind from its path, so only those where that comes out right. */
function initScriptPath(script: NonNullable<ClusterSettings["init_scripts"]>[number]): string | undefined {
  const [[kind, { destination = "" } = {}] = [], ...others] = Object.entries(script);
  const implied =
    /^(abfss|dbfs|file):\//.exec(destination)?.[1] ?? (destination.startsWith("/Volumes/") ? "volumes" : "workspace");
  const isKnownPlace = !destination.startsWith("$") || destination.startsWith("${workspace.file_path}/");
  return kind === implied && others.length === 0 && isAbsolute(destination) && isKnownPlace ? destination : undefined;
}

/** `identity` is the cluster's key, or that it is not shared. */
export function writeCluster(writer: Writer, cluster: ClusterSettings, identity: Props): string {
  const removals: Removals = {};
  if (cluster.spark_version === undefined) removals.spark_version = null;
  if (cluster.data_security_mode === undefined) removals.data_security_mode = null;
  const [factory, ...counts] = takeSize(cluster, removals);
  const withSecrets = (settings: Record<string, string> = {}): string | undefined =>
    object(
      mapValues(settings, (text) => {
        const secret = writer.variables.secretName(text);
        return secret ? writer.module.call("secret", quote(secret)) : writer.text(text);
      }),
    );
  const runtime = writer.optional(take(cluster, "spark_version"));
  const machines = takeMachines(writer, cluster, removals);
  const engine = take(cluster, "runtime_engine", (name) => name === "PHOTON" || name === "STANDARD");
  const accessMode = ACCESS_MODES.get(take(cluster, "data_security_mode", (mode) => ACCESS_MODES.has(mode)) ?? "");
  const scripts = take(cluster, "init_scripts", (all) => all.every(initScriptPath));
  const props = {
    ...identity,
    runtime,
    ...machines,
    policyId: writer.optional(take(cluster, "policy_id")),
    photon: engine && String(engine === "PHOTON"),
    accessMode: accessMode === "dedicated" ? undefined : writer.data(accessMode),
    sparkConf: withSecrets(take(cluster, "spark_conf")),
    environmentVariables: withSecrets(take(cluster, "spark_env_vars")),
    initScripts: writer.data(scripts?.map(initScriptPath)),
    tags: object(mapValues(take(cluster, "custom_tags") ?? {}, writer.text)),
    overrides: writer.overrides({ ...cluster, ...removals }),
  };
  return writer.module.call(`JobCluster.${factory}`, ...counts, object(props));
}

function writeLibrary(writer: Writer, { pypi, cran, maven, whl, jar, requirements }: LibrarySettings): string {
  const { module, text } = writer;
  const repo = writer.optional((pypi ?? cran ?? maven)?.repo);
  if (pypi) return module.call("Library.pypi", text(pypi.package), object({ repo }));
  if (cran) return module.call("Library.cran", text(cran.package), object({ repo }));
  if (maven)
    return module.call(
      "Library.maven",
      text(maven.coordinates),
      object({ repo, exclusions: writer.data(maven.exclusions) }),
    );
  const built = writer.variables.construct(whl ?? jar ?? "");
  if (built) return built;
  const factory = whl !== undefined ? "wheel" : jar !== undefined ? "jar" : "requirements";
  return module.call(`Library.${factory}`, writer.upload(whl ?? jar ?? requirements ?? ""));
}

export function takeLibraries(writer: Writer, task: { libraries?: LibrarySettings[] }): string | undefined {
  const isTyped = (library: LibrarySettings): boolean => Object.keys(library).length === 1 && library.egg === undefined;
  const libraries = take(task, "libraries", (all) => all.every(isTyped));
  return (
    libraries &&
    writer.module.shared(list(libraries.map((library) => writeLibrary(writer, library))), "libraries", "list")
  );
}
