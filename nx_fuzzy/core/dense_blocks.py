"""Read weights in blocks of rows, so that a dense matrix is never copied whole."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .arrays import Floats, Ints, Sparse
from .memberships.matrices import one_hot
from .rows import csr, row_lengths, subgraph
from .weights import positive

#: Cells handled at a time: a block and its temporaries stay in the processor's cache.
_BLOCK = 2**18


class Block(NamedTuple):
    """Node ``rows[r]`` has ``weights[r, k]`` to node ``columns[r, k]``; 0 is no tie."""

    rows: Ints
    columns: Ints
    weights: Floats


#: Yields a matrix's blocks afresh on each call.
Blocks = Callable[[], Iterator[Block]]


def cell_blocks(cells: NDArray[Any], loops: int = 0, *, add_up: bool = False) -> Iterator[Block]:
    """Yield a dense matrix, with its diagonal times `loops`, and with `add_up` its transpose."""
    n = len(cells)
    size = 1 + _BLOCK // n
    for start in range(0, n, size):
        weights = np.array(cells[start : start + size], dtype=float, order="C")
        if add_up:
            weights += cells[:, start : start + size].T
        rows = np.arange(start, start + len(weights))
        weights[rows - start, rows] *= loops
        yield Block(rows, np.broadcast_to(np.arange(n), weights.shape), weights)


def padded_blocks(adjacency: Sparse) -> Iterator[Block]:
    """Yield the rows that are not empty, those of about one width together."""
    lengths = row_lengths(adjacency)
    powers = np.frexp(lengths)[1]
    for power in np.unique(powers[lengths > 0]):
        alike = np.flatnonzero(powers == power)
        slots = np.arange(lengths[alike].max())
        size = 1 + _BLOCK // len(slots)
        for start in range(0, len(alike), size):
            rows = alike[start : start + size]
            filled = slots < lengths[rows, None]
            positions = (adjacency.indptr[rows, None] + slots) * filled
            yield Block(rows, adjacency.indices[positions], adjacency.data[positions] * filled)


def blocks_of(adjacency: Sparse | Blocks) -> Iterator[Block]:
    """Yield the blocks of a sparse or a dense matrix."""
    return adjacency() if callable(adjacency) else padded_blocks(adjacency)


def among(adjacency: Sparse | Blocks, nodes: Ints) -> Sparse | Blocks:
    """Return the graph of some `nodes`, which are in rising order. A dense one is not copied."""
    if not callable(adjacency):
        return subgraph(adjacency, nodes)

    def blocks() -> Iterator[Block]:
        for block in adjacency():
            rows, _, weights = block
            start, stop = np.searchsorted(nodes, [rows[0], rows[-1] + 1])
            if len(nodes) == weights.shape[1]:
                yield block
            elif start < stop:
                weights = weights[nodes[start:stop] - rows[0]][:, nodes]
                columns = np.broadcast_to(np.arange(len(nodes)), weights.shape)
                yield Block(np.arange(start, stop), columns, weights)

    return blocks


def as_sparse(adjacency: Sparse | Blocks) -> Sparse:
    """Return a symmetric sparse matrix; a dense one may have been symmetric only up to rounding."""
    if not callable(adjacency):
        return adjacency
    matrix = sp.vstack([sp.csr_array(block.weights) for block in adjacency()], "csr")
    return matrix.maximum(matrix.T)


def positive_rows(adjacency: Sparse | Blocks) -> Iterable[Sparse | Floats]:
    """Return the positive weights, as one sparse matrix or as runs of a dense one's rows."""
    return (
        (np.maximum(x.weights, 0) for x in adjacency())
        if callable(adjacency)
        else [positive(adjacency)]
    )


def weights_to(adjacency: Sparse | Blocks, labels: Ints, count: int) -> Sparse:
    """Return each node's positive weight to the nodes of each of `count` labels.

    A row may list a label once for each edge, which SciPy reads as their sum. It then shares the
    weights of `adjacency`, so nothing may sort it in place.
    """
    if callable(adjacency):
        crisp = one_hot(labels, count)
        return sp.vstack([sp.csr_array(rows @ crisp) for rows in positive_rows(adjacency)], "csr")
    positive_part = positive(adjacency)
    return csr(
        positive_part.data,
        labels[positive_part.indices],
        positive_part.indptr,
        (len(labels), count),
    )
