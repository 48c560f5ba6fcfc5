"""What is new, missing or changed since the baseline, and so was not compared."""

from collections import Counter
from collections.abc import Iterator

from harness.verdicts.finding import NOTE, Finding
from harness.verdicts.history import Campaign, History
from solver.specs.spelling import counted


def changed_membership(history: History) -> Iterator[Finding]:
    current, baseline = history.current, history.baseline
    if baseline is None:
        cause = "there is no green or accepted earlier campaign of this suite"
        yield Finding("no_history", NOTE, f"only answers and errors were judged: {cause}")
        return
    now, then = _instances(current), _instances(baseline)
    contents_now, contents_then = set(now.values()), set(then.values())
    for name, content in now.items():
        if content not in contents_then:
            kind, message = (
                ("changed", "its content has changed")
                if name in then
                else ("new", "a new instance")
            )
            yield Finding(kind, NOTE, message, name)
    for name, content in then.items():
        if content not in contents_now and name not in now:
            yield Finding("missing", NOTE, "no longer in the suite", name)
    for kind, one, other in (("new", current, baseline), ("missing", baseline, current)):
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


def _instances(campaign: Campaign) -> dict[str, str]:
    return {runs[0].instance: runs[0].content_hash for runs in campaign.runs.values()}
