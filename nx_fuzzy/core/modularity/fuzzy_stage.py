"""From a crisp partition to memberships: descend, prune, smooth, and keep to the sizes."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.compilation import kernel
from ..arrays import (
    Floats,
    Ints,
    Sparse,
    dominant,
    keep_entries,
    one_hot,
    overlay,
    positive,
    row_sums,
    weighted_columns,
)
from ..sizes import anchor, merge_small
from ..task import Solution, Task
from .coordinate_descent import Minimum, Settings, minimise
from .crisp_start import Start
from .given_groups import best_responses, keep_labels
from .leiden import ROUNDING, AggregateGraph, Partition, compact, kernel_arrays
from .pruning import pruned
from .smoothing import estimate_smoothing, smoothed
from .splitting import split

#: In a refit, a node turns to another community only if that leads its own by this much.
_LEAD = 0.25


class FuzzyStage:
    """Finds memberships on the graph `searched`, or on the soft cut of a similarity matrix."""

    def __init__(self, task: Task, searched: AggregateGraph) -> None:
        self.task, self.searched = task, searched
        self.links = task.links if task.soft_links is None else task.soft_links
        self.graph = searched if task.soft_links is None else AggregateGraph.of(self.links)

    def solve(self, start: Start) -> Solution:
        """Return the memberships that a start leads to."""
        task, resolution = self.task, start.partition.resolution
        memberships, n_iter, converged = self._descend(start)
        alpha = self._smoothing(memberships)
        memberships = _smooth_within(task, self.graph, memberships, alpha)
        if task.min_size:
            memberships = merge_small(task, memberships, resolution)
        if task.max_size and np.bincount(labels := dominant(memberships)).max() > task.max_size:
            labels = split(task, self.searched, labels, memberships.shape[1])
            memberships = _around(task, self.graph, labels, resolution)
            memberships = _smooth_within(task, self.graph, memberships, alpha)
        value = objective(self.links, memberships, resolution)
        solution = Solution(memberships, value, resolution, converged, n_iter)
        return replace(solution, agreement=start.agreement, smoothing=alpha)

    def around_groups(self, labels: Ints) -> Solution:
        """Return memberships in which the caller's groups stay as they are."""
        task = replace(self.task, fixed=sp.csr_array(self.task.fixed.shape))  # nothing is pinned
        resolution = Partition.of(self.graph, compact(labels), 1.0).implied_resolution() or 1.0
        memberships = _around(task, self.graph, labels, resolution)
        return Solution(_smooth_within(task, self.graph, memberships, self._smoothing(memberships)))

    def _smoothing(self, memberships: Sparse) -> float:
        given = self.task.smoothing
        if given != "auto":
            return given
        partition = Partition.of(self.graph, compact(dominant(memberships)), 1.0)
        return estimate_smoothing(self.graph, partition, memberships)

    def _pruned(self, task: Task, start: Start, memberships: Sparse) -> Sparse:
        if task.earlier is not None:
            memberships = keep_labels(memberships, start.partition.labels, _LEAD)
        return pruned(task, self.graph, memberships)

    def _descend(self, start: Start) -> Minimum:
        """Minimise and prune. If a community that the caller asked for dies, pin a node to it."""
        task, graph, partition = self.task, self.graph, start.partition
        if graph is not self.searched:  # the soft cut has another background
            partition = Partition.of(graph, partition.labels, partition.resolution)
        settings, count = _settings(task, graph, partition), start.memberships.shape[1]
        memberships, active, hubs, n_iter = start.memberships, None, None, 0
        least = 2  # a community of one node has no neighbour to back it
        if task.n_communities:
            hubs = _hubs(graph, overlay(memberships, task.fixed))
            task = anchor(task, memberships, _large(task, memberships, least), hubs) or task
        while True:
            found = minimise(graph, overlay(memberships, task.fixed), task.pinned, active, settings)
            memberships, n_iter = (
                self._pruned(task, start, found.memberships),
                max(n_iter, found.n_iter),
            )
            alive = one_hot(dominant(memberships), count) if task.n_communities else memberships
            if not (anchored := anchor(task, memberships, alive, hubs)):
                return Minimum(memberships, n_iter, found.converged)
            if task.n_communities:  # small ones too, or a few more would die in each round
                least *= 2
                large = _large(task, memberships, least)
                anchored = anchor(task, memberships, large, hubs) or anchored
            active = np.zeros(len(graph), dtype=bool)
            active[graph.matrix[anchored.pinned & ~task.pinned].indices] = True
            task = anchored


def _around(task: Task, graph: AggregateGraph, labels: Ints, resolution: float) -> Sparse:
    """Return pruned memberships in which each node's label is its dominant community."""
    count = max(int(labels.max()) + 1, task.numbered)
    memberships = keep_labels(best_responses(graph, labels, count, resolution), labels)
    return pruned(task, graph, overlay(memberships, task.fixed), keep_dominant=True)


def _smooth_within(task: Task, graph: AggregateGraph, memberships: Sparse, alpha: float) -> Sparse:
    """Smooth and prune, without turning any node to another community."""
    if not alpha:
        return memberships
    labels = dominant(memberships)
    memberships = keep_labels(smoothed(graph, memberships, labels, task.pinned, alpha), labels)
    return pruned(task, graph, memberships, keep_dominant=True)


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


def objective(links: Sparse, memberships: Sparse, resolution: float) -> float:
    """Return ``D``, with the whole square on the edges, by the exact weights."""
    strength = row_sums(positive(links))
    total = float(strength.sum()) or 1.0
    expected = float(np.square(weighted_columns(memberships, strength / total)).sum())
    arrays = *kernel_arrays(links), *kernel_arrays(memberships), np.zeros(memberships.shape[1])
    return _edge_term(*arrays) + resolution * total * expected


@kernel
def _edge_term(
    indptr: Ints, indices: Ints, weights: Floats, starts: Ints, communities: Ints, values: Floats,
    row: Floats,
) -> float:  # fmt: skip
    """Return ``sum_ij |A_ij| (t_ij - u_i . u_j)^2``, of ties and memberships in CSR form."""
    total = 0.0
    for i in range(len(indptr) - 1):
        for p in range(starts[i], starts[i + 1]):
            row[communities[p]] = values[p]
        for e in range(indptr[i], indptr[i + 1]):
            gap = 1.0 if weights[e] > 0 else 0.0
            for p in range(starts[indices[e]], starts[indices[e] + 1]):
                gap -= row[communities[p]] * values[p]
            total += abs(weights[e]) * gap * gap
        for p in range(starts[i], starts[i + 1]):
            row[communities[p]] = 0.0
    return total
