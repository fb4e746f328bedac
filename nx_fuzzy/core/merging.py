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

    Trees of nodes are joined along edges (Shiloach and Vishkin 1982). One edge of each node already
    joins nearly all of a large component, and then only the nodes that no source has reached need a
    look at their other edges (Sutton, Ben-Nun and Barak 2018). SciPy's search visits all edges,
    takes no dense blocks, and is slower to import than a small graph is to fit.
    """
    n = len(sources)
    labels: Ints = np.append(np.where(sources, -1, np.arange(n)), -1).astype(np.int32)
    if not callable(adjacency):
        nodes = np.flatnonzero(row_lengths(adjacency))
        for ends in adjacency.indptr[:-1], adjacency.indptr[1:] - 1:
            labels = _joined(labels, nodes, adjacency.indices[ends[nodes]])
    while len(nodes := np.flatnonzero(labels >= 0)):
        beside = _lowest_beside(adjacency, labels, nodes)
        if not (is_lower := beside < labels[nodes]).any():
            break
        labels = _joined(labels, nodes[is_lower], beside[is_lower])
    return labels[:n]


def _lowest_beside(adjacency: Sparse | Blocks, labels: Ints, nodes: Ints) -> Ints:
    """Return the lowest label among the neighbours of each of the `nodes`."""
    none = len(labels)
    if callable(adjacency):
        blocks = [np.where(x.weights != 0, labels[x.columns], none).min(1) for x in adjacency()]
        return np.concatenate(blocks)[nodes]
    rows = adjacency[nodes] if 2 * len(nodes) < len(labels) > _FEW else adjacency
    lowest = np.where(row_lengths(rows), reduce_rows(np.minimum, rows, labels[rows.indices]), none)
    return lowest if len(lowest) == len(nodes) else lowest[nodes]


def _joined(labels: Ints, left: Ints, right: Ints) -> Ints:
    """Join the trees of each pair of nodes. A label is the lowest node of its tree."""
    while (is_apart := (left := labels.take(left)) != (right := labels.take(right))).any():
        left, right = left[is_apart], right[is_apart]
        np.minimum.at(labels, np.maximum(left, right), np.minimum(left, right))
        while not np.array_equal(roots := labels.take(labels), labels):
            labels = roots
    return labels
