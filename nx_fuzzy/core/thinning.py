"""Find the dense components of a graph, and keep each of their nodes' strongest edges.

Where most pairs of nodes are tied, the groups show only in which edges are strong. A *hard cut*
keeps each node's k strongest edges, and is what the search sees. A *soft cut* lets the next edges
fade out gradually, and is what the memberships are read from.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Sparse
from .dense_blocks import Block, Blocks, among, blocks_of
from .rows import entry_rows, per_entry, reduce_rows, with_data
from .weights import relative_weights

#: With fewer neighbours, groups fall apart into chains. It is a usual number for kNN graphs.
_FEWEST = 10
#: Beyond that, a node keeps this many neighbours times the root of the number of nodes.
_PER_ROOT = 0.75
#: A graph counts as dense if this share of its pairs is tied. Measured edges (contacts,
#: messages) seldom get there, and computed ones (correlations, kernels) are far above it.
_DENSE = 1 / 3
#: Weights this close are equal but for rounding.
_EQUAL = 1e-9
#: The hard cut ties a node that lies between two groups only to the slightly closer one. So the
#: soft cut fades out over this share of the way from the k-th weight down to the node's background.
_SOFT = 0.6
#: A row of the soft cut keeps at most about so many times k fading edges, which bounds its cost.
_SAMPLED = 3
#: In a node's row of the soft cut, an edge that only the other end has kept is multiplied by this.
#: It is not dropped, so that no row is empty.
_TRACE = 1e-6
#: A node's edges are alike if they differ by less than this share.
_ALIKE = 1e-3
#: Dense weights are taken for counts if the largest is so many times the mean, and twice the median
#: node's largest. Similarities have no such tail: they are bounded, and most nodes near the bound.
_TAIL = 20


class Survey(NamedTuple):
    """What the weights of a dense graph are like."""

    #: Whether they are counts, whose strong edges stand out as they are, or else similarities.
    are_counts: bool
    #: Of similarities: the usual weight between groups.
    background: float


class DenseComponent(NamedTuple):
    """A component in which many pairs are tied, by weights that differ."""

    nodes: Ints
    #: How many edges each node should keep.
    neighbors: int
    survey: Survey | None


def _survey(n: int, blocks: Iterable[Block]) -> Survey | None:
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


def dense_components(
    adjacency: Sparse | Blocks, component: Ints, degrees: Ints
) -> list[DenseComponent]:
    """Judge each `component` as a graph of its own, and return the dense ones."""
    n, entries = np.bincount(component), np.bincount(component, degrees)
    # The cap lets a small component be thinned, but only if it is all but complete.
    k = np.minimum(np.maximum(_FEWEST, np.rint(_PER_ROOT * np.sqrt(n))), np.floor(0.45 * (n - 1)))
    is_dense = (k > 2) & (entries > n * np.maximum(_DENSE * (n - 1), 2 * k))
    if not len(nodes := np.flatnonzero(is_dense[component])):
        return []
    lowest, highest = np.full(len(n), math.inf), np.zeros(len(n))
    for rows, _, weights in blocks_of(among(adjacency, nodes)):
        own = component[nodes[rows]]
        np.maximum.at(highest, own, weights.max(axis=1))
        np.minimum.at(lowest, own, weights.min(axis=1, where=weights > 0, initial=math.inf))
        if (lowest < highest * (1 - _EQUAL))[is_dense].all():
            break
    found = []
    for label in np.flatnonzero(lowest < highest * (1 - _EQUAL)):
        own = nodes[component[nodes] == label]
        survey = _survey(len(own), blocks_of(among(adjacency, own)))
        found.append(DenseComponent(own, int(k[label]), survey))
    return found


def thin(
    n: int, blocks: Iterable[Block], k: int, floor: float | None = None, sizes: Ints | None = None
) -> Sparse:
    """Return the hard cut: each edge has the mean of what its two ends keep of it.

    With a `floor`, the usual weight between groups, return the soft cut. There a row has only the
    edges that its own node keeps, or a variable of mere noise would draw shares from the others.
    `sizes` has the size of each node's component, if the graph may have several.
    """
    sizes = np.full(n, n) if sizes is None else sizes
    kept = [_strongest(block, k, sizes[block.rows], floor) for block in blocks]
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


def _strongest(block: Block, k: int, n: Ints, floor: float | None) -> tuple[Ints, Ints, Floats]:
    """Keep of each row's `k` highest weights what they have above its background.

    A node's background is its mean weight to the rest of the `n` nodes of its component, those not
    above the cut. Without taking it off, a group of fewer than `k` nodes would be tied to strangers
    almost as much as to itself.

    Weights that are equal at the cut share the places that are left. With a `floor` the cut is
    soft, and the background is at most that floor: a node between two groups has so high a mean
    weight that it would hide the second group.
    """
    rows, columns, weights = block
    k, size = min(k, weights.shape[1]), len(rows)
    highest = np.partition(weights, -k, axis=1)[:, -k:]
    cut = np.maximum(highest[:, 0], 0)
    is_above = highest > cut[:, None] * (1 + _EQUAL)
    rest, above = weights.sum(axis=1) - (highest * is_above).sum(axis=1), is_above.sum(axis=1)
    background = np.maximum(rest, 0) / np.maximum(n - 1 - above, 1)
    # A node that is tied to all others alike would keep no edge, so its background is not taken
    # off.
    background[(above == 0) & (background > cut * (1 - _EQUAL))] = 0
    if floor is not None:
        background = np.minimum(background, floor)
    fade = (_EQUAL if floor is None else _SOFT) * (cut - background)
    # A node with at most k edges keeps them all, the negative ones too.
    is_whole = np.count_nonzero(weights, axis=1) <= k

    chosen = weights > np.maximum(cut - fade, background * (1 + _EQUAL))[:, None]
    chosen[is_whole] = weights[is_whole] != 0
    row, slot = np.divmod(np.flatnonzero(chosen), weights.shape[1])
    values = weights[row, slot]
    with np.errstate(all="ignore"):  # where nothing fades, all count in full
        shares = np.fmin(1 + np.minimum(values - cut[row], 0) / fade[row], 1).clip(0)
    # Where very many edges fade, a sample of them stands for all. An edge is drawn by the later
    # digits of its own share, which are as good as random, and which any large factor brings up. So
    # neither the order of the nodes nor the unit of the weights plays a part.
    is_below = values < cut[row] * (1 - _EQUAL)
    rate = np.minimum(_SAMPLED * k / np.maximum(np.bincount(row, is_below, size), 1), 1)[row]
    keep = np.flatnonzero(~is_below | is_whole[row] | (shares * 997 % 1 < rate))
    row, slot, values = row[keep], slot[keep], values[keep]
    shares = np.where(is_below[keep] & ~is_whole[row], shares[keep] / rate[keep], 1)
    shares *= k / np.maximum(np.bincount(row, shares, size), k)[row]
    values = np.where(is_whole[row], values, (values - background[row]) * shares)
    return rows[row].astype(np.int32), columns[row, slot].astype(np.int32), values
