"""Let each node's memberships follow those around it.

The goal function looks one step from a node. In a graph of nearest neighbours, a sample that is
70:30 has neighbours that are all about 70:30, and so comes out pure. A random walk sees further.
Below, ``U`` are the memberships, and ``P`` is the walk.
"""

import math

import numpy as np
import scipy.sparse as sp

from ...runtime.progress import advance
from ...runtime.threads import in_parts
from ..arrays import BLOCK, ROUNDING, Floats, Ints, Mask, Singles, Sparse
from ..crisp.leiden import AggregateGraph, Partition, kernel_arrays
from ..labels import by_label, quantiles
from ..rows import (
    keep_entries,
    off_diagonal,
    per_entry,
    row_blocks,
    row_lengths,
    row_values,
    rows_of,
)
from .matrices import normalise_rows, one_hot
from .rule import keep_labels
from .walks import LONGEST, MAX_STEPS, Mixer, Term, mix, walk

#: The walk lasts this share of the steps that it takes to leave a community. A longer one gives
#: the shares of mixed samples a little better, and blurs the circles of social networks.
_REACH = 0.6
#: The estimate of shared strays pools the communities into `_COLUMNS` columns, so its cost does not
#: grow with their number. From `_MANY` communities on, the errors of pooling cancel well enough in
#: one column.
_COLUMNS, _MANY = 4, 100
#: Steps of the least-squares fit. Each leaves about half of the error.
_FIT_STEPS = 6
#: The walk's reach falls off faster than real mixtures do, and this power makes up for part of
#: that. Twice as much ranks mixed nodes a little better, and gives their shares worse.
_LIFT = 0.3
#: The walk takes as many steps as Chebyshev's iteration needs to cut its error to this share.
_ERROR = 0.05
#: Memberships below this share of their row's largest are dropped with the background.
_NEGLIGIBLE = 0.005
#: In a graph of nearest neighbours, the 2nd percentile of the degrees is 0.71 of the median or
#: more. In nearly all other real graphs it is 0.5 or less.
_FLOOR = 0.6
#: In a graph of mutual neighbours, this share of the nodes or more has the highest degree.
_AT_CAP = 0.03
#: A graph of shared neighbours has neither bound. But no degree there is more than so many times
#: the median, and the estimate is higher than on the social networks that have no hubs.
_NO_HUBS, _LONG_WALK = 2.5, 0.85


def automatic_smoothing(
    graph: AggregateGraph, level: Partition, memberships: Sparse, labels: Ints, is_thinned: Mask
) -> Floats:
    """Return each part's `alpha`, which is 0 unless it has nearest neighbours or is thinned.

    On other graphs smoothing gains no accuracy, and gives nodes shares in communities that they
    have no edge to.

    A walk leaves its community once in ``1 / g`` steps, where g is the share of the weight between
    communities. So its mean length, ``alpha / (1 - alpha)``, is set to a part of that. But alpha
    is no higher than the share of their stray edges that neighbours have in common.
    """
    is_bounded, has_no_hubs = degree_bounds(graph)
    least = np.where(is_bounded | is_thinned, 0, np.where(has_no_hubs, _LONG_WALK, 1))
    length = _REACH / np.maximum(1 - level.shares_inside()[0], _REACH / LONGEST)
    alpha = length / (length + 1) * (level.counts > 1)
    if (alpha > least).any():
        alpha = np.minimum(alpha, _shared_strays(graph, memberships, labels)).round(3)
    return alpha * (alpha >= least)


def degree_bounds(graph: AggregateGraph) -> tuple[Mask, Mask]:
    """Mark the parts whose degrees have a floor or a cap, and those that have no hubs."""
    degrees = np.diff(graph.adjacency.indptr)
    low, median, highest = quantiles(graph.parts, degrees, [0.02, 0.5, 1])
    has_floor = low >= np.maximum(_FLOOR * median, 3)  # in a tree, the median is as low as any
    at_cap = graph.by_part(degrees == highest[graph.parts])
    has_cap = at_cap >= np.maximum(_AT_CAP * graph.by_part(graph.sizes), 10)
    return has_floor | has_cap, highest <= _NO_HUBS * median


