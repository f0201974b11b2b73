"""Turns an exception into a short message and the user's own lines that led to it."""

import os
import re
import sysconfig
import traceback
from collections.abc import Callable
from typing import Any

from brickyard_local.catalog import written_schema

NOT_THE_USERS = (os.path.dirname(__file__), sysconfig.get_path("stdlib"), "<")
FRAME = re.compile(r'^\s*File "(.+)", line (\d+)', re.MULTILINE)
JAVA_CAUSE = re.compile(r"^(?:: |Caused by: )(?:[\w$]+\.)+([\w$]+(?::.*)?)", re.MULTILINE)
# Where Spark's messages go on with a query plan or with JVM frames.
DETAIL = re.compile(r";\n[' +:A-Z]|\n+JVM stacktrace|\n\s+at |\n=== Streaming Query|\n+Driver stacktrace")
STORED_SCHEMA = re.compile(r"(?:`?spark_catalog`?\.|(?<=schema ))(`?)(\w+__\w+)\1")
MAX_LENGTH = 2000
ONLY_ON_DATABRICKS = "This needs Databricks: open-source Spark and Delta Lake lack it. Leave the task out with --skip."
# Each is added to a message that has its sign.
HINTS = {
    "[DELTA_UNSUPPORTED_SUBQUERY]": ONLY_ON_DATABRICKS,
    "[NOT_SUPPORTED_COMMAND_FOR_V2_TABLE]": ONLY_ON_DATABRICKS,
    "[INVALID_SCHEMA_OR_RELATION_NAME]": ONLY_ON_DATABRICKS,
    "Invalid YAML version": ONLY_ON_DATABRICKS,
    "unsupported data types": ONLY_ON_DATABRICKS,
    "Failed to find data source: avro": ONLY_ON_DATABRICKS,
    "Failed to find data source: kafka": ONLY_ON_DATABRICKS,
    "OutOfMemoryError": "Give Spark more, as in BRICKYARD_SPARK_CONF=spark.driver.memory=12g.",
    "from 'databricks.sdk'": "The SDK calls a workspace, so this task needs Databricks. Leave it out with --skip.",
    "NO_SUCH_CATALOG_EXCEPTION": "If your workspace has this catalog, add --catalog NAME.",
}


def at_line(file: str, line: int, function: Callable[..., object], *arguments: object) -> None:
    """Calls `function` as if from that line, which gives SQL and magic cells a place in tracebacks."""
    code = compile("\n" * (line - 1) + "function(*arguments)", file, "exec")
    exec(code, {"function": function, "arguments": arguments})


def describe(error: BaseException) -> dict[str, Any]:
    places = [(frame.filename, frame.lineno or 1) for frame in traceback.extract_tb(error.__traceback__)]
    name, text = type(error).__name__, str(error)
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno or 1))
        text = error.msg
    elif type(error).__module__.startswith(("pyspark", "py4j", "delta")):
        inner, text = _from_spark(text)
        places += inner
        text = STORED_SCHEMA.sub(_as_written, text)
        name = "" if inner or name == "Py4JJavaError" else name
    elif name in text or name in ("Refused", "NeedsDatabricks", "NotSupported", "AttributeNotSupported"):
        name = ""

    own = [place for place in places if not place[0].startswith(NOT_THE_USERS) and not _is_installed(place[0])]
    frames = [{"file": file, "line": line} for file, line in dict.fromkeys(reversed(own))]
    message = ": ".join(filter(None, [name, text.strip()]))[:MAX_LENGTH]
    return {"message": "\n".join([message, *(hint for sign, hint in HINTS.items() if sign in text)]), "frames": frames}


def _as_written(stored: re.Match[str]) -> str:
    return ".".join(f"{stored[1]}{part}{stored[1]}" for part in written_schema(stored[2]))


def _is_installed(file: str) -> bool:
    return "/site-packages/" in file


def _from_spark(text: str) -> tuple[list[tuple[str, int]], str]:
    """A UDF or a foreachBatch function fails in another thread or process, and its traceback arrives as text."""
    if frames := list(FRAME.finditer(text)):
        raised = re.search(r"^\S.*", text[frames[-1].end() :].partition("\n")[2], re.MULTILINE)
        message = re.sub(r"^(?:\w+\.)+(?=\w+:)", "", raised[0]) if raised else text
        if "Py4JJavaError" not in message:
            return [(frame[1], int(frame[2])) for frame in frames], message
    if causes := JAVA_CAUSE.findall(text):
        text = causes[-1]
    return [(frame[1], int(frame[2])) for frame in frames], DETAIL.split(text)[0]
