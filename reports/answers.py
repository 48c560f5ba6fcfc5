"""Keeps wrong and partial answers from counting as solved, and so from winning a ranking."""

from collections import Counter
from collections.abc import Callable, Iterator

from reports.source import Row, configuration, grouped

# The columns of `results` that `checked` reads.
COLUMNS = """instance_id, goal, solver, ordering, status, verified, solutions,
           objective, optimal, sense, solution NOT NULL AS has_solution"""
# Whole numbers must agree exactly, and other objectives to this share.
TOLERANCE = 1e-6


def checked(searches: list[Row]) -> list[Row]:
    """One campaign's rows, as "refuted", "uncounted" or "unproved" where that is the truth."""
    statuses = {
        id(row): status
        for runs in grouped(searches, lambda row: row["instance_id"]).values()
        for row, status in zip(runs, _statuses(runs), strict=True)
        if status != row["status"]
    }
    return [row | {"status": statuses[id(row)]} if id(row) in statuses else row for row in searches]


def _statuses(runs: list[Row]) -> list[str]:
    refuted = {id(run) for run in _refuted(runs)}
    counted = {(configuration(r), r["solutions"]) for r in runs if _claims_all(r)}
    votes = Counter(count for _, count in counted if count is not None)

    def status(run: Row) -> str:
        if id(run) in refuted:
            return "refuted"
        if _claims_all(run) and run["solutions"] is None:
            return "uncounted"
        # A count cannot be verified, so it stands only with most of the configurations behind it.
        if _claims_all(run) and 2 * votes[run["solutions"]] <= votes.total():
            return "refuted"
        if run["status"] == "sat" and run["goal"] == "optimize" and run["optimal"] == 0:
            return "unproved"
        return str(run["status"])

    return list(map(status, runs))


def _claims_all(run: Row) -> bool:
    return bool(run["goal"] == "all" and run["status"] == "sat")


def _refuted(runs: list[Row]) -> Iterator[Row]:
    """Of those that prove that there is no solution, or no better one, and those that found one."""
    found = [run for run in runs if _has_found(run)]
    yield from _losers([run for run in runs if run["status"] == "unsat"], found)
    proofs = (run for run in runs if run["optimal"] and run["objective"] is not None)
    for alike in grouped(proofs, lambda run: run["objective"]).values():
        yield from _losers(alike, list(filter(_beating(alike[0]), found)))


def _has_found(run: Row) -> bool:
    is_shown = run["has_solution"] or run["objective"] is not None
    return bool(
        run["verified"] or run["status"] == "sat" or (is_shown and run["status"] != "error")
    )


def _beating(proof: Row) -> Callable[[Row], bool]:
    def beats(run: Row) -> bool:
        if run["objective"] is None or not (run["sense"] or run["optimal"]):
            return False
        gain = (proof["objective"] - run["objective"]) * (-1 if run["sense"] == "maximize" else 1)
        slack = TOLERANCE * max(abs(proof["objective"]), 1) * isinstance(gain, float)
        return bool((gain if run["sense"] else abs(gain)) > slack)

    return beats


def _losers(proofs: list[Row], against: list[Row]) -> list[Row]:
    """A verified solution settles it. So does any other, unless more share the proof."""
    if not proofs or not against:
        return []
    if any(run["verified"] for run in against):
        return proofs
    provers, finders = (len(set(map(configuration, side))) for side in (proofs, against))
    return proofs if provers <= finders else against
