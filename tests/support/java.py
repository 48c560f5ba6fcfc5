"""Makes a JVM start quickly, which is most of a short run."""

import subprocess
from functools import cache
from pathlib import Path

from tests.support.solvers import require, xcsp3

# Java's best compiler only costs time here. Its remarks on an archive would go to standard output.
QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xlog:disable -XX:+IgnoreUnrecognizedVMOptions"
_RULES = "<allDifferent>x[]</allDifferent><intension>lt(x[0],x[1])</intension>"


@cache
def quick_options(name, folder):
    """The classes that a first run loads are archived in `folder`, for later runs to map."""
    archive, instance = folder / f"{name}.jsa", folder / f"{name}.xml"
    instance.write_text(xcsp3('<array id="x" size="[3]">0..2</array>', _RULES))
    java, *program = require(name).program(Path())
    command = [java, *QUICK.split(), f"-XX:ArchiveClassesAtExit={archive}", *program, instance]
    subprocess.run(command, cwd=folder, capture_output=True)
    return f'{QUICK} "-XX:SharedArchiveFile={archive}"' if archive.exists() else QUICK
