"""A copy of the project in which faults can be planted."""

import os
import shutil
import subprocess
import sys
import sysconfig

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
    "build/cython",
)
FC = "solver/kernel/algorithms/forward_checking.py"


def copy_project(folder):
    folder.mkdir()
    for name in (name for name in PARTS if (ROOT / name).exists()):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, folder / name)
    _mark_as_built(folder)
    return folder


def _mark_as_built(folder):
    """pip compiles in a folder that it throws away, so setup.py would compile everything again."""
    built = folder / f"build/lib.{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
    # Dates decide what is rebuilt, and `forget_outdated_c` still drops C that is out of date.
    for generated in folder.glob("build/cython/**/*.c"):
        generated.touch()
    for module in folder.glob("solver/**/*.so"):
        copy = built / module.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(module, copy)


def plant(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new, 1))


def cspbench(folder, *arguments):
    command = [sys.executable, "-P", "-m", "harness", *map(str, arguments)]
    return subprocess.run(
        command, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, text=True
    )
