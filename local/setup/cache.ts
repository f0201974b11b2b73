/** The per-user cache of what local runs need. It is outside every project, and safe to delete. */
import { spawn } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { cacheRootIn } from "../../core/cache/folder";
import { UserError } from "../../core/errors";
import { sha256 } from "../../core/sha256";

const UNFINISHED = "unfinished-";
const ABANDONED_AFTER = 6 * 3_600_000;

export function cacheRoot(): string {
  return cacheRootIn(process.env, homedir());
}

export function cachePath(name: string, inputs: unknown): string {
  return join(cacheRoot(), `${name}-${sha256(JSON.stringify(inputs)).slice(0, 12)}`);
}

/**
 * Builds a cache folder unless it exists. It is built apart and then renamed, so it is either whole or absent, and
 * two first runs at once need no lock: the slower one drops its copy.
 */
export async function cached(folder: string, build: (draft: string) => Promise<void>): Promise<string> {
  if (existsSync(folder)) return folder;
  mkdirSync(cacheRoot(), { recursive: true });
  removeAbandoned();
  const draft = mkdtempSync(join(cacheRoot(), UNFINISHED));
  try {
    await build(draft);
    renameSync(draft, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}

function removeAbandoned(): void {
  for (const name of readdirSync(cacheRoot()).filter((each) => each.startsWith(UNFINISHED))) {
    const folder = join(cacheRoot(), name);
    const changedAt = statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - changedAt > ABANDONED_AFTER) rmSync(folder, { recursive: true, force: true });
  }
}

/** Tells the user what is taking time. */
export type Progress = (text: string) => void;

export interface ToolOptions {
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
  readonly signal?: AbortSignal;
  readonly onLine?: (line: string) => void;
}

/** Runs a set-up tool. If it fails, the error says what it was for and gives the end of its output. */
export function runTool(purpose: string, command: string, words: readonly string[], options: ToolOptions = {}) {
  const { cwd, env, signal, onLine } = options;
  return new Promise<void>((done, fail) => {
    const tool = spawn(command, words, { cwd, env, signal, stdio: ["ignore", "pipe", "pipe"] });
    const lines: string[] = [];
    for (const stream of [tool.stdout, tool.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        for (const line of text.split("\n").filter((each) => each.trim() !== "")) {
          lines.push(line);
          onLine?.(line);
        }
      });
    }
    const refuse = (reason: string) => fail(new UserError(`Could not ${purpose}:\n${reason}`, 1));
    tool.on("error", (error) => refuse(error.message));
    tool.on("close", (status) => {
      const errors = lines.filter((line) => /error|not found/i.test(line));
      if (status === 0) done();
      else refuse((errors.length > 0 ? errors.slice(0, 3) : lines.slice(-6)).join("\n"));
    });
  });
}
