"""Reads large UTF-8 files line by line, on all cores and in bounded memory."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, cast

from pyspark import StorageLevel
from pyspark.sql import DataFrame, SparkSession, Window
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.udtf import UserDefinedTableFunction

from lib.conversion import typed
from lib.decoding import UnreadableFile, encoding_of, normalise
from lib.dialects import CsvDialect, Dialect, JsonDialect, NeedsWholeFile, is_normal
from lib.records import Layout

START_LINES, START_LINE_BYTES = 200, 20_000
# Parsed rows take several times the size of their file. More than this would keep the garbage collector busy.
IN_MEMORY_UP_TO_BYTES = 400 * 2**20


def without_wildcards(paths: Sequence[str]) -> list[str]:
    return [re.sub(r"[\\{}\[\]*?]", r"\\\g<0>", path) for path in paths]


def dialect_of(spark: SparkSession, path: str, file_format: Literal["csv", "json"], layout: Layout) -> Dialect:
    lines = spark.read.text(without_wildcards([path])).select(F.col("value").cast("binary").substr(1, START_LINE_BYTES))
    start = b"\n".join(bytes(row[0]) for row in lines.take(START_LINES))
    try:
        is_utf8 = encoding_of(start) == "utf-8"
    except UnreadableFile:
        is_utf8 = False
    if not is_utf8:
        raise NeedsWholeFile("it is not in UTF-8")
    if not start.strip():
        raise NeedsWholeFile("it starts with nothing but blank lines")
    return (CsvDialect if file_format == "csv" else JsonDialect).of(normalise(start.decode()), layout)


def read_by_line(
    spark: SparkSession,
    sizes: Mapping[str, int],
    dialect: Dialect,
    fields: Sequence[T.StructField],
    date_formats: Sequence[str],
) -> tuple[DataFrame, dict[str, str]]:
    """The rows of these files, but for the files that need to be read whole. Those come with the reason."""
    paths, names = list(sizes), [field.name for field in fields]
    line, cells = F.col("source_record"), F.col("__cells")
    lines = spark.read.text(without_wildcards(paths)).select(
        F.col("value").alias("source_record"),
        F.xxhash64("_metadata.file_path").alias("__file"),
        F.col("_metadata.file_block_start").alias("__block"),
        F.monotonically_increasing_id().alias("__id"),
        dialect.cells(F.col("value")).alias("__cells"),
    )
    texts = lines.withColumns(
        {
            "__usual": is_normal(line) & dialect.is_usual(line, cells),
            "read_error": F.lit(None).cast("string"),
            **dict(zip(names, dialect.values(cells), strict=True)),
        }
    )
    storage = StorageLevel.DISK_ONLY if sum(sizes.values()) > IN_MEMORY_UP_TO_BYTES else None
    parsed = typed(texts.drop("__cells"), fields, date_formats).localCheckpoint(storageLevel=storage)
    rows = _numbered(spark, parsed, paths).where(F.col("source_line") > dialect.first)

    usual, unusual = rows.where("__usual").drop("__usual"), rows.where("NOT __usual")
    if unusual.isEmpty():
        return usual, {}
    rest = typed(_parsed_in_python(unusual, dialect, names), fields, date_formats).localCheckpoint()
    stopped = rest.where("source_record IS NULL").groupBy("source_file")
    reasons = stopped.agg(F.min_by(F.concat_ws(" ", F.lit("line"), "source_line", "read_error"), "source_line"))
    whole = {row[0]: row[1] for row in reasons.collect()}
    return usual.unionByName(rest).where(~F.col("source_file").isin(*whole)), whole


def _numbered(spark: SparkSession, lines: DataFrame, paths: Sequence[str]) -> DataFrame:
    """Spark reads a file in blocks. Within one the ids are consecutive, and the blocks before it give its start."""
    blocks = lines.groupBy("__file", "__block").agg(F.count("*").alias("lines"), F.max("__id").alias("last_id"))
    last_line = F.sum("lines").over(Window.partitionBy("__file").orderBy("__block"))
    files = spark.read.format("binaryFile").load(without_wildcards(paths))
    named = files.select(F.xxhash64("_metadata.file_path").alias("__file"), F.col("path").alias("source_file"))
    shifts = blocks.select("__file", "__block", (last_line - F.col("last_id")).alias("__shift")).join(named, "__file")
    numbered = lines.join(F.broadcast(shifts.localCheckpoint()), ["__file", "__block"])
    return numbered.withColumn("source_line", F.col("__id") + F.col("__shift")).drop(
        "__file", "__block", "__id", "__shift"
    )


def _parsed_in_python(lines: DataFrame, dialect: Dialect, names: Sequence[str]) -> DataFrame:
    """A line that cannot be read alone gives a row with no `source_record`."""

    class Records:
        def eval(self, line: bytearray) -> Iterator[tuple[object, ...]]:
            try:
                records = dialect.records(normalise(line.decode()))
            except (UnicodeDecodeError, NeedsWholeFile) as error:
                yield None, str(error) if isinstance(error, NeedsWholeFile) else "is not in UTF-8", *[None] * len(names)
            else:
                yield from ((record.text, record.error, *record.values) for record in records)

    columns = ", ".join(f"`{name}` STRING" for name in ("source_record", "read_error", *names))
    function = cast(UserDefinedTableFunction, F.udtf(Records, returnType=columns, useArrow=False)).asDeterministic()
    placed = lines.select("source_file", "source_line", F.col("source_record").cast("binary").alias("__line"))
    return placed.lateralJoin(function(F.col("__line").outer())).drop("__line")
