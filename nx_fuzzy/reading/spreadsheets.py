"""A delimited text file to its columns of sources, targets and weights."""

import io
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..inputs.checks import integer, show, wrong_type
from ..inputs.errors import FuzzyInputError, warn
from ..inputs.nodes.labels import is_missing
from . import misreadings
from .declared import (
    Declaration,
    check_sizes,
    lasting_edges,
    read_konect,
    with_plain_numbers,
)
from .headers import COMMENT, Layout, are_one_kind, find_layout, heading, is_number
from .matrix_market import BANNER, read_market
from .r_tables import row_names_separator, with_quotes_doubled
from .tables import Table, read_table
from .text_files import read_text


class Sheet(NamedTuple):
    """The rows that are edges, and their separator."""

    lines: Ints
    sources: list[str]
    targets: list[str]
    #: ``None`` if the file has no such column, and numbers where SciPy has read them.
    weights: list[str] | Floats | None
    sep: str
    #: The headers of the two ends, if they have any.
    names: list[str]
    declared: Declaration


def read_sheet(
    path: Any,
    wanted: Sequence[Any],
    sep: Any,
    encoding: str | None,
    skip_lines: Any,
) -> Sheet:
    """Read the `wanted` columns: the source's, the target's and the weight's."""
    if not isinstance(skip_lines, Collection):
        raise wrong_type("skip_lines", skip_lines, "a list of line numbers")
    if sep is not None and not (isinstance(sep, str) and len(sep) == 1):
        raise wrong_type("sep", sep, "one character")
    skipped = {integer("A line in skip_lines", line) for line in skip_lines}
    text = read_text(path, encoding)
    lines = io.StringIO(text, newline="").readlines() or [""]
    if '\\"' in text:
        lines = [with_quotes_doubled(line) if '\\"' in line else line for line in lines]
    for number in skipped:
        lines[number - 1 : number] = [""]
    if hint := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE):
        sep, lines[0] = sep or hint[1], ""
    first = next((k for k, line in enumerate(lines) if line.strip(",;\t\r\n ")), 0)
    if BANNER.match(lines[first]):
        rows, columns, values, declared = read_market(lines, first, wanted)
        return Sheet(np.empty(0, dtype=int), rows, columns, values, " ", [], declared)
    if (declared := read_konect(lines, first)).start:
        table, layout = _declared_table(lines, wanted, sep, declared)
        check_sizes(declared, len(table) + len(skipped))
        table = with_plain_numbers(table, declared)
        if declared.values == "events" and layout.weight is None:
            table = lasting_edges(table, is_symmetric=declared.is_symmetric)
        declared = declared.reversed() if layout.source > layout.target else declared
        header: list[str] = []
    else:
        table, layout, header = _typed_table(lines, wanted, sep)
    sources, targets = (table.column(k).tolist() for k in (layout.source, layout.target))
    weights = None if layout.weight is None else table.column(layout.weight).tolist()
    names = [header[k] for k in (layout.source, layout.target) if k < len(header)]
    return Sheet(table.lines, sources, targets, weights, layout.sep, names, declared)


def _declared_table(
    lines: list[str], wanted: Sequence[Any], sep: str | None, declared: Declaration
) -> tuple[Table, Layout]:
    """Read the rows of a format that has no header, unless the caller names one in a comment."""
    source, target, weight = wanted
    # In these formats any run of blanks separates. Some collections put commas in their place.
    first = next((line for line in lines[declared.start :] if line.strip()), "")
    sep = sep or (None if re.search(r"[,;|]", first) else " ")
    if any(isinstance(name, str) for name in wanted):
        layout = find_layout(lines, wanted, sep)
        layout = layout._replace(start=max(layout.start, declared.start), header=[])
    else:
        ends = source or 0, 1 if target is None else target
        rows = [""] * declared.start + lines[declared.start :]
        layout = Layout(declared.start, " ", [], *ends)
        if any(map(str.strip, rows)):
            layout = find_layout(rows, (*ends, weight), sep)
    table = _without_comments(read_table(lines, layout), layout)
    if declared.values == "weights" and weight is None and table.column(2).any():
        layout = layout._replace(weight=2)
    misreadings.check_row_lengths(table, layout)
    return table, layout


