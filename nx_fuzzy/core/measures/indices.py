"""How far two sets of communities agree. Nothing here forms all pairs of nodes."""

from collections.abc import Iterator

import numpy as np
import scipy.sparse as sp
from scipy.special import entr

from ..arrays import Floats, Ints, Sparse
from ..memberships.matrices import dominant
from ..rows import (
    batches,
    column_sums,
    entry_pairs,
    entry_rows,
    keep_entries,
    largest_other,
    reduce_rows,
    row_lengths,
    with_data,
)
from .quality import pair_similarity, shared_membership

#: Pairs formed at a time, which is about a hundred megabytes.
_PAIRS = 2**22


def overlapping_nmi(first: Sparse, second: Sparse) -> float:
    """Return McDaid, Greene and Hurley's NMI of two covers, which hold ones."""
    n, sizes = first.shape[0], (column_sums(first), column_sums(second))
    shared = sp.coo_array(first.T @ second)
    # Disjoint communities tell of each other only if they hold half of the nodes between
    # them, so a community of a quarter or more is compared with all.
    large = [np.flatnonzero(4 * size >= n) for size in sizes]
    every = [np.arange(len(size)) for size in sizes]
    grids = [np.meshgrid(large[0], every[1]), np.meshgrid(every[0], large[1])]
    left, right = (
        np.concatenate([own, *(grid[side].ravel() for grid in grids)])
        for side, own in enumerate([shared.row, shared.col])
    )
    both, x, y = shared.tocsr()[left, right], sizes[0][left], sizes[1][right]
    agree = entr(both / n) + entr((n - x - y + both) / n)
    differ = entr((x - both) / n) + entr((y - both) / n)
    entropies = [entr(size / n) + entr(1 - size / n) for size in sizes]
    # A community does not count as explained by its complement.
    mutual = (entropies[0][left] + entropies[1][right] - agree - differ) * (agree >= differ)
    explained = 0.0
    for own, entropy in zip((left, right), entropies, strict=True):
        best = np.zeros(len(entropy))
        np.maximum.at(best, own, mutual)
        explained += best.sum() / 2
    most = max(entropy.sum() for entropy in entropies)
    return float(min(explained / most, 1)) if most else 1.0


def omega(first: Sparse, second: Sparse) -> float:
    """Return Collins and Dent's omega index of two covers, which hold ones."""
    n = first.shape[0]
    pairs, size = n * (n - 1) / 2, 1 + int(max(row_lengths(first).max(), row_lengths(second).max()))
    histograms = np.zeros((2, size))  # of the number of communities that a pair shares
    for histogram, cover in zip(histograms, (first, second), strict=True):
        for _, _, shared, count in _sharing(cover):
            histogram += np.bincount(shared, count, size)
        histogram[0] = pairs - histogram.sum()

    # Two nodes share as many intersections as the product of their two numbers.
    rows, p, q = entry_pairs(first, second)
    names = first.indices[p].astype(np.int64) * second.shape[1] + second.indices[q]
    cells = np.unique(names, return_inverse=True)[1]
    intersections = sp.csr_array((np.ones(len(rows)), (rows, cells)), (n, len(rows) + 1))
    agreeing = histograms[:, 0].sum() - pairs
    for left, right, product, count in _sharing(intersections):
        is_equal = product == 1
        unsure = np.flatnonzero(~is_equal & (np.sqrt(product) % 1 == 0))
        is_equal[unsure] = (
            pair_similarity(first, left[unsure], right[unsure]) ** 2 == product[unsure]
        )
        agreeing += count.sum() + count[is_equal].sum()
    chance = (histograms[0] * histograms[1]).sum() / (pairs or 1)
    return float((agreeing - chance) / (pairs - chance)) if pairs > chance else 1.0


def _sharing(cover: Sparse) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
    """Yield pairs of nodes, how many communities they share, and how many pairs each stands for.

    Nodes with the same communities are handled as one, so a large community costs little.
    """
    codes = np.random.default_rng(0).integers(2**64, size=cover.shape[1], dtype=np.uint64)
    _, nodes, copies = np.unique(
        reduce_rows(np.add, cover, codes[cover.indices]), return_index=True, return_counts=True
    )
    kinds = cover[nodes].astype(np.int32)
    by_column = sp.csr_array(kinds.T)
    for some in batches(kinds @ row_lengths(by_column).astype(float), _PAIRS):
        shared = kinds[some] @ by_column
        left, right = entry_rows(shared) + some.start, shared.indices
        count = copies[left] * (copies[right] - (left == right)) / 2
        yield nodes[left], nodes[right], shared.data, count


def membership_agreement(first: Sparse, second: Sparse) -> float:
    """Return the mean membership that the rows share, under the best matching of columns."""
    total, shared = _match_plain_pairs(shared_membership(first, second))
    if not shared.nnz:
        return float(min(total / first.shape[0], 1))
    shared = sp.csr_array(shared.T) if shared.shape[0] > shared.shape[1] else shared
    # The solver matches every row, and takes 0 for no edge: so each row has a spare column.
    graph = sp.hstack([with_data(shared, shared.data + 1), sp.eye_array(shared.shape[0])], "csr")
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)
    match = sp.csgraph.min_weight_full_bipartite_matching(graph, maximize=True)
    return float(min((total + (graph[match] - 1).sum()) / first.shape[0], 1))


def _match_plain_pairs(shared: Sparse) -> tuple[float, Sparse]:
    """Match the pairs that share at least what their two next best partners would together.

    Some best matching has all of those. Returns what they share, and the rest, which is small:
    the solver's time grows with the square of the number of communities.
    """
    shared, columns = sp.csr_array(shared), sp.csr_array(shared.T)
    (partner, second), (back, other) = _best_two(shared), _best_two(columns)
    rows = np.flatnonzero((row_lengths(shared) > 0) & (back[partner] == np.arange(len(partner))))
    values = reduce_rows(np.maximum, shared, shared.data)[rows]
    is_plain = values >= second[rows] + other[partner[rows]]
    rows = rows[is_plain]
    is_left = ~np.isin(entry_rows(shared), rows) & ~np.isin(shared.indices, partner[rows])
    rest = keep_entries(shared, is_left)
    return float(values[is_plain].sum()), rest[row_lengths(rest) > 0][:, np.unique(rest.indices)]


def _best_two(matrix: Sparse) -> tuple[Ints, Floats]:
    """Return the column of each row's largest entry, and its second largest entry."""
    best = dominant(matrix)
    return best, largest_other(matrix, best)
