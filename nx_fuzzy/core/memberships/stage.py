"""From a crisp partition to memberships: the rule, smoothing and pruning."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...runtime.progress import expect
from ..arrays import Floats, Ints, Sparse
from ..constraints.lone_nodes import with_lone_nodes_apart, with_lone_nodes_joined
from ..constraints.sizes import anchor
from ..crisp.crisp import Crisp
from ..crisp.leiden import AggregateGraph, Partition
from ..labels import by_label, compact
from ..measures.roles import lone_nodes
from ..task import Constraints, PartLevels, Solution, Task
from .matrices import overlay, to_crisp
from .pruning import backed, pruned
from .rule import is_capped, memberships_around, uncapped
from .smoothing import automatic_smoothing, smoothed

#: About how many visits to each edge the memberships are worth, for the progress bar.
_VISITS = 25


def with_memberships(task: Task, crisp: Crisp) -> Solution:
    """Return the memberships around a partition, whose communities stay the dominant ones."""
    (graph, level), matrix = _read_from(task, crisp), crisp.found.memberships
    expect(_VISITS * graph.nnz)
    constraints = replace(task.constraints, count=task.constraints.count and matrix.shape[1])
    # A community that the caller asked for, and that nobody is in, gets a node pinned to it.
    while anchored := anchor(constraints, overlay(matrix, constraints.fixed)):
        constraints, matrix = anchored, to_crisp(overlay(matrix, anchored.fixed))

    rule = partial(
        memberships_around, crisp=matrix, fixed=constraints.fixed,
        max_iter=task.effort.max_iter, keeps_labels=task.keeps_labels,
    )  # fmt: skip
    memberships, n_iter, converged = rule(graph, level=level)
    labels = (matrix if task.keeps_labels else to_crisp(memberships)).indices
    is_reweighted = graph is not crisp.graph and task.graph.soft_adjacency is None
    if is_reweighted and task.keeps_labels and (capped := is_capped(memberships, labels)).any():
        searched = rule(crisp.graph, level=crisp.partition)[0]
        memberships = uncapped(memberships, searched, labels, capped)
    memberships = _pruned(task, constraints, graph, memberships, labels)
    if (alpha := _smoothing(task, graph, level, memberships, labels)).any():
        spread = smoothed(graph, memberships, labels, constraints.pinned, alpha)
        memberships = _pruned(task, constraints, graph, spread, labels)

    levels = PartLevels(
        graph.parts, crisp.resolution[graph.parts], alpha, np.zeros(len(graph), bool)
    )
    return replace(
        crisp.found, memberships=memberships, converged=converged, n_iter=n_iter, levels=levels,
        is_groupless=task.null.allows_lone_nodes and bool(lone_nodes(memberships).all()),
    )  # fmt: skip


def with_lone_nodes_placed(task: Task, crisp: Crisp) -> Crisp:
    """Under a density, move each node that is alone to a group in which it has a real share."""
    if not task.null.allows_lone_nodes:
        return crisp
    (graph, level), matrix, limits = (
        _read_from(task, crisp),
        crisp.found.memberships,
        task.constraints,
    )
    shares = memberships_around(
        graph, matrix, level, limits.fixed, max_iter=task.effort.max_iter, keeps_labels=True
    )[0]
    shares = overlay(pruned(graph, shares, task.fuzziness.prune), limits.fixed)
    moved = with_lone_nodes_joined(
        task.graph.adjacency, limits.numbered, shares, matrix, crisp.free
    )
    return crisp if moved is None else crisp.telling(memberships=moved)


def _read_from(task: Task, crisp: Crisp) -> tuple[AggregateGraph, Partition]:
    """Return the graph that the memberships are read from, and the level's partition of it.

    Its weights are the caller's, or their soft cut. Those of the search would give a node shares
    that its own edges contradict.
    """
    own, soft = task.graph.adjacency, task.graph.soft_adjacency
    if soft is None and (task.null.resolution or own.data.min() == own.data.max()):
        return crisp.graph, crisp.partition
    graph = AggregateGraph.of(own if soft is None else soft, task.null, crisp.graph.parts)
    level = Partition.of(graph, compact(crisp.partition.labels), crisp.partition.resolution)
    return graph, level


def _pruned(
    task: Task, constraints: Constraints, graph: AggregateGraph, memberships: Sparse, labels: Ints
) -> Sparse:
    """Drop the shares that are small, in lone nodes' communities, or backed by no neighbour."""
    memberships = pruned(graph, memberships, task.fuzziness.prune)
    if task.null.allows_lone_nodes:
        adjacency, numbered = task.graph.adjacency, constraints.numbered
        memberships = with_lone_nodes_apart(adjacency, numbered, memberships, labels)
    memberships = overlay(memberships, constraints.fixed)
    if not task.fuzziness.prune:
        return memberships
    return backed(graph, memberships, labels, ~constraints.pinned)


def _smoothing(
    task: Task, graph: AggregateGraph, level: Partition, memberships: Sparse, labels: Ints
) -> Floats:
    """Return each node's smoothing: the caller's, an earlier fit's, or else what its part needs."""
    if task.fuzziness.smoothing != "auto":
        return np.full(len(graph), task.fuzziness.smoothing)
    alpha = np.where(task.graph.are_counts, 0, np.nan if task.held is None else task.held.smoothing)
    if np.isnan(alpha).any():
        is_thinned = by_label(graph.parts, task.graph.is_thinned)
        chosen = automatic_smoothing(graph, level, memberships, labels, is_thinned)
        alpha = np.where(np.isnan(alpha), chosen[graph.parts], alpha)
    return by_label(graph.parts, alpha)[graph.parts]
