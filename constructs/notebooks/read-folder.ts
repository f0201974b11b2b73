import { isUtf8 } from "node:buffer";
import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { extname, join, sep } from "node:path";
import { decodeText } from "../../core/decode";
import { UserError } from "../../core/errors";
import { detectNotebook, NOTEBOOK_EXTENSIONS, type NotebookKind } from "../../core/notebook/detect";
import { sha256 } from "../../core/sha256";

export interface LocalFile {
  /** From the folder, with forward slashes. */
  readonly path: string;
  readonly content: Buffer;
  readonly sha256: string;
  readonly notebook?: NotebookKind;
}

/** What editors and Python leave behind. */
const LITTER = /^\.|^__pycache__$|^node_modules$|\.pyc$|~$|^Thumbs\.db$/;
/** The workspace's import limit for one request. */
export const MAX_BYTES = 10 * 1024 * 1024;

function hasNotebookExtension(path: string): boolean {
  return (NOTEBOOK_EXTENSIONS as readonly string[]).includes(extname(path).toLowerCase());
}

export function withoutNotebookExtension(path: string): string {
  return hasNotebookExtension(path) ? path.slice(0, -extname(path).length) : path;
}

/** `isLeftOut` is asked about each path from the folder. `entered` holds the real paths of the folders on the way here. */
export function readFolder(
  folder: string,
  isLeftOut = (_path: string): boolean => false,
  inside = "",
  entered: readonly string[] = [],
): LocalFile[] {
  const real = realpathSync(join(folder, inside));
  if (entered.some((outer) => `${outer}${sep}`.startsWith(`${real}${sep}`))) throw circularLink(join(folder, inside));
  const names = readdirSync(join(folder, inside)).filter((name) => !LITTER.test(name));
  return names.sort().flatMap((name) => {
    const path = inside ? `${inside}/${name}` : name;
    if (isLeftOut(path)) return [];
    const file = join(folder, path);
    const stats = followLink(file);
    if (stats.isDirectory()) return readFolder(folder, isLeftOut, path, [...entered, real]);
    if (stats.size > MAX_BYTES) {
      throw new UserError(`${file} is larger than the 10 MB that the workspace imports. Keep it in a volume instead.`);
    }
    return [readFile(file, path)];
  });
}

function circularLink(link: string): UserError {
  return new UserError(`${link} is a link that leads back to itself, so the upload would never end. Remove it.`);
}

function followLink(file: string): Stats {
  try {
    return statSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ELOOP") throw circularLink(file);
    if (code !== "ENOENT") throw error;
    throw new UserError(`${file} is a link to nothing. Remove it, or restore what it points to.`);
  }
}

/** A lone CR ends a line in code, and in a text without any LF. Elsewhere it is data, as in a field of a CSV file. */
function withLineFeeds(text: string, path: string): string {
  return text.replace(hasNotebookExtension(path) || !text.includes("\n") ? /\r\n?/g : /\r\n/g, "\n");
}

/** Text gets LF line ends, so that a checkout on Windows deploys the same bytes, and its shell scripts run. */
function readFile(file: string, path: string): LocalFile {
  const bytes = readFileSync(file);
  const isPlainText = isUtf8(bytes) && !bytes.includes(0);
  const text = hasNotebookExtension(path) ? decodeText(bytes, file) : isPlainText ? bytes.toString("utf8") : undefined;
  const content = text === undefined ? bytes : Buffer.from(withLineFeeds(text, path));
  return {
    path,
    content,
    sha256: sha256(content),
    notebook: text === undefined ? undefined : detectNotebook(path, text),
  };
}
