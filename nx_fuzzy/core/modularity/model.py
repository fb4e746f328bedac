"""Fit the modularity model: a crisp partition first, then degrees around it."""

from dataclasses import replace

import numpy as np

from ..anchors import anchor
from ..arrays import (
    Ints,
    Sparse,
    dominant,
    one_hot,
    overlay,
    relative_weights,
    search_weights,
    widen,
)
from ..task import Runner, Solution, Task
from .count import exact_count
from .leiden import Level, compact
from .planted import Crisp, effective_edges
from .resolution import Search, at_resolution, estimate_resolution
from .rows import objective, relax


def fit(task: Task, run: Runner) -> Solution:
    """Fit a graph that has no isolated node."""
    level = Level.of(search_weights(task.links))
    edges = effective_edges(level.weights)
    if task.initial is None:
        *others, crisp = _crisp_start(task, level, edges, run)
        start = one_hot(crisp.labels, max(crisp.count, task.n_communities or task.numbered))
    else:
        others, start = [], _grow(task, task.initial, level, edges, run)
        labels = compact(dominant(start))
        crisp = Crisp.of(labels, level.contract(labels), 1.0)
        crisp = replace(crisp, resolution=task.resolution or crisp.implied_resolution() or 1.0)

    # Small graphs are solved to many digits, large ones to well within the pruning threshold.
    tol = min(max(1e-8 * task.links.nnz, 1e-6), 0.02) if task.tol is None else task.tol
    hubs = _hubs(level, dominant(start), start.shape[1])
    pending: Task | None = task
    while pending:
        task = pending
        relaxed = relax(
            level, overlay(start, task.fixed), task.pinned, crisp.resolution,
            max_iter=task.step_limit, tol=tol,
        )  # fmt: skip
        degrees = task.pruned(relaxed.degrees)
        alive = one_hot(dominant(degrees), start.shape[1]) if task.n_communities else degrees
        pending = anchor(task, degrees, alive, hubs)

    exact = Level.of(relative_weights(task.links))
    value = objective(exact, degrees, crisp.resolution) * float(task.links.data.sum())
    baseline = Crisp.whole(level).description_length(edges)
    scores = [(baseline - found.description_length(edges)) / edges for found in [*others, crisp]]
    selection = dict(sorted(zip([p.count for p in others], scores, strict=False)))
    return Solution(
        degrees, value, crisp.resolution, relaxed.converged, relaxed.n_iter, scores[-1], selection
    )


def _run_start(
    level: Level, edges: float, seed: tuple[int, int], count: int | None, resolution: float | None
) -> list[Crisp]:
    search = Search(level, edges, np.random.default_rng(seed))
    if count is not None:
        return exact_count(search, min(count, len(level)))
    return estimate_resolution(search) if resolution is None else at_resolution(search, resolution)


def _crisp_start(task: Task, level: Level, edges: float, run: Runner) -> list[Crisp]:
    """Return the rounds of the best start, its result last, numbered to fit the pins."""
    pinned = np.flatnonzero(task.pinned)
    pins = dominant(task.fixed[pinned])
    blocks = level.singletons()
    if len(pinned):
        # Nodes pinned to one community become one node, which never moves.
        blocks[pinned] = len(level) + pins
        blocks = compact(blocks)
        level = replace(level, frozen=task.pinned).contract(blocks)

    n_init = task.n_init or min(max(200_000 // task.links.nnz, 1), 10)
    calls = [
        (level, edges, (task.seed, i), task.n_communities, task.resolution) for i in range(n_init)
    ]

    def loss(rounds: list[Crisp]) -> float:
        # Modularities compare only at one resolution.
        if task.resolution is None:
            return rounds[-1].description_length(edges)
        return -rounds[-1].modularity()

    *others, best = min(run(_run_start, calls), key=loss)
    labels = best.labels[blocks]
    numbers = np.full(best.count, -1)
    numbers[labels[pinned]] = pins
    free = np.flatnonzero(numbers < 0)
    vacant = np.setdiff1d(np.arange(best.count), pins)[: len(free)]
    numbers[free[np.argsort(-best.sizes[free], kind="stable")]] = vacant
    return [*others, replace(best, labels=numbers[labels])]


def _grow(task: Task, initial: Sparse, level: Level, edges: float, run: Runner) -> Sparse:
    """Reach the count by splitting off the largest parts that a fresh partition cuts."""
    old, count = initial.shape[1], task.n_communities or initial.shape[1]
    if count == old:
        return initial
    fresh = _crisp_start(task, level, edges, run)[-1].labels
    keys = dominant(initial).astype(np.int64) * count + fresh
    parts, part_of, sizes = np.unique(keys, return_inverse=True, return_counts=True)
    by_size = np.argsort(-sizes, kind="stable")
    largest = np.unique(parts[by_size] // count, return_index=True)[1]
    split = np.delete(by_size, largest)[: count - old]
    numbers = np.zeros(len(parts), dtype=int)
    numbers[split] = old + np.arange(len(split))
    moved = one_hot(numbers[part_of], count)
    moved.data[moved.indices == 0] = 0
    moved.eliminate_zeros()
    return overlay(widen(initial, count), moved)


def _hubs(level: Level, labels: Ints, count: int) -> Ints:
    """Return each community's node of highest degree, or -1 if it has no node."""
    highest = np.zeros(count)
    np.maximum.at(highest, labels, level.degree)
    nodes = np.flatnonzero(level.degree == highest[labels])
    hubs = np.full(count, -1)
    np.maximum.at(hubs, labels[nodes], nodes)
    return hubs
