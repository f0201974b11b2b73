"""JSON and CSV text as records. Spark's parsers do not tell what they leave out, so that is worked out here."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any

from pyspark.sql import types as T

from brickyard_local.files.options import Options

Record = dict[str, Any]


@dataclass(frozen=True)
class Number:
    """A JSON number as it was written, so that a string column gets it unchanged."""

    text: str


def loads(text: str) -> Any:
    return json.loads(text, parse_int=Number, parse_float=Number, parse_constant=Number)


def dumps(value: Any) -> str:
    if isinstance(value, Number):
        return value.text
    if isinstance(value, dict):
        return "{" + ",".join(f"{dumps(name)}:{dumps(item)}" for name, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ",".join(map(dumps, value)) + "]"
    return json.dumps(value, ensure_ascii=False)


def is_read_by_line(options: Options) -> bool:
    return options.get("format") == "json" and not options.flag("multiLine")


def records_in(content: bytes, options: Options, names: list[str]) -> Iterator[Record | str]:
    """Each record, or the text of one that is malformed. `names` are for CSV columns that no header names."""
    text = _text_of(content, options)
    if options.get("format") == "csv":
        yield from _csv_records(text, options, names)
        return
    for document in filter(str.strip, re.split(r"\r\n?|\n", text) if is_read_by_line(options) else [text]):
        try:
            value = loads(document)
        except ValueError:
            value = None
        items = value if isinstance(value, list) else [value]
        yield from items if all(isinstance(item, dict) for item in items) else [document]


def header_of(content: bytes, options: Options) -> list[str]:
    """The names that a CSV file gives its columns, if it has a header."""
    return _header_and_rows(_text_of(content, options), options)[0] if options.get("format") == "csv" else []


def _text_of(content: bytes, options: Options) -> str:
    return content.decode(options.get("encoding") or options.get("charset", "utf-8"), "replace").removeprefix("\ufeff")


def _header_and_rows(text: str, options: Options) -> tuple[list[str], Iterator[list[str]]]:
    rows = islice(_csv_rows(text, options), int(options.get("skipRows", "0")), None)
    header = next(rows, []) if options.flag("header") else []
    return [name or f"_c{at}" for at, name in enumerate(header)], rows


def _csv_records(text: str, options: Options, given_names: list[str]) -> Iterator[Record]:
    header, rows = _header_and_rows(text, options)
    names, nulls = given_names or header, ("", options.get("nullValue"))
    for cells in rows:
        named = ((names[at] if at < len(names) else f"_c{at}", cell) for at, cell in enumerate(cells))
        yield {name: None if cell in nulls else cell for name, cell in named}


def _csv_rows(text: str, options: Options) -> Iterator[list[str]]:
    """Python's `csv` knows neither longer delimiters nor Spark's escape, which counts only inside quotes."""
    delimiter = re.escape((options.get("sep") or options.get("delimiter", ",")).replace("\\t", "\t"))
    quote, escape = re.escape(options.get("quote", '"') or "\0"), re.escape(options.get("escape", "\\") or "\0")
    escaped = f"{escape}[{quote}{escape}]|{quote}{quote}"
    within = f"[^{quote}]" if options.flag("multiLine") else f"[^{quote}\r\n]"
    end = rf"{delimiter}|\r\n?|\n|\Z"
    cell = re.compile(f"(?:{quote}((?:{escaped}|(?!{escaped}){within})*){quote}|([^\r\n]*?))({end})")
    comment = re.escape(options.get("comment") or "\0")
    skipped = re.compile(rf"(?:(?:{comment}[^\r\n]*| *)(?:\r\n?|\n|\Z))*")

    at = 0
    while (blank := skipped.match(text, at)) and (at := blank.end()) < len(text):
        cells = []
        while found := cell.match(text, at):
            quoted, plain, ending = found.groups()
            value = plain if quoted is None else re.sub(escaped, lambda pair: pair[0][1], quoted)
            value = value.lstrip() if options.flag("ignoreLeadingWhiteSpace") else value
            cells.append(value.rstrip() if options.flag("ignoreTrailingWhiteSpace") else value)
            at = found.end()
            if not ending.strip("\r\n"):
                break
        yield cells


def fitted(value: Any, to: T.DataType, match_case: bool) -> Any:
    """The value as `from_json` must see it: as text where a string is wanted, and in the schema's spelling."""
    if isinstance(to, T.StringType) and value is not None and not isinstance(value, str):
        return dumps(value)
    if isinstance(to, T.ArrayType) and isinstance(value, list):
        return [fitted(item, to.elementType, match_case) for item in value]
    if isinstance(to, T.MapType) and isinstance(value, dict):
        return {name: fitted(item, to.valueType, match_case) for name, item in value.items()}
    if isinstance(to, T.StructType) and isinstance(value, dict):
        fields = {field.name if match_case else field.name.lower(): field for field in to}
        members = {}
        for name, item in value.items():
            field = fields.get(name if match_case else name.lower())
            members[field.name if field else name] = fitted(item, field.dataType, match_case) if field else item
        return members
    return value


def left_out(written: Any, read: Any) -> Any:
    """The part of a record that is missing from what was read of it, or None."""
    if isinstance(written, dict) and isinstance(read, dict):
        parts = {name: left_out(value, read.get(name)) for name, value in written.items()}
        return {name: part for name, part in parts.items() if part is not None} or None
    if isinstance(written, list) and isinstance(read, list):
        return written if any(left_out(*pair) is not None for pair in zip(written, read, strict=False)) else None
    return written if read is None else None


def rescued_data(record: str | None, row: str | None, file: str) -> str | None:
    rest = record and left_out(loads(record), loads(row or "{}"))
    return dumps({**rest, "_file_path": file}) if rest else None
