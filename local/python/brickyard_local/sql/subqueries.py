"""DELETE and UPDATE with a subquery, which Delta Lake lacks. A query finds the rows, and a MERGE changes them."""

from collections.abc import Sequence

from pyspark.sql import DataFrame

from brickyard_local.sql.context import Command, Context
from brickyard_local.sql.statement import NAME, PART, Match
from brickyard_local.sql.tokens import Token, quoted, split

HAS_SUBQUERY = r"(?=.* \( (SELECT|WITH|FROM|TABLE|VALUES) )"
COMMON_TABLES = r"((?P<with>WITH .+ \)) )?"
TARGET = rf"(?P<table>{NAME})( AS)?( (?!SET |WHERE )(?P<alias>{PART}))?"
MICROSECONDS = "yyyy-MM-dd HH:mm:ss.SSSSSS"
EXACT_TIMES = f"map('timestampFormat', '{MICROSECONDS}XXX', 'timestampNTZFormat', '{MICROSECONDS}')"
ROW = "_brickyard_row"


def _merge(context: Context, match: Match, condition: str, values: Sequence[str], action: str) -> DataFrame:
    """Rows are told apart by their content. Equal rows meet the same condition and get the same values."""
    spark, table = context.spark, match.text("table")
    alias = match.text("alias") or quoted(match.name("table")[-1:])
    content = f"to_json(struct({', '.join(quoted([name]) for name in spark.table(table).columns)}), {EXACT_TIMES})"
    # Without an alias of the user's, a subquery may name the table in any way.
    source = f"{table} {match.text('alias')}"
    query = f"{match.text('with')} SELECT {', '.join([f'{content} AS {ROW}', *values])} FROM {source} WHERE {condition}"
    found = context.view_of(spark.sql(query, dict(context.arguments)).dropDuplicates([ROW]).localCheckpoint())
    merged = spark.sql(f"MERGE INTO {table} {alias} USING {found} ON {content} = {ROW} WHEN MATCHED THEN {action}")
    return merged.select("num_affected_rows")


def _delete(context: Context, match: Match) -> DataFrame:
    return _merge(context, match, match.text("condition"), [], "DELETE")


def _update(context: Context, match: Match) -> DataFrame:
    statement = match.statement
    changes, *condition = split(match["rest"], "WHERE")
    values: list[str] = []
    assignments = []
    for change in split(changes):
        column = split(change, "=")[0]
        value = change[len(column) + 1 :]
        if _is_default(value):
            assignments.append(statement.text_of(change))
        else:
            assignments.append(f"{statement.text_of(column)} = _brickyard_{len(values)}")
            values.append(f"{statement.text_of(value)} AS _brickyard_{len(values)}")
    where = statement.text_of(condition[0]) if condition else "true"
    return _merge(context, match, where, values, f"UPDATE SET {', '.join(assignments)}")


def _is_default(value: Sequence[Token]) -> bool:
    return [token.word for token in value] == ["DEFAULT"]


COMMANDS: dict[str, Command] = {
    rf"{COMMON_TABLES}DELETE FROM{HAS_SUBQUERY} {TARGET} WHERE (?P<condition>.+)": _delete,
    rf"{COMMON_TABLES}UPDATE{HAS_SUBQUERY} {TARGET} SET (?P<rest>.+)": _update,
}
