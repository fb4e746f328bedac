"""The rows of a delimited file, kept by column so that a million take no loop each."""

import csv
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.arrays import Ints, Mask
from ..inputs.errors import FuzzyInputError, warn
from ..inputs.nodes.labels import clean
from .headers import Layout, split


@dataclass(frozen=True)
class Table:
    """Row r is on line ``lines[r]``, and has ``widths[r]`` of the `cells` from ``starts[r]`` on."""

    #: They end with an empty one, which stands for what a short row lacks.
    cells: NDArray[Any]
    starts: Ints
    row_lengths: Ints
    lines: Ints

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def n_columns(self) -> int:
        """The number of cells in the widest row."""
        return int(self.row_lengths.max(initial=0))

    def row(self, r: int) -> list[str]:
        """Return the cells of one row."""
        return list(self.cells[self.starts[r] : self.starts[r] + self.row_lengths[r]])

    def column(self, k: int) -> NDArray[Any]:
        """Return the cells of one column."""
        return self.cells[np.where(k < self.row_lengths, self.starts + k, -1)]

    def filled(self, first: int = 0) -> Mask:
        """Mark the rows that have anything in them, from the column `first` on."""
        if first >= self.n_columns:
            return np.zeros(len(self), dtype=bool)
        before = np.append(0, np.cumsum(self.cells.astype(bool)))
        return (
            before[self.starts + self.row_lengths]
            > before[self.starts + self.row_lengths.clip(0, first)]
        )

    def only(self, rows: Mask | slice) -> "Table":
        """Return some of the rows."""
        starts, row_lengths, lines = (x[rows] for x in (self.starts, self.row_lengths, self.lines))
        return replace(self, starts=starts, row_lengths=row_lengths, lines=lines)


def read_table(lines: list[str], layout: Layout) -> Table:
    """Return the rows below the header that are not empty."""
    reader, cells, stops, ends = split(lines[layout.start :], layout.sep), list[str](), [0], [0]
    try:
        for row in reader:
            cells += row
            stops.append(len(cells))
            ends.append(reader.line_num)
    except csv.Error as error:
        line = layout.start + ends[-1] + 1
        raise FuzzyInputError(
            f"The row on line {line} cannot be read ({error}). Close its quotes. If a cell is "
            f"really that long, raise csv.field_size_limit(), or pass skip_lines=[{line}]."
        ) from None
    firsts = layout.start + np.array(ends)
    text = "".join(cells)
    is_plain = text.isascii() and "\x1a" not in text and "\0" not in text
    cleaned = map(str.strip if is_plain else clean, [*cells, ""])
    table = Table(
        np.fromiter(cleaned, object, len(cells) + 1),
        np.array(stops[:-1], dtype=int), np.diff(stops), firsts[:-1] + 1,
    )  # fmt: skip
    if len(wrapped := np.flatnonzero(np.diff(firsts) > 1)):
        nodes = {*table.column(layout.source), *table.column(layout.target)}
    for r in wrapped.tolist():
        own = lines[firsts[r] : firsts[r + 1]]
        _check_quotes(firsts[r] + 1, cells[stops[r] : stops[r + 1]], own, layout, nodes)
    return table.only(table.filled())


def _check_quotes(
    line: int, cells: list[str], lines: list[str], layout: Layout, nodes: set[str]
) -> None:
    """Tell a cell that wraps over several `lines` from a stray quote that swallows rows.

    A swallowed row has as many cells as the others, and one of the `nodes` as an end.
    """
    sep, ends = layout.sep, (layout.source, layout.target)
    rows = [row for text in lines[1:] if len(row := text.split(sep)) > max(ends)]
    if not rows:
        return
    try:
        list(split(lines, sep, strict=True))
        is_closed = True
    except csv.Error:
        is_closed = False
    wrapped = [k for k, cell in enumerate(cells) if re.search(r"[\r\n]", cell)]
    is_ditto = any(re.match(rf" *[\r\n{re.escape(sep)}]", cells[k]) for k in wrapped)
    swallowed = f"A quote on line {line} runs on into the next rows"
    if not is_closed or is_ditto or any(k in ends and sep in cells[k] for k in wrapped):
        raise FuzzyInputError(f"{swallowed}. Close it, or remove it if it is a ditto mark.")
    if any(len(row) == len(cells) and {clean(row[k]) for k in ends} & nodes for row in rows):
        warn(f"{swallowed}, which are read as part of its cell. If they are edges, remove it.")
