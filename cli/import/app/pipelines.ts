/** A bundle's pipelines as `new Pipeline(…)`. */
import { hasWildcard } from "../../../core/glob";
import type { PipelineDefinition, PipelineSettings } from "../../../core/job/pipeline";
import { at as nodeAt, fieldsOf as nodeFields } from "../../../core/job-file/node";
import { at, isPlainObject, stringsIn } from "../../../core/json";
import { writePermissions } from "../jobs/job";
import { list, object, quote } from "../typescript/code";
import { resourceKey } from "../typescript/names";
import { type CatalogWriter, HIVE } from "./catalog";
import { permissionsOf } from "./permissions";
import { inProviderWords } from "./provider-words";
import { type BundleTarget, mapVersions, type Readings, type Version, versionsByKey } from "./targets";
import type { AppWorkload } from "./workload";

/** These have the same name in the provider, and no option of their own. */
const OVERRIDES = ["storage", "photon", "channel", "edition", "event_log", "budget_policy_id", "tags"] as const;
const IMPORTED = [
  ...OVERRIDES,
  ..."name catalog schema target root_path libraries environment configuration serverless clusters".split(" "),
  ..."continuous development notifications run_as permissions".split(" "),
];
const CLUSTER_FIELDS = [
  ..."label num_workers autoscale node_type_id driver_node_type_id instance_pool_id driver_instance_pool_id".split(" "),
  ..."policy_id apply_policy_default_values spark_conf spark_env_vars custom_tags init_scripts".split(" "),
  ..."azure_attributes cluster_log_conf enable_local_disk_encryption ssh_public_keys".split(" "),
];
const SERVICE_DEFAULTS: Readonly<Record<string, unknown>> = { photon: false, channel: "CURRENT", edition: "ADVANCED" };
const SOURCE_FILE = /\.(py|sql|ipynb)$/i;

/** Text keeps its references. A number or a flag that comes from a variable is only in the resolved settings. */
function withWrittenText(resolved: unknown, written: unknown): unknown {
  if (Array.isArray(resolved))
    return resolved.map((item, index) => withWrittenText(item, Array.isArray(written) ? written[index] : undefined));
  if (!isPlainObject(resolved)) return typeof resolved === "string" ? (written ?? resolved) : resolved;
  return Object.fromEntries(
    Object.entries(resolved).map(([key, field]) => [key, withWrittenText(field, at(written, key))]),
  );
}

const pick = (fields: object, names: readonly string[]): object =>
  Object.fromEntries(
    Object.entries(fields).filter(([name, value]) => names.includes(name) && value !== SERVICE_DEFAULTS[name]),
  );

type Versions = readonly Version<Readings<PipelineDefinition>>[];

class PipelineWriter {
  private readonly resource: string;

  constructor(
    private readonly workload: AppWorkload,
    private readonly catalog: CatalogWriter,
    private readonly bundleKey: string,
  ) {
    this.resource = `pipelines.${bundleKey}`;
  }

  write(versions: Versions): void {
    const { workload, bundleKey } = this;
    const key = resourceKey(bundleKey, "pipeline");
    const props = mapVersions(versions, (pipeline, target) => this.propsOf(pipeline, target, versions));
    if (props.some(({ value }) => value.sources.length === 0)) {
      workload.remarks.leaveBehind(`${this.resource}: it has no source code at hand.`);
      return;
    }
    workload.remarks.note("Each pipeline's name gains the app's and the environment's before it.");
    const writer = workload.writer(bundleKey);
    const schemas = mapVersions(
      versions,
      ({ written: { settings } }) => settings.schema || settings.target || "default",
    );
    const variants = workload.unifier.variantsOf(props, bundleKey).map(({ targets, value }) => {
      const { name, sources, configuration, dependencies, continuous, permissions, overrides } =
        workload.withoutCredentials(value, bundleKey);
      const code = object({
        name: name === key ? undefined : writer.optional(name),
        sources: writer.data(sources),
        schema: this.catalog.schema(
          schemas.filter(({ target }) => targets.includes(target)),
          bundleKey,
        ),
        configuration: writer.data(configuration),
        dependencies: dependencies && list(dependencies.map(writer.constructOr)),
        continuous: continuous ? writer.data(continuous) : undefined,
        permissions: writePermissions(writer, permissions),
        overrides: writer.overrides(overrides),
      });
      return { targets, value: `new ${workload.module.call("Pipeline", "env", quote(key), code)}` };
    });
    workload.declare({
      reference: `resources.${this.resource}`,
      name: [bundleKey, "pipeline"],
      variants,
      members: { id: "resource.id" },
    });
    workload.adopt(bundleKey, `databricks_pipeline.${key}`, versions);
  }

