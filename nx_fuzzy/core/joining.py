"""Join the fits of a graph's batches, place the nodes that were in none, and number the result."""

import heapq
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import ROUNDING, Floats, Ints, Mask, Sparse
from .constraints.sizes import anchor
from .labels import compact
from .memberships.matrices import move_columns, one_hot, overlay, spread_rows, to_crisp, widen
from .parts import Batch, strength
from .rows import column_sums, row_lengths, sum_by, weighted_columns
from .task import PartLevels, Solution, Task


def joined(task: Task, batches: Sequence[Batch], fits: Sequence[Solution]) -> Solution:
    """Return the fit of the whole graph."""
    whole = side_by_side(task, batches, fits)
    memberships = _numbered(_completed(task, whole.memberships), task.constraints.numbered)
    count = memberships.shape[1]
    whole = whole.with_memberships(memberships, count - _n_held(whole.memberships))
    return replace(
        whole,
        selection=dict(sorted((whole.selection | {count: whole.score}).items())),
        score_losses=dict(sorted((whole.score_losses | {count: whole.score_loss}).items())),
    )


def side_by_side(task: Task, batches: Sequence[Batch], fits: Sequence[Solution]) -> Solution:
    """Return the `fits` as one, with the figures of the heaviest. Other nodes have empty rows."""
    n, count = task.constraints.fixed.shape
    if not fits:
        return Solution(sp.csr_array((n, count)), model=task.model, levels=PartLevels.none(n))
    if len(fits) == 1 and len(batches[0].nodes) == n and not count:
        own = fits[0].levels
        return replace(fits[0], levels=own and own._replace(part=own.part + 1))
    matrices, levels, n_parts = [], PartLevels.none(n), 1
    for batch, fit in zip(batches, fits, strict=True):
        free = fit.memberships.shape[1] - len(batch.numbers)
        matrices.append((fit.memberships, np.append(batch.numbers, count + np.arange(free))))
        count += free
        if fit.levels is not None:
            own = fit.levels._replace(part=fit.levels.part.astype(int) + n_parts)
            n_parts = int(own.part.max()) + 1
            for values, some in zip(levels, own, strict=True):
                values[batch.nodes] = some
    rows = sp.vstack([move_columns(matrix, columns, count) for matrix, columns in matrices], "csr")
    memberships = spread_rows(rows, np.concatenate([batch.nodes for batch in batches]), n)

    is_heaviest = heaviest_part(task, levels.part)
    first = max(zip(batches, fits, strict=True), key=lambda x: is_heaviest[x[0].nodes].any())[1]
    # The adjusted Rand index counts pairs of nodes, so each fit counts by its pairs in communities.
    agreements, mean = [x.agreement for x in fits if x.agreement is not None], None
    if len(agreements) == len(fits):
        pairs = [np.square(column_sums(fit.memberships)).sum() for fit in fits]
        mean = float(np.average(agreements, weights=pairs))
    return replace(
        first.with_memberships(memberships, _n_held(memberships) - _n_held(first.memberships)),
        converged=all(fit.converged for fit in fits),
        agreement=mean,
        is_groupless=all(fit.is_groupless for fit in fits),
        levels=levels,
    )


def heaviest_part(task: Task, parts: Ints) -> Mask:
    """Mark the nodes of the heaviest of the `parts`, in which 0 stands for none."""
    weights = sum_by(parts, strength(task))
    weights[0] = -1
    return parts == np.argmax(weights >= weights.max() * (1 - ROUNDING))


