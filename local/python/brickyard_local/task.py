"""One attempt of one task, in a process of its own: it has its own variables, and a timeout can really end it."""

import builtins
import contextlib
import functools
import importlib
import importlib.metadata
import logging
import os
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

from pyspark import SparkContext
from pyspark.errors import PySparkException
from pyspark.logger import PySparkLogger
from pyspark.sql import DataFrame, SparkSession, SQLContext
from pyspark.sql.functions import udf

from brickyard_local import extensions, session
from brickyard_local.channel import Channel
from brickyard_local.context import NotebookContext
from brickyard_local.dbutils import DBUtils, NotebookExit
from brickyard_local.display import Display, Printed
from brickyard_local.failure import describe
from brickyard_local.files import auto_loader
from brickyard_local.inputs import report_files
from brickyard_local.libraries import Libraries, Preinstalled
from brickyard_local.limits import Limits
from brickyard_local.metastore import Metastore
from brickyard_local.modules import module, provide_modules
from brickyard_local.notebook import Interpreter
from brickyard_local.pipelines import run_pipeline
from brickyard_local.restart import kept_over_restart
from brickyard_local.sql import dialect
from brickyard_local.storage import mount_for_python

Assignment = dict[str, Any]


def _provide_globals(spark: SparkSession, dbutils: DBUtils, display: Display) -> dict[str, Any]:
    """A fresh `__main__`, so that what a notebook defines is pickled by value for its UDFs."""
    provided = {
        "spark": spark,
        "sc": getattr(spark, "_sc", None),
        # Looked up at each call, since a pipeline watches these two for what is read.
        "sql": lambda *arguments, **named: spark.sql(*arguments, **named),
        "table": lambda name: spark.table(name),
        "udf": udf,
        "dbutils": dbutils,
        "display": display,
        "displayHTML": display.html,
        "getArgument": dbutils.widgets.getArgument,
    }
    if provided["sc"]:
        provided["sqlContext"] = SQLContext(spark._sc, spark)
    provide_modules(provided)
    session.replace(DataFrame, "display", lambda frame, *_, **__: display(frame))
    return vars(module("__main__", __builtins__=builtins, **provided))


def _connect(assignment: Assignment, display: Display) -> SparkSession:
    if assignment["engine"] == "sail":
        from brickyard_local import sail

        spark = sail.connect(assignment["address"], assignment["catalogs"])
    else:
        spark = session.connect(assignment["address"], assignment["catalogs"])
        not_applied = functools.partial(display.notice, "Not applied")
        auto_loader.install(not_applied)
        dialect.install(not_applied)
        extensions.install(not_applied)
    # Scripts often end with spark.stop(), which would stop the other tasks too.
    for shared in (type(spark), SparkContext):
        session.replace(shared, "stop", lambda _: None)
    return spark


def _configure(spark: SparkSession, settings: dict[str, str]) -> None:
    for name, value in settings.items():
        # Settings of the cluster itself, and values that only Databricks knows, have no meaning here.
        with contextlib.suppress(PySparkException):
            spark.conf.set(name, value)


def _call_entry_point(package: str, name: str) -> None:
    declared = importlib.metadata.distribution(package).entry_points.select(name=name)
    function = next(iter(declared)).load() if declared else getattr(importlib.import_module(package), name)
    function()


def _await_streams(spark: SparkSession) -> None:
    """As on Databricks, a task is not over while one of its streams runs."""
    while streams := spark.streams.active:
        streams[0].awaitTermination()


def _run(channel: Channel, assignment: Assignment) -> str | None:
    """Gives the notebook's exit value, if it has one."""
    program, kept = assignment["program"], kept_over_restart()
    os.environ.update(assignment["variables"])
    os.chdir(assignment["directory"])
    if assignment["watched"]:
        report_files(assignment["watched"], channel)
    # Before Spark imports NumPy, since a task may bring another version of it.
    libraries = Libraries(channel, assignment["importPath"])
    if kept:
        for folder in kept["installed"]:
            libraries.add(folder)
    elif assignment["libraries"]:
        libraries.install(assignment["libraries"])
    display = Display(channel, assignment["maxRows"])
    spark = _connect(assignment, display)
    libraries.share_with_udfs()
    if not kept:
        _configure(spark, assignment["sparkConf"])
    limits = Limits(assignment["refusals"], functools.partial(display.notice, "May fail on Databricks"))
    mount_for_python(limits.check_path)

    context = NotebookContext(assignment["workspacePath"], assignment["tags"])
    dbutils = DBUtils(channel, program.get("path", "/"), assignment["parameters"], assignment["mounted"], context)
    if assignment["engine"] == "spark":
        # The other notebook may have made a catalog.
        dbutils.notebook.after_run = Metastore(spark).register
        limits.enforce()
    sys.meta_path.append(Preinstalled(assignment["preinstalled"], libraries))
    namespace = _provide_globals(spark, dbutils, display)
    interpreter = Interpreter(channel, spark, dbutils, display, libraries, namespace)

    exit_value = None
    sys.argv = [program.get("file") or program["package"], *program.get("arguments", [])]
    try:
        if kept:
            interpreter.resume(kept)
        elif program["kind"] == "notebook":
            interpreter.run(program)
        elif program["kind"] == "pipeline":
            run_pipeline(spark, program, interpreter.run_apart, display.datasets)
        elif program["kind"] == "script":
            exec(compile(Path(program["file"]).read_bytes(), program["file"], "exec"), namespace)
        else:
            _call_entry_point(program["package"], program["entryPoint"])
    except NotebookExit as exited:
        exit_value = str(exited)
    except SystemExit as exited:
        if exited.code not in (0, None):
            raise
    _await_streams(spark)
    # This process will be killed, not ended, so files that the code left open are closed here.
    namespace.clear()
    return exit_value


def main() -> None:
    channel = Channel()
    threading.Thread(target=channel.listen, daemon=True).start()
    sys.stdout, sys.stderr = Printed(channel, sys.stdout), Printed(channel, sys.stderr)
    # PySpark would log each failed query again, as JSON with the JVM's frames.
    for name in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        PySparkLogger.getLogger(name).setLevel(logging.CRITICAL)
    try:
        channel.ask("finish", exitValue=_run(channel, channel.ask("assignment")))
    except BaseException as error:
        channel.ask("finish", failure=describe(error), trace=traceback.format_exc())


if __name__ == "__main__":
    main()
