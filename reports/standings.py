"""Which configurations met on which instances, and what a ranking of them shows."""

from typing import NamedTuple

from reports.families import families_of
from reports.source import Row, grouped

STANDINGS = """
    SELECT problem, goal, instance_id, generator, sense, configuration, solved,
           (SELECT file_hash NOT NULL FROM instances WHERE instance_id = s.instance_id) AS is_file
    FROM standings s WHERE campaign_id = {id} ORDER BY instance_id, goal, configuration"""
MOST_COHORTS = 30
# With fewer, even winning them all could be chance.
FEWEST_FOR_SIGNS = 6


class Search(NamedTuple):
    """A problem and a goal, with each configuration's row of `standings`."""

    problem: str
    goal: str
    instance_id: int
    family: str
    entries: dict[str, Row]


class Cohort(NamedTuple):
    configurations: list[str]
    searches: list[Search]

    def title(self) -> str:
        families = list(self.families())
        listed = ", ".join(families) if len(families) <= 6 else f"{len(families)} families"
        sizes = {"configuration": len(self.configurations), "instance": len(self.searches)}
        return (
            " on ".join(f"{n:,} {noun}{'s' * (n > 1)}" for noun, n in sizes.items())
            + f" ({listed})"
        )

    def families(self) -> dict[str, "Cohort"]:
        own = grouped(self.searches, lambda search: search.family)
        return {family: Cohort(self.configurations, own[family]) for family in sorted(own)}


def searches_of(standings: list[Row]) -> list[Search]:
    families = families_of(standings)
    return [
        Search(
            *key, rows[0]["instance_id"], families[key[0]], {r["configuration"]: r for r in rows}
        )
        for key, rows in grouped(standings, lambda row: (row["problem"], row["goal"])).items()
    ]


def cohorts_of(searches: list[Search]) -> list[Cohort]:
    """One for each set of configurations that met on some search, the best evidence first."""
    sets = list(dict.fromkeys(frozenset(s.entries) for s in searches))[: 10 * MOST_COHORTS]
    cohorts = [
        Cohort(sorted(names), [s for s in searches if names <= s.entries.keys()]) for names in sets
    ]
    cohorts.sort(key=lambda c: (-(len(c.configurations) - 1) * len(c.searches), -len(c.searches)))
    return cohorts[:MOST_COHORTS]


def sign_test(won: int, lost: int) -> float:
    """The chance of so uneven a result between equals, on both sides together."""
    games, ways, tail = won + lost, 1, 0
    for count in range(min(won, lost) + 1):
        tail, ways = tail + ways, ways * (games - count) // (count + 1)
    return min(1.0, 2 * tail / (1 << games))


def contenders(ranked: list[Row]) -> list[str]:
    """The leader, and those that are not clearly behind it."""

    def is_behind(row: Row) -> bool:
        if "worse_on" not in row:
            return bool((row["behind_low"] or 0) > 0)
        better, worse = row["better_on"] or 0, row["worse_on"] or 0
        return better < worse and sign_test(better, worse) <= 0.05

    return [row["configuration"] for row in ranked if not is_behind(row)]


def verdict(ranked: list[Row]) -> str:
    by_places = "mean_place" in ranked[0]
    entrants = [row for row in ranked if not by_places or row["mean_place"]]
    if not entrants:
        return "This metric is not known for all of them on any instance."
    first, *others = contenders(entrants)
    if len(entrants) == 1:
        return f"Only {first} {'has this metric' if len(ranked) > 1 else 'ran these'}."
    if not any(row.get("solved") or row.get("best") for row in entrants):
        return "None solved any."
    count = entrants[0]["measured" if by_places else "out_of"]
    if count < (FEWEST_FOR_SIGNS if by_places else 2):
        too_few = "one instance is" if count == 1 else f"{count} instances are"
        return f"No clear winner: {first} comes first, but {too_few} too few to say."
    if not others:
        return f"{first} wins."
    rivals = ", ".join(others) if len(others) <= 4 else f"{len(others)} others"
    return f"No clear winner: {first} is not clearly ahead of {rivals}."
