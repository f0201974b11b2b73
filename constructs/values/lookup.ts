import { lookupToken } from "../terraform/lookups";
import { check } from "../validation/check";
import { refined, text } from "../validation/schemas";

const objectName = refined(text, (name) => name !== "", "must not be empty.");

function idOf(what: string, type: string, field: string, name: string): string {
  check(`The name of the ${what} to look up`, objectName, name);
  return lookupToken(type, field, name);
}

/** The id of something that is already in the workspace, found by its name at deployment. It stands for any text. */
export const lookup = {
  warehouse: (name: string): string => idOf("warehouse", "databricks_sql_warehouse", "name", name),
  instancePool: (name: string): string => idOf("pool", "databricks_instance_pool", "name", name),
  cluster: (name: string): string => idOf("cluster", "databricks_cluster", "cluster_name", name),
  clusterPolicy: (name: string): string => idOf("policy", "databricks_cluster_policy", "name", name),
  job: (name: string): string => idOf("job", "databricks_job", "job_name", name),
} as const;
