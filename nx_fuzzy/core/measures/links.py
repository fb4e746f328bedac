"""Scores of pairs of nodes, and the search for the best missing ones."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Mask, Sparse
from ..rows import (
    batches,
    column_sums,
    csr,
    entry_rows,
    keep_entries,
    pattern,
    per_entry,
    row_lengths,
    row_sums,
    with_data,
)
from ..weights import positive
from .quality import pair_similarity

#: How much common neighbours count beside the rate that the communities predict. From 3 to 30 does
#: about as well.
_NEAR = 10.0
#: Pairs handled at a time. The bar that a pair must pass rises between batches.
_PAIRS = 2**19
#: Scores this close are tied, so that the rounding of a bound does not keep a search going.
_TIED = 1e-9


@dataclass(frozen=True)
class Scorer:
    """The symmetric score ``left @ right.T + near @ near.T``, whose first term is the rate."""

    left: Sparse
    right: Sparse
    near: Sparse

    @classmethod
    def similarity(cls, memberships: Sparse) -> "Scorer":
        """Score by the chance of sharing a community."""
        return cls(memberships, memberships, sp.csr_array((memberships.shape[0], 1)))

    @classmethod
    def combined(cls, memberships: Sparse, adjacency: Sparse) -> "Scorer":
        """Score by where each end's edges go, plus the resource allocation index."""
        edges = pattern(positive(adjacency))
        degrees = row_lengths(edges)[:, None]
        # Nothing tells where an isolated node belongs, so a last column holds the whole graph.
        sends = sp.hstack(
            [edges @ memberships + memberships, sp.csr_array(1.0 * (degrees == 0))], "csr"
        )
        takes = sp.hstack([memberships.multiply(degrees + 1), sp.csr_array(degrees + 1.0)], "csr")
        takes.data /= 2 * column_sums(takes)[takes.indices]
        left, right = sp.hstack([sends, takes], "csr"), sp.hstack([takes, sends], "csr")
        near = with_data(edges, np.sqrt(_NEAR / row_lengths(edges)[edges.indices]))
        return cls(left, right, near)

    def across(self, sides: Mask) -> "Scorer":
        """Return the same scores between two sides, and 0 within each."""

        def by_side(matrix: Sparse, side: Mask) -> Sparse:
            columns = 2 * matrix.indices + per_entry(matrix, side)
            return csr(matrix.data, columns, matrix.indptr, (len(side), 2 * matrix.shape[1]))

        # Nodes on different sides have no neighbour in common.
        nothing = sp.csr_array((len(sides), 1))
        return Scorer(by_side(self.left, sides), by_side(self.right, ~sides), nothing)

    def ceilings(self, nodes: Ints) -> Floats:
        """Return, for each of the `nodes`, the most that its rate with another of them can be."""
        left, right = self.left[nodes], self.right[nodes]
        highest, second = np.zeros((2, right.shape[1]))
        np.maximum.at(highest, right.indices, right.data)
        is_top = right.data == highest[right.indices]
        is_top &= np.bincount(right.indices, is_top)[right.indices] == 1
        np.maximum.at(second, right.indices[~is_top], right.data[~is_top])
        # Where a node alone has a column's highest entry, its partner has the second at most.
        lead = with_data(right, is_top * (highest - second)[right.indices])
        return left @ highest - row_sums(sp.csr_array(left.multiply(lead)))

    def rate(self, rows: Ints, columns: Ints) -> Floats:
        """Return the first term for each listed pair."""
        return pair_similarity(self.left, rows, columns, self.right)

    def pairs(self, rows: Ints, columns: Ints) -> Floats:
        """Return the score of each listed pair."""
        return self.rate(rows, columns) + pair_similarity(self.near, rows, columns)

    def row(self, node: int) -> Floats:
        """Return the scores of one node with all."""
        rate = self.right @ self.left[[node]].toarray()[0]
        return rate + self.near @ self.near[[node]].toarray()[0]


class _Best:
    """The best `k` pairs so far that are not `taken`."""

    def __init__(self, k: int, taken: Sparse, sides: Mask | None) -> None:
        self.k, self.taken, self.sides, self.bar = k, taken, sides, -np.inf
        self.keys, self.scores = np.empty(0, dtype=np.int64), np.empty(0)

    def is_open(self, rows: Ints, columns: Ints) -> Mask:
        differ = rows != columns if self.sides is None else self.sides[rows] != self.sides[columns]
        return differ & (self.taken[rows, columns] == 0) if len(rows) else differ

    def offer(self, rows: Ints, columns: Ints, scores: Floats) -> None:
        keys = np.minimum(rows, columns).astype(np.int64) * self.taken.shape[0]
        keys = np.append(self.keys, (keys + np.maximum(rows, columns))[scores > self.bar])
        keys, first = np.unique(keys, return_index=True)
        scores = np.append(self.scores, scores[scores > self.bar])[first]
        order = np.argsort(-scores, kind="stable")[: self.k]
        self.keys, self.scores = keys[order], scores[order]
        if len(order) == self.k:
            self.bar = self.scores[-1] * (1 + _TIED)


