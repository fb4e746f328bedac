"""The Poisson model's entries. Each builds on the modularity model's fit of the same job.

That model also cuts the small detached components, which say nothing of overlap.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from ...runtime.compilation import kernels_for
from ...runtime.progress import expect
from ...runtime.workers import Runner
from ..arrays import Ints, Sparse
from ..memberships import (
    dominant,
    drop_empty_columns,
    move_columns,
    normalise_rows,
    overlay,
    to_crisp,
    widen,
    without_small,
)
from ..modularity import fit_modularity
from ..rows import keep_entries, row_lengths
from ..sizes import anchor, merge_small
from ..task import Earlier, Fuzziness, Solution, Task
from .descent import Descent, Fitted

#: The model is decisively better if it saves so many times the nats that crisp rows do. Planted
#: heavy overlap reaches 1.7 to 6, and 38 real networks at most 1.63.
_DECISIVE = 1.7
#: A small graph gets more starts, up to three: this number divided by its stored entries.
_STARTS = 400_000
#: About how many visits to each edge a start is worth, for the progress bar.
_VISITS = 40


def search(task: Task, run: Runner, n_levels: int = 1) -> list[Solution]:
    """Find the communities, and their count unless it is given. There is only one level."""
    successor = lambda part, _, crisp: _searched(part, run, crisp, must_be_decisive=False)  # noqa: E731
    return fit_modularity.search(_unsmoothed(task), run, 1, successor)


def if_decisive(task: Task, run: Runner, crisp: Solution) -> Solution | None:
    """Return a fit if it is decisively better than the modularity model's, which is `crisp`."""
    return _searched(task, run, crisp, must_be_decisive=True)


def from_initial(task: Task, run: Runner) -> Solution:
    """Improve the rows of the caller's start, whose count stays."""

    def successor(part: Task, _: Ints, crisp: Solution) -> Solution:
        descent, start = _descent(part), overlay(part.initial, part.constraints.fixed)
        count = max(part.constraints.count or 0, start.shape[1])
        if count > start.shape[1]:  # the modularity model has split off the further communities
            fresh = to_crisp(crisp.memberships)
            start = overlay(
                widen(start, count), keep_entries(fresh, fresh.indices >= start.shape[1])
            )
        return _solution(part, descent, descent.settled(descent.begun(start)), {})

    return fit_modularity.from_initial(_unsmoothed(task), run, successor)


def carry_on(task: Task, run: Runner, earlier: Earlier) -> Solution:
    """Improve the earlier rows around the changes, and keep the new communities that pay."""
    return fit_modularity.carry_on(_unsmoothed(task), run, earlier, partial(_carried, earlier))


