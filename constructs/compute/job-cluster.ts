import type { SourceLocation } from "../../core/job/definition";
import { clusterSchema } from "../../core/job/schema";
import type { ClusterSettings } from "../../core/job/settings";
import type { Patch } from "../../core/patch";
import type { ClusterSizing } from "../settings/schema";
import { check } from "../validation/check";
import { callerLocation } from "../validation/location";
import {
  choice,
  flag,
  listOf,
  madeBy,
  mapOf,
  optional,
  patchOf,
  props,
  refined,
  satisfying,
  text,
  whole,
} from "../validation/schemas";
import { Secret } from "../values/secret";
import { InstancePool } from "./instance-pool";
import { type Libraries, libraryList } from "./libraries";

export type Settings = Readonly<Record<string, string | number | boolean | Secret>>;
export type Workers = NonNullable<ClusterSizing["workers"]>;

interface CommonProps {
  /** Its `job_cluster_key`. A job with several clusters needs keys. @default "main" */
  readonly key?: string;
  /** Whether the tasks that use it share one cluster. @default true */
  readonly shared?: boolean;
  /** A `spark_version`. @default The environment's `cluster.runtime`. */
  readonly runtime?: string;
  /** @default The environment's `cluster.policyId`, if any. */
  readonly policyId?: string;
  /** @default The runtime's own engine. */
  readonly photon?: boolean;
  /** @default "dedicated", which has Unity Catalog, mounts and MLlib. */
  readonly accessMode?: "dedicated" | "standard" | "none";
  /** @default None. */
  readonly sparkConf?: Settings;
  /** @default None. */
  readonly environmentVariables?: Settings;
  /** Uploaded files, or paths in the workspace, a volume or `abfss://`. @default None. */
  readonly initScripts?: readonly string[];
  /** @default Only the job's, which the service passes on. */
  readonly tags?: Readonly<Record<string, string>>;
  /** Installed for each task that runs here. @default None. */
  readonly libraries?: Libraries;
  /** Jobs API fields that are not modelled. Objects merge, lists replace, and `null` removes. @default None. */
  readonly overrides?: Patch<ClusterSettings>;
}

interface OwnMachines {
  /** @default The environment's `cluster.nodeType`. */
  readonly nodeType?: string;
  /** @default The same as the workers. */
  readonly driverNodeType?: string;
  /** Workers on spot machines, falling back to on-demand ones. The driver is always on demand. @default false */
  readonly spot?: boolean;
  readonly pool?: never;
  readonly driverPool?: never;
  readonly poolId?: never;
  readonly driverPoolId?: never;
}

/** A pool decides the machines and their pricing. */
interface PooledMachines {
  /** @default The workers' pool. */
  readonly driverPool?: InstancePool;
  /** The same, by the id of one that is already in the workspace. @default The workers' pool. */
  readonly driverPoolId?: string;
  readonly nodeType?: never;
  readonly driverNodeType?: never;
  readonly spot?: never;
}

interface OwnPool extends PooledMachines {
  readonly pool: InstancePool;
  readonly poolId?: never;
}

interface ExistingPool extends PooledMachines {
  readonly poolId: string;
  readonly pool?: never;
}

export type JobClusterProps = CommonProps & (OwnMachines | OwnPool | ExistingPool);

const setting = satisfying<Settings[string]>(
  (value) => value instanceof Secret || ["string", "number", "boolean"].includes(typeof value),
  "text, a number, a boolean or a secret",
);

const poolOr = (idProp: string) =>
  optional(madeBy(InstancePool, `new InstancePool (${idProp} takes an id or a lookup)`));

const eachProp = props<JobClusterProps>({
  key: optional(text),
  shared: optional(flag),
  runtime: optional(text),
  policyId: optional(text),
  photon: optional(flag),
  accessMode: optional(choice(["dedicated", "standard", "none"])),
  sparkConf: optional(mapOf(setting)),
  environmentVariables: optional(mapOf(setting)),
  initScripts: optional(listOf(text)),
  tags: optional(mapOf(text)),
  libraries: optional(libraryList),
  overrides: optional(patchOf(clusterSchema)),
  nodeType: optional(text),
  driverNodeType: optional(text),
  spot: optional(flag),
  poolId: optional(text),
  driverPoolId: optional(text),
  pool: poolOr("poolId"),
  driverPool: poolOr("driverPoolId"),
});

const withOneOfEachPool = refined(
  eachProp,
  ({ pool, poolId, driverPool, driverPoolId }) => !(pool && poolId) && !(driverPool && driverPoolId),
  "names a pool both as an object and by its id. Keep one.",
);

const anyIsSet = (...values: unknown[]): boolean => values.some((value) => value !== undefined);

const withPoolOrNodeType = refined(
  withOneOfEachPool,
  ({ pool, poolId, nodeType, driverNodeType, spot }) =>
    !(anyIsSet(pool, poolId) && anyIsSet(nodeType, driverNodeType, spot)),
  "takes its machines from a pool, which decides their type and price. Leave out nodeType, driverNodeType and spot.",
);

const jobClusterProps = refined(
  withPoolOrNodeType,
  ({ pool, poolId, driverPool, driverPoolId }) => anyIsSet(pool, poolId) || !anyIsSet(driverPool, driverPoolId),
  "has a pool for its driver and none for its workers. Add pool or poolId.",
);

/** A cluster that lives for one run. Several jobs may use the same definition. */
export class JobCluster {
  static singleNode(props: JobClusterProps = {}): JobCluster {
    return new JobCluster(0, props);
  }

  static fixed(workers: number, props: JobClusterProps = {}): JobCluster {
    check("The number of workers", whole(1), workers);
    return new JobCluster(workers, props);
  }

  static autoscaling(min: number, max: number, props: JobClusterProps = {}): JobCluster {
    check("The least number of workers", whole(0), min);
    check("The most workers", whole(Math.max(min, 1)), max);
    return new JobCluster({ min, max }, props);
  }

  /** @internal From the current folder. */
  readonly location: SourceLocation | undefined = callerLocation(process.cwd());

  private constructor(
    readonly workers: Workers,
    readonly props: JobClusterProps,
  ) {
    check("A job cluster", jobClusterProps, props);
  }
}
