"""Fit one of a series of graphs, which borrows edges from the others."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Sparse
from ..core.dense_blocks import Blocks
from ..core.fit import answer
from ..core.labels import commonest, intersection
from ..core.measures.quality import modularity
from ..core.memberships.matrices import dominant, one_hot
from ..core.rows import edges_within, row_sums, with_data
from ..core.task import Earlier, Solution, Task
from .own_score import own_score

#: A snapshot that would count for less is left out, so that a long series stays sparse.
_FORGOTTEN = 0.01
#: If this share of the pairs of nodes never overlap in time, the sum of a series falls into eras.
_TURNOVER = 0.1
#: A snapshot's fit by itself wins if its starts agree so well, and the borrowed fit has under this
#: share of its modularity. With less agreement, a school's lunch hours would break up its classes.
_FIRM, _FAR_WORSE = 0.97, 0.8


class Snapshot(NamedTuple):
    """The ways to fit one snapshot."""

    #: The task with edges borrowed from the past and the future, the tasks that borrow from one
    #: side only, and the task of the snapshot by itself.
    borrowed: Task
    one_sided: Sequence[Task] = ()
    alone: Task | None = None


class Lifetimes(NamedTuple):
    """The first and the last snapshot in which each node has an edge."""

    first: Ints
    last: Ints

    @classmethod
    def of(cls, n: int, non_isolated: Sequence[Ints]) -> "Lifetimes":
        """Find the lifetimes of `n` nodes, given the nodes that have edges in each snapshot."""
        first, last = np.full(n, len(non_isolated)), np.full(n, -1)
        for time, nodes in enumerate(non_isolated):
            first[nodes], last[nodes] = np.minimum(first[nodes], time), time
        return cls(first, last)

    def have_turnover(self) -> bool:
        """Tell whether many nodes have left before others arrive."""
        first, last = (times[self.first <= self.last] for times in self)
        return bool(2 * np.searchsorted(np.sort(last), first).sum() > _TURNOVER * len(first) ** 2)


def borrowed_shares(n_snapshots: int, time: int, memory: float) -> dict[int, float]:
    """Return how much the snapshot at `time` takes of each: `memory` to the power of the gap."""
    shares = {other: memory ** abs(other - time) for other in range(n_snapshots)}
    return {other: share for other, share in shares.items() if share >= _FORGOTTEN}


def levelled(matrix: Sparse) -> Sparse:
    """Scale a snapshot so that its linked nodes have a mean strength of 1.

    Otherwise a busy day, or a layer in larger units, would drown the others.
    """
    if not matrix.nnz:
        return matrix
    n_non_isolated = np.count_nonzero(np.diff(matrix.indptr))
    return with_data(matrix, matrix.data / np.abs(matrix.data).sum() * n_non_isolated)


def positions_in(numbers: Ints, wanted: Ints) -> Ints:
    """Return the index of each of the `wanted` in `numbers`; if absent, ``len(numbers)``."""
    order = np.append(np.argsort(numbers), len(numbers))
    found = order[np.searchsorted(numbers[order[:-1]], wanted)]
    return np.where(np.append(numbers, -1)[found] == wanted, found, len(numbers))


def dense_sum(n: int, terms: Sequence[tuple[float, Blocks, Ints]]) -> Floats:
    """Return a weighted sum of `levelled` snapshots as a dense matrix, without copying any.

    A term is a weight, the snapshot, and the row of each of its nodes: `n` for one to leave out.
    """
    total = np.zeros((n + 1, n + 1))
    for share, blocks, positions in terms:
        strength = np.concatenate([np.abs(block.weights).sum(axis=1) for block in blocks()] or [[]])
        scale = share * np.count_nonzero(strength) / (strength.sum() or 1.0)
        for rows, columns, weights in blocks():
            row, slot = np.nonzero(weights)
            total[positions[rows[row]], positions[columns[row, slot]]] += scale * weights[row, slot]
    return total[:n, :n]


def fit_snapshot(snapshot: Snapshot, overall: Solution | None) -> Solution:
    """Carry the fit of the whole series, if there is one, over to a snapshot.

    Fitted by themselves, snapshots would flicker between levels of about equal scores. But next to
    a split or a merge, the own edges of a snapshot tell whether it comes before or after.
    """
    best = carried(snapshot.borrowed, overall)
    # The tests below compare crisp partitions, of which a Poisson fit has none that is right.
    if snapshot.alone is None or best.model == "poisson":
        return best
    own, start = snapshot.alone.graph.adjacency, best if overall is None else overall
    best_score = own_score(own, snapshot.borrowed, best)
    for task in snapshot.one_sided:
        found = carried(task, start)
        has_other_count = found.memberships.shape != best.memberships.shape
        if has_other_count and (score := own_score(own, task, found)) > best_score:
            best, best_score = found, score
    alone = answer(snapshot.alone.as_model(snapshot.alone.model))
    if (alone.agreement or 0) < _FIRM or own_score(own, snapshot.alone, alone) <= best_score:
        return best
    # Borrowed communities that are only a finer level of the snapshot's own are scored as they lie
    # within those.
    fine, coarse = dominant(best.memberships), dominant(alone.memberships)
    fine = commonest(fine, coarse)[fine] if _is_finer_level(own, fine, coarse) else fine
    ours, theirs = (modularity(own, one_hot(x, int(x.max()) + 1)) for x in (fine, coarse))
    return alone if ours < _FAR_WORSE * theirs else best


def _is_finer_level(adjacency: Sparse, fine: Ints, coarse: Ints) -> bool:
    """Tell whether `fine` has a positive modularity inside the communities `coarse`."""
    inside, both = edges_within(adjacency, coarse), intersection(fine, coarse)
    strength = row_sums(inside)
    own, whole = (np.bincount(labels, strength)[labels] for labels in (both, coarse))
    return bool(edges_within(inside, both).sum() > strength @ (own / np.where(whole, whole, 1)))


def carried(task: Task, start: Solution | None, *, changed: bool = True) -> Solution:
    """Fit `task` as a refit from `start` would, or afresh if there is none or a count is given."""
    if start is None or task.constraints.count:
        return answer(task)
    task = task.as_model(start.model) if task.may_switch else task
    return answer(replace(task.at_level_of(start), earlier=Earlier.of(start.memberships, changed)))
