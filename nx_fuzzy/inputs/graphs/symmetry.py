"""Tell whether a matrix is that of an undirected graph."""

from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from ...core.arrays import Sparse
from ...core.rows import per_entry, reduce_rows, row_blocks, rows_of

#: Weights that differ by this share of their rows' largest differ by rounding, which may have been
#: done in 32 bits.
ROUNDING = 4e-6
#: A pair of tiles with this side fits in the processor's cache.
_TILE = 256
#: From this many entries, a hash is faster than a transpose.
_HASHED = 2**16


def is_symmetric(cells: NDArray[Any]) -> bool:
    """Compare a dense matrix with its transpose, but for rounding."""
    scale = np.maximum(cells.max(axis=1), -cells.min(axis=1).astype(float)) * rounding(cells)
    tiles = [slice(start, start + _TILE) for start in range(0, len(cells), _TILE)]

    def is_mirrored(across: slice, down: slice) -> bool:
        with np.errstate(over="ignore"):
            gaps = np.abs(np.subtract(cells[across, down], cells[down, across].T, dtype=float))
        return bool((gaps <= np.minimum.outer(scale[across], scale[down])).all())

    return all(is_mirrored(across, down) for k, across in enumerate(tiles) for down in tiles[k:])


def symmetric(weight_matrix: Sparse, error: float) -> Sparse | None:
    """Return the matrix made symmetric, if it is so within a rounding `error`; else ``None``."""
    if weight_matrix.nnz > _HASHED and _hashes_agree(weight_matrix):
        return weight_matrix
    mirror = sp.csr_array(weight_matrix.T)
    if not (gaps := abs(weight_matrix - mirror)).nnz:
        return weight_matrix
    scale = reduce_rows(np.maximum, weight_matrix, np.abs(weight_matrix.data)) * error
    return weight_matrix.maximum(mirror) if (gaps.data <= per_entry(gaps, scale)).all() else None


def rounding(matrix: Any) -> float:
    """Return the relative error that the entries of `matrix` may have from rounding alone."""
    kind = getattr(matrix, "dtype", np.dtype(float))
    if kind.kind in "biu":
        return 0.0
    return 4 * float(np.finfo(np.float16).eps) if kind == np.float16 else ROUNDING


def _hashes_agree(weight_matrix: Sparse) -> bool:
    """Test ``x'Ay == y'Ax`` on a hash of the weights, modulo 2^32 (Freivalds 1977).

    That makes no copy, and errs about once in a hundred million.
    """
    probes = np.random.default_rng(0).integers(
        2**32, size=(2, weight_matrix.shape[0]), dtype=np.uint32
    )
    sums = np.zeros(2, dtype=np.uint32)
    for start, stop in row_blocks(weight_matrix):
        some = rows_of(weight_matrix, start, stop)
        words = np.ascontiguousarray(some.data).view(np.uint32)
        mixed = words[::2] * np.uint32(0x9E3779B1) + words[1::2]
        # Without mixing the bits, round weights would all hash to 0.
        some.data = mixed ^ mixed >> np.uint32(16) | np.uint32(1)
        products = np.array([some @ probe for probe in probes]) * probes[::-1, start:stop]
        sums += products.sum(axis=1, dtype=np.uint32)
    return bool(sums[0] == sums[1])
