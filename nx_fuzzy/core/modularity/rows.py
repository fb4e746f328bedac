"""The fuzzy stage: minimise the objective one row at a time."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Ints, Mask, Sparse, per_entry
from . import row_kernels as kernels
from .compiler import BUDGET, in_parts, n_parts
from .leiden import Index, Level

#: A row grows to at most this many communities, which bounds the cost of a sweep.
MAX_WIDTH = 32
_SLACK = 7  # room beyond one community per neighbour


class Relaxed(NamedTuple):
    """Where the sweeps ended."""

    degrees: Sparse
    n_iter: int
    converged: bool


def relax(
    level: Level, start: Sparse, pinned: Mask, resolution: float, *, max_iter: int, tol: float
) -> Relaxed:
    """Sweep from the degrees `start` until no row can gain by more than `tol`."""
    n, count = start.shape
    neighbours = np.diff(level.indptr)
    width = np.diff(start.indptr).astype(Index)
    room = np.maximum(np.minimum(neighbours + _SLACK, min(MAX_WIDTH, count)), width)
    first = np.concatenate([[0], np.cumsum(room)]).astype(Index)
    held, shares = np.empty(first[-1], dtype=Index), np.empty(first[-1])
    places = _places(start, first)
    held[places], shares[places] = start.indices, start.data
    totals = start.T @ level.degree

    most = int(neighbours.max())
    reach = int(np.sort(room)[-most:].sum())
    slot, names = np.zeros((2, count + 1), dtype=Index)
    row, slope = np.zeros((2, count + 1))
    near = np.zeros(most + 1, dtype=Index), np.empty(reach, dtype=Index), np.empty(reach)
    gap = np.empty(most)
    scale = resolution / level.degree.sum()

    unrest = np.full(n, np.inf)
    checked = totals.copy()
    n_iter, converged = 0, False
    while n_iter < max_iter and not converged:
        node = 0
        while node < n:
            node = kernels.sweep(
                *level.csr, level.degree, pinned, first, width, held, shares, totals, unrest,
                slot, names, row, slope, *near, gap, scale, tol, node, BUDGET * 4,
            )  # fmt: skip
        n_iter += 1
        if not ((unrest > tol * level.degree) & ~pinned).any():
            # Rows also feel the communities' totals, which drift without any neighbour moving.
            converged = scale * np.abs(totals - checked).max() <= tol
            checked = totals.copy()
            unrest.fill(np.inf)

    indptr = np.concatenate([[0], np.cumsum(width)]).astype(np.int32)
    degrees = sp.csr_array(
        (np.empty(indptr[-1]), np.zeros(indptr[-1], dtype=np.int32), indptr), shape=start.shape
    )
    places = _places(degrees, first)
    degrees.indices[:], degrees.data[:] = held[places], shares[places]
    degrees.sort_indices()
    return Relaxed(degrees, n_iter, bool(converged))


def objective(level: Level, degrees: Sparse, resolution: float) -> float:
    """Return ``D / 2m``."""
    rows = degrees.indptr.astype(Index), degrees.indices.astype(Index), degrees.data
    parts = n_parts(len(level.indices))
    cuts = np.linspace(0, len(level), parts + 1).astype(int).tolist()

    def add(part: int) -> float:
        scratch = np.zeros(degrees.shape[1])
        return kernels.edge_terms(*level.csr, *rows, scratch, cuts[part], cuts[part + 1])

    edges = sum(in_parts(add, parts))
    total = level.degree.sum()
    return float(edges / total + resolution * ((degrees.T @ level.degree / total) ** 2).sum())


def _places(degrees: Sparse, first: Ints) -> Ints:
    """Return where each stored entry lies when row i starts at `first[i]`."""
    shifts = first[:-1].astype(np.int64) - degrees.indptr[:-1]
    return np.arange(degrees.nnz) + per_entry(degrees, shifts)
