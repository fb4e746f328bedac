"""Minimise the goal function one row of memberships at a time."""

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ...runtime.progress import advance
from ..arrays import BLOCK, Ints, Mask, Sparse, dominant, widths
from .descent_kernels import MAX_WIDTH, Goal, Rows, Scratch, State, sweep
from .leiden import AggregateGraph, Index

#: A residual above every tolerance but a pinned node's, which is infinite.
_ACTIVE = 1e300


class Settings(NamedTuple):
    """The goal function's two parameters, and when to stop."""

    resolution: float
    #: How far the edge term is the square ``(1 - s)^2`` rather than ``1 - s``.
    beta: float
    tol: float
    #: A row takes up a new community only with this share of its largest.
    entry: float
    max_iter: int


class Minimum(NamedTuple):
    """Where the descent ended, and after how many sweeps."""

    memberships: Sparse
    n_iter: int
    converged: bool


def minimise(
    graph: AggregateGraph, start: Sparse, pinned: Mask, active: Mask | None, settings: Settings
) -> Minimum:
    """Sweep until no row would move by more than about `tol`, from all rows or the `active`."""
    (n, count), price = start.shape, graph.price(settings.resolution)
    goal = Goal(price, settings.beta, float(graph.unit is None), settings.entry)
    tolerances = np.where(pinned, np.inf, settings.tol * graph.all_ties)
    residuals = np.where(np.ones(n, dtype=bool) if active is None else active, _ACTIVE, 0.0)
    state = State(graph.totals(start), residuals, tolerances)
    row, pull, reach, *by_slot = np.zeros((7, count + 1))
    scratch = Scratch(row, pull, reach, np.zeros(count + 1, dtype=Index), *by_slot)

    rows, labels, checked = _to_rows(start), dominant(start), state.totals.copy()
    passed, settled, stop, converged = 0, 0, n * settings.max_iter, False
    while passed < stop and not converged:
        if rows.ends[1] + MAX_WIDTH >= len(rows.values):
            rows = _to_rows(_from_rows(rows))
        passed, settled = sweep(
            graph.adjacency, rows, state, scratch, goal, passed, settled, stop, BLOCK
        )
        advance(3 * BLOCK)  # an edge takes as long here as three do in the crisp search
        if settled >= n:
            # Rows also feel the totals, which drift without any neighbour moving.
            drifted = price * np.abs(state.totals - checked) > settings.tol
            checked[drifted], residuals[drifted[labels]] = state.totals[drifted], _ACTIVE
            settled, converged = 0, not drifted.any()
    return Minimum(_from_rows(rows), max(-(-passed // n) - converged, 1), converged)


def _to_rows(memberships: Sparse) -> Rows:
    """Lay out a matrix for the kernels, with room to grow. Memory is taken only as it is used."""
    (n, count), width = memberships.shape, widths(memberships)
    end = count + memberships.nnz
    room = min(4 * end + 16 * n + 2 * MAX_WIDTH, 2**32 - 1)  # so that it is seldom done twice
    communities, values = np.empty(room, dtype=Index), np.empty(room)
    communities[:count], values[:count] = np.arange(count), 1
    communities[count:end], values[count:end] = memberships.indices, memberships.data
    first, spans = memberships.indptr[:-1], np.empty(2 * n, dtype=Index)
    spans[::2] = first = np.where(width > 1, first + count, memberships.indices[first])
    spans[1::2] = first + width
    return Rows(spans, communities, values, np.array([count, end], dtype=np.int64))


def _from_rows(rows: Rows) -> Sparse:
    """Return the rows as a matrix."""
    spans, communities, values, (count, _) = rows
    width = spans[1::2] - spans[::2]
    indptr = np.zeros(len(width) + 1, dtype=np.int32)
    np.cumsum(width, out=indptr[1:])
    places: Ints = np.arange(indptr[-1]) + (spans[::2] - indptr[:-1]).repeat(width)
    entries = values[places], communities[places].view(np.int32), indptr
    memberships = sp.csr_array(entries, (len(width), int(count)))
    memberships.sort_indices()
    return memberships
