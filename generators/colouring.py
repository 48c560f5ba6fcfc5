import logging
from pathlib import Path

from pydantic import Field

from generators.base import FilePath, GrowingSpec
from generators.text_files import FileError, locate, read_text
from solver import Domain, Expression, Problem

log = logging.getLogger(__name__)
MAX_VERTICES = 1_000_000
MAX_EDGES = 5_000_000


class Colouring(GrowingSpec):
    """Colours a graph in DIMACS format so that neighbours differ."""

    name = "colouring"
    suffixes = (".col",)
    growing = "colours"
    best_ordering = "dom/wdeg"

    file: FilePath = Field(description="a .col file")
    colours: int | None = Field(default=None, ge=1, le=10_000, description="leave out to optimize")

    def lower_bound(self, folder: Path) -> int:
        return 1

    def generate(self, folder: Path) -> Problem:
        vertices, edges = read_graph(locate(self.file, folder))
        problem, differ = Problem(), Expression("ne(%0,%1)")
        colours = Domain(range(self.length_given(folder)))
        for vertex in range(vertices):
            problem.add_variable(f"v{vertex + 1}", colours)
        for edge in edges:
            problem.add_constraint(differ, edge, "edge")
        return problem


def read_graph(path: Path) -> tuple[int, list[tuple[int, int]]]:
    """The number of vertices, and each edge once, with vertices numbered from 0."""
    header, listed, edges = None, 0, set[tuple[int, int]]()
    weighted = set[int]()
    for number, line in enumerate(read_text(path).lower().split("\n"), start=1):
        try:
            match line.partition("#")[0].partition("%")[0].split():
                case ["p", "edge" | "edges" | "col", vertices, count] if header is None:
                    header = (
                        number,
                        _number(vertices, 0, MAX_VERTICES),
                        _number(count, 0, MAX_EDGES),
                    )
                case ["e", one, other] if header and listed < 2 * MAX_EDGES:
                    low, high = sorted(_number(end, 1, header[1]) - 1 for end in (one, other))
                    edges.add((low, high))
                    listed += 1
                case ["n" | "v", vertex, _] if header:
                    weighted.add(_number(vertex, 1, header[1]))
                case [first, *_] if not first.startswith("c"):
                    wanted = "'e VERTEX VERTEX'" if header else "'p edge VERTICES EDGES'"
                    raise ValueError(f"expected {wanted}, not {line.strip()[:40]!r}")
        except ValueError as error:
            raise FileError(str(error), path, number) from None
    if header is None:
        raise FileError("there is no 'p edge VERTICES EDGES' line", path)
    # Some files list each edge twice, and some only count it twice.
    if header[2] not in (listed, 2 * listed, len(edges)):
        raise FileError(
            f"this promises {header[2]} edges, but the file has {listed}", path, header[0]
        )
    loops = {edge for edge in edges if edge[0] == edge[1]}
    _report_ignored(path, len(loops), len(weighted))
    return header[1], sorted(edges - loops)


def _report_ignored(path: Path, loops: int, weights: int) -> None:
    if loops:
        log.warning("%s: %d edges from a vertex to itself are left out", path, loops)
    if weights:
        log.warning("%s: the weights of %d vertices are ignored", path, weights)


def _number(word: str, low: int, high: int) -> int:
    if not (word.isascii() and word.isdecimal() and len(word) < 19 and low <= int(word) <= high):
        raise ValueError(f"expected a whole number from {low} to {high:,}, not {word[:30]!r}")
    return int(word)
