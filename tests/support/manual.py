"""The pages of the manual, and their fenced blocks."""

import re
import textwrap

from tests.support.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    """Each block, after enough blank lines for an error to give its line in the page."""
    text = page.read_text(encoding="utf-8")
    fenced = re.finditer(rf"^ *```{language}\n(.*?)^ *```$", text, re.MULTILINE | re.DOTALL)
    return ["\n" * text.count("\n", 0, m.start(1)) + textwrap.dedent(m[1]) for m in fenced]
