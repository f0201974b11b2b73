"""Makes `spark.sql`, and the SQL in DataFrame methods, take Databricks' dialect. Other text reaches Spark as it is."""

import functools
from collections.abc import Callable, Iterable
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import DataFrame, DataFrameReader, SparkSession, functions
from pyspark.sql.classic.dataframe import DataFrame as ClassicDataFrame
from pyspark.sql.sql_formatter import SQLStringFormatter

from brickyard_local.session import replace
from brickyard_local.sql import (
    catalogs,
    constraints,
    copy_into,
    databricks_only,
    expressions,
    parameters,
    settings,
    sources,
    subqueries,
    tables,
    volumes,
)
from brickyard_local.sql.context import Context
from brickyard_local.sql.information_schema import information_view, information_views
from brickyard_local.sql.statement import Edit, Statement
from brickyard_local.sql.tokens import name_parts, tokenize

Rewrite = Callable[[Context, Statement], Iterable[Edit]]

# These come first, so that commands and the other rewrites see plain names and values.
BINDINGS: list[Rewrite] = [parameters.markers, parameters.identifiers]
COMMANDS = {
    **catalogs.COMMANDS,
    **volumes.COMMANDS,
    **constraints.COMMANDS,
    **copy_into.COMMANDS,
    **subqueries.COMMANDS,
    **databricks_only.COMMANDS,
}
REWRITES: list[Rewrite] = [
    settings.spark_names,
    tables.keys,
    tables.layout,
    tables.properties,
    tables.time_travel,
    tables.column_comments,
    tables.view_comments,
    sources.files,
    sources.histories,
    information_views,
    catalogs.use_schema,
    catalogs.schemas,
    catalogs.function_bodies,
    catalogs.stored_names,
]


def _rewritten(context: Context, statement: Statement, rewrites: Iterable[Rewrite]) -> Statement:
    for rewrite in rewrites:
        statement = statement.edited(rewrite(context, statement))
    return statement


def _run(context: Context, text: str, send: Callable[[str], DataFrame]) -> DataFrame:
    statement = _rewritten(context, Statement(text), BINDINGS)
    context.metastore.register(token.value for token in statement.tokens if token.is_name)
    try:
        return _carry_out(context, statement, send)
    finally:
        # A temporary view keeps its text, and so needs what that names.
        if not statement.match(r"CREATE (OR REPLACE )?(GLOBAL )?TEMP(ORARY)? VIEW"):
            for view in context.views:
                context.spark.catalog.dropTempView(view)


def _carry_out(context: Context, statement: Statement, send: Callable[[str], DataFrame]) -> DataFrame:
    for pattern, command in COMMANDS.items():
        if match := statement.match(pattern):
            result = command(context, match)
            return context.spark.range(0).drop("id") if result is None else result
    databricks_only.refuse(statement)
    try:
        return send(expressions.rewritten(_rewritten(context, statement, REWRITES)).text)
    except AnalysisException as error:
        databricks_only.explain(error, statement)
        raise


def _taking_expressions(function: Callable[..., Any]) -> Callable[..., Any]:
    def rewritten(given: object) -> object:
        if isinstance(given, list):
            return [rewritten(each) for each in given]
        return expressions.rewritten(Statement(given)).text if isinstance(given, str) else given

    @functools.wraps(function)
    def call(*arguments: object, **named: object) -> Any:
        return function(*map(rewritten, arguments), **named)

    return call


def install(not_applied: Callable[[str], None]) -> None:
    spark_sql = SparkSession.sql

    @functools.wraps(spark_sql)
    def sql(spark: SparkSession, sqlQuery: str, args: Any = None, **fields: Any) -> DataFrame:
        context = Context(spark, args if isinstance(args, dict) else {}, not_applied)
        formatter = SQLStringFormatter(spark)
        try:
            text = formatter.format(sqlQuery, **fields) if fields else sqlQuery
            return _run(context, text, lambda rewritten: spark_sql(spark, rewritten, args))
        finally:
            formatter.clear()

    def reading_tables(table: Callable[[Any, str], DataFrame]) -> Callable[[Any, str], DataFrame]:
        @functools.wraps(table)
        def read(owner: Any, tableName: str) -> DataFrame:
            context = Context(getattr(owner, "_spark", owner), {}, not_applied)
            name = name_parts(tokenize(tableName)) if isinstance(tableName, str) else []
            context.metastore.register(name)
            try:
                view = information_view(context, name)
                return table(owner, tableName) if view is None else view
            except AnalysisException as error:
                databricks_only.explain(error, Statement(tableName))
                raise

        return read

    replace(SparkSession, "sql", sql)
    replace(SparkSession, "table", reading_tables(SparkSession.table))
    replace(DataFrameReader, "table", reading_tables(DataFrameReader.table))
    replace(functions, "expr", _taking_expressions(functions.expr))
    for method in ("selectExpr", "filter"):
        replace(ClassicDataFrame, method, _taking_expressions(getattr(ClassicDataFrame, method)))
