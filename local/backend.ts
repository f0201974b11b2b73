/** The backend of a real run: the clock, local Spark, and a folder for the output. */
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { type Compute, computeOfPipeline, computeOfTask, isBefore, refusalsOf } from "../core/compute";
import type { AttemptRequest, Backend, Result } from "../core/execution/backend";
import type { Parameters } from "../core/execution/parameters";
import type { TaskWithPath } from "../core/execution/record";
import { Semaphore } from "../core/execution/semaphore";
import { jobId } from "../core/execution/values";
import { runProgram, startTimer } from "./engine/attempt";
import type { Engine } from "./engine/engine";
import type { Input } from "./engine/inputs";
import { librariesOf, preinstalledOn } from "./engine/libraries";
import { countOf, type Notice, type Output, OutputFiles, rowObjects } from "./engine/output";
import { pipelineOf } from "./engine/pipeline";
import { flagsOf, programOf } from "./engine/program";
import { mapText } from "./engine/secrets";
import { asDeployed, catalogsOf } from "./engine/workspace";

const DISPLAYED_ROWS = 1000;
const INITIAL_CATALOG = "spark.databricks.sql.initial.catalog.name";

export interface LocalOptions {
  readonly parallel: number;
  /** Whether a retry waits for its interval. */
  readonly wait: boolean;
  /** Whether every update of a pipeline starts from nothing. */
  readonly fullRefresh?: boolean;
  readonly catalogs: readonly string[];
  readonly forcedResult: Backend["forcedResult"];
  readonly selectTasks?: Backend["selectTasks"];
  /** Where logs go. */
  readonly folder: string;
  changed(task: TaskWithPath): void;
  /** Is told what each attempt depends on. */
  uses?(path: readonly string[], input: Input): void;
  echo?(path: readonly string[], text: string): void;
}

export function localBackend(engine: Engine, options: LocalOptions): Backend {
  let lastId = Date.now();
  return {
    jobs: engine.target.jobs,
    simulated: false,
    slots: new Semaphore(options.parallel),
    now: Date.now,
    nextId: () => ++lastId,
    startTimer,
    // Each wait has a signal of its own, as Node warns of more than ten listeners on one.
    pause: (milliseconds, signal) =>
      sleep(options.wait ? milliseconds : 0, undefined, { signal: AbortSignal.any([signal]) }).catch(() => {}),
    forcedResult: options.forcedResult,
    selectTasks: options.selectTasks,
    changed: options.changed,
    perform: (work) => perform(engine, options, work),
  };
}

/** ANSI mode came with Spark 4. Before it, a cast that fails gives null. */
function runtimeDefaults({ kind, version }: Compute): Parameters {
  const isSpark3 = kind !== "serverless" && version !== undefined && isBefore(version, "17.0");
  return isSpark3 ? { "spark.sql.ansi.enabled": "false" } : {};
}

/** The cluster's settings, with their secrets filled in. One whose secret is not set here is left out. */
function clusterSettings(
  { secrets }: Engine,
  { job, task }: AttemptRequest,
  field: "spark_conf" | "spark_env_vars",
): Parameters {
  const shared = job.settings.job_clusters?.find(({ job_cluster_key }) => job_cluster_key === task.job_cluster_key);
  const entries = Object.entries((task.new_cluster ?? shared?.new_cluster)?.[field] ?? {}).flatMap(([name, text]) => {
    const [, scope, key] = /^\{\{secrets\/([^/]+)\/(.+)\}\}$/.exec(text) ?? [];
    const value = scope && key ? secrets.find(scope, key) : text;
    return value === undefined || name.startsWith("PYSPARK_") ? [] : [[name, value]];
  });
  return Object.fromEntries(entries);
}

/** Under Databricks' names. */
function tagsOf({ job, task, record, context }: AttemptRequest): Parameters {
  const [runId, jobRunId] = [String(record.id), String(context.run.id)];
  return {
    jobId: String(jobId(job.key)),
    jobName: job.settings.name ?? job.key,
    taskKey: task.task_key,
    runId,
    idInJob: runId,
    jobRunId,
    multitaskParentRunId: jobRunId,
  };
}

async function perform(engine: Engine, options: LocalOptions, work: AttemptRequest): Promise<Result> {
  const { job, task, path, record, attempt, context, signal } = work;
  const parameters = mapText(work.parameters, asDeployed);
  const { target } = engine;
  const program = programOf(target, task, parameters);
  const pipeline = pipelineOf(target, task.pipeline_task);
  const compute = pipeline ? computeOfPipeline(pipeline.settings) : computeOfTask(task, job);
  const libraries = librariesOf(target, job, task);
  const name = path.join(".").replace(/[^\w.-]/g, "_");
  attempt.log = `${name.slice(-150)}-${record.id.toString(36)}-${record.attempts.length}`;
  const echo = options.echo && ((text: string) => options.echo?.(path, text));
  const files = new OutputFiles(join(options.folder, attempt.log), engine.secrets.redact, echo);

  const sparkConf = { ...runtimeDefaults(compute), ...clusterSettings(engine, work, "spark_conf") };
  const catalogs = catalogsOf(target, { ...context.run.parameters, ...flagsOf(program), ...parameters });

  let last: Output | undefined;
  const notices: Notice[] = [];
  const result = await runProgram(engine, {
    program: program.kind === "pipeline" && options.fullRefresh ? { ...program, fullRefresh: true } : program,
    parameters,
    libraries,
    signal,
    catalogs: [sparkConf[INITIAL_CATALOG] ?? [], catalogs, options.catalogs].flat(),
    preinstalled: preinstalledOn(compute),
    refusals: refusalsOf(compute),
    tags: tagsOf(work),
    uses: options.uses && ((input) => options.uses?.(path, input)),
    maxRows: DISPLAYED_ROWS,
    sparkConf,
    variables: clusterSettings(engine, work, "spark_env_vars"),
    values: {
      get: (key, name) => context.getValue(key, name),
      set: (name, value) => context.setValue(record, name, value),
    },
    sink: {
      print: (text) => files.print(text),
      trace: (text) => files.trace(text),
      show(output) {
        if (output.kind === "notice") notices.push(output);
        else last = output;
        files.show(output);
      },
    },
  });
  files.flush();
  const rows = (task.sql_task ?? task.dashboard_task) && last?.kind === "table" ? rowObjects(last) : undefined;
  return { ...result, rows, note: countOf(notices) };
}
