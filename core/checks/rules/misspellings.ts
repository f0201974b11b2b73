/** Words that `dbutils` and Spark's writers do not know, and that fail only when their line is reached. */
import { textOf } from "../../analysis";
import { nearest, suggestOrList } from "../../suggest";
import { at } from "../model/code";
import type { Rule } from "../model/rule";

/** Some real members are undocumented, so only a name that is close to one of these counts as wrong. */
const DBUTILS_MEMBERS = new Map(
  Object.entries({
    dbutils: "api credentials data entry_point fs jobs library meta notebook preview secrets widgets",
    "dbutils.fs": "cp head ls mkdirs mount mounts mv put refreshMounts rm unmount updateMount",
    "dbutils.jobs": "taskValues",
    "dbutils.jobs.taskValues": "get set",
    "dbutils.library": "install installPyPI list restartPython updateCondaEnv",
    "dbutils.notebook": "entry_point exit getContext run",
    "dbutils.secrets": "get getBytes list listScopes",
    "dbutils.widgets": "combobox dropdown get getAll getArgument multiselect remove removeAll text",
  }).map(([owner, members]) => [owner, [...members.split(" "), "help"]]),
);

const misspeltDbutils: Rule = {
  id: "misspelt-dbutils",
  severity: "error",
  reason: "A member that `dbutils` does not have raises an AttributeError.",
  fix: "Correct the name.",
  code: ({ program }) =>
    program.liveFacts("attribute").map((fact) => {
      if (fact.root !== "dbutils" || fact.reach === "guarded") return undefined;
      const owner = fact.path.slice(0, -`.${fact.name}`.length);
      const members = DBUTILS_MEMBERS.get(owner) ?? [];
      const meant = members.includes(fact.name) ? undefined : nearest(fact.name, members);
      if (meant === undefined) return undefined;
      return { message: `${owner} has no "${fact.name}". Did you mean "${meant}"?`, ...at(fact) };
    }),
};

const BATCH = {
  what: "save mode",
  option: "(mode)",
  modes: ["append", "overwrite", "ignore", "error", "errorifexists", "default"],
};
const STREAM = { what: "output mode", option: "(outputmode)", modes: ["append", "complete", "update"] };

const unknownWriteMode: Rule = {
  id: "unknown-write-mode",
  severity: "error",
  reason: "Spark refuses a save mode, or a stream's output mode, that it does not know.",
  fix: "Correct the mode. To merge rows into a table, use MERGE.",
  code: ({ program }) =>
    program.liveFacts("write").map((fact) => {
      const { what, option, modes } = fact.streaming ? STREAM : BATCH;
      const mode = textOf(fact.options?.get(option));
      if (mode === undefined || modes.includes(mode.toLowerCase()) || fact.reach === "guarded") return undefined;
      return { message: `Spark has no ${what} "${mode}".${suggestOrList(mode, modes)}`, ...at(fact) };
    }),
};

export const MISSPELLING_RULES = [misspeltDbutils, unknownWriteMode];
