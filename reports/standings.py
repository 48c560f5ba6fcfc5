"""Ranks configurations by the view `standings`, and only on searches that all of them ran."""

import math
from statistics import fmean, stdev
from typing import NamedTuple

from reports.families import families_of
from reports.source import Row, grouped
from solver.estimators.student import t_quantile

STANDINGS = """
    SELECT problem, goal, instance_id, generator, sense, configuration, trials, run_id, ending,
           solved, seconds, par2, objective, best_known, best, gap_area, borda,
           (SELECT file_hash NOT NULL FROM instances WHERE instance_id = s.instance_id) AS is_file
    FROM standings s WHERE campaign_id = {id} ORDER BY instance_id, goal, configuration"""
MOST_COHORTS = 30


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

    def optimisations(self) -> "Cohort":
        """Those with an objective."""
        rows = ((search, search.entries[self.configurations[0]]) for search in self.searches)
        kept = [search for search, row in rows if search.goal == "optimize" and row["sense"]]
        return Cohort(self.configurations, kept)

    def column(self, name: str, key: str) -> list[float]:
        return [search.entries[name][key] for search in self.searches]

    def times(self, name: str) -> list[float]:
        """Infinite where it is unsolved."""
        pairs = zip(self.column(name, "seconds"), self.column(name, "solved"), strict=True)
        return [seconds if solved else math.inf for seconds, solved in pairs]

    def only_solver(self, search: Search) -> str | None:
        solvers = [name for name in self.configurations if search.entries[name]["solved"]]
        return solvers[0] if len(solvers) == 1 < len(self.configurations) else None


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


def ranking(cohort: Cohort, by: str = "par2") -> list[Row]:
    """The sums of the view `scores`, by "par2" or "borda", each with how far it is `behind`."""
    alone = list(map(cohort.only_solver, cohort.searches))
    rows = [_totals(cohort, name) | {"alone": alone.count(name)} for name in cohort.configurations]
    # PAR2 is a mean where less is better, and Borda's score a sum where more is.
    scale = 1 if by == "par2" else -len(cohort.searches)
    rows.sort(key=lambda row: (scale * row[by], -row["solved"]))
    leader = cohort.column(rows[0]["configuration"], by)
    for row in rows[1:]:
        pairs = zip(cohort.column(row["configuration"], by), leader, strict=True)
        row["behind"] = _interval([scale * (own - best) for own, best in pairs])
    return rows


def _totals(cohort: Cohort, name: str) -> Row:
    def known(key: str) -> list[float]:
        return [value for value in cohort.column(name, key) if value is not None]

    optima = (s.goal == "optimize" and s.entries[name]["ending"] == "sat" for s in cohort.searches)
    return {
        "configuration": name,
        "solved": sum(known("solved")),
        "out_of": len(cohort.searches),
        "par2": fmean(known("par2")),
        "borda": float(sum(known("borda"))),
        "optima": sum(optima),
        "best": sum(known("best")),
        "gap_area": fmean(known("gap_area")) if known("gap_area") else None,
    }


def _interval(differences: list[float]) -> tuple[float, float] | None:
    """Student's, of 95%, for their mean. One search alone gives none."""
    if len(differences) < 2 or not all(map(math.isfinite, differences)):
        return None
    error = stdev(differences) / math.sqrt(len(differences))
    margin = t_quantile(0.025, len(differences) - 1) * error
    return fmean(differences) - margin, fmean(differences) + margin


def contenders(ranked: list[Row]) -> list[str]:
    """The leader, and those that are not clearly behind it."""
    return [row["configuration"] for row in ranked if (row.get("behind") or (0,))[0] <= 0]


def verdict(ranked: list[Row]) -> str:
    first, *others = contenders(ranked)
    if len(ranked) == 1:
        return f"Only {first} ran these."
    if not others:
        return f"{first} wins."
    rivals = ", ".join(others) if len(others) <= 4 else f"{len(others)} others"
    return f"No clear winner: {first} is not clearly ahead of {rivals}."
