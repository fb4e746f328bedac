"""Fit the modularity model: a crisp partition first, then memberships around it."""

from dataclasses import replace

import numpy as np

from ...runtime.compilation import kernel, kernels_for
from ...runtime.progress import expect
from ...runtime.threads import in_parts
from ...runtime.workers import Runner
from ..anchors import anchor
from ..arrays import (
    Floats,
    Ints,
    Sparse,
    dominant,
    drop_empty_columns,
    keep_entries,
    one_hot,
    overlay,
    positive,
    row_sums,
    weighted_columns,
)
from ..sizes import at_least
from ..task import Solution, Task
from .block_model import Scores, chance_modularity
from .coordinate_descent import Settings, minimise
from .crisp_start import Start, Starts
from .given_groups import best_responses, keep_labels
from .leiden import ROUNDING, AggregateGraph, Partition, compact, kernel_arrays
from .levels import Levels
from .pruning import pruned
from .search import effort
from .smoothing import estimate_smoothing, smoothed
from .splitting import split

#: About how many visits to each edge the memberships are worth, for the progress bar.
_VISITS = 25
#: The starts on random graphs agree less than the first. On small ones they may reach the second,
#: but the modularity is then within the third times what chance gives. Small real graphs, which
#: may shorten no description either, pass these bars.
_LOW_AGREEMENT, _FAIR_AGREEMENT, _NEAR_CHANCE = 0.55, 0.8, 1.39
#: In a refit, a node turns to another community only if that leads its own by this much.
_LEAD = 0.25


def fit(task: Task, run: Runner) -> list[Solution]:
    """Fit a graph that has no isolated node: the answer, then any further levels."""
    with kernels_for(task.links.nnz):
        graph = AggregateGraph.of(task.links)
        soft = graph if task.soft_links is None else AggregateGraph.of(task.soft_links)
        expect(task.n_levels * _VISITS * graph.nnz)

        def minima(task: Task, run: Runner) -> list[Solution]:
            return _minima(task, Starts(task, graph, run), soft)

        if task.has_groups:
            labels, count = _placed(task, graph, run), task.numbered
            resolution = Partition.of(soft, compact(labels), 1.0).implied_resolution() or 1.0
            task = replace(task, fixed=task.fixed[:, :0])
            memberships = _around(task, soft, labels, count, resolution)
            return [_finished(task, soft, Solution(memberships, resolution=resolution))]
        found = [at_least(task, minima, solution, run) for solution in minima(task, run)]
        return [_finished(task, soft, _at_most(task, graph, soft, x)) for x in found]


def _minima(task: Task, starts: Starts, graph: AggregateGraph) -> list[Solution]:
    """Find the crisp partitions that the task calls for, and descend from each."""
    if task.earlier is not None:
        start = starts.from_earlier(task.earlier)
    elif task.initial is not None:
        start = starts.from_initial()
    elif task.n_communities or task.resolution:
        start = starts.at_given_level()
    else:
        return _at_chosen_levels(task, starts, graph)
    modularity = float(Scores([start.partition], starts.edges).modularity()[0])
    score = modularity * (1.0 if start.agreement is None else start.agreement)
    return [replace(_descend(task, graph, start), score=score, doubt=modularity - score)]


def _at_chosen_levels(task: Task, starts: Starts, graph: AggregateGraph) -> list[Solution]:
    """Choose the level, and any further ones, and find the memberships of each."""
    levels = starts.levels()
    found = [(levels, answer := levels.answer())]
    if task.n_levels > 1:  # those that could not win have to be searched properly too
        more = starts.improved(levels, levels.promising(3 * effort(graph), may_lose=True))
        found += [(more, place) for place in more.others(answer, task.n_levels - 1)]

    def finish(k: int) -> Solution:
        levels, place = found[k]
        solution = _descend(task, graph, starts.at_level(levels, place))
        scores, counts = levels.scores, levels.counts
        if k == 0:  # a level that lost a tie to the answer is listed just below it
            scores = np.minimum(scores, max(scores[place] - ROUNDING, 0))
            scores[place] = levels.scores[place]
        doubts = levels.ceilings - scores
        # Of the resolutions that gave one count, the best stands for it.
        by_count = {int(counts[k]): k for k in np.argsort(scores, kind="stable")}
        del by_count[int(counts[place])]
        return replace(
            solution,
            score=float(scores[place]),
            doubt=float(doubts[place]),
            selection={count: float(scores[k]) for count, k in by_count.items()},
            doubts={count: float(doubts[k]) for count, k in by_count.items()},
            is_chance=k == 0 and _is_chance(levels, place, starts.whole),
        )

    return in_parts(finish, len(found))


