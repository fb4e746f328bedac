"""Keep the communities to what the caller asked: none empty, and all within the sizes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..runtime.loading import load
from ..runtime.workers import Runner
from .arrays import (
    Ints,
    Sparse,
    column_sums,
    dominant,
    entry_rows,
    keep_entries,
    mean_positive,
    normalise_rows,
    one_hot,
    overlay,
    positive,
    reduce_rows,
    row_sums,
    search_weights,
    widen,
)
from .merging import best_partners, join
from .task import Solution, Task

#: A model's fit of a graph that has no isolated node.
Fit = Callable[[Task, Runner], list[Solution]]


def at_least(task: Task, fit: Fit, solution: Solution, run: Runner) -> Solution:
    """Merge the small communities, and let the memberships settle.

    That leaves a few small again. Those are only merged, or a large graph would take dozens
    of fits: the last one has every row pinned, and just measures the objective.
    """
    if not task.min_size:
        return solution
    resolution = solution.resolution
    for settle in (True, False):
        memberships = merge_small(task, solution.memberships, resolution)
        if memberships is solution.memberships:
            break
        count = memberships.shape[1]
        fixed = widen(task.fixed, count) if settle else memberships
        spare = (*task.spare, *range(task.numbered, count))  # those may die out
        again = replace(task, initial=memberships, fixed=fixed, spare=spare, resolution=resolution)
        found = fit(replace(again, n_levels=1, earlier=None), run)[0]
        converged = solution.converged and found.converged
        solution = replace(
            solution,
            memberships=found.memberships,
            objective=found.objective,
            converged=converged,
        )
    return solution


def merge_small(task: Task, memberships: Sparse, resolution: float | None) -> Sparse:
    """Merge communities until none is below `min_size` that has a neighbour."""
    links = positive(search_weights(task.links))
    while True:
        fewer = merged(task, links, memberships, resolution or 1.0)
        if fewer.shape == memberships.shape:
            return memberships
        memberships = fewer


def merged(
    task: Task, links: Sparse, memberships: Sparse, resolution: float, parents: Ints | None = None
) -> Sparse:
    """Add each small community to the adjacent one with which the goal function suffers least.

    The pieces of one of the `parents`, which are -1 for the others, also merge where that gains.
    No merge passes `max_size`.
    """
    labels, count = dominant(memberships), memberships.shape[1]
    sizes = np.bincount(labels, minlength=count)
    alive = (sizes > 0) | (np.arange(count) < task.numbered)
    memberships = normalise_rows(keep_entries(memberships, alive[memberships.indices]))
    into, crisp = np.cumsum(alive) - 1, one_hot(np.cumsum(alive)[labels] - 1, int(alive.sum()))
    between, sizes = sp.csr_array(crisp.T @ links @ crisp), sizes[alive]
    parents = np.full(len(sizes), -1) if parents is None else parents[alive]
    while True:
        strength, room = row_sums(between), task.room(len(sizes))
        mass, price = strength, resolution / (strength.sum() or 1.0)
        if task.density:
            mass, price = sizes.astype(float), task.density * mean_positive(links)
        is_small, own, other = sizes < (task.min_size or 0), entry_rows(between), between.indices
        may_merge = is_small[own] | ((parents[own] >= 0) & (parents[own] == parents[other]))
        may_merge &= (own != other) & (sizes[own] + sizes[other] <= room[other])
        partners, gains = best_partners(keep_entries(between, may_merge), mass, price)
        movers: Ints = np.flatnonzero((partners >= 0) & (is_small | (gains > 0)))
        if not len(movers := movers[movers >= task.numbered]):
            return sp.csr_array(
                memberships @ one_hot(np.maximum(into, 0), len(sizes))
            ).sorted_indices()
        # The smallest go first, since they may lift others over the bar. Groups are numbered
        # by their first member, so the caller's numbers stay.
        movers = movers[sizes[movers] < 2 * sizes[movers].min()]
        if task.max_size:
            best_first = movers[np.argsort(-gains[movers], kind="stable")]
            movers = _within_room(best_first, partners, sizes, room)
        groups = join(len(sizes), movers, partners[movers])
        merge = one_hot(groups, int(groups.max()) + 1)
        between, firsts = sp.csr_array(merge.T @ between @ merge), np.unique(groups, True)[1]
        into, sizes, parents = groups[into], np.bincount(groups, sizes), parents[firsts]


def _within_room(movers: Ints, partners: Ints, sizes: Ints, room: Ints) -> Ints:
    """Return those of the `movers`, in turn, that still fit in with their partners."""
    groups = load("scipy.cluster.hierarchy").DisjointSet(
        {*movers.tolist(), *partners[movers].tolist()}
    )
    spare, sizes, fitting = (room - sizes).tolist(), sizes.copy(), []
    for mover in movers.tolist():
        own, other = groups[mover], groups[partners[mover]]
        if (
            own != other
            and (left := min(spare[own] - sizes[other], spare[other] - sizes[own])) >= 0
        ):
            groups.merge(own, other)
            sizes[groups[own]], spare[groups[own]] = sizes[own] + sizes[other], left
            fitting.append(mover)
    return np.array(fitting)


def anchor(
    task: Task, memberships: Sparse, alive: Sparse, wishes: Ints | None = None
) -> Task | None:
    """Pin one node to each community that the caller asked for and that is empty in `alive`.

    The node is the one that `wishes` names for that community, or else the free node
    that is least committed to any. Returns ``None`` if nothing needs or can get a pin.
    """
    if not (task.n_communities or task.numbered):
        return None
    required = column_sums(alive)[: task.n_communities or task.numbered]
    missing = np.setdiff1d(np.flatnonzero(required == 0), task.spare)
    if not len(missing):
        return None
    rank = reduce_rows(np.maximum, memberships, memberships.data)
    wished = np.full(len(missing), -1) if wishes is None else wishes[missing]
    rank[wished[wished >= 0]] = np.inf
    order, pinned = np.argsort(rank, kind="stable"), task.pinned
    free = iter(order[~pinned[order]])
    pins: dict[int, int] = {}
    for community, wish in zip(missing.tolist(), wished.tolist(), strict=True):
        node = wish if wish >= 0 and not pinned[wish] else next(free, None)
        if node is not None:
            pins.setdefault(node, community)
    if not pins:
        return None
    rows = sp.csr_array(
        (np.ones(len(pins)), (list(pins), list(pins.values()))), shape=memberships.shape
    )
    return replace(task, fixed=overlay(widen(task.fixed, memberships.shape[1]), rows))
