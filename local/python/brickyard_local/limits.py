"""Refuses what the task's compute would refuse. The refusals come from the table in core/compute."""

import functools
import importlib.metadata
import os
import re
import sys
import sysconfig
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pyspark
from py4j.java_gateway import JavaClass
from pyspark import SparkContext
from pyspark.sql import Catalog, GroupedData, SparkSession, SQLContext, UDFRegistration
from pyspark.sql.classic.column import Column
from pyspark.sql.classic.dataframe import DataFrame
from pyspark.sql.conf import RuntimeConfig
from pyspark.sql.streaming.readwriter import DataStreamWriter

from brickyard_local.context import NotebookContext
from brickyard_local.dbutils import Library
from brickyard_local.fs import FileSystem
from brickyard_local.session import replace
from brickyard_local.sql.settings import SETTINGS
from brickyard_local.sql.statement import Statement

Refusal = Mapping[str, Any]

CLASSES: list[type] = [SparkSession, SparkContext, SQLContext, DataFrame, Column, Catalog, GroupedData, UDFRegistration]
OWNERS = {
    **{each.__name__: each for each in CLASSES},
    "pyspark.sql.SparkSession.builder": SparkSession.Builder,
    "dbutils.fs": FileSystem,
    "dbutils.library": Library,
    "dbutils.notebook.entry_point.getDbutils().notebook().getContext()": NotebookContext,
}
# PySpark, Delta and this package are built on what they deny to the user.
RUNTIME = (os.path.dirname(__file__), os.path.dirname(pyspark.__path__[0]), sysconfig.get_path("stdlib"), "<")


class NotSupported(Exception):
    pass


class AttributeNotSupported(NotSupported, AttributeError):
    """As on Databricks, `hasattr` says False."""


@functools.cache
def is_users(file: str) -> bool:
    """A library from an index is not: it would see that Databricks has Spark Connect, and take another way."""
    folder, is_installed, inside = file.partition("/site-packages/")
    if file.startswith(RUNTIME) or not is_installed:
        return not file.startswith(RUNTIME)
    packages = importlib.metadata.distributions(path=[f"{folder}/site-packages"])
    return any(each.read_text("direct_url.json") and inside in map(str, each.files or []) for each in packages)


def _is_called_by_user() -> bool:
    """Whether the user's code called the function that calls this."""
    return is_users(sys._getframe(2).f_code.co_filename)


class Limits:
    def __init__(self, refusals: Sequence[Refusal], warn: Callable[[str], None]) -> None:
        self._refusals = {refusal["feature"]: refusal for refusal in refusals}
        self._warn = functools.cache(warn)

    def check(self, feature: str, used: str, value: str | None = None) -> None:
        """A limit that may or may not hold only warns."""
        refusal = self._refusals.get(feature)
        if refusal is None or value in refusal.get("except", []):
            return None
        message = f"{used}: {refusal['reason']} {refusal['instead']}"
        if not refusal["certain"]:
            return self._warn(message)
        error_class = refusal.get("errorClass", "")
        error = AttributeNotSupported if "ATTRIBUTE" in error_class else NotSupported
        raise error(f"[{error_class}] {message}" if error_class else message)

    def check_path(self, path: str) -> None:
        if re.match(r"/dbfs(/|$)", path):
            self.check("dbfs-fuse", "/dbfs")

    def enforce(self) -> None:
        """Call this after every other patch, so that these see who the caller is."""
        members: dict[str, dict[str, str]] = {}
        for feature, refusal in self._refusals.items():
            for owner, _, member in (name.rpartition(".") for name in refusal.get("python", [])):
                members.setdefault(owner, {}).setdefault(member, feature)
        for owner, features in members.items():
            if owner in OWNERS:
                self._guard_members(owner, features)
            elif owner.startswith("pyspark."):
                for member, feature in features.items():
                    self._guard_package(owner if member == "*" else f"{owner}.{member}", feature)
        self._guard_sql()
        self._guard_settings()
        self._guard_triggers()

    def _guard_members(self, owner: str, features: Mapping[str, str]) -> None:
        def guarded(look_up: Callable[[object, str], object]) -> Callable[[object, str], object]:
            def get(instance: object, name: str) -> object:
                feature = features.get(name) or features.get("*")
                if feature and not name.startswith("__") and _is_called_by_user():
                    self.check(feature, f"{owner}.{name}")
                return look_up(instance, name)

            return get

        # Python goes on to __getattr__ after an AttributeError, which would lose the reason.
        for method in ("__getattribute__", "__getattr__"):
            if hasattr(OWNERS[owner], method):
                replace(OWNERS[owner], method, guarded(getattr(OWNERS[owner], method)))

    def _guard_package(self, package: str, feature: str) -> None:
        """Or one class of it. Importing it works everywhere. What fails is making its objects in the JVM."""
        construct, classes = JavaClass.__call__, package.replace("pyspark", "org.apache.spark") + "."

        def guarded(java_class: Any, *arguments: object) -> object:
            if f"{java_class._fqn}.".startswith(classes):
                self.check(feature, package)
            return construct(java_class, *arguments)

        replace(JavaClass, "__call__", guarded)

    def _guard_sql(self) -> None:
        sql = SparkSession.sql

        @functools.wraps(sql)
        def guarded(spark: SparkSession, sqlQuery: str, *arguments: Any, **named: Any) -> Any:
            statement = Statement(sqlQuery)
            for feature, refusal in self._refusals.items():
                if "sql" in refusal and statement.match(refusal["sql"]):
                    self.check(feature, f"{statement.text_of(statement.tokens[:3])} …")
            if setting := statement.match(r"SET (?!VAR |VARIABLE )(?P<key>[^=]+) ="):
                key = "".join(token.value for token in setting["key"])
                self.check("spark-setting", key, SETTINGS.get(key.upper(), key))
            return sql(spark, sqlQuery, *arguments, **named)

        replace(SparkSession, "sql", guarded)

    def _guard_settings(self) -> None:
        set_value = RuntimeConfig.set

        def guarded(settings: RuntimeConfig, key: str, value: Any) -> None:
            if _is_called_by_user():
                self.check("spark-setting", key, key)
            set_value(settings, key, value)

        replace(RuntimeConfig, "set", guarded)

    def _guard_triggers(self) -> None:
        set_trigger = DataStreamWriter.trigger

        def trigger(writer: DataStreamWriter, **choice: Any) -> DataStreamWriter:
            vars(writer)["_trigger"] = next((kind for kind, value in choice.items() if value is not None), "")
            return set_trigger(writer, **choice)

        def guarded(start: Callable[..., Any]) -> Callable[..., Any]:
            def call(writer: DataStreamWriter, *arguments: Any, **named: Any) -> Any:
                kind = vars(writer).get("_trigger", "")
                if _is_called_by_user():
                    used = f"trigger({kind}=…)" if kind else "A stream with no trigger"
                    self.check("endless-trigger", used, kind)
                    if kind == "continuous":
                        self.check("continuous-trigger", used)
                return start(writer, *arguments, **named)

            return call

        replace(DataStreamWriter, "trigger", trigger)
        for method in ("start", "toTable", "table"):
            replace(DataStreamWriter, method, guarded(getattr(DataStreamWriter, method)))
