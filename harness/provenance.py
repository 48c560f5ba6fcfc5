"""What code ran, and where."""

import hashlib
import json
import os
import platform
import re
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import psutil

import solver
from solver.kernel import BUILD

ROOT = Path(solver.__file__).parent.parent
_MEASURED_PACKAGES = (
    *("solver", "generators"),
    *("harness/workers", "harness/packing", "harness/adapters"),
)
_LIBRARIES = ("cspbench", "numpy", "psutil", "pydantic", "sqlalchemy")
# Slow to look up, and what a process has loaded does not change.
_version_of = cache(metadata.version)


class Provenance(NamedTuple):
    git_commit: str | None
    git_dirty: bool | None
    machine: str
    environment: dict[str, Any]

    def identity(self) -> list[Any]:
        """Timings are comparable only while this stays the same."""
        kept = ("build", "uncommitted", "cluster")
        return [self.git_commit, self.machine, *(self.environment[key] for key in kept)]


class GitState(NamedTuple):
    commit: str
    # A hash of the changes to tracked files, if there are any.
    uncommitted: str | None


def current(repository: str | None = None, is_cluster: bool = False) -> Provenance:
    """The code under test is that in `repository` if it is a checkout, and otherwise cspbench."""
    own = _own_git_state()
    tested = (git_state(Path(repository)) if repository else None) or own
    environment = {
        "build": build(),
        "cspbench_commit": own and own.commit,
        "uncommitted": tested and tested.uncommitted,
        "cluster": is_cluster,
        "cpu": _cpu_model(),
        "cores": os.cpu_count(),
        "memory_mb": psutil.virtual_memory().total >> 20,
        "system": platform.platform(),
        "host": platform.node(),
    }
    if tested is None:
        return Provenance(None, None, machine(), environment)
    return Provenance(tested.commit, bool(tested.uncommitted), machine(), environment)


def build() -> dict[str, Any]:
    content = hashlib.sha256()
    for package in _MEASURED_PACKAGES:
        for path in sorted((ROOT / package).rglob("*.py")):
            content.update(path.read_bytes())
    return {
        "code": content.hexdigest()[:16],
        "kernel": BUILD,
        "python": platform.python_version(),
        "packages": {name: _version_of(name) for name in _LIBRARIES},
    }


def solver_build() -> str:
    """Of our own solver, as each of its runs records it."""
    return f"{_version_of('cspbench')} {hashlib.sha256(repr(build()).encode()).hexdigest()[:12]}"


def machine() -> str:
    """CSPBENCH_MACHINE, or a hash of the system's own id and its processor; never the host name."""
    if name := os.environ.get("CSPBENCH_MACHINE"):
        return name
    facts = f"{_system_id()} {_cpu_model()} {os.cpu_count()}"
    return hashlib.sha256(facts.encode()).hexdigest()[:12]


def _system_id() -> str:
    if platform.system() == "Darwin":
        listing = _output("ioreg", "-rd1", "-c", "IOPlatformExpertDevice") or ""
        return "".join(re.findall(r'"IOPlatformUUID" = "(.*)"', listing))
    for path in ("/etc/machine-id", "/var/lib/dbus/machine-id"):
        with suppress(OSError):
            return Path(path).read_text().strip()
    return ""


def _cpu_model() -> str:
    if platform.system() == "Darwin":
        return _output("sysctl", "-n", "machdep.cpu.brand_string") or platform.machine()
    with suppress(OSError):
        if match := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return match[1]
    return platform.machine()


def git_state(folder: Path) -> GitState | None:
    git = ("git", "--no-optional-locks", "-C", str(folder))
    if not (commit := _output(*git, "rev-parse", "HEAD")):
        return None
    changes = _output(*git, "diff", "--no-ext-diff", "--full-index", "HEAD")
    return GitState(commit, hashlib.sha256(changes.encode()).hexdigest()[:16] if changes else None)


def _own_git_state() -> GitState | None:
    """Of cspbench's own checkout, or of the commit that pip installed it from."""
    if (ROOT / ".git").exists():
        return git_state(ROOT)
    origin = json.loads(metadata.distribution("cspbench").read_text("direct_url.json") or "{}")
    commit = origin.get("vcs_info", {}).get("commit_id")
    return GitState(commit, None) if commit else None


def _output(*command: str) -> str | None:
    try:
        output = subprocess.run(command, capture_output=True, check=True).stdout
        return output.decode(errors="replace").strip()
    except (OSError, subprocess.CalledProcessError):
        return None
