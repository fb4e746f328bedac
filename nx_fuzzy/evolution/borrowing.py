"""Fit one of a series of graphs, which borrows ties from the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core.arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    dominant,
    move_columns,
    one_hot,
    spread_rows,
    widths,
    with_data,
)
from ..core.dense_blocks import Blocks
from ..core.measures.quality import modularity
from ..core.solve import solve
from ..core.task import Earlier, Solution, Task
from ..runtime.workers import in_turn
from .tracking import follow

#: A snapshot that would count for less is left out, so that a long series stays sparse.
_FORGOTTEN = 0.01
#: If this share of the pairs of nodes never overlap in time, the sum of a series falls into eras.
_TURNOVER = 0.1
#: A snapshot's fit by itself wins if its starts agree so well, and the borrowed fit has under this
#: share of its modularity. With less agreement, a school's lunch hours would break up its classes.
_FIRM, _FAR_WORSE = 0.97, 0.8


class Snapshot(NamedTuple):
    """The ways to fit one snapshot."""

    #: With ties borrowed from both sides, then from only the one or the other.
    borrowed: Task
    one_sided: Sequence[Task] = ()
    alone: Task | None = None


class Lifetimes(NamedTuple):
    """The first and the last snapshot in which each node has a tie; (1, 0) if there is none."""

    first: Ints
    last: Ints

    @classmethod
    def of(cls, linked: Mask) -> "Lifetimes":
        """Read them from a row of marks for each snapshot."""
        is_seen = linked.any(axis=0)
        last = len(linked) - 1 - linked[::-1].argmax(axis=0)
        return cls(np.where(is_seen, linked.argmax(axis=0), 1), last * is_seen)

    def have_turnover(self) -> bool:
        """Tell whether many nodes have left before others arrive."""
        first, last = (times[self.first <= self.last] for times in self)
        return bool(2 * np.searchsorted(np.sort(last), first).sum() > _TURNOVER * len(first) ** 2)

    def exposure_factors(
        self, shares: dict[int, float], place: int, rows: Ints, columns: Ints
    ) -> Floats:
        """Return the factor that makes up for the snapshots which a pair of nodes did not share.

        Without it, those who came together would look like a community. It is 0 unless both are
        there at `place`.
        """
        first = np.maximum(self.first[rows], self.first[columns])
        last = np.minimum(self.last[rows], self.last[columns])
        by_time = np.bincount(list(shares), list(shares.values()), self.last.max() + 2)
        before = np.append(0, by_time.cumsum())
        shared, is_there = before[last + 1] - before[first], (first <= place) & (place <= last)
        return np.divide(before[-1], shared, out=np.zeros(shared.shape), where=is_there)


def borrowed_shares(n_snapshots: int, place: int, memory: float) -> dict[int, float]:
    """Return how much the snapshot at `place` takes of each: `memory` to the power of the gap."""
    shares = {other: memory ** abs(other - place) for other in range(n_snapshots)}
    return {other: share for other, share in shares.items() if share >= _FORGOTTEN}


def levelled(matrix: Sparse) -> Sparse:
    """Scale a snapshot so that its linked nodes have a mean strength of 1.

    Otherwise a busy day, or a layer in larger units, would drown the others.
    """
    if not matrix.nnz:
        return matrix
    n_linked = np.count_nonzero(np.diff(matrix.indptr))
    return with_data(matrix, matrix.data / np.abs(matrix.data).sum() * n_linked)


def dense_sum(n: int, terms: Sequence[tuple[float, Blocks, Ints]]) -> Floats:
    """Return a weighted sum of `levelled` snapshots as a dense matrix, without copying any.

    A term is a weight, the snapshot, and the row of each of its nodes: `n` for one to leave out.
    """
    total = np.zeros((n + 1, n + 1))
    for share, blocks, places in terms:
        strength = np.concatenate([np.abs(block.weights).sum(axis=1) for block in blocks()] or [[]])
        scale = share * np.count_nonzero(strength) / (strength.sum() or 1.0)
        for rows, columns, weights in blocks():
            row, slot = np.nonzero(weights)
            total[places[rows[row]], places[columns[row, slot]]] += scale * weights[row, slot]
    return total[:n, :n]


def fit_snapshot(snapshot: Snapshot, overall: Solution | None) -> Solution:
    """Carry the fit of the whole series, if there is one, over to a snapshot.

    Fitted by themselves, snapshots would flicker between levels of about equal merit. But where a
    split or a merge lies next to this one, its own ties tell on which side of that it is.
    """
    best = carried(snapshot.borrowed, overall)
    start = best if overall is None else overall
    for task in snapshot.one_sided:
        found = carried(task, start)
        if found.memberships.shape != best.memberships.shape and found.merit > best.merit:
            best = found
    if snapshot.alone is None:
        return best
    alone, links = solve(snapshot.alone, in_turn)[0], snapshot.alone.links
    if (alone.agreement or 0) < _FIRM or alone.merit <= best.merit:
        return best
    ours, theirs = (
        modularity(links, one_hot(dominant(x.memberships), x.memberships.shape[1]))
        for x in (best, alone)
    )
    return alone if ours < _FAR_WORSE * theirs else best


def by_vote(
    n: int, rows: Sequence[Ints], tasks: Sequence[Task], fits: Sequence[Solution], memory: float
) -> Iterator[Solution]:
    """Put each node where the fits of the nearby snapshots, of `n` nodes in all, mostly have it.

    A snapshot borrows no ties to nodes that it lacks. Under turnover that is much of the evidence,
    and the other fits have seen it.
    """
    keyed = list(follow(n, zip(rows, (fit.memberships for fit in fits), strict=True)))
    count = keyed[-1][2]
    ballots = [
        spread_rows(move_columns(memberships, keys, count), own, n)
        for (memberships, keys, _), own in zip(keyed, rows, strict=True)
    ]
    for place, (task, fit) in enumerate(zip(tasks, fits, strict=True)):
        (memberships, keys, _), shares = keyed[place], borrowed_shares(len(fits), place, memory)
        votes = sum(share * ballots[t][rows[place]][:, keys] for t, share in shares.items())
        turned = (dominant(votes) != dominant(memberships)) & (widths(task.links) > 0)
        if turned.any() and not task.n_communities:
            fit = carried(task, replace(fit, memberships=votes), changed=False)
        yield fit


def carried(task: Task, start: Solution | None, *, changed: bool = True) -> Solution:
    """Fit `task` as a refit from `start` would, or afresh if there is none or a count is given."""
    if start is not None and not task.n_communities:
        earlier = Earlier.of(start.memberships, changed)
        task = replace(task, earlier=earlier, resolution=start.resolution)
    return solve(task, in_turn)[0]
