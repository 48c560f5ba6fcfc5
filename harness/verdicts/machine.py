"""How fast the machine was, by the reference workload that is timed after each run."""

import math
from collections.abc import Iterable
from statistics import median

from harness.verdicts.records import Campaign, Run


class MachineSpeed:
    """A slowdown is the logarithm of the reference's time over its usual time."""

    def __init__(self, campaigns: Iterable[Campaign]) -> None:
        self._nightly = {}
        for campaign in campaigns:
            references = [run.reference_seconds for run in campaign.all_runs()]
            if any(references):
                self._nightly[campaign] = median(filter(None, references))
        self._usual = median(self._nightly.values()) if self._nightly else None

    def slowdown(self, campaign: Campaign, run: Run | None = None) -> float:
        """A short run has no reference of its own, and takes the night's median."""
        reference = (run and run.reference_seconds) or self._nightly.get(campaign)
        return math.log(reference / self._usual) if reference and self._usual else 0.0
