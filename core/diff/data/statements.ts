/** Code that a change brings, and that destroys data or hands out rights where no plan would show it. */
import type { Fact, Program, TargetCode } from "../../analysis";
import { allPrograms } from "../../lineage";
import type { Change, Risk } from "../model/change";
import { listOf, phrase } from "../model/phrase";

interface Statement {
  readonly risk: Risk["id"];
  /** Such as `DROP SCHEMA`. */
  readonly command: string;
  /** With its arguments, as far as they are known. */
  readonly text: string;
  readonly fact: Fact;
}

/** Each matches a statement's keywords, and its match names the command. */
const SQL: readonly [RegExp, Risk["id"]][] = [
  [/^DROP (CATALOG|DATABASE|SCHEMA|TABLE|VOLUME)\b/, "destructive-code"],
  [/^TRUNCATE\b/, "destructive-code"],
  [/^DELETE FROM\b(?!.* WHERE\b)/, "destructive-code"],
  [/^GRANT\b/, "wider-permissions"],
];
const DELETING_CALLS = ["dbutils.fs.rm", "shutil.rmtree"];

function statementsIn(program: Program): Statement[] {
  const sql = program.liveFacts("sql").flatMap((fact) => {
    const text = fact.tokens.map((token) => (token.type === "word" ? token.text.toUpperCase() : token.text)).join(" ");
    return SQL.flatMap(([pattern, risk]) => {
      const [command] = pattern.exec(text) ?? [];
      return command ? { risk, command, text, fact } : [];
    });
  });
  const calls = program.liveFacts("call").filter(({ callee }) => DELETING_CALLS.includes(callee));
  const deletions = calls.map((fact): Statement => {
    const text = [fact.callee, ...fact.args.map((value) => (value.kind === "constant" ? value.value : "?"))].join(" ");
    return { risk: "destructive-code", command: fact.callee, text, fact };
  });
  return [...sql, ...deletions];
}

const statementsOf = (code: TargetCode): Statement[] => allPrograms(code).flatMap(statementsIn);

/** `changes`, with a risk on each file that has such a statement which no task or pipeline ran before. */
export function withRiskyStatements(
  changes: readonly Change[],
  earlier: TargetCode,
  later: TargetCode,
): readonly Change[] {
  const statements = statementsOf(later);
  if (statements.length === 0) return changes;
  const known = new Set(statementsOf(earlier).map(({ text }) => text));
  const added = statements.filter(({ text }) => !known.has(text));
  return changes.map((change) => {
    // A wheel's change names its folder.
    const own = added.filter(({ fact }) => `${fact.source.file}/`.startsWith(`${change.file}/`));
    const [first] = own;
    if (!first || change.risk) return change;
    const commands = [...new Set(own.map(({ command }) => command))];
    const consequence = phrase`The code now runs ${listOf(commands)}, from line ${[String(first.fact.line)]}.`;
    return { ...change, risk: { id: first.risk, consequence } };
  });
}
