"""Merge communities, given the graph that has a node for each."""

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask, Sparse
from .dense_blocks import Blocks
from .labels import compact
from .rows import entry_rows, per_entry, reduce_rows, row_lengths

#: Up to this many nodes, picking rows of a matrix costs more than reading them all.
_FEW = 1_000


def best_partners(between: Sparse, strength: Floats, penalty: float) -> tuple[Ints, Floats]:
    """Return whom each community would best join, and the gain; -1 if it has no positive edge."""
    gains = between.data - penalty * per_entry(between, strength) * strength[between.indices]
    gains[between.data <= 0] = -np.inf
    best = reduce_rows(np.maximum, between, gains)
    tops = np.flatnonzero((gains == per_entry(between, best)) & (between.data > 0))
    partners = np.full(len(strength), -1)
    partners[entry_rows(between)[tops]] = between.indices[tops]
    return partners, best


def join(n: int, left: Ints, right: Ints) -> Ints:
    """Label the connected components that the given pairs form."""
    positions = left.astype(np.int32), right.astype(np.int32)
    pairs = sp.coo_array((np.ones(len(left)), positions), shape=(n, n))
    return components(pairs)


def components(adjacency: Sparse) -> Ints:
    """Label the connected components, whatever the signs and directions of the edges."""
    return sp.csgraph.connected_components(adjacency, directed=False)[1]


def symmetric_components(adjacency: Sparse | Blocks, degrees: Ints) -> Ints:
    """Number the components of a symmetric matrix from 0, that of the highest degree first."""
    hub = np.arange(len(degrees)) == (degrees.argmax() if len(degrees) else 0)
    return compact(components_beside(adjacency, hub) + 1)


def components_beside(adjacency: Sparse | Blocks, sources: Mask) -> Ints:
    """Label each component of a symmetric matrix by its first node, or -1 if it has a source.

    In each round a tree of nodes hooks on to the lowest label beside it (Shiloach and Vishkin
    1982), and only the nodes that no source has reached are looked at. SciPy's search visits all
    edges, takes no dense blocks, and is slower to import than a small graph is to fit.
    """
    n = len(sources)
    labels = np.append(np.where(sources, -1, np.arange(n)), -1).astype(np.int32)
    while len(nodes := np.flatnonzero(labels >= 0)):
        if callable(adjacency):
            lowest = [
                np.where(x.weights != 0, labels[x.columns], n).min(axis=1) for x in adjacency()
            ]
            beside = np.concatenate(lowest)[nodes]
        else:
            rows = adjacency[nodes] if 2 * len(nodes) < n > _FEW else adjacency
            beside = np.where(
                row_lengths(rows) > 0, reduce_rows(np.minimum, rows, labels[rows.indices]), n
            )
            beside = beside if len(beside) == len(nodes) else beside[nodes]
        if not (is_lower := beside < labels[nodes]).any():
            break
        np.minimum.at(labels, labels[nodes[is_lower]], beside[is_lower].astype(np.int32))
        while not np.array_equal(roots := labels[labels], labels):
            labels = roots
    return labels[:n]
