"""Compiles a scratch checkout of cspbench itself, reusing what this installation has compiled."""

import compileall
import filecmp
import os
import shutil
import subprocess
import sys
import sysconfig
import time
from pathlib import Path

from harness.campaigns.building import run_build
from harness.errors import BuildError
from harness.provenance import ROOT
from harness.workers.task import Task

KERNEL, GENERATED = Path("solver/kernel"), Path("build/cython")
_FIELDS = "from harness.workers.task import Task; print(*Task._fields)"


def is_cspbench(checkout: Path) -> bool:
    return all((checkout / f).is_file() for f in (KERNEL / "sources.py", "harness/workers/task.py"))


def build(checkout: Path, name: str) -> None:
    if not is_cspbench(checkout):
        raise BuildError(f"{name} does not build: it has no solver and workers")
    if (ROOT / GENERATED).is_dir() and _is_same(Path("setup.py"), checkout):
        _reuse(checkout)
    run_build(["{python}", "setup.py", "--quiet", "build_ext", "--inplace"], checkout, name)
    # Otherwise one side's workers might compile their imports, and hold on to that memory.
    for package in ("solver", "generators", "harness"):
        compileall.compile_dir(checkout / package, quiet=2)
    said = subprocess.run(
        [sys.executable, "-c", _FIELDS], cwd=checkout, capture_output=True, text=True
    )
    if tuple(said.stdout.split()) != Task._fields:
        cause = said.stderr.strip().rpartition("\n")[2] or "they are of another version"
        raise BuildError(f"{name} cannot be run, since its workers cannot take our tasks: {cause}")


def _is_same(file: Path, checkout: Path) -> bool:
    return (ROOT / file).is_file() and filecmp.cmp(ROOT / file, checkout / file, shallow=False)


def _reuse(checkout: Path) -> None:
    """Dates decide what is compiled again, so only the sources that differ are left the newest."""
    now = time.time()
    for source in (checkout / KERNEL).rglob("*.p[xy]*"):
        if _is_same(source.relative_to(checkout), checkout):
            os.utime(source, (now - 30, now - 30))
    shutil.copytree(ROOT / GENERATED, checkout / GENERATED, dirs_exist_ok=True)
    for generated in (checkout / GENERATED).rglob("*.c"):
        os.utime(generated, (now - 20, now - 20))
    compiled = checkout / f"build/lib.{sysconfig.get_platform()}-{sys.implementation.cache_tag}"
    for module in (ROOT / KERNEL).rglob("*.so"):
        copy = compiled / module.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        os.utime(shutil.copy(module, copy), (now - 10, now - 10))
