"""Tell whether a matrix is that of an undirected graph."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from ..core.arrays import Sparse, row_blocks, rows_of, with_data

#: Mirrored weights this close differ by the order of some sum.
_ROUNDING = 1e-12
#: A pair of tiles with this side fits in the processor's cache.
_TILE = 256
#: From this many entries, a hash is faster than a transpose.
_HASHED = 2**16


def is_symmetric(cells: NDArray[Any]) -> bool:
    """Compare a dense matrix with its transpose."""
    tiles = [slice(start, start + _TILE) for start in range(0, len(cells), _TILE)]
    return all(
        _close(cells[across, down], cells[down, across].T)
        for k, across in enumerate(tiles)
        for down in tiles[k:]
    )


def symmetric(arcs: Sparse) -> Sparse | None:
    """Return `arcs` with the rounding between mirrored entries removed; ``None`` if they differ."""
    if arcs.nnz > _HASHED and _hashes_agree(arcs):
        return arcs
    mirror = sp.csr_array(arcs.T)
    if (
        np.array_equal(arcs.indptr, mirror.indptr)
        and np.array_equal(arcs.indices, mirror.indices)
        and _close(arcs.data, mirror.data)
    ):
        return with_data(arcs, np.maximum(arcs.data, mirror.data))
    return None


def _close(left: NDArray[Any], right: NDArray[Any]) -> bool:
    with np.errstate(over="ignore"):
        return bool((np.abs(np.subtract(left, right, dtype=float)) <= _ROUNDING * abs(right)).all())


def _hashes_agree(arcs: Sparse) -> bool:
    """Test ``x'Ay == y'Ax`` on a hash of the weights, modulo 2^32 (Freivalds 1977).

    That makes no copy, and errs about once in a hundred million.
    """
    probes = np.random.default_rng(0).integers(2**32, size=(2, arcs.shape[0]), dtype=np.uint32)
    sums = np.zeros(2, dtype=np.uint32)
    for start, stop in row_blocks(arcs):
        some = rows_of(arcs, start, stop)
        words = np.ascontiguousarray(some.data).view(np.uint32)
        mixed = words[::2] * np.uint32(0x9E3779B1) + words[1::2]
        some.data = mixed ^ mixed >> np.uint32(16) | np.uint32(1)  # or round numbers would vanish
        products = np.array([some @ probe for probe in probes]) * probes[::-1, start:stop]
        sums += products.sum(axis=1, dtype=np.uint32)
    return bool(sums[0] == sums[1])
