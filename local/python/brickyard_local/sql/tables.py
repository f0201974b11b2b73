"""The clauses about tables that Delta Lake lacks."""

import datetime
from collections.abc import Iterator, Sequence

from brickyard_local.sql.catalogs import NEW_TABLE
from brickyard_local.sql.context import Context
from brickyard_local.sql.statement import NAME, PART, Edit, Statement, replacing
from brickyard_local.sql.tokens import Token, closing, quoted, split

COLUMNS = r"\( [^()]* \)"
KEY_OPTIONS = (
    "( (NOT ENFORCED|DEFERRABLE|INITIALLY DEFERRED|NORELY|RELY|ENABLE NOVALIDATE|MATCH FULL"
    "|ON (UPDATE|DELETE) NO ACTION))*"
)
KEY = (
    rf"(CONSTRAINT {PART} )?(PRIMARY KEY( (?P<primary>{COLUMNS}))?"
    rf"|(FOREIGN KEY ({COLUMNS} )?)?REFERENCES {NAME}( {COLUMNS})?){KEY_OPTIONS}"
)
MASK = rf"(?<!\. )MASK {NAME}( USING COLUMNS {COLUMNS})?"
TABLE_CLAUSES = rf"CLUSTER BY AUTO|WITH ROW FILTER {NAME} ON \(( [^()]*)? \)"
# They steer how Databricks lays files out and commits them, and change no row.
DATABRICKS_PROPERTIES = {
    "delta.feature.catalogmanaged",
    "delta.isolationlevel",
    "delta.parquet.compression.codec",
    "delta.targetfilesize",
    "delta.tunefilesizesforrewrites",
}


def _without(items: Sequence[Sequence[Token]], removed: Sequence[Sequence[Token]]) -> Iterator[Edit]:
    """Takes items out of a list, with their commas."""
    first_kept = next((index for index, item in enumerate(items) if item not in removed), len(items))
    for index, item in enumerate(items):
        if item in removed and index > first_kept:
            yield Edit(items[index - 1][-1].end, item[-1].end, "")
        elif item in removed:
            yield Edit(item[0].start, items[index + 1][0].start if index + 1 < len(items) else item[-1].end, "")


def keys(context: Context, statement: Statement) -> Iterator[Edit]:
    """Databricks does not enforce keys either. It does make the columns of a primary key NOT NULL."""
    if not (table := statement.match(rf"{NEW_TABLE} \(")):
        return
    tokens, inside = statement.tokens, table.span()[1]
    end = closing(tokens, inside - 1)
    items = split(tokens[inside:end])
    if not all(items):
        return
    clauses = [match for match in statement.find(f"{KEY}|{MASK}") if inside <= match.span()[0] < end]
    constraints, required = [], set()
    for clause in clauses:
        item = next(item for item in items if clause[0][0] in item)
        if clause[0][0] == item[0] and item[0].word in ("MASK", "REFERENCES"):
            # That is the name of a column.
            continue
        context.not_applied(f"{table.text('name')}: {statement.text_of(item)}")
        if "PRIMARY KEY" in clause.found[0]:
            required |= {token.value.lower() for token in clause["primary"] or item[:1]}
        if clause[0] == item:
            constraints.append(item)
        else:
            yield replacing(clause[0])
    yield from _without(items, constraints)
    for item in items:
        is_declared = "NOT NULL" in " ".join(token.word for token in item)
        if item not in constraints and item[0].value.lower() in required and not is_declared:
            yield Edit(item[-1].end, item[-1].end, " NOT NULL")


def time_travel(_: Context, statement: Statement) -> Iterator[Edit]:
    for match in statement.find(r"@ (V(?P<version>\d+)|(?P<time>\d{17}))"):
        if version := match.found["version"]:
            yield replacing(match[0], f" VERSION AS OF {version}")
        else:
            time = datetime.datetime.strptime(match.found["time"], "%Y%m%d%H%M%S%f")
            yield replacing(match[0], f" TIMESTAMP AS OF '{time}'")


def column_comments(_: Context, statement: Statement) -> Iterator[Edit]:
    if match := statement.match(rf"COMMENT ON COLUMN (?P<name>{NAME}) \. (?P<column>{PART}) IS (NULL|(?P<text>'))$"):
        comment = match.text("text") or "''"
        yield replacing(match[0], f"ALTER TABLE {match.text('name')} ALTER {match.text('column')} COMMENT {comment}")


def view_comments(_: Context, statement: Statement) -> Iterator[Edit]:
    if match := statement.match(rf"COMMENT ON VIEW (?P<name>{NAME}) IS (NULL|(?P<text>'))$"):
        comment = match.text("text") or "''"
        yield replacing(match[0], f"ALTER VIEW {match.text('name')} SET TBLPROPERTIES ('comment' = {comment})")


def layout(context: Context, statement: Statement) -> Iterator[Edit]:
    if not (table := statement.match(NEW_TABLE)):
        return
    for clause in statement.find(TABLE_CLAUSES):
        context.not_applied(f"{table.text('name')}: {clause.text()}")
        yield replacing(clause[0])


def properties(context: Context, statement: Statement) -> Iterator[Edit]:
    """Delta Lake refuses a property of its own prefix that it does not know, so those of Databricks get another."""
    if table := statement.match(NEW_TABLE) or statement.match(rf"ALTER TABLE (?P<name>{NAME})"):
        for match in statement.find(r"(?<=[(,] )(?P<key>'|DELTA( \. \w+)+) (= )?\S+"):
            key = "".join(token.value for token in match["key"])
            if key.lower() in DATABRICKS_PROPERTIES:
                context.not_applied(f"{table.text('name')}: {match.text()}")
                yield replacing(match["key"], quoted([f"databricks.{key}"]))
