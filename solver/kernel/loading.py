"""Makes sure that the kernel is compiled and current, unless the plain source is asked for."""

import json
import os
import sys
import warnings
from importlib.machinery import EXTENSION_SUFFIXES, SOURCE_SUFFIXES, FileFinder, SourceFileLoader

from solver.errors import KernelError
from solver.kernel import sources

UNCOMPILED = "CSPBENCH_UNCOMPILED"


def load_kernel() -> dict[str, str]:
    """Returns what the kernel was built from and with."""
    if os.environ.get(UNCOMPILED, "0") not in ("", "0"):
        _prefer_source()
        warnings.warn(f"{UNCOMPILED} is set: timings mean nothing", RuntimeWarning, stacklevel=2)
        return {"sources": sources.digest(), "compiler": "uncompiled"}
    record = sources.FOLDER / sources.BUILD_RECORD
    if not record.exists() or not _all_compiled():
        raise KernelError(
            "the kernel is not compiled for this Python; "
            "run `make install` in a checkout, or else install cspbench again"
        )
    build: dict[str, str] = json.loads(record.read_text())
    if build["sources"] != sources.digest():
        raise KernelError("the kernel's source changed since it was compiled; run `make install`")
    return build


def _all_compiled() -> bool:
    return all(os.access(s + EXTENSION_SUFFIXES[0], os.R_OK) for s in sources.compiled_stems())


def _prefer_source() -> None:
    for folder in {(sources.FOLDER / module).parent for module in sources.compiled_modules()}:
        finder = FileFinder(str(folder), (SourceFileLoader, SOURCE_SUFFIXES))
        sys.path_importer_cache[str(folder)] = finder
