"""The whole fit, from top to bottom."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..runtime.compilation import kernels_for
from ..runtime.workers import Runner
from .constraints.bounds import within_sizes
from .crisp.carry_over import shown_changes
from .crisp.partitions import partitions
from .joining import heaviest_part, joined
from .labels import is_cut
from .memberships.matrices import dominant
from .memberships.objective import objective
from .memberships.stage import with_lone_nodes_placed, with_memberships
from .parts import Batch, batches, is_carried, strength
from .poisson.fit_poisson import poisson_if_better
from .rows import row_lengths
from .similarity.fit_similarity import fit_similarity
from .task import Solution, Task


def fit(task: Task, run: Runner, n_levels: int = 1) -> list[Solution]:
    """Return the answer, and then further levels, up to `n_levels` in all."""
    if task.order is not None:
        rows = np.argsort(task.order)
        return [found.among(rows) for found in fit(task.in_order(), run, n_levels)]
    with kernels_for(task.graph.adjacency.nnz):
        parts = batches(task)
        fits = [_fit_batch(batch, run, n_levels) for batch in parts]
        found = [joined(task, parts, own) for own in _by_level(fits, n_levels)]
        return [_reported(task, x) for x in found] if task.effort.reports else found


def answer(task: Task) -> Solution:
    """Return the answer of `fit` on this thread, for a worker that has one of many fits."""
    return fit(task, Runner())[0]


def _fit_batch(batch: Batch, run: Runner, n_levels: int) -> dict[int, Solution]:
    """Return the answer under the key 0, finer levels below it, and coarser ones above it."""
    if batch.task.model == "similarity":
        return dict(enumerate(fit_similarity(batch.task, run, n_levels)))
    task, found = _with_shown_changes(batch.task, run), {}
    for step, crisp in partitions(task, run, batch.beside, n_levels):
        crisp = within_sizes(task, with_lone_nodes_placed(task, crisp))
        found[step] = with_memberships(task, crisp)
        if step == 0 and (better := poisson_if_better(task, run, crisp, found[0])):
            return {0: better}
    return found


def _with_shown_changes(task: Task, run: Runner) -> Task:
    """Find where the graph has changed since plain memberships, which know no graph."""
    if (earlier := task.earlier) is None or earlier.knows_changes or not is_carried(task).any():
        return task
    newcomers = earlier._replace(changed=row_lengths(earlier.memberships) == 0)
    ((_, crisp),) = partitions(unchanged := replace(task, earlier=newcomers), run)
    again = with_memberships(unchanged, within_sizes(unchanged, crisp)).memberships
    return replace(task, earlier=earlier._replace(changed=shown_changes(earlier, again)))


def _by_level(fits: list[dict[int, Solution]], most: int) -> Iterator[list[Solution]]:
    """Yield a fit of each batch for each level. A batch with fewer levels gives its nearest one."""
    for step in sorted({0}.union(*fits), key=abs)[:most]:
        yield [own[min(max(step, min(own)), max(own))] for own in fits]


def _reported(task: Task, found: Solution) -> Solution:
    """Add the level of the heaviest part, and the objective at that level."""
    if task.model == "similarity" or found.levels is None:
        return replace(found, levels=None)
    levels, weights, null = found.levels, strength(task), task.null
    has_level = is_cut(levels.part, dominant(found.memberships))
    kept = levels._replace(resolution=np.where(has_level, levels.resolution, np.nan))
    found = replace(found, levels=None if null.resolution else kept)
    if found.model == "poisson":
        return found
    resolution, smoothing = (
        1.0,
        0.0 if task.fuzziness.smoothing == "auto" else task.fuzziness.smoothing,
    )
    if task.graph.adjacency.nnz:
        is_heaviest = heaviest_part(task, levels.part)
        share = weights[is_heaviest].sum() / weights.sum() if weights.any() else 1.0
        node = is_heaviest.argmax()
        resolution, smoothing = levels.resolution[node] / share, levels.smoothing[node]
    resolution = float(null.resolution or resolution)
    level: dict[str, Any] = {null.option: resolution}
    found = replace(found, smoothing=float(smoothing), **level)
    return replace(
        found, objective=objective(task.graph.adjacency, found.memberships, null, resolution)
    )
