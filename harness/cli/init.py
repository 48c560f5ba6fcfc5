"""`cspbench init`."""

import json
import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from generators import GENERATORS
from harness import git
from harness.adapters.base import CHECKOUT
from harness.adapters.builds import INTERPRETER
from solver import InputError

DEFAULT_SUITE = Path("suite.toml")
TEMPLATES = Path(__file__).with_name("templates")
_BUILDS = {
    "CMakeLists.txt": "sh -c 'cmake -B build -DCMAKE_BUILD_TYPE=Release && cmake --build build'",
    "Makefile": "make",
    "Cargo.toml": "cargo build --release",
    "pom.xml": "mvn --quiet -DskipTests package",
    "gradlew": "./gradlew assemble",
}
_INSTANCES = ["queens:n=20", "golomb:marks=8,length=33", "golomb:marks=8,length=34"]


def init(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A new file.")] = DEFAULT_SUITE,
    solver: Annotated[
        bool, typer.Option("--solver", help="Gate the solver in this repository, with workflows.")
    ] = False,
    build: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="With --solver: how to build it.")
    ] = None,
    run: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="With --solver: how to run it.")
    ] = None,
    instances: Annotated[
        list[str] | None,
        typer.Option(metavar="PATTERN", help="With --solver: its files, or a spec. Repeatable."),
    ] = None,
) -> None:
    """Write a commented suite to start from.

    Example: cspbench init mine.toml
    """
    if not file.parent.is_dir():
        raise InputError(f"{file}: expected a file in a folder that exists")
    name = shlex.quote(str(file))
    if not solver:
        if build is not None or run or instances:
            raise InputError("--build, --run and --instances need --solver")
        _write({file: _template("starter.toml")})
        print(f"Wrote {file}. Run it with: cspbench run {name} --report site")
        return
    _write(files := _gate(file, build, run, instances or []))
    print("Wrote", ", ".join(map(str, files)))
    print(f"Check `build`, `run` and `instances` in {file}, then: cspbench versus {name} HEAD HEAD")
    print("On GitHub, set the variable CSPBENCH_PACKAGE to what pip installs cspbench from.")


def _gate(file: Path, build: str | None, run: str | None, patterns: list[str]) -> dict[Path, str]:
    folder = file.parent.resolve()
    top = (git.top_of(folder) or folder).resolve()
    if build is None:
        build = next((_BUILDS[sign] for sign in _BUILDS if (top / sign).exists()), "make")
    suite = _template(
        "solver.toml",
        REPOSITORY=os.path.relpath(top, folder),
        BUILD=_words(build, "--build"),
        RUN=_in_checkout(_words(run or "./solver", "--run"), top),
        INSTANCES=[_instance(pattern, folder) for pattern in patterns] or _INSTANCES,
    )
    workflows = Path(os.path.relpath(top / ".github/workflows"))
    path = str((folder / file.name).relative_to(top))
    return {file: suite} | {
        workflows / f"cspbench-{name}": _template(name, SUITE=path)
        for name in ("pull-request.yml", "nightly.yml")
    }


def _words(command: str, option: str) -> list[str]:
    try:
        return shlex.split(command)
    except ValueError as error:
        raise InputError(f"{option}: {str(error).lower()}") from None


def _in_checkout(words: list[str], top: Path) -> list[str]:
    """Whatever it names in the repository is the revision's, apart from an interpreter."""

    def moved(part: str) -> str:
        is_path = os.sep in part or part.endswith(".jar") or (top / part).is_file()
        if (
            not is_path
            or part[:1] in "-{$~/"
            or "{" in part
            or INTERPRETER.fullmatch(Path(part).name)
        ):
            return part
        return f"{CHECKOUT}/{os.path.normpath(part)}"

    if not any(CHECKOUT in word for word in words):
        words = [":".join(map(moved, word.split(":"))) for word in words]
    if not any(CHECKOUT in word for word in words):
        raise InputError(
            f"--run names nothing of the repository; try ./solver or {CHECKOUT}/solver"
        )
    return words + ["{instance}"] * (not any("{instance}" in word for word in words))


def _instance(pattern: str, folder: Path) -> str:
    if ":" in pattern and GENERATORS.get(pattern.partition(":")[0]):
        return str(GENERATORS.parse(pattern))
    is_fixed = pattern.startswith(("/", "~", "$"))
    path = pattern if is_fixed else os.path.relpath(pattern, folder)
    if any(path.lower().endswith(kind.suffixes) for kind in GENERATORS):
        return path
    return str(GENERATORS.create("file", {"path": path}))


def _template(name: str, **values: object) -> str:
    """JSON's strings and lists are TOML's and YAML's too."""
    text = (TEMPLATES / name).read_text(encoding="utf-8")
    for key, value in values.items():
        text = text.replace(f"@{key}@", json.dumps(value, ensure_ascii=False))
    return text


def _write(files: dict[Path, str]) -> None:
    for file in files:
        if os.path.lexists(file):
            raise InputError(f"{file} already exists; give another name, or remove it")
    for file, text in files.items():
        file.parent.mkdir(parents=True, exist_ok=True)
        with file.open("x", encoding="utf-8") as written:
            written.write(text)
