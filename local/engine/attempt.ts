/** Runs a program in a process of its own, and answers what it asks. task.py is the other end. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import type { Refusal } from "../../core/compute";
import { UserError } from "../../core/errors";
import { type Result, withTimeout } from "../../core/execution/backend";
import type { Parameters } from "../../core/execution/parameters";
import type { Failure, Frame } from "../../core/execution/record";
import type { Json } from "../../core/json";
import type { Engine } from "./engine";
import { fileInput, type Input, inputUnlessWritten, notebookInput, programInputs } from "./inputs";
import { install, localPaths } from "./libraries";
import type { Output, Sink } from "./output";
import { launchPaths, loadNotebook, type Program } from "./program";
import { declaredMounts } from "./storage";
import { LOCAL_USER, projectFolder, workspacePathOf } from "./workspace";

export interface ProgramRequest {
  readonly program: Program;
  readonly parameters: Parameters;
  /** The default one first. */
  readonly catalogs: readonly string[];
  readonly sink: Sink;
  readonly signal: AbortSignal;
  /** The rows that `display` takes; null for all. */
  readonly maxRows: number | null;
  readonly libraries?: readonly string[];
  /** The packages to install if the code imports them, by their modules. */
  readonly preinstalled?: Parameters;
  /** What the task's compute would refuse. */
  readonly refusals?: readonly Refusal[];
  /** What the notebook context tells of the run. */
  readonly tags?: Parameters;
  readonly sparkConf?: Parameters;
  readonly variables?: Parameters;
  readonly values?: { get(task: string, key: string): Json | undefined; set(key: string, value: Json): void };
  /** Is told each thing that the result depends on. */
  readonly uses?: (input: Input) => void;
  /** How many `dbutils.notebook.run` calls led here. */
  readonly depth?: number;
}

const MAX_DEPTH = 10;
const LONGEST_TIMER = 2 ** 31 - 1;

export function startTimer(milliseconds: number, expire: () => void): () => void {
  const timer = setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER));
  return () => clearTimeout(timer);
}

function withSourceLines(root: string, { message, frames = [] }: Failure): Failure {
  const quote = ({ file, line }: Frame): Frame => {
    if (!existsSync(file)) return { file, line };
    const text = readFileSync(file, "utf8").split(/\r\n?|\n/)[line - 1] ?? "";
    const code = file.endsWith(".ipynb") ? text.replace(/^\s*"|(\\n)?",?$/g, "").replaceAll('\\"', '"') : text;
    return { file: dirname(root) === root ? file : relative(root, file), line, code: code.trim().slice(0, 200) };
  };
  return { message, frames: frames.map(quote) };
}

export function runProgram(engine: Engine, assignment: ProgramRequest): Promise<Result> {
  const { target, secrets, runtime } = engine;
  const { program, sink, values, uses, signal: outer, depth: _, ...passed } = assignment;
  if (uses) programInputs(target, program).forEach(uses);
  return engine.withSession(async (task, address) => {
    const done = new AbortController();
    const signal = AbortSignal.any([outer, done.signal]);
    const children: Promise<Result>[] = [];
    const written = new Set<string>();
    let result: Result | undefined;

    task.listen((text) => sink.print(text), {
      assignment: () => ({
        ...{ libraries: [], preinstalled: {}, sparkConf: {}, variables: {}, refusals: [], ...passed },
        tags: { user: LOCAL_USER, clusterId: "local", ...assignment.tags },
        workspacePath: program.kind === "notebook" ? workspacePathOf(target, program) : null,
        ...launchPaths(target, program),
        program,
        address,
        watched: uses ? projectFolder(target) : null,
        engine: runtime.engine,
        mounted: declaredMounts(target),
      }),
      print: ({ text }: { text: string }) => sink.print(text),
      show: ({ output }: { output: Output }) => sink.show(output),
      read: ({ file }: { file: string }) => engine.isData(file) || uses?.(inputUnlessWritten(file, written)),
      wrote: ({ file }: { file: string }) => void written.add(file),
      loadNotebook: ({ path, caller }: { path: string; caller: string }) => {
        uses?.(notebookInput(path, caller));
        return loadNotebook(target, path, caller);
      },
      runNotebook: async (call: NotebookCall) => {
        uses?.(notebookInput(call.path, call.caller));
        const child = runChild(engine, { ...assignment, signal }, call);
        children.push(child);
        return exitValueOf(await child, call);
      },
      getValue: ({ task, key }: { task: string; key: string }) => ({ value: values?.get(task, key) }),
      setValue: ({ key, value }: { key: string; value: Json }) => values?.set(key, value),
      getSecret: ({ scope, key }: { scope: string; key: string }) => secrets.get(scope, key),
      listScopes: () => secrets.scopes(),
      listSecrets: ({ scope }: { scope: string }) => secrets.keys(scope),
      install: ({ words, cwd }: { words: string[]; cwd: string }) => {
        for (const path of localPaths(words, cwd)) uses?.(fileInput(path));
        return install(runtime.environment, target, words, { cwd, signal, onLine: (line) => sink.trace(`${line}\n`) });
      },
      finish: ({ exitValue, failure, trace }: { exitValue?: string | null; failure?: Failure; trace?: string }) => {
        if (trace) sink.trace(trace);
        result = failure
          ? { state: "FAILED", failure: withSourceLines(target.root, failure) }
          : { state: "SUCCESS", exitValue: exitValue ?? undefined };
        done.abort("CANCELED");
      },
    });

    if (signal.aborted) task.kill();
    signal.addEventListener("abort", () => task.kill());
    const how = await task.ended;
    done.abort("CANCELED");
    await Promise.allSettled(children);
    if (result === undefined && outer.aborted) return { state: outer.reason };
    return result ?? { state: "FAILED", failure: { message: `The task's Python process ended early (${how}).` } };
  });
}

interface NotebookCall {
  readonly path: string;
  readonly caller: string;
  readonly timeout: number;
  readonly parameters: Parameters;
}

/** `dbutils.notebook.run`: the child has its own process and widgets, and its output joins the caller's. */
async function runChild(engine: Engine, parent: ProgramRequest, call: NotebookCall): Promise<Result> {
  const depth = (parent.depth ?? 0) + 1;
  if (depth > MAX_DEPTH) throw new UserError(`Notebooks call each other more than ${MAX_DEPTH} deep.`, 1);
  const program = loadNotebook(engine.target, call.path, call.caller);
  parent.sink.print(`▸ ${call.path}\n`);
  return withTimeout({ startTimer }, call.timeout, parent.signal, (signal) =>
    runProgram(engine, { ...parent, program, parameters: call.parameters, signal, depth }),
  );
}

function exitValueOf({ state, exitValue, failure }: Result, { path, timeout }: NotebookCall): string | undefined {
  if (state === "SUCCESS") return exitValue;
  if (failure === undefined) throw new UserError(`The notebook ${path} ended as ${state} after ${timeout} s.`, 1);
  const [frame] = failure.frames ?? [];
  throw new UserError(
    `The notebook ${path} FAILED${frame ? ` at ${frame.file}:${frame.line}` : ""}: ${failure.message}`,
    1,
  );
}
