"""The Python libraries of one task, which no other task sees."""

import importlib
import importlib.machinery
import inspect
import os
import site
import sys
from collections.abc import Mapping, Sequence

from pyspark import SparkContext

from brickyard_local.channel import Channel, Refused
from brickyard_local.limits import is_users
from brickyard_local.storage import posix_path


class Libraries:
    def __init__(self, channel: Channel, import_path: Sequence[str]) -> None:
        self._channel = channel
        self._import_path = import_path
        self.folders: list[str] = []
        sys.path[:0] = import_path

    def install(self, words: Sequence[str]) -> None:
        """Takes the words for `pip install`."""
        self.add(self._folder_with(words))

    def install_beneath(self, package: str) -> None:
        """Whatever the task has already comes first."""
        self.folders.insert(0, self._folder_with([package]))
        site.addsitedir(self.folders[0])
        self.share_with_udfs()

    def add(self, folder: str) -> None:
        self.folders.append(folder)
        sys.path.insert(0, folder)
        site.addsitedir(folder)
        importlib.invalidate_caches()
        self.share_with_udfs()

    def share_with_udfs(self) -> None:
        if context := SparkContext._active_spark_context:
            context.environment["PYTHONPATH"] = os.pathsep.join([*reversed(self.folders), *self._import_path])

    def _folder_with(self, words: Sequence[str]) -> str:
        return str(self._channel.ask("install", words=[posix_path(word) for word in words], cwd=os.getcwd()))


class Preinstalled:
    """The last finder to be asked. It installs a package of the runtime when the user's code first imports it."""

    def __init__(self, packages_by_module: Mapping[str, str], libraries: Libraries) -> None:
        self._packages = dict(packages_by_module)
        self._libraries = libraries

    def find_spec(self, name: str, *_: object) -> importlib.machinery.ModuleSpec | None:
        if name not in self._packages or not is_users(_importing_file()):
            return None
        package = self._packages[name]
        try:
            self._libraries.install_beneath(package)
        except Refused as refusal:
            raise ModuleNotFoundError(f"Databricks has {package} installed. {refusal}", name=name) from None
        return importlib.machinery.PathFinder.find_spec(name)


def _importing_file() -> str:
    """Libraries try many imports that they can do without."""
    files = (frame.filename for frame in inspect.stack(0))
    return next(file for file in files if file != __file__ and "importlib" not in file)
