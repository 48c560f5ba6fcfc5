"""Git repositories of small solvers."""

import shutil
import subprocess
from pathlib import Path

from tests.support.commands import ROOT


class Repository:
    def __init__(self, folder):
        self.folder = Path(folder).absolute()
        self.folder.mkdir(exist_ok=True)
        self.git("init", "--initial-branch=main")
        self.git("config", "user.name", "test")
        self.git("config", "user.email", "test@example.invalid")

    def git(self, *arguments):
        command = ["git", "-C", self.folder, *arguments]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout.strip()

    def commit(self, files=(), message="a change"):
        for name, text in dict(files).items():
            (self.folder / name).write_text(text)
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message", message)
        return self.git("rev-parse", "HEAD")


def queens_solver(folder):
    shutil.copytree(ROOT / "examples/queens", folder, dirs_exist_ok=True)
    repository = Repository(folder)
    repository.commit(message="A solver")
    return repository


SCRIPTED = """
repository = "solver"
build = ["sh", "build.sh", "{log}"]
[[experiment]]
instances = ["queens:n=2", "queens:n=3"]
algorithms = [{{ name = "command", label = "mine", run = ["sh", "{{checkout}}/built.sh", "{{instance}}"] }}]
"""


def script(nodes, on_three=0):
    """A solver whose counter is `on_three` more for three queens."""
    more = f'$(grep -q 0..2 "$1" && echo {on_three} || echo 0)'
    return {"solver.sh": f"echo d NODES $(({nodes} + {more})); echo s UNSATISFIABLE\n"}


def scripted_solver():
    """Writes s.toml and its repository. Each build adds a line to the file `builds`."""
    repository = Repository("solver")
    build = {"build.sh": 'echo built >> "$1"; cp solver.sh built.sh\n', ".gitignore": "built.sh\n"}
    repository.commit(build | script(10))
    Path("s.toml").write_text(SCRIPTED.format(log=Path("builds").absolute()))
    return repository


def regressions(judgement):
    return [
        (v["kind"], v["instance"]) for v in judgement["verdicts"] if v["severity"] == "regression"
    ]