def _searched(
    task: Task, run: Runner, crisp: Solution, *, must_be_decisive: bool
) -> Solution | None:
    """Start from more crisp communities than there should be, and merge.

    With further starts, the memberships `crisp` of the modularity model are tried too. Then each
    start adds another crisp partition to the best fit so far. That brings in the groups which the
    first had fused, and merging removes those that are then there twice.
    """
    (n, level), count = crisp.memberships.shape, task.constraints.count
    n_init = task.effort.n_init or min(max(_STARTS // task.graph.adjacency.nnz, 1), 3)
    expect(n_init * _VISITS * task.graph.adjacency.nnz)
    descent, many = _descent(task), min(int(1.5 * level) + 2, max(n // 2, level))
    fewest = count or max(min(level, 2), task.constraints.numbered)

    def start(number: int) -> Sparse:
        effort = {"seed": task.effort.seed + number, "n_init": 1, "max_iter": 1}
        finer = task.constrained(count=many, min_size=None)
        finer = _unsmoothed(finer).with_effort(measures_objective=False, **effort)
        return fit_modularity.search(finer, run)[0].memberships

    first = start(1)
    with kernels_for(task.graph.adjacency.nnz):
        best = descent.merged(descent.begun(first), fewest, count or many)
        by_crisp = 0.0
        if must_be_decisive or n_init > 1:
            partitions = crisp.memberships, best.state.memberships
            by_crisp = max(0.0, *(descent.crisp_savings(to_crisp(x)) for x in partitions))

        def is_decisive(missing: int = 0) -> bool:
            """Tell whether many nodes are shared, and the savings pass the bar for this count."""
            bar = _DECISIVE * by_crisp * best.state.count / (best.state.count + missing)
            return 2 * best.state.weights.nnz > 3 * n and descent.savings(best.length) > bar

        # The first start may have missed a group or two, which a further one will find.
        is_promising = is_decisive(missing=2 * (n_init > 1))
        if must_be_decisive and not is_promising:
            return None
        # Finer groups always describe a real network better, so only overlap lets the count grow.
        most = count or (n if is_decisive() else many)
        for number in range(1, n_init + 1 if n_init > 1 else 0):
            again = crisp.memberships
            if number > 1:
                again = _half_and_half(
                    best.state.memberships, start(number), task.constraints.numbered
                )
            found = descent.merged(descent.begun(again), fewest, most)
            best = min(best, found, key=lambda x: (x.state.count < fewest, x.length))
        if must_be_decisive and not is_decisive():
            return None
    tried = {} if count else {c: x for c, x in best.lengths.items() if c <= most}
    solution = _solution(task, descent, descent.settled(best.state), tried)
    return replace(solution, is_chance=crisp.is_chance and solution.score <= 0)


def _carried(earlier: Earlier, task: Task, nodes: Ints, crisp: Solution) -> Solution:
    """Offer the nodes the communities that the modularity model's refit, `crisp`, has added.

    Those are the ones that are not the largest heir of an earlier community. A newcomer starts in
    its crisp community, and an old node has half in an added one.
    """
    past, fresh = earlier.among(nodes), to_crisp(crisp.memberships)
    is_new, labels = row_lengths(past.memberships) == 0, fresh.indices
    old = drop_empty_columns(past.memberships)[0]
    heirs = dominant(sp.csr_array(old.T @ fresh))
    offered = keep_entries(fresh, is_new | (past.changed & ~np.isin(labels, heirs)))
    start = drop_empty_columns(_half_and_half(old, offered, 0))[0]
    descent = _descent(task)
    state = descent.begun(start, active=past.changed)
    if (past.changed.any() and past.knows_changes) or start.shape[1] > old.shape[1]:
        state = descent.merged(state, min(old.shape[1], 2) or 1, len(nodes)).state
    return _solution(task, descent, descent.settled(state), {})


def _half_and_half(first: Sparse, second: Sparse, numbered: int) -> Sparse:
    """Return the mean of two memberships, which share only their `numbered` communities."""
    columns, added = np.arange(second.shape[1]), first.shape[1] - numbered
    columns[numbered:] += added
    count = len(columns) + added
    return normalise_rows(widen(first, count) + move_columns(second, columns, count))


def _solution(task: Task, descent: Descent, fitted: Fitted, tried: dict[int, float]) -> Solution:
    """Prune the memberships, and meet the constraints. `tried` has other counts' lengths."""
    constraints, adjacency = task.constraints, task.graph.adjacency

    def pruned() -> Sparse:
        memberships = without_small(fitted.state.memberships, task.fuzziness.prune)
        count = max(fitted.state.count, constraints.count or 0)
        return overlay(widen(memberships, count), constraints.fixed)

    memberships = pruned()
    if constraints.min_size:
        fewer = merge_small(constraints, adjacency, memberships)
        # The rows settle once more, which may leave a few small.
        if fewer.shape != memberships.shape:
            fitted = descent.settled(descent.begun(fewer))
            memberships = merge_small(constraints, adjacency, pruned())
    while anchored := anchor(constraints, memberships):
        constraints, memberships = anchored, overlay(memberships, anchored.fixed)
    return Solution(
        drop_empty_columns(memberships)[0] if not constraints.numbered else memberships,
        -descent.problem.log_likelihood(fitted.state) if task.effort.measures_objective else 0.0,
        converged=fitted.state.converged,
        n_iter=fitted.state.n_passes,
        score=descent.savings(fitted.length),
        selection={count: descent.savings(length) for count, length in tried.items()},
        model="poisson",
    )


def _descent(task: Task) -> Descent:
    return Descent(task.graph.adjacency, task.constraints, task.effort)


def _unsmoothed(task: Task) -> Task:
    return replace(task, fuzziness=Fuzziness(task.fuzziness.prune, smoothing=0.0))
