/** One target as an overlay. */
import { hasVariable } from "../../../core/job/links";
import type { JobSettings } from "../../../core/job/settings";
import { accessControlOf } from "../../../core/job-file";
import { toJson } from "../../../core/job-file/node";
import { REFERENCE } from "../../../core/job-file/variables";
import { without } from "../../../core/json";
import { takeAlerts } from "../jobs/alerts";
import { takeRunAs, writePermissions } from "../jobs/job";
import { prepareSettings } from "../jobs/prepare";
import { duration, isCount, take, takeCode } from "../jobs/take";
import { takeTrigger } from "../jobs/triggers";
import { typedValue, Variables, wordsOf } from "../jobs/variables";
import { Writer } from "../jobs/writer";
import { data, Expression, joined, mapValues, object, type Props, quote } from "../typescript/code";
import { Module, type Setting } from "../typescript/module";
import { camelCase, Namespace, RESERVED_IDENTIFIERS, snakeCase } from "../typescript/names";
import { libraryImport } from "../typescript/source-file";
import type { CatalogWriter } from "./catalog";
import type { Adjustment } from "./job-merge";
import { lookupOf } from "./target-values";
import type { BundleTarget, Version } from "./targets";
import type { AppWorkload } from "./workload";

export type Overlays = ReadonlyMap<BundleTarget, OverlayWriter>;
type SizedSection = "warehouses" | "pools";

const EXAMPLE_URL = "https://adb-0000000000000000.0.azuredatabricks.net";

const LOOKUPS = new Map([
  ["warehouse", "warehouse"],
  ["instance_pool", "instancePool"],
  ["cluster", "cluster"],
  ["cluster_policy", "clusterPolicy"],
  ["job", "job"],
]);

/** An overlay has no settings of its own: a reference that is left in it gets its value at deployment. */
class DeploymentVariables extends Variables {
  constructor(
    module: Module,
    private readonly target: BundleTarget,
    private readonly workload: AppWorkload,
  ) {
    super(module, () => ({}), {
      terraformNames: workload.terraformNames,
      note: workload.remarks.note,
      codeFor: () => undefined,
    });
  }

  override require(): false {
    return false;
  }

  protected override asText(reference: string): Expression {
    const { remarks } = this.workload;
    const name = snakeCase(wordsOf(reference), "setting");
    const lookup = lookupOf(this.target, reference);
    // A name that needs another variable without a value may need this very one.
    const method = lookup && !lookup.name.includes("${var.") && LOOKUPS.get(lookup.kind);
    if (method) return new Expression(this.module.call(`lookup.${method}`, joined(this.parts(lookup.name))));
    if (lookup) remarks.leaveBehind(`The lookup of the ${lookup.kind.replaceAll("_", " ")} "${lookup.name}".`);
    remarks.note(`\${${reference}} has no value here. Give it in an overlay, or at deployment as TF_VAR_${name}.`);
    return new Expression(this.module.call("variable", quote(name)));
  }
}

export class OverlayWriter {
  /** What it is exported as. */
  readonly identifier: string;
  private readonly module: Module;
  private readonly writer: Writer;
  private readonly sized: Record<SizedSection, Props> = { warehouses: {}, pools: {} };
  private readonly jobs = new Map<string, string | undefined>();

  constructor(
    private readonly target: BundleTarget,
    private readonly workload: AppWorkload,
  ) {
    const names = new Namespace([...RESERVED_IDENTIFIERS, "base", "overlay", "placeholder"]);
    this.identifier = names.claim(camelCase(target.name, "target"), camelCase(`${target.name} overlay`, "target"));
    this.module = new Module(this.identifier);
    const variables = new DeploymentVariables(this.module, target, workload);
    this.writer = new Writer(
      this.module,
      variables,
      () => undefined,
      (text) => workload.remarks.note(`${target.name}: ${text}`),
    );
  }

  size(section: SizedSection, key: string, props: Props): void {
    this.sized[section][key] = object(props);
  }

  /** Throws if the adjustment cannot be written, and otherwise gives what writes it. */
  prepareJob(key: string, adjustment: Adjustment | undefined, enabled: boolean | undefined): () => void {
    const { writer } = this;
    const { settings: given = {}, parameters = {}, paused, permissions } = adjustment ?? {};
    const removals = given.parameters === null ? { parameters: null } : {};
    const { settings, leftOut } = prepareSettings(
      without(given, ...Object.keys(removals)) as JobSettings,
      key,
      writer.variables,
    );
    return () => {
      for (const text of leftOut) this.workload.remarks.leaveBehind(`jobs.${key}: ${text}`);
      const { schedule, trigger } = takeTrigger(writer, settings);
      const props = {
        enabled: enabled?.toString(),
        name: writer.optional(take(settings, "name")),
        schedule,
        trigger,
        paused: paused?.toString(),
        timeout: duration(take(settings, "timeout_seconds", isCount)),
        maxConcurrentRuns: takeCode(settings, "max_concurrent_runs"),
        parameters: object(
          mapValues(parameters, (text, name) => writer.text(writer.variables.withoutCredential(text, name, key))),
        ),
        tags: writer.data(take(settings, "tags")),
        alerts: takeAlerts(writer, settings),
        runAs: takeRunAs(writer, settings),
        permissions: writePermissions(writer, permissions),
        overrides: writer.overrides({ ...settings, ...removals }),
      };
      this.jobs.set(key, object(props));
    };
  }

