"""Matrices of weights: their signs, and their units."""

import numpy as np

from .arrays import BLOCK, Floats, Singles, Sparse
from .rows import (
    keep_entries,
    with_data,
)


def relative_weights(adjacency: Sparse) -> Sparse:
    """Divide by the largest weight, so that products stay in the range of a float."""
    if not adjacency.nnz or adjacency.data.min() == adjacency.data.max() == 1:
        return adjacency
    sizes = np.abs(adjacency.data)
    sizes /= sizes.max()
    # The floor keeps an edge from rounding to none, and the square of a sum in range.
    return with_data(
        adjacency, np.copysign(np.maximum(sizes, 1e-100, out=sizes), adjacency.data, out=sizes)
    )


def search_weights(adjacency: Sparse) -> Sparse:
    """Return relative weights rounded to 24 bits.

    A change of units alters the last bits of the weights, which is enough to send
    a search to another local minimum. Searches see rounded weights; reported
    values use the exact ones.
    """
    relative = relative_weights(adjacency)
    if relative.data.min(initial=1.0) == 1:
        return relative
    mantissa, exponent = np.frexp(relative.data)
    return with_data(adjacency, np.ldexp(np.round(mantissa * 2**24), exponent - 24))


def single_weights(weights: Floats) -> Singles:
    """Return relative weights in 32 bits, which rounds them as `search_weights` does."""
    low, high = weights.min(), weights.max()
    single = np.empty(len(weights), dtype=np.float32)
    for start in range(0, len(weights), BLOCK):
        if low == high:
            single[start : start + BLOCK] = np.sign(high)
            continue
        block = weights[start : start + BLOCK] / max(high, -low)
        # The floor keeps an edge from rounding to none, and its products in range.
        single[start : start + BLOCK] = np.copysign(np.maximum(np.abs(block), 1e-30), block)
    return single


def mean_positive(adjacency: Sparse) -> float:
    """Return the mean positive weight; without one, the size of the largest weight, or 1."""
    if count := np.count_nonzero(adjacency.data > 0):
        return float(adjacency.data.sum(where=adjacency.data > 0) / count)
    return -float(adjacency.data.min(initial=0)) or 1.0


def layers(adjacency: Sparse) -> list[tuple[int, Sparse]]:
    """Return the positive edges and the sizes of the negative ones, each with its sign, if any."""
    if adjacency.data.min(initial=0) >= 0:
        return [(1, adjacency)] if adjacency.nnz else []
    parts = [(sign, positive(sign * adjacency)) for sign in (1, -1)]
    return [(sign, part) for sign, part in parts if part.nnz]


def positive(adjacency: Sparse) -> Sparse:
    """Return the positive entries."""
    return (
        adjacency
        if adjacency.data.min(initial=0) >= 0
        else keep_entries(adjacency, adjacency.data > 0)
    )
