"""Runs two builds in turn, and repeats only the pairs of runs that are still in doubt."""

import logging
import random
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from harness import provenance
from harness.campaigns.progress import progress_bar
from harness.campaigns.roster import Roster
from harness.campaigns.running import Running, next_attempt, planned
from harness.campaigns.task_queue import TaskQueue
from harness.errors import BuildError
from harness.git import commit_named, state_of
from harness.identity import OWN_ORDERING, InstanceKey, Setting
from harness.outcome import Status
from harness.revisions.checkouts import Checkouts
from harness.revisions.subject import Subject
from harness.store.campaigns import Start, open_campaign
from harness.store.database import open_for_writing
from harness.suites.loading import Suite
from harness.suites.plan import Plan
from harness.verdicts import judgements
from harness.verdicts.answers import ruled_against
from harness.verdicts.finding import NOTE, Finding, Kind
from harness.verdicts.judgements import Judgement
from harness.verdicts.pairs import Pairing, is_blind
from harness.verdicts.records import Campaign, campaign_so_far
from harness.workers.pool import LocalPool
from migrations.engine import driver_of
from solver.specs.spelling import counted

log = logging.getLogger(__name__)
# Repeats go on for this long, or for as long as this many first rounds, whichever is more.
USUAL_SECONDS, USUAL_ROUNDS = 90.0, 10
Pair = tuple[InstanceKey, Setting]


class Compared(NamedTuple):
    judgement: Judgement
    # Also those that were still in doubt, but not a wrong answer that the base gave too.
    suspected: list[Finding]
    is_blind: bool


