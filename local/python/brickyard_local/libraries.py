"""The Python libraries of one task, which no other task sees."""

import importlib
import os
import site
import sys
from collections.abc import Sequence

from pyspark import SparkContext

from brickyard_local.channel import Channel
from brickyard_local.storage import posix_path


class Libraries:
    def __init__(self, channel: Channel, import_path: Sequence[str]) -> None:
        self._channel = channel
        self._import_path = import_path
        self.folders: list[str] = []
        sys.path[:0] = import_path

    def install(self, words: Sequence[str]) -> None:
        """Takes the words for `pip install`."""
        self.add(self._channel.ask("install", words=[posix_path(word) for word in words], cwd=os.getcwd()))

    def add(self, folder: str) -> None:
        self.folders.append(folder)
        sys.path.insert(0, folder)
        site.addsitedir(folder)
        importlib.invalidate_caches()
        self.share_with_udfs()

    def share_with_udfs(self) -> None:
        if context := SparkContext._active_spark_context:
            context.environment["PYTHONPATH"] = os.pathsep.join([*reversed(self.folders), *self._import_path])
