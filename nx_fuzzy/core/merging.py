"""Merge communities, given the graph that has a node for each."""

import numpy as np
import scipy.sparse as sp

from ..runtime.loading import load
from .arrays import Floats, Ints, Sparse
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
