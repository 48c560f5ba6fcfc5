"""Which files make up the compiled kernel. setup.py runs this file too, so it imports nothing."""

import hashlib
import os
from pathlib import Path

FOLDER = Path(__file__).parent
BUILD_RECORD = "build.json"


def compiled_stems() -> list[str]:
    """Paths with no suffix, as text: every start checks them, and pathlib is slow."""
    stems = [
        f"{folder}/{name.removesuffix('.pxd')}"
        for folder, _, names in os.walk(FOLDER)
        for name in names
        # bits.py only stands in for C intrinsics.
        if name.endswith(".pxd") and name != "bits.pxd"
    ]
    return sorted(stems, key=lambda stem: stem.split("/"))


def compiled_modules() -> list[Path]:
    """Relative to the kernel's folder."""
    return [Path(f"{stem}.py").relative_to(FOLDER) for stem in compiled_stems()]


def digest() -> str:
    stems, content = compiled_stems(), hashlib.sha256()
    sources = [stem + suffix for suffix in (".py", ".pxd") for stem in stems]
    for path in [f"{FOLDER}/bits.pxd", *sources]:
        with open(path, "rb", buffering=0) as source:  # noqa: PTH123
            content.update(source.read())
    return content.hexdigest()[:16]
