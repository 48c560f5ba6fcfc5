"""The one judge of answers. It rules on evidence, never on votes: see docs/answers.md.

Its rulings are stored, and the views, verdicts, pages and exit codes only read them.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from harness.outcome import LIMITS, Proof, Status
from solver import Improvement
from solver.model.objective import beats, differ

# Raise this with any change in a rule or a score, and every database is ruled again when opened.
VERSION = 1
# An imported timeout's seconds show its limit only to within this factor.
GRACE = 1.1
HOW_TO_SETTLE = (
    "to settle it, put the right answer in the suite's `known` file, or get a solution or a "
    "proof that can be checked"
)


class Ending(StrEnum):
    """A run's status, unless the judge has more to say."""

    SAT = Status.SAT
    UNSAT = Status.UNSAT
    OK = Status.OK
    TIMEOUT = Status.TIMEOUT
    MEMOUT = Status.MEMOUT
    UNSUPPORTED = Status.UNSUPPORTED
    ERROR = Status.ERROR
    UNPROVED = "unproved"
    UNCOUNTED = "uncounted"
    UNSHOWN = "unshown"
    REFUTED = "refuted"
    DISPUTED = "disputed"


SOLVED = (Ending.SAT, Ending.UNSAT, Ending.OK)


class Evidence(StrEnum):
    """Strongest first."""

    CHECKED = "checked"
    KNOWN = "known"
    CLAIMED = "claimed"


class Claim(NamedTuple):
    """What is said of a problem."""

    has_solution: bool
    # That one solution is this good, and whether none is better.
    objective: float | None = None
    is_optimal: bool = False
    # That it has at least so many, and whether it has no more.
    solutions: int = 0
    is_all: bool = False

    @property
    def rules_out(self) -> bool:
        """Whether it says that some solution does not exist. No solution can show that."""
        return not self.has_solution or self.is_optimal or self.is_all

    def contradicts(self, other: "Claim", sense: str | None) -> bool:
        if self.has_solution != other.has_solution:
            return True
        return self._excludes(other, sense) or other._excludes(self, sense)

    def _excludes(self, other: "Claim", sense: str | None) -> bool:
        if self.is_all and other.solutions > self.solutions:
            return True
        if not self.is_optimal or self.objective is None or other.objective is None:
            return False
        if sense is None:
            return other.is_optimal and differ(other.objective, self.objective)
        return beats(other.objective, self.objective, sense)

    def confirms(self, other: "Claim") -> bool:
        """For one that it does not contradict: whether it says all that the other does."""
        if other.is_optimal and not (self.is_optimal and self._has_objective_of(other)):
            return False
        if other.is_all:
            return self.is_all
        return other.objective is None or self._has_objective_of(other)

    def _has_objective_of(self, other: "Claim") -> bool:
        own, theirs = self.objective, other.objective
        return own is not None and theirs is not None and not differ(own, theirs)

    def __str__(self) -> str:
        if not self.has_solution:
            return "no solution"
        if self.objective is not None:
            return f"{'the optimum' if self.is_optimal else 'a solution of'} {self.objective}"
        if self.is_all:
            return f"{self.solutions} in all"
        return f"at least {self.solutions} solutions" if self.solutions > 1 else "a solution"


class Answer(NamedTuple):
    """The stored facts of one search. Their names are those of `Outcome`."""

    run_id: int
    configuration: str
    goal: str
    status: str
    total_seconds: float = 0.0
    solutions: int | None = None
    has_solution: bool = False
    verified: bool | None = None
    objective: float | None = None
    optimal: bool | None = None
    unshown: bool = False
    check_note: str | None = None
    contradiction: str | None = None
    proof: str | None = None
    late_improvements: int = 0
    # It is a row of someone's table, which need not count what it says that it counted.
    is_imported: bool = False
    # It had a longer limit than it is scored at, and went on beyond that one.
    is_overdue: bool = False
    improvements: Sequence[Improvement] = ()

    @property
    def name(self) -> str:
        return f"run {self.run_id} ({self.configuration})"

    @property
    def claim(self) -> Claim | None:
        """A crash says nothing, whatever it had printed."""
        if self.status == Status.UNSAT:
            return Claim(has_solution=False)
        is_sat, count = self.status == Status.SAT, (self.goal == "all" and self.solutions) or 0
        has_found = self.has_solution or self.verified or self.objective is not None or count
        if not (is_sat or (self.status in LIMITS and has_found)):
            return None
        is_optimal = bool(self.optimal) and self.objective is not None
        return Claim(True, self.objective, is_optimal, count, is_all=is_sat and count > 0)


