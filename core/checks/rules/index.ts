import type { Rule } from "../model/rule";
import { ALERT_RULES } from "./alerts";
import { annotation } from "./annotations";
import { AZURE_RULES } from "./azure";
import { CATALOG_RULES } from "./catalog";
import { CLUSTER_RULES } from "./clusters";
import { COMPUTE_RULES } from "./compute";
import { DATA_FLOW_RULES } from "./data-flow";
import { ENVIRONMENT_RULES } from "./environment";
import { FLOW_RULES } from "./flow";
import { GRAPH_RULES } from "./graph";
import { JOB_FILE_RULES } from "./job-file";
import { LIBRARY_RULES } from "./libraries";
import { LIMITATION_RULES } from "./limitations";
import { LIMIT_RULES } from "./limits";
import { MISSPELLING_RULES } from "./misspellings";
import { NOTEBOOK_RULES } from "./notebooks";
import { PARAMETER_RULES } from "./parameters";
import { PIPELINE_RULES } from "./pipelines";
import { PRODUCTION_RULES } from "./production";
import { PYTHON_RULES } from "./python";
import { REFERENCE_RULES } from "./references";
import { SCHEDULE_RULES } from "./schedule";
import { SCRIPT_RULES } from "./scripts";
import { SOURCE_RULES } from "./sources";
import { badSuppression } from "./suppressions";
import { TASK_VALUE_RULES } from "./task-values";
import { TASK_RULES } from "./tasks";
import { WIDGET_RULES } from "./widgets";
import { WORKSPACE_OBJECT_RULES } from "./workspace-objects";

/** By the headings of the rule reference. */
export const RULE_GROUPS: Readonly<Record<string, readonly Rule[]>> = {
  "Job files": JOB_FILE_RULES,
  Graph: [...GRAPH_RULES, ...FLOW_RULES],
  Tasks: TASK_RULES,
  "Schedules and triggers": SCHEDULE_RULES,
  "References and parameters": [...REFERENCE_RULES, ...TASK_VALUE_RULES, ...PARAMETER_RULES],
  "Source files": SOURCE_RULES,
  Notebooks: [...NOTEBOOK_RULES, ...WIDGET_RULES],
  Python: [...PYTHON_RULES, ...MISSPELLING_RULES],
  "Storage, secrets and configuration": ENVIRONMENT_RULES,
  Compute: [...COMPUTE_RULES, ...CLUSTER_RULES, ...LIMITATION_RULES],
  "Unity Catalog": CATALOG_RULES,
  "Data flow": DATA_FLOW_RULES,
  Libraries: LIBRARY_RULES,
  "Scripts and wheels": SCRIPT_RULES,
  Pipelines: PIPELINE_RULES,
  "Warehouses, pools and dashboards": WORKSPACE_OBJECT_RULES,
  "Limits and alerts": [...LIMIT_RULES, ...ALERT_RULES],
  Azure: AZURE_RULES,
  Production: PRODUCTION_RULES,
  CDKTF: [annotation],
  Suppressions: [badSuppression],
};

export const RULES: readonly Rule[] = Object.values(RULE_GROUPS).flat();
