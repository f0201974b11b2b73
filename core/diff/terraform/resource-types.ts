/** Which attributes the providers cannot change in place (azurerm 4.55, databricks 1.99), and what is then lost. */
import { without } from "../../json";
import { isSame } from "../../json/compare";
import {
  addedOrRemoved,
  always,
  comparedAs,
  computed,
  defaultsTo,
  each,
  type ForceNew,
  ignoringCase,
  ignoringFinalSlash,
  itemRemoved,
  turnedOff,
} from "./force-new";

export interface ResourceType {
  /** The data that goes when the resource does. */
  readonly holds?: string;
  /** By the attribute's dotted path. */
  readonly forceNew: Readonly<Record<string, ForceNew>>;
}

const region = comparedAs((text) => text.toLowerCase().replaceAll(" ", ""));
const PLACE = { name: always, location: region, resource_group_name: always };
const IN_FACTORY = each(["name", "data_factory_id"]);

/** The block is computed as a whole too, so taking it away changes nothing. */
const customParameter =
  (forces: ForceNew): ForceNew =>
  (change) =>
    change.after.custom_parameters !== undefined && forces(change);

const AZURERM: Record<string, ResourceType> = {
  azurerm_resource_group: { holds: "everything in the group", forceNew: { name: always, location: region } },
  azurerm_storage_account: {
    holds: "every file in the account",
    forceNew: {
      ...PLACE,
      ...each(["account_tier", "provisioned_billing_model_version"]),
      ...each(["is_hns_enabled", "nfsv3_enabled", "infrastructure_encryption_enabled"]),
      ...each(["queue_encryption_key_type", "table_encryption_key_type"], defaultsTo("Service")),
      account_kind: ({ was, is = "StorageV2" }) => was !== "Storage" && is !== "StorageV2",
      account_replication_type: comparedAs((text) => text.endsWith("ZRS")),
      dns_endpoint_type: defaultsTo("Standard"),
      edge_zone: region,
      large_file_share_enabled: computed(turnedOff),
      immutability_policy: addedOrRemoved,
      "immutability_policy.state": ({ was }) => was === "Locked",
    },
  },
  azurerm_storage_container: {
    holds: "every file in the container",
    forceNew: {
      name: always,
      // Going from the account's name to its id is done in place, and the way back is not.
      storage_account_id: ({ was }) => Boolean(was),
      storage_account_name: ({ was, is }) => Boolean(was && is),
      default_encryption_scope: computed(),
      encryption_scope_override_enabled: defaultsTo(true),
    },
  },
  azurerm_storage_data_lake_gen2_filesystem: {
    holds: "every file in the container",
    forceNew: { ...each(["name", "storage_account_id"]), default_encryption_scope: computed() },
  },
  azurerm_databricks_workspace: {
    holds: "everything in the workspace",
    forceNew: {
      ...PLACE,
      ...each(["infrastructure_encryption_enabled", "load_balancer_backend_address_pool_id"]),
      managed_resource_group_name: computed(
        ({ was, is, before }) => is !== (was ?? `databricks-rg-${String(before.resource_group_name)}`),
      ),
      sku: ({ is }) => is === "trial",
      ...each(
        ["virtual_network_id", "public_subnet_name", "private_subnet_name", "machine_learning_workspace_id"].map(
          (name) => `custom_parameters.${name}`,
        ),
        customParameter(always),
      ),
      ...each(
        ["storage_account_name", "nat_gateway_name", "public_ip_name", "vnet_address_prefix"].map(
          (name) => `custom_parameters.${name}`,
        ),
        computed(),
      ),
      "enhanced_security_compliance.compliance_security_profile_enabled": turnedOff,
      "enhanced_security_compliance.compliance_security_profile_standards": itemRemoved,
    },
  },
  azurerm_key_vault: { holds: "every secret in the vault", forceNew: PLACE },
  azurerm_databricks_access_connector: { forceNew: PLACE },
  azurerm_role_assignment: {
    forceNew: {
      ...each(["scope", "principal_id", "delegated_managed_identity_resource_id"]),
      ...each(["description", "condition", "condition_version"]),
      ...each(["name", "principal_type", "role_definition_id"], computed()),
      role_definition_name: computed(ignoringCase),
    },
  },
  azurerm_data_factory: { forceNew: { ...PLACE, managed_virtual_network_enabled: turnedOff } },
  azurerm_data_factory_pipeline: { forceNew: IN_FACTORY },
  azurerm_data_factory_custom_dataset: { forceNew: { ...IN_FACTORY, type: always } },
  azurerm_data_factory_linked_service_azure_databricks: { forceNew: IN_FACTORY },
  azurerm_data_factory_linked_service_data_lake_storage_gen2: { forceNew: IN_FACTORY },
  azurerm_data_factory_trigger_tumbling_window: {
    forceNew: {
      ...IN_FACTORY,
      ...each(["frequency", "interval"]),
      start_time: comparedAs((text) => Date.parse(text) || text),
    },
  },
};

