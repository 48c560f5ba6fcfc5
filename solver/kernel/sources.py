"""Which files make up the compiled kernel. setup.py runs this file too, so it imports nothing."""

import hashlib
from pathlib import Path

FOLDER = Path(__file__).parent
BUILD_RECORD = "build.json"
# Headers whose functions C inlines. The Python beside each only stands in for it.
INLINED = (Path("bits.pxd"), Path("cp/atoms.pxd"), Path("cp/reading.pxd"))


def compiled_modules() -> list[Path]:
    """Relative to the kernel's folder."""
    headers = sorted(header.relative_to(FOLDER) for header in FOLDER.rglob("*.pxd"))
    return [header.with_suffix(".py") for header in headers if header not in INLINED]


def digest() -> str:
    modules = compiled_modules()
    content = hashlib.sha256()
    for path in [*INLINED, *modules, *(module.with_suffix(".pxd") for module in modules)]:
        content.update((FOLDER / path).read_bytes())
    return content.hexdigest()[:16]