class Authority(NamedTuple):
    """What is stronger than a claim."""

    claim: Claim
    evidence: Evidence
    # Whose solution or proof it is, or which row of which file.
    source: str

    def __str__(self) -> str:
        if self.evidence == Evidence.KNOWN:
            return f"{self.source} says {self.claim}"
        shown = self.claim if self.claim.has_solution else "a proof that there is none"
        return f"{self.source} has {shown}, which passed its check"


class Ruling(NamedTuple):
    ending: Ending
    # What the ruling rests on, and in words. None if the run gave no answer.
    evidence: Evidence | None = None
    reason: str | None = None
    # The solutions that may score, best last.
    credited: Sequence[Improvement] = ()

    @property
    def objective(self) -> float | None:
        return self.credited[-1].objective if self.credited else None


class Case(NamedTuple):
    """One campaign's searches of one problem, and the evidence about that problem."""

    answers: Sequence[Answer]
    sense: str | None = None
    cpu_limit: float | None = None
    # The best that have passed their check, in any campaign.
    solutions: Sequence[Authority] = ()
    known: Sequence[Authority] = ()


class Decision(NamedTuple):
    rulings: list[Ruling]
    # The rows of `known` that cannot be right, with the evidence against each.
    discredited: dict[Authority, Authority]


def decide(case: Case) -> Decision:
    proved = [a for a in case.answers if a.proof == Proof.PASSED and not a.contradiction]
    proofs = [Authority(Claim(has_solution=False), Evidence.CHECKED, a.name) for a in proved[:1]]
    # A user's proof checker can be wrong, so a solution beats a proof.
    checked = case.solutions or proofs
    against = {row: _first_against(row.claim, checked, case.sense) for row in case.known}
    authorities = [*checked, *(row for row, stronger in against.items() if not stronger)]
    claims = [answer.claim for answer in case.answers]
    faults = [
        _fault(*pair, authorities, case.sense) for pair in zip(case.answers, claims, strict=True)
    ]
    # What has been faulted, or was never shown, disputes nothing.
    standing: dict[Claim, Answer] = {}
    for answer, claim, fault in zip(case.answers, claims, faults, strict=True):
        if claim and not (fault or answer.unshown):
            standing.setdefault(claim, answer)
    rivals = _rivals(standing, case.sense)
    rulings = [
        fault or _ruling(answer, claim, rivals, authorities, case)
        for answer, claim, fault in zip(case.answers, claims, faults, strict=True)
    ]
    rulings = [
        _at_the_limit(answer, ruling, case.cpu_limit or 0) if answer.is_overdue else ruling
        for answer, ruling in zip(case.answers, rulings, strict=True)
    ]
    return Decision(rulings, {row: stronger for row, stronger in against.items() if stronger})


def _at_the_limit(answer: Answer, ruling: Ruling, limit: float) -> Ruling:
    """As if it had been stopped there. What is wrong or in doubt stays so, however late it came."""
    in_time = [s for s in ruling.credited if s in answer.improvements and s.seconds <= limit]
    if ruling.ending in (Ending.REFUTED, Ending.DISPUTED):
        return ruling._replace(credited=in_time)
    reason = f"it took {answer.total_seconds:.3g} s, and is scored at a limit of {limit:g}"
    return Ruling(Ending.TIMEOUT, ruling.evidence if in_time else None, reason, in_time)


def _first_against(
    claim: Claim, others: Iterable[Authority], sense: str | None
) -> Authority | None:
    return next((other for other in others if other.claim.contradicts(claim, sense)), None)


def _fault(
    answer: Answer, claim: Claim | None, authorities: list[Authority], sense: str | None
) -> Ruling | None:
    """What is shown to be wrong, with no need of a rival's word."""
    if answer.verified is not None and not answer.verified and not answer.unshown:
        reason = f"its solution fails its check: {answer.check_note}"
        return Ruling(Ending.REFUTED, Evidence.CHECKED, reason)
    if answer.is_imported and answer.contradiction:
        return Ruling(Ending.REFUTED, Evidence.CLAIMED, answer.contradiction)
    if not claim:
        return None
    if answer.verified and not claim.has_solution:
        reason = "finds no solution, but has itself shown one that passed its check"
        return Ruling(Ending.REFUTED, Evidence.CHECKED, reason)
    if stronger := _first_against(claim, authorities, sense):
        return Ruling(Ending.REFUTED, stronger.evidence, f"finds {claim}, but {stronger}")
    if answer.contradiction:
        return Ruling(Ending.REFUTED, Evidence.CLAIMED, answer.contradiction)
    # Its answer may be true all the same, or its checker wrong, so this is no refutation.
    if answer.proof == Proof.REJECTED:
        return Ruling(Ending.ERROR, Evidence.CLAIMED, f"its proof is rejected: {answer.check_note}")
    return None