def _completed(task: Task, memberships: Sparse) -> Sparse:
    """Give every node a row, and every community that the caller asked for a node.

    A node that was in no batch keeps the community that the caller gave it. Without a count, any
    other is a community of its own.
    """
    constraints, n = task.constraints, memberships.shape[0]
    count, numbered = constraints.count, constraints.numbered
    if not (count or numbered or (row_lengths(memberships) == 0).any()):
        return memberships
    if task.model == "similarity" and n and not memberships.nnz:
        count = count or max(numbered, 1)  # where the paper's search begins, and without edges ends
    memberships = _numbered(memberships, numbered)  # so that equal sizes keep their order
    width = memberships.shape[1]
    given = constraints.fixed if task.groups is None else task.groups
    given = given if task.initial is None else overlay(to_crisp(task.initial), given)
    fitted, memberships = memberships, overlay(widen(given, width), memberships)
    free = np.flatnonzero(row_lengths(memberships) == 0)
    if count is None:
        width += len(free)
        alone = one_hot(np.arange(width - len(free), width), width)
        memberships = overlay(widen(memberships, width), spread_rows(alone, free, n))

    # The communities without a number take those that nobody holds, the largest first. Under a
    # count they may then share a number that only nodes outside the batches hold.
    sizes, asked = column_sums(memberships), count or numbered
    movers = numbered + np.argsort(-sizes[numbered:].round(10), kind="stable")
    is_given = np.bincount(given.indices, minlength=asked) > 0
    is_given[:numbered] |= sizes[:numbered] > 0
    shared = np.flatnonzero(is_given[:numbered] & (column_sums(fitted)[:numbered] == 0))
    last = np.append(shared, np.zeros(width, int)) if count else numbered + np.arange(width)
    columns = np.arange(width)
    columns[movers] = np.append(np.flatnonzero(~is_given), last)[: len(movers)]
    memberships = move_columns(memberships, columns, count or width)
    if count and len(free):
        dealt = one_hot(_dealt(task, memberships, free), count)
        memberships = overlay(memberships, spread_rows(dealt, free, n))
    while task.groups is None and (anchored := anchor(constraints, memberships)):
        constraints, memberships = anchored, overlay(memberships, anchored.fixed)
    return memberships


def _dealt(task: Task, memberships: Sparse, free: Ints) -> Ints:
    """Return a community for each of the `free` nodes, which a given count has left over.

    Each piece joins the community that is then the lightest, the heaviest piece first, which keeps
    the modularity high. Isolated nodes fill the communities that stay empty, and join the largest.
    """
    weights, has_edges = strength(task), row_lengths(task.graph.adjacency)[free] > 0
    weights, labels = weights / (weights.max() or 1.0), np.empty(len(free), dtype=int)
    pieces, sizes = compact(task.graph.parts[free[has_edges]]), column_sums(memberships)
    loads: Floats = sum_by(pieces, weights[free[has_edges]]).round(10)
    own = weighted_columns(memberships, weights).round(10)
    heap, homes = sorted(zip(own.tolist(), sizes.tolist(), range(len(own)), strict=True)), {}
    for piece in np.argsort(-loads, kind="stable").tolist():
        load, size, homes[piece] = heap[0]
        heapq.heapreplace(heap, (load + loads[piece], size, homes[piece]))
    labels[has_edges] = np.array([homes[piece] for piece in range(len(loads))], int)[pieces]
    sizes += np.bincount(labels[has_edges], minlength=len(sizes))
    rest = np.append(np.flatnonzero(sizes == 0), np.full(len(free), sizes.round(10).argmax()))
    labels[~has_edges] = rest[: np.count_nonzero(~has_edges)]
    return labels


def _numbered(memberships: Sparse, numbered: int) -> Sparse:
    """Keep the first `numbered` communities in place; sort the others and drop empty ones."""
    sizes = column_sums(memberships)
    first_entry = np.full(len(sizes), memberships.nnz)
    np.minimum.at(first_entry, memberships.indices, np.arange(memberships.nnz))
    # Rounded, so that the order of a sum cannot decide between equal sizes.
    rank = np.where(sizes > 0, -sizes.round(10), np.inf)
    rank[:numbered], first_entry[:numbered] = -np.inf, np.arange(numbered)
    positions = np.argsort(np.lexsort((first_entry, rank)))
    return move_columns(memberships, positions, int((rank < np.inf).sum()))


def _n_held(memberships: Sparse) -> int:
    return int(np.count_nonzero(np.bincount(memberships.indices)))
