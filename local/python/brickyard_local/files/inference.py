"""The schema of a source's files, and schema hints."""

import bz2
import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from pyspark.sql import SparkSession
from pyspark.sql import types as T

from brickyard_local.files.options import Options
from brickyard_local.files.records import Number, Record, header_of, records_in
from brickyard_local.storage import local_path

DECOMPRESS = {".gz": gzip.decompress, ".bz2": bz2.decompress}
# What a CSV cell or the name of a partition's folder is taken for. The first that fits wins.
TEXT_TYPES: list[tuple[str, T.DataType]] = [
    (r"[-+]?\d+", T.LongType()),
    (r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", T.DoubleType()),
    (r"(?i)true|false", T.BooleanType()),
    (r"\d{4}-\d\d-\d\d", T.DateType()),
    (r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:?\d\d)?", T.TimestampType()),
]
# In each, a type holds the values of those before it.
WIDENING = (("int", "bigint", "double"), ("date", "timestamp"))
HINT = re.compile(r"\s*((?:`[^`]*`|[^\s`:])+)\s*:?\s*(.+)", re.DOTALL)


def list_files(spark: SparkSession, path: str, options: Options) -> list[str]:
    reader = spark.read.format("binaryFile").options(**options.for_spark())
    return sorted(reader.load(path).inputFiles())


def infer_schema(spark: SparkSession, path: str, files: Sequence[str], options: Options) -> T.StructType:
    """Without partition columns. JSON and CSV hold only strings, unless `inferColumnTypes` is set."""
    file_format, typed = options.get("format"), options.flag("inferColumnTypes")
    if file_format not in ("json", "csv"):
        reader = spark.read.format(file_format).options(**options.for_spark())
        return reader.options(mergeSchema=True, inferSchema=typed).load(path).schema
    type_of = (_text_type if file_format == "csv" else _json_type) if typed else lambda _: T.StringType()
    found = (
        T.StructField(name, type_of(value)) for record in _records(files, options) for name, value in record.items()
    )
    return _settled_fields(_joined(found), by_name=file_format == "json")


def infer_partitions(path: str, files: Sequence[str], options: Options) -> T.StructType:
    """Folders called `name=value` below the path, if every file has the same ones."""
    folders = [dict(re.findall(r"/([^/=]+)=([^/]*)(?=/)", unquote(file))) for file in files]
    if options.has("partitionColumns"):
        names = [name.strip() for name in options.get("partitionColumns").split(",") if name.strip()]
    else:
        layouts = {tuple(values) for values in folders}
        fixed = re.findall(r"/([^/=]+)=[^/*?{\[]*(?=/|$)", path)
        names = [name for name in layouts.pop() if name not in fixed] if len(layouts) == 1 else []
    type_of = _text_type if options.flag("inferColumnTypes") else lambda _: T.StringType()
    found = (T.StructField(name, type_of(values.get(name))) for values in [{}, *folders] for name in names)
    return _settled_fields(_joined(found), by_name=False)


def _records(files: Iterable[str], options: Options) -> Iterator[Record]:
    for url in files:
        file = Path(unquote(urlsplit(url).path) if url.startswith("file:") else local_path(unquote(url)))
        content = DECOMPRESS.get(file.suffix, bytes)(file.read_bytes())
        header = header_of(content, options)
        # A header names its columns even with no row below it, and a cell beyond its end is no column.
        yield dict.fromkeys(header)
        for record in records_in(content, options, []):
            if isinstance(record, dict):
                yield {name: record.get(name) for name in header} if header else record


def _text_type(text: str | None) -> T.DataType:
    if text is None:
        return T.NullType()
    found = next((kind for pattern, kind in TEXT_TYPES if re.fullmatch(pattern, text)), T.StringType())
    if not isinstance(found, T.LongType):
        return found
    return T.IntegerType() if abs(int(text)) < 2**31 else _json_type(Number(text))


def _json_type(value: Any) -> T.DataType:
    if isinstance(value, Number):
        if not value.text.lstrip("+-").isdigit():
            return T.DoubleType()
        return T.LongType() if abs(int(value.text)) < 2**63 else T.StringType()
    if isinstance(value, dict):
        return _joined(T.StructField(name, _json_type(item)) for name, item in value.items())
    if isinstance(value, list):
        return T.ArrayType(reduce(_wider, [T.NullType(), *map(_json_type, value)]))
    return T.NullType() if value is None else T.BooleanType() if isinstance(value, bool) else T.StringType()


def _joined(fields: Iterable[T.StructField]) -> T.StructType:
    """Of names that differ only in case, the first is the column's."""
    joined: dict[str, T.StructField] = {}
    for field in fields:
        known = joined.setdefault(field.name.lower(), field)
        if known.dataType != field.dataType:
            joined[field.name.lower()] = T.StructField(known.name, _wider(known.dataType, field.dataType))
    return T.StructType(list(joined.values()))


def _wider(one: T.DataType, other: T.DataType) -> T.DataType:
    if isinstance(one, T.NullType):
        return other
    if isinstance(other, T.NullType) or one == other:
        return one
    if isinstance(one, T.StructType) and isinstance(other, T.StructType):
        return _joined([*one, *other])
    if isinstance(one, T.ArrayType) and isinstance(other, T.ArrayType):
        return T.ArrayType(_wider(one.elementType, other.elementType))
    for order in WIDENING:
        if one.simpleString() in order and other.simpleString() in order:
            return one if order.index(one.simpleString()) > order.index(other.simpleString()) else other
    return T.StringType()


def _settled_fields(struct: T.StructType, by_name: bool) -> T.StructType:
    fields = sorted(struct, key=lambda field: field.name) if by_name else struct.fields
    return T.StructType([T.StructField(field.name, _settled(field.dataType)) for field in fields])


def _settled(kind: T.DataType) -> T.DataType:
    """What held only nulls or empty objects is a string, which Delta can store."""
    if isinstance(kind, T.StructType):
        return _settled_fields(kind, by_name=True) if kind.fields else T.StringType()
    if isinstance(kind, T.ArrayType):
        return T.ArrayType(_settled(kind.elementType))
    return T.StringType() if isinstance(kind, T.NullType) else kind


def with_hints(schema: T.StructType, hints: str) -> T.StructType:
    """A hint such as `user.tags.element INT` sets the type at that place, and adds the place if it is missing."""
    for hint in filter(str.strip, _at_commas(hints)):
        parts = HINT.fullmatch(hint)
        if not parts or " " not in hint.strip().replace(":", " "):
            raise ValueError(f'The schema hint "{hint.strip()}" needs a column and a type, as in "amount INT".')
        path = [quoted or plain for quoted, plain in re.findall(r"`([^`]*)`|([^.`]+)", parts[1])]
        schema = _with_field(schema, path, T.DataType.fromDDL(parts[2]))
    return schema


def _at_commas(text: str) -> Iterator[str]:
    depth = start = 0
    for mark in re.finditer(r"`[^`]*`|[(<>),]", text):
        depth += {"(": 1, "<": 1, ")": -1, ">": -1}.get(mark[0], 0)
        if mark[0] == "," and depth == 0:
            yield text[start : mark.start()]
            start = mark.end()
    yield text[start:]


def _with_type(kind: T.DataType, path: list[str], hinted: T.DataType) -> T.DataType:
    if not path:
        return hinted
    if isinstance(kind, T.ArrayType) and path[0] == "element":
        return T.ArrayType(_with_type(kind.elementType, path[1:], hinted))
    if isinstance(kind, T.MapType) and path[0] == "key":
        return T.MapType(_with_type(kind.keyType, path[1:], hinted), kind.valueType)
    if isinstance(kind, T.MapType) and path[0] == "value":
        return T.MapType(kind.keyType, _with_type(kind.valueType, path[1:], hinted))
    return _with_field(kind if isinstance(kind, T.StructType) else T.StructType(), path, hinted)


def _with_field(struct: T.StructType, path: list[str], hinted: T.DataType) -> T.StructType:
    fields = {field.name.lower(): field for field in struct}
    known = fields.get(path[0].lower())
    kind = _with_type(known.dataType if known else T.NullType(), path[1:], hinted)
    return T.StructType(list({**fields, path[0].lower(): T.StructField(path[0], kind)}.values()))
