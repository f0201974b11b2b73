/** Gives each task its compute fields, and collects the clusters and environments that the job must then declare. */
import { UserError } from "../../core/errors";
import type { ClusterSettings, JobSettings, TaskSettings } from "../../core/job/settings";
import { at } from "../../core/json";
import { clusterOrigins, type Origins } from "../compute/cluster-origins";
import { clusterSettings } from "../compute/cluster-settings";
import { type Cluster, ExistingCluster, type Serverless } from "../compute/compute";
import { JobCluster } from "../compute/job-cluster";
import { asDependencies, type Libraries, librarySettings, requirementLines } from "../compute/libraries";
import type { Environment } from "../environment/environment";
import type { ClusterSizing } from "../settings/schema";
import type { JobProps } from "./job-props";

type Placement = Pick<
  TaskSettings,
  "job_cluster_key" | "new_cluster" | "existing_cluster_id" | "environment_key" | "libraries"
>;
type EnvironmentSpec = NonNullable<NonNullable<JobSettings["environments"]>[number]["spec"]>;

export interface SizableClusters {
  readonly hasMain: boolean;
  readonly shared: readonly string[];
  /** The tasks with a cluster of their own. */
  readonly ownedBy: readonly string[];
}

interface PlacedTask {
  readonly key: string;
  readonly libraries?: Libraries;
  readonly isNotebook?: boolean;
}

const DEFAULT_ENVIRONMENT_VERSION = 4;
const DEFAULT_CLUSTER_KEY = "main";

const keyOf = ({ props }: JobCluster): string => props.key ?? DEFAULT_CLUSTER_KEY;

export class JobCompute {
  private readonly keys = new Map<JobCluster, string>();
  private readonly clusters = new Map<string, ClusterSettings>();
  private readonly environments = new Map<string, EnvironmentSpec>();
  private readonly ownClusters = new Map<string, JobCluster>();

  constructor(
    private readonly env: Environment,
    private readonly jobKey: string,
    private readonly jobProps: Pick<JobProps, "compute" | "libraries">,
  ) {}

  onCluster(cluster: Cluster, task: PlacedTask): Placement {
    const own = cluster instanceof JobCluster ? cluster.props.libraries : cluster.libraries;
    // The API takes libraries on tasks only, never on a shared cluster.
    const all = [...(this.jobProps.libraries ?? []), ...(own ?? []), ...(task.libraries ?? [])];
    const libraries = librarySettings(this.env.notebooks, all);
    if (cluster instanceof ExistingCluster) return { existing_cluster_id: cluster.clusterId, libraries };
    if (cluster.props.shared === false) return { ...this.onOwnCluster(cluster, task), libraries };
    return { job_cluster_key: this.keys.get(cluster) ?? this.share(cluster), libraries };
  }

  onOwnCluster(cluster: JobCluster, task: PlacedTask): Placement {
    this.ownClusters.set(task.key, cluster);
    return { new_cluster: this.render(cluster, task.key) };
  }

  /** A notebook may go without an environment. A task with libraries of its own gets an environment of its own. */
  onServerless(serverless: Serverless | undefined, task: PlacedTask): Placement {
    const { notebooks } = this.env;
    const libraries = librarySettings(notebooks, [...(this.jobProps.libraries ?? []), ...(task.libraries ?? [])]);
    if (!serverless?.environment && task.isNotebook && libraries.length === 0) return {};

    const { key = "default", version = DEFAULT_ENVIRONMENT_VERSION, dependencies } = serverless?.environment ?? {};
    const { pip, jars } = asDependencies(libraries);
    const spec = {
      environment_version: String(version),
      dependencies: [...requirementLines(notebooks, dependencies), ...pip],
      java_dependencies: jars,
    };
    const environmentKey = task.libraries?.length ? `${key}_${task.key}` : key;
    return { environment_key: addOnce(this.environments, environmentKey, spec, "serverless environments") };
  }

  settings(): Pick<JobSettings, "job_clusters" | "environments"> {
    return {
      job_clusters: [...this.clusters].map(([job_cluster_key, new_cluster]) => ({ job_cluster_key, new_cluster })),
      environments: [...this.environments].map(([environment_key, spec]) => ({ environment_key, spec })),
    };
  }

  /** Where the fields of each cluster were set, by their dotted paths in the job's final settings. */
  origins({ job_clusters = [], tasks = [] }: JobSettings): Origins {
    const shared = new Map([...this.keys].map(([cluster, key]) => [key, cluster]));
    const clusters = [
      ...job_clusters.map(({ job_cluster_key }, index) => ({
        owner: `job_clusters.${index}`,
        cluster: shared.get(job_cluster_key),
        task: undefined,
      })),
      ...tasks.map(({ task_key, for_each_task }, index) => {
        const task = for_each_task?.task.task_key ?? task_key;
        const owner = for_each_task ? `tasks.${index}.for_each_task.task` : `tasks.${index}`;
        return { owner, cluster: this.ownClusters.get(task), task };
      }),
    ];
    const located = clusters.flatMap(({ owner, cluster, task }) => {
      const origins = cluster ? clusterOrigins(this.env.stackContext, cluster, this.sizingPaths(cluster, task)) : {};
      return Object.entries(origins).map(([field, origin]) => [`${owner}.new_cluster${field && `.${field}`}`, origin]);
    });
    return Object.fromEntries(located);
  }

  /** What an overlay can size. */
  get sizable(): SizableClusters {
    const hasMain =
      [...this.keys.keys()].some((cluster) => this.isMain(cluster)) ||
      [...this.ownClusters].some(([task, cluster]) => this.isMain(cluster, task));
    return { hasMain, shared: [...this.clusters.keys()], ownedBy: [...this.ownClusters.keys()] };
  }

  private share(cluster: JobCluster): string {
    const key = addOnce(this.clusters, keyOf(cluster), this.render(cluster), "clusters");
    this.keys.set(cluster, key);
    return key;
  }

  /** The main cluster is the job's `compute`, or else the shared one with the default key. */
  private isMain(cluster: JobCluster, ownedBy?: string): boolean {
    const { compute } = this.jobProps;
    if (ownedBy !== undefined) return cluster === compute;
    if (!(compute instanceof JobCluster)) return keyOf(cluster) === DEFAULT_CLUSTER_KEY;
    return compute.props.shared !== false && keyOf(cluster) === keyOf(compute);
  }

  /** The settings that size a cluster, the strongest last. `ownedBy` is the task, if the cluster is not shared. */
  private sizingPaths(cluster: JobCluster, ownedBy?: string): string[][] {
    const named = ownedBy === undefined ? ["clusters", keyOf(cluster)] : ["tasks", ownedBy, "cluster"];
    const paths = this.isMain(cluster, ownedBy) ? [["cluster"], named] : [named];
    return paths.map((path) => ["jobs", this.jobKey, ...path]);
  }

  private render(cluster: JobCluster, ownedBy?: string): ClusterSettings {
    const layers = this.sizingPaths(cluster, ownedBy).map((path) => at(this.env.settings, ...path));
    const sizing: ClusterSizing = Object.assign({}, ...layers);
    return clusterSettings(this.env, cluster, sizing);
  }
}

function addOnce<T>(known: Map<string, T>, key: string, value: T, what: string): string {
  if (known.has(key) && JSON.stringify(known.get(key)) !== JSON.stringify(value)) {
    throw new UserError(
      `Two different ${what} of this job have the key "${key}". Give one of them another, as in { key: "large" }.`,
    );
  }
  known.set(key, value);
  return key;
}
