"""Which earlier campaigns lead up to one, by the ancestry of their commits."""

from collections import deque
from collections.abc import Sequence

from harness.git import Parents
from harness.verdicts.records import Campaign


def lineage(current: Campaign, earlier: Sequence[Campaign]) -> list[Campaign]:
    """Oldest first. Going back to run an old commit does not put it in place of a later one."""
    ancestors, line, nearest = _Ancestors(current), [], None
    for campaign in filter(ancestors.admits, earlier):
        distance = ancestors.distances.get(campaign.commit or "")
        if distance is None or campaign.branch is None:
            line.append(campaign)
        elif nearest is None or distance <= nearest:
            line.append(campaign)
            nearest = distance if campaign.is_trusted else nearest
    # An experiment that was never committed is no standard for work that is.
    kept = [c for c in line if not c.uncommitted or c.is_accepted or c.branch is None]
    return line if current.uncommitted or not kept else kept


def was_rewritten(current: Campaign, other: Campaign) -> bool:
    """Whether the branch has lost the commit of another campaign that does not lead up to it."""
    is_later = current.commit in _reachable(other.commit, current.ancestry)
    return other.branch == current.branch and not is_later and not _Ancestors(current).admits(other)


class _Ancestors:
    def __init__(self, current: Campaign) -> None:
        self._current, parents = current, current.ancestry
        self.distances = _first_parents(current.commit, parents)
        self._all = _reachable(current.commit, parents)
        self._is_complete = bool(self._all) and self._all <= parents.keys()

    def admits(self, other: Campaign) -> bool:
        current = self._current
        if other.branch is None or current.branch is None:
            return True
        if other.branch != current.branch:
            # A merged branch is no first parent, and uncommitted work belongs to its own branch.
            return other.commit in self.distances and not other.uncommitted
        if other.commit in self._all:
            return True
        # Where the ancestry is cut off, as in a shallow clone, the branch's name has to do.
        return not self._is_complete and current.commit not in _reachable(
            other.commit, current.ancestry
        )


def _first_parents(commit: str | None, parents: Parents) -> dict[str, int]:
    distances: dict[str, int] = {}
    while commit and commit not in distances:
        distances[commit] = len(distances)
        commit = next(iter(parents.get(commit, ())), None)
    return distances


def _reachable(commit: str | None, parents: Parents) -> set[str]:
    found = {commit} if commit else set()
    waiting = deque(found)
    while waiting:
        new = set(parents.get(waiting.popleft(), ())) - found
        found |= new
        waiting += new
    return found
