/** How a construct takes part in synthesis. `synthesis/synthesis.ts` walks the tree, and lists the phases in order. */
import type { IConstruct } from "constructs";
import type { Fields } from "../../core/json";
import type { Manifest, PlaceholderEntry } from "../../core/manifest";
import type { Identity } from "../values/principal";

export interface TerraformJson {
  resource: Record<string, Record<string, Fields>>;
  data?: Record<string, Record<string, Fields>>;
  variable?: object;
  locals?: object;
  moved?: object[];
  import?: object[];
}

export interface Access {
  /** Those that the environment's jobs run as. Each needs its notebooks, secrets and data. */
  readonly identities: readonly Identity[];
  /** Those whose jobs start this construct's job. */
  readonly startedBy: readonly Identity[];
}

export interface OutputFolders {
  /** Where Terraform runs. */
  readonly stack: string;
  /** That of all stacks. What is put here outlives a synthesis. */
  readonly shared: string;
}

export interface Hooks {
  /** The key of the overlay that names this construct, such as `["jobs", "nightly"]`. */
  readonly overlayKey?: readonly string[];
  readonly runsAs?: Identity;
  /** What it lacks. The app still synthesizes, and Terraform refuses to plan. */
  readonly awaits?: PlaceholderEntry;
  /** The jobs that it starts, as `runsAs`. */
  starts?(): readonly IConstruct[];
  /** Declares what had to wait until all constructs were there. */
  finish?(): void;
  grantAccess?(access: Access): void;
  /** Puts on its resource what it would otherwise write later, since Aspects are about to look. */
  beforeAspects?(): void;
  beforeRender?(): void;
  /** On a resource: its final body, given the one that CDKTF wrote. */
  rewrite?(body: Fields): Fields;
  /** Its part of the manifest, given what will be deployed. Lists are joined with those of other parts. */
  describe?(terraform: TerraformJson): Partial<Manifest>;
  /** Writes what Terraform will read from the stack's folder. Only a synthesis that may be deployed calls it. */
  build?(folders: OutputFolders): void;
}

const registered = new WeakMap<IConstruct, Hooks[]>();

export function onSynthesis(construct: IConstruct, hooks: Hooks): void {
  registered.set(construct, [...(registered.get(construct) ?? []), hooks]);
}

/** In the order of the tree. */
export function hooksIn(scope: IConstruct): (Hooks & { readonly construct: IConstruct })[] {
  return scope.node
    .findAll()
    .flatMap((construct) => (registered.get(construct) ?? []).map((hooks) => ({ ...hooks, construct })));
}
