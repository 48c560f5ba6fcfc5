"""What is new, missing or changed since the baseline, and so was not compared."""

from collections import Counter
from collections.abc import Iterator

from harness.identity import Key
from harness.outcome import Status
from harness.verdicts.finding import NOTE, REGRESSION, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.lineage import was_rewritten
from harness.verdicts.records import Campaign
from solver.specs.spelling import counted


def changed_membership(history: History) -> Iterator[Finding]:
    current, baseline = history.current, history.baseline
    if baseline is None:
        cause = "there is no green or accepted earlier campaign of this suite"
        cause += " among this commit's known ancestors" * bool(history.off_the_line)
        yield Finding(Kind.NO_HISTORY, NOTE, f"only answers and errors were judged: {cause}")
        return
    now, then = current.instances(), baseline.instances()
    contents_now, contents_then = set(now.values()), set(then.values())
    for name, content in now.items():
        if content not in contents_then:
            kind, message = (
                (Kind.CHANGED, "its content has changed")
                if name in then
                else (Kind.NEW, "a new instance")
            )
            yield Finding(kind, NOTE, message, name)
    # One that came on a red night has no baseline yet, and must not be lost with it.
    seen = {n: c for night in (baseline, *history.red_nights) for n, c in night.instances().items()}
    for name, content in seen.items():
        if content not in contents_now and name not in now:
            yield _missing(name, current)
    yield from _edited(history)
    for kind, one, other in ((Kind.NEW, current, baseline), (Kind.MISSING, baseline, current)):
        shared = contents_now & contents_then
        only = Counter(
            key.setting
            for key, runs in one.runs.items()
            if key not in other.runs and runs[0].content_hash in shared
        )
        for (algorithm, ordering, _, estimator), count in only.items():
            yield Finding(
                kind,
                NOTE,
                f"{kind} on {counted(count, 'instance')}",
                None,
                algorithm,
                ordering,
                estimator or None,
            )


def _edited(history: History) -> Iterator[Finding]:
    edits = {}
    for key in (key for key in history.current.runs if key.setting.is_outside):
        if baseline := history.latest_with(key):
            edits[key.configuration] = baseline.runs[key][0].key.setting.unseeded
    for (algorithm, ordering), was in edits.items():
        if was != algorithm:
            message = f"its command has changed, and its history follows its label; it was {was}"
            yield Finding(Kind.CHANGED, NOTE, message, None, algorithm, ordering)


def nothing_compared(history: History, is_red: bool) -> Iterator[Finding]:
    """Green must mean that something was compared."""
    current, baseline = history.current, history.baseline
    ended = [key for key in current.runs if _has_result(key, current, history.latest_with(key))]
    advice = "if that is intended, `cspbench accept` this campaign"
    if current.side and (lacking := len(current.runs) - len(ended)) and (ended or is_red):
        yield Finding(Kind.MISSING, NOTE, f"{counted(lacking, 'run')} ended on neither side")
    if is_red or not current.runs or any(map(history.latest_with, ended)) or _is_upgrade(history):
        return
    if not ended and any(c.suite == current.suite or c is baseline for c in history.earlier):
        accepted = [campaign for campaign in history.baselines if campaign.is_accepted][-1:]
        if any(not any(run.has_result for run in c.all_runs()) for c in accepted):
            return
        cause = f"no run ended on either side; one is {next(iter(current.all_runs())).status}"
    elif baseline:
        cause = f"no earlier night has any run that ended in this one; {advice}"
    elif any(was_rewritten(current, other) for other in history.off_the_line):
        cause = f"the branch no longer has the commits of its earlier nights; {advice}"
    else:
        return
    yield Finding(Kind.ERROR, REGRESSION, f"nothing could be compared, since {cause}")


def _has_result(key: Key, *campaigns: Campaign | None) -> bool:
    """To decline an instance is an answer too, on a night."""
    runs = ((own, run) for own in filter(None, campaigns) for run in own.runs[key])
    return any(
        run.has_result or (run.status == Status.UNSUPPORTED and not own.side) for own, run in runs
    )


def _is_upgrade(history: History) -> bool:
    """Before format 0007 this was no fault, and the same files could have other keys."""
    if history.current.is_of_old_format:
        return True
    old = history.baseline
    return bool(
        old and old.is_of_old_format and old.instances().keys() & history.current.instances()
    )


def _missing(name: str, current: Campaign) -> Finding:
    if not any(key.is_benchmark for key in current.runs):
        return Finding(Kind.MISSING, NOTE, "no longer in the suite", name)
    # pytest-benchmark leaves out a benchmark that raised, and says nothing of it.
    advice = "if it was removed on purpose, `cspbench accept` this campaign"
    return Finding(
        Kind.MISSING, REGRESSION, f"not in the file, so it may have raised; {advice}", name
    )
