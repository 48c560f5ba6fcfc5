"""The paragraph on the machine, versions and limits, and what its author should know first."""

import json
from collections.abc import Iterator, Sequence

from reports.latex import escaped
from reports.page import Focus
from reports.source import grouped
from reports.studies.contest import Contest

_BUILDS = """
    SELECT DISTINCT configuration, solver_build, is_outside FROM results
    WHERE campaign_id = {id} AND solver_build NOT NULL ORDER BY 1, 2"""
# A cluster's workers, and so their processors, are known only by name.
_MACHINES = """
    SELECT machine, (
        SELECT environment FROM campaigns c WHERE c.machine = own.machine
            AND NOT json_extract(environment, '$.cluster')
        ORDER BY abs(campaign_id - {id}) LIMIT 1) AS environment
    FROM (SELECT DISTINCT machine FROM results
          WHERE campaign_id = {id} AND method IS NOT 'imported') own ORDER BY 1"""
_TRIALS = "SELECT min(trials) AS least, max(trials) AS most FROM standings WHERE campaign_id = {id}"
_FAULTS = """
    SELECT configuration, ending, count(*) AS runs,
           sum(count(*)) OVER (PARTITION BY configuration) AS out_of
    FROM answers JOIN results USING (run_id, campaign_id)
    WHERE campaign_id = {id} GROUP BY 1, 2 ORDER BY 1, 2"""
_WORDS = {
    "refuted": "gave a wrong answer",
    "disputed": "gave a disputed answer",
    "error": "ended in an error",
    "unshown": "claimed a solution and showed none",
}


def faults(focus: Focus, ranked: Sequence[str] | None = None) -> list[str]:
    return [
        f"{row['configuration']} {_WORDS[row['ending']]} in {row['runs']:,} of its "
        f"{row['out_of']:,} runs."
        for row in focus.query(_FAULTS).rows
        if row["ending"] in _WORDS and (ranked is None or row["configuration"] in ranked)
    ]


def paragraph(focus: Focus, contest: Contest) -> str:
    return "\n".join(map(escaped, _sentences(focus, contest))) + "\n\\par"


def _sentences(focus: Focus, contest: Contest) -> Iterator[str]:
    campaign = focus.campaign
    if machines := [_machine(*row.values()) for row in focus.query(_MACHINES).rows]:
        yield f"The runs were made on {', and on '.join(dict.fromkeys(machines))}."
    if seconds := campaign["cpu_limit_seconds"]:
        memory = f" and {mb:,g} MB of memory" if (mb := campaign["memory_limit_mb"]) else ""
        yield f"Each run had {seconds:,g} s of CPU time{memory}."
        yield "PAR2 counts an unsolved instance as twice the time limit."
    [trials] = focus.query(_TRIALS).rows
    if trials["most"] > 1:
        count = "up to " * (trials["least"] < trials["most"]) + str(trials["most"])
        yield f"Each result is the median of {count} seeds or repetitions."
    for build, rows in grouped(focus.query(_BUILDS).rows, lambda row: row["solver_build"]).items():
        *version, digest = build.split()
        named = " ".join(["version" if rows[0]["is_outside"] else "cspbench", *version]) * bool(
            version
        )
        names = ", ".join(row["configuration"] for row in rows)
        yield f"{names}: {named}{', ' * bool(named)}build {digest}."
    if commit := campaign["git_commit"]:
        changes = ", with uncommitted changes" * bool(campaign["git_dirty"])
        yield f"The code under test was at commit {commit[:10]}{changes}."
    yield from filter(None, [contest.fairness().strip()])
    # The first says where its runs came from, and the imported ones have been named above.
    notes = (campaign["notes"] or "").splitlines()[1:]
    yield from (note for note in notes if not note.startswith("Imported"))


def _machine(name: str, environment: str | None) -> str:
    if not (facts := json.loads(environment or "{}")).get("cores"):
        return f"the machine {name}"
    memory = f"{facts['memory_mb'] / 1024:.0f} GB of memory"
    size = f"{facts['cores']} logical processors and {memory}"
    return f"{facts['cpu']}, with {size}, under {facts['system']}"
