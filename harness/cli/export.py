"""`cspbench export`."""

import gzip
import lzma
import os
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

import generators
from generators.formats.base import Translated
from generators.xcsp3.writing import xcsp3_lines
from harness.cli.options import Instance
from harness.errors import naming
from solver import InputError, Unsupported

_OPENERS: dict[str, Callable[..., Any]] = {
    ".gz": gzip.open,
    ".xz": lzma.open,
    ".lzma": partial(lzma.open, format=lzma.FORMAT_ALONE),
}


def export(
    instance: Instance,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Compressed if .lzma, .xz or .gz.")],
) -> None:
    """Write an instance as XCSP3.

    Example: cspbench export queens:n=8 --out queens.xml
    """
    if isinstance(spec := generators.GENERATORS.parse(instance), Translated):
        raise Unsupported(f"instance {str(spec)!r}: this format cannot be written as XCSP3")
    lines = xcsp3_lines(generators.generate(spec))
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: expected a file in a folder that exists")
    if out.is_file() and not _is_ours_to_replace(out):
        raise InputError(f"{out} exists and is not XCSP3; give another name, or remove it")
    open_text = _OPENERS.get(out.suffix.lower(), open)
    # A file is replaced only once the new one is whole; a pipe or a device is written to.
    is_special = out.exists() and not out.is_file()
    draft = out if is_special else out.resolve().with_name(f".{out.name}.{os.getpid()}")
    try:
        with naming(out), open_text(draft, "wt", encoding="utf-8") as file:
            file.writelines(lines)
        if not is_special:
            draft.replace(out.resolve())
    finally:
        if not is_special:
            draft.unlink(missing_ok=True)


def _is_ours_to_replace(file: Path) -> bool:
    if {".xml", ".xcsp", ".xcsp3"} & {suffix.lower() for suffix in file.suffixes}:
        return True
    try:
        with _OPENERS.get(file.suffix.lower(), open)(file, "rb") as stream:
            start = stream.read(1000)
    except (OSError, EOFError, lzma.LZMAError, zlib.error):
        return False
    return not start or start.lstrip().startswith(b"<instance")
