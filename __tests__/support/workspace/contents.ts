import { Store } from "./api";

/** All that a workspace holds. */
export function emptyContents() {
  return {
    jobs: new Store("Job"),
    pipelines: new Store("Pipeline"),
    files: new Store("Path"),
    volumeFiles: new Store("File"),
    clusters: new Store("Cluster"),
    warehouses: new Store("Warehouse"),
    pools: new Store("Pool"),
    policies: new Store("Policy"),
    dashboards: new Store("Dashboard"),
    mounts: new Store("Mount"),
    scopes: new Store("Scope"),
    destinations: new Store("Destination"),
    servicePrincipals: new Store("Service principal"),
    catalogs: new Store("Catalog"),
    schemas: new Store("Schema"),
    volumes: new Store("Volume"),
    credentials: new Store("Storage credential"),
    locations: new Store("External location"),
  };
}

export type Contents = ReturnType<typeof emptyContents>;

/** Lists whose order means nothing to the service. */
const UNORDERED = /^(tasks|depends_on|on_\w+|permissions)$/;
const INCIDENTAL = /^(object_id|created_time|last_updated_timestamp|etag)$/;

function canonical(key: string, value: any) {
  if (INCIDENTAL.test(key)) return undefined;
  if (!Array.isArray(value)) return JSON.stringify(value) === "{}" ? undefined : value;
  if (!UNORDERED.test(key)) return value;
  // When an event loses its last email address, the provider sends a blank for each one that it had.
  const items = value.filter((item) => item !== "");
  const text = (item: any) => item.task_key ?? JSON.stringify(item);
  return items.length === 0 ? undefined : items.sort((left, right) => (text(left) < text(right) ? -1 : 1));
}

/** Each object by its kind and name, with names in place of ids, so that two workspaces can be compared. */
export function snapshotOf(contents: Contents): Record<string, any> {
  const objects = Object.values(contents).flatMap((store) =>
    [...store].map(([id, value]) => {
      const name =
        value.settings?.name ??
        value.spec?.name ??
        value.display_name ??
        value.instance_pool_name ??
        value.cluster_name ??
        value.applicationId;
      return { id, label: `${store.kind} ${name ?? id}`, isNamed: name !== undefined, value };
    }),
  );
  const labels = new Map(objects.filter(({ isNamed }) => isNamed).map(({ id, label }) => [id, label]));
  const withNames = (value: object) =>
    JSON.stringify(value, (_, item) => (typeof item === "object" ? item : (labels.get(String(item)) ?? item)));
  return Object.fromEntries(objects.map(({ label, value }) => [label, JSON.parse(withNames(value), canonical)]));
}
