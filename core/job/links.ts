/** Ids do not exist before deployment, so the model names the resource instead, as Terraform or a bundle would. */

const JOB_LINK = /^\$\{(?:databricks_job|resources\.jobs)\.([\w-]+)\.id\}$/;
const PIPELINE_LINK = /^\$\{(?:databricks_pipeline|resources\.pipelines)\.([\w-]+)\.id\}$/;
const DASHBOARD_LINK = /^\$\{databricks_dashboard\.([\w-]+)\.id\}$/;
const WAREHOUSE_LINK = /^\$\{databricks_sql_endpoint\.([\w-]+)\.id\}$/;
const POOL_LINK = /^\$\{databricks_instance_pool\.([\w-]+)\.id\}$/;
const DESTINATION_LINK = /^\$\{databricks_notification_destination\.([\w-]+)\.id\}$/;

/** The key of the job that a `job_id` names, if it names one of ours. */
export function linkedJobKey(jobId: string | number): string | undefined {
  return JOB_LINK.exec(String(jobId))?.[1];
}

/** The key of the pipeline that a `pipeline_id` names, if it names one of ours. */
export function linkedPipelineKey(pipelineId: string): string | undefined {
  return PIPELINE_LINK.exec(pipelineId)?.[1];
}

/** The key of the notification destination that a webhook's `id` names, if it names one of ours. */
export function linkedDestinationKey(id: string): string | undefined {
  return DESTINATION_LINK.exec(id)?.[1];
}

export const linkedDashboardKey = (id: string): string | undefined => DASHBOARD_LINK.exec(id)?.[1];
export const linkedWarehouseKey = (id: string): string | undefined => WAREHOUSE_LINK.exec(id)?.[1];
export const linkedPoolKey = (id: string): string | undefined => POOL_LINK.exec(id)?.[1];

const ANY_LINK = /^\$\{(?:databricks_\w+|resources\.\w+)\.([\w-]+)\.id\}$/;
const LOOKUP = /^\$\{data\.databricks_\w+\.named-([\w-]+)--[\da-f]{8}\.id\}$/;

/** An id for people to read: the key of what it links to, the name that it looks up, or else the id itself. */
export function idLabel(id: string | number): string {
  return (ANY_LINK.exec(String(id)) ?? LOOKUP.exec(String(id)))?.[1] ?? String(id);
}

/** Whether a value holds a `${…}` variable, so that we cannot know it before deployment. */
export function hasVariable(value: unknown): boolean {
  return typeof value === "string" && value.includes("${");
}
