"""Fit the modularity model: a crisp partition first, then memberships around it."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.compilation import kernels_for
from ...runtime.progress import expect
from ...runtime.threads import in_parts
from ...runtime.workers import Runner
from ..arrays import Sparse
from ..memberships import dominant
from ..rows import row_lengths
from ..task import Solution, Task
from ..weights import mean_positive
from .crisp.block_model import Scores, effective_edges
from .crisp.carry_over import shown_changes
from .crisp.leiden import ROUNDING, AggregateGraph, Partition, compact
from .crisp.levels import Levels
from .crisp.search import effort
from .crisp.starts import Start, Starts, from_groups
from .detached import fit_in_parts
from .fuzzy_stage import FuzzyStage
from .memberships.objective import objective

#: About how many visits to each edge the memberships are worth, for the progress bar.
_VISITS = 25


def fit(task: Task, run: Runner) -> list[Solution]:
    """Fit a graph that has no isolated node: the answer, then any further levels."""
    with kernels_for(task.adjacency.nnz):
        # To the optimiser, a density is the resolution of another null model.
        task = replace(task, resolution=task.density or task.resolution)
        found = fit_in_parts(task, lambda part: _fit_part(part, run))
        if task.is_measured:
            found = [replace(x, objective=_objective(task, x)) for x in found]
        if task.own_adjacency is not None and task.own_adjacency.nnz:
            found = [replace(x, own_score=_own_score(task, task.own_adjacency, x)) for x in found]
        return found


def _fit_part(task: Task, run: Runner) -> list[Solution]:
    graph = AggregateGraph.of(task.adjacency, task.unit)
    expect(task.n_levels * _VISITS * graph.nnz)
    if task.has_groups:  # they only name each node's group, and pin no row
        unpinned = replace(task, fixed=sp.csr_array(task.fixed.shape))
        return [FuzzyStage(unpinned, graph).solve(from_groups(task, graph))]
    starts, stage = Starts(task, graph, run), FuzzyStage(task, graph)
    if (earlier := task.earlier) is not None:
        if not task.knows_changes:
            newcomers = earlier._replace(changed=row_lengths(earlier.memberships) == 0)
            again = stage.solve(starts.from_earlier(newcomers)).memberships
            earlier = earlier._replace(changed=shown_changes(earlier, again))
        return [_scored(stage, starts, starts.from_earlier(earlier))]
    if task.initial is not None:
        return [_scored(stage, starts, starts.from_initial())]
    if task.n_communities or task.resolution:
        return [_scored(stage, starts, starts.at_given_level())]
    return _at_chosen_levels(task, starts, stage)


def _objective(task: Task, solution: Solution) -> float:
    resolution = task.density or solution.resolution or 1.0
    return objective(task.adjacency, solution.memberships, resolution, task.unit)


def _scored(stage: FuzzyStage, starts: Starts, start: Start) -> Solution:
    """Find the memberships of a start whose level was given, and score it as a chosen one is."""
    modularity = float(Scores([start.partition], starts.edges).modularity()[0])
    score = modularity * (1.0 if start.agreement is None else start.agreement)
    return replace(stage.solve(start), score=score, score_loss=modularity - score)


def _own_score(task: Task, adjacency: Sparse, solution: Solution) -> float:
    """Return how well a fit describes a snapshot's own ties; 0 if no better than one community.

    That is the nats per edge that it saves, with the labels free, since other snapshots have told
    those. Under `density` it is the crisp goal function, since lone nodes save nothing.
    """
    graph = AggregateGraph.of(adjacency, task.unit and mean_positive(adjacency))
    labels = compact(dominant(solution.memberships))
    partition = Partition.of(graph, labels, task.density or 1.0)
    if task.density:
        return partition.quality()
    scores = Scores([partition], effective_edges(graph.adjacency.weights))
    compression = float(scores.compression()[0])
    return compression + float(scores.label_length()[0]) / scores.edges if compression > 0 else 0.0


def _at_chosen_levels(task: Task, starts: Starts, stage: FuzzyStage) -> list[Solution]:
    """Choose the level, and any further ones, and find the memberships of each."""
    levels = starts.levels()

    def solve(level: int) -> Solution:
        return _with_selection(stage.solve(starts.at_level(levels, level)), levels, level)

    answer = levels.answer()
    first = replace(solve(answer), is_chance=levels.is_chance(answer, starts.whole))
    if task.n_levels == 1:
        return [first]
    # Those that could not win have to be searched properly too.
    starts.improve(levels, levels.promising(3 * effort(starts.graph), may_lose=True))
    others = levels.others(answer, task.n_levels - 1)
    return [first, *in_parts(lambda k: solve(others[k]), len(others))]


def _with_selection(solution: Solution, levels: Levels, level: int) -> Solution:
    """Add the score of the level at `level`, and those of the other counts."""
    scores, counts = levels.scores, levels.counts.tolist()
    if level == levels.answer():  # a level that lost a tie is listed just below the winner
        is_other = np.arange(len(scores)) != level
        scores[is_other] = np.minimum(scores[is_other], max(scores[level] - ROUNDING, 0))
    score_losses = levels.ceilings - scores
    # Of the resolutions that gave one count, the best stands for it.
    best = {counts[k]: k for k in np.argsort(scores, kind="stable") if counts[k] != counts[level]}
    return replace(
        solution,
        score=float(scores[level]),
        score_loss=float(score_losses[level]),
        selection={count: float(scores[k]) for count, k in best.items()},
        score_losses={count: float(score_losses[k]) for count, k in best.items()},
    )
