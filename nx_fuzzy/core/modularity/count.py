"""Crisp partitions with an exact number of communities."""

import math

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from ..arrays import Floats, Ints
from .leiden import Index, Level, move_nodes, visiting_order
from .planted import Crisp
from .resolution import Search

_STRIDE = 3.0  # ratio between resolutions while the count is not yet bracketed
_HALVINGS = 4
_LOWEST = 1e-9


def exact_count(search: Search, count: int) -> list[Crisp]:
    """Return the best partition into `count` communities that merging can make.

    The count does not rise steadily with the resolution, and may jump over `count`.
    So the resolution only supplies candidates: every partition met that has enough
    communities is merged down, and the least description length wins.
    """
    if count == 1:
        return [Crisp.whole(search.level)]
    candidates: list[Crisp] = []
    labels = search.level.singletons()

    def is_enough(resolution: float) -> bool:
        nonlocal labels
        labels, top = search.resume(labels, resolution)
        if len(top) >= count:
            candidates.append(_merge_down(search, labels, top, resolution, count))
        return len(top) >= count

    low = high = 1.0
    if is_enough(1.0):
        components = search.level.contract(_components(search.level))
        floor = _LOWEST if len(components) < count else _STRIDE**-_HALVINGS
        while is_enough(low := low / _STRIDE) and low > floor:
            high = low
    else:
        while not is_enough(high := high * _STRIDE):
            low = high
    # Going past the count lets the merging drop scraps that a high resolution leaves.
    is_enough(high * math.sqrt(_STRIDE))
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if is_enough(middle) else (middle, high)
    return [min(candidates, key=search.length)]


def _components(level: Level) -> Ints:
    return _groups(len(level), level.rows(), level.indices)


def _groups(n: int, left: Ints, right: Ints) -> Ints:
    """Label the connected components that the given pairs form."""
    pairs = sp.coo_array(
        (np.ones(len(left)), (left.astype(np.int32), right.astype(np.int32))), shape=(n, n)
    )
    return np.asarray(connected_components(pairs, directed=False)[1], dtype=Index)


def _merge_down(search: Search, labels: Ints, top: Level, resolution: float, count: int) -> Crisp:
    """Make the cheapest merges, then settle the nodes at the resolution they imply."""
    while len(top) > count:
        partners, gains = _best_partners(top, resolution)
        # Each merge lowers the count by at most one, so a batch cannot overshoot.
        batch = min(max((len(top) - count) // 3, 1), int((~top.frozen).sum()))
        movers = np.argsort(np.where(top.frozen, np.inf, -gains), kind="stable")[:batch]
        groups = _groups(len(top), movers, partners[movers])
        labels, top = groups[labels], top.contract(groups)
    resolution = Crisp.of(labels, top, resolution).implied_resolution() or min(resolution, 1.0)
    order = visiting_order(len(search.level), search.rng)
    labels = move_nodes(search.level, labels, resolution, order, keep_count=True)
    return Crisp.of(labels, search.level.contract(labels), resolution)


def _best_partners(top: Level, resolution: float) -> tuple[Ints, Floats]:
    """Return whom each community would best join, and what modularity would gain."""
    price = resolution * top.degree / top.degree.sum()
    # A community without neighbours pairs with the next lightest.
    by_weight = np.argsort(top.degree, kind="stable")
    partners = np.empty_like(by_weight)
    partners[by_weight] = np.append(by_weight[1], by_weight[:-1])
    gains = -price * top.degree[partners]

    rows = top.rows()
    edge_gains = top.weights - price[rows] * top.degree[top.indices]
    linked = np.flatnonzero(np.diff(top.indptr))
    best = np.lexsort((-edge_gains, rows))[top.indptr[linked]]
    partners[linked], gains[linked] = top.indices[best], edge_gains[best]
    return partners, gains
