/** Which tasks an edit reaches. */
import { startedJob } from "../../../core/execution/control-flow";
import { needsRepair, type Selection } from "../../../core/execution/plan";
import type { JobRun } from "../../../core/execution/record";
import { downstream, taskGraph } from "../../../core/graph";
import type { JobDefinition } from "../../../core/job/definition";
import type { TaskSettings } from "../../../core/job/settings";
import type { Target } from "../../../core/target";
import { type Input, TaskInputs } from "../../../local/engine/inputs";

/** All of the definition that decides what a task does, but for the tasks of a job that it starts directly. */
function definitionOf(target: Target, { settings }: JobDefinition, task: TaskSettings): unknown {
  const inner = task.for_each_task?.task ?? task;
  const looped = task.for_each_task && startedJob(inner, target.jobs);
  return [
    task,
    settings.parameters,
    settings.job_clusters?.find(({ job_cluster_key }) => job_cluster_key === inner.job_cluster_key),
    settings.environments?.find(({ environment_key }) => environment_key === inner.environment_key),
    inner.pipeline_task && target.pipelines?.map((pipeline) => pipeline.settings),
    looped && wholeDefinitionOf(target, looped),
  ];
}

function wholeDefinitionOf(target: Target, job: JobDefinition): unknown {
  return job.settings.tasks?.map((task) => {
    const child = startedJob(task, target.jobs);
    return [definitionOf(target, job, task), child && wholeDefinitionOf(target, child)];
  });
}

/** What the tasks of one job last ran with. */
export class Reach {
  /** The tasks whose last run did not succeed. */
  readonly failing = new Set<string>();
  private readonly inputs = new TaskInputs();
  private readonly definitions = new Map<string, string>();
  /** By the key of the run-job task that starts the job. */
  private readonly childJobs = new Map<string, Reach>();

  /**
   * The tasks that have changed, the failing ones that they need, and all that is downstream. With `mayRetry`, an edit
   * that reaches no task tries the failing ones again, since it may have added the file that they missed.
   */
  tasksToRun(target: Target, job: JobDefinition, among: ReadonlySet<string> | undefined, mayRetry: boolean): Selection {
    const graph = taskGraph(job.settings.tasks);
    const edited = (job.settings.tasks ?? [])
      .filter((task) => (among?.has(task.task_key) ?? true) && this.isEdited(target, job, task))
      .map(({ task_key }) => task_key);
    const reached = new Set([...edited, ...downstream(graph, ...edited)]);
    const isNeeded = (key: string): boolean => [...downstream(graph, key)].some((later) => reached.has(later));
    const again = [...this.failing].filter((key) => graph.has(key) && (reached.size === 0 ? mayRetry : isNeeded(key)));
    const selection = this.selectionFrom(target, job, [...edited, ...again]);
    return new Map([...selection].filter(([key]) => among?.has(key) ?? true));
  }

  /** Without a selection, the whole job starts. */
  starting(target: Target, job: JobDefinition, selection?: Selection): void {
    for (const task of (job.settings.tasks ?? []).filter(({ task_key }) => selection?.has(task_key) ?? true)) {
      const { task_key: key } = task;
      const [child, part] = [startedJob(task, target.jobs), selection?.get(key)];
      this.definitions.set(key, JSON.stringify(definitionOf(target, job, task)));
      this.inputs.forget(key);
      if (child) {
        const reach = (part && this.childJobs.get(key)) ?? new Reach();
        reach.starting(target, child, part);
        this.childJobs.set(key, reach);
      } else {
        this.childJobs.delete(key);
      }
    }
  }

  uses([key = "", ...inside]: readonly string[], input: Input, target: Target): void {
    const childJob = this.childJobs.get(key);
    if (childJob) childJob.uses(inside, input, target);
    else this.inputs.add(key, input, target);
  }

  ended({ tasks }: JobRun): void {
    const failing = tasks.filter((task) => (task.unselected ? this.failing.has(task.key) : needsRepair(task)));
    this.failing.clear();
    for (const { key } of failing) this.failing.add(key);
    for (const { key, child } of tasks) if (child) this.childJobs.get(key)?.ended(child);
  }

  private hasChanged(target: Target, job: JobDefinition, task: TaskSettings): boolean {
    const isSame = this.definitions.get(task.task_key) === JSON.stringify(definitionOf(target, job, task));
    return !isSame || this.inputs.haveChanged(task.task_key, target);
  }

  /** The task itself, or a task of the job that it starts. */
  private isEdited(target: Target, job: JobDefinition, task: TaskSettings): boolean {
    const child = startedJob(task, target.jobs);
    const isEditedInside = (each: TaskSettings) =>
      child && this.childJobs.get(task.task_key)?.isEdited(target, child, each);
    return this.hasChanged(target, job, task) || (child?.settings.tasks ?? []).some(isEditedInside);
  }

  /** These tasks and all that is downstream. A child job runs in part only if it is given what it was given before. */
  private selectionFrom(target: Target, job: JobDefinition, first: readonly string[]): Selection {
    const later = downstream(taskGraph(job.settings.tasks), ...first);
    const selection = new Map<string, Selection | undefined>();
    for (const task of job.settings.tasks ?? []) {
      const { task_key: key } = task;
      if (later.has(key)) selection.set(key, undefined);
      else if (first.includes(key)) selection.set(key, this.partOfChildJob(target, job, task));
    }
    return selection;
  }

  /** Every failing task is in it, or the child job would pass for mended. */
  private partOfChildJob(target: Target, job: JobDefinition, task: TaskSettings): Selection | undefined {
    const [child, reach] = [startedJob(task, target.jobs), this.childJobs.get(task.task_key)];
    if (!child || !reach || this.hasChanged(target, job, task)) return undefined;
    const first = (child.settings.tasks ?? [])
      .filter((each) => reach.failing.has(each.task_key) || reach.isEdited(target, child, each))
      .map(({ task_key }) => task_key);
    return first.length > 0 ? reach.selectionFrom(target, child, first) : undefined;
  }
}
