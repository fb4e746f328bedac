"""The paper's model. The graph has no isolated node."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.workers import Runner
from ..arrays import Floats, Sparse
from ..constraints.sizes import anchor, merge_small
from ..measures.quality import modularity
from ..memberships.matrices import (
    drop_empty_columns,
    overlay,
    to_crisp,
    without_small,
)
from ..rows import pattern
from ..task import Earlier, Effort, Solution, Task
from ..weights import positive, relative_weights, search_weights
from .count import GUARD, Score, leader, next_counts, peaks
from .descent import Descent
from .objective import build_objective
from .starts import Problem, grow, run_start

_STALL_STARTS = 1e-4  # how roughly to descend when ranking starts
_STALL_COUNTS = 1e-3  # and when ranking counts
_AS_GOOD = 0.99  # two starts on one graph differ by about this much in crisp modularity


def fit_similarity(task: Task, run: Runner, n_levels: int) -> list[Solution]:
    """Return the answer and, where the count is open, further levels."""
    if task.initial is not None:
        return [_descended(task, task.initial)]
    if task.earlier is not None:
        return [_carried_on(task, run, task.earlier)]
    problem = _problem(task)
    if (count := task.constraints.count) is not None:
        best = _best_of_starts(task.effort, problem, run, count)
        return [_finish(task, problem, best, {})]
    count, fits, selection = _choose_count(task, problem, run)
    others = peaks(selection, count)[: n_levels - 1]
    levels = [fits[count], *(problem.resume(fits[other]) for other in others)]
    return [_at_least(task, _finish(task, problem, level, selection)) for level in levels]


def _carried_on(task: Task, run: Runner, earlier: Earlier) -> Solution:
    """Descend from an earlier result, and keep that unless a fresh fit is clearly better."""
    problem = _problem(task)
    count, fits, selection = _choose_count(task, problem, run)
    carried = problem.descend(_carried(task.graph.adjacency, earlier.memberships))
    old, new = (_score(task, fit) for fit in (carried, fits[count]))
    if old.crisp >= _AS_GOOD * new.crisp and old.fuzzy >= GUARD * new.fuzzy:
        return _at_least(task, _finish(task, problem, carried, {}))
    return _at_least(task, _finish(task, problem, fits[count], selection))


def _problem(task: Task) -> Problem:
    return Problem.of(task.graph.adjacency, task.paper.priors, task.constraints.fixed, task.effort)


def _descended(task: Task, start: Sparse) -> Solution:
    """Descend from a `start`, grown to the count."""
    problem, rng = _problem(task), np.random.default_rng(task.effort.seed)
    grown = grow(problem.objective, start.toarray(), task.constraints.count or start.shape[1], rng)
    return _finish(task, problem, problem.descend(grown), {})


def _at_least(task: Task, found: Solution) -> Solution:
    """Merge the communities below `min_size`, and let the memberships settle.

    That leaves a few small again. Those are only merged, or a large graph would take dozens
    of fits: the last one has every row pinned, and just measures the objective.
    """
    for settle in (True, False) if task.constraints.min_size else ():
        fewer = merge_small(task.constraints, task.graph.adjacency, found.memberships)
        if fewer.shape == found.memberships.shape:
            break
        again = _descended(task if settle else task.constrained(fixed=fewer), fewer)
        found = replace(found, memberships=again.memberships, objective=again.objective)
        found = replace(found, converged=found.converged and again.converged)
    return found


def _carried(adjacency: Sparse, earlier: Sparse) -> Floats:
    """Return the earlier rows. A newcomer starts at the mean of its friends, or else evenly."""
    rows = drop_empty_columns(earlier)[0].toarray()
    new = ~rows.any(axis=1)
    guess = pattern(positive(adjacency))[new] @ rows + 1e-3
    rows[new] = guess / guess.sum(axis=1, keepdims=True)
    return rows


def _score(task: Task, descent: Descent) -> Score:
    adjacency, memberships = search_weights(task.graph.adjacency), _degrees(task, descent)
    return Score(modularity(adjacency, memberships), modularity(adjacency, to_crisp(memberships)))


def _finish(task: Task, problem: Problem, best: Descent, selection: dict[int, float]) -> Solution:
    memberships = _degrees(task, best)
    while anchored := anchor(task.constraints, memberships):
        task = replace(task, constraints=anchored)
        best = replace(problem, fixed=task.constraints.fixed).descend(best.memberships)
        memberships = _degrees(task, best)

    exact = problem.objective
    if task.graph.adjacency.data.min() < task.graph.adjacency.data.max():
        exact = build_objective(relative_weights(task.graph.adjacency), task.paper.priors)
    score = modularity(task.graph.adjacency, memberships)
    value = max(exact(memberships.toarray())[0], 0.0)
    return Solution(
        memberships, value, None, best.converged, best.n_iter, score, selection, model=task.model
    )


def _degrees(task: Task, descent: Descent) -> Sparse:
    # The projection can leave rounding error where it means 0.
    rows = sp.csr_array(np.where(descent.memberships > 1e-12, descent.memberships, 0.0))
    return overlay(without_small(rows, task.fuzziness.prune), task.constraints.fixed)


def _best_of_starts(
    effort: Effort, problem: Problem, run: Runner, count: int, *earlier: Descent
) -> Descent:
    # Small problems get more starts, since each costs next to nothing.
    n_starts = effort.n_init or min(max(2**16 // (problem.fixed.shape[0] * count), 6), 20)
    calls = [
        (problem, count, (effort.seed, count, start), _STALL_STARTS, None)
        for start in range(n_starts)
    ]
    return problem.resume(min([*earlier, *run(run_start, calls)], key=lambda fit: fit.value))


def _choose_count(
    task: Task, problem: Problem, run: Runner
) -> tuple[int, dict[int, Descent], dict[int, float]]:
    """Rank counts by rough fits, and fit the leader in full until one stays ahead."""
    adjacency, guarded = task.graph.adjacency, task.paper.is_guarded
    fits: dict[int, Descent] = {}
    scores: dict[int, Score] = {}
    finished: set[int] = set()

    def record(count: int, descent: Descent) -> None:
        fits[count], scores[count] = descent, _score(task, descent)

    def smaller(count: int) -> Floats | None:
        below = [c for c in fits if 1 < c < count]
        return fits[max(below)].memberships if below else None

    # Every count gets its own starts, so fewer than a single fit does: two to four.
    per_round = min(max(512 // adjacency.shape[0], 2), task.effort.n_init or 4, 4)
    counts = [max(task.constraints.numbered, 1)]
    while True:
        # Each count's first start grows the nearest smaller fit, as in the paper.
        calls = [
            (
                problem,
                c,
                (task.effort.seed, c, start, 1),
                _STALL_COUNTS,
                None if start else smaller(c),
            )
            for c in counts
            for start in range(max(per_round // len(counts), 1))
        ]
        descents = run(run_start, calls) if calls else []
        for count in counts:
            own = (fit for fit in descents if fit.memberships.shape[1] == count)
            record(count, min(own, key=lambda fit: fit.value))
        if counts := next_counts(scores, guarded, task.paper.max_count):
            continue
        best = leader(scores, guarded)
        if best in finished:
            return best, fits, {count: score.fuzzy for count, score in scores.items()}
        if finished:  # a count that leads only now does so with the fit that it has
            record(best, problem.resume(fits[best]))
        else:
            record(best, _best_of_starts(task.effort, problem, run, best, fits[best]))
        finished.add(best)
