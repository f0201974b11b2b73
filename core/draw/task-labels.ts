/** A task in a few words, for drawings. */
import { formatDuration } from "../duration";
import { idLabel } from "../job/links";
import { kindsOf, type RunIf, type TaskSettings } from "../job/settings";

const OPERATORS = {
  EQUAL_TO: "==",
  NOT_EQUAL: "!=",
  GREATER_THAN: ">",
  GREATER_THAN_OR_EQUAL: ">=",
  LESS_THAN: "<",
  LESS_THAN_OR_EQUAL: "<=",
};

const RUN_IF: Record<RunIf, string | undefined> = {
  ALL_SUCCESS: undefined,
  AT_LEAST_ONE_SUCCESS: "if at least one succeeded",
  NONE_FAILED: "if none failed",
  ALL_DONE: "once all are done",
  AT_LEAST_ONE_FAILED: "if at least one failed",
  ALL_FAILED: "if all failed",
};

/** What the task does: its kind, and the thing that it runs. */
export function taskAction(task: TaskSettings): [kind: string, subject: string] {
  const { condition_task: condition, for_each_task: loop, python_wheel_task: wheel, sql_task: sql } = task;
  if (task.notebook_task) return ["notebook", task.notebook_task.notebook_path];
  if (task.spark_python_task) return ["Python", task.spark_python_task.python_file];
  if (wheel) return ["wheel", [wheel.package_name, wheel.entry_point].filter(Boolean).join(":")];
  if (task.spark_jar_task) return ["JAR", task.spark_jar_task.main_class_name ?? ""];
  if (task.spark_submit_task) return ["spark-submit", task.spark_submit_task.parameters?.join(" ") ?? ""];
  if (sql?.query) return ["SQL query", sql.query.query_id];
  if (sql?.alert) return ["SQL alert", sql.alert.alert_id];
  if (sql?.dashboard) return ["SQL dashboard", sql.dashboard.dashboard_id];
  if (sql) return ["SQL", sql.file?.path ?? ""];
  if (task.dbt_task) return ["dbt", task.dbt_task.commands.map((command) => command.replace(/^dbt /, "")).join("; ")];
  if (task.python_operator_task) return ["Python operator", task.python_operator_task.main ?? ""];
  if (task.ai_runtime_task) return ["AI runtime", String(task.ai_runtime_task.experiment ?? "")];
  if (task.dashboard_task) return ["dashboard", idLabel(task.dashboard_task.dashboard_id ?? "")];
  if (task.pipeline_task) return ["pipeline", idLabel(task.pipeline_task.pipeline_id)];
  if (task.run_job_task) return ["run job", idLabel(task.run_job_task.job_id)];
  if (condition) return ["if", `${condition.left} ${OPERATORS[condition.op]} ${condition.right}`];
  if (loop) return ["for each", loop.inputs];
  return [
    kindsOf(task)[0]
      ?.replace(/_task$/, "")
      .replaceAll("_", " ") ?? "nothing to run",
    "",
  ];
}

/** What keeps the task from simply running when its dependencies succeed. */
export function taskGuards(task: TaskSettings): string[] {
  const runIf = task.depends_on?.length ? RUN_IF[task.run_if ?? "ALL_SUCCESS"] : undefined;
  return [...(task.disabled ? ["disabled"] : []), ...(runIf ? [runIf] : [])];
}

/** Where the task runs, and how long it may try. */
export function taskDetails(task: TaskSettings): string[] {
  const { max_retries: retries = 0, timeout_seconds: timeout } = task;
  const hasCluster = task.job_cluster_key ?? task.existing_cluster_id ?? task.new_cluster;
  const warehouse = (task.sql_task ?? task.notebook_task ?? task.dbt_task ?? task.dashboard_task)?.warehouse_id;
  return [
    task.job_cluster_key && `on ${task.job_cluster_key}`,
    task.existing_cluster_id && `on cluster ${idLabel(task.existing_cluster_id)}`,
    task.new_cluster && "on its own cluster",
    task.environment_key && `${hasCluster ? "environment" : "serverless"} (${task.environment_key})`,
    task.compute?.hardware_accelerator && `with ${task.compute.hardware_accelerator}`,
    warehouse && `on warehouse ${idLabel(warehouse)}`,
    retries !== 0 && `${retries < 0 ? "unlimited" : retries} ${retries === 1 ? "retry" : "retries"}`,
    timeout && `timeout ${formatDuration(timeout)}`,
  ].filter((detail): detail is string => typeof detail === "string" && detail !== "");
}
