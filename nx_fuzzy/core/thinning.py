"""Keep each node's strongest edges, which is where a dense graph has its structure."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Sparse
from .dense_blocks import Block
from .rows import entry_rows, per_entry, reduce_rows, with_data
from .weights import relative_weights

#: With fewer neighbours, groups fall apart into chains. It is a usual number for kNN graphs.
_FEWEST = 10
#: The neighbours grow with the root of the nodes, as is usual. Factors from 0.5 to 1 do alike.
_PER_ROOT = 0.75
#: A graph counts as dense if this share of its pairs is tied. Measured edges (contacts,
#: messages) seldom get there, and computed ones (correlations, kernels) are far above it.
DENSE = 1 / 3
#: Weights this close are equal but for rounding.
_EQUAL = 1e-9
#: A hard cut at the k-th edge finds groups best, but ties a node that lies between two groups only
#: to the slightly closer one. So memberships are found under a soft cut, which reaches this share
#: of the way down to the background. With a third, a variable between two large factors comes out
#: pure in one draw of five.
_SOFT = 0.6
#: Of the edges that fade out under a soft cut, about so many times `k` are kept at most, which
#: bounds the cost.
_SAMPLED = 3
#: Under a soft cut, an edge that only the other end keeps leaves a trace, so that no row is empty.
_TRACE = 1e-6
#: A node's edges are alike if they differ by less than this share.
_ALIKE = 1e-3
#: Counts have a heavy tail: the largest is so many times the mean, and twice the usual node's
#: largest. Similarities are bounded, so most nodes come near the top.
_TAIL = 20


class Survey(NamedTuple):
    """What the weights of a dense graph are like."""

    #: Whether they are counts, whose strong edges stand out as they are, or else similarities.
    are_counts: bool
    #: Of similarities: the usual weight between groups.
    background: float


def survey(n: int, blocks: Iterable[Block]) -> Survey | None:
    """Look at the weights of a dense graph; ``None`` if most nodes' edges are all alike."""
    columns, n_edges, total, is_signed = [], 0, 0.0, False
    for _, _, weights in blocks:
        is_edge, highest = weights > 0, weights.max(axis=1)
        varies = (is_edge & (weights < highest[:, None] * (1 - _ALIKE))).any(axis=1)
        columns.append([highest, varies, _lower_level(weights, n)])
        n_edges, total = n_edges + int(np.count_nonzero(is_edge)), total + weights.sum()
        is_signed |= weights.min() < 0
    highest, varies, low = np.concatenate(columns, axis=1)
    if 2 * varies.sum() <= np.count_nonzero(highest):
        return None
    bar = max(_TAIL * total / n_edges, 2 * np.median(highest[highest > 0]))
    return Survey(not is_signed and highest.max() > bar, max(float(np.median(low)), 0.0))


def _lower_level(weights: Floats, n: int) -> Floats:
    """Return the mean plus the standard deviation of each row's weights up to its mean.

    That is about the row's mean, unless the node is close to much of the graph. Then it is its
    weight to the rest.
    """
    is_high = weights > np.maximum(weights.sum(axis=1) / (n - 1), 0)[:, None]
    low, count = weights * ~is_high, np.maximum(n - 1 - is_high.sum(axis=1), 1)
    low /= (scale := np.abs(low).max() or 1.0)  # so that the squares stay in range
    mean = low.sum(axis=1) / count
    return scale * (mean + np.sqrt(np.maximum(np.square(low).sum(axis=1) / count - mean**2, 0)))


def suitable(n: int, blocks: Iterable[Block]) -> int | None:
    """Return how many neighbours suit a graph of `n` nodes, or ``None`` if all do."""
    # The cap lets a small graph be thinned, but only if it is all but complete.
    k = min(max(_FEWEST, round(_PER_ROOT * math.sqrt(n))), int(0.45 * (n - 1)))
    n_edges, lowest, highest = 0, math.inf, 0.0
    for _, _, weights in blocks if k > 2 else ():
        n_edges += int(np.count_nonzero(weights))
        if lowest >= highest * (1 - _EQUAL):
            highest = max(highest, weights.max())
            lowest = min(lowest, weights.min(where=weights > 0, initial=math.inf))
        if n_edges > n * max(DENSE * (n - 1), 2 * k) and lowest < highest * (1 - _EQUAL):
            return k
    return None


