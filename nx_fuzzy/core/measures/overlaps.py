"""What each community is like, and what it shares with the others."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Sparse, entry_pairs, widths
from ..dense_blocks import Block


class Overlaps(NamedTuple):
    """Node ``nodes[k]`` has at least ``shares[k]`` in both of the pair ``pairs[k]``."""

    nodes: Ints
    shares: Floats
    pairs: Ints
    #: For each pair, its two communities and the sum of its shares. Both orders are listed.
    first: Ints
    second: Ints
    totals: Floats

    @classmethod
    def of(cls, memberships: Sparse) -> "Overlaps":
        """List what the nodes that are in several communities share between each two."""
        fuzzy = np.flatnonzero(widths(memberships) > 1)
        rows, count = memberships[fuzzy], max(memberships.shape[1], 1)
        row, p, q = entry_pairs(rows, rows)
        row, p, q = row[p != q], p[p != q], q[p != q]
        keys = rows.indices[p].astype(np.int64) * count + rows.indices[q]
        keys, pairs = np.unique(keys, return_inverse=True)
        shares = np.minimum(rows.data[p], rows.data[q])
        first, second = np.divmod(keys, count)
        totals = np.bincount(pairs, shares, len(keys)).astype(float)
        return cls(fuzzy[row], shares, pairs, first, second, totals)


def leaders(groups: Ints, scores: Floats, count: int, top: int) -> list[list[int]]:
    """Return, for each of `count` groups, the places of its `top` highest scores, highest first."""
    order = np.lexsort((-scores, groups))
    starts = np.searchsorted(groups[order], np.arange(count + 1))
    stops, places = np.minimum(starts[1:], starts[:-1] + top), order.tolist()
    return [places[a:b] for a, b in zip(starts[:-1].tolist(), stops.tolist(), strict=True)]


def conductance(blocks: Iterable[Block], strength: Floats, labels: Ints, count: int) -> Floats:
    """Return the positive weight that leaves each group over the lesser volume; 0 if none does."""
    cut = np.zeros(count)
    for rows, columns, weights in blocks:
        leaving = np.maximum(weights, 0) * (labels[rows, None] != labels[columns])
        cut += np.bincount(labels[rows], leaving.sum(axis=1), count)
    volume = np.bincount(labels, strength, count)
    least = np.maximum(np.minimum(volume, volume.sum() - volume), cut)  # at least, but for rounding
    return np.divide(cut, least, out=np.zeros(count), where=cut > 0)
