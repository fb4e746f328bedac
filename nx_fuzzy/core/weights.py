"""Matrices of weights: their signs, and their units."""

import numpy as np

from .arrays import BLOCK, Floats, Singles, Sparse
from .rows import (
    keep_entries,
    with_data,
)


def relative_weights(links: Sparse) -> Sparse:
    """Divide by the largest weight, so that products stay in the range of a float."""
    if not links.nnz or links.data.min() == links.data.max() == 1:
        return links
    sizes = np.abs(links.data)
    sizes /= sizes.max()
    # The floor keeps a tie from rounding to none, and the square of a sum in range.
    return with_data(
        links, np.copysign(np.maximum(sizes, 1e-100, out=sizes), links.data, out=sizes)
    )


def search_weights(links: Sparse) -> Sparse:
    """Return relative weights rounded to 24 bits.

    A change of units alters the last bits of the weights, which is enough to send
    a search to another local minimum. Searches see rounded weights; reported
    values use the exact ones.
    """
    relative = relative_weights(links)
    if relative.data.min(initial=1.0) == 1:
        return relative
    mantissa, exponent = np.frexp(relative.data)
    return with_data(links, np.ldexp(np.round(mantissa * 2**24), exponent - 24))


def single_weights(weights: Floats) -> Singles:
    """Return relative weights in 32 bits, which rounds them as `search_weights` does."""
    low, high = weights.min(), weights.max()
    single = np.empty(len(weights), dtype=np.float32)
    for start in range(0, len(weights), BLOCK):
        if low == high:
            single[start : start + BLOCK] = np.sign(high)
            continue
        block = weights[start : start + BLOCK] / max(high, -low)
        # The floor keeps a tie from rounding to none, and its products in range.
        single[start : start + BLOCK] = np.copysign(np.maximum(np.abs(block), 1e-30), block)
    return single


def mean_positive(links: Sparse) -> float:
    """Return the mean positive weight; without one, the size of the largest weight, or 1."""
    if count := np.count_nonzero(links.data > 0):
        return float(links.data.sum(where=links.data > 0) / count)
    return -float(links.data.min(initial=0)) or 1.0


def layers(links: Sparse) -> list[tuple[int, Sparse]]:
    """Return the positive ties and the sizes of the negative ones, each with its sign, if any."""
    if links.data.min(initial=0) >= 0:
        return [(1, links)] if links.nnz else []
    parts = [(sign, positive(sign * links)) for sign in (1, -1)]
    return [(sign, part) for sign, part in parts if part.nnz]


def positive(links: Sparse) -> Sparse:
    """Return the positive entries."""
    return links if links.data.min(initial=0) >= 0 else keep_entries(links, links.data > 0)
