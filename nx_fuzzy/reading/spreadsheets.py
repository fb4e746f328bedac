"""A delimited text file to its columns of sources, targets and weights."""

import io
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Ints, Mask
from ..inputs.checks import integer, show, wrong_type
from ..inputs.errors import FuzzyInputError
from . import doubts
from .headers import COMMENT, Layout, find_layout, heading, is_number
from .tables import Table, read_table
from .text_files import read_text

#: The first line of a file from KONECT: the kind of graph, and the kind of weights.
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
#: That of a Matrix Market file: how its entries are listed, and their type.
_MARKET = re.compile(r"%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w+)", re.IGNORECASE)
#: What stands for a missing number, and so heads no column.
_MISSING = ("", "-", "na", "n/a", "nan", "null", "none")


class Sheet(NamedTuple):
    """The rows that are edges, and their separator."""

    lines: Ints
    sources: list[str]
    targets: list[str]
    #: ``None`` if the file has no such column.
    weights: list[str] | None
    sep: str
    #: Whether the file says that sources and targets are two kinds of node, numbered apart.
    is_bipartite: bool


def read_sheet(
    path: Any, wanted: Sequence[Any], sep: Any, encoding: str | None, skip_lines: Any
) -> Sheet:
    """Read the `wanted` columns: the source's, the target's and the weight's."""
    if not isinstance(skip_lines, Collection):
        raise wrong_type("skip_lines", skip_lines, "a list of line numbers")
    if sep is not None and not (isinstance(sep, str) and len(sep) == 1):
        raise wrong_type("sep", sep, "one character")
    skipped = {integer("A line in skip_lines", line) for line in skip_lines}
    lines = io.StringIO(read_text(path, encoding), newline="").readlines() or [""]
    for number in skipped:
        lines[number - 1 : number] = [""]
    if declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        sep, lines[0] = sep or declared[1], ""
    konect, market = _KONECT.match(lines[0]), _MARKET.match(lines[0])
    if market and market[1].casefold() != "coordinate":
        raise FuzzyInputError(
            "This Matrix Market file lists a whole matrix, not edges. Load it with "
            "scipy.io.mmread, and pass that as the graph."
        )
    layout = find_layout(lines, wanted, sep)
    table = _without_headers(_without_comments(read_table(lines, layout), layout), layout)

    # Those two formats say in their first line what their columns are.
    is_declared = bool(konect or market) and not layout.header
    is_bipartite = is_declared and konect is not None and konect[1] == "bip"
    if is_declared and market and len(table):  # its first row gives the matrix's shape
        is_bipartite, table = table.row(0)[0] != table.row(0)[1], table.only(slice(1, None))
    has_weights = not konect or konect[2] not in ("unweighted", "dynamic")
    if is_declared and has_weights and wanted[2] is None and table.column(2).any():
        layout = layout._replace(weight=2)

    doubts.check_widths(table, layout)
    if not (is_declared or layout.header):
        if wanted[0] is None and wanted[1] is None:
            doubts.check_guessed_ends(table)
        doubts.warn_of_a_possible_header(table, layout)
    if not is_declared and wanted[2] is None and layout.weight is None:
        doubts.warn_of_unused_weights(table, layout)
    sources, targets = (table.column(k).tolist() for k in (layout.source, layout.target))
    weights = None if layout.weight is None else table.column(layout.weight).tolist()
    return Sheet(table.lines, sources, targets, weights, layout.sep, is_bipartite)


def _is_marked(table: Table) -> Mask:
    """Mark the rows that begin as a comment does."""
    return np.isin(table.column(0).astype("U1"), ["#", "%"])


def _has_ids(table: Table, layout: Layout) -> bool:
    """Tell whether the ends are numbers, in all rows but perhaps the first."""
    rest = table.only(slice(1 if len(table) > 1 else 0, None))
    ends = (rest.column(k) for k in (layout.source, layout.target))
    return len(rest) > 0 and all(
        ("".join(x).isdigit() and all(x)) or all(map(is_number, x)) for x in ends
    )


def _without_comments(table: Table, layout: Layout) -> Table:
    """Leave out the comments. A name may begin like one, so a whole row among names is none."""
    if not (is_marked := _is_marked(table)).any():
        return table
    has_ids, keep = _has_ids(table.only(~is_marked), layout), ~is_marked
    for r in np.flatnonzero(is_marked).tolist():
        cells = table.row(r)
        is_row = all(any(cells[k : k + 1]) for k in (layout.source, layout.target))
        is_row &= len(cells) <= len(layout.header or cells)
        is_bare = layout.sep == " " and cells[0] in ("#", "%")
        keep[r] = not COMMENT.match(cells[0]) or (is_row and not has_ids and not is_bare)
    return table.only(keep)


def _without_headers(table: Table, layout: Layout) -> Table:
    """Leave out a header above columns that were given by number, and the repeats of any."""
    header = layout.header
    while not layout.header and len(table) > 1 and _is_header(table, layout):
        header, table = table.row(0), table.only(slice(1, None))
    if len(header) <= max(layout.source, layout.target):
        return table
    # Joined files repeat their header, and not always in the same case.
    names, sources = (
        [heading(header[k]) for k in (layout.source, layout.target)],
        table.column(layout.source),
    )
    spellings = {cell for cell in set(sources) if heading(cell) in names}
    keep = np.ones(len(table), dtype=bool)
    for r in (r for r, cell in enumerate(sources if spellings else ()) if cell in spellings):
        cells = table.row(r)
        found = [heading("".join(cells[k : k + 1])) for k in (layout.source, layout.target)]
        keep[r] = found != names
        if found == names[::-1] and sorted(map(heading, cells)) == sorted(map(heading, header)):
            raise FuzzyInputError(
                f"Line {table.lines[r]} repeats the header in another order: {show(cells)}. "
                "Put the columns below it in the first order, and delete it."
            )
    return table.only(keep)


def _is_header(table: Table, layout: Layout) -> bool:
    """Tell whether the first row can only be a header."""
    cells, rest = table.row(0), table.only(slice(1, None))
    source, target = ("".join(cells[k : k + 1]) for k in (layout.source, layout.target))
    if (heading(source), heading(target)) in [("source", "target"), ("from", "to")]:
        return True
    if is_number(source) or is_number(target) or target.startswith("#"):
        return False
    if _has_ids(table.only(np.append(True, ~_is_marked(rest))), layout):
        return True
    ends = {*rest.column(layout.source), *rest.column(layout.target)}
    if source in ends or target in ends:
        return False
    is_marked = source.startswith("#") and not any(end.startswith("#") for end in ends)
    return is_marked or any(
        cell.casefold() not in _MISSING
        and not is_number(cell)
        and doubts.holds_numbers(rest.column(k))
        for k, cell in enumerate(cells)
    )
