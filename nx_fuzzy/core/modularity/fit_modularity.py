"""Fit the modularity model: a crisp partition first, then memberships around it."""

from dataclasses import replace

import numpy as np

from ...runtime.compilation import compiled_if_it_pays
from ...runtime.progress import expect
from ...runtime.threads import in_parts
from ...runtime.workers import Runner
from ..anchors import anchor
from ..arrays import Ints, Sparse, dominant, keep_entries, one_hot, overlay
from ..task import Solution, Task
from .block_model import Partition
from .carry_over import steadied
from .coordinate_descent import Relaxation
from .crisp_start import Start, Starts
from .descent_kernels import Settings
from .leiden import LARGE, AggregateGraph
from .levels import MODULARITY

#: About how many visits to each edge the sweeps are worth, for the progress bar.
_VISITS = 25
#: Where the tolerance is loose, longer steps save a quarter of the sweeps. Past 1.3 they ring.
_STRIDE = 1.25


def fit(task: Task, run: Runner) -> list[Solution]:
    """Fit a graph that has no isolated node: the answer, then any further levels."""
    with compiled_if_it_pays(task.links.nnz):
        graph = AggregateGraph.of(task.links)
        # On a large graph the memberships of a level cost as much as the whole search.
        n_levels = min(task.n_levels, 3) if graph.work > LARGE else task.n_levels
        expect(n_levels * _VISITS * graph.work)
        starts = Starts(task, graph, run)
        if start := _given_start(task, starts):
            saved, modularity = starts.evidence.weigh([start.crisp], [graph.singletons()])
            if task.earlier is not None:  # scored as a level that repeats
                saved = np.maximum(saved, 0) + MODULARITY * modularity
            return [replace(_relax(task, graph, start), score=float(saved[0]))]

        found = starts.profile()
        rungs, order = found.distinct(n_levels), np.argsort(found.scores, kind="stable")
        selection, doubts = (
            dict(zip(found.counts[order].tolist(), values[order].tolist(), strict=True))
            for values in (found.scores, found.ceilings - found.scores)
        )

        def finish(place: int) -> Solution:
            rung = rungs[place]
            solution = _relax(task, graph, starts.on_rung(found, rung))
            score, count = float(found.scores[rung]), int(found.counts[rung])
            others = {c: value for c, value in selection.items() if c != count}
            doubt = float(found.ceilings[rung]) - score
            solution = replace(solution, score=score, doubt=doubt, is_sure=found.is_sure(rung))
            return replace(solution, selection=others, doubts=doubts)

        return in_parts(finish, len(rungs))


def _given_start(task: Task, starts: Starts) -> Start | None:
    """Return the start if the task settles the level."""
    if task.earlier is not None:
        return starts.from_earlier(task.earlier)
    if task.initial is not None:
        return starts.from_initial()
    return starts.at_given_level() if task.n_communities or task.resolution else None


def _relax(task: Task, graph: AggregateGraph, start: Start) -> Solution:
    """Find the memberships, and keep the groups of the start from washing away."""
    crisp, count = start.crisp, start.memberships.shape[1]
    if task.soft_links is not None:
        task, graph = replace(task, links=task.soft_links), AggregateGraph.of(task.soft_links)
        crisp = Partition.of(crisp.labels, graph.contract(crisp.labels), crisp.resolution)
    # Small graphs are solved to many digits, large ones to the usual pruning threshold.
    tol = min(max(1e-7 * graph.work, 1e-6), 0.05) if task.tol is None else task.tol
    # A share that pruning would take is not worth the sweeps that it causes.
    entry = min(2 * tol, max(task.prune, tol))
    stride = _STRIDE if graph.work > LARGE else 1.0
    settings = Settings(graph.price(crisp.resolution), _softness(crisp), entry, stride)
    # A start that the caller gave is only a start, unless it has a count to keep.
    guarded = (task.initial is None and task.earlier is None) or task.n_communities is not None
    first, restless, hubs, n_iter = start.memberships, start.restless, None, 0
    least = 2  # a community of one node has no neighbour to back it
    if task.n_communities:
        hubs = _hubs(graph, overlay(first, task.fixed))
        task = anchor(task, first, _sturdy(task, first, least), hubs) or task
    while True:  # each round pins more nodes, and resumes around them
        rows = Relaxation(graph, overlay(first, task.fixed), task.pinned, settings, tol, guarded)
        rows.run(task.step_limit, restless)
        memberships, n_iter = rows.memberships(), max(n_iter, rows.n_iter)
        if task.earlier is not None:
            memberships = steadied(crisp.labels, memberships)
        memberships = rows.trimmed(task, memberships)
        alive = one_hot(dominant(memberships), count) if task.n_communities else memberships
        if not (anchored := anchor(task, memberships, alive, hubs)):
            value, modularity = rows.measure(task.links, memberships, crisp.resolution)
            solution = Solution(memberships, value, crisp.resolution, rows.converged, n_iter)
            is_worth_it = graph.work > LARGE and not graph.signed
            return replace(solution, modularity=modularity) if is_worth_it else solution
        if task.n_communities and graph.work > LARGE:  # or they would die a few in each round
            least *= 2
            anchored = (
                anchor(task, memberships, _sturdy(task, memberships, least), hubs) or anchored
            )
        first, restless, task = memberships, np.zeros(len(graph), dtype=bool), anchored
        restless[graph.matrix[task.pinned & ~rows.pinned].indices] = True


def _softness(crisp: Partition) -> float:
    """Return how far the edge term is the square ``(1 - s)^2`` rather than ``1 - s``.

    The two agree on crisp partitions. The square pulls unlike nodes together twice as hard,
    so a background above half the resolution would slide them all into one community.
    This is the most that leaves the null model the upper hand.
    """
    background = crisp.background()
    return (
        1.0 if 2 * background <= crisp.resolution else max(crisp.resolution / background - 1, 0.0)
    )


def _sturdy(task: Task, memberships: Sparse, least: int) -> Sparse:
    """Return the crisp rows of the communities that have a pin, or at `least` so many nodes."""
    labels, count = dominant(memberships), memberships.shape[1]
    is_large = np.bincount(labels, minlength=count)[labels] >= least
    return overlay(keep_entries(one_hot(labels, count), is_large), task.fixed)


def _hubs(graph: AggregateGraph, memberships: Sparse) -> Ints:
    """Return each community's strongest node, or -1 if it is no node's dominant one."""
    order, hubs = np.argsort(graph.ties.strength, kind="stable"), np.full(memberships.shape[1], -1)
    hubs[dominant(memberships)[order]] = order
    return hubs
