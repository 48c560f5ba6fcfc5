"""What every outside solver provides."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, field_validator

from generators.text_files import expand_variables, locate
from harness.adapters.builds import Build, files_like, loaded_by, programs_in
from harness.adapters.protocols import (
    UNSUPPORTED,
    Answer,
    read_flatzinc,
    read_standard_counters,
    read_xcsp3,
)
from solver import SpecError
from solver.model.objective import Sense
from solver.specs import Spec

Goal = Literal["first", "all", "optimize"]
CHECKOUT, PROOF = "{checkout}", "{proof}"
FROM_PIP = "install the extra: `pip install 'cspbench[solvers]'`, or `make solvers` in a checkout"
_OUT_OF_MEMORY = re.compile(r"java\.lang\.OutOfMemoryError|std::bad_alloc|\bMemoryError\b")


class Missing(SpecError):
    """A solver is not installed. The message says how to get it."""


class Call(NamedTuple):
    """One run, as a solver is to be told it. The limits are whole numbers."""

    # The instance's file, and after it any data file.
    files: tuple[str, ...]
    format: str
    goal: Goal
    sense: Sense | None
    cpu_seconds: int
    wall_seconds: int
    memory_mb: int
    # The suite's folder, where the solver runs.
    folder: Path
    # A scratch file for a proof.
    proof: str = ""
    # How solvers answer for this format, unless they say otherwise.
    output: str = "xcsp3"

    @property
    def instance(self) -> str:
        return self.files[0]


class OutsideSolver(Spec):
    formats: ClassVar[tuple[str, ...]] = ("xcsp3",)
    # A counter's name, and a regular expression whose one group is its value. The last counts.
    patterns: ClassVar[Mapping[str, str]] = {}
    default_gate: ClassVar[tuple[str, ...]] = ()
    # A regular expression for a line that says that the instance is beyond the solver.
    refusal: ClassVar[str | None] = None
    stop_signal: ClassVar[int] = signal.SIGTERM
    # Whether it hands that on to children in other process groups, which must not get it twice.
    passes_on_signals: ClassVar[bool] = False
    # Raised when its counters change their meaning, so that their history starts afresh.
    counting: ClassVar[int] = 1
    most_seed: ClassVar[int] = 2**63 - 1
    whole_lists = ("run", "args", "gate", "counters", "proof_checker", "parts")

    label: str | None = Field(default=None, min_length=1, description="a short name for it")
    seed: int | None = Field(default=None, ge=0, lt=2**63, description="of its random choices")
    cores: int = Field(default=1, ge=1, le=1024, description="how many it may use")
    gate: str | None = Field(default=None, description="the counters that verdicts judge")
    proof_checker: str | None = Field(
        default=None, description="a list of arguments, with {instance} and {proof}"
    )
    proof_seconds: float | None = Field(default=None, gt=0, description="the checker's time limit")
    further_parts: str = Field(
        default="", alias="parts", description="a list of patterns: further files of its build"
    )

    @classmethod
    def parameter_names(cls) -> list[str]:
        return sorted(super().parameter_names(), key=lambda key: key != "label")

    @field_validator("gate", mode="before")
    @classmethod
    def _gate_as_text(cls, gate: Any) -> str:
        return as_words(gate, "counters").lower()

    @field_validator("further_parts", mode="before")
    @classmethod
    def _parts_as_text(cls, parts: Any) -> str:
        return as_words(parts, "patterns")

    @field_validator("proof_checker", mode="before")
    @classmethod
    def _checker_as_text(cls, checker: Any) -> str:
        if not (text := as_words(checker, "arguments")):
            raise ValueError("must name a program")
        return text

    @field_validator("seed")
    @classmethod
    def _seed_in_range(cls, seed: int | None) -> int | None:
        if seed is not None and seed > cls.most_seed:
            raise ValueError(f"{cls.name} takes no seed above {cls.most_seed:,}")
        return seed

    @abstractmethod
    def program(self, folder: Path) -> list[str]:
        """The part of the command that is the same for every run. Raises Missing."""

    @abstractmethod
    def command(self, call: Call) -> list[str]:
        """Raises solver.Unsupported, with the cause, for what the solver cannot be asked."""

    def takes(self, file_format: str) -> bool:
        return file_format in self.formats

    def prepare(self, call: Call) -> Call:
        """Before the clock starts. It may write the instance in a form that the solver can read,
        and raise solver.Unsupported.
        """
        return call

    def reader(self, folder: Path) -> list[str]:
        """The start of a command with which a format's checker reads the instance as it does."""
        return []

    def further_data(self) -> list[str]:
        """Those of its arguments that change the problem, and not only how it is searched."""
        return []

    def checker_command(self, call: Call) -> list[str]:
        return with_files(self._checker_arguments(), call)

    def _checker_arguments(self) -> list[str]:
        return filled(expanded(self.proof_checker or ""), {})

    def awaits_build(self, build: Sequence[str]) -> bool:
        """Whether it may not be there until a checkout has been built."""
        return bool(build) or CHECKOUT in str(self)

    def in_checkout(self, checkout: Path) -> Self:
        """With this folder for {checkout}, in whichever of its parameters have that."""
        changed = {}
        for key, value in self.parameters().items():
            if isinstance(value, str) and CHECKOUT in value and key != "label":
                words = shlex.split(value) if key in self.whole_lists else [value]
                words = [word.replace(CHECKOUT, str(checkout)) for word in words]
                changed[self.attribute_of(key)] = (
                    shlex.join(words) if key in self.whole_lists else words[0]
                )
        return self.model_copy(update=changed)

    def version(self, folder: Path) -> str | None:
        return None

    def parts(self, folder: Path) -> list[Path]:
        """The files whose contents identify its build."""
        return programs_in(self.program(folder), folder)

    def build(self, folder: Path) -> Build:
        parts, further = self.parts(folder), self._further_files(folder)
        programs = [*parts, *(file for file in further if os.access(file, os.X_OK))]
        build = Build.of(self.version(folder), [*parts, *further], loaded_by(programs, folder))
        if checker := programs_in(self._checker_arguments(), folder):
            return build._replace(checker=Build.of(None, checker, loaded_by(checker, folder)).name)
        return build

    def _further_files(self, folder: Path) -> list[Path]:
        """A pattern that has gone stale must not hide a change."""
        found = {pattern: files_like(pattern, folder) for pattern in expanded(self.further_parts)}
        for pattern in (pattern for pattern, files in found.items() if not files):
            raise Missing(f"{self.label or self.name}: no file matches {pattern!r}, of its parts")
        return [file for files in found.values() for file in files]

    def check_suite(self, folder: Path) -> None:
        """Before a campaign. Raises InputError for what would spoil every run."""
        self.program(folder)
        self.version(folder)
        self._further_files(folder)
        for checker in self._checker_arguments()[:1]:
            if not is_program(checker, folder):
                raise Missing(f"{self.label or self.name}: there is no proof checker {checker!r}")

    def check_instance(self, files: Sequence[Path], folder: Path) -> None:
        """Before a campaign, for a format that only it can check. Raises InputError for damage."""

    def read(self, text: str, call: Call, answer: Answer) -> None:
        """Takes the next whole lines of standard output."""
        (read_flatzinc if self.speaks_flatzinc(call) else read_xcsp3)(text, answer)

    def speaks_flatzinc(self, call: Call) -> bool:
        return call.output == "flatzinc"

    def scan(self, text: str, answer: Answer) -> None:
        """Takes the next whole lines of either stream, for counters and signs of trouble."""
        if not (patterns := self.counter_patterns()):
            read_standard_counters(text, answer)
        for name, pattern in patterns.items():
            for value in re.findall(pattern, text, re.MULTILINE)[-1:]:
                answer.set_counter(name, value)
        answer.is_out_of_memory |= bool(
            ("Memory" in text or "bad_alloc" in text) and _OUT_OF_MEMORY.search(text)
        )
        if self.refusal and not answer.remark and (found := re.search(self.refusal, text)):
            answer.remark = " ".join(found[0].split())

    def conclude(self, call: Call, answer: Answer) -> None:
        """Once all is read."""
        if not self.speaks_flatzinc(call):
            answer.end_solution()
        if self.refusal and answer.remark and answer.solution is None:
            answer.verdict = UNSUPPORTED

    def counter_patterns(self) -> Mapping[str, str]:
        return self.patterns

    def gated(self) -> list[str]:
        return list(self.default_gate) if self.gate is None else shlex.split(self.gate)