const SECURABLES = each([
  ...["metastore", "catalog", "schema", "table", "volume", "function", "model", "pipeline", "share", "recipient"],
  ...["external_location", "storage_credential", "credential", "foreign_connection"],
]);

const PERMISSION_OBJECTS = each([
  ...["job_id", "pipeline_id", "cluster_id", "cluster_policy_id", "instance_pool_id", "authorization"],
  ...["notebook", "directory", "workspace_file", "repo"].flatMap((kind) => [`${kind}_id`, `${kind}_path`]),
  ...["sql_endpoint_id", "sql_dashboard_id", "sql_alert_id", "sql_query_id", "dashboard_id", "alert_v2_id"],
  ...["experiment_id", "registered_model_id", "serving_endpoint_id", "vector_search_endpoint_id"],
  ...["app_name", "database_instance_name"],
]);

const DATABRICKS: Record<string, ResourceType> = {
  databricks_metastore: {
    holds: "every catalog in the metastore",
    // The service appends the metastore's id, so the provider takes any prefix of the deployed root as that root.
    forceNew: { storage_root: ({ was = "", is = "" }) => !String(was).startsWith(String(is)) },
  },
  databricks_catalog: {
    holds: "every table in the catalog",
    forceNew: {
      ...each(["connection_name", "provider_name", "share_name"], ignoringCase),
      storage_root: ignoringFinalSlash,
      options: ({ was, is }) => !isSame(without(was, "authorized_paths"), without(is, "authorized_paths")),
    },
  },
  databricks_schema: {
    holds: "every table in the schema",
    forceNew: { ...each(["name", "catalog_name"], ignoringCase), storage_root: ignoringFinalSlash },
  },
  databricks_sql_table: {
    holds: "the table",
    forceNew: {
      ...each(["catalog_name", "schema_name"], ignoringCase),
      ...each(["table_type", "storage_credential_name", "options"]),
      data_source_format: computed(ignoringCase),
      partitions: computed(),
      comment: ({ after }) => after.table_type === "VIEW",
    },
  },
  databricks_volume: {
    holds: "the volume, with its files if it is a managed one",
    forceNew: {
      ...each(["catalog_name", "schema_name"], ignoringCase),
      volume_type: always,
      storage_location: computed(ignoringFinalSlash),
    },
  },
  databricks_pipeline: {
    holds: "every table of the pipeline",
    forceNew: {
      storage: always,
      catalog: ({ before, after }) => !isSame(before.storage, after.storage),
      "gateway_definition.connection_id": always,
      ...each(["gateway_definition.gateway_storage_catalog", "gateway_definition.gateway_storage_schema"]),
      ...each(["ingestion_definition.connection_name", "ingestion_definition.ingestion_gateway_id"]),
    },
  },
  databricks_storage_credential: { forceNew: { name: always } },
  databricks_external_location: { forceNew: { name: ignoringCase } },
  databricks_grant: { forceNew: { principal: always, ...SECURABLES } },
  databricks_grants: { forceNew: SECURABLES },
  databricks_permissions: { forceNew: PERMISSION_OBJECTS },
  databricks_service_principal: { forceNew: { application_id: computed() } },
  databricks_notification_destination: {
    forceNew: each(
      ["email", "generic_webhook", "microsoft_teams", "pagerduty", "slack"].map((kind) => `config.${kind}`),
      addedOrRemoved,
    ),
  },
  databricks_cluster: { forceNew: { idempotency_token: always } },
  databricks_sql_endpoint: { forceNew: {} },
  databricks_instance_pool: {
    forceNew: {
      ...each(["disk_spec", "preloaded_spark_versions", "preloaded_docker_image"]),
      ...each(["node_type_id", "azure_attributes.spot_bid_max_price"], computed()),
      "azure_attributes.availability": computed(defaultsTo("ON_DEMAND_AZURE")),
      enable_elastic_disk: defaultsTo(true),
    },
  },
  databricks_dashboard: { forceNew: { parent_path: comparedAs((path) => path.replace(/^\/Workspace(?=\/)/, "")) } },
  databricks_mount: {
    forceNew: {
      ...each(["abfs", "adl", "gs", "s3", "wasb", "uri", "resource_id", "extra_configs", "encryption_type"]),
      ...each(["cluster_id", "name"], computed()),
    },
  },
  databricks_secret_scope: { forceNew: each(["name", "initial_manage_principal", "keyvault_metadata"]) },
  databricks_secret: { forceNew: each(["string_value", "scope", "key"]) },
  databricks_secret_acl: { forceNew: each(["scope", "principal", "permission"]) },
  databricks_notebook: { forceNew: { path: always } },
  databricks_workspace_file: { forceNew: { path: always } },
  databricks_file: { forceNew: { path: always } },
  databricks_directory: { forceNew: { path: ({ was, is }) => is !== `${String(was)}/` } },
};

export const RESOURCE_TYPES: ReadonlyMap<string, ResourceType> = new Map(
  Object.entries({ ...AZURERM, ...DATABRICKS, terraform_data: { forceNew: { triggers_replace: always } } }),
);
