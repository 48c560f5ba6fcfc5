"""Keeps wrong and partial answers from counting as solved, and so from winning a ranking."""

from collections import Counter

from reports.source import Row, configuration, grouped

# The columns of `results` that `checked` reads.
COLUMNS = "instance_id, goal, algorithm, ordering, status, verified, solutions"


def checked(searches: list[Row]) -> list[Row]:
    """One campaign's rows, with the status "refuted" or "uncounted" where that is the truth."""
    statuses = {
        id(row): status
        for runs in grouped(searches, lambda row: row["instance_id"]).values()
        for row, status in zip(runs, _statuses(runs), strict=True)
        if status != row["status"]
    }
    return [row | {"status": statuses[id(row)]} if id(row) in statuses else row for row in searches]


def _statuses(runs: list[Row]) -> list[str]:
    has_solution = any(run["verified"] or run["status"] == "sat" for run in runs)
    counted = {(configuration(r), r["solutions"]) for r in runs if _claims_all(r)}
    votes = Counter(count for _, count in counted if count is not None)

    def status(run: Row) -> str:
        if run["status"] == "unsat" and has_solution:
            return "refuted"
        if _claims_all(run) and run["solutions"] is None:
            return "uncounted"
        # A count cannot be verified, so it stands only with most of the configurations behind it.
        if _claims_all(run) and 2 * votes[run["solutions"]] <= votes.total():
            return "refuted"
        return str(run["status"])

    return list(map(status, runs))


def _claims_all(run: Row) -> bool:
    return bool(run["goal"] == "all" and run["status"] == "sat")
