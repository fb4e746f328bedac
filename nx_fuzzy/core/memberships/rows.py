"""Write the rows of a matrix of memberships in kernels. Threads share the work by runs of rows."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...runtime.compilation import helper
from ...runtime.threads import in_parts
from ..arrays import Floats, Ints, Sparse
from ..crisp.leiden import kernel_arrays, thread_blocks
from ..labels import Index
from ..rows import csr

#: A row holds at most this many communities, or a hub's neighbours would inherit thousands.
MAX_ROW_LENGTH = 32
#: Added to a sum, this marks its community as listed, and is too small to change the sum.
SEEN = 1e-300
#: A share under this part of its row's largest is rounding error.
NOTHING = 1e-9


class Rows(NamedTuple):
    """A CSR matrix as the kernels take it, mostly with a column for each community."""

    starts: Ints
    communities: Ints
    values: Floats

    @classmethod
    def of(cls, matrix: Sparse) -> "Rows":
        """Wrap `matrix`, without a copy."""
        return cls(*kernel_arrays(matrix))


class Block(NamedTuple):
    """A run of nodes, and the room for their rows."""

    start: int
    stop: int
    #: The output: the length of each node's row, then the entries of this run's rows, one after
    #: another.
    row_lengths: Ints
    communities: Ints
    values: Floats
    #: Scratch: the communities that the current node has met, and two values by community, which
    #: are 0 between nodes.
    touched: Ints
    row: Floats
    spare: Floats


def by_rows(write: Callable[..., int], graph: Any, count: int, *arguments: Any) -> Sparse:
    """Return the matrix that the kernel ``write(block, graph, *arguments)`` writes, run by run."""
    n, spans = len(graph.indptr) - 1, thread_blocks(graph)
    row_lengths = np.empty(n, dtype=Index)

    def some_rows(part: int) -> tuple[Ints, Floats]:
        start, stop = spans[part]
        room = (stop - start) * min(count, MAX_ROW_LENGTH)  # memory is taken only as it is used
        block = Block(
            start, stop, row_lengths, np.empty(room, dtype=Index), np.empty(room),
            np.empty(count + 1, dtype=Index), np.zeros(count), np.zeros(count),
        )  # fmt: skip
        end = write(block, graph, *arguments)
        return block.communities[:end].view(np.int32).copy(), block.values[:end].copy()

    communities, values = map(np.concatenate, zip(*in_parts(some_rows, len(spans)), strict=True))
    indptr = np.zeros(n + 1, dtype=np.int32)
    np.cumsum(row_lengths, out=indptr[1:])
    return csr(values, communities, indptr, (n, count))


@helper
def store(block: Block, i: int, n_touched: int, least: float, end: int) -> int:
    """Move ``block.row`` to the output as row `i`, which begins at `end`; return where it ends.

    An entry is kept if it is at least `least` times the largest. Of too many such entries, about
    the `MAX_ROW_LENGTH` largest are kept.
    """
    _, _, row_lengths, communities, values, touched, row, _ = block
    largest = 1e10 * SEEN  # so that an entry that holds only `SEEN` is never kept
    for t in range(n_touched):
        largest = max(largest, row[touched[t]])
    low = high = least * largest
    n_kept = n_touched
    # Entries from `high` up fit, and those from `low` up fill the row.
    while n_kept > MAX_ROW_LENGTH:
        n_kept = 0
        for t in range(n_touched):
            n_kept += row[touched[t]] >= high
        if n_kept > MAX_ROW_LENGTH:
            low, high = high, 1.5 * high
    begin, room = end, MAX_ROW_LENGTH - n_kept
    for t in range(n_touched):
        c = touched[t]
        if row[c] >= high or (row[c] >= low and room > 0):
            communities[end], values[end] = c, row[c]
            end, room = end + 1, room - (row[c] < high)
        row[c] = 0.0
    row_lengths[i] = end - begin
    return end


@helper
def store_rescaled(block: Block, i: int, n_touched: int, least: float, begin: int) -> int:
    """Store a row as `store` does, and scale it to sum to 1."""
    if n_touched == 1:  # as for most nodes of a large graph
        block.communities[begin], block.values[begin] = block.touched[0], 1.0
        block.row[block.touched[0]], block.row_lengths[i] = 0.0, 1
        return begin + 1
    end, total = store(block, i, n_touched, least, begin), 0.0
    for p in range(begin, end):
        total += block.values[p]
    for p in range(begin, end):
        block.values[p] /= total
    return end