  private propsOf({ written, resolved }: Readings<PipelineDefinition>, target: BundleTarget, all: Versions) {
    const withText = withWrittenText(resolved.settings, written.settings) as PipelineSettings;
    const settings = this.workload.pathsOf(target).localise({ written: withText, resolved: resolved.settings });
    const declared = target.resource("pipelines", this.bundleKey);
    this.noteLeftBehind(settings, target);
    return {
      name: settings.name,
      sources: this.sourcesOf({ written, resolved }, target),
      configuration: settings.configuration,
      dependencies: settings.environment?.dependencies,
      continuous: settings.continuous ?? false,
      permissions: permissionsOf(this.resource, declared?.written ?? {}, this.workload.remarks),
      overrides: inProviderWords(this.overridesOf(settings, resolved.settings, target, all)) as object,
    };
  }

  private overridesOf(
    settings: PipelineSettings,
    resolved: PipelineSettings,
    target: BundleTarget,
    all: Versions,
  ): object {
    const { files } = this.workload;
    const root = resolved.root_path && files.localPath(resolved.root_path, target);
    const isElsewhere = all.some(
      ({ target, value }) => value.resolved.settings.catalog !== this.catalog.names.get(target),
    );
    const followsStage = all.every(
      ({ target, value }) => isDevelopment(value.resolved.settings, target) === (target.mode === "development"),
    );
    const hasOwnIdentity = nodeAt(target.resolved.bundle.config, "resources", "pipelines", this.bundleKey, "run_as");
    return {
      catalog: isElsewhere ? (resolved.catalog && resolved.catalog !== HIVE ? settings.catalog : null) : undefined,
      // Going from `target` to `schema` is a migration of the pipeline's tables, which cannot be undone.
      ...(!settings.schema && { schema: null, target: settings.target }),
      root_path: root
        ? root === "." && files.folder === "."
          ? undefined
          : this.workload.pathsOf(target).uploaded(root)
        : settings.root_path,
      serverless: settings.serverless ? undefined : false,
      cluster: settings.clusters?.map((cluster) => pick(cluster, CLUSTER_FIELDS)),
      development: followsStage ? undefined : isDevelopment(resolved, target),
      notification: settings.notifications,
      run_as: hasOwnIdentity && { user_name: null, service_principal_name: null, ...settings.run_as },
      ...pick(settings, OVERRIDES),
    };
  }

  private sourcesOf({ written, resolved }: Readings<PipelineDefinition>, target: BundleTarget): string[] {
    const { files, remarks } = this.workload;
    return resolved.sources.flatMap(({ kind, path: given }, index) => {
      const path = files.localPath(given, target);
      if (path !== undefined && kind !== "glob" && !hasWildcard(path)) return files.need(path);
      if (path === undefined && kind !== "glob") return written.sources[index]?.path ?? given;
      if (path === undefined) remarks.leaveBehind(`${this.resource}: the sources in ${given}.`);
      else remarks.note(`${this.bundleKey}: "sources" lists the files that ${given} matches. Add any new one there.`);
      const matches = path === undefined ? [] : files.matching(path);
      return matches.filter((file) => SOURCE_FILE.test(file)).map((file) => files.need(file));
    });
  }

  private noteLeftBehind(settings: PipelineSettings, target: BundleTarget): void {
    const { remarks } = this.workload;
    const declared = nodeAt(target.resolved.bundle.config, "resources", "pipelines", this.bundleKey);
    remarks.leaveFieldsBehind(this.resource, [...nodeFields(declared).keys()], IMPORTED);
    remarks.leaveFieldsBehind(`${this.resource}.environment`, Object.keys(settings.environment ?? {}), [
      "dependencies",
    ]);
    remarks.leaveFieldsBehind(
      `${this.resource}.clusters`,
      (settings.clusters ?? []).flatMap(Object.keys),
      CLUSTER_FIELDS,
    );
    const libraries = (settings.libraries ?? []).flatMap(({ whl, jar, maven }) =>
      stringsIn([whl, jar, maven?.coordinates]),
    );
    remarks.leaveFieldsBehind(`${this.resource}.libraries`, libraries, []);
  }
}

function isDevelopment({ development = false }: PipelineSettings, target: BundleTarget): boolean {
  const preset = target.text("presets", "pipelines_development");
  return development || (preset === undefined ? target.mode === "development" : preset === "true");
}

export function writePipelines(workload: AppWorkload, catalog: CatalogWriter): void {
  const pipelines = versionsByKey(workload.targets, ({ written, resolved }) =>
    (resolved.pipelines ?? []).map((pipeline, index) => [
      pipeline.key,
      { written: written.pipelines?.[index] ?? pipeline, resolved: pipeline },
    ]),
  );
  for (const [key, versions] of pipelines) new PipelineWriter(workload, catalog, key).write(versions);
}
