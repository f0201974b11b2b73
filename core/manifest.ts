/** What synthesis knows about one environment, as plain JSON beside its Terraform. */
import type { Configuration } from "./configuration";
import { UserError } from "./errors";
import type { JobDefinition, SourceLocation } from "./job/definition";
import type { PipelineSettings } from "./job/pipeline";
import type { Json } from "./json";

export const MANIFEST_FORMAT = 1;
export const MANIFEST_FILE = "brickyard.json";
/** The configuration notebook's copy on disk, beside the manifest. */
export const CONFIGURATION_FILE = "configuration.py";
/** The Terraform output in which a deployment records its `release`. */
export const RELEASE_OUTPUT = "brickyard_release";
/** The one with the fingerprint of that environment's own definition. */
export const DEFINITION_OUTPUT = "brickyard_definition";

export type Stage = "development" | "staging" | "production";

/** A local folder that is uploaded with its layout kept. */
export interface FolderEntry {
  /** Relative to the app's root. */
  readonly directory: string;
  readonly workspacePath: string;
}

export interface FileEntry {
  /** As jobs name it: a notebook has no extension, a plain file keeps its own. */
  readonly workspacePath: string;
  /** Relative to the app's root. */
  readonly file: string;
  readonly kind: "notebook" | "file";
  readonly sha256: string;
}

/** A container or a volume. */
export interface StorageEntry {
  /** What `--data NAME=DIR` calls it. */
  readonly name: string;
  readonly kind: "container" | "volume";
  /** How notebooks reach it in this environment. */
  readonly path: string;
  /** Other paths that reach the same files, such as the `abfss://` URL of a mounted container. */
  readonly aliases: readonly string[];
}

export interface CatalogEntry {
  readonly name: string;
  readonly schemas: readonly string[];
}

export interface SecretEntry {
  readonly scope: string;
  /** Absent when the scope is filled elsewhere, as a Key Vault's is, so that any key may exist. */
  readonly keys?: readonly string[];
}

export interface DestinationEntry {
  readonly key: string;
  readonly kind: "email" | "slack" | "teams" | "pagerDuty" | "webhook";
}

export interface PipelineEntry {
  readonly key: string;
  /** Workspace paths of its notebooks and files. */
  readonly sources: readonly string[];
  readonly settings?: PipelineSettings;
  readonly location?: SourceLocation;
}

export interface WarehouseEntry {
  readonly key: string;
  readonly type: "serverless" | "pro" | "classic";
  /** 0 means never. Absent where only a deployment can tell. */
  readonly autoStopMinutes?: number;
  readonly location?: SourceLocation;
}

export interface PoolEntry {
  readonly key: string;
  readonly minIdle: number;
  readonly maxCapacity?: number;
  readonly spot: boolean;
  readonly tagKeys: readonly string[];
  readonly location?: SourceLocation;
}

/** What an environment sets in each dataset of a dashboard's file. */
export interface DashboardValues {
  readonly catalog?: string;
  readonly schema?: string;
  /** Defaults, by keyword. */
  readonly parameters?: Readonly<Record<string, string>>;
}

export interface DashboardEntry extends DashboardValues {
  readonly key: string;
  /** Relative to the app's root. */
  readonly file: string;
  readonly sha256?: string;
  readonly location?: SourceLocation;
}

/** A wheel that is built from source. */
export interface WheelEntry {
  readonly key: string;
  /** Its project's folder, relative to the app's root. */
  readonly source: string;
  readonly workspacePath: string;
  readonly files: readonly Pick<FileEntry, "file" | "sha256">[];
  readonly location?: SourceLocation;
}

/** A JAR or a wheel that is to be uploaded, and is yet to be built or downloaded. */
export interface AbsentLibraryEntry {
  /** As jobs name it. */
  readonly path: string;
  /** Relative to the app's root. */
  readonly source: string;
}

/** Something outside Databricks, such as a Data Factory activity, that starts a job or a notebook. */
export interface CallerEntry {
  readonly name: string;
  readonly target: { readonly job: string } | { readonly notebook: string };
  readonly parameters: Readonly<Record<string, string>>;
  readonly location?: SourceLocation;
}

/** A setting that is still to be filled in, or a file to be built, and without which the environment cannot be deployed. */
export interface PlaceholderEntry {
  readonly setting: string;
  readonly message: string;
}

/** A setting left at a default that stays only because changing it would replace deployed resources. */
export interface LegacyDefaultEntry {
  readonly setting: "region" | "workspace.managedResourceGroup";
  readonly location?: SourceLocation;
}

/** A warning or an error that was put on a construct with CDKTF's `Annotations`. */
export interface AnnotationEntry {
  readonly severity: "error" | "warning";
  readonly message: string;
  /** Its path in the construct tree. */
  readonly construct: string;
  readonly job?: string;
}

export interface Manifest {
  readonly format: typeof MANIFEST_FORMAT;
  readonly environment: string;
  readonly stage: Stage;
  /** A fingerprint of what the app deploys to its staging environment: the same in every environment of one revision. */
  readonly release: string;
  /** Base and overlay merged, with the stage's defaults. Secrets appear by name only. */
  readonly settings: { readonly [key: string]: Json };
  readonly jobs: readonly JobDefinition[];
  readonly folders: readonly FolderEntry[];
  readonly files: readonly FileEntry[];
  readonly configuration: Configuration;
  readonly storage: readonly StorageEntry[];
  readonly catalogs: readonly CatalogEntry[];
  readonly secrets: readonly SecretEntry[];
  readonly destinations: readonly DestinationEntry[];
  readonly pipelines: readonly PipelineEntry[];
  readonly warehouses?: readonly WarehouseEntry[];
  readonly pools?: readonly PoolEntry[];
  readonly dashboards?: readonly DashboardEntry[];
  readonly wheels?: readonly WheelEntry[];
  readonly absentLibraries?: readonly AbsentLibraryEntry[];
  readonly callers: readonly CallerEntry[];
  readonly placeholders?: readonly PlaceholderEntry[];
  readonly legacyDefaults?: readonly LegacyDefaultEntry[];
  readonly annotations?: readonly AnnotationEntry[];
  /** What differs when a job runs on a laptop. */
  readonly local: {
    /** Values that replace configuration variables of the same name. */
    readonly notebookSettings: { readonly [name: string]: Json };
  };
}

export function parseManifest(text: string, file: string): Manifest {
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(text);
  } catch (error) {
    throw new UserError(`${file} is not JSON (${(error as Error).message}). Run "cdktf synth" to write it again.`);
  }
  if (manifest?.format !== MANIFEST_FORMAT) {
    throw new UserError(
      `${file} has manifest format ${manifest?.format}, and this Brickyard reads format ${MANIFEST_FORMAT}. ` +
        "Use the brickyard command that is installed with the app.",
    );
  }
  return manifest as Manifest;
}
