"""The partition of a graph whose level is open: each part at the level that suits it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...runtime.progress import expect
from ..arrays import ROUNDING, Floats, Ints, Mask
from ..joining import side_by_side
from ..labels import by_label, compact, intersection, is_cut
from ..memberships.matrices import dominant
from ..merging import symmetric_components
from ..parts import batches, is_crumb, is_minor
from ..preparation import prepared, searched_graph
from ..rows import edges_within, row_lengths
from ..task import Task
from ..thinning import dense_components
from .camps import into_camps
from .crisp import Crisp, numbered, without_lone_nodes
from .firmness import Firmness
from .leiden import AggregateGraph, Partition, mixed_labels
from .levels import Levels
from .search import pass_budget
from .starts import Starts

#: Communities that leave under this share of the weight between them are all but detached, and are
#: parts of their own.
_DETACHED = 0.01


def at_chosen_levels(
    task: Task, starts: Starts, beside: float, n_levels: int
) -> Iterator[tuple[int, Crisp]]:
    """Yield the answer as step 0, then up to ``n_levels - 1`` finer and coarser steps.

    `beside` is the number of edges of the largest other part of the graph. It is infinite for
    communities that are searched as parts, which are cut further only on strong evidence.
    """
    graph, edges = starts.graph, starts.whole.by_part(row_lengths(starts.whole.matrix)) / 2
    if (is_crumb(edges, beside) & ~_must_be_cut(graph)).all():
        found = Partition.of(graph, graph.parts.copy(), starts.search().resolutions()[-1])
        yield 0, _crisp(task, starts, found, np.ones(graph.n_parts))
        return
    levels = starts.levels()
    found, agreement = _at_level(starts, levels, centre := levels.centre())
    searched = found.labels[starts.blocks]
    firmness = Firmness(starts.whole, found._replace(labels=searched), levels, starts.edges)
    level = _judged_level(task, starts, firmness, edges, beside)
    is_whole = np.isnan(level)
    if (is_moved := ~is_whole & (level != centre)).any():
        found, agreement = _at_level(starts, levels, np.where(is_moved, level, centre))
    if agreement is not None:
        agreement = np.where(is_moved, agreement, levels.forecast(found.labels, agreement))
    if is_whole.any():
        labels = intersection(graph.parts, found.labels * ~is_whole[graph.parts])
        resolution = np.where(is_whole, min(levels.resolutions[-1], 1), found.resolution)
        found = Partition.of(graph, labels, resolution)
        agreement = None if agreement is None else np.where(is_whole, 1, agreement)
    crisp = _with_selection(_crisp(task, starts, found, agreement), levels, is_best=True)
    crisp = crisp.telling(is_chance=bool((firmness.is_chance() & ~is_whole)[graph.heaviest_part()]))
    crisp = _with_detached_parts(task, starts, crisp._replace(searched=searched), levels.clouds)
    yield 0, crisp
    if n_levels > 1 and not is_whole.all():
        answer = by_label(starts.blocks, crisp.partition.labels)
        yield from _further(
            task,
            starts,
            levels,
            Partition.of(graph, answer, found.resolution),
            is_whole,
            n_levels - 1,
        )


def _at_level(starts: Starts, levels: Levels, level: Floats) -> tuple[Partition, Floats | None]:
    """Return the partition at each part's `level`, and its agreement if starts were compared."""
    found, agreement = starts.at_level(levels, level)
    found = found._replace(resolution=levels.implied_resolution(found, np.rint(level).astype(int)))
    found = into_camps(starts.search(5), found) if starts.graph.signed else found
    found = without_lone_nodes(starts.search(4), found)
    return found, agreement if len(levels.ladders) > 1 else None


def _crisp(task: Task, starts: Starts, found: Partition, agreement: Floats | None) -> Crisp:
    found = found._replace(labels=found.labels[starts.blocks])
    return Crisp.of(starts.whole, found, numbered(found, task.constraints)).scored(agreement)


def _judged_level(
    task: Task, starts: Starts, firmness: Firmness, edges: Floats, beside: float
) -> Floats:
    """Return each part's level, or NaN if it stays whole.

    A graph that is one part is always cut, since the caller has asked for its communities. Beside
    more than minor parts, one is cut only if it has groups, and a cloud only along its valleys. A
    crumb is never cut.
    """
    is_whole, is_judged = is_crumb(edges, beside), ~is_minor(beside, edges)
    is_judged |= task.earlier is not None  # a refit cuts only on evidence
    level = centre = firmness.levels.centre()
    if (is_judged & ~is_whole).any():
        is_thinned = by_label(starts.whole.parts, task.graph.is_thinned)
        is_whole |= is_judged & ~firmness.has_groups(is_thinned, is_strict=math.isinf(beside))
        # A thinned matrix has the degrees of nearest neighbours, but is no cloud.
        level = firmness.without_tiles(is_judged & ~is_whole & ~is_thinned)
    return np.where(_must_be_cut(starts.graph), centre, np.where(is_whole, np.nan, level))


def _must_be_cut(graph: AggregateGraph) -> Mask:
    """Mark the parts with nodes that are pinned apart, or joined by a negative edge."""
    are_apart = np.bincount(graph.parts[np.unique(graph.frozen)], minlength=graph.n_parts) > 1
    negative = graph.negative_strength
    return are_apart if negative is None else are_apart | (graph.by_part(negative) > 0)


