"""Which repository a suite tests, and which of its runs can differ between two revisions."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from generators.text_files import locate, read_text
from harness import git, provenance
from harness.adapters.base import CHECKOUT
from harness.errors import SuiteError
from harness.identity import InstanceKey, Setting
from harness.revisions.own_kernel import is_cspbench
from harness.suites.plan import Block, Plan
from harness.verdicts.finding import Finding, Kind
from solver import InputError

VERSUS_SUFFIX = " (versus)"
ADVICE = f"give the suite a `build`, and put {CHECKOUT} in the solver's `run` or `path`"


class Subject:
    """Refuses a suite whose runs would be the same whatever the revision."""

    def __init__(self, plan: Plan) -> None:
        self._folder = Path(plan.folder)
        users = Path(plan.checkout or plan.repository) if plan.repository else None
        top = git.top_of(users) if users else provenance.own_checkout()
        if not top and users and (reason := git.refusal(users)):
            raise git.GitError(reason)
        if not top and users and not plan.checkout:
            users, top = None, provenance.own_checkout()
        if not top:
            raise SuiteError(
                f"{plan.name}: there is no git repository to compare; name one as `repository`"
            )
        self.repository = users if users and plan.checkout else top
        self._is_ours, self.whole = is_cspbench(self.repository), plan
        self.plan = _only(plan, lambda _, setting: self.can_differ(setting))
        self.left_out = plan.run_count() // plan.repetitions - self.plan.run_count()
        if not self.plan.blocks:
            raise SuiteError(f"{plan.name}: no run depends on the revision; {ADVICE}")

    @property
    def has_kernel(self) -> bool:
        return self._is_ours and not all(setting.is_outside for setting in self.plan.settings())

    def can_differ(self, setting: Setting) -> bool:
        if setting.is_outside:
            return CHECKOUT in setting.algorithm
        return self._is_ours or any(map(self._inside, self.whole.sources_for(*setting)))

    def code_outside(self, setting: Setting) -> dict[str, str]:
        """The user's files that no checkout has, so that every revision would run today's."""
        sources = self.whole.sources_for(*setting)
        return {file: text for file, text in sources.items() if not self._inside(file)}

    def _inside(self, file: str) -> Path | None:
        path, repository = locate(file, self._folder).resolve(), self.repository.resolve()
        return path.relative_to(repository) if path.is_relative_to(repository) else None

    def in_checkout(self, plan: Plan, checkout: Path) -> Plan:
        """A user's orderings and estimators are that revision's too. Instances are shared."""
        sources = dict(plan.sources)
        for spec in {spec for setting in plan.settings() for spec in setting} & sources.keys():
            if inside := self._inside(file := sources[spec][0]):
                # One that the revision lacks is taken from the work tree.
                with suppress(InputError):
                    sources[spec] = file, read_text(checkout / inside)
        place = str(checkout)
        name = plan.name + VERSUS_SUFFIX
        return plan._replace(name=name, sources=sources, repository=place, checkout=place)


def narrowed(plan: Plan, findings: Sequence[Finding]) -> Plan:
    """To the runs that the findings are about."""

    def is_named(instance: InstanceKey, setting: Setting) -> bool:
        return any(_is_about(finding, plan, instance, setting) for finding in findings)

    return _only(plan, is_named)


def _is_about(finding: Finding, plan: Plan, instance: InstanceKey, setting: Setting) -> bool:
    # An optimisation's later attempts are reached only through its first.
    attempts = [instance.spec]
    for attempt in attempts:
        attempts += [longer.spec] if (longer := plan.successors.get(attempt)) else []
    if finding.kind == Kind.DISPUTED:
        # It takes two.
        return finding.instance in attempts and not setting.estimator
    if finding.kind == Kind.ACCURACY:
        # An estimate's error needs the search too.
        return not setting.is_outside
    return (
        finding.instance in (None, *attempts)
        and finding.algorithm in (None, setting.algorithm, setting.unseeded)
        and finding.ordering in (None, setting.ordering, setting.unseeded_ordering)
        and (finding.estimator or "") == setting.estimator
    )


def _only(plan: Plan, is_wanted: Callable[[InstanceKey, Setting], bool]) -> Plan:
    merged: dict[tuple[Setting, ...], list[InstanceKey]] = {}
    for instance, settings in plan.settings_by_instance():
        if wanted := tuple(setting for setting in settings if is_wanted(instance, setting)):
            merged.setdefault(wanted, []).append(instance)
    blocks = [Block(instances, list(settings)) for settings, instances in merged.items()]
    return plan._replace(blocks=blocks, repetitions=1)
