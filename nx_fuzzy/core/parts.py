"""Cut a graph into parts, each of which is fitted as if it were alone.

Modularity cannot see small groups in a large graph, and a level that cuts no edge has full
agreement for nothing. So one level for a graph of several components would suit none of them.

A large part is a *batch* by itself. The small ones share a batch, since a fit has a fixed cost of
some milliseconds. The crumbs have their own, which needs no search. Nodes that are in no batch,
such as isolated ones, are placed by `joining`.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Mask, Sparse
from .labels import by_label, commonest, compact, in_order_of_appearance, intersection
from .memberships.matrices import dominant
from .merging import join
from .rows import csr, entry_rows, reduce_rows, row_lengths, row_sums, sum_by
from .task import PartLevels, Task
from .weights import positive

#: A part is *minor* beside one that has this many times its edges.
_MINOR = 10
#: A part with so many edges is fitted by itself, and so are the `_FEW` largest parts if they have
#: a third of the first one's edges.
LARGE, _FEW = 750, 4
#: A part with fewer edges, and under half of another's, is a *crumb*: too small to hold groups.
_CRUMB = 20


class Batch(NamedTuple):
    """Some whole parts of a graph, and their task."""

    task: Task
    #: The nodes' rows in the whole graph.
    nodes: Ints
    #: The caller's number for each of the task's numbered communities.
    numbers: Ints
    #: The edges of the largest part that each of these parts lies beside.
    beside: float = 0.0


def batches(task: Task) -> list[Batch]:
    """Return the batches of a task."""
    has_edges = row_lengths(task.graph.adjacency) > 0
    if not has_edges.any():
        return []
    if task.model == "similarity":  # the paper's goal function ties all pairs of nodes together
        return [_joint_batch(task, has_edges)]
    component = _tied_by_pins(task)
    if task.constraints.count:  # a count concerns all parts at once
        return [_joint_batch(task, has_edges & ~_pieces(task, component))]
    task = _with_levels(task, component)
    edges, is_set = sum_by(component, row_lengths(task.graph.adjacency)) / 2, has_resolution(task)
    needs_no_level = is_crumb(edges, edges.max())[component] & ~is_set
    return by_size(task, component, has_edges, 4 * needs_no_level + 2 * is_carried(task) + is_set)


def by_size(task: Task, units: Ints, among: Mask, kinds: Ints | int = 0) -> list[Batch]:
    """Put the nodes `among` in batches, each of whole `units` that are of one of the `kinds`."""
    if among.all() and not units.any():
        return [_batch(task, np.arange(len(units)))]
    edges = sum_by(units, row_lengths(task.graph.adjacency) * among) / 2
    order = np.argsort(-edges, kind="stable")
    is_alone = edges >= LARGE
    is_alone[order[:_FEW]] |= 3 * edges[order[:_FEW]] >= edges.max()
    is_alone[sum_by(units, strength(task) * among).argmax()] = True  # a result reports its level
    keys = np.where(is_alone[units], units.astype(int), -1 - np.asarray(kinds))
    nodes = np.flatnonzero(among)[np.argsort(keys[among], kind="stable")]
    largest, second = np.append(edges[order], 0)[:2]
    return [
        _batch(task, own)._replace(beside=second if units[own[0]] == order[0] else largest)
        for own in np.split(nodes, np.flatnonzero(np.diff(keys[nodes])) + 1)
    ]


def strength(task: Task) -> Floats:
    """Return each node's positive weight."""
    return row_sums(positive(task.graph.adjacency))


def is_crumb(edges: Floats | float, beside: Floats | float) -> Mask:
    """Mark the parts that are crumbs beside one with so many edges."""
    return np.less(edges, np.minimum(_CRUMB, beside / 2))


def is_minor(edges: Floats | float, beside: Floats | float) -> Mask:
    """Mark the parts that are minor, or crumbs, beside one with so many edges."""
    return (_MINOR * edges < beside) | is_crumb(edges, beside)


def has_resolution(task: Task) -> Mask:
    """Mark the nodes whose part has a resolution to keep."""
    n = len(task.graph.parts)
    return np.zeros(n, dtype=bool) if task.held is None else ~np.isnan(task.held.resolution)


def is_carried(task: Task) -> Mask:
    """Mark the nodes whose part goes on from an earlier result.

    A part is searched afresh if it has changed and has no level: it is new, or was one community.
    """
    parts, earlier = task.graph.parts, task.earlier
    if earlier is None:
        return np.zeros(len(parts), dtype=bool)
    is_known = row_lengths(earlier.memberships) > 0
    usual = commonest(parts, earlier.labels, is_known)[parts]
    was_cut = np.bincount(parts, is_known & (earlier.labels != usual)) > 0
    has_changed = np.bincount(parts, earlier.changed) > 0
    return has_resolution(task) | (was_cut | ~has_changed)[parts]


