"""Graph colouring. A solver prints one colour for each vertex on `v` lines, and uses few."""

from generators.formats import Format, WrongSolution


class Graph(Format):
    name = "graph"
    suffixes = (".col",)
    sense = "minimize"

    def check(self, text: str, printed: str) -> int:
        colours = printed.split()
        for words in map(str.split, text.splitlines()):
            if words[:1] == ["p"] and len(colours) != int(words[2]):
                raise WrongSolution(f"{len(colours)} colours for {words[2]} vertices")
            if words[:1] == ["e"] and colours[int(words[1]) - 1] == colours[int(words[2]) - 1]:
                raise WrongSolution(f"vertices {words[1]} and {words[2]} have the same colour")
        return len(set(colours))
