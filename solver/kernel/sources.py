"""Which files make up the compiled kernel. setup.py runs this file too, so it imports nothing."""

import hashlib
import os
from pathlib import Path

FOLDER = Path(__file__).parent
BUILD_RECORD = "build.json"
# Headers whose functions and constants C inlines. The Python beside each only stands in for it.
INLINED = ("bits.pxd", "cp/atoms.pxd", "cp/choices.pxd", "cp/reading.pxd")


def compiled_stems() -> list[str]:
    """Paths with no suffix, as text: every start checks them, and pathlib is slow."""
    inlined = {f"{FOLDER}/{header}" for header in INLINED}
    stems = [
        f"{folder}/{name.removesuffix('.pxd')}"
        for folder, _, names in os.walk(FOLDER)
        for name in names
        if name.endswith(".pxd") and f"{folder}/{name}" not in inlined
    ]
    return sorted(stems, key=lambda stem: stem.split("/"))


def compiled_modules() -> list[Path]:
    """Relative to the kernel's folder."""
    return [Path(f"{stem}.py").relative_to(FOLDER) for stem in compiled_stems()]


def digest() -> str:
    stems, content = compiled_stems(), hashlib.sha256()
    sources = [stem + suffix for suffix in (".py", ".pxd") for stem in stems]
    for path in [*(f"{FOLDER}/{header}" for header in INLINED), *sources]:
        with open(path, "rb", buffering=0) as source:  # noqa: PTH123
            content.update(source.read())
    return content.hexdigest()[:16]
