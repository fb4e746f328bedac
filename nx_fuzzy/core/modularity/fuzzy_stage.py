"""From a crisp partition to memberships, by the same steps for every call."""

import numpy as np

from ..arrays import (
    Ints,
    Mask,
    Sparse,
    dominant,
    keep_entries,
    one_hot,
    overlay,
)
from ..measures.roles import lone_nodes
from ..sizes import anchor
from ..task import Solution, Task
from .bounds import admitted, within_sizes
from .coordinate_descent import Minimum, Settings, minimise
from .crisp_start import Start
from .given_groups import best_responses, keep_labels, leads
from .leiden import ROUNDING, AggregateGraph, Partition
from .objective import objective
from .pruning import pruned, without_empty_communities
from .smoothing import estimate_smoothing, smoothed

#: In a refit, a node turns to another community only if that leads its own by this much.
_LEAD = 0.25


class FuzzyStage:
    """Finds memberships on the graph `searched`, or on the soft cut of a similarity matrix."""

    def __init__(self, task: Task, searched: AggregateGraph) -> None:
        self.task, self.searched = task, searched
        self.links = task.links if task.soft_links is None else task.soft_links
        self.graph = searched if task.soft_links is None else AggregateGraph.of(self.links)

    def solve(self, start: Start) -> Solution:
        """Return the memberships that a start leads to: sizes, descent, smoothing, pruning.

        The descent is the last step in which a node can change its dominant community.
        """
        task, graph, partition = self.task, self.graph, start.partition
        if graph is not self.searched:  # the soft cut has another background
            partition = Partition.of(graph, partition.labels.copy(), partition.resolution)
        start = within_sizes(task, self.searched, start)
        minimum = _descend(task, graph, start, _settings(task, graph, partition))
        memberships = _with_allowed_turns(task, start, minimum.memberships)
        memberships = without_empty_communities(task, memberships)

        alpha = task.smoothing
        if alpha == "auto":
            alpha = estimate_smoothing(graph, partition, memberships)
        if alpha:
            labels = dominant(memberships)
            memberships = smoothed(graph, memberships, labels, task.pinned, alpha)
            memberships = keep_labels(memberships, labels)
            memberships = pruned(task, graph, memberships, np.ones(len(graph), dtype=bool))

        value = 0.0
        if task.is_measured:
            value = objective(self.links, memberships, partition.resolution, task.unit)
        return Solution(
            memberships,
            value,
            resolution=None if task.density else partition.resolution,
            converged=minimum.converged,
            n_iter=minimum.n_iter,
            agreement=start.agreement,
            smoothing=alpha,
            held=start.held,
            density=task.density,
            is_groupless=bool(task.density and lone_nodes(memberships).all()),
        )


def _descend(task: Task, graph: AggregateGraph, start: Start, settings: Settings) -> Minimum:
    """Minimise and prune. If a community that the caller asked for dies, pin a node to it.

    A held node takes one step, as if all others were crisp, and so its group cannot drift.
    """
    memberships, count = start.memberships, start.memberships.shape[1]
    held: Mask = np.zeros(len(graph), dtype=bool) if start.held is None else start.held
    if held.any():
        labels = memberships.indices
        responses = best_responses(graph, labels, held, count, settings.resolution)
        memberships = overlay(memberships, responses)
        if task.earlier is not None:  # one whose new ties clearly lead elsewhere may go
            held = held & ~(task.earlier.changed & (leads(memberships, labels) >= _LEAD))
        memberships = keep_labels(memberships, labels)

    active, hubs, n_iter = None, None, 0
    least = 2  # a community of one node has no neighbour to back it
    if task.n_communities:
        hubs = _hubs(graph, overlay(memberships, task.fixed))
        task = anchor(task, memberships, _large(task, memberships, least), hubs) or task
    while True:
        memberships = overlay(memberships, task.fixed)
        found = minimise(graph, memberships, task.pinned | held, active, settings)
        memberships, n_iter = (
            pruned(task, graph, found.memberships, held),
            max(n_iter, found.n_iter),
        )
        alive = one_hot(dominant(memberships), count) if task.n_communities else memberships
        if not (anchored := anchor(task, memberships, alive, hubs)):
            return Minimum(memberships, n_iter, found.converged)
        if task.n_communities:  # small ones too, or a few more would die in each round
            least *= 2
            anchored = anchor(task, memberships, _large(task, memberships, least), hubs) or anchored
        active = np.zeros(len(graph), dtype=bool)
        active[graph.matrix[anchored.pinned & ~task.pinned].indices] = True
        task = anchored


def _with_allowed_turns(task: Task, start: Start, memberships: Sparse) -> Sparse:
    """Undo the changes of dominant community that a refit or the sizes do not allow."""
    if task.earlier is None and not (task.min_size or task.max_size):
        return memberships
    before, wished = start.memberships.indices, dominant(memberships)
    gaps = leads(memberships, before)
    if task.earlier is not None:
        wished = np.where(gaps < _LEAD, before, wished)
    return overlay(keep_labels(memberships, admitted(task, before, wished, gaps)), task.fixed)


def _settings(task: Task, graph: AggregateGraph, partition: Partition) -> Settings:
    # Small graphs are solved to many digits, and from 45,000 edges on to the usual `prune`.
    tol = min(max((graph.nnz / 400_000) ** 2, 1e-6), 0.05) if task.tol is None else task.tol
    # The square pulls unlike nodes together twice as hard as 1 - s does, so a background above
    # half the resolution would slide them all into one community. This beta is the most that
    # leaves the null model the upper hand.
    ratio = partition.resolution / max(partition.background(), ROUNDING)
    return Settings(
        partition.resolution,
        beta=min(max(ratio - 1, 0.0), 1.0),
        tol=tol,
        # A membership that is hardly above the tolerance is not worth the sweeps that it causes.
        entry=2 * tol,
        max_iter=task.step_limit,
    )


def _large(task: Task, memberships: Sparse, least: int) -> Sparse:
    """Return the crisp rows of the communities that have a pin, or at `least` so many nodes."""
    labels, count = dominant(memberships), memberships.shape[1]
    is_large = np.bincount(labels, minlength=count)[labels] >= least
    return overlay(keep_entries(one_hot(labels, count), is_large), task.fixed)


def _hubs(graph: AggregateGraph, memberships: Sparse) -> Ints:
    """Return each community's strongest node, or -1 if it is no node's dominant one."""
    order, hubs = np.argsort(graph.strength, kind="stable"), np.full(memberships.shape[1], -1)
    hubs[dominant(memberships)[order]] = order
    return hubs
