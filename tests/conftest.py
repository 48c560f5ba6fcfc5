import os
from pathlib import Path

import pytest

from tests.support.commands import Cli
from tests.support.java import quick_options


@pytest.fixture
def data():
    folder = os.environ.get("CSPBENCH_DATA")
    if not folder:
        pytest.skip("set CSPBENCH_DATA to the folder of public benchmark files")
    return Path(folder).resolve()


@pytest.fixture
def cli(tmp_path, tmp_path_factory, monkeypatch, capsys):
    """The command line, in an empty folder."""
    if folder := os.environ.get("CSPBENCH_DATA"):
        monkeypatch.setenv("CSPBENCH_DATA", str(Path(folder).resolve()))
    monkeypatch.setenv("CSPBENCH_CACHE", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.chdir(tmp_path)
    return Cli(capsys)


@pytest.fixture
def quick_java(tmp_path_factory, monkeypatch):
    """Call it with a solver's name. If that runs on Java, it then starts in half the time."""

    def quicken(name):
        if name in ("ace", "choco"):
            options = quick_options(name, tmp_path_factory.getbasetemp())
            monkeypatch.setenv("JAVA_TOOL_OPTIONS", options)

    return quicken
