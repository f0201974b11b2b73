/** What a change does to the data: the tables whose writers change, and the jobs downstream of them. */
import { isSame } from "../../json/compare";
import type { Actor } from "../../lineage";
import type { Target } from "../../target";
import type { Change } from "../model/change";
import { DataFlow, distinctNames, nameOf } from "./flow";
import { tableRisks, withUnknownWriters } from "./risks";
import { withRiskyStatements } from "./statements";

export interface TableImpact {
  readonly name: string;
  /** Those that it has after the change. */
  readonly writers: readonly Actor[];
  /** The jobs that read it, or a table that is made from it. */
  readonly downstream: readonly string[];
}

/** The fields of a task, a job or a pipeline that decide what is written, as against when or on how many machines. */
const DECIDES_OUTPUT =
  /^(\w+_task|librar(y|ies)|parameters|environments?|git_source|configuration|catalog|schema)(\.|$)/;

function currentKeys(changes: readonly Change[]): (job: string) => string {
  const renames = changes.filter(({ kind, job }) => kind === "renamed" && job !== undefined);
  const keys = new Map(renames.map(({ before, job }) => [String(before).split(".").at(-1), job]));
  return (job) => keys.get(job) ?? job;
}

/** Whether a writer's code, or what it is given, is among the changes. */
function changedWriterTest(changes: readonly Change[], flow: DataFlow): (writer: Actor) => boolean {
  const edits = changes.filter(({ field = "" }) => DECIDES_OUTPUT.test(field));
  const tasks = new Set(changes.flatMap(({ reachedTasks = [] }) => reachedTasks.map(nameOf)));
  const places = new Set(edits.map(({ job, task, resource }) => (job ? [job, task].join() : resource)));
  return (writer) =>
    tasks.has(nameOf(writer)) ||
    places.has([writer.job, writer.task].join()) ||
    places.has([writer.job, undefined].join()) ||
    places.has(`databricks_pipeline.${flow.pipelineOf(writer)}`);
}

function impacts(changes: readonly Change[], before: DataFlow, after: DataFlow): TableImpact[] {
  const isChanged = changedWriterTest(changes, after);
  const writing = (flow: DataFlow, table: string): string[] =>
    distinctNames(flow.writersOf(table).map((writer) => `${nameOf(writer)} ${flow.runsUnasked(writer)}`));
  return distinctNames([...before.tables.keys(), ...after.tables.keys()])
    .filter((name) => !isSame(writing(before, name), writing(after, name)) || after.writersOf(name).some(isChanged))
    .map((name) => ({ name, writers: after.writersOf(name), downstream: after.jobsDownstreamOf(name) }));
}

/** `changes` come back with the risks to tables among them. */
export function dataImpact(
  earlier: Target | undefined,
  later: Target,
  changes: readonly Change[],
): { changes: readonly Change[]; tables: TableImpact[] } {
  const touchesCode = ({ job, file, resource = "" }: Change): boolean =>
    (job ?? file) !== undefined || /^(databricks_pipeline|azurerm_data_factory)/.test(resource);
  if (!earlier?.manifest || !later.manifest || !changes.some(touchesCode)) return { changes, tables: [] };
  const [before, after] = [new DataFlow(earlier, currentKeys(changes)), new DataFlow(later)];
  const assessed = withRiskyStatements(changes, before.code, after.code);
  return {
    changes: [...withUnknownWriters(assessed, before, after), ...tableRisks(before, after)],
    tables: impacts(changes, before, after),
  };
}
