import type { Pipeline as DatabricksPipeline, PipelineConfig } from "@cdktf/provider-databricks/lib/pipeline";
import { Construct } from "constructs";
import { UserError } from "../../core/errors";
import { isAbsolute } from "../../core/job/paths";
import { pipelineSources } from "../../core/job/pipeline";
import { SINGLE_NODE } from "../../core/job/single-node";
import type { PipelineEntry } from "../../core/manifest";
import { didYouMean } from "../../core/suggest";
import { readProviderPipeline } from "../../core/terraform/read-back";
import { Schema } from "../catalog/schema";
import { type Dependencies, dependencyList, requirementLines } from "../compute/libraries";
import { Environment } from "../environment/environment";
import { accessControlList, declarePermissions, managedBy, PIPELINE_LEVELS } from "../identity/permissions";
import { type Access, onSynthesis, type TerraformJson } from "../stack/hooks";
import { binding } from "../terraform/cdk";
import { JOB_NEEDS, type ResourceProps, renamedWith } from "../terraform/resources";
import { plain, unescaped } from "../terraform/text";
import { check } from "../validation/check";
import { callerLocation } from "../validation/location";
import {
  flag,
  madeBy,
  mapOf,
  nonEmptyListOf,
  optional,
  orToken,
  props,
  resourceKey,
  text,
  whole,
} from "../validation/schemas";
import { type Permissions, permissions } from "../values/permissions";
import { resourceProps } from "../values/renamable";

export interface PipelineProps extends ResourceProps<PipelineConfig> {
  /** @default The key. */
  readonly name?: string;
  /** Uploaded notebooks or files, or absolute workspace paths of either. */
  readonly sources: readonly [string, ...string[]];
  /** Where its tables go. Deleting the pipeline deletes them. */
  readonly schema: Schema;
  /** What its code reads with `spark.conf.get`, since it cannot `%run` the configuration notebook. @default None. */
  readonly configuration?: Readonly<Record<string, string>>;
  /** Wheels, and lines of a pip requirements file. A relative path names an uploaded file. @default None. */
  readonly dependencies?: Dependencies;
  /** Classic compute with this many workers, within the environment's cap. @default Serverless compute. */
  readonly workers?: number;
  /** Where schedules are paused, this is off. @default false: it updates when a task or a person starts it. */
  readonly continuous?: boolean;
  /** @default Only the environment's. */
  readonly permissions?: Permissions;
}

const pipelineProps = props<PipelineProps>({
  ...resourceProps<PipelineConfig>(),
  name: optional(text),
  sources: nonEmptyListOf(text),
  schema: madeBy(Schema, "env.catalog.schema"),
  configuration: optional(mapOf(text)),
  dependencies: optional(dependencyList),
  workers: optional(orToken(whole(0))),
  continuous: optional(flag),
  permissions: optional(permissions),
});

/** A declarative pipeline that publishes to Unity Catalog. Run it with `job.pipeline`. */
export class Pipeline extends Construct {
  readonly resource: DatabricksPipeline;
  private readonly env = Environment.of(this);
  private readonly location = callerLocation(this.env.root);

  constructor(
    scope: Construct,
    private readonly key: string,
    private readonly props: PipelineProps,
  ) {
    check("The key of a pipeline", resourceKey, key);
    check(`The pipeline ${key}`, pipelineProps, props);
    super(scope, `pipeline-${key}`);
    const Resource = binding<typeof DatabricksPipeline>("databricks_pipeline");
    const { resources } = this.env.stackContext;
    this.resource = resources.declare(this, Resource, key, this.config(), { ...props, holdsData: true });
    this.resource.dependsOn = [...(this.resource.dependsOn ?? []), `local.${JOB_NEEDS}`];
    onSynthesis(this, {
      grantAccess: (access) => this.grantAccess(access),
      describe: (terraform) => ({ pipelines: this.describe(terraform) }),
    });
  }

  private config(): PipelineConfig {
    const { env, key, props } = this;
    const { settings, notebooks } = env;
    const { runAs } = settings;
    const dependencies = requirementLines(notebooks, props.dependencies);
    return {
      // Names are unique in a workspace, which several environments may share.
      name: `${env.stackContext.names.choose(undefined, "-")}-${props.name ?? key}`,
      catalog: env.catalog.name,
      schema: props.schema.resource?.name ?? props.schema.name,
      // It goes on sys.path, so that sources can import the uploaded modules.
      rootPath: `/Workspace${notebooks.root}`,
      library: props.sources
        .map((source) => this.locate(source))
        .map(({ kind, path }) => (kind === "file" ? { file: { path: `/Workspace${path}` } } : { notebook: { path } })),
      configuration: props.configuration,
      environment: dependencies.length > 0 ? { dependencies } : undefined,
      serverless: props.workers === undefined,
      cluster: props.workers === undefined ? undefined : this.clusters(props.workers),
      continuous: props.continuous === true && !settings.pauseSchedules,
      development: settings.stage === "development",
      tags: Object.keys(settings.tags).length > 0 ? settings.tags : undefined,
      runAs: runAs && (runAs.kind === "user_name" ? { userName: runAs.name } : { servicePrincipalName: runAs.name }),
    };
  }

  private clusters(workers: number): PipelineConfig["cluster"] {
    const { maxWorkers = Infinity, nodeType, policyId } = this.env.settings.cluster;
    const numWorkers = Math.min(workers, maxWorkers);
    const recipe = numWorkers === 0 && { sparkConf: SINGLE_NODE.spark_conf, customTags: SINGLE_NODE.custom_tags };
    return [{ label: "default", numWorkers, nodeTypeId: nodeType, policyId, ...recipe }];
  }

  private locate(source: string): { kind: "notebook" | "file"; path: string } {
    if (isAbsolute(source))
      return { kind: /\.(py|sql)$/.test(source) ? "file" : "notebook", path: inWorkspace(source) };
    const { notebooks } = this.env;
    const paths = [`${notebooks.root}/${source}`, notebooks.path(source)];
    const entry = notebooks.files.find(({ workspacePath }) => paths.includes(workspacePath));
    if (entry) return { kind: entry.kind, path: entry.workspacePath };
    const uploaded = notebooks.files.map(({ workspacePath }) => workspacePath.slice(notebooks.root.length + 1));
    throw new UserError(
      `The pipeline ${this.key} has the source "${source}", which is not uploaded.${didYouMean(source, uploaded)}`,
    );
  }

  private grantAccess({ identities }: Access): void {
    const permissionsKey = (key: string): string => `pipeline-${key}`;
    declarePermissions(this.env.stackContext, this, permissionsKey(this.key), {
      list: accessControlList(
        PIPELINE_LEVELS,
        this.env.settings.permissions,
        this.props.permissions,
        managedBy(identities),
      ),
      on: { pipelineId: this.resource.id },
      ...renamedWith(this.props, permissionsKey),
    });
  }

  private describe({ resource }: TerraformJson): PipelineEntry[] {
    const { key, location, props } = this;
    const body = resource.databricks_pipeline?.[this.resource.friendlyUniqueId];
    const settings = readProviderPipeline(unescaped(body ?? {}));
    // Terraform refers to the schema's resource only so that it is made first.
    if (settings.schema && settings.schema === plain(this, props.schema.resource?.name))
      settings.schema = props.schema.name;
    const sources = pipelineSources(settings).flatMap(({ kind, path }) => (kind === "glob" ? [] : inWorkspace(path)));
    return [{ key, sources, settings, location }];
  }
}

function inWorkspace(path: string): string {
  return path.replace(/^\/Workspace(?=\/)/, "");
}
