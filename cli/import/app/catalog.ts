/** A bundle's schemas and volumes, in the one catalog that each environment has. */
import { type Fields, fieldsOf, itemsOf } from "../../../core/json";
import { PRIVILEGES } from "../../../core/privileges";
import { call, object, quote } from "../typescript/code";
import { Namespace, resourceKey, snakeCase } from "../typescript/names";
import {
  type BundleTarget,
  mapVersions,
  mostCommon,
  optionalText,
  type Readings,
  resourcesOf,
  type Version,
} from "./targets";
import type { AppWorkload } from "./workload";

type Versions = readonly Version<Readings<Fields>>[];

const SCHEMA_FIELDS = ["catalog_name", "name", "comment", "properties", "storage_root", "grants"];
const VOLUME_FIELDS = ["catalog_name", "schema_name", "name", "comment", "volume_type", "storage_location", "grants"];
/** The members of each construct that stand for the fields of a bundle's resource. */
const MEMBERS = { schema: { name: "name", id: "fullName" }, volume: { id: "resource.id" } };
/** Where a pipeline without a catalog publishes. */
export const HIVE = "hive_metastore";

/** What the `name_prefix` preset puts before the name of a schema. */
function schemaPrefix(target: BundleTarget): string {
  const prefix = target.text("presets", "name_prefix")?.replaceAll("[", "").trim();
  if (!prefix || target.text("experimental", "skip_name_prefix_for_schema") === "true") return "";
  const parts = prefix
    .split(/(\$\{[^{}]*\})/)
    .map((part, index) => (index % 2 ? part : part.replace(/[^\p{L}\d]+/gu, "_")));
  return parts.join("").replace(/^_|_$/g, "") + (prefix.endsWith("]") ? "_" : "");
}

/** The catalog that most of the target's schemas, volumes and pipelines are in. */
function usualCatalog(target: BundleTarget): string | undefined {
  const named = (kind: string): string[] =>
    target.keysOf(kind).flatMap((key) => target.text("resources", kind, key, "catalog_name") ?? []);
  const pipelines = target.resolved.pipelines ?? [];
  const owned = [...named("schemas"), ...named("volumes")];
  const published = pipelines.flatMap(({ settings }) => settings.catalog || []);
  return mostCommon(owned) ?? mostCommon(published) ?? (pipelines.length > 0 ? HIVE : undefined);
}

export class CatalogWriter {
  /** Each target has one if any needs one, since the app would otherwise create its own. */
  readonly names = new Map<BundleTarget, string>();
  /** The targets in development mode that create a schema which another target creates too. */
  readonly clashing = new Set<BundleTarget>();
  private readonly schemas: { names: Version<string>[]; use: () => string }[] = [];
  private readonly keys = new Namespace([], "_");

  constructor(private readonly workload: AppWorkload) {
    const { targets, codes } = workload;
    const usual = targets.map(usualCatalog);
    for (const [index, target] of targets.entries()) {
      const name = usual[index] ?? usual.find(Boolean);
      if (name) this.names.set(target, name);
    }
    for (const variable of this.names.size > 0 ? (targets[0].resolved.bundle.variables ?? []) : []) {
      const isCatalog = targets.every((target) => target.resolve(`\${var.${variable}}`) === this.names.get(target));
      if (isCatalog && /catalog/i.test(variable)) codes.set(`var.${variable}`, () => "env.catalog.name");
    }
    for (const [key, versions] of this.inCatalog("schemas", SCHEMA_FIELDS)) this.writeSchema(key, versions);
    for (const [key, versions] of this.inCatalog("volumes", VOLUME_FIELDS)) this.writeVolume(key, versions);
  }

