"""The goal function and the fuzzy modularity of a result, in one pass over the exact weights."""

from typing import NamedTuple

import numpy as np

from ...runtime.compilation import kernel
from ...runtime.prefetch import prefetch
from ...runtime.threads import in_parts
from ..arrays import Floats, Ints, Sparse, column_sums, layers, row_sums, weighted_columns
from .leiden import kernel_arrays, thread_blocks


class _Csr(NamedTuple):
    indptr: Ints
    indices: Ints
    data: Floats


def measure(
    links: Sparse, memberships: Sparse, resolution: float, unit: float | None
) -> tuple[float, float]:
    """Return ``D``, with the whole square on the edges, and the fuzzy modularity."""
    ties, rows = _Csr(*kernel_arrays(links)), _Csr(*kernel_arrays(memberships))
    blocks = thread_blocks(links)

    def some_rows(part: int) -> tuple[float, float]:
        return _edge_terms(ties, rows, *blocks[part], np.zeros(memberships.shape[1]))

    squares, inside = np.sum(in_parts(some_rows, len(blocks)), axis=0).tolist()
    # For each sign: the sum of its weights, and how much of that chance puts inside communities.
    whole, expected = 0.0, {1: 0.0, -1: 0.0}
    for sign, layer in layers(links):
        strength = row_sums(layer)
        whole += (total := float(strength.sum()))
        shares = weighted_columns(memberships, strength / total)
        expected[sign] = total * float(np.square(shares).sum())
    modularity = (inside - expected[1] + expected[-1]) / whole
    if unit is None:
        return squares + resolution * expected[1], modularity
    pairs = np.square(column_sums(memberships)).sum() - np.square(memberships.data).sum()
    return squares / unit + resolution * float(pairs), modularity


@kernel
def _edge_terms(ties: _Csr, rows: _Csr, start: int, stop: int, row: Floats) -> tuple[float, float]:
    """Return ``sum_j |A_ij| (t_ij - s_ij)^2`` and ``sum_j A_ij s_ij``, over some rows i.

    `row` is by community, and all zeros between nodes.
    """
    indptr, indices, weights = ties
    starts, communities, values = rows
    squares = inside = 0.0
    for i in range(start, stop):
        for p in range(starts[i], starts[i + 1]):
            row[communities[p]] = values[p]
        for e in range(indptr[i], indptr[i + 1]):
            if e + 16 < len(indices):  # the rows of later neighbours lie all over the memory
                prefetch(starts, indices[e + 16])
                prefetch(communities, starts[indices[e + 8]])
                prefetch(values, starts[indices[e + 8]])
            similarity = 0.0
            for p in range(starts[indices[e]], starts[indices[e] + 1]):
                similarity += row[communities[p]] * values[p]
            gap = (1.0 if weights[e] > 0 else 0.0) - similarity
            squares += abs(weights[e]) * gap * gap
            inside += weights[e] * similarity
        for p in range(starts[i], starts[i + 1]):
            row[communities[p]] = 0.0
    return squares, inside
