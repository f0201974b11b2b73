/** The names of catalogs, schemas and tables. */
import { type Fact, isWhole, type Program, showHoles, surestFirst } from "../../../analysis";
import { groupBy } from "../../../group-by";
import type { Target } from "../../../target";
import { differByStage, STAGE_WORD } from "../../model/catalog-names";
import { at, placeOf } from "../../model/code";
import type { Rule } from "../../model/rule";
import { accessesIn, unityCatalogOf } from "./accesses";

type Named = Fact<"read" | "write" | "namespace">;

function namesIn(program: Program): Named[] {
  const namespaces = program.liveFacts("namespace").filter(({ reach }) => reach !== "guarded");
  return [...accessesIn(program).filter(({ object }) => object !== "path"), ...namespaces];
}

/** One wrong constant is often used all over a notebook. */
const firstOfEach = (facts: readonly Named[], keyOf: (fact: Named) => string): Named[] =>
  [...groupBy(facts.toSorted(surestFirst), keyOf).values()].map(([first]) => first);

const unquotedName: Rule = {
  id: "unquoted-name",
  severity: "error",
  reason: "A name with a hyphen does not parse without backticks, in SQL or in a method that takes a table's name.",
  fix: "Put backticks around that part of the name.",
  code: ({ program, kind }) =>
    firstOfEach(namesIn(program), ({ unquoted = "" }) => unquoted).map((fact) => {
      // A pipeline looks up its own datasets without parsing their names.
      if (fact.unquoted === undefined || (kind === "pipeline" && fact.parts.length === 1)) return undefined;
      const part = showHoles(fact.unquoted);
      return {
        message: `"${part}" has a hyphen, and no backticks.`,
        fix: `Write \`${part}\`, with the backticks.`,
        ...at(fact),
      };
    }),
};

const MOST_PARTS = { catalog: 1, schema: 2, volume: 3, table: 3, view: 3, "temp-view": 3, path: 0 };

const invalidTableName: Rule = {
  id: "invalid-table-name",
  severity: "error",
  reason: "A full name is catalog.schema.table, and in Unity Catalog no part may hold a dot, a space or a slash.",
  fix: "Correct the name. A parameter may already hold the catalog.",
  code: ({ program }) =>
    namesIn(program).map((fact) => {
      const { parts, object, written } = fact;
      if (parts.length > MOST_PARTS[object] && isWhole(written)) {
        return {
          message: `"${written}" has ${parts.length} parts, and a ${object}'s name has at most ${MOST_PARTS[object]}.`,
          ...at(fact),
        };
      }
      const part = parts.find((each) => /[. /]/.test(each));
      const isInUnityCatalog = parts.length === 3 && parts[0] !== "hive_metastore";
      if (part === undefined || !(isInUnityCatalog || part.split(".").length === 3) || fact.marker) return undefined;
      const fix = part.includes(".")
        ? "Put backticks around each part, and not around several."
        : "Write it with underscores.";
      // A table of a federated database keeps its own name.
      const unsure = fact.reach !== "certain" || (fact.kind === "read" && isInUnityCatalog);
      return {
        message: `"${showHoles(part)}" is one part of a name, and holds a dot, a space or a slash.`,
        fix,
        ...at(fact),
        unsure,
      };
    }),
};

const parameterAsName: Rule = {
  id: "parameter-as-name",
  severity: "error",
  reason: "A SQL parameter arrives as a value. Only IDENTIFIER can make a name of it.",
  fix: "Write IDENTIFIER('catalog.schema.' || :name).",
  code: ({ program, kind }) =>
    namesIn(program).map((fact) => {
      const { marker, statement } = fact;
      // USE takes a string too, and braces in Python's SQL are often a template that is filled in later.
      const isUse = fact.kind === "namespace" && fact.action === "use";
      if (marker === undefined || isUse || (marker.startsWith("{") && (kind !== "sql" || statement?.embedded)))
        return undefined;
      const fix = `Build the name inside IDENTIFIER(…), such as IDENTIFIER('catalog.schema.' || :${marker.replace(/\W/g, "")}).`;
      return { message: `The parameter "${marker}" stands in a name, where it does not parse.`, fix, ...at(fact) };
    }),
};

const isProduction = (name: string): boolean => STAGE_WORD.exec(name)?.[0].startsWith("pr") === true;

/** This target's own catalog, if the given one stands in its place in another target. */
function counterpartOf(catalog: string, { manifest, bundle }: Target, passed: readonly string[]): string | undefined {
  const variables = (bundle?.variableValues ?? []).filter(({ name }) => /catalog/i.test(name));
  const own = [
    ...(manifest?.catalogs ?? []).map(({ name }) => name),
    ...variables.flatMap(({ here }) => here ?? []),
    ...passed,
  ].map((name) => name.toLowerCase());
  if (own.includes(catalog)) return undefined;
  const declared = variables.find(({ elsewhere }) => elsewhere.some((value) => value.toLowerCase() === catalog))?.here;
  return declared ?? own.find((name) => differByStage(name, catalog));
}

const foreignCatalog: Rule = {
  id: "catalog-of-other-target",
  severity: "warning",
  reason:
    "A catalog that is spelt out in code is the same in every target, so one environment works on another's data.",
  fix: "Take the catalog from a parameter or from the configuration.",
  code({ program, within: { target } }) {
    const { parameters = {}, catalog: ofPipeline } = program.options;
    const passed = Object.entries(parameters).flatMap(([name, value]) => (/catalog/i.test(name) ? value : []));
    const reported = new Set<string>();
    return accessesIn(program).map((access) => {
      const catalog = unityCatalogOf(access);
      const own = catalog && counterpartOf(catalog, target, [...passed, ...(ofPipeline ? [ofPipeline] : [])]);
      // Reading production's data elsewhere is often meant.
      if (
        !catalog ||
        !own ||
        reported.has(catalog) ||
        (access.kind === "read" && (isProduction(catalog) || !STAGE_WORD.test(catalog)))
      )
        return undefined;
      reported.add(catalog);
      return {
        message: `The code ${access.kind}s the catalog "${catalog}", and this target's own is "${own}".`,
        at: placeOf(access),
      };
    });
  },
};

export const NAME_RULES = [unquotedName, invalidTableName, parameterAsName, foreignCatalog];
