"""Measures of a matrix of memberships. All of them stay sparse."""

from collections.abc import Iterable

import numpy as np
import scipy.sparse as sp

from ...runtime.threads import in_parts
from ..arrays import Floats, Ints, Mask, Sparse
from ..dense_blocks import Block
from ..labels import is_cut
from ..memberships.matrices import dominant, drop_empty_columns
from ..rows import (
    batches,
    column_sums,
    entry_pairs,
    keep_entries,
    per_entry,
    reduce_rows,
    row_blocks,
    row_lengths,
    row_sums,
    rows_of,
    weighted_columns,
)
from ..weights import layers, relative_weights

#: Scores closer than this differ only by rounding.
NOISE = 1e-12
#: Entries gathered at a time, which keeps the temporaries in the processor's cache.
_BLOCK = 2**18
#: Memberships with at least one cell in this many filled are faster to handle as a dense array.
_DENSE = 8


def pair_similarity(left: Sparse, rows: Ints, columns: Ints, right: Sparse | None = None) -> Floats:
    """Return ``left[i] . right[j]`` for each listed pair; `right` is `left` by default."""
    result, right = np.empty(len(rows)), left if right is None else right
    # In blocks of about equal numbers of entries, since rows can be wide.
    for some in batches(row_lengths(left)[rows] + row_lengths(right)[columns], _BLOCK):
        result[some] = row_sums(left[rows[some]].multiply(right[columns[some]]))
    return result


def shared_membership(left: Sparse, right: Sparse) -> Sparse:
    """Return ``sum_i min(left[i, r], right[i, s])`` for each pair of communities."""
    total = sp.csr_array((left.shape[1], right.shape[1]))
    for some in batches(row_lengths(left).astype(np.int64) * row_lengths(right), 16 * _BLOCK):
        ours, theirs = left[some], right[some]
        _, p, q = entry_pairs(ours, theirs)
        shares = np.minimum(ours.data[p], theirs.data[q])
        total += sp.csr_array((shares, (ours.indices[p], theirs.indices[q])), total.shape)
    return total


def cell_modularity(blocks: Iterable[Block], memberships: Sparse, resolution: float = 1.0) -> float:
    """Return `modularity` for a dense matrix of arcs, which comes in `blocks`."""
    inside, (outgoing, incoming) = 0.0, np.zeros((2, 2, memberships.shape[0]))
    by_column = sp.csr_array(memberships.T)
    for rows, _, weights in blocks:
        own, held = drop_empty_columns(memberships[rows])
        inside += by_column[held].multiply(own.T @ weights).sum()
        positive_part = np.maximum(weights, 0)
        for k, layer in enumerate([positive_part, positive_part - weights]):
            outgoing[k, rows] = layer.sum(axis=1)
            incoming[k] += layer.sum(axis=0)
    for sign, out, into in zip((1, -1), outgoing, incoming, strict=True):
        shares = by_column @ into / (into.sum() or 1)
        inside -= sign * resolution * (by_column @ out * shares).sum()
    return float(inside / (outgoing.sum() or 1))


def modularity(weight_matrix: Sparse, memberships: Sparse, resolution: float = 1.0) -> float:
    """Return the fuzzy modularity. An undirected edge is an arc each way.

    Each sign has its own null model (Gómez, Jensen and Arenas 2009).
    """
    parts = layers(relative_weights(weight_matrix))
    whole, total = sum(part.data.sum() for _, part in parts), 0.0
    for sign, part in parts:
        total += sign * part.data.sum() / whole * layer_modularity(part, memberships, resolution)
    return float(total)


def layer_modularity(weight_matrix: Sparse, memberships: Sparse, resolution: float) -> float:
    """Return the fuzzy modularity with one null model, whatever the signs."""
    total = weight_matrix.data.sum()
    if memberships.shape[0] * memberships.shape[1] <= _DENSE * memberships.nnz:
        dense = memberships.toarray()
        inside = ((weight_matrix @ dense) * dense).sum()
    else:
        inside = _weight_inside(weight_matrix, memberships)
    outgoing = weighted_columns(memberships, row_sums(weight_matrix)) / total
    incoming = weighted_columns(memberships, column_sums(weight_matrix)) / total
    return float(inside / total - resolution * (outgoing * incoming).sum())


def _weight_inside(weight_matrix: Sparse, memberships: Sparse) -> float:
    """Return ``sum_ij A_ij u_i . u_j``.

    Most nodes of a large graph are in one community. Between two such, comparing the labels is
    several times faster than the sparse product, which is left to the other arcs.
    """
    is_crisp = (row_lengths(memberships) == 1) & (row_sums(memberships) == 1)
    labels = np.full(len(is_crisp), -1, dtype=memberships.indices.dtype)
    labels[is_crisp] = memberships.indices[memberships.indptr[:-1][is_crisp]]
    spans = list(row_blocks(weight_matrix))

    def some_rows(part: int) -> float:
        block = rows_of(weight_matrix, *spans[part])
        near, far = per_entry(block, labels[slice(*spans[part])]), labels[block.indices]
        is_mixed = np.minimum(near, far) < 0
        around = keep_entries(block, is_mixed) @ memberships
        mixed = around.multiply(rows_of(memberships, *spans[part])).data.sum()
        return float(mixed + (block.data * ((near == far) & ~is_mixed)).sum())

    return sum(in_parts(some_rows, len(spans)))


def bridgeness(memberships: Sparse, among: Mask | None = None) -> Floats:
    """Return the paper's bridgeness of each row; 0 if there is one community.

    Rows that are not `among` the marked ones have 0, and what only they hold is not a community.
    """
    n, count = memberships.shape
    lengths = row_lengths(memberships)
    if among is not None and not among.all():
        count, lengths = int(held_by(memberships, among).sum()), lengths * among
    if count < 2:
        return np.zeros(n)
    # Summing squared gaps avoids the cancellation in |u|^2 - 1/c.
    gaps = reduce_rows(np.add, memberships, (memberships.data - 1 / count) ** 2)
    gaps += (count - lengths) / count**2
    values = 1 - np.sqrt(gaps * count / (count - 1))
    return np.where(lengths > 1, np.clip(values, 0, 1), 0.0)


def can_bridge(memberships: Sparse, components: Ints) -> Mask:
    """Mark the nodes whose component holds several communities, and more than one node."""
    n_mixed = np.bincount(components, row_lengths(memberships) > 1)
    is_mixed = (n_mixed > 0) & (np.bincount(components) > 1)
    return is_mixed[components] | is_cut(components, dominant(memberships))


def held_by(memberships: Sparse, rows: Mask) -> Mask:
    """Mark the communities that any of the marked `rows` holds."""
    return weighted_columns(memberships, rows.astype(float)) > 0


def effective_count(memberships: Sparse) -> Floats:
    """Return the exponential of each row's entropy."""
    return np.exp(-reduce_rows(np.add, memberships, memberships.data * np.log(memberships.data)))