def _batch(task: Task, nodes: Ints) -> Batch:
    """Return the batch of some `nodes`, with only the numbered communities that they hold.

    A community that several parts hold gets a column in each.
    """
    local, limits, numbered = task.among(nodes), task.constraints, task.constraints.numbered
    if not numbered:
        return Batch(local, nodes, np.empty(0, dtype=int))
    parts, n_parts = local.graph.parts, int(local.graph.parts.max()) + 1

    def cells(matrix: Sparse) -> Ints:
        return matrix.indices.astype(np.int64) * n_parts + parts[entry_rows(matrix)]

    given = local.constraints.fixed, local.initial, local.groups
    held = np.unique(np.concatenate([cells(x) for x in given if x is not None]))

    def renumbered(matrix: Sparse) -> Sparse:
        columns = held.searchsorted(cells(matrix)).astype(np.int32)
        return csr(matrix.data, columns, matrix.indptr, (len(nodes), len(held)))

    fixed, initial, groups = (None if x is None else renumbered(x) for x in given)
    numbers, places = held // n_parts, None
    if limits.max_size:  # the pinned nodes that are left out take up places too
        is_left_out = limits.pinned
        is_left_out[nodes] = False
        taken = np.bincount(dominant(limits.fixed)[is_left_out], minlength=numbered)
        places = (limits.room(numbered) - taken)[numbers]
    local = local.constrained(fixed=fixed, places=places)
    return Batch(replace(local, initial=initial, groups=groups), nodes, numbers)


def _joint_batch(task: Task, among: Mask) -> Batch:
    """Return the nodes `among` as one part, which leaves some of a given count to the others."""
    batch = _batch(task.in_parts(np.zeros(len(among), dtype=int)), np.flatnonzero(among))
    if (count := task.constraints.count) is None:
        return batch
    own, given = batch.task.constraints, task.constraints.fixed
    given = given if task.initial is None else given + task.initial
    is_free = ~among & (row_lengths(given) == 0) & (row_lengths(task.graph.adjacency) > 0)
    elsewhere = len(np.setdiff1d(given.indices, batch.numbers))
    fewest = max(count - elsewhere - len(np.unique(task.graph.parts[is_free])), own.numbered, 1)
    most = len(np.unique(own.fixed.indices)) + int(np.count_nonzero(~own.pinned))
    most = max(most, own.numbered)  # a start may hold communities that the pins have emptied
    count = min(count if task.initial is None else fewest, most)
    return batch._replace(
        task=batch.task.constrained(count=count, fewest=fewest if fewest < count else None)
    )


def _tied_by_pins(task: Task) -> Ints:
    """Label the components, and those alike that have nodes pinned to one community."""
    fixed, has_edges = task.constraints.fixed, row_lengths(task.graph.adjacency) > 0
    parts, n = task.graph.parts, len(has_edges)
    if not parts.any():
        return parts
    # Thinning may have left a node without edges, which is then no longer in its component.
    parts = np.where(has_edges, parts, n + np.arange(n))
    rows = entry_rows(fixed)
    if len(pins := np.flatnonzero(has_edges[rows])):
        parts = join(2 * n + fixed.shape[1], parts[rows[pins]], 2 * n + fixed.indices[pins])[parts]
    return in_order_of_appearance(parts)


def _pieces(task: Task, component: Ints) -> Mask:
    """Mark the minor components, which under a given count are not cut and change nothing else.

    One with a pin or a negative edge is no such piece, and none is if the count needs their nodes.
    """
    adjacency, count = task.graph.adjacency, task.constraints.count or 0
    if not component.any():
        return component > 0
    edges = sum_by(component, row_lengths(adjacency)) / 2
    stays = task.constraints.pinned | (reduce_rows(np.minimum, adjacency, adjacency.data) < 0)
    is_piece = is_minor(edges, edges.max()) & (np.bincount(component, stays) == 0) & (edges > 0)
    room = np.count_nonzero((~is_piece & (edges > 0))[component]) + np.count_nonzero(is_piece)
    return is_piece[component] & (count <= room)


def _with_levels(task: Task, component: Ints) -> Task:
    """Return the task in its parts, each with the resolution to keep, if any, for its own 2m.

    The parts are the components, cut where an earlier fit had several parts in one. A node without
    an earlier level joins the part that is commonest in its component.
    """
    held, n = task.held, len(component)
    if task.null.resolution:  # the caller's level is that of one part: the whole graph
        held = PartLevels.none(n)._replace(resolution=np.full(n, task.null.resolution))
    if held is None or not (is_set := ~np.isnan(held.resolution)).any():
        return task.in_parts(component)
    rows = np.arange(n)
    if not is_set.all():
        usual = commonest(component, held.part, is_set)[component]
        lenders = by_label(held.part[is_set], rows[is_set], int(held.part.max()) + 1)
        borrows = ~is_set & (np.bincount(component, is_set) > 0)[component]
        held = held.among(np.where(borrows, lenders[usual], rows))
    is_set = ~np.isnan(held.resolution)
    before = compact(np.where(is_set, held.part + 1, 0))
    parts, weights = in_order_of_appearance(intersection(component, before)), strength(task)
    own, whole = sum_by(parts, weights)[parts], sum_by(before, weights)[before]
    share = np.divide(own, whole, out=np.ones(n), where=own > 0)
    held = held._replace(resolution=task.null.in_part(held.resolution, share))
    return replace(task.in_parts(parts), held=held)
