/** The manifest is merged from what each construct describes, and from what plain CDKTF has added beside them. */
import type { JobDefinition } from "../../core/job/definition";
import { byCodeUnit } from "../../core/json";
import { type AnnotationEntry, MANIFEST_FORMAT, type Manifest } from "../../core/manifest";
import { readProviderJob } from "../../core/terraform/read-back";
import type { StackContext } from "../stack/context";
import { hooksIn, type TerraformJson } from "../stack/hooks";
import { cdk } from "../terraform/cdk";
import { plain, unescaped } from "../terraform/text";

const LISTS = [
  "jobs",
  "folders",
  "files",
  "storage",
  "catalogs",
  "secrets",
  "destinations",
  "pipelines",
  "warehouses",
  "pools",
  "dashboards",
  "wheels",
  "absentLibraries",
  "callers",
  "placeholders",
  "legacyDefaults",
  "annotations",
] as const;

function merged(parts: readonly Partial<Manifest>[]): Manifest {
  const lists = LISTS.map((name) => [name, parts.flatMap((part): readonly unknown[] => part[name] ?? [])]);
  const manifest: Manifest = Object.assign({}, ...parts, Object.fromEntries(lists));
  return { ...manifest, jobs: manifest.jobs.toSorted((left, right) => byCodeUnit(left.key, right.key)) };
}

/** Those that were made with the provider's own class. */
function plainJobs({ resources }: StackContext, { resource }: TerraformJson): JobDefinition[] {
  return Object.entries(resource.databricks_job ?? {})
    .filter(([key]) => !resources.has(`databricks_job.${key}`))
    .map(([key, body]) => ({ key, ...readProviderJob(unescaped(body)) }));
}

function annotations({ stack }: StackContext): AnnotationEntry[] {
  const { WARN, ERROR } = cdk.AnnotationMetadataEntryType;
  const owners = hooksIn(stack).filter(({ overlayKey }) => overlayKey?.[0] === "jobs");
  return stack.node.findAll().flatMap(({ node }) =>
    node.metadata
      .filter(({ type }) => type === WARN || type === ERROR)
      .map(({ type, data }) => ({
        severity: type === ERROR ? ("error" as const) : ("warning" as const),
        message: String(data),
        construct: node.path,
        job: owners.find(({ construct }) => node.scopes.includes(construct))?.overlayKey?.[1],
      })),
  );
}

export function manifestOf(context: StackContext, terraform: TerraformJson): Manifest {
  const { stack, name, settings } = context;
  return merged([
    {
      format: MANIFEST_FORMAT,
      environment: name,
      stage: settings.stage,
      settings: plain(stack, JSON.parse(JSON.stringify(settings))),
    },
    ...hooksIn(stack).flatMap(({ describe }) => describe?.(terraform) ?? []),
    { jobs: plainJobs(context, terraform), annotations: annotations(context) },
  ]);
}