class Adapter(OutsideSolver):
    """A solver that is known by name."""

    # Looked for on PATH, unless `path` is given or `find` is overridden.
    executable: ClassVar[str] = ""
    how_to_install: ClassVar[str] = "install it"

    path: str | None = Field(default=None, min_length=1, description="where it is installed")
    args: str = Field(default="", description="a list of further arguments")

    @field_validator("args", mode="before")
    @classmethod
    def _args_as_text(cls, args: Any) -> str:
        return as_words(args, "arguments")

    @abstractmethod
    def arguments(self, call: Call) -> list[str]:
        """Those between the program and `args`."""

    def find(self) -> Path | None:
        found = shutil.which(self.executable or self.name)
        return Path(found) if found else None

    def location(self, folder: Path) -> Path:
        if self.path is None:
            if found := self.find():
                return found
            raise Missing(f"{self.name} is not installed; {self.how_to_install}, or give its path")
        given = locate(self.path, folder).absolute()
        if not given.is_file() and os.sep not in self.path:
            given = Path(shutil.which(self.path) or given)
        if not given.is_file():
            raise Missing(f"{self.name}: there is no file {self.path!r}")
        return given

    def program(self, folder: Path) -> list[str]:
        if not os.access(location := self.location(folder), os.X_OK):
            raise Missing(f"{self.name}: {location} is not a program that can be run")
        return [str(location)]

    def further_arguments(self) -> list[str]:
        return expanded(self.args)

    def parts(self, folder: Path) -> list[Path]:
        return programs_in([*self.program(folder), *self.further_arguments()], folder)

    def command(self, call: Call) -> list[str]:
        further = [word.replace(PROOF, call.proof) for word in self.further_arguments()]
        return [*self.program(call.folder), *self.arguments(call), *further]

    def seeded(self, *arguments: str) -> list[str]:
        """These arguments with the seed for {}, or none if no seed is given."""
        return [] if self.seed is None else [a.format(self.seed) for a in arguments]


