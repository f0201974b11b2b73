"""Gives a task's process its session in the host's Spark."""

import functools
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from delta.tables import DeltaTable, DeltaTableBuilder
from pyspark import SparkConf, SparkContext
from pyspark.errors import AnalysisException
from pyspark.java_gateway import launch_gateway
from pyspark.sql import Catalog, DataFrame, DataFrameWriter, SparkSession
from pyspark.sql.streaming.readwriter import DataStreamWriter

from brickyard_local.metastore import ASSUMED, Metastore
from brickyard_local.sql.tokens import name_parts, quoted, tokenize
from brickyard_local.tuning import is_tuned, tune_pyspark

CODE_GENERATION = "spark.sql.codegen.factoryMode"


def connect(address: Mapping[str, Any], catalogs: Sequence[str]) -> SparkSession:
    if is_tuned():
        tune_pyspark()
    os.environ.update(PYSPARK_GATEWAY_PORT=str(address["port"]), PYSPARK_GATEWAY_SECRET=address["secret"])
    gateway = launch_gateway()
    del os.environ["PYSPARK_GATEWAY_PORT"], os.environ["PYSPARK_GATEWAY_SECRET"]
    session = gateway.entry_point
    shared = gateway.jvm.JavaSparkContext(session.sparkContext())
    context = SparkContext(gateway=gateway, jsc=shared, conf=SparkConf(_jconf=shared.getConf()))
    spark = SparkSession(context, session)
    _use_catalogs(spark, catalogs)
    _use_catalogs_in_new_sessions(catalogs)
    _use_stored_names()
    _keep_schema_in_batches()
    _list_with_generated_code()
    return spark


def replace(owner: object, name: str, value: object) -> None:
    """Patches a class of PySpark or Delta, for this process."""
    setattr(owner, name, value)


def _use_catalogs(spark: SparkSession, catalogs: Sequence[str]) -> None:
    """The first is the default."""
    metastore = Metastore(spark)
    for catalog in {name.lower() for name in catalogs} - {*metastore.register(catalogs), "spark_catalog"}:
        metastore.create(catalog, {ASSUMED: "true"})
    metastore.register(catalogs)
    spark.conf.set("spark.sql.defaultCatalog", catalogs[0].lower())


def _use_catalogs_in_new_sessions(catalogs: Sequence[str]) -> None:
    new_session = SparkSession.newSession

    def with_catalogs(spark: SparkSession) -> SparkSession:
        session = new_session(spark)
        _use_catalogs(session, catalogs)
        return session

    replace(SparkSession, "newSession", with_catalogs)


def _use_stored_names() -> None:
    """For the calls that know only Spark's session catalog, or that write other formats than Delta only there."""

    def storing(function: Callable[..., Any], position: int, keyword: str, parts: int) -> Callable[..., Any]:
        @functools.wraps(function)
        def call(*arguments: Any, **named: Any) -> Any:
            # A builder and a writer keep their session, and DeltaTable.forName is given one.
            session = getattr(arguments[0], "_spark", arguments[0]) if arguments else named["sparkSession"]
            name = named[keyword] if keyword in named else arguments[position]
            if isinstance(name, str) and (written := name_parts(tokenize(name))):
                name = quoted(Metastore(session).stored(written)[-parts:])
            if keyword in named:
                return function(*arguments, **{**named, keyword: name})
            return function(*arguments[:position], name, *arguments[position + 1 :], **named)

        return call

    replace(DeltaTable, "forName", staticmethod(storing(DeltaTable.forName, 1, "tableOrViewName", 2)))
    replace(DeltaTable, "clone", storing(DeltaTable.clone, 1, "target", 2))
    replace(DeltaTableBuilder, "tableName", storing(DeltaTableBuilder.tableName, 1, "identifier", 2))

    def with_schema_in_name(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(catalog: Catalog, tableName: str, dbName: str | None = None) -> Any:
            return method(catalog, f"{dbName}.{tableName}" if dbName else tableName)

        return call

    for method in ("tableExists", "listColumns"):
        replace(Catalog, method, with_schema_in_name(getattr(Catalog, method)))

    save_as_table = DataFrameWriter.saveAsTable

    def save_in_any_format(writer: DataFrameWriter, name: str, *arguments: Any, **named: Any) -> None:
        try:
            save_as_table(writer, name, *arguments, **named)
        except AnalysisException as error:
            # For a format other than Delta, Spark takes only a name in two parts, and only in its own catalog.
            if "Couldn't find a catalog to handle" not in str(error):
                raise
            metastore = Metastore(writer._spark)
            current = metastore.current()
            metastore.use(["spark_catalog", "default"])
            try:
                save_as_table(writer, name.partition(".")[2], *arguments, **named)
            finally:
                metastore.use(current)

    replace(DataFrameWriter, "saveAsTable", storing(save_in_any_format, 1, "name", 3))


def _list_with_generated_code() -> None:
    """Small data runs with no generated code, and Spark's interpreter cannot make the rows of these lists."""

    def generating(method: Callable[..., Any]) -> Callable[..., Any]:
        def call(catalog: Catalog, *arguments: Any, **named: Any) -> Any:
            settings = catalog._sparkSession.conf
            before = str(settings.get(CODE_GENERATION))
            settings.set(CODE_GENERATION, "FALLBACK")
            try:
                return method(catalog, *arguments, **named)
            finally:
                settings.set(CODE_GENERATION, before)

        return call

    for method in ("listTables", "listViews", "listFunctions"):
        replace(Catalog, method, generating(getattr(Catalog, method)))


def _keep_schema_in_batches() -> None:
    """A stream works in a copy of its session, to which Spark does not copy the current catalog and schema."""
    for_each_batch = DataStreamWriter.foreachBatch

    def in_current_schema(writer: DataStreamWriter, func: Callable[[DataFrame, int], None]) -> DataStreamWriter:
        current = Metastore(writer._spark).current()

        def call(batch: DataFrame, number: int) -> None:
            Metastore(batch.sparkSession).use(current)
            func(batch, number)

        return for_each_batch(writer, call)

    replace(DataStreamWriter, "foreachBatch", in_current_schema)
