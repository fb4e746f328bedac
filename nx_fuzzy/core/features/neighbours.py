"""Tie each node to about the nearest others of its component, in time that grows as n log n."""

import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

from ..arrays import BLOCK, Ints, Singles, Sparse

#: Each node is tied to so many others.
_NEIGHBOURS = 15
#: The candidates come from so many k-d trees, each on a random view with so many axes.
_TREES, _AXES = 8, 12
#: A tree may return a candidate that is 1 + this times as far as the nearest.
_SLACK = 6.0
#: Components are set so far apart that no search reaches from one to another.
_APART = 1e4


def nearest(points: Singles, components: Ints) -> Sparse:
    """Return the graph in which each point has an edge to the nearest of its candidates.

    An exact search in many dimensions compares nearly all pairs. A single rough one returns the
    points of a tree's leaf, which would make a clique of each leaf. So several trees propose, and
    the distance in all dimensions decides.
    """
    (n, width), rng = points.shape, np.random.default_rng(0)
    views = (np.linalg.qr(rng.normal(size=(width, _AXES)))[0] for _ in range(_TREES))
    candidates = np.hstack([_proposed(points @ view, components) for view in views])
    candidates.sort(axis=1)
    gaps, size = np.empty(candidates.shape, np.float32), BLOCK // (width * candidates.shape[1]) + 1
    for start in range(0, n, size):
        some = slice(start, start + size)
        steps = points.take(candidates[some], axis=0, mode="clip") - points[some, None]
        gaps[some] = np.einsum("ijk,ijk->ij", steps, steps)
    gaps[(candidates == n) | (candidates == np.arange(n)[:, None])] = np.inf
    gaps[:, 1:][candidates[:, 1:] == candidates[:, :-1]] = np.inf
    best = np.argpartition(gaps, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
    own, slot = np.nonzero(np.take_along_axis(gaps, best, axis=1) < np.inf)
    arcs = sp.csr_array((np.ones(len(own)), (own, candidates[own, best[own, slot]])), (n, n))
    return arcs + arcs.T


def _proposed(view: Singles, components: Ints) -> Ints:
    """Return each point's candidates from one tree, with n where its component has too few."""
    tree = KDTree(np.column_stack([view, _APART * components]))
    _, near = tree.query(
        tree.data, _NEIGHBOURS + 1, eps=_SLACK, distance_upper_bound=_APART / 2, workers=-1
    )
    return near.astype(np.int32)