def as_words(value: Any, what: str) -> str:
    """One spelling for a list of words, or for text that a shell would split into them."""
    words = shlex.split(value) if isinstance(value, str) else value
    if not isinstance(words, list) or not all(isinstance(word, str) for word in words):
        raise ValueError(f"must be a list of {what} in quotes")
    return " ".join(w if w and not set(w) & set(" \t\r\n'\"\\") else shlex.quote(w) for w in words)


def expanded(words: str) -> list[str]:
    return [expand_variables(word, strict=False) for word in shlex.split(words)]


def filled(arguments: list[str], values: Mapping[str, object]) -> list[str]:
    """With these for their placeholders, and ours for {python}."""
    for name, value in {"python": sys.executable, **values}.items():
        arguments = [argument.replace(f"{{{name}}}", str(value)) for argument in arguments]
    return arguments


def with_files(arguments: list[str], call: Call) -> list[str]:
    """An argument that is just {instance} becomes one for each file."""
    complete: list[str] = []
    for argument in arguments:
        within = argument.replace(PROOF, call.proof).replace("{instance}", " ".join(call.files))
        complete += call.files if argument == "{instance}" else [within]
    return complete


def is_program(name: str, folder: Path) -> bool:
    return bool(shutil.which(folder.absolute() / name if os.sep in name else name))


def file_from_pip(package: str, pattern: str) -> Path | None:
    """Found without importing the package, which for pycsp3 would start a model."""
    try:
        files = metadata.files(package) or ()
    except metadata.PackageNotFoundError:
        return None
    return next((Path(str(file.locate())) for file in files if file.match(pattern)), None)


def output_of(
    *command: str | Path, seconds: float = 60, folder: Path | None = None
) -> subprocess.CompletedProcess[str]:
    """For asking a solver about itself. One that cannot answer has the return code -1."""
    try:
        return subprocess.run(
            command,
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=seconds,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return subprocess.CompletedProcess(command, -1, "", str(error))
