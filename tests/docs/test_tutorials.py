"""Each command of these pages is run in turn, and prints the lines that are shown after it."""

import re
import shlex
from pathlib import Path

import pytest

from tests.support.commands import ROOT
from tests.support.manual import blocks


@pytest.mark.parametrize("name", ["README.md", "docs/compare.md", "docs/predict.md"])
@pytest.mark.slow
def test_a_page_can_be_followed(cli, name):
    page = ROOT / name
    for suite in blocks(page, "toml"):
        Path(f"{page.stem}.toml").write_text(suite)
    steps = re.split(r"^\$ cspbench ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    assert len(steps) > 1
    for step in steps:
        command, *shown = step.strip().splitlines()
        ending = cli(*shlex.split(command))
        assert ending.code == 0, ending
        assert set(shown) <= {*ending.out.splitlines(), *ending.err.splitlines()}
