"""What only Databricks has. A statement that changes no data is listed as not applied; any other is refused."""

import re

from pyspark.errors import AnalysisException

from brickyard_local.errors import NeedsDatabricks, analysis_error
from brickyard_local.sql.context import Command, Context
from brickyard_local.sql.statement import NAME, PART, Match, Statement
from brickyard_local.sql.tokens import quoted

TAGS = r"(UN)?SET TAGS \(.*"
OWNER = rf"(SET )?OWNER TO {PART}$"
OPTIMIZATION = "(ENABLE|DISABLE|INHERIT) PREDICTIVE OPTIMIZATION$"
TABLE_CHANGES = [
    TAGS,
    OWNER,
    OPTIMIZATION,
    rf"ADD (CONSTRAINT {PART} )?(PRIMARY|FOREIGN) KEY .*",
    "DROP (PRIMARY|FOREIGN) KEY.*",
    "(SET|DROP) ROW FILTER.*",
    "CLUSTER BY AUTO$",
    rf"(ALTER|CHANGE) (COLUMN )?{NAME} ({TAGS}|(SET|DROP) MASK.*)",
]
GOVERNED = r"(CATALOG|SCHEMA|DATABASE|VOLUME|FUNCTION)"
SERVICES = (
    r"(EXTERNAL LOCATION|((STORAGE|SERVICE) )?CREDENTIAL|CONNECTION|SERVER|SHARE|RECIPIENT|PROVIDER|GROUP|POLICY)"
)

NEEDS_DATABRICKS = {
    rf"(CREATE( OR REPLACE)?|ALTER|DROP|DESC|DESCRIBE) {SERVICES} {PART}": "Managing this kind of object",
    rf"SHOW ({SERVICES}S|POLICIES|USERS|GRANTS?|TABLES DROPPED)": "This SHOW statement",
    r"CREATE FOREIGN CATALOG|REFRESH FOREIGN|CREATE CATALOG .* USING SHARE": "A catalog of another system",
    r"(CREATE( OR (REPLACE|REFRESH))?|ALTER|DROP|REFRESH)( PRIVATE| TEMPORARY)? "
    r"(MATERIALIZED VIEW|STREAMING( LIVE)? TABLE|LIVE TABLE)": "A dataset outside a pipeline",
    r"APPLY CHANGES|CREATE FLOW": "A flow outside a pipeline",
    r"CREATE (OR REPLACE )?(TEMPORARY )?FUNCTION .* LANGUAGE (PYTHON|SCALA|JAVA)": "A function that is not in SQL",
    r"(CREATE( OR REPLACE)?|DROP) PROCEDURE|CALL": "A stored procedure",
    rf"(CREATE (OR REPLACE )?|REPLACE )TABLE (IF NOT EXISTS )?{NAME} (DEEP )?CLONE": "A deep clone",
    r"UNDROP|SYNC (TABLE|SCHEMA)|FSCK|(PUT|GET|REMOVE) '|ALTER VOLUME .* RENAME": "This statement",
    r"CREATE (OR REPLACE )?TEMP(ORARY)? TABLE(?!.* USING )": "A temporary table",
    r"BEGIN (ATOMIC|TRANSACTION)|COMMIT|ROLLBACK": "A transaction of several statements",
}
FUNCTIONS = re.compile(
    r"(ai|h3|st)_\w+|read_(kafka|kinesis|pubsub|pulsar|statestore|state_metadata)|cloud_files(_state)?|event_log"
    r"|vector_search|http_request|remote_query|(try_)?secret|list_secrets|is_(account_group_)?member"
    r"|current_(metastore|recipient|version)"
)


def _skip(context: Context, match: Match) -> None:
    context.not_applied(match.statement.text_of(match.statement.tokens))


def _skip_for_table(context: Context, match: Match) -> None:
    if not context.spark.catalog.tableExists(quoted(match.name())):
        # For Spark's own error.
        context.spark.table(quoted(match.name()))
    _skip(context, match)


COMMANDS: dict[str, Command] = {
    r"(GRANT|DENY) .+ ON .+ TO .+|REVOKE .+ ON .+ FROM .+": _skip,
    r"(UN)?SET TAG ON .+|COMMENT ON VOLUME .+|(CREATE|DROP) BLOOMFILTER INDEX .+|CACHE SELECT .+": _skip,
    rf"ALTER {GOVERNED} {NAME} ({TAGS}|{OWNER}|{OPTIMIZATION})": _skip,
    rf"ALTER (TABLE|VIEW) (?P<name>{NAME}) ({'|'.join(TABLE_CHANGES)})": _skip_for_table,
    rf"ANALYZE TABLE (?P<name>{NAME}) COMPUTE (DELTA )?STATISTICS": _skip_for_table,
}


def refuse(statement: Statement) -> None:
    for pattern, what in NEEDS_DATABRICKS.items():
        if statement.match(pattern):
            raise NeedsDatabricks(f"{what} ({statement.text_of(statement.tokens[:3])} …)")


def explain(error: AnalysisException, statement: Statement) -> None:
    """Raises a better error if what Spark did not find is something that Databricks has."""
    names = [text.replace("`", "").lower() for text in (error.getMessageParameters() or {}).values()]
    condition = error.getCondition() or ""
    if condition == "DELTA_OPERATION_NOT_ALLOWED" and statement.match("SHOW CREATE TABLE"):
        raise NeedsDatabricks("SHOW CREATE TABLE", "Use DESCRIBE EXTENDED.") from None
    if condition == "MISSING_CATALOG_ABILITY.TABLE_VALUED_FUNCTIONS":
        # That is what Spark says of any table function that it does not know.
        names = [call.text("name").lower() for call in statement.find(rf"(FROM|JOIN|STREAM) (?P<name>{NAME}) \(")]
        if not any(map(FUNCTIONS.fullmatch, names)):
            raise analysis_error("UNRESOLVABLE_TABLE_VALUED_FUNCTION", f"Cannot find {' or '.join(names)}.") from None
        condition = "UNRESOLVED_ROUTINE"
    for name in names:
        if condition == "UNRESOLVED_ROUTINE" and FUNCTIONS.fullmatch(name):
            raise NeedsDatabricks(f"The function {name}") from None
        if condition == "TABLE_OR_VIEW_NOT_FOUND" and re.fullmatch(r"(system|samples)\.\w+\.\w+", name):
            instead = f'To run without it, make a stand-in with "brickyard sql --catalog {name.split(".")[0]}".'
            raise NeedsDatabricks(f"The table {name}", instead) from None
        if condition == "INVALID_TEMP_OBJ_REFERENCE" and "_brickyard_" in name:
            what = "A lasting view over read_files, information_schema or a table's history"
            raise NeedsDatabricks(what, "Use a temporary view, or a table.") from None
