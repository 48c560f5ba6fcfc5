"""What one campaign is judged against."""

from collections import defaultdict
from collections.abc import Collection
from functools import cached_property

from harness.identity import Key
from harness.metrics import OWN_COUNTS
from harness.suites.gate import Gate
from harness.verdicts.lineage import lineage
from harness.verdicts.records import Campaign, Run

# How many nights make up one level of the history.
WINDOW = 7
# How many show how much its measures vary.
RECENT = 4 * WINDOW


class History:
    """The trusted campaigns that lead up to the `current` one, or just the `chosen` one.

    The solvers that are `unsealed` may read files of their checkout that their build's hash lacks.
    """

    def __init__(
        self,
        current: Campaign,
        campaigns: list[Campaign],
        chosen: Campaign | None = None,
        unsealed: Collection[str] = (),
    ) -> None:
        self.current, self.chosen, self._unsealed = current, chosen, unsealed
        self.earlier = campaigns[: campaigns.index(current)]
        of_suite = [c for c in self.earlier if c.is_trusted and c.suite == current.suite]
        line = lineage(current, of_suite)
        later = {current.id, *(campaign.id for campaign in line)}
        self.trusted = [c for c in line if c.retired_by not in later]
        self.off_the_line = set(of_suite) - set(line)
        self.baselines = [chosen] if chosen else self.trusted
        self.baseline = self.baselines[-1] if self.baselines else None

    @property
    def gate(self) -> Gate:
        return self.current.gate

    @cached_property
    def measured(self) -> dict[Key, list[Run]]:
        """The current runs that are judged on more than answers and errors."""
        return {
            k: runs
            for k, runs in self.current.runs.items()
            if not self.gate.exempts(runs[0].instance)
        }

    def latest_with(self, key: Key, solved: bool = False) -> Campaign | None:
        has = (c for c in reversed(self.baselines) if (c.solved(key) if solved else key in c.runs))
        return next(has, None)

    def is_unchanged(self, key: Key, since: Campaign | None = None) -> bool:
        """Whether the very same program made its runs then, by default on the latest night."""
        then, now = since or self.latest_with(key), self.current
        if not (then and key in then.runs and now.runs[key][0].has_build_of(then.runs[key][0])):
            return False
        return self.has_code_of(then) or key.setting.algorithm not in self._unsealed

    def has_code_of(self, other: Campaign) -> bool:
        return (other.commit, other.uncommitted) == (self.current.commit, self.current.uncommitted)

    @cached_property
    def red_nights(self) -> list[Campaign]:
        """Those since the baseline, or all if there is none."""
        later = self.earlier[self.earlier.index(self.trusted[-1]) + 1 if self.trusted else 0 :]
        red = [
            c for c in later if c.suite == self.current.suite and c.is_night and not c.is_trusted
        ]
        return [] if self.chosen else lineage(self.current, red)

    def recent_with(self, key: Key) -> list[Campaign]:
        """The latest few baselines that have it, since the last accept."""
        return since_accept([c for c in self.baselines if key in c.runs])[-WINDOW:]

    def where(self, baseline: Campaign) -> str:
        advice = "if that was the mistake, `cspbench accept` this campaign"
        return " in the base" if self.current.side else f" in campaign {baseline.id}; {advice}"

    def is_random(self, key: Key) -> bool:
        """Whether the very same code has given different figures. Of ours, only a user's can."""
        if not (key.setting.runs_users_code or key.is_benchmark):
            return False
        seen = defaultdict(set)
        for campaign in (*self.trusted, *self.red_nights, *self.baselines[-1:], self.current):
            for run in campaign.solved(key):
                code = campaign.code, campaign.commit, campaign.uncommitted, run.plugins
                if run.gated or run.relative_error is not None:
                    counts = (run.gated.get(name) for name in OWN_COUNTS)
                    seen[code].add((*counts, run.relative_error))
        return any(len(figures) > 1 for figures in seen.values())

    def comparable(self) -> list[Campaign]:
        """Those whose times compare with the current: this machine's, since the last accept."""
        return [c for c in since_accept(self.trusted) if c.ran_on == self.current.ran_on]


def since_accept(campaigns: list[Campaign]) -> list[Campaign]:
    return campaigns[max((n for n, c in enumerate(campaigns) if c.is_accepted), default=0) :]
