"""The configuration parameters of SQL warehouses, which are Spark's settings under other names."""

from collections.abc import Iterator

from brickyard_local.sql.context import Context
from brickyard_local.sql.statement import Edit, Statement, replacing

SETTINGS = {
    "ANSI_MODE": "spark.sql.ansi.enabled",
    "LEGACY_TIME_PARSER_POLICY": "spark.sql.legacy.timeParserPolicy",
    "TIMEZONE": "spark.sql.session.timeZone",
}


def spark_names(_: Context, statement: Statement) -> Iterator[Edit]:
    if match := statement.match(rf"(RE)?SET (?P<name>{'|'.join(SETTINGS)})( = (?P<text>')$|(?= = |$))"):
        yield replacing(match["name"], SETTINGS[match["name"][0].word])
        if match["text"]:
            yield replacing(match["text"], match["text"][0].value)
