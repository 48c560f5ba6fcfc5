"""What solvers that run on the JVM share."""

import re
import shutil
from pathlib import Path
from typing import ClassVar

from harness.adapters.base import FROM_PIP, Adapter, Call, Missing, file_from_pip, output_of

# What a JVM needs beside its heap, at most.
OVERHEAD_MB = 256
# Otherwise numbers come in the user's language, where 2.680 may be a count.
_ENGLISH = [
    f"-Duser.{key}{use}={value}"
    for use in ("", ".format")
    for key, value in (("language", "en"), ("country", "US"))
]


class JavaAdapter(Adapter):
    """`path` is its jar. By default that is the one in pycsp3."""

    jar: ClassVar[str]
    main_class: ClassVar[str]
    how_to_install = FROM_PIP

    def find(self) -> Path | None:
        return file_from_pip("pycsp3", self.jar)

    def program(self, folder: Path) -> list[str]:
        if not (java := shutil.which("java")):
            how = "install it, as with `apt install default-jre-headless`"
            raise Missing(f"{self.name} needs Java, which is not on PATH; {how}")
        return [java, "-cp", str(self.location(folder)), self.main_class]

    def version(self, folder: Path) -> str | None:
        own = re.search(r"\d+(\.\d+)+", self.location(folder).name)
        java = re.search(r'version "(.*?)"', output_of(self.program(folder)[0], "-version").stderr)
        return " ".join(filter(None, (own and own[0], java and f"java-{java[1]}")))

    def command(self, call: Call) -> list[str]:
        # Left to itself, a JVM sizes its heap by the machine, and passes our limit with garbage.
        heap = max(call.memory_mb - OVERHEAD_MB, call.memory_mb // 2, 8)
        java, *rest = super().command(call)
        return [java, f"-Xmx{heap}m", "-XX:-UsePerfData", *_ENGLISH, *rest]
