from solver.algorithms import DEFAULT_ALGORITHM, Searcher
from solver.configuration import Configuration, OrderingLike
from solver.estimators.budget import Budget, VisitBudget
from solver.estimators.guidance import Guidance
from solver.estimators.runs import Run, latest_run
from solver.estimators.sampling import Sampling
from solver.estimators.uncertainty import Demands
from solver.kernel.samplers.guided import GuidedEnumeration
from solver.kernel.tree import Tree

# Fewer, wider runs are more accurate; it takes this many to judge their spread.
RUNS = 6
PILOT_SHARES = (0.02, 0.06)


class Auto(Sampling):
    """Stochastic enumeration that tunes itself to the tree; it needs only a budget."""

    name = "auto"
    # Its pilots have steered its runs to the bulk of the tree, so less support will do.
    demands = Demands(of_several=2, of_one=4, doublings=16, tolerance=5)

    def configuration(
        self,
        algorithm: str | Searcher | None,
        ordering: OrderingLike | None,
        optimizes: bool = False,
    ) -> Configuration:
        is_as_solve = optimizes and algorithm is None
        return super().configuration(DEFAULT_ALGORITHM if is_as_solve else algorithm, ordering)

    def sampler(self, tree: Tree) -> GuidedEnumeration:
        return GuidedEnumeration(tree, self.seed)

    def open_budget(self, tree: Tree) -> Budget:
        if self.samples:
            return VisitBudget(tree, self.samples * tree.state.network.variable_count)
        return super().open_budget(tree)

    def runs(self, tree: Tree) -> list[Run]:
        """Each run's weight and guidance are fixed before it starts, so the mean is unbiased."""
        sampler, budget = self.sampler(tree), self.open_budget(tree)
        guidance, weight_left = Guidance(sampler), 1.0
        runs: list[Run] = []
        for share in PILOT_SHARES:
            _run(sampler, budget, guidance, share)
            if sampler.exact:
                return [latest_run(sampler, 1.0)]
        while weight_left and not sampler.exact:
            share = _next_share(sampler, budget, guidance, len(runs))
            _run(sampler, budget, guidance, share)
            runs.append(latest_run(sampler, weight_left * share))
            weight_left *= 1 - share
        return [latest_run(sampler, 1.0)] if sampler.exact else runs


def _next_share(sampler: GuidedEnumeration, budget: Budget, guidance: Guidance, done: int) -> float:
    """The part of the remaining budget, and of the remaining weight, for the next run."""
    left, levels = budget.left(), sampler.tree.state.network.variable_count
    if left < 4 * levels:
        return 1.0
    # Memory bounds a run's width, so a large budget means more runs.
    most = sampler.snapshots.most * guidance.busy_levels() / left
    if done == 0 and 3 * guidance.estimate() < left and guidance.widest() < sampler.snapshots.most:
        return 0.6
    share = min(1 / max(RUNS - done, 1), most)
    return 1.0 if share > 0.6 else share


def _run(sampler: GuidedEnumeration, budget: Budget, guidance: Guidance, share: float) -> None:
    spent = budget.spent()
    if spent:
        guidance.steer(max(share * budget.left(), 1))
    budget.run(sampler, 1, share)
    if share < 1 and not sampler.exact:
        guidance.learn(budget.spent() - spent)
