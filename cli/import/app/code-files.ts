/** Which of a bundle's files the app needs. They keep their layout, so relative imports and `%run` still work. */
import { readFileSync, statSync } from "node:fs";
import { posix, resolve, sep } from "node:path";
import { expandGlob, foldersOf } from "../../../core/glob";
import { groupBy } from "../../../core/group-by";
import { syncRootOf, uploadPathsOf } from "../../../core/job-file/deployment";
import { itemsOf, textOf } from "../../../core/job-file/node";
import { isRelative, pathFrom } from "../../../core/job-file/paths";
import { withinUpload } from "../../../core/job-file/sources";
import { disk } from "../../disk";
import { Mentions } from "./mentions";
import { projectFiles } from "./python-project";
import { syncedFiles } from "./synced-files";
import type { BundleTarget } from "./targets";

/** The workspace's import limit for one request. */
const MAX_BYTES = 10 * 1024 * 1024;
/** The app generates a notebook of this name at the top of its folder. */
const TAKEN = /^configuration(\.(py|sql|ipynb|scala|r))?(\/|$)/i;
const absolute = (path: string): string => resolve(path).replaceAll(sep, "/");
const isBelow = (folder: string, path: string): boolean => folder === "." || `${path}/`.startsWith(`${folder}/`);

export class CodeFiles {
  /** The folder inside notebooks/ that stands for the sync root. */
  readonly folder: string;
  /** What settings and the needed files name. */
  readonly mentions = new Mentions();
  private readonly root: string;
  /** The bundle's own folder, from the root. */
  private readonly home: string;
  private readonly synced: readonly string[];
  private readonly needed = new Set<string>();
  private readonly readEntries = new Set<string>();
  private readonly documents: ReadonlySet<string>;

  constructor(targets: readonly [BundleTarget, ...BundleTarget[]]) {
    const mainFolder = posix.dirname(targets[0].resolved.file);
    const home = absolute(mainFolder);
    const roots = targets.map(({ resolved }) => posix.join(home, syncRootOf(resolved.bundle)));
    this.root = roots.reduce((widest, root) => (root.length < widest.length ? root : widest));
    this.home = posix.relative(this.root, home) || ".";

    const listed = (field: string): string[] =>
      targets
        .flatMap((target) => itemsOf(target.node("sync", field)))
        .map((node) => this.fromRoot(pathFrom(mainFolder, node, textOf(node))));
    const inside = (field: string): string[] => listed(field).filter((path) => !path.startsWith(".."));
    const paths = [this.home, ...inside("paths")];
    const { files, included } = syncedFiles({
      root: this.root,
      paths,
      include: inside("include"),
      exclude: inside("exclude"),
    });
    const { documents } = targets[0].resolved;
    this.documents = new Set(documents.map(({ file }) => this.fromDisk(file)));
    this.synced = files.filter((file) => !this.documents.has(file));
    this.folder = this.synced.some((file) => TAKEN.test(file)) ? "bundle" : ".";
    // Whoever lists a file for upload has code that needs it.
    for (const file of included) if (!this.documents.has(file) && !file.endsWith(".whl")) this.needed.add(file);
    for (const file of this.synced) if (!isBelow(this.home, file)) this.needed.add(file);
  }

  /** A path from the working folder, as a path from the sync root. */
  fromDisk(file: string): string {
    return posix.relative(this.root, absolute(file));
  }

  /** A path from the bundle's main file, as a path from the sync root. */
  fromRoot(path: string): string {
    return posix.join(this.home, path).replace(/\/$/, "");
  }

