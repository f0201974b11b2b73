/** Reads a `.lvdash.json` file: the definition of an AI/BI dashboard, as the workspace exports it. */
import { findNodeAtLocation, type JSONPath, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { UserError } from "../errors";
import { hasVariable } from "../job/links";
import { at, type Fields, fieldsOf, isPlainObject, itemsOf } from "../json";
import type { DashboardValues } from "../manifest";
import { suggestOrList } from "../suggest";

export interface DatasetParameter {
  /** Such as "STRING" or "INTEGER". */
  readonly type: string;
  /** Absent unless its default is one value, as that of a range or a list is not. */
  readonly value?: string;
}

export interface Dataset {
  readonly name: string;
  readonly catalog?: string;
  readonly schema?: string;
  /** Absent for a dataset that is no query, such as a metric view. */
  readonly sql?: string;
  readonly parameters: ReadonlyMap<string, DatasetParameter>;
  /** The line of the file at which an offset in `sql` stands. */
  lineAt(offset: number): number;
}

/** A widget's query, and the dataset that it names. */
export interface DatasetUse {
  readonly widget: string;
  readonly dataset: string;
  readonly line: number;
}

export interface DashboardContent {
  readonly datasets: readonly Dataset[];
  readonly uses: readonly DatasetUse[];
}

const STRICT = { disallowComments: true, allowTrailingComma: false };

const NUMBERS: Readonly<Record<string, RegExp>> = { INTEGER: /^-?\d+$/, DECIMAL: /^-?\d*\.?\d+(e[+-]?\d+)?$/i };

const lineOf = (text: string, offset = 0): number => text.slice(0, offset).split("\n").length;

function textAt(value: unknown, ...path: string[]): string | undefined {
  const found = at(value, ...path);
  return typeof found === "string" ? found : undefined;
}

export function parseDashboard(text: string, file: string): Fields {
  const errors: ParseError[] = [];
  parseTree(text, errors, STRICT);
  const [first] = errors;
  const fix = "Export the dashboard from the workspace again.";
  if (first) {
    const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
    throw new UserError(`${file}:${lineOf(text, first.offset)}: This is not JSON (${cause.toLowerCase()}). ${fix}`);
  }
  const dashboard: unknown = JSON.parse(text);
  if (isPlainObject(dashboard) && [dashboard.pages, dashboard.datasets].some(Array.isArray)) return dashboard;
  throw new UserError(`${file} is no AI/BI dashboard: it has neither "pages" nor "datasets". ${fix}`);
}

/** By keyword, those that take one value or a list. A range has no one default. */
function settableParameters({ datasets }: Fields): string[] {
  const declared = itemsOf(datasets).flatMap((dataset) => itemsOf(at(dataset, "parameters")));
  const settable = declared.filter((parameter) => at(parameter, "complexType") !== "RANGE");
  return [...new Set(settable.flatMap((parameter) => textAt(parameter, "keyword") ?? []))];
}

/** The catalog and the schema go where the API's `dataset_catalog` would put them, which provider 1.99 cannot send. */
export function withValues(
  dashboard: Fields,
  file: string,
  { catalog, schema, parameters = {} }: DashboardValues,
): Fields {
  const known = settableParameters(dashboard);
  const unknown = Object.keys(parameters).find((keyword) => !known.includes(keyword));
  if (unknown !== undefined) {
    throw new UserError(`${file} has no parameter "${unknown}" that takes a value.${suggestOrList(unknown, known)}`);
  }
  if (!Array.isArray(dashboard.datasets)) return dashboard;

  const withDefault = (parameter: unknown): unknown => {
    const [keyword = "", type = ""] = [textAt(parameter, "keyword"), textAt(parameter, "dataType")];
    const value = textAt(parameters, keyword);
    if (value === undefined || at(parameter, "complexType") === "RANGE") return parameter;
    if (NUMBERS[type]?.test(value) === false && !hasVariable(value)) {
      throw new UserError(`The parameter "${keyword}" of ${file} is of type ${type}, and is given "${value}".`);
    }
    const values = { dataType: at(parameter, "dataType"), values: [{ value }] };
    return { ...fieldsOf(parameter), defaultSelection: { values } };
  };
  const datasets = dashboard.datasets.map(fieldsOf).map((dataset) => ({
    ...dataset,
    catalog: catalog ?? dataset.catalog,
    schema: schema ?? dataset.schema,
    parameters: dataset.parameters && itemsOf(dataset.parameters).map(withDefault),
  }));
  return { ...dashboard, datasets };
}

/** Each item of `queryLines` brings its own line end. Older files have one `query`. */
export function sqlOf(dataset: unknown): string | undefined {
  return itemsOf(at(dataset, "queryLines")).join("") || textAt(dataset, "query");
}

function parametersOf(dataset: unknown): Dataset["parameters"] {
  const entries = itemsOf(at(dataset, "parameters")).map((parameter) => {
    const [first] = itemsOf(at(parameter, "defaultSelection", "values", "values"));
    const value = at(parameter, "complexType") === undefined ? textAt(first, "value") : undefined;
    return [textAt(parameter, "keyword") ?? "", { type: textAt(parameter, "dataType") ?? "STRING", value }] as const;
  });
  return new Map(entries);
}

/** Its queries as they are deployed, and the widgets that show them. */
export function readDashboard(text: string, file: string, values: DashboardValues): DashboardContent {
  const dashboard = withValues(parseDashboard(text, file), file, values);
  const tree = parseTree(text);
  const lineAtPath = (...path: JSONPath): number => lineOf(text, tree && findNodeAtLocation(tree, path)?.offset);

  const datasets = itemsOf(dashboard.datasets).map((dataset, index): Dataset => {
    const items = itemsOf(at(dataset, "queryLines")).map(String);
    const first = lineAtPath("datasets", index, ...(items.length > 0 ? ["queryLines", 0] : ["query"]));
    // An export has an item on each line. In any other layout, the first line stands for all.
    const isSpread = lineAtPath("datasets", index, "queryLines", items.length - 1) - first === items.length - 1;
    let length = 0;
    const ends = items.map((item) => (length += item.length));
    return {
      name: textAt(dataset, "name") ?? "",
      catalog: textAt(dataset, "catalog"),
      schema: textAt(dataset, "schema"),
      sql: sqlOf(dataset),
      parameters: parametersOf(dataset),
      lineAt: (offset) => first + (isSpread ? ends.filter((end) => end <= offset).length : 0),
    };
  });

  const uses = itemsOf(dashboard.pages).flatMap((page, pageIndex) =>
    itemsOf(at(page, "layout")).flatMap((cell, cellIndex) =>
      itemsOf(at(cell, "widget", "queries")).flatMap((query, queryIndex): DatasetUse[] => {
        const dataset = textAt(query, "query", "datasetName");
        if (dataset === undefined) return [];
        const path = ["pages", pageIndex, "layout", cellIndex, "widget", "queries", queryIndex, "query", "datasetName"];
        return [{ widget: textAt(cell, "widget", "name") ?? "", dataset, line: lineAtPath(...path) }];
      }),
    ),
  );
  return { datasets, uses };
}
