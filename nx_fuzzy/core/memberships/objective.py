"""The goal function of a result, by the exact weights."""

import numpy as np

from ...runtime.compilation import kernel
from ...runtime.prefetch import prefetch
from ...runtime.threads import in_parts
from ..arrays import Floats, Sparse
from ..crisp.leiden import thread_blocks
from ..null_models import NullModel
from .rows import Rows


def objective(adjacency: Sparse, memberships: Sparse, null: NullModel, resolution: float) -> float:
    """Return ``D``: the squared errors on the edges, plus the null model's term."""
    edges, rows = Rows.of(adjacency), Rows.of(memberships)
    blocks = thread_blocks(adjacency)

    def some_rows(part: int) -> float:
        return _edge_term(edges, rows, *blocks[part], np.zeros(memberships.shape[1]))

    squares = sum(in_parts(some_rows, len(blocks)))
    return null.objective(squares, adjacency, memberships, resolution)


@kernel
def _edge_term(edges: Rows, rows: Rows, start: int, stop: int, row: Floats) -> float:
    """Return ``sum_j |A_ij| (t_ij - s_ij)^2``, over some rows i.

    `row` is by community, and all zeros between nodes.
    """
    indptr, indices, weights = edges
    starts, communities, values = rows
    squares = 0.0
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
        for p in range(starts[i], starts[i + 1]):
            row[communities[p]] = 0.0
    return squares