def _rivals(standing: dict[Claim, Answer], sense: str | None) -> dict[Claim, list[str]]:
    """What is said against each claim, however many share either."""
    rivals: dict[Claim, list[str]] = {}
    for strict in (claim for claim in standing if claim.rules_out):
        for other in (claim for claim in standing if claim.contradicts(strict, sense)):
            rivals.setdefault(strict, []).append(f"{standing[other].name} finds {other}")
            if not other.rules_out:
                rivals.setdefault(other, []).append(f"{standing[strict].name} finds {strict}")
    return rivals


def _ruling(
    answer: Answer,
    claim: Claim | None,
    rivals: dict[Claim, list[str]],
    authorities: list[Authority],
    case: Case,
) -> Ruling:
    if answer.unshown:
        ending = Ending(answer.status) if answer.status in LIMITS else Ending.UNSHOWN
        note = f": {answer.check_note}" if answer.check_note and claim else ""
        reason = f"claims {claim or 'a solution'}, but shows no solution{note}"
        return Ruling(ending, Evidence.CLAIMED, reason)
    if not claim:
        return Ruling(Ending(answer.status))
    credited = _credited(answer, case)
    if said := rivals.get(claim):
        reason = f"finds {claim}, but {', and '.join(said[:3])}; neither can be checked"
        return Ruling(
            Ending.DISPUTED, Evidence.CLAIMED, reason, credited if answer.verified else ()
        )
    evidence, reason = _grounds(answer, claim, authorities)
    if answer.objective is not None:
        if not credited:
            reason += "; it came after the limit, so it scores nothing"
        elif differ(in_time := credited[-1].objective, answer.objective):
            reason += f"; it came after the limit, so what scores is {in_time}"
    return Ruling(_ending(answer, case.sense), evidence, reason, credited)


def _ending(answer: Answer, sense: str | None) -> Ending:
    if answer.status != Status.SAT:
        return Ending(answer.status)
    if answer.goal == "all" and answer.solutions is None and not answer.is_imported:
        return Ending.UNCOUNTED
    has_objective = answer.objective is not None
    if answer.goal == "optimize" and (sense or (answer.is_imported and answer.optimal is not None)):
        is_proved = answer.optimal and (has_objective or answer.is_imported)
        return Ending.SAT if is_proved else Ending.UNPROVED
    return Ending.SAT


def _grounds(answer: Answer, claim: Claim, authorities: list[Authority]) -> tuple[Evidence, str]:
    """An answer is as firm as its weakest part."""
    if answer.proof == Proof.PASSED:
        return Evidence.CHECKED, "its proof passed its check"
    own = "its solution passed its check" if answer.verified else None
    if own and not claim.rules_out:
        return Evidence.CHECKED, own
    agreeing = [authority for authority in authorities if authority.claim.confirms(claim)]
    if known := next((a for a in agreeing if a.evidence == Evidence.KNOWN), None):
        return Evidence.KNOWN, ", and ".join(filter(None, (own, str(known))))
    word = f"we have only its word for {claim}"
    remarks = (own, word, answer.check_note, *map(str, agreeing[:1]))
    return Evidence.CLAIMED, "; ".join(filter(None, remarks))


def _credited(answer: Answer, case: Case) -> Sequence[Improvement]:
    """A solution counts from when it arrived, and not at all if that was after the limit."""
    if (final := answer.objective) is None:
        return ()
    steps, limit = answer.improvements, case.cpu_limit or answer.total_seconds
    in_time = steps[: len(steps) - answer.late_improvements]
    if answer.status in LIMITS:
        in_time = [step for step in in_time if step.seconds <= limit]
    # One that is better than the run's last was announced, but never shown.
    credited = [step for step in in_time if not beats(step.objective, final, case.sense)]
    if all(differ(step.objective, final) for step in steps):
        credited.append(Improvement(min(answer.total_seconds, limit), final))
    return credited