  /** The path from the sync root, if the target means a file of its own by this one. */
  localPath(given: string, { resolved: { bundle } }: BundleTarget): string | undefined {
    const uploaded = withinUpload(given, uploadPathsOf(bundle));
    const path = uploaded ? posix.join(syncRootOf(bundle), uploaded) : given;
    return isRelative(path) && !/\$\{|\{\{/.test(path) ? this.fromRoot(path) : undefined;
  }

  /** The files that a pattern from the sync root matches, even where Git ignores them. */
  onDisk(pattern: string): string[] {
    const files = expandGlob(this.root, pattern, disk).filter((file) => disk.kindOf(file) === "file");
    return files.map((file) => posix.relative(this.root, file));
  }

  /** Those that the bundle uploads, in a folder or by a pattern. */
  matching(pattern: string): string[] {
    const below = this.synced.filter((file) => isBelow(pattern, file));
    return below.length > 0
      ? below
      : expandGlob("/", pattern, foldersOf(this.synced.map((file) => `/${file}`))).map((file) => file.slice(1));
  }

  /** Has the app get a file or a folder, and gives its path in notebooks/. */
  need(path: string): string {
    const files = [...this.matching(path), ...this.onDisk(path), ...this.onDisk(`${path}.*`)];
    for (const file of files) this.needed.add(file);
    return this.destination(path);
  }

  /** The files of the Python project in a folder, by path from the sync root. */
  projectIn(folder: string): string[] {
    const path = posix.join(this.root, folder);
    if (disk.kindOf(path) !== "folder") return [];
    const files = projectFiles(path, isBelow(path, posix.join(this.root, this.home)));
    return files.map((file) => posix.join(folder, file)).filter((file) => !this.documents.has(file));
  }

  read(file: string): Uint8Array {
    this.readEntries.add(this.topEntryOf(file));
    return this.peek(file);
  }

  /** For a file that the app may not get. */
  peek(file: string): Uint8Array {
    return readFileSync(posix.join(this.root, file));
  }

  /** Whether a pattern is one file, which the workspace would import. */
  isUploadable(pattern: string): boolean {
    const [only, ...others] = this.onDisk(pattern);
    return only !== undefined && others.length === 0 && !this.isTooLarge(only);
  }

  /** The names at the top of the bundle of which the app has nothing. */
  unused(): string[] {
    const entries = new Set(this.synced.map((file) => this.topEntryOf(file)));
    return [...entries].filter((entry) => !this.readEntries.has(entry)).map((entry) => posix.basename(entry));
  }

  /** `copies` is by path in notebooks/. */
  collect(): { copies: Map<string, Uint8Array>; tooLarge: string[] } {
    const left = groupBy(this.synced, (file) => this.topEntryOf(file));
    const copies = new Map<string, Uint8Array>();
    const tooLarge: string[] = [];
    const take = (entry: string): void => {
      for (const file of left.get(entry) ?? []) this.needed.add(file);
      left.delete(entry);
    };
    const takeMentioned = (): void => {
      for (const entry of left.keys()) if (this.mentions.has(posix.basename(entry))) take(entry);
    };
    takeMentioned();
    // A set's iterator also reaches the files that are added on the way.
    for (const file of this.needed) {
      take(this.topEntryOf(file));
      if (this.isTooLarge(file)) {
        tooLarge.push(file);
        continue;
      }
      const bytes = this.read(file);
      copies.set(this.destination(file), bytes);
      this.mentions.addFile(file, bytes);
      takeMentioned();
    }
    return { copies, tooLarge };
  }

  /** Nothing can lie above notebooks/, so a library from outside the sync root moves into it. */
  destination(path: string): string {
    return posix.join(this.folder, path.replace(/^(\.\.(\/|$))+/, ""));
  }

  private isTooLarge(file: string): boolean {
    return statSync(posix.join(this.root, file)).size > MAX_BYTES;
  }

  /** The file, or the folder that holds it, at the top of the bundle. Each is copied whole or not at all. */
  private topEntryOf(file: string): string {
    if (file.startsWith("../") || !isBelow(this.home, file)) return file;
    return posix.join(this.home, posix.relative(this.home, file).replace(/\/.*/, ""));
  }
}