  /** The schema with these names, as code. One that the bundle does not declare is there already. */
  schema(names: readonly Version<string>[], owner: string): string {
    const { values, targets } = this.workload;
    const resolved = mapVersions(names, (name, target) => target.resolve(name));
    const known = this.schemas.find((schema) =>
      resolved.every(({ target, value }) => schema.names.some((own) => own.target === target && own.value === value)),
    );
    if (known) return known.use();
    const name = values.name(names, "schema", owner);
    const key = this.keys.claim(snakeCase(name.replace(/\$\{(\w+\.)*|schema/g, " "), "main"));
    const props = object({ name: name === key ? undefined : this.workload.writer(owner).text(name), existing: "true" });
    const variants = [{ targets, value: call("env.catalog.schema", quote(key), props) }];
    const use = this.workload.declare({ name: [key, "schema"], variants });
    this.schemas.push({ names: resolved, use });
    return use();
  }

  private inCatalog(kind: string, importedFields: readonly string[]): [string, Versions][] {
    const { remarks, targets } = this.workload;
    return [...resourcesOf(targets, kind)].filter(([key, versions]) => {
      const isInCatalog = versions.every(({ target, value }) => value.resolved.catalog_name === this.names.get(target));
      const fields = versions.flatMap(({ value }) => Object.keys(value.written));
      if (isInCatalog) remarks.leaveFieldsBehind(`${kind}.${key}`, [...new Set(fields)], importedFields);
      else remarks.leaveBehind(`${kind}.${key}: it is in a second catalog, and an environment has one.`);
      return isInCatalog;
    });
  }

  private writeSchema(bundleKey: string, versions: Versions): void {
    const { workload } = this;
    const key = this.keys.claim(resourceKey(bundleKey, "schema"));
    const names = mapVersions(
      versions,
      ({ written }, target) => schemaPrefix(target) + optionalText(written.name ?? bundleKey),
    );
    const name = workload.values.name(names, `${bundleKey} name`, bundleKey);
    const settings = mapVersions(versions, ({ written }) => ({
      comment: optionalText(written.comment),
      overrides: { properties: written.properties, storageRoot: written.storage_root },
    }));
    const use = this.declare(
      "schema",
      bundleKey,
      key,
      settings,
      (props) => call("env.catalog.schema", quote(key), props),
      name,
    );
    this.schemas.push({
      names: mapVersions(versions, ({ resolved }) => optionalText(resolved.name) ?? bundleKey),
      use,
    });
    this.writeGrants(`schemas.${bundleKey}`, versions, use);

    const fullNames = mapVersions(names, (own, target) => `${this.names.get(target)}.${target.resolve(own)}`);
    for (const { target, value } of fullNames) {
      const isShared = fullNames.some((other) => other.target !== target && other.value === value);
      if (isShared && target.mode === "development") this.clashing.add(target);
    }
  }

  private writeVolume(bundleKey: string, versions: Versions): void {
    const key = resourceKey(bundleKey, "volume");
    const schema = this.schema(
      mapVersions(versions, ({ written }) => optionalText(written.schema_name) ?? "default"),
      bundleKey,
    );
    const names = mapVersions(versions, ({ written }) => optionalText(written.name) ?? bundleKey);
    const name = this.workload.values.name(names, `${bundleKey} name`, bundleKey);
    const settings = mapVersions(versions, ({ written }) => ({
      comment: optionalText(written.comment),
      overrides:
        written.volume_type === "EXTERNAL" ? { volumeType: "EXTERNAL", storageLocation: written.storage_location } : {},
    }));
    const use = this.declare(
      "volume",
      bundleKey,
      key,
      settings,
      (props) => call(`${schema}.volume`, quote(key), props),
      name,
    );
    this.writeGrants(`volumes.${bundleKey}`, versions, use);
  }

  private declare(
    kind: "schema" | "volume",
    bundleKey: string,
    key: string,
    settings: readonly Version<{ comment?: string; overrides: object }>[],
    construct: (props: string | undefined) => string,
    name: string,
  ): () => string {
    const { workload } = this;
    const writer = workload.writer(bundleKey);
    const variants = workload.unifier.variantsOf(settings, bundleKey).map(({ targets, value }) => {
      const { comment, overrides } = workload.withoutCredentials(value, bundleKey);
      const ownName = name === key ? undefined : writer.text(name);
      return {
        targets,
        value: construct(
          object({ name: ownName, comment: writer.optional(comment), overrides: writer.overrides(overrides) }),
        ),
      };
    });
    workload.adopt(bundleKey, `databricks_${kind}.${key}`, settings);
    const members = MEMBERS[kind];
    return workload.declare({
      reference: `resources.${kind}s.${bundleKey}`,
      name: [bundleKey, kind],
      variants,
      members,
    });
  }

  private writeGrants(resource: string, versions: Versions, use: () => string): void {
    const { workload } = this;
    const writer = workload.writer(resource);
    const statementsOf = ({ target, value }: Versions[number]): string[] =>
      itemsOf(value.written.grants).flatMap((grant) => {
        const principal = optionalText(fieldsOf(grant).principal) ?? "";
        const given = itemsOf(fieldsOf(grant).privileges).map((each) =>
          target.resolve(String(each)).toUpperCase().replaceAll(" ", "_"),
        );
        const privileges = given.filter((each) => (PRIVILEGES as readonly string[]).includes(each));
        workload.remarks.leaveFieldsBehind(`${resource}, the grant to ${principal}`, given, privileges);
        if (privileges.length === 0) return [];
        const who = workload.module.call(
          `Principal.${kindOfPrincipal(target.resolve(principal))}`,
          writer.text(principal),
        );
        return call(`${use()}.grant`, who, ...privileges.map(quote));
      });
    const byTarget = versions.map((version) => ({ target: version.target, statements: statementsOf(version) }));
    for (const statement of new Set(byTarget.flatMap(({ statements }) => statements))) {
      workload.add(
        statement,
        byTarget.filter(({ statements }) => statements.includes(statement)).map(({ target }) => target),
      );
    }
  }
}

/** A grant does not say, and Unity Catalog does not ask. */
function kindOfPrincipal(name: string): string {
  if (/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(name)) return "servicePrincipal";
  return /@|current_user/.test(name) ? "user" : "group";
}
