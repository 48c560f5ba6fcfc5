"""`cspbench init`."""

import json
import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from generators import GENERATORS
from harness import git, provenance
from harness.adapters.base import CHECKOUT
from harness.adapters.builds import INTERPRETER
from harness.errors import naming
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
_IGNORED = ("results.db*", "/site/")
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
    package: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="With --solver: what the workflows give `pip install`."),
    ] = None,
) -> None:
    """Write a commented suite to start from.

    Example: cspbench init mine.toml
    """
    if not file.parent.is_dir():
        raise InputError(f"{file}: expected a file in a folder that exists")
    name = shlex.quote(str(file))
    if not solver:
        if build is not None or run or instances or package:
            raise InputError("--build, --run, --instances and --package need --solver")
        _write({file: _template("starter.toml")})
        print(f"Wrote {file}. Run it with: cspbench run {name} --report site")
        if top := git.top_of(file.parent):
            _ignore_results(top)
        return
    package = package or provenance.requirement()
    top = (git.top_of(file.parent) or file.parent).resolve()
    _write(files := _gate(file, top, build, run, instances or [], package))
    print("Wrote", ", ".join(map(str, files)))
    _ignore_results(top)
    print(f"Check `build`, `run` and `instances` in {file}, then: cspbench versus {name} HEAD HEAD")
    print(f"The workflows install {package}; if a runner cannot, change PACKAGE in both.")


def _ignore_results(top: Path) -> None:
    file = top / ".gitignore"
    text = file.read_bytes() if file.exists() else b""
    if lacking := [line for line in _IGNORED if line.encode() not in text.split()]:
        end = b"\r\n" if b"\r\n" in text else b"\n"
        with file.open("ab") as written:
            written.write(end * bool(text and not text.endswith(b"\n")))
            written.writelines(line.encode() + end for line in lacking)
        print(f"Added {', '.join(lacking)} to {os.path.relpath(file)}")


def _gate(
    file: Path, top: Path, build: str | None, run: str | None, patterns: list[str], package: str
) -> dict[Path, str]:
    folder = file.parent.resolve()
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
        workflows / f"cspbench-{name}": _template(name, SUITE=path, PACKAGE=package)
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
        with naming(file), file.open("x", encoding="utf-8") as written:
            written.write(text)
