"""Runs a command under Valgrind, and reads how many instructions each of its functions took."""

import hashlib
import os
import re
import shutil
import subprocess
from collections import Counter
from contextlib import suppress
from functools import cache
from pathlib import Path

from harness import provenance
from harness.outcome import Count

HOW_TO_INSTALL = "install it, as with `apt install valgrind` or `dnf install valgrind` on Linux"
# Cachegrind is three times as quick, but a forked process starts with its parent's count.
# Caches are not simulated; they are named because it refuses some real ones.
QUICK = (
    *("--tool=cachegrind", "--cachegrind-out-file={}/out.%p"),
    *("--I1=32768,8,64", "--D1=32768,8,64", "--LL=1048576,8,64"),
)
FOR_FORKS = (
    *("--tool=callgrind", "--callgrind-out-file={}/out.%p", "--dump-line=no"),
    *("--compress-strings=no", "--separate-recs=1", "--skip-plt=no"),
    *(f"--dump-before={name}" for name in ("fork", "fork@*", "__fork", "__libc_fork")),
)
# A function with less than this share of the count is not kept.
LEAST_SHARE = 0.001
_REFUSAL = re.compile(r"unhandled instruction|Unrecognised instruction|impossible.? happened")
_CYTHON = re.compile(r"__pyx_(?:fuse_[\d_]+?__pyx_)?(?:f|pf|pw)_(\d.*)")
_VARIANT = re.compile(r"(\.(constprop|isra|part|cold|lto_priv)(\.\d+)?)+$|@.*|'\d+$")


class Uncounted(Exception):
    """Why there is no count."""


class Forked(Uncounted):
    """Some instructions would be counted twice."""


@cache
def version() -> str | None:
    with suppress(OSError, subprocess.SubprocessError):
        said = subprocess.run(["valgrind", "--version"], capture_output=True, text=True, check=True)
        return said.stdout.strip()
    return None


def prefix(folder: Path, tool: tuple[str, ...] = QUICK, children: bool = True) -> list[str]:
    """To put before a command. Each process leaves its count and its log in `folder`."""
    if not (version() and (program := shutil.which("valgrind"))):
        raise Uncounted(f"there is no Valgrind on this machine; {HOW_TO_INSTALL}")
    options = (*tool, "--log-file={}/log.%p", "--cache-sim=no", "--vgdb=no")
    named = (option.format(str(folder).replace("%", "%%")) for option in options)
    follow = f"--trace-children={'yes' if children else 'no'}"
    # A user's own options, such as those of a memory check, would change the count or be refused.
    return [program, "--command-line-only=yes", follow, *named]


def of_processes(folder: Path, tool: tuple[str, ...]) -> Counter[str]:
    """Of all that left a log there. Raises Uncounted."""
    logs = {log.suffix[1:]: log.read_text(errors="replace") for log in folder.glob("log.*")}
    require_understood(folder)
    if not logs or not all((folder / f"out.{pid}").exists() for pid in logs):
        raise Uncounted("one of its processes was killed before Valgrind could count it")
    commands = {pid: _field(log, "Command") for pid, log in logs.items()}
    for pid, log in logs.items():
        parent = _field(log, "Parent PID")
        is_copy = commands.get(parent) == commands[pid]
        if is_copy and (tool is QUICK or not any(folder.glob(f"out.{parent}.*"))):
            raise Forked("it forks in a way that Valgrind would count twice")
    return sum(map(by_function, folder.glob("out.*")), Counter())


def require_understood(folder: Path) -> None:
    if any(_REFUSAL.search(log.read_text(errors="replace")) for log in folder.glob("log.*")):
        advice = "a build with -march=native may have such instructions"
        raise Uncounted(f"Valgrind met an instruction that it cannot run; {advice}")


def _field(log: str, name: str) -> str:
    return "".join(re.findall(rf"== {name}: (.*)", log)[:1])


def by_function(file: Path) -> Counter[str]:
    """Raises Uncounted if the file does not add up, as on a full disk."""
    counts, function, is_call, total = Counter[str](), "", False, None
    with suppress(OSError, ValueError, IndexError), file.open(errors="replace") as lines:
        for line in lines:
            if line[0] in "0123456789+-*":
                # A call's line has the callee's cost, which is also under its own name.
                counts[function] += 0 if is_call else int(line.split()[1])
                is_call = False
            elif line.startswith("fn="):
                function = line[3:-1]
            elif line.startswith("calls="):
                is_call = True
            elif line.startswith(("summary:", "totals:")):
                total = int(line.split()[1])
    if total != counts.total():
        raise Uncounted("Valgrind left an incomplete count")
    return counts


def count_of(counts: Counter[str]) -> Count:
    total, named = counts.total(), Counter[str]()
    for function, count in counts.items():
        named[readable(function)] += count
    kept = {name: count for name, count in named.most_common() if count >= LEAST_SHARE * total}
    return Count(total, _counted_with(), kept)


def readable(function: str) -> str:
    """One name for the compiler's copies of a function, and Cython's as it is in the source."""
    function = _VARIANT.sub("", re.sub(r"( \[clone [^]]*\])+$", "", function))
    if not (mangled := _CYTHON.fullmatch(function)):
        is_unnamed = function == "???" or function.startswith("0x")
        return "(code with no symbols)" if is_unnamed else function[:120]
    scopes, rest = [], mangled[1]
    while (size := re.match(r"\d+", rest)) and rest[size.end() + int(size[0]) :][:1] == "_":
        end = size.end() + int(size[0])
        scopes.append(rest[size.end() : end])
        rest = rest[end + 1 :]
    return ".".join([*scopes[-1:], rest.lstrip("0123456789")])


@cache
def _counted_with() -> str:
    library = "an unknown C library"
    with suppress(OSError, ValueError, TypeError):
        mapped = re.search(r"/\S*/(libc[.-]|ld-musl)\S*", Path("/proc/self/maps").read_text())
        digest = hashlib.sha256(Path(mapped[0]).read_bytes()).hexdigest()[:8] if mapped else ""
        library = f"C library {digest}"
        library = f"{os.confstr('CS_GNU_LIBC_VERSION')} {digest}"
    return f"{version()}, {provenance.cpu_model()}, {library}"
