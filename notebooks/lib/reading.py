"""The one reader. However a file was saved, it gives the same typed rows, or says why it cannot."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Literal, cast

from pyspark import cloudpickle
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.udtf import UserDefinedTableFunction

from lib import decoding, dialects, records, separators
from lib.by_line import dialect_of, read_by_line, without_wildcards
from lib.conversion import typed
from lib.decoding import UnreadableFile

__all__ = ["ORIGIN", "FileFormat", "UnreadableFile", "parse_files", "read_files"]

FileFormat = Literal["csv", "json", "parquet"]

EXTENSIONS = {"csv": ("csv", "tsv"), "json": ("json", "jsonl", "ndjson"), "parquet": ("parquet",)}
ORIGIN = ("source_file", "source_line", "source_record", "read_error")
# A smaller file is parsed in Python sooner than Spark has planned the other way.
BY_LINE_FROM_BYTES = 4 * 2**20
# Spark's limit for one value.
WHOLE_UP_TO_BYTES = 2**31 - 1

# Executors get this code with the query, so they need not see the workspace folder.
for module in (decoding, dialects, records, separators):
    cloudpickle.register_pickle_by_value(module)


def read_files(
    spark: SparkSession,
    path: str | Sequence[str],
    schema: T.StructType | str,
    file_format: FileFormat,
    *,
    header: bool = True,
    optional: Sequence[str] = (),
    date_formats: Sequence[str] = (),
) -> DataFrame:
    """Reads files, or those of a folder, into the schema's columns and four more.

    `source_file`, `source_line` and `source_record` say where a row came from and what it was.
    `read_error` is null, or says why the row or one of its values could not be read.
    With `header=False`, a CSV file that has no header is taken to be in the schema's order.
    ISO dates are always read, and others only by one of `date_formats`.
    """
    paths = [path] if isinstance(path, str) else list(path)
    extensions = EXTENSIONS[file_format]
    any_case = ("".join(f"[{letter}{letter.upper()}]" for letter in name) for name in extensions)
    reader = spark.read.option("pathGlobFilter", f"*.{{{','.join(any_case)}}}")
    files = reader.format("binaryFile").load(paths)
    large_files = F.collect_list(F.when(F.col("length") >= BY_LINE_FROM_BYTES, F.struct("path", "length")))
    [(count, large)] = files.where("length > 0").agg(F.count("*"), large_files).collect()
    if count == 0:
        raise UnreadableFile(f"Cannot read {', '.join(paths)}: it is empty, or has no .{extensions[0]} file.")

    fields = _fields(schema)
    parts = []
    if file_format == "parquet":
        stored = reader.format("parquet").option("mergeSchema", True).load(paths)
        # Callers go over the rows several times. With a checkpoint, the files are parsed once.
        parts.append(typed(_parquet_text(stored, fields, optional, paths), fields, date_formats).localCheckpoint())
    else:
        layout = _layout(fields, optional, header)
        parts, whole = _read_large_files(spark, dict(large), file_format, layout, fields, date_formats)
        groups = [files.where(F.col("length") < BY_LINE_FROM_BYTES)] if count > len(large) else []
        groups += [spark.read.format("binaryFile").load(without_wildcards(whole))] if whole else []
        for group in groups:
            parsed = parse_files(
                group, schema, file_format, header=header, optional=optional, date_formats=date_formats
            )
            parts.append(parsed.localCheckpoint())
    rows = reduce(lambda a, b: a.unionByName(b), parts).select(*(field.name for field in fields), *ORIGIN)
    _refuse_unreadable_files(rows)
    return rows


def _read_large_files(
    spark: SparkSession,
    sizes: dict[str, int],
    file_format: Literal["csv", "json"],
    layout: records.Layout,
    fields: list[T.StructField],
    date_formats: Sequence[str],
) -> tuple[list[DataFrame], list[str]]:
    """The rows of the files that can be read line by line, and the paths of the others."""
    alike: dict[dialects.Dialect, list[str]] = {}
    whole: dict[str, str] = {}
    for path in sorted(sizes):
        try:
            alike.setdefault(dialect_of(spark, path, file_format, layout), []).append(path)
        except dialects.NeedsWholeFile as reason:
            whole[path] = str(reason)
        except UnreadableFile as error:
            raise UnreadableFile(f"Cannot read {path}: {error}") from None
    parts = []
    for dialect, paths in alike.items():
        rows, reasons = read_by_line(spark, {path: sizes[path] for path in paths}, dialect, fields, date_formats)
        parts.append(rows)
        whole |= reasons
    for path, cause in whole.items():
        if sizes[path] > WHOLE_UP_TO_BYTES:
            raise UnreadableFile(f"Cannot read {path}: {cause}, and it is too large to be read whole. Split it.")
    return parts, list(whole)


def parse_files(
    files: DataFrame,
    schema: T.StructType | str,
    file_format: Literal["csv", "json"],
    *,
    header: bool = True,
    optional: Sequence[str] = (),
    date_formats: Sequence[str] = (),
) -> DataFrame:
    """`read_files` for a frame of `path` and `content`, which may be a stream.

    It starts no Spark job and never raises over a file. One that cannot be read gives a single row,
    with a `read_error` and no `source_line`.
    """
    fields = _fields(schema)
    layout = _layout(fields, optional, header)
    parse = records.csv_records if file_format == "csv" else records.json_records

    class Records:
        def eval(self, content: bytearray) -> Iterator[tuple[object, ...]]:
            try:
                text = decoding.decode(bytes(content))
                found = parse(text, layout) if text.strip() else []
            except UnreadableFile as error:
                yield None, None, str(error), *[None] * len(layout.columns)
            else:
                yield from ((record.line, record.text, record.error, *record.values) for record in found)

    columns = ", ".join(f"`{name}` STRING" for name in ("source_record", "read_error", *layout.columns))
    function = F.udtf(Records, returnType=f"source_line BIGINT, {columns}", useArrow=False)
    records_of = cast(UserDefinedTableFunction, function).asDeterministic()
    named = files.select(F.col("path").alias("source_file"), F.col("content").alias("_content"))
    rows = typed(named.lateralJoin(records_of(F.col("_content").outer())), fields, date_formats)
    return rows.select(*layout.columns, *ORIGIN)


def _layout(fields: list[T.StructField], optional: Sequence[str], header: bool) -> records.Layout:
    numeric = tuple(field.name for field in fields if isinstance(field.dataType, T.NumericType))
    return records.Layout(tuple(field.name for field in fields), numeric, tuple(optional), header)


def _fields(schema: T.StructType | str) -> list[T.StructField]:
    return cast(T.StructType, T.DataType.fromDDL(schema) if isinstance(schema, str) else schema).fields


def _parquet_text(
    stored: DataFrame, fields: list[T.StructField], optional: Sequence[str], paths: list[str]
) -> DataFrame:
    """Parquet goes through text too, so that one set of rules decides what fits a column."""
    try:
        positions = records.Layout([field.name for field in fields], optional=optional).locate(stored.columns)
    except UnreadableFile as error:
        raise UnreadableFile(f"Cannot read {', '.join(paths)}: {error}") from None
    values = (F.lit(None) if at is None else stored[at] for at in positions)
    return stored.select(
        *(value.cast("string").alias(field.name) for field, value in zip(fields, values, strict=True)),
        F.col("_metadata.file_path").alias("source_file"),
        (F.col("_metadata.row_index") + 1).alias("source_line"),
        F.to_json(F.struct("*")).alias("source_record"),
        F.lit(None).cast("string").alias("read_error"),
    )


def _refuse_unreadable_files(rows: DataFrame) -> None:
    """One bad row is that row's fault. When nearly all are bad, the file is not what we take it for."""
    # Only a row that stands for a whole file has no line.
    refused = F.count_if(F.isnull("source_line")).alias("refused")
    files = rows.groupBy("source_file").agg(F.count("*").alias("rows"), F.count("read_error").alias("errors"), refused)
    bad = files.where("errors > 0.9 * rows AND (rows > 1 OR refused > 0)").first()
    if bad:
        errors = rows.where((F.col("source_file") == bad.source_file) & F.isnotnull("read_error"))
        [(line, cause)] = errors.select("source_line", "read_error").orderBy("source_line", "read_error").take(1)
        if line:
            cause = f"{bad.errors} of its {bad.rows} rows are unreadable. Line {line}: {cause}."
        raise UnreadableFile(f"Cannot read {bad.source_file}: {cause}")
