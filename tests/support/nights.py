"""Made-up nights, for testing the verdicts without waiting for real ones."""

import math
import random

from harness.verdicts.finding import NOTE
from harness.verdicts.history import History
from harness.verdicts.judging import findings
from harness.verdicts.records import Campaign, Key, Measured, Run
from harness.workers.task import Setting

COUNTERS = ("visits", "checks", "nodes")


class Nights:
    def __init__(self, noise=0.0, seed=0):
        self.campaigns, self._noise, self._random = [], noise, random.Random(seed)

    def measure(self, key, change):
        seconds = 0.5 * (1 + int(key.content_hash)) * math.exp(self._random.gauss(0, self._noise))
        measured = "sat", seconds, 0.01, 50.0, None, None, key.content_hash
        gated = {"visits": Measured(100), "checks": Measured(900)}
        run = Run(key, gated, f"i{key.content_hash}", *measured)._replace(
            reference_seconds=0.002, solutions=7, verified=True
        )
        changes = dict(change(run))
        gated |= {name: Measured(changes.pop(name)) for name in COUNTERS if name in changes}
        return run._replace(**changes)

    def add(
        self,
        change=lambda run: {},
        again=None,
        machine="m",
        instances=range(5),
        estimator="",
        ordering="ff",
        uncommitted=None,
        goal="all",
    ):
        """Judges one more night. `change` alters its runs, and `again` their reruns."""
        campaign = Campaign(
            None,
            len(self.campaigns) + 1,
            "s",
            machine,
            None,
            "code",
            None,
            False,
            10,
            500,
            uncommitted,
        )
        keys = [
            Key(str(i), Setting(a, ordering, goal, estimator))
            for i in instances
            for a in ("bt", "fc", "ct")
        ]
        campaign.runs = {key: [self.measure(key, change)] for key in keys}
        self.campaigns.append(campaign)

        def rerun(keys, times):
            return {key: [self.measure(key, again or change) for _ in range(times)] for key in keys}

        self.latest = findings(History(campaign, self.campaigns), rerun)
        campaign.notes = {
            (f.kind, f.instance, f.algorithm, f.ordering) for f in self.latest if f.severity == NOTE
        }
        campaign.judgement = (
            "red" if any(f.severity == "regression" for f in self.latest) else "green"
        )
        return [
            (f.kind, f.severity, f.instance, f.algorithm) for f in self.latest if f.severity != NOTE
        ]

    def notes(self):
        return [
            (finding.kind, finding.instance) for finding in self.latest if finding.severity == NOTE
        ]


def only(algorithm, instance=None, **changes):
    """Changes the runs of one algorithm. A function is applied to the field's value."""

    def change(run):
        if algorithm not in (None, run.key.setting.algorithm) or instance not in (
            None,
            run.instance,
        ):
            return {}
        return {
            k: v(run.gated[k].value if k in run.gated else getattr(run, k)) if callable(v) else v
            for k, v in changes.items()
        }

    return change
