"""Merge communities, given the graph that has a node for each."""

import numpy as np
import scipy.sparse as sp

from ..runtime.loading import load
from .arrays import Floats, Ints, Sparse
from .dense_blocks import Blocks
from .rows import entry_rows, per_entry, reduce_rows


def best_partners(ties: Sparse, strength: Floats, price: float) -> tuple[Ints, Floats]:
    """Return whom each community would best join, and the gain; -1 if it has no positive tie."""
    gains = ties.data - price * per_entry(ties, strength) * strength[ties.indices]
    gains[ties.data <= 0] = -np.inf
    best = reduce_rows(np.maximum, ties, gains)
    tops = np.flatnonzero((gains == per_entry(ties, best)) & (ties.data > 0))
    partners = np.full(len(strength), -1)
    partners[entry_rows(ties)[tops]] = ties.indices[tops]
    return partners, best


def join(n: int, left: Ints, right: Ints) -> Ints:
    """Label the connected components that the given pairs form."""
    places = left.astype(np.int32), right.astype(np.int32)
    pairs = sp.coo_array((np.ones(len(left)), places), shape=(n, n))
    return components(pairs)


def components(links: Sparse) -> Ints:
    """Label the connected components, whatever the signs and directions of the ties."""
    return load("scipy.sparse.csgraph").connected_components(links, directed=False)[1]


def symmetric_components(links: Sparse | Blocks, n: int) -> Ints:
    """Label the connected components of a symmetric matrix of `n` nodes, without a copy of it."""
    if not callable(links):
        # The strong components are the same ones, and SciPy needs no transpose for those.
        return load("scipy.sparse.csgraph").connected_components(links, connection="strong")[1]
    labels: Ints = np.arange(n)
    for rows, columns, weights in links():
        # One edge of each row at a time, since all of a dense block's would fill the memory.
        while (is_new := (weights != 0) & (labels[rows, None] != labels[columns])).any():
            row = np.flatnonzero(is_new.any(axis=1))
            ends = rows[row], columns[row, is_new.argmax(axis=1)[row]]
            labels = join(n, labels[ends[0]], labels[ends[1]])[labels]
        if not labels.any():
            break
    return labels
