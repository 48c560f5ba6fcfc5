"""What is new, missing or changed since the baseline, and so was not compared."""

from collections import Counter
from collections.abc import Iterator

from harness.verdicts.finding import NOTE, REGRESSION, Finding, Kind
from harness.verdicts.history import History
from harness.verdicts.records import Campaign
from solver.specs.spelling import counted


def changed_membership(history: History) -> Iterator[Finding]:
    current, baseline = history.current, history.baseline
    if baseline is None:
        cause = "there is no green or accepted earlier campaign of this suite"
        cause += " among this commit's known ancestors" * bool(history.off_the_line)
        yield Finding(Kind.NO_HISTORY, NOTE, f"only answers and errors were judged: {cause}")
        return
    now, then = _instances(current), _instances(baseline)
    contents_now, contents_then = set(now.values()), set(then.values())
    for name, content in now.items():
        if content not in contents_then:
            kind, message = (
                (Kind.CHANGED, "its content has changed")
                if name in then
                else (Kind.NEW, "a new instance")
            )
            yield Finding(kind, NOTE, message, name)
    for name, content in then.items():
        if content not in contents_now and name not in now:
            yield _missing(name, current)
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


def _missing(name: str, current: Campaign) -> Finding:
    if not any(key.is_imported for key in current.runs):
        return Finding(Kind.MISSING, NOTE, "no longer in the suite", name)
    # pytest-benchmark leaves out a benchmark that raised, and says nothing of it.
    advice = "if it was removed on purpose, `cspbench accept` this campaign"
    return Finding(
        Kind.MISSING, REGRESSION, f"not in the file, so it may have raised; {advice}", name
    )


def _instances(campaign: Campaign) -> dict[str, str]:
    return {runs[0].instance: runs[0].content_hash for runs in campaign.runs.values()}