def _shared_strays(graph: AggregateGraph, memberships: Sparse, labels: Ints) -> Floats:
    """Return by part, how far neighbours share the edges that their communities do not explain.

    Those are ``R = PU - UM``, where ``M`` is the least-squares fit. The estimate is the slope
    ``<R, PR> / <PR, PR>``. All sums are weighted by strength. It is 0 where stray edges fall at
    random, as in a block model, and 1 or more on graphs of nearest neighbours.
    """
    count = memberships.shape[1]
    parts = by_label(labels, graph.parts, count)
    most = np.bincount(parts).max()
    columns = min(most, _COLUMNS) if most < _MANY else 1
    pooling = np.zeros((count, columns), dtype=np.float32)
    # With random signs, the products of communities that share a column cancel on average.
    signs = np.random.default_rng(0).choice([-1, 1], count) if most > columns else 1
    # Communities are dealt to the columns by weight, then by first node, so that their numbers play
    # no part.
    first = np.full(count, memberships.shape[0])
    np.minimum.at(first, labels, np.arange(len(labels)))
    order = np.lexsort(
        (first, np.bincount(labels, graph.absolute_strength, count).astype(np.float32), parts)
    )
    pooling[order, np.arange(count) % columns] = signs
    matrix, own = graph.matrix, memberships.astype(np.float32)
    weights = graph.absolute_strength.astype(np.float32)[:, None]
    by_column, blocks = own.T, list(row_blocks(matrix, BLOCK // 4))
    totals = np.maximum(by_column @ weights, 1e-30)

    def from_neighbours(values: Singles) -> Singles:
        parts = in_parts(lambda k: rows_of(matrix, *blocks[k]) @ values, len(blocks))
        return np.concatenate(parts)

    residual = from_neighbours(own @ pooling) / weights
    for _ in range(_FIT_STEPS):  # take out each community's mean, until none is left
        residual -= own @ (by_column @ (weights * residual) / totals)
    around = from_neighbours(residual)
    advance(2 * graph.nnz)
    shared, spread = (
        graph.by_part(x.sum(axis=1, dtype=float)) for x in (residual * around, around**2 / weights)
    )
    is_real = shared > ROUNDING * graph.by_part(graph.strength)
    return np.divide(shared, spread, out=np.zeros(len(shared)), where=is_real)


def smoothed(
    graph: AggregateGraph, memberships: Sparse, labels: Ints, pinned: Mask, alpha: Floats
) -> Sparse:
    """Solve ``W = (1 - alpha) U + alpha P W``, and take out the background.

    Even the interior of a community gets a little of the others. With ``B`` those amounts, a
    row for each of the communities `labels`, the result is the positive part of ``W - W B``,
    to the power ``1 - 0.3 alpha``. Its rows still need rescaling. `alpha` is by node, and the
    rows that are pinned or have none stay.
    """
    steps = min(math.ceil(math.acosh(1 / _ERROR) / math.acosh(1 / alpha.max())), MAX_STEPS)
    pinned, ones = pinned | (alpha == 0), np.ones(len(graph))
    spread = normalise_rows(walk(graph, memberships, alpha, steps, pinned))
    mixer = Mixer(*kernel_arrays(spread)[:2], spread.data.astype(np.float32), ones)
    background, terms = (
        _background(spread, labels),
        (Term.of(spread, ones), Term.of(spread, 0 * ones)),
    )
    clear = mix(mixer, Term.of(background, -ones), terms, pinned, _NEGLIGIBLE, spread.shape[1])
    clear.data **= 1 - _LIFT * per_entry(clear, alpha)
    clear.sort_indices()
    if (stays := pinned | (row_lengths(clear) == 0)).any():
        clear = keep_entries(clear, per_entry(clear, ~stays))
        clear += keep_entries(memberships, per_entry(memberships, stays))
    return keep_labels(clear, labels)


def _background(spread: Sparse, labels: Ints) -> Sparse:
    """Return what the interior of each community, about a quarter of it, holds of the others."""
    count, firmness = spread.shape[1], row_values(spread, labels)
    is_interior = np.ones(len(labels), dtype=bool)
    for _ in range(2):  # two cuts at the mean keep about a quarter, without a sort
        is_interior &= firmness >= _means(firmness, labels, is_interior)[labels] - ROUNDING
    interior = np.flatnonzero(is_interior)
    sums = sp.csr_array(one_hot(labels[interior], count).T @ spread[interior])
    background = off_diagonal(normalise_rows(sums))
    return keep_entries(background, background.data > _NEGLIGIBLE)


def _means(values: Floats, labels: Ints, among: Mask) -> Floats:
    return np.bincount(labels, values * among) / np.maximum(np.bincount(labels, among), 1)
