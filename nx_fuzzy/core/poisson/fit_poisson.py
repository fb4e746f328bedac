"""The Poisson model's entries. Each builds on the modularity model's fit of the same job.

That model also cuts the small detached components, which say nothing of overlap.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import scipy.sparse as sp

from ...runtime.compilation import kernels_for
from ...runtime.workers import Runner
from .. import fit_modularity
from ..arrays import Ints, Sparse
from ..constraints.sizes import anchor, merge_small
from ..memberships.matrices import (
    dominant,
    drop_empty_columns,
    overlay,
    to_crisp,
    widen,
    without_small,
)
from ..rows import keep_entries, row_lengths
from ..task import Earlier, Solution, Task
from .descent import Descent, Fitted
from .starts import Starts, half_and_half, unsmoothed


def search(task: Task, run: Runner, n_levels: int = 1) -> list[Solution]:
    """Find the communities, and their count unless it is given. There is only one level."""

    def successor(part: Task, _: Ints, crisp: Solution) -> Solution | None:
        return _searched(part, run, crisp, must_be_decisive=False)

    return fit_modularity.search(unsmoothed(task), run, 1, successor)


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

    return fit_modularity.from_initial(unsmoothed(task), run, successor)


def carry_on(task: Task, run: Runner, earlier: Earlier) -> Solution:
    """Improve the earlier rows around the changes, and keep the new communities that pay."""
    return fit_modularity.carry_on(unsmoothed(task), run, earlier, partial(_carried, earlier))


def _searched(
    task: Task, run: Runner, crisp: Solution, *, must_be_decisive: bool
) -> Solution | None:
    with kernels_for(task.graph.adjacency.nnz):
        starts = Starts(task, run, crisp.memberships)
        if must_be_decisive and not starts.may_be_decisive():
            return None
        best = starts.best()
        if must_be_decisive and not starts.is_decisive(best):
            return None
        tried = {} if task.constraints.count else best.lengths
        solution = _solution(task, starts.descent, starts.descent.settled(best.state), tried)
        is_chance = crisp.is_chance and (solution.score <= 0 or not starts.do_agree)
    return replace(solution, is_chance=is_chance)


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
    start = drop_empty_columns(half_and_half(old, offered, 0))[0]
    descent = _descent(task)
    state = descent.begun(start, active=past.changed)
    if (past.changed.any() and past.knows_changes) or start.shape[1] > old.shape[1]:
        state = descent.merged(state, min(old.shape[1], 2) or 1, len(nodes)).state
    return _solution(task, descent, descent.settled(state), {})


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