def _with_detached_parts(task: Task, starts: Starts, crisp: Crisp, clouds: Mask) -> Crisp:
    """Search the communities that are all but detached as parts, and take over those that are cut.

    What thinning has detached is a group of the whole matrix, and stays as it is.
    """
    graph, found = crisp.graph, crisp.partition
    is_apart = (found.counts > 1) & (found.shares_inside()[0] > 1 - _DETACHED)
    if not len(nodes := np.flatnonzero(is_apart[graph.parts] & ~task.graph.is_thinned)):
        return crisp
    inner = task.among(nodes)
    inside = edges_within(inner.graph.adjacency, found.labels[nodes])
    component = symmetric_components(inside, degrees := row_lengths(inside))
    dense = dense_components(inside, component, degrees)
    neighbors = task.neighbors if task.neighbors == "auto" else None
    inner = inner.on(prepared(inside, component, dense, neighbors, is_softened=True))
    parts, fits = batches(replace(inner, earlier=None, held=None)), []
    for own, rows, *_ in parts:
        of_clouds = by_label(own.graph.parts, clouds[graph.parts[nodes[rows]]])
        own_starts = Starts(searched_graph(own), own.constraints, own.effort, starts.run, of_clouds)
        fits.append(next(at_chosen_levels(own, own_starts, math.inf, 1))[1].found)
    finer = side_by_side(inner, parts, fits)
    assert finer.levels is not None
    pieces = dominant(finer.memberships)
    if not (is_taken := is_cut(finer.levels.part, pieces) & (degrees > 0)).any():
        return crisp

    def with_taken(old: Ints, new: Ints) -> Ints:
        labels = old.astype(np.int64)
        labels[nodes[is_taken]] = new[is_taken] + labels.max() + 1
        return compact(by_label(starts.blocks, labels)[starts.blocks])

    resolution = crisp.resolution[graph.parts]
    resolution[nodes[is_taken]] = finer.levels.resolution[is_taken]
    graph = graph.in_parts(with_taken(graph.parts, finer.levels.part))
    found = Partition.of(graph, with_taken(found.labels, pieces), by_label(graph.parts, resolution))
    whole = Crisp.of(graph, found, matrix := numbered(found, task.constraints))
    finer = finer.with_memberships(matrix, found.n_communities - len(np.unique(pieces)))
    agreement = finer.agreement and finer.agreement * (crisp.found.agreement or 1)
    return whole._replace(found=replace(finer, agreement=agreement, levels=whole.found.levels))


def _further(
    task: Task, starts: Starts, levels: Levels, answer: Partition, is_whole: Mask, most: int
) -> Iterator[tuple[int, Crisp]]:
    """Yield the further levels by their steps from the `answer`: below 0 finer, above coarser."""
    graph, parts = starts.graph, np.arange(starts.graph.n_parts)
    expect(most * len(levels.ladders) * graph.nnz)
    # The levels that could not be the answer are still rough, and need their Leiden passes now.
    scored = starts.improved(levels, levels.promising(3 * pass_budget(graph), may_lose=True))
    others = np.where(is_whole, -1, scored.others(answer.labels, answer.counts, most))
    is_finer = scored.counts[others, parts] > answer.counts
    for side, is_own in (-1, is_finer), (1, ~is_finer):
        # Each part's levels on this side, the nearest first. One that has no more keeps its last.
        keys = np.sort(np.where(is_own & (others >= 0), side * others, np.inf), axis=0)
        level = np.full(len(parts), -1.0)
        for step, row in enumerate(keys[np.isfinite(keys).any(axis=1)], 1):
            level = np.where(np.isfinite(row), side * row, level)
            is_kept = level < 0
            found, agreement = _at_level(starts, scored, np.where(is_kept, scored.centre(), level))
            if is_kept.any():
                both = found.labels, answer.labels
                labels = mixed_labels(graph.parts, 1 * is_kept, both.__getitem__)
                resolution = np.where(is_kept, answer.resolution, found.resolution)
                found = Partition.of(graph, labels, resolution)
            yield side * step, _with_selection(_crisp(task, starts, found, agreement), scored)


def _with_selection(crisp: Crisp, levels: Levels, *, is_best: bool = False) -> Crisp:
    """Add the scores of the other counts that the heaviest part has had.

    The centre of the good levels stands for them all, and so has the best of their scores.
    """
    part, found = crisp.graph.heaviest_part(), crisp.partition
    counts = (levels.counts[:, part] + found.n_communities - found.counts[part]).tolist()
    scores, ceilings = levels.scores[:, part], levels.ceilings[:, part]
    if is_best:
        best = levels.best[part]
        crisp = crisp.telling(
            score=float(scores[best]), score_loss=float(ceilings[best] - scores[best])
        )
        scores = np.minimum(scores, max(scores[best] - ROUNDING, 0))
    # Where several resolutions gave one count, the best of their scores is listed.
    order = np.argsort(scores, kind="stable")
    listed = {counts[k]: k for k in order if counts[k] != found.n_communities}
    return crisp.telling(
        selection={count: float(scores[k]) for count, k in listed.items()},
        score_losses={count: float(ceilings[k] - scores[k]) for count, k in listed.items()},
    )