  /** The whole file. The workload must be written by now, since only the settings that it uses are set. */
  render(catalog: CatalogWriter): string {
    const { module, workload } = this;
    const settings = [...workload.module.settings].map(([reference, setting]) => [
      setting.name,
      this.value(reference, setting),
    ]);
    const props = object({
      ...this.environment(catalog),
      workloads: object({ [workload.module.name]: object(Object.fromEntries(settings)) }),
      ...mapValues(this.sized, object),
      jobs: object(Object.fromEntries(this.jobs)),
    });
    const code = module.withConstants(
      `export const ${this.identifier} = ${module.call("overlay", "base", props?.replace("{", "{\n"))};`,
    );
    return `${libraryImport(module.imports())}\nimport { base } from "../base";\n\n${code}`;
  }

  private environment({ names, clashing }: CatalogWriter): Props {
    const { target, writer } = this;
    const isDevelopment = target.mode === "development";
    const catalog = names.get(target);
    const { jobs } = target.resolved;
    const hasClusters = jobs.some(({ settings }) => JSON.stringify(settings).includes('"new_cluster":'));
    const [tags, runAs] = [target.node("presets", "tags"), target.node("run_as")];
    return {
      stage: quote(isDevelopment || target.mode === "production" ? target.mode : "staging"),
      workspace: object({ url: this.workspaceUrl() }),
      catalog: catalog && object({ name: this.knownText(catalog), existing: "true" }),
      // Without one, this environment would claim the schemas of another.
      prefix: clashing.has(target) ? 'process.env.BRICKYARD_PREFIX || "dev"' : undefined,
      pauseSchedules: target.pauses === isDevelopment ? undefined : String(target.pauses),
      protectData: !target.mode && /^(prod|prd)/i.test(target.name) ? "true" : undefined,
      // The stage would cap the workers, and the bundle does not.
      cluster: isDevelopment && hasClusters ? "{ maxWorkers: null }" : undefined,
      tags: tags && object(mapValues(toJson(tags) as Record<string, unknown>, (value) => writer.text(String(value)))),
      runAs: runAs && takeRunAs(writer, { run_as: toJson(runAs) } as JobSettings),
      permissions: writePermissions(writer, accessControlOf(target.node("permissions"))),
    };
  }

  /** Without one, the app would create a workspace. */
  private workspaceUrl(): string {
    const host = this.target.text("workspace", "host");
    if (host && !hasVariable(host) && !/[<>\s]/.test(host)) return quote(host.replace(/^(?!https?:\/\/)/, "https://"));
    return this.placeholder(quote(EXAMPLE_URL));
  }

  private placeholder(example: string): string {
    this.workload.remarks.note(
      "Replace each placeholder(…) in stacks/ with your own value. A deployment that needs one names it.",
    );
    return this.module.call("placeholder", example);
  }

  /** For a name, which cannot wait for a Terraform variable. */
  private knownText(text: string): string {
    if (!hasVariable(text)) return quote(text);
    return this.placeholder(quote(text.replace(REFERENCE, (_, reference: string) => reference.replace(/^.*\./, ""))));
  }

  private value(reference: string, setting: Setting): string | undefined {
    const { values, variables } = this.workload;
    const text = values.overlayValue(reference, setting, this.target);
    if (text === undefined) return undefined;
    const { type } = setting;
    if (type !== "string")
      return (
        typedValue(text, type) ?? this.placeholder(data(type === "number" ? 1 : type === "boolean" ? false : type[0]))
      );
    if (values.isUsedInName(reference)) return this.knownText(text);
    return this.writer.text(this.writer.variables.valueWithoutCredential(reference, text, this.target.name, variables));
  }
}

/**
 * Gives the props of the first target, less the construct's `defaults`, and has each overlay say how its own differ.
 * Nothing if any target has none.
 */
export function sizeByOverlay(
  overlays: Overlays,
  [section, key]: readonly [SizedSection, string],
  sizings: readonly Version<Props | undefined>[],
  defaults: Props,
): Props | undefined {
  const usual = sizings[0]?.value;
  if (!usual || sizings.some(({ value }) => !value)) return undefined;
  const unlike = (own: Props, others: Props): Props =>
    mapValues(own, (code, name) => (code === others[name] ? undefined : code));
  for (const { target, value = {} } of sizings) overlays.get(target)?.size(section, key, unlike(value, usual));
  return unlike(usual, defaults);
}
