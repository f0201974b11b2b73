"""Settles a source's format and schema, and reads its files as a batch or a stream."""

import contextlib
import re
from collections.abc import Iterator, Mapping, Sequence
from contextvars import ContextVar
from pathlib import PurePosixPath
from typing import cast

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import types as T

from brickyard_local.files.inference import infer_partitions, infer_schema, list_files, with_hints
from brickyard_local.files.options import EVOLUTION_MODES, FORMATS, RESCUED_DATA, Options
from brickyard_local.files.rows import Source
from brickyard_local.files.schema_location import Schema, SchemaLocation

EXTENSIONS = {**{name: name for name in FORMATS}, "jsonl": "json", "ndjson": "json", "tsv": "csv", "txt": "text"}
FIXED_SCHEMAS = {
    "text": "value STRING",
    "binaryfile": "path STRING, modificationTime TIMESTAMP, length BIGINT, content BINARY",
}

_managed_folder: ContextVar[str | None] = ContextVar("managed_folder", default=None)


@contextlib.contextmanager
def schemas_managed_in(folder: str) -> Iterator[None]:
    """As in a pipeline, streams need no schema location, and take up new columns without failing first."""
    token = _managed_folder.set(folder)
    try:
        yield
    finally:
        _managed_folder.reset(token)


def read_files(spark: SparkSession, path: str, options: Mapping[str, object], streaming: bool = False) -> DataFrame:
    """SQL's `read_files`. Its defaults differ from Auto Loader's."""
    given = Options.of(options).with_defaults(inferColumnTypes=True, header=True, recursiveFileLookup=True)
    if given.get("schemaEvolutionMode").lower() != "none":
        given = given.with_defaults(rescuedDataColumn=RESCUED_DATA)
    if not given.has("format"):
        given = given.with_defaults(format=_detect_format(path, list_files(spark, path, given)))
    schema = cast(T.StructType, T.DataType.fromDDL(given.get("schema"))) if given.has("schema") else None
    return load(spark, path, given, schema, streaming)


def load(spark: SparkSession, path: str, options: Options, given: T.StructType | None, streaming: bool) -> DataFrame:
    file_format = options.choice("format", FORMATS)
    options = Options({**options.values, "format": file_format}).with_defaults(recursiveFileLookup=True)
    if file_format in FIXED_SCHEMAS:
        given = given or cast(T.StructType, T.DataType.fromDDL(FIXED_SCHEMAS[file_format]))
    elif options.has("singleVariantColumn"):
        given = T.StructType([T.StructField(options.get("singleVariantColumn"), T.VariantType())])
    mode = options.choice("schemaEvolutionMode", EVOLUTION_MODES, "none" if given else "addNewColumns")
    if file_format in FIXED_SCHEMAS or options.has("singleVariantColumn"):
        return Source(spark, path, options, _given_schema(spark, path, options, given), streaming).as_spark_reads_it()
    if given and mode == "addNewColumns":
        raise ValueError("A stream with a given schema cannot add new columns. Give the schema as schemaHints instead.")

    if mode == "rescue" or (not given and mode != "none"):
        options = options.with_defaults(rescuedDataColumn=RESCUED_DATA)
    location = None
    if given:
        schema = _given_schema(spark, path, options, given)
    else:
        options = options.with_defaults(header=True)
        location = _schema_location(path, options) if streaming else None
        found = _current_schema(spark, path, options, location, evolves=mode == "addNewColumns")
        schema = Schema(with_hints(found.data, options.get("schemaHints")), found.partitions)
        schema = _without_repeats(schema)
    source = Source(spark, path, options, schema, streaming)
    stops = streaming and mode in ("addNewColumns", "failOnNewColumns")
    return source.rows(
        by_position=bool(given) and not (options.has("rescuedDataColumn") and options.flag("header")),
        stops_at_new_columns=stops,
        evolving=location if mode == "addNewColumns" else None,
    )


def _detect_format(path: str, files: Sequence[str]) -> str:
    suffixes = {suffix[1:].lower() for file in files for suffix in PurePosixPath(file).suffixes}
    formats = {EXTENSIONS[suffix] for suffix in suffixes & EXTENSIONS.keys()}
    if len(formats) != 1:
        raise ValueError(f"The names of the files in {path} do not show one format. Give it, as in format => 'json'.")
    return formats.pop()


def _given_schema(spark: SparkSession, path: str, options: Options, given: T.StructType | None) -> Schema:
    fields = given or T.StructType()
    named = options.has("partitionColumns")
    folders = infer_partitions(path, [] if named else list_files(spark, path, options), options)
    partitions = [field for field in folders if named or field.name in fields.names]
    return _without_repeats(Schema(fields, T.StructType(partitions)))


def _without_repeats(schema: Schema) -> Schema:
    """A partition column that the schema or a hint names takes its type from there, and its values from the path."""
    data = {field.name.lower(): field for field in schema.data}
    partitions = [data.pop(field.name.lower(), field) for field in schema.partitions]
    return Schema(T.StructType(list(data.values())), T.StructType(partitions))


def _schema_location(path: str, options: Options) -> SchemaLocation:
    if managed := _managed_folder.get():
        return SchemaLocation(f"{managed}/{re.sub(r'[^0-9A-Za-z]+', '_', path)[-200:]}")
    if not options.has("schemaLocation"):
        raise ValueError(
            f"The stream from {path} has no schema. Give one, or set cloudFiles.schemaLocation to have it inferred."
        )
    return SchemaLocation(options.get("schemaLocation"))


def _current_schema(
    spark: SparkSession, path: str, options: Options, location: SchemaLocation | None, evolves: bool
) -> Schema:
    stored = location.latest() if location else None
    if stored and location and not (evolves and (location.is_outdated() or _managed_folder.get())):
        return stored
    files = list_files(spark, path, options)
    if not files and not stored and not options.has("schemaHints"):
        raise ValueError(f"{path} has no files to infer a schema from. Add a file, or give the schema.")
    data = infer_schema(spark, path, files, options) if files else T.StructType()
    if not data.fields and not stored and not options.has("schemaHints"):
        fix = "If its JSON records span lines, set multiLine to true. Otherwise give the schema."
        raise ValueError(f"The files in {path} have no record to infer a schema from. {fix}")
    if stored:
        known = {name.lower() for name in stored.data.names}
        new = [field for field in data if field.name.lower() not in known]
        current = Schema(T.StructType([*stored.data, *new]), stored.partitions)
    else:
        current = Schema(data, infer_partitions(path, files, options))
    if location and current != stored:
        location.add(current)
    return current
