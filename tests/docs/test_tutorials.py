"""Each command of these pages is run in turn, and prints the lines that are shown after it."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support.commands import ROOT


@pytest.mark.parametrize("name", ["README.md", "docs/compare.md", "docs/predict.md"])
@pytest.mark.slow
def test_a_page_can_be_followed(cli, name):
    page = ROOT / name
    text, steps = page.read_text(), 0
    for kind, block in re.findall(r"^```(toml|console)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if kind == "toml":
            Path(f"{page.stem}.toml").write_text(block)
        for step in re.split(r"^\$ cspbench ", block, flags=re.MULTILINE)[1:]:
            command, *shown = step.strip().splitlines()
            ending, steps = cli(*shlex.split(command)), steps + 1
            assert ending.code == 0, ending
            assert set(shown) <= {*ending.out.splitlines(), *ending.err.splitlines()}
    assert steps > 1
    if Path("figures/preview.tex").exists() and shutil.which("pdflatex"):
        command = ["pdflatex", "-interaction=nonstopmode", "preview.tex"]
        subprocess.run(command, cwd="figures", check=True)
