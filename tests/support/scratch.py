"""A copy of the project in which faults can be planted."""

import os
import shutil
import subprocess
import sys

from tests.support.commands import ROOT

PARTS = (
    "solver",
    "generators",
    "harness",
    "migrations",
    "reports",
    "setup.py",
    "pyproject.toml",
    "README.md",
    ".gitignore",
)
FC = "solver/kernel/algorithms/forward_checking.py"


def copy_project(folder):
    folder.mkdir()
    for name in (name for name in PARTS if (ROOT / name).exists()):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, folder / name)
    return folder


def plant(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def cspbench(folder, *arguments):
    command = [sys.executable, "-P", "-m", "harness", *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, text=True
    )