def thin(n: int, blocks: Iterable[Block], k: int, floor: float | None = None) -> Sparse:
    """Return the mean of what the two ends of each edge keep of it.

    With a `floor`, the usual weight between groups, the cut is soft, and a row has only the
    edges that its own node keeps. Otherwise variables of mere noise would draw shares from others.
    """
    kept = [_strongest(block, k, n, floor) for block in blocks]
    if not kept:
        return sp.csr_array((n, n))
    rows, columns, weights = map(np.concatenate, zip(*kept, strict=True))
    del kept
    half = sp.csr_array((weights / 2, (rows, columns)), (n, n))
    both = half + half.T
    if floor is not None and both.nnz:
        both.data *= np.where(half[entry_rows(both), both.indices], 1, _TRACE)
    return both


def balanced(adjacency: Sparse) -> Sparse:
    """Divide each edge by the geometric mean of its ends' strengths.

    Where a few nodes have most of the weight, they are among everyone's strongest edges, and would
    hold all groups together.
    """
    adjacency = relative_weights(adjacency)
    scale = np.sqrt(reduce_rows(np.add, adjacency, np.abs(adjacency.data)))
    return with_data(
        adjacency, adjacency.data / (per_entry(adjacency, scale) * scale[adjacency.indices])
    )


def _strongest(block: Block, k: int, n: int, floor: float | None) -> tuple[Ints, Ints, Floats]:
    """Keep of each row's `k` highest weights what they have above its background.

    The background is the node's mean weight to all that are not above the cut. Without it,
    a group of fewer than `k` would be tied to strangers almost as much as to itself.

    Weights that tie at the cut share the `k` places. With a `floor`, so in part do those on the
    way down to the background. That is then no higher than the floor: the mean weight of a node
    that is tied to two groups would hide the second.
    """
    rows, columns, weights = block
    k, size = min(k, weights.shape[1]), len(rows)
    highest = np.partition(weights, -k, axis=1)[:, -k:]
    cut = np.maximum(highest[:, 0], 0)
    is_above = highest > cut[:, None] * (1 + _EQUAL)
    rest, above = weights.sum(axis=1) - (highest * is_above).sum(axis=1), is_above.sum(axis=1)
    background = np.maximum(rest, 0) / np.maximum(n - 1 - above, 1)
    # A node that is tied to all alike has nothing but background.
    background[(above == 0) & (background > cut * (1 - _EQUAL))] = 0
    if floor is not None:
        background = np.minimum(background, floor)
    fade = (_EQUAL if floor is None else _SOFT) * (cut - background)
    # A node with so few edges keeps all, negative ones too.
    is_whole = np.count_nonzero(weights, axis=1) <= k

    chosen = weights > np.maximum(cut - fade, background * (1 + _EQUAL))[:, None]
    chosen[is_whole] = weights[is_whole] != 0
    row, slot = np.divmod(np.flatnonzero(chosen), weights.shape[1])
    values = weights[row, slot]
    with np.errstate(all="ignore"):  # where nothing fades, all count in full
        shares = np.fmin(1 + np.minimum(values - cut[row], 0) / fade[row], 1).clip(0)
    # Where very many edges lie below the cut, a sample stands for all. The digits of their own
    # weights pick the sample, so that neither the order of the nodes nor the unit of the weights
    # plays a part.
    is_below = values < cut[row] * (1 - _EQUAL)
    rate = np.minimum(_SAMPLED * k / np.maximum(np.bincount(row, is_below, size), 1), 1)[row]
    # Any large factor brings up the later digits, which are as good as random.
    keep = np.flatnonzero(~is_below | is_whole[row] | (shares * 997 % 1 < rate))
    row, slot, values = row[keep], slot[keep], values[keep]
    shares = np.where(is_below[keep] & ~is_whole[row], shares[keep] / rate[keep], 1)
    shares *= k / np.maximum(np.bincount(row, shares, size), k)[row]
    values = np.where(is_whole[row], values, (values - background[row]) * shares)
    return rows[row].astype(np.int32), columns[row, slot].astype(np.int32), values
