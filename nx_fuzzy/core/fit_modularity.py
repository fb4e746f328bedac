"""The modularity model's entries: a crisp partition first, then memberships around it.

The partition is searched, started by the caller, given as groups, or carried over from an earlier
result. The graph has no isolated node.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..runtime.compilation import kernels_for
from ..runtime.progress import expect
from ..runtime.threads import in_parts
from ..runtime.workers import Runner
from .arrays import Ints, Sparse
from .crisp.block_model import Scores
from .crisp.carry_over import shown_changes
from .crisp.leiden import ROUNDING, AggregateGraph
from .crisp.levels import Levels
from .crisp.search import pass_budget
from .crisp.starts import Start, Starts, from_groups
from .detached import FitPart, fit_in_parts
from .memberships.objective import objective
from .memberships.stage import FuzzyStage
from .rows import row_lengths
from .task import Earlier, Solution, Task

#: About how many visits to each edge the memberships are worth, for the progress bar.
_VISITS = 25

#: Another model that builds on this one. It is given the task of the large components, their nodes
#: and their fit, and returns a fit of its own, or ``None`` to leave the given one.
Successor = Callable[[Task, Ints, Solution], Solution | None]


def search(
    task: Task, run: Runner, n_levels: int = 1, successor: Successor | None = None
) -> list[Solution]:
    """Search at the given count, resolution or density, or else choose up to so many levels."""

    def fit(part: Task, _: Ints) -> list[Solution]:
        starts, stage = _prepare(part, run)
        if part.constraints.count or part.null.resolution:
            return [_scored(stage, starts, starts.at_given_level())]
        return _at_chosen_levels(starts, stage, n_levels)

    return _fit(task, fit, None, successor)


def from_initial(task: Task, run: Runner, successor: Successor | None = None) -> Solution:
    """Move single nodes from the caller's start."""

    def fit(part: Task, _: Ints) -> list[Solution]:
        starts, stage = _prepare(part, run)
        return [_scored(stage, starts, starts.from_initial(part.initial))]

    return _fit(task, fit, task.initial, successor)[0]


def carry_on(
    task: Task, run: Runner, earlier: Earlier, successor: Successor | None = None
) -> Solution:
    """Keep an earlier partition, but for its newcomers and its clear changes."""

    def fit(part: Task, nodes: Ints) -> list[Solution]:
        (starts, stage), past = _prepare(part, run), earlier.among(nodes)
        if not past.knows_changes:  # the graph has changed where the memberships come out anew
            newcomers = past._replace(changed=row_lengths(past.memberships) == 0)
            again = stage.solve(starts.from_earlier(newcomers), part.constraints).memberships
            past = past._replace(changed=shown_changes(past, again))
        return [_scored(stage, starts, starts.from_earlier(past))]

    return _fit(task, fit, None, successor)[0]


def around_groups(task: Task, groups: Sparse, keep_groups: bool) -> Solution:
    """Place the nodes that `groups` leave out, and find the memberships."""

    def fit(part: Task, nodes: Ints) -> list[Solution]:
        graph = AggregateGraph.of(part.graph.adjacency, part.null)
        stage = replace(_stage(part, graph), keeps_labels=keep_groups)
        return [stage.solve(from_groups(graph, groups[nodes], part.effort.seed), part.constraints)]

    return _fit(task, fit, groups, None)[0]


def _fit(
    task: Task, fit: FitPart, labelled: Sparse | None, successor: Successor | None
) -> list[Solution]:
    """Call `fit` on the large and on the small components, and measure the whole results."""

    def fit_large(part: Task, nodes: Ints) -> list[Solution]:
        found = fit(part, nodes)
        if successor is None or (other := successor(part, nodes, found[0])) is None:
            return found
        return [replace(other, resolution=found[0].resolution, smoothing=0.0)]

    def finished(found: Solution) -> Solution:
        if found.model is not None:  # these two only served to cut the small components
            return replace(found, resolution=None, smoothing=None)
        if not task.effort.measures_objective:
            return found
        value = objective(adjacency, found.memberships, task.null, found.resolution or 1.0)
        return replace(found, objective=value)

    adjacency = task.graph.adjacency
    with kernels_for(adjacency.nnz):
        return list(map(finished, fit_in_parts(task, fit_large, fit, labelled)))


def _prepare(task: Task, run: Runner) -> tuple[Starts, FuzzyStage]:
    """Return the crisp and the fuzzy stage of a task."""
    graph = AggregateGraph.of(task.graph.adjacency, task.null)
    return Starts(graph, task.constraints, task.effort, run), _stage(task, graph)


def _stage(task: Task, searched: AggregateGraph) -> FuzzyStage:
    expect(_VISITS * searched.nnz)
    soft = task.graph.soft_adjacency
    graph = searched if soft is None else AggregateGraph.of(soft)
    return FuzzyStage(task.graph, graph, task.null, task.fuzziness, task.effort)


def _scored(stage: FuzzyStage, starts: Starts, start: Start) -> Solution:
    """Find the memberships of a start whose level was given, and score it as a chosen one is."""
    modularity = float(Scores([start.partition], starts.edges).modularity()[0])
    score = modularity * (1.0 if start.agreement is None else start.agreement)
    return replace(
        stage.solve(start, starts.constraints), score=score, score_loss=modularity - score
    )


def _at_chosen_levels(starts: Starts, stage: FuzzyStage, n_levels: int) -> list[Solution]:
    """Choose the level, and any further ones, and find the memberships of each."""
    expect((n_levels - 1) * _VISITS * starts.whole.nnz)
    levels = starts.levels()

    def solve(level: int) -> Solution:
        found = stage.solve(starts.at_level(levels, level), starts.constraints)
        return _with_selection(found, levels, level)

    answer = levels.answer()
    first = replace(solve(answer), is_chance=levels.is_chance(answer, starts.whole))
    if n_levels == 1:
        return [first]
    # The levels that could not be the answer are still rough, and need their Leiden passes now.
    starts.improve(levels, levels.promising(3 * pass_budget(starts.graph), may_lose=True))
    others = levels.others(answer, n_levels - 1)
    return [first, *in_parts(lambda k: solve(others[k]), len(others))]


def _with_selection(solution: Solution, levels: Levels, level: int) -> Solution:
    """Add the score of `level`, and those of the other counts."""
    scores, counts = levels.scores, levels.counts.tolist()
    if level == levels.answer():  # levels that tied with the answer are listed just below it
        is_other = np.arange(len(scores)) != level
        scores[is_other] = np.minimum(scores[is_other], max(scores[level] - ROUNDING, 0))
    score_losses = levels.ceilings - scores
    # Where several resolutions gave one count, the best of their scores is listed.
    best = {counts[k]: k for k in np.argsort(scores, kind="stable") if counts[k] != counts[level]}
    return replace(
        solution,
        score=float(scores[level]),
        score_loss=float(score_losses[level]),
        selection={count: float(scores[k]) for count, k in best.items()},
        score_losses={count: float(score_losses[k]) for count, k in best.items()},
    )
