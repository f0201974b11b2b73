/** Builds an app's `Wheel` for a local run, once for each state of its sources. */
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import type { WheelEntry } from "../../core/manifest";
import { sha256 } from "../../core/sha256";
import type { Target } from "../../core/target";
import { cached, cachePath, runTool, type ToolOptions } from "../setup/cache";
import { interpreter } from "../setup/python";

/** By the file's name, which holds the hash of its sources, or by its project's folder. */
export function wheelNamed({ manifest, root }: Target, path: string): WheelEntry | undefined {
  return manifest?.wheels?.find(
    ({ source, workspacePath }) => basename(workspacePath) === basename(path) || resolve(root, source) === path,
  );
}

/** From a copy of the files that a deployment builds, so that nothing is left among the sources. Gives its path. */
export async function buildWheel(base: string, root: string, wheel: WheelEntry, options: ToolOptions): Promise<string> {
  const files = wheel.files.map(({ file }) => ({
    path: relative(wheel.source, file),
    content: readFileSync(join(root, file)),
  }));
  const fingerprint = files.map(({ path, content }) => [path, sha256(content)]);
  const folder = await cached(cachePath("wheel", fingerprint), async (draft) => {
    const copy = join(draft, "source");
    for (const { path, content } of files) {
      mkdirSync(dirname(join(copy, path)), { recursive: true });
      writeFileSync(join(copy, path), content);
    }
    const pip = ["-m", "pip", "wheel", ".", "--no-deps", "--disable-pip-version-check", "--wheel-dir", draft];
    // The copy has no git history to take a version from.
    const env = { ...process.env, SETUPTOOLS_SCM_PRETEND_VERSION: basename(wheel.workspacePath).split("-")[1] };
    await runTool(`build the wheel ${wheel.key} in ${wheel.source}`, interpreter(base), pip, {
      ...options,
      cwd: copy,
      env,
    });
    rmSync(copy, { recursive: true });
  });
  return join(folder, readdirSync(folder).find((name) => name.endsWith(".whl")) ?? "");
}
