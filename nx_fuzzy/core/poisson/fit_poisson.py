"""The last step of a fit: the Poisson model, in the parts that call for it."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.workers import Runner
from ..arrays import Ints, Mask, Sparse
from ..constraints.sizes import anchor, merge_small
from ..crisp.crisp import Crisp
from ..joining import side_by_side
from ..labels import compact, is_cut
from ..memberships.matrices import (
    dominant,
    drop_empty_columns,
    normalise_rows,
    overlay,
    widen,
    without_small,
)
from ..parts import Batch, by_size
from ..rows import keep_entries, row_lengths
from ..task import Earlier, PartLevels, Solution, Task
from .descent import Descent, Fitted
from .starts import Starts, half_and_half
from .trial import is_worth_a_trial


def poisson_if_better(task: Task, run: Runner, crisp: Crisp, found: Solution) -> Solution | None:
    """Return `found` with the Poisson model's rows in some parts, or ``None`` if there is none.

    Those are the parts whose model the caller or an earlier fit has set, and under "auto" those
    where it is decisively better. Each is fitted without its edges to other parts.
    """
    parts = crisp.graph.parts
    is_set = _is_set(task, crisp)
    is_tried = is_set | is_worth_a_trial(task, crisp)
    if not is_tried.any():
        return None
    task, taken, fits = task.in_parts(parts), [], []
    for batch in by_size(task, parts, is_tried):
        if fit := _fit(batch, run, crisp, is_set=bool(is_set[batch.nodes].all())):
            levels = PartLevels.none(len(batch.nodes), is_poisson=True)._replace(
                part=batch.task.graph.parts, resolution=crisp.resolution[parts[batch.nodes]]
            )
            taken.append(batch)
            fits.append(replace(fit, levels=levels))
    if not fits:
        return None
    if len(nodes := np.setdiff1d(np.arange(len(parts)), np.concatenate([x.nodes for x in taken]))):
        taken.append(Batch(task, nodes, np.arange(task.constraints.numbered)))
        fits.append(_among(found, nodes, task.constraints.numbered))
    return side_by_side(task, taken, fits)


def _among(found: Solution, nodes: Ints, numbered: int) -> Solution:
    """Return the fit of some `nodes`, without their shares in the other nodes' communities."""
    rows = (rest := found.among(nodes)).memberships
    is_kept = np.bincount(dominant(rows), minlength=rows.shape[1]) > 0
    is_kept[:numbered] = True
    return replace(rest, memberships=normalise_rows(keep_entries(rows, is_kept[rows.indices])))


def _is_set(task: Task, crisp: Crisp) -> Mask:
    """Mark the nodes whose part must be fitted by this model. One that is left whole need not."""
    parts = crisp.graph.parts
    is_set = np.full(len(parts), task.model == "poisson")
    if task.held is not None and (is_known := task.held.part > 0).any():
        votes = np.bincount(parts, is_known * np.where(task.held.is_poisson, 1, -1))[parts]
        is_set = np.where(votes == 0, is_set, votes > 0)
    return is_set & (is_cut(parts, crisp.partition.labels) | (crisp.graph.n_parts == 1))


def _fit(batch: Batch, run: Runner, crisp: Crisp, *, is_set: bool) -> Solution | None:
    """Fit a batch as one graph. Unless its model `is_set`, return only a decisive fit."""
    task = batch.task.in_parts(np.zeros(len(batch.nodes), dtype=int))
    communities = crisp.found.memberships[batch.nodes]
    if task.constraints.fewest:  # the crisp step has chosen within the range
        task = task.constrained(count=communities.shape[1], fewest=None)
    if task.initial is not None:
        return _from_initial(task, task.initial, communities)
    if task.earlier is not None and task.earlier.memberships.nnz:
        return _carried(task, task.earlier, drop_empty_columns(communities)[0])
    starts = Starts(task, run, compact(crisp.searched[batch.nodes]))
    if not (is_set or starts.is_decisive(starts.first)):
        return None
    best = starts.best()
    tried = {} if task.constraints.count else best.lengths
    found = _solution(task, starts.descent, starts.descent.settled(best.state), tried)
    return replace(
        found, is_chance=crisp.found.is_chance and (found.score <= 0 or not starts.do_agree)
    )


def _from_initial(task: Task, initial: Sparse, crisp: Sparse) -> Solution:
    """Improve the rows of the caller's start, whose count stays."""
    descent, start = _descent(task), overlay(initial, task.constraints.fixed)
    if (count := task.constraints.count or 0) > start.shape[1]:
        # The crisp step has split off the further communities.
        start = overlay(widen(start, count), keep_entries(crisp, crisp.indices >= start.shape[1]))
    return _solution(task, descent, descent.settled(descent.begun(start)), {})


def _carried(task: Task, past: Earlier, fresh: Sparse) -> Solution:
    """Improve the earlier rows around the changes, and keep the new communities that pay.

    The nodes are offered the communities that the crisp refit, `fresh`, has added: those that are
    not the largest heir of an earlier one. A newcomer starts in its crisp community, and an old
    node has half in an added one.
    """
    is_new, labels = row_lengths(past.memberships) == 0, fresh.indices
    old = drop_empty_columns(past.memberships)[0]
    heirs = dominant(sp.csr_array(old.T @ fresh))
    offered = keep_entries(fresh, is_new | (past.changed & ~np.isin(labels, heirs)))
    start = drop_empty_columns(half_and_half(old, offered, 0))[0]
    descent = _descent(task)
    state = descent.begun(start, active=past.changed)
    if (past.changed.any() and past.knows_changes) or start.shape[1] > old.shape[1]:
        state = descent.merged(state, min(old.shape[1], 2) or 1, len(labels)).state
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
        -descent.problem.log_likelihood(fitted.state) if task.effort.reports else 0.0,
        converged=fitted.state.converged,
        n_iter=fitted.state.n_passes,
        score=descent.savings(fitted.length),
        selection={count: descent.savings(length) for count, length in tried.items()},
        model="poisson",
    )


def _descent(task: Task) -> Descent:
    return Descent(task.graph.adjacency, task.constraints, task.effort)
