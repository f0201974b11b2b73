import { DEPLOYER, invalid, newNumber, type Routes } from "./api";
import type { Contents } from "./contents";
import { ownedByDeployer } from "./permissions";

const TASKS_PER_PAGE = 100;
const WITH_SOURCE = ["notebook_task", "spark_python_task", "dbt_task"];

export function clusterWithDefaults(cluster: any) {
  if (cluster.instance_pool_id && (cluster.node_type_id || cluster.driver_node_type_id)) {
    throw invalid("The field 'node_type_id' cannot be supplied when an instance pool ID is provided.");
  }
  if (cluster.driver_instance_pool_id && !cluster.instance_pool_id) {
    throw invalid("The driver can use an instance pool only if the workers do.");
  }
  if (cluster.instance_pool_id) return { ...cluster, azure_attributes: {} };
  const onDemand = { availability: "ON_DEMAND_AZURE", first_on_demand: 1, spot_bid_max_price: -1 };
  return { enable_elastic_disk: true, ...cluster, azure_attributes: { ...onDemand, ...cluster.azure_attributes } };
}

/** The service promises no order, so each list that the provider sorts comes back reversed. */
function monitoringWithDefaults({ email_notifications = {}, webhook_notifications: given, timeout_seconds = 0 }: any) {
  const webhooks = Object.entries<any[]>(given ?? {}).map(([event, hooks]) => [event, hooks.toReversed()]);
  return { email_notifications, webhook_notifications: given && Object.fromEntries(webhooks), timeout_seconds };
}

function taskWithDefaults(task: any, source: string): any {
  const filled = { run_if: "ALL_SUCCESS", ...task, ...monitoringWithDefaults(task) };
  if (task.depends_on) filled.depends_on = task.depends_on.toReversed();
  if (task.new_cluster) filled.new_cluster = clusterWithDefaults(task.new_cluster);
  if (task.spark_jar_task) filled.spark_jar_task = { run_as_repl: true, ...task.spark_jar_task };
  for (const kind of WITH_SOURCE) if (task[kind]) filled[kind] = { source, ...task[kind] };
  if (task.for_each_task) {
    // The provider leaves the webhooks of this one as they come.
    const { webhook_notifications } = task.for_each_task.task;
    const inner = { ...taskWithDefaults(task.for_each_task.task, source), webhook_notifications };
    filled.for_each_task = { ...task.for_each_task, task: inner };
  }
  return filled;
}

function withDefaults({ run_as, access_control_list, ...settings }: any) {
  const source = settings.git_source ? "GIT" : "WORKSPACE";
  return {
    max_concurrent_runs: 1,
    queue: { enabled: true },
    ...settings,
    ...monitoringWithDefaults({ webhook_notifications: {}, ...settings }),
    format: "MULTI_TASK",
    tasks: settings.tasks?.map((task: any) => taskWithDefaults(task, source)).reverse(),
    job_clusters: settings.job_clusters?.map((entry: any) => ({
      ...entry,
      new_cluster: clusterWithDefaults(entry.new_cluster),
    })),
  };
}

export const identityIn = (settings: any) => settings.run_as?.service_principal_name ?? settings.run_as?.user_name;

export function jobRoutes({ jobs }: Contents): Routes {
  const find = (id: string | number) => {
    if (jobs.has(String(id))) return jobs.find(id);
    throw invalid(`Job ${id} does not exist.`);
  };
  const read = (id: string) => {
    const { permissions, ...job } = find(id);
    return { job_id: Number(id), creator_user_name: DEPLOYER, ...job };
  };
  return {
    "POST 2.2/jobs/create": ({ input }) => {
      const job_id = newNumber();
      const run_as_user_name = identityIn(input) ?? DEPLOYER;
      jobs.create(job_id, { settings: withDefaults(input), run_as_user_name, permissions: ownedByDeployer() });
      return { job_id };
    },
    "POST 2.2/jobs/reset": ({ input: { job_id, new_settings } }) => {
      const job = find(job_id);
      job.settings = withDefaults(new_settings);
      job.run_as_user_name = identityIn(new_settings) ?? job.run_as_user_name;
      return {};
    },
    "GET 2.2/jobs/get": ({ input: { job_id, page_token = 0 } }) => {
      const job = read(job_id);
      const [start, end] = [Number(page_token), Number(page_token) + TASKS_PER_PAGE];
      const { tasks = [] } = job.settings;
      const settings = { ...(start === 0 && job.settings), tasks: tasks.slice(start, end) };
      return { ...job, settings, next_page_token: end < tasks.length ? String(end) : undefined };
    },
    // A lookup starts here.
    "GET 2.1/jobs/list": ({ input: { name } }) => ({
      jobs: [...jobs.keys()].map(read).filter(({ settings }) => settings.name === name),
    }),
    // An import starts here. This version of the API leaves a multi-task job's tasks out.
    "GET 2.0/jobs/get": ({ input }) => {
      const job = read(input.job_id);
      return { ...job, settings: { ...job.settings, tasks: undefined, job_clusters: undefined } };
    },
    "POST 2.2/jobs/delete": ({ input }) => {
      find(input.job_id);
      return jobs.remove(input.job_id);
    },
  };
}
