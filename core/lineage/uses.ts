/** The tables that a task reads and writes: in its own code, in the notebooks that it calls, or in its pipeline. */
import {
  datasetsOf,
  type Fact,
  isWhole,
  type PipelineCode,
  type Place,
  type Program,
  type RunContext,
  type TargetCode,
  type WriteMode,
} from "../analysis";
import type { JobDefinition } from "../job/definition";
import { literalInputs } from "../job/inputs";
import { linkedPipelineKey } from "../job/links";
import type { TaskSettings } from "../job/settings";

export interface TableUse {
  /** Absent if a part of it is only known at run time. */
  readonly name?: string;
  /** With holes. */
  readonly written: string;
  readonly mode: WriteMode | "read";
  readonly streaming: boolean;
  readonly place: Place;
}

/** A for-each over more inputs is read once, with an unknown input. */
const MOST_INPUTS = 50;

function useOf(fact: Fact<"read" | "write">): TableUse[] {
  const { name, written, streaming, object } = fact;
  if (object === "path" || object === "temp-view") return [];
  return [{ name, written, streaming, mode: fact.kind === "read" ? "read" : fact.mode, place: fact }];
}

export const usesIn = (program: Program): TableUse[] =>
  [...program.liveFacts("read"), ...program.liveFacts("write")].flatMap(useOf);

export function usesOfPipeline({ programs }: PipelineCode): TableUse[] {
  const { datasets, flows } = datasetsOf(programs);
  const hidden = new Set(datasets.flatMap(({ key, isPrivate }) => (isPrivate ? key : [])));
  const uses = [
    ...flows.flatMap(({ reads }) => reads).map((read) => ({ ...read, mode: "read" as const })),
    ...datasets.map((dataset) => {
      const streaming = dataset.type === "streaming-table";
      return { ...dataset, streaming, mode: streaming ? ("append" as const) : ("overwrite" as const) };
    }),
  ];
  return uses.flatMap(({ key, written, mode, streaming, place }) =>
    hidden.has(key) ? [] : { name: isWhole(key) ? key : undefined, written, mode, streaming, place },
  );
}

export interface TaskRun {
  readonly job: JobDefinition;
  readonly task: TaskSettings;
  /** The for-each that the task is inside. */
  readonly outer?: TaskSettings;
  readonly run: RunContext;
}

/** One run, or one for each input of its for-each. */
export function iterationsOf({ outer, run }: Pick<TaskRun, "outer" | "run">): RunContext[] {
  const inputs = literalInputs(outer?.for_each_task?.inputs ?? "");
  return inputs?.length && inputs.length <= MOST_INPUTS ? inputs.map((input) => ({ ...run, input })) : [run];
}

/** Its own code for each input, and the notebooks that it calls. */
export function programsOfTask(code: TargetCode, taskRun: TaskRun): Program[] {
  const { job, task } = taskRun;
  return code.withCallees(iterationsOf(taskRun).flatMap((run) => code.ofTask(task, job, run) ?? []));
}

/** Nothing if the task has no code that we can read. */
export function usesOfTask(code: TargetCode, taskRun: TaskRun): TableUse[] | undefined {
  const { task } = taskRun;
  if (task.pipeline_task) {
    const key = linkedPipelineKey(task.pipeline_task.pipeline_id);
    const pipeline = code.target.pipelines?.find((each) => each.key === key);
    const sources = pipeline && code.ofPipeline(pipeline);
    return sources?.programs.length ? usesOfPipeline(sources) : undefined;
  }
  const programs = programsOfTask(code, taskRun);
  return programs.length > 0 ? programs.flatMap(usesIn) : undefined;
}
