"""Text that Markdown shows as it is."""

import re

# An underscore within a word means nothing. On GitHub, @ and # would mention people and issues.
_MARKUP = re.compile(r"[\\|*`<>\[\]~&$@#]|(?<![^\W_])_|_(?![^\W_])")


def escaped(text: str) -> str:
    """On one line, so that it fits a table's cell."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))
