/** One version of an environment's data flow: who fills and reads each table, and who runs without being asked. */
import type { WriteMode } from "../../analysis";
import { TargetCode } from "../../analysis";
import { downstream, type Graph, graphOf, upstream } from "../../graph";
import { groupBy } from "../../group-by";
import { linkedJobKey, linkedPipelineKey } from "../../job/links";
import { allTasks } from "../../job/settings";
import { triggersOf } from "../../job/triggers";
import { byCodeUnit } from "../../json";
import { type Actor, lineageOf, type TableLineage, type Unresolved } from "../../lineage";
import type { Target } from "../../target";

export type Writer = TableLineage["writers"][number];

/** The job that a task is in, or the pipeline or dashboard that stands alone. */
export const ownerOf = ({ job, pipeline, dashboard = "" }: Actor): string => job ?? pipeline ?? dashboard;
export const nameOf = (actor: Actor): string => [ownerOf(actor), actor.task].filter(Boolean).join(" › ");
export const distinctNames = (names: readonly string[]): string[] => [...new Set(names)].sort(byCodeUnit);

const hasMode = (writer: Writer, ...modes: readonly WriteMode[]): boolean =>
  writer.modes.some((mode) => modes.includes(mode));

/** By their triggers, by Data Factory, or by a job that runs unasked. */
function unaskedJobs({ jobs, manifest }: Target): Set<string> {
  const triggered = jobs.filter(({ settings }) => triggersOf(settings).some((one) => one.pause_status !== "PAUSED"));
  const called = (manifest?.callers ?? []).flatMap(({ target }) => ("job" in target ? target.job : []));
  const starts = graphOf(
    jobs.map(({ key, settings }) => [
      key,
      allTasks(settings).flatMap((task) => linkedJobKey(task.run_job_task?.job_id ?? "") ?? []),
    ]),
  );
  const roots = [...triggered.map(({ key }) => key), ...called];
  return new Set([...roots, ...upstream(starts, ...roots)]);
}

export class DataFlow {
  readonly tables: ReadonlyMap<string, TableLineage>;
  readonly unresolved: readonly Unresolved[];
  /** Keeps what the lineage has read, for others to use. */
  readonly code: TargetCode;
  private readonly unasked: ReadonlySet<string>;
  private madeFrom?: Graph;

  /** `keyOf` gives today's key of a job that has been renamed since this version. */
  constructor(
    private readonly target: Target,
    keyOf: (job: string) => string = (job) => job,
  ) {
    const current = <One extends Actor>(actor: One): One => (actor.job ? { ...actor, job: keyOf(actor.job) } : actor);
    this.code = new TargetCode(target);
    const { tables, unresolved } = lineageOf(target, undefined, this.code);
    this.tables = new Map(
      tables.map(({ name, writers, readers }) => [
        name,
        { name, writers: writers.map(current), readers: readers.map(current) },
      ]),
    );
    this.unresolved = unresolved.map(current);
    this.unasked = new Set([...unaskedJobs(target)].map(keyOf));
  }

  /** Without those that only maintain it. */
  writersOf(table: string): Writer[] {
    return this.tables.get(table)?.writers.filter(({ modes }) => modes.some((mode) => mode !== "maintain")) ?? [];
  }

  /** Those that bring rows. Creating a table may bring rows too, or only prepare it for them. */
  fillersOf(table: string, countsCreation = false): Writer[] {
    return this.writersOf(table).filter(
      (writer) =>
        hasMode(writer, "append", "overwrite", "partial", "unknown") || (countsCreation && hasMode(writer, "create")),
    );
  }

  emptiersOf(table: string): Writer[] {
    return this.writersOf(table).filter((writer) => hasMode(writer, "overwrite", "drop"));
  }

  readersOf(table: string): readonly Actor[] {
    return this.tables.get(table)?.readers ?? [];
  }

  runsUnasked({ job, pipeline }: Actor): boolean {
    if (job !== undefined) return this.unasked.has(job);
    return this.target.pipelines?.find(({ key }) => key === pipeline)?.settings.continuous === true;
  }

  isPaused(actor: Actor): boolean {
    const job = this.target.jobs.find(({ key }) => key === actor.job);
    return job !== undefined && triggersOf(job.settings).length > 0 && !this.runsUnasked(actor);
  }

  /** The pipeline that it is, or that its task updates. */
  pipelineOf({ job, task, pipeline }: Actor): string | undefined {
    const settings = this.target.jobs.find(({ key }) => key === job)?.settings ?? {};
    const updating = allTasks(settings).find(({ task_key }) => task_key === task);
    return pipeline ?? linkedPipelineKey(updating?.pipeline_task?.pipeline_id ?? "");
  }

  /** The jobs that read it, or a table that is made from it. A writer that reads its own table is not downstream. */
  jobsDownstreamOf(table: string): string[] {
    this.madeFrom ??= this.tableGraph();
    const readers = [table, ...downstream(this.madeFrom, table)].flatMap((name) =>
      this.readersOf(name).filter(
        (reader) => !this.writersOf(name).some((writer) => nameOf(writer) === nameOf(reader)),
      ),
    );
    return distinctNames(readers.map(ownerOf));
  }

  /** Each table with those that its writers read. */
  private tableGraph(): Graph {
    const reads = [...this.tables.values()].flatMap(({ name, readers }) => readers.map((reader) => ({ name, reader })));
    const byReader = groupBy(reads, ({ reader }) => nameOf(reader));
    const inputsOf = (writer: Actor): string[] => byReader.get(nameOf(writer))?.map(({ name }) => name) ?? [];
    return graphOf([...this.tables.keys()].map((name) => [name, this.writersOf(name).flatMap(inputsOf)]));
  }
}
