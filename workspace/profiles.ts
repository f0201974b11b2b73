/** The profiles of `.databrickscfg`, which Databricks' own tools share. */
import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { decodeText } from "../core/decode";
import { UserError } from "../core/errors";

export type Profile = Readonly<Record<string, string | undefined>>;

export interface ProfileFile {
  readonly file: string;
  readonly exists: boolean;
  readonly profiles: ReadonlyMap<string, Profile>;
  readonly defaultName: string;
}

const SETTINGS_SECTION = "__settings__";

/** A secret may hold `#` or `;`, so a comment starts only after a space. */
function bareValue(written: string): string {
  return /^(["'])(.*?)\1(?:\s+[#;].*)?$/.exec(written)?.[2] ?? written.replace(/\s+[#;].*/, "");
}

function parseSections(text: string, file: string): Map<string, Profile> {
  const sections = new Map<string, Profile>();
  let section = "DEFAULT";
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    if (/^\s*($|[#;])/.test(line)) continue;
    const heading = /^\s*\[(.+?)\]/.exec(line)?.[1];
    const [, key, value = ""] = /^\s*([\w.-]+)\s*[=:](.*)/.exec(line) ?? [];
    if (heading !== undefined) section = heading.trim();
    else if (key !== undefined)
      sections.set(section, { ...sections.get(section), [key.toLowerCase()]: bareValue(value.trim()) });
    // The line is not quoted, since it may be a token.
    else throw new UserError(`${file}:${index + 1}: Write this line as "[profile]" or as "key = value".`);
  }
  return sections;
}

export function readProfiles(env: NodeJS.ProcessEnv): ProfileFile {
  const file = (env.DATABRICKS_CONFIG_FILE || "~/.databrickscfg").replace(/^~/, () => homedir());
  const found = statSync(file, { throwIfNoEntry: false });
  if (found?.isDirectory())
    throw new UserError(`${file} is a folder. Set DATABRICKS_CONFIG_FILE to a file of profiles.`);
  const profiles = parseSections(found ? decodeText(readFileSync(file), file) : "", file);
  const defaultName = profiles.get(SETTINGS_SECTION)?.default_profile || "DEFAULT";
  profiles.delete(SETTINGS_SECTION);
  return { file, exists: found !== undefined, profiles, defaultName };
}