def _typed_table(
    lines: list[str], wanted: Sequence[Any], sep: str | None
) -> tuple[Table, Layout, list[str]]:
    """Read the rows of a file that declares nothing; return its header too, if it has one."""
    is_first_wanted = 0 in wanted[:2]
    if mark := row_names_separator(lines, sep, is_first_wanted or wanted[0] is None):
        lines[0], sep = f'""{mark}{lines[0]}', mark
        if is_first_wanted:  # so the caller counts the columns as the header has them
            wanted = [x + 1 if type(x) is int else x for x in wanted]
    layout = find_layout(lines, wanted, sep)
    table, header = _without_headers(_without_comments(read_table(lines, layout), layout), layout)
    misreadings.check_row_lengths(table, layout)
    if not layout.header:
        if wanted[0] is None and wanted[1] is None:
            misreadings.check_guessed_ends(table)
        if not header:
            misreadings.warn_of_a_possible_header(table, layout)
    is_listed = misreadings.warn_of_further_targets(table, layout)
    if wanted[2] is None and layout.weight is None and not is_listed:
        misreadings.warn_of_unused_weights(table, layout)
    return table, layout, header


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


def _without_headers(table: Table, layout: Layout) -> tuple[Table, list[str]]:
    """Leave out a header above columns that were given by number, and the repeats of any."""
    header = layout.header
    while not layout.header and len(table) > 1 and _is_header(table, layout, bool(header)):
        header, table = table.row(0), table.only(slice(1, None))
    if len(header) <= max(layout.source, layout.target):
        return table, header
    # Joined files repeat their header, and not always in the same case.
    names = [heading(header[k]) for k in (layout.source, layout.target)]
    sources = table.column(layout.source)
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
    return table.only(keep), header


def _is_header(table: Table, layout: Layout, is_below_one: bool) -> bool:
    """Tell whether the first row is a header. If that is only likely, warn that it is left out."""
    cells, rest = table.row(0), table.only(slice(1, None))
    source, target = ("".join(cells[k : k + 1]) for k in (layout.source, layout.target))
    if (heading(source), heading(target)) in [("source", "target"), ("from", "to")]:
        return True
    if [cell for cell in cells if cell] == [str(k) for k in range(len(cells) - (not cells[0]))]:
        # pandas numbers the columns that have no names.
        ends = (misreadings.holds_numbers(rest.column(k)) for k in (layout.source, layout.target))
        return not cells[0] or not all(ends)
    if any(is_number(x) or is_missing(x) for x in (source, target)) or target.startswith("#"):
        return False
    if _has_ids(table.only(np.append(True, ~_is_marked(rest))), layout):
        return True
    nodes = {*rest.column(layout.source), *rest.column(layout.target)}
    if source in nodes or target in nodes:
        return False
    if source.startswith("#") and not any(node.startswith("#") for node in nodes):
        return True
    # A word that stands once, above a column of numbers, is likely its name.
    words = [
        k
        for k, cell in enumerate(cells)
        if not (is_number(cell) or is_missing(cell))
        and misreadings.holds_numbers(rest.column(k))
        and cell not in rest.column(k)
    ]
    is_sure = are_one_kind(source, target) or any(map(misreadings.names_weights, cells))
    if words and (is_below_one or not is_sure):
        warn(
            f"Line {table.lines[0]}, {show(cells)}, was left out as a header, since "
            f"{show(cells[words[0]])} stands above numbers. If it is one, pass skip_lines="
            f"[{table.lines[0]}]. If it is an edge, move it down."
        )
    return bool(words)
