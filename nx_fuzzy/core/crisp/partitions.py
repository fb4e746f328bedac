"""The crisp partition of each job: given as groups, started, carried over, or searched."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...runtime.workers import Runner
from ..arrays import Floats, Ints, Sparse
from ..labels import Index, by_label, commonest, compact
from ..memberships.matrices import dominant, one_hot, overlay, spread_rows, widen
from ..parts import is_carried
from ..preparation import searched_graph
from ..task import Constraints, Earlier, Task
from .carry_over import LOYALTY, carry_over
from .choosing import at_chosen_levels
from .crisp import Crisp, numbered, without_lone_nodes
from .leiden import AggregateGraph, Partition, draw_seed
from .placing import placed
from .starts import Starts


def partitions(
    task: Task, run: Runner, beside: float = 0.0, n_levels: int = 1
) -> Iterator[tuple[int, Crisp]]:
    """Yield the answer as step 0; where the level is open, then finer and coarser steps.

    `beside` is the number of edges of the largest other part of the graph.
    """
    graph, constraints = searched_graph(task), task.constraints
    if task.groups is not None:
        yield 0, _from_groups(graph, task.groups, task.effort.seed)
        return
    starts = Starts(graph, constraints, task.effort, run)
    resolution = graph.for_each_part(task.null.resolution or np.nan)
    if task.held is not None and not constraints.count:
        resolution = by_label(graph.parts, task.held.resolution)
    if task.initial is not None:
        yield 0, _from_initial(starts, constraints, task.initial, resolution)
    elif task.earlier is not None and (not task.earlier.knows_changes or is_carried(task).any()):
        yield 0, _from_earlier(starts, constraints, task.earlier, resolution)
    elif constraints.count:
        yield 0, at_count(starts, constraints)
    elif not np.isnan(resolution).any():
        yield 0, _at_resolution(starts, constraints, resolution)
    else:
        yield from at_chosen_levels(task, starts, beside, n_levels)


def at_count(starts: Starts, constraints: Constraints) -> Crisp:
    """Search for the given count. Where that is a range, take what the graph suggests within it."""
    count = constraints.count or 0
    if constraints.fewest:
        levels = starts.levels()
        suggested = levels.counts[int(levels.centre()[0]), 0]
        count = min(max(int(suggested), constraints.fewest), count)
    found, agreement = starts.at_count(count)
    found = found._replace(labels=found.labels[starts.blocks])
    crisp = Crisp.of(starts.whole, found, numbered(found, constraints, count))
    return crisp.scored(agreement)


def _at_resolution(starts: Starts, constraints: Constraints, resolution: Floats) -> Crisp:
    found, agreement = starts.at_resolution(resolution)
    found = without_lone_nodes(starts.search(4), found)
    graph, found = _in_own_parts(starts.whole, found._replace(labels=found.labels[starts.blocks]))
    if agreement is not None:
        agreement = by_label(graph.parts, agreement[starts.whole.parts])
    return Crisp.of(graph, found, numbered(found, constraints)).scored(agreement)


def _from_groups(graph: AggregateGraph, groups: Sparse, seed: int) -> Crisp:
    """Return the caller's groups, with the nodes that they leave out placed."""
    labels = placed(graph, groups, draw_seed(np.random.default_rng(seed)))
    partition = Partition.of(graph, compact(labels), 1.0)
    partition = partition._replace(resolution=partition.implied_resolution())
    return Crisp.of(graph, partition, one_hot(labels, max(int(labels.max()) + 1, groups.shape[1])))


def _from_initial(
    starts: Starts, constraints: Constraints, initial: Sparse, resolution: Floats
) -> Crisp:
    """Return the caller's start, grown to the count, once no single node gains by moving."""
    memberships = overlay(_grown(starts, constraints, initial), constraints.fixed)
    numbers, labels = np.unique(dominant(memberships), return_inverse=True)
    implied = Partition.of(starts.whole, labels.astype(Index), 1.0).implied_resolution()
    found = replace(starts.search(3), graph=starts.whole).move(
        labels, np.where(np.isnan(resolution), implied, resolution),
        only=~constraints.pinned, keep_count=True, loyalty=LOYALTY,
    )  # fmt: skip
    matrix = one_hot(numbers[found.labels], memberships.shape[1])
    return Crisp.of(starts.whole, found, matrix).scored(None)


def _grown(starts: Starts, constraints: Constraints, initial: Sparse) -> Sparse:
    """Reach the count by splitting off the largest pieces that a fresh partition cuts."""
    old, count = initial.shape[1], constraints.count or initial.shape[1]
    if count == old:
        return initial
    fresh: Ints = at_count(starts, constraints).found.memberships.indices
    keys = dominant(initial).astype(np.int64) * count + fresh
    pieces, piece_of, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    by_size = np.argsort(-sizes, kind="stable")
    largest = np.unique(pieces[by_size] // count, return_index=True)[1]
    split = np.delete(by_size, largest)[: count - old]
    moved = spread_rows(one_hot(old + np.arange(len(split)), count), split, len(pieces))
    return overlay(widen(initial, count), moved[piece_of])


def _from_earlier(
    starts: Starts, constraints: Constraints, earlier: Earlier, resolution: Floats
) -> Crisp:
    """Return an earlier result, brought up to date."""
    found = carry_over(starts.search(3), constraints, earlier, resolution)
    found = without_lone_nodes(starts.search(4), found, earlier.changed)
    graph, found = _in_own_parts(starts.whole, found)
    crisp = Crisp.of(graph, found, one_hot(found.labels, found.n_communities))
    return crisp._replace(free=earlier.changed).scored(None)


def _in_own_parts(graph: AggregateGraph, found: Partition) -> tuple[AggregateGraph, Partition]:
    """Put each community wholly in the part that has most of it.

    Where a fit keeps earlier levels, edges may join two parts, and a community reach across.
    """
    if np.array_equal(found.parts[found.labels], graph.parts):
        return graph, found
    parts = commonest(found.labels, graph.parts)[found.labels]
    resolution = graph.for_each_part(found.resolution)[np.unique(parts)]
    graph = graph.in_parts(compact(parts))
    return graph, Partition.of(graph, found.labels, resolution)
