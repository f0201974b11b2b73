/** Which tasks write and read each table, across the jobs and pipelines of a target. */
import { type Program, showHoles, TargetCode, type WriteMode } from "../analysis";
import { groupBy } from "../group-by";
import type { SourceLocation } from "../job/definition";
import { linkedDashboardKey, linkedJobKey, linkedPipelineKey } from "../job/links";
import { triggersOf } from "../job/triggers";
import { byCodeUnit } from "../json";
import type { Target } from "../target";
import { type Reached, tasksReachedBy } from "./runs";
import { programsOfTask, type TableUse, usesIn, usesOfPipeline, usesOfTask } from "./uses";

/** A task, or a pipeline or a dashboard that no task updates. */
export type Actor =
  | { readonly job: string; readonly task: string; readonly pipeline?: undefined; readonly dashboard?: undefined }
  | { readonly job?: undefined; readonly task?: undefined; readonly pipeline: string; readonly dashboard?: undefined }
  | { readonly job?: undefined; readonly task?: undefined; readonly pipeline?: undefined; readonly dashboard: string };

export interface TableLineage {
  /** In lower case. It has fewer than three parts if the code leaves them to the workspace's defaults. */
  readonly name: string;
  readonly writers: readonly (Actor & { readonly modes: readonly WriteMode[] })[];
  readonly readers: readonly Actor[];
}

export type Unresolved = Actor &
  (
    | { readonly access: "read" | "write"; readonly written: string; readonly at: SourceLocation }
    /** None of the task's code could be read. */
    | { readonly access: "code" }
  );

export interface Lineage {
  readonly tables: readonly TableLineage[];
  /** How many reads and writes have a known table. One line counts once for each task and table. */
  readonly resolved: number;
  readonly unresolved: readonly Unresolved[];
}

interface Entry {
  readonly actor: Actor;
  readonly use: TableUse;
}

const actorKey = ({ job, task, pipeline, dashboard }: Actor): string =>
  JSON.stringify([job, task, pipeline, dashboard]);

function distinct<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return [...groupBy(items, keyOf).values()].map(([first]) => first);
}

/** A job that only other jobs start never runs with its bare defaults. */
function allRuns({ jobs }: Target): Reached[] {
  const byKey = new Map(jobs.map((job) => [job.key, job]));
  const runs = jobs.map((job) => ({ job, reached: tasksReachedBy(job, byKey) }));
  const started = new Set(
    runs.flatMap(({ job, reached }) => reached.flatMap((each) => (each.job === job ? [] : each.job))),
  );
  const own = runs.filter(({ job }) => !started.has(job) || triggersOf(job.settings).length > 0);
  const reached = own.flatMap((run) => run.reached);
  const covered = new Set(reached.map(({ job }) => job));
  const all = [...reached, ...runs.flatMap((run) => (covered.has(run.job) ? [] : run.reached))];
  return all.sort((one, other) => jobs.indexOf(one.job) - jobs.indexOf(other.job));
}

function tableOf(name: string, entries: readonly Entry[]): TableLineage {
  const byActor = [...groupBy(entries, ({ actor }) => actorKey(actor)).values()];
  return {
    name,
    writers: byActor.flatMap((own) => {
      const modes = [...new Set(own.flatMap(({ use: { mode } }) => (mode === "read" ? [] : mode)))];
      return modes.length > 0 ? { ...own[0].actor, modes } : [];
    }),
    readers: byActor.flatMap((own) => (own.some(({ use }) => use.mode === "read") ? own[0].actor : [])),
  };
}

/** The code of every task and pipeline, with the values that the lineage reads it with. */
export function allPrograms(code: TargetCode): Program[] {
  const ofTasks = allRuns(code.target).flatMap((run) => programsOfTask(code, run));
  const ofPipelines = (code.target.pipelines ?? []).flatMap((pipeline) => code.ofPipeline(pipeline).programs);
  return [...new Set([...ofTasks, ...ofPipelines])];
}

/** With `job`, only what that job's own tasks do. */
export function lineageOf(target: Target, job?: string, code = new TargetCode(target)): Lineage {
  const runs = allRuns(target);
  const updated = new Set(runs.map(({ task }) => linkedPipelineKey(task.pipeline_task?.pipeline_id ?? "")));
  const refreshed = new Set(runs.map(({ task }) => linkedDashboardKey(task.dashboard_task?.dashboard_id ?? "")));
  const actors: { actor: Actor; uses?: TableUse[] }[] = [
    ...runs
      .filter((run) => (job ?? run.job.key) === run.job.key && !run.task.condition_task)
      .filter(({ task }) => !linkedJobKey(task.run_job_task?.job_id ?? ""))
      .map((run) => ({ actor: { job: run.job.key, task: run.task.task_key }, uses: usesOfTask(code, run) })),
    ...(target.pipelines ?? [])
      .filter(({ key }) => job === undefined && !updated.has(key))
      .map((pipeline) => ({ actor: { pipeline: pipeline.key }, uses: usesOfPipeline(code.ofPipeline(pipeline)) })),
    ...(target.dashboards ?? [])
      .filter(({ key }) => job === undefined && !refreshed.has(key))
      .map(({ key }) => ({ actor: { dashboard: key }, uses: [code.ofDashboard(key) ?? []].flat().flatMap(usesIn) })),
  ];
  const entries = distinct(
    actors.flatMap(({ actor, uses = [] }) => uses.map((use) => ({ actor, use }))),
    ({ actor, use: { place, mode, name, written } }) =>
      [actorKey(actor), place.source.file, place.line, mode, name ?? written].join(),
  );
  const byTable = groupBy(entries, ({ use }) => use.name ?? "");
  const unknown = byTable.get("") ?? [];
  byTable.delete("");
  const unread = distinct(
    actors.flatMap(({ actor, uses }) => (uses ? [] : actor)),
    actorKey,
  );
  return {
    tables: [...byTable.keys()].sort(byCodeUnit).map((name) => tableOf(name, byTable.get(name) ?? [])),
    resolved: entries.length - unknown.length,
    unresolved: [
      ...unknown.map(({ actor, use: { mode, written, place } }): Unresolved => {
        const at = { file: place.source.file, line: place.line };
        return { ...actor, access: mode === "read" ? "read" : "write", written: showHoles(written), at };
      }),
      ...unread.map((actor): Unresolved => ({ ...actor, access: "code" })),
    ],
  };
}
