"""Packages that Databricks has installed are installed here when the user's code imports them."""

import importlib
import sys

import pytest

from brickyard_local.channel import Refused
from brickyard_local.libraries import Libraries, Preinstalled


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """The words that pip was given. It has one package, `made-up`."""
    asked = []

    class Command:
        def ask(self, _, words, cwd):
            asked.extend(words)
            if words != ["made-up"]:
                raise Refused("No index has it.")
            (tmp_path / "made_up.py").write_text("ANSWER = 42")
            return str(tmp_path)

    monkeypatch.setattr(sys, "path", list(sys.path))
    finder = Preinstalled({"made_up": "made-up", "unavailable": "unavailable"}, Libraries(Command(), []))
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, finder])
    yield asked
    sys.modules.pop("made_up", None)


def test_an_import_installs_the_package_beneath_all_others(installed, tmp_path):
    assert importlib.import_module("made_up").ANSWER == 42
    assert (installed, sys.path[-1]) == (["made-up"], str(tmp_path))


def test_nothing_is_installed_for_a_library_or_for_an_unknown_module(installed):
    with pytest.raises(ModuleNotFoundError):
        exec(compile("import made_up", pytest.__file__, "exec"))
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("unknown")
    assert installed == []


def test_a_failed_install_is_a_failed_import_that_says_why(installed):
    with pytest.raises(ModuleNotFoundError, match=r"Databricks has unavailable installed\. No index has it"):
        importlib.import_module("unavailable")
