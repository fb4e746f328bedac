"""Scores of pairs of nodes, and the search for the best missing ones."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    batches,
    column_sums,
    entry_rows,
    pattern,
    positive,
    reduce_rows,
    row_sums,
    widths,
    with_data,
)
from .quality import NOISE, pair_similarity

#: The weight of common neighbours beside the rate. From 3 to 30 does about as well.
_NEAR = 10.0
#: Pairs handled at a time. The bar that a pair must pass rises between batches.
_PAIRS = 2**19


@dataclass(frozen=True)
class Scorer:
    """The symmetric score ``left @ right.T + near @ near.T``, whose first term is the rate."""

    left: Sparse
    right: Sparse
    near: Sparse
    #: For each node, the most that its rate with any other can be.
    ceilings: Floats

    @classmethod
    def similarity(cls, memberships: Sparse) -> "Scorer":
        """Score by the chance of sharing a community."""
        largest = reduce_rows(np.maximum, memberships, memberships.data)
        return cls(memberships, memberships, sp.csr_array((len(largest), 1)), largest)

    @classmethod
    def combined(cls, memberships: Sparse, links: Sparse) -> "Scorer":
        """Score by where each end's ties go, plus the resource allocation index."""
        edges = pattern(positive(links))
        ties = widths(edges)[:, None]
        # Nothing tells where an isolated node belongs, so a last column holds the whole graph.
        sends = sp.hstack(
            [edges @ memberships + memberships, sp.csr_array(1.0 * (ties == 0))], "csr"
        )
        takes = sp.hstack([memberships.multiply(ties + 1), sp.csr_array(ties + 1.0)], "csr")
        takes.data /= 2 * column_sums(takes)[takes.indices]
        left, right = sp.hstack([sends, takes], "csr"), sp.hstack([takes, sends], "csr")
        highest = np.zeros(right.shape[1])
        np.maximum.at(highest, right.indices, right.data)
        near = with_data(edges, np.sqrt(_NEAR / widths(edges)[edges.indices]))
        return cls(left, right, near, left @ highest)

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

    def __init__(self, k: int, taken: Sparse) -> None:
        self.k, self.taken, self.bar = k, taken, -np.inf
        self.keys, self.scores = np.empty(0, dtype=np.int64), np.empty(0)

    def is_open(self, rows: Ints, columns: Ints) -> Mask:
        return (rows != columns) & (self.taken[rows, columns] == 0) if len(rows) else rows < 0

    def offer(self, rows: Ints, columns: Ints, scores: Floats) -> None:
        keys = np.minimum(rows, columns).astype(np.int64) * self.taken.shape[0]
        keys = np.append(self.keys, (keys + np.maximum(rows, columns))[scores > self.bar])
        keys, first = np.unique(keys, return_index=True)
        scores = np.append(self.scores, scores[scores > self.bar])[first]
        order = np.argsort(-scores, kind="stable")[: self.k]
        self.keys, self.scores = keys[order], scores[order]
        if len(order) == self.k:
            self.bar = self.scores[-1] * (1 + NOISE)


def best_pairs(scorer: Scorer, taken: Sparse, k: int) -> tuple[Ints, Ints, Floats]:
    """Return the `k` best pairs that are not in the symmetric `taken`, best first.

    Nodes are visited in the order of a bound on their scores, until it is below the k-th.
    """
    best, near, ceilings = _Best(k, taken), scorer.near, scorer.ceilings
    # First the pairs that have a common neighbour.
    bounds = ceilings + row_sums(with_data(near, near.data**2))
    order, back = np.argsort(-bounds, kind="stable"), sp.csr_array(near.T)
    for some in batches((pattern(near) @ widths(back))[order], _PAIRS):
        if not len(nodes := order[some][bounds[order[some]] > best.bar]):
            break
        common = near[nodes] @ back
        rows, columns = nodes[entry_rows(common)], common.indices
        keep = np.flatnonzero(
            common.data + np.minimum(ceilings[rows], ceilings[columns]) > best.bar
        )
        keep = keep[best.is_open(rows[keep], columns[keep])]
        rows, columns = rows[keep], columns[keep]
        best.offer(rows, columns, common.data[keep] + scorer.rate(rows, columns))

    # Then those that pass by their communities alone, which both ends must be able to.
    order = np.argsort(-ceilings, kind="stable")
    while len(order := order[ceilings[order] > best.bar]) > 1:
        nodes = order[: 1 + _PAIRS // len(order)]
        rates = (scorer.left[nodes] @ scorer.right[order].T).toarray()
        rows, columns = np.nonzero(rates > best.bar)
        rows, columns, order = nodes[rows], order[columns], order[len(nodes) :]
        keep = np.flatnonzero(best.is_open(rows, columns))
        best.offer(rows[keep], columns[keep], scorer.pairs(rows[keep], columns[keep]))
    rows, columns = np.divmod(best.keys, max(taken.shape[0], 1))
    return rows, columns, best.scores
