"""Runs cells, which the command has already parsed, in one namespace."""

import ast
import re
import shlex
import subprocess
import sys
from collections.abc import Callable
from typing import Any

from pyspark.sql import SparkSession

from brickyard_local.channel import Channel
from brickyard_local.dbutils import DBUtils
from brickyard_local.display import Display
from brickyard_local.failure import at_line
from brickyard_local.libraries import Libraries
from brickyard_local.restart import restart
from brickyard_local.sql.cells import run_statement

Cell = dict[str, Any]
# A file's name, its path in the workspace, and its cells.
Source = dict[str, Any]

UNSEEN_CELLS = {"md", "md-sandbox", "skip"}
# These set up an editor. What follows them in the cell is Python.
EDITOR_MAGICS = {"load_ext", "reload_ext", "autoreload", "matplotlib", "time"}


class Interpreter:
    def __init__(
        self,
        channel: Channel,
        spark: SparkSession,
        dbutils: DBUtils,
        display: Display,
        libraries: Libraries,
        namespace: dict[str, Any],
    ) -> None:
        self._channel = channel
        self._spark = spark
        self._dbutils = dbutils
        self._display = display
        self._libraries = libraries
        self._namespace = namespace
        # The notebook and those that it is including, each with the cells that are still to run.
        self._running: list[Source] = []

    def run(self, source: Source) -> None:
        paths = [running["path"] for running in self._running]
        if source["path"] in paths:
            raise RecursionError(f"%run goes round in a circle: {' > '.join([*paths, source['path']])}")
        self._running.append({**source, "cells": list(source["cells"])})
        self._finish_innermost()

    def run_apart(self, source: Source) -> None:
        """With variables of its own, as each source of a pipeline has."""
        namespace = dict(self._namespace)
        Interpreter(self._channel, self._spark, self._dbutils, self._display, self._libraries, namespace).run(source)

    def resume(self, kept: dict[str, Any]) -> None:
        """After a restart, which widgets outlast."""
        for name, default in kept["widgets"].items():
            self._dbutils.widgets.text(name, default)
        self._running = kept["running"]
        while self._running:
            self._finish_innermost()

    def _finish_innermost(self) -> None:
        source, widgets = self._running[-1], self._dbutils.widgets
        passed = widgets.with_values({})
        given_to_run = [pair for including in self._running for pair in including.get("widgets", {}).items()]
        widgets.with_values({**passed, **dict(given_to_run)})
        while source["cells"]:
            self._cell(source, source["cells"].pop(0))
            self._display.open_figures()
            if self._dbutils.library.wants_restart:
                restart({"running": self._running, "installed": self._libraries.folders, "widgets": widgets.defaults()})
        widgets.with_values(passed)
        self._running.pop()

    def _cell(self, source: Source, cell: Cell) -> None:
        file, line, code = source["file"], cell["line"], cell["code"]
        name = cell.get("language") or cell.get("magic") or "run"
        commands: dict[str, Callable[[], object]] = {
            "run": lambda: self._include(source, cell),
            "sql": lambda: self._sql(code),
            "sh": lambda: _shell(code),
            "fs": lambda: self._file_command(code),
        }
        if name == "python":
            self._python(file, line, code)
        elif name in ("pip", "restart_python") or name in EDITOR_MAGICS:
            self._line_magics(file, line, f"%{name} {code}")
        elif name not in UNSEEN_CELLS:
            at_line(file, line, commands.get(name, lambda: _refuse(name)))

    def _python(self, file: str, line: int, code: str) -> None:
        # Blank lines in front give the code the line numbers that it has in its file.
        module = ast.parse("\n" * (line - 1) + code, file)
        last = module.body[-1] if module.body else None
        if isinstance(last, ast.Expr):
            module.body.pop()
        exec(compile(module, file, "exec"), self._namespace)
        if isinstance(last, ast.Expr):
            value = eval(compile(ast.Expression(last.value), file, "eval"), self._namespace)
            if value is not None and not code.endswith(";"):
                print(repr(value))

    def _sql(self, statement: str) -> None:
        result = run_statement(self._spark, self._dbutils.widgets, statement)
        if result is not None:
            self._namespace["_sqldf"] = result
            self._display.frame(result)

    def _include(self, source: Source, cell: Cell) -> None:
        if cell["rest"]:
            raise SyntaxError("%run must be alone in its cell. Move what follows it to a cell of its own.")
        included = self._channel.ask("loadNotebook", path=cell["path"], caller=source["path"])
        self.run({**included, "widgets": cell["arguments"]})

    def _line_magics(self, file: str, line: int, code: str) -> None:
        while magic := re.match(r"\s*%(\w+)((?:\\\n|.)*)", code):
            if magic[1] == "pip":
                at_line(file, line, self._pip, magic[2].replace("\\\n", " "))
            elif magic[1] == "restart_python":
                self._dbutils.library.restartPython()
            elif magic[1] not in EDITOR_MAGICS:
                at_line(file, line, _refuse, magic[1])
            line, code = line + magic[0].count("\n"), code[magic.end() :]
        self._python(file, line, code)

    def _pip(self, command: str) -> None:
        words = shlex.split(command, comments=True)
        if "install" in words:
            self._libraries.install([word for word in words if word != "install"])
        elif words[:1] in (["list"], ["show"], ["freeze"]):
            _shell(shlex.join([sys.executable, "-m", "pip", *words]))
        else:
            _refuse(f"pip {command.strip()}")

    def _file_command(self, code: str) -> None:
        command, *words = shlex.split(code)
        flags = {"recurse": True} if "-r" in words else {}
        self._display(getattr(self._dbutils.fs, command)(*[word for word in words if word != "-r"], **flags))


def _refuse(magic: str) -> None:
    raise NotImplementedError(f"%{magic} does not run locally. Leave the task out with --skip.")


def _shell(script: str) -> None:
    """As on Databricks, a failure counts only after `%sh -e`."""
    strict = re.match(r"-e\b", script)
    words = ["bash", "-e", "-c", script[2:]] if strict else ["bash", "-c", script]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace") as shell:
        sys.stdout.writelines(shell.stdout or [])
    if strict and shell.returncode != 0:
        raise ChildProcessError(f"The shell cell ended with status {shell.returncode}.")