def _is_chance(levels: Levels, place: int, graph: AggregateGraph) -> bool:
    """Tell whether a level shortens no description, and is no firmer than a random graph's."""
    if levels.saved[place] > -ROUNDING or levels.agreement[place] > _FAIR_AGREEMENT:
        return False
    is_near_chance = levels.modularity.max() < _NEAR_CHANCE * chance_modularity(graph)
    return bool(levels.agreement[place] < _LOW_AGREEMENT or is_near_chance)


def _descend(task: Task, graph: AggregateGraph, start: Start) -> Solution:
    """Descend from the start, and prune."""
    partition, count = start.partition, start.memberships.shape[1]
    if task.soft_links is not None:  # its background differs from that of the graph searched
        partition = Partition.of(graph, partition.labels, partition.resolution)
    settings = _settings(task, graph, partition)
    memberships, active, hubs, n_iter = start.memberships, None, None, 0
    least = 2  # a community of one node has no neighbour to back it
    if task.n_communities:
        hubs = _hubs(graph, overlay(memberships, task.fixed))
        task = anchor(task, memberships, _large(task, memberships, least), hubs) or task
    while True:  # each round pins a node to each community that has died, and resumes around it
        found = minimise(graph, overlay(memberships, task.fixed), task.pinned, active, settings)
        memberships, n_iter = found.memberships, max(n_iter, found.n_iter)
        if task.earlier is not None:
            memberships = keep_labels(memberships, partition.labels, _LEAD)
        memberships = pruned(task, graph, memberships)
        alive = one_hot(dominant(memberships), count) if task.n_communities else memberships
        if not (anchored := anchor(task, memberships, alive, hubs)):
            break
        if task.n_communities:  # small ones too, or a few more would die in each round
            least *= 2
            anchored = anchor(task, memberships, _large(task, memberships, least), hubs) or anchored
        active = np.zeros(len(graph), dtype=bool)
        active[graph.matrix[anchored.pinned & ~task.pinned].indices] = True
        task = anchored
    return Solution(
        memberships,
        resolution=partition.resolution,
        converged=found.converged,
        n_iter=n_iter,
        agreement=start.agreement,
    )


def _placed(task: Task, graph: AggregateGraph, run: Runner) -> Ints:
    """Return each node's group. Those without a pin are placed by a search for that count."""
    if task.pinned.all():
        return dominant(task.fixed)
    pins, groups = drop_empty_columns(task.fixed)
    search = replace(task, fixed=pins, n_communities=len(groups))
    return groups[dominant(Starts(search, graph, run).at_given_level().memberships)]


def _at_most(task: Task, graph: AggregateGraph, soft: AggregateGraph, found: Solution) -> Solution:
    """Split the communities that have more nodes than `max_size`."""
    labels = dominant(found.memberships)
    if task.max_size is None or np.bincount(labels).max() <= task.max_size:
        return found
    labels = split(task, graph, labels, found.memberships.shape[1])
    count = max(int(labels.max()) + 1, task.numbered)
    return replace(found, memberships=_around(task, soft, labels, count, found.resolution or 1.0))


def _around(
    task: Task, graph: AggregateGraph, labels: Ints, count: int, resolution: float
) -> Sparse:
    """Return pruned memberships in which each node's label is its dominant community."""
    memberships = keep_labels(best_responses(graph, labels, count, resolution), labels)
    return pruned(task, graph, overlay(memberships, task.fixed), keep_dominant=True)


def _finished(task: Task, graph: AggregateGraph, solution: Solution) -> Solution:
    """Smooth the memberships, which turns no node to another community, and measure them."""
    memberships, alpha = solution.memberships, task.smoothing
    if alpha == "auto":
        alpha = estimate_smoothing(graph, memberships)
    if alpha:
        labels = dominant(memberships)
        memberships = smoothed(graph, memberships, labels, task.pinned, alpha)
        memberships = pruned(task, graph, keep_labels(memberships, labels), keep_dominant=True)
    links = task.links if task.soft_links is None else task.soft_links
    value = objective(links, memberships, solution.resolution or 1.0)
    return replace(solution, memberships=memberships, objective=value, smoothing=alpha)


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
