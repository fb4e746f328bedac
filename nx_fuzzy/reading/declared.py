"""What a file declares of its rows, and KONECT's files, whose first two lines do that."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Mask
from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError, warn
from ..inputs.limits import MOST_ISOLATED
from .tables import Table

_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
_INDEX = re.compile(r"\+?(\d{1,30})(?:\.0*)?", re.ASCII)
#: KONECT's second line: the number of edges, then of the nodes of one kind or of two.
_COUNTS = re.compile(r"%\s*(\d+)\s+(\d+)(?:\s+(\d+))?\s*")
#: Mirrored entries that differ by less than this share differ by rounding.
_ROUNDING = 1e-9


class Declaration(NamedTuple):
    """What a file says of itself. By default, nothing."""

    #: The index of the first line of edges; 0 if the file declares nothing.
    start: int = 0
    #: What the third column holds: "weights", "events", or "" for nothing of use.
    values: str = ""
    #: Whether a row stands for the other direction too.
    is_symmetric: bool = False
    #: Whether sources and targets are two kinds of node, numbered apart.
    is_bipartite: bool = False
    #: How many of each there are, also without an edge, and how many rows.
    shape: tuple[int, int] = (0, 0)
    n_rows: int | None = None
    #: The number of the line that declares those.
    line: int = 0
    #: Whether the rows are all the entries of a square matrix, which may be symmetric all the same.
    is_general: bool = False

    def reversed(self) -> "Declaration":
        """Return the declaration for a caller who reads the second column as the sources."""
        return self._replace(shape=self.shape[::-1])


def read_konect(lines: list[str], first: int) -> Declaration:
    """Read the declaration that ``lines[first]`` may begin, and skip the comments below it."""
    if not (konect := _KONECT.match(lines[first])):
        return Declaration()
    rows = (k for k in range(first, len(lines)) if lines[k].strip()[:1] not in "%")
    values = {"unweighted": "", "dynamic": "events"}.get(konect[2], "weights")
    declared = Declaration(next(rows, len(lines)), values, konect[1] == "sym", konect[1] == "bip")
    if not (counts := _COUNTS.fullmatch("".join(lines[first + 1 : first + 2]))):
        return declared
    shape = int(counts[2]), int(counts[3] or counts[2])
    shape = shape if declared.is_bipartite else (max(shape), max(shape))
    return declared._replace(shape=shape, n_rows=int(counts[1]), line=first + 2)


def check_sizes(declared: Declaration, n_rows: int) -> None:
    """Refuse what the graph could not hold, and a file that is not whole."""
    if max(declared.shape) > MOST_ISOLATED + 2 * n_rows:
        raise FuzzyInputError(
            f"Line {declared.line} declares {max(declared.shape):,} nodes for {n_rows:,} entries, "
            f"which is past the limit of {MOST_ISOLATED:,} nodes without an edge. Correct that "
            "line, or delete the lines above the edges to read only the nodes that have one."
        )
    if declared.n_rows is not None and n_rows < declared.n_rows:
        raise FuzzyInputError(
            f"Line {declared.line} declares {declared.n_rows:,} entries, but the file has only "
            f"{n_rows:,}. Fetch it again, or correct that line."
        )


def with_plain_numbers(table: Table, declared: Declaration) -> Table:
    """Write each index as plain digits, and check it against the shape."""
    if declared.n_rows is not None and len(table) > declared.n_rows:
        warn(
            f"Line {declared.line} declares {declared.n_rows:,} entries, but the file has "
            f"{len(table):,}. All are read. If that is right, correct the line."
        )
    cells = table.cells.copy()
    for k, size in enumerate(declared.shape):
        column, is_there = table.column(k), table.row_lengths > k
        plain = {cell: _index(cell) for cell in set(column[is_there])}
        if size and (bad := {x for x, i in plain.items() if i is None or not 1 <= i <= size}):
            r = next(r for r, cell in enumerate(column) if cell in bad)
            raise FuzzyInputError(
                f"The index {show(column[r])} on line {table.lines[r]} is no number from 1 to "
                f"{size:,}, as line {declared.line} declares. Correct one of the two lines, or "
                f"pass skip_lines=[{table.lines[r]}]."
            )
        if changed := {x: str(i) for x, i in plain.items() if i is not None and str(i) != x}:
            cells[table.starts[is_there] + k] = [changed.get(x, x) for x in column[is_there]]
    return replace(table, cells=cells)


def _index(cell: str) -> int | None:
    whole = _INDEX.fullmatch(cell)
    return int(whole[1]) if whole else None


def one_triangle(n: int, ends: Ints, weights: Floats | None) -> Mask:
    """Mark the entries of a general matrix to keep: if it is symmetric, each edge's only once."""
    values = np.ones(ends.shape[1]) if weights is None else weights
    matrix = sp.csr_array((values * (ends[0] != ends[1]), tuple(ends)), shape=(n, n))
    slack = _ROUNDING * abs(matrix)
    if not (abs(matrix - matrix.T) > slack).nnz:
        return ends[0] <= ends[1]
    if not (abs(matrix + matrix.T) > slack).nnz:
        raise FuzzyInputError(
            "This matrix is skew-symmetric, so the two directions of each tie would cancel. Pass "
            "directed=True, or weight=False."
        )
    return np.ones(len(values), dtype=bool)


def lasting_edges(table: Table, *, is_symmetric: bool) -> Table:
    """Return the last event of each pair, where that adds the edge and does not remove it."""
    try:
        signs, times = (np.array([float(x or 0) for x in table.column(k)]) for k in (2, 3))
    except ValueError as error:
        raise FuzzyInputError(
            f"An event's sign or time cannot be read ({error}). Correct it."
        ) from None
    pairs = list(zip(table.column(0), table.column(1), strict=True))
    key = frozenset if is_symmetric else tuple
    last = {key(pairs[r]): r for r in np.argsort(times, kind="stable").tolist()}
    return table.only(np.isin(np.arange(len(table)), list(last.values())) & (signs >= 0))