def best_pairs(
    scorer: Scorer, taken: Sparse, k: int, sides: Mask | None
) -> tuple[Ints, Ints, Floats]:
    """Return the `k` best pairs that are not in the symmetric `taken`, nor on one of the `sides`.

    Nodes are visited in the order of a bound on their scores, until it is below the k-th. The
    bounds tighten as the search goes, since a node that was visited needs no second pairing.
    """
    best, scorer = _Best(k, taken, sides), scorer if sides is None else scorer.across(sides)
    if scorer.near.nnz:
        _with_common_neighbours(scorer, best)
    _by_rate(scorer, best)
    rows, columns = np.divmod(best.keys, max(taken.shape[0], 1))
    return rows, columns, best.scores


def _rounds() -> Iterator[int]:
    """Yield how many batches to take before the bounds are worked out anew."""
    return (2**power for power in itertools.count())


def _with_common_neighbours(scorer: Scorer, best: _Best) -> None:
    near, back = scorer.near, sp.csr_array(scorer.near.T)
    nodes, ceilings = np.arange(near.shape[0]), np.zeros(near.shape[0])
    for n_batches in _rounds():
        ceilings[nodes] = scorer.ceilings(nodes)
        bounds = ceilings[nodes] + row_sums(near[nodes].power(2))
        order = np.argsort(-bounds, kind="stable")
        if not len(nodes := nodes[order[bounds[order] > best.bar]]):
            return
        needed, spared = _needed(near[nodes], best.bar - ceilings[nodes])
        loads = pattern(needed) @ row_lengths(back)
        for some in itertools.islice(batches(loads, _PAIRS), n_batches):
            common = needed[some] @ back
            positions, columns = some.start + entry_rows(common), common.indices
            rows = nodes[positions]
            bound = common.data + spared[positions] + np.minimum(ceilings[rows], ceilings[columns])
            keep = np.flatnonzero(bound > best.bar)
            keep = keep[best.is_open(rows[keep], columns[keep])]
            best.offer(rows[keep], columns[keep], scorer.pairs(rows[keep], columns[keep]))
        if not len(nodes := nodes[some.stop :]):
            return


def _needed(near: Sparse, gaps: Floats) -> tuple[Sparse, Floats]:
    """Leave out a node's neighbours that are hubs, while they could not lift a pair to the bar.

    Returns the other neighbours, and what the hubs could have added. A pair that passes the bar
    must share one of those other neighbours.
    """
    adds, rows = near.data**2, entry_rows(near)
    order = np.lexsort((adds, rows))
    # Wide floats, since a row's running sums are differences of the sums over all rows.
    running, sums = np.cumsum(np.append(0, adds[order]), dtype=np.longdouble), np.empty(near.nnz)
    sums[order] = running[1:] - per_entry(near, running[near.indptr[:-1]])
    is_needed = sums > gaps[rows]
    return keep_entries(near, is_needed), row_sums(with_data(near, adds * ~is_needed))


def _by_rate(scorer: Scorer, best: _Best) -> None:
    """Find the pairs that pass the bar by their communities alone, without a common neighbour."""
    nodes = np.arange(scorer.left.shape[0])
    for n_batches in _rounds():
        ceilings = scorer.ceilings(nodes)
        order = np.argsort(-ceilings, kind="stable")
        nodes, ceilings = nodes[order], ceilings[order]
        for _ in range(n_batches):
            nodes, ceilings = nodes[ceilings > best.bar], ceilings[ceilings > best.bar]
            if len(nodes) < 2:
                return
            size = 1 + _PAIRS // len(nodes)
            rates = (scorer.left[nodes[:size]] @ scorer.right[nodes].T).toarray()
            rows, columns = (nodes[x] for x in np.nonzero(rates > best.bar))
            keep = best.is_open(rows, columns)
            best.offer(rows[keep], columns[keep], scorer.pairs(rows[keep], columns[keep]))
            nodes, ceilings = nodes[size:], ceilings[size:]
