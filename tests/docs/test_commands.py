"""The command lines of the manual and of --help."""

import shlex

import pytest
from typer.main import get_command

from harness.cli.app import build_app
from tests.support.manual import PAGES, blocks

# The others need a history, a cluster or minutes. Their options are checked.
STAND_ALONE = ("solve", "estimate", "optimize", "select", "list", "export", "generate", "init")
PROGRAM = get_command(build_app())


def lines():
    for page in PAGES:
        for block in blocks(page, "sh") + blocks(page, "console"):
            yield from (line.removeprefix("$ ") for line in block.replace("\\\n", "").splitlines())
    for command in PROGRAM.commands.values():
        yield command.help.partition("Example: ")[2]


EXAMPLES = sorted({line for line in lines() if line.startswith("cspbench ")})


def test_there_are_more_than_those_of_help():
    assert len(EXAMPLES) > len(PROGRAM.commands)


@pytest.mark.parametrize("line", EXAMPLES)
def test_example(line, cli):
    _, name, *arguments = shlex.split(line.removesuffix(" > study.csv"), comments=True)
    if name in STAND_ALONE and arguments != ["campaigns"]:
        cli.ok(name, *arguments)
        return
    command = PROGRAM.commands[name]
    if name == "db":
        command = command.commands[arguments.pop(0)]
    # Raises on an option or argument that the command does not take.
    assert not command.make_context(name, arguments).args