class Bench:
    """Compares any two commits of one suite's repository."""

    def __init__(self, connection: Connection, subject: Subject, budget: float | None) -> None:
        self.connection, self.subject, self._budget = connection, subject, budget
        self._checkouts = Checkouts(subject.repository, subject.plan.build, subject.has_kernel)
        self._random = random.Random()

    def compare(
        self, base: str, new: str, plan: Plan, label: str, sought: Mapping[str, float] | None = None
    ) -> Compared:
        """Raises BuildError."""
        with ExitStack() as stack:
            checkouts = [stack.enter_context(self._checkouts.built(c)) for c in (base, new)]
            plans = [self.subject.in_checkout(plan, checkout) for checkout in checkouts]
            rosters = [
                Roster(own, f"cspbench {commit[:12]}" if self.subject.has_kernel else None)
                for own, commit in zip(plans, (base, new), strict=True)
            ]
            pools = self._pools(checkouts, rosters[0].most_cores, stack)
            sides = list(map(partial(self._side, label), ("base", "new"), plans, rosters, pools))
            pairing = Pairing(sought, by_round=self.subject.has_kernel)
            self._run(sides, pairing)
        return self._conclude(sides, pairing)

    def builds(self, commit: str) -> bool:
        try:
            with self._checkouts.built(commit):
                return True
        except BuildError as error:
            log.warning("%s", error)
            return False

    def _pools(self, checkouts: list[Path], cores: int, stack: ExitStack) -> list[LocalPool]:
        """Both sides get the same processor."""
        pool = stack.enter_context(closing(LocalPool(1, cores)))
        if not self.subject.has_kernel:
            return [pool, pool]
        return [stack.enter_context(closing(pool.with_code_of(root))) for root in checkouts]

    def _side(self, label: str, side: str, plan: Plan, roster: Roster, pool: LocalPool) -> Running:
        origin = provenance.current(plan.repository)._replace(git_branch=None, ancestry={})
        campaign = open_campaign(self.connection, plan, origin, label, Start.FRESH, side=side)
        campaign.declare(roster.metrics)
        return Running(self.connection, pool, campaign, roster, origin.machine)

    def _run(self, sides: list[Running], pairing: Pairing) -> None:
        started, rounds = time.monotonic(), 1
        self._first_round(sides)
        usual = max(USUAL_SECONDS, USUAL_ROUNDS * (time.monotonic() - started))
        end, next_line = started + (self._budget or usual), 0.0
        while (doubted := self._review(sides, pairing)) and not (
            time.monotonic() > end and rounds >= pairing.rounds_to_confirm
        ):
            rounds += 1
            if time.monotonic() > next_line:
                log.info("Round %d: %s in doubt", rounds, counted(len(doubted), "run"))
                next_line = time.monotonic() + 10
            # Runs inherit their supervisor's memory layout, and an unlucky one slows them all.
            for side in sides if self.subject.has_kernel else ():
                side.pool.renew()
            for pair in doubted:
                self._run_pair(sides, pair)

    def _first_round(self, sides: list[Running]) -> None:
        campaign, self._made = sides[1].campaign, dict[Pair, int]()
        queue = TaskQueue(campaign, partial(next_attempt, self.connection, campaign), ())
        with progress_bar("Running both", campaign.plan.run_count()) as advance:
            while task := queue.take():
                pair = task.instance_key, task.setting
                if (
                    Status.UNSAT in (statuses := self._run_pair(sides, pair))
                    and Status.SAT not in statuses
                ):
                    queue.follow_up(task, Status.UNSAT)
                advance()

    def _run_pair(self, sides: list[Running], pair: Pair) -> list[str]:
        """In a random order, since going second can help or harm. Returns their statuses."""
        self._made[pair], statuses = self._made.get(pair, 0) + 1, []
        for side in self._random.sample(sides, 2):
            waiting = iter([side.campaign.task(*pair, self._made[pair])])
            for task, outcome in side.perform(partial(next, waiting, None)):
                side.campaign.record(task, outcome, side.roster.gated(task))
                statuses.append(outcome.status)
        return statuses

    def _so_far(self, side: Running) -> Campaign:
        side.campaign.rule()
        return campaign_so_far(driver_of(self.connection), side.campaign.campaign_id)

    def _review(self, sides: Sequence[Running], pairing: Pairing) -> list[Pair]:
        base, new = map(self._so_far, sides)
        doubted = pairing.review(base, new)
        return list(
            dict.fromkeys((r.instance_key, k.setting) for k in doubted for r in new.runs[k])
        )

    def _conclude(self, sides: list[Running], pairing: Pairing) -> Compared:
        for side in sides:
            side.campaign.finish()
        sides[1].roster.cautions.conclude()
        base, new = map(self._so_far, sides)
        findings = [*pairing.findings(), *_same_builds(sides[0].roster, sides[1].roster)]
        judgements.save(self.connection, new.id, base.id, findings, official=True)
        inherited = {(finding.kind, finding.subject()) for finding in ruled_against(base)}
        suspected = [
            finding
            for finding in pairing.regressions(undecided=True)
            if (finding.kind, finding.subject()) not in inherited
        ]
        return Compared(judgements.load(self.connection, new.id), suspected, is_blind(base, new))


def _same_builds(base: Roster, new: Roster) -> Iterator[Finding]:
    """A script that starts `./solver` runs the work tree's on both sides."""
    same = (spec for spec, build in new.builds.items() if build.name == base.builds[spec].name)
    message = "the programs that its command names are the same on both sides"
    for algorithm in dict.fromkeys(Setting(spec, OWN_ORDERING, "").unseeded for spec in same):
        yield Finding(Kind.BUILD, NOTE, message, algorithm=algorithm, ordering=OWN_ORDERING)


@contextmanager
def bench_for(
    suite: Suite, revisions: Sequence[str], database: Path, budget: float | None
) -> Iterator[tuple[Bench, list[str]]]:
    """Also gives the commits that the revisions name."""
    with planned(suite) as (plan, staged):
        subject = Subject(plan)
        commits = [commit_named(subject.repository, revision) for revision in revisions]
        if (state := state_of(subject.repository)) and state.uncommitted:
            log.warning("only commits are compared, so your uncommitted changes play no part")
        if subject.left_out:
            log.info("Leaving out %s that no revision changes", counted(subject.left_out, "run"))
        with open_for_writing(database) as connection:
            staged.store(connection)
            yield Bench(connection, subject, budget), commits


def versus(suite: Suite, base: str, new: str, database: Path, budget: float | None) -> Judgement:
    with bench_for(suite, (base, new), database, budget) as (bench, commits):
        label = f"{new} against {base}"
        return bench.compare(commits[0], commits[1], bench.subject.plan, label).judgement
