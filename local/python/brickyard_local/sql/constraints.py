"""Changes to a table's constraints that Delta Lake would refuse."""

from brickyard_local.sql.context import Command, Context
from brickyard_local.sql.statement import NAME, PART, Match
from brickyard_local.sql.tokens import quoted

ALTER_TABLE = rf"ALTER TABLE (?P<name>{NAME})"


def _drop_constraint(context: Context, match: Match) -> None:
    """Delta Lake keeps CHECK constraints alone, so any other name is taken for a key's."""
    table, constraint = quoted(match.name()), match["constraint"][0].value.lower()
    kept = [row.key for row in context.spark.sql(f"SHOW TBLPROPERTIES {table}").collect()]
    if f"delta.constraints.{constraint}" in kept:
        context.spark._jsparkSession.sql(match.text())
    else:
        context.not_applied(match.statement.text_of(match.statement.tokens))


def _change_nullability(context: Context, match: Match) -> None:
    """Spark cannot make an existing column NOT NULL, so a CHECK constraint stands in for that."""
    table, column = match.text("name"), match.text("column")
    constraint = quoted([f"{'_'.join(match.name('column'))}_is_not_null"])
    run = context.spark._jsparkSession.sql
    run(f"ALTER TABLE {table} DROP CONSTRAINT IF EXISTS {constraint}")
    if match["set"]:
        run(f"ALTER TABLE {table} ADD CONSTRAINT {constraint} CHECK ({column} IS NOT NULL)")
    else:
        run(match.text())


COMMANDS: dict[str, Command] = {
    rf"{ALTER_TABLE} DROP CONSTRAINT (IF EXISTS )?(?P<constraint>{PART})": _drop_constraint,
    rf"{ALTER_TABLE} (ALTER|CHANGE) (COLUMN )?(?P<column>{NAME}) ((?P<set>SET)|DROP) NOT NULL$": _change_nullability,
}
