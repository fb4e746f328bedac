"""A delimited text file to rows of source, target and weight, and the weights to floats."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from .checks import integer, show, wrong_type
from .errors import FuzzyInputError, warn
from .headers import COMMENT, Layout, clean, find_layout, is_number, split
from .text_files import read_text

_LIKE_WEIGHTS = ("weights", "strength", "value", "count", "rating", "score", "sign", "correlation")
#: The first line of a file from KONECT: the kind of graph, and the kind of weights.
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")


class Row(NamedTuple):
    """One row of the file. `weight` is ``None`` if the file has no such column."""

    line: int
    source: str
    target: str
    weight: str | None


class Sheet(NamedTuple):
    """The rows that are edges, and their separator."""

    rows: list[Row]
    sep: str
    #: Whether the file says that sources and targets are two kinds of node, numbered apart.
    is_bipartite: bool


class _Record(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return "".join(self.cells[column : column + 1])


def read_sheet(
    path: Any, wanted: Sequence[Any], sep: Any, encoding: str | None, skip_lines: Any
) -> Sheet:
    """Read the `wanted` columns: the source's, the target's and the weight's."""
    if not isinstance(skip_lines, Collection):
        raise wrong_type("skip_lines", skip_lines, "a list of line numbers")
    if sep is not None and not (isinstance(sep, str) and len(sep) == 1):
        raise wrong_type("sep", sep, "one character")
    skipped = {integer("A line in skip_lines", line) for line in skip_lines}
    text = io.StringIO(read_text(path, encoding), newline="")
    lines = ["" if number in skipped else line for number, line in enumerate(text, 1)]
    if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
        sep, lines[0] = sep or declared[1], ""
    layout = find_layout(lines, wanted, sep)
    records = _without_remarks(list(_records(lines, layout)), layout)

    konect = _KONECT.match(lines[0]) if not layout.header else None
    if wanted[2] is None and konect and konect[2] not in ("unweighted", "dynamic"):
        layout = layout._replace(weight=2 if any(x.cell(2) for x in records) else None)
    _check_widths(records, layout)
    if wanted[2] is None and layout.weight is None:
        _warn_of_unused_weights(records, layout)
    _, _, _, source, target, weight = layout
    rows = [
        Row(x.line, x.cell(source), x.cell(target), None if weight is None else x.cell(weight))
        for x in records
    ]
    return Sheet(rows, layout.sep, konect is not None and konect[1] == "bip")


def _records(lines: list[str], layout: Layout) -> Iterator[_Record]:
    """Yield the rows below the header that are not empty."""
    reader, line = split(lines[layout.start :], layout.sep), layout.start + 1
    try:
        for raw in reader:
            end, cells = layout.start + reader.line_num, list(map(clean, raw))
            if end > line:
                _check_quotes(_Record(line, raw), lines[line - 1 : end], layout)
            if any(cells) and cells != layout.header:  # joined files repeat their header
                yield _Record(line, cells)
            line = end + 1
    except csv.Error as error:
        raise FuzzyInputError(
            f"The row on line {line} cannot be read ({error}). Close its quotes."
        ) from None


def _check_quotes(record: _Record, lines: list[str], layout: Layout) -> None:
    """Tell a cell that wraps over several `lines` from a stray quote that swallows rows."""
    sep, ends = layout.sep, (layout.source, layout.target)
    widths = [len(line.split(sep)) for line in lines[1:] if line.strip()]
    if not widths or max(widths) <= max(ends):
        return
    try:
        list(split(lines, sep, strict=True))
        is_closed = True
    except csv.Error:
        is_closed = False
    wrapped = [k for k, cell in enumerate(record.cells) if re.search(r"[\r\n]", cell)]
    is_ditto = any(re.match(rf" *[\r\n{re.escape(sep)}]", record.cells[k]) for k in wrapped)
    swallowed = f"A quote on line {record.line} runs on into the next rows"
    if not is_closed or is_ditto or any(k in ends and sep in record.cells[k] for k in wrapped):
        raise FuzzyInputError(f"{swallowed}. Close it, or remove it if it is a ditto mark.")
    if len(record.cells) in widths:
        warn(f"{swallowed}, which are read as part of its cell. If they are edges, remove it.")


def _without_remarks(records: list[_Record], layout: Layout) -> list[_Record]:
    """Leave out comments, and a header above columns that were given by number."""
    ends = layout.source, layout.target

    def is_edge_of_ids(record: _Record) -> bool:
        return all(is_number(record.cell(k)) for k in ends)

    def is_comment(record: _Record) -> bool:
        """A name may begin like a comment, so a whole row among others of names is none."""
        if not COMMENT.match(record.cells[0]):
            return False
        is_row = all(map(record.cell, ends)) and len(record.cells) <= len(
            layout.header or record.cells
        )
        return has_ids or not is_row or record.cells[0] in ("#", "%") * (layout.sep == " ")

    plain = [record for record in records if not record.cells[0].startswith(("#", "%"))]
    has_ids = any(map(is_edge_of_ids, plain)) and all(map(is_edge_of_ids, plain[1:]))
    records = [record for record in records if not is_comment(record)]
    while not layout.header and len(records) > 1:
        source, target = (records[0].cell(k) for k in ends)
        are_words = not (is_number(source) or is_number(target) or target.startswith("#"))
        is_named = (source.casefold(), target.casefold()) in [("source", "target"), ("from", "to")]
        if not (is_named or (has_ids and are_words)):
            break
        records = records[1:]
    return records


def _check_widths(records: list[_Record], layout: Layout) -> None:
    """Look for rows in which a separator inside a name or a number has shifted the cells."""
    sep, header = layout.sep, layout.header
    named = max((k + 1 for k, cell in enumerate(header) if cell), default=0)
    named = max(named, layout.source + 1, layout.target + 1, (layout.weight or 0) + 1)
    narrowest = min((len(record.cells) for record in records), default=0)
    for line, cells in records:
        fix = f"Quote a name or a decimal comma that holds {sep!r}, or pass skip_lines=[{line}]."
        said = f"The row on line {line} has more cells than"
        if not header:
            if sep == " " and len(cells) > narrowest and not all(map(is_number, cells)):
                raise FuzzyInputError(f"{said} others: {show(cells)}. {fix}")
        elif any(cells[len(header) :]):
            raise FuzzyInputError(f"{said} the header: {show(cells)}. {fix}")
        # Had the cells shifted, a last column of weights would have spilled a number.
        elif any(cells[named:]) and (
            layout.weight != named - 1 or any(map(is_number, cells[named:]))
        ):
            warn(f"{said} the header names: {show(cells)}. The others are ignored. {fix}")
            return


def _warn_of_unused_weights(records: list[_Record], layout: Layout) -> None:
    """Warn of a column that is named like weights, or that holds negative numbers."""
    width = len(layout.header) or max((len(record.cells) for record in records), default=0)
    for k in sorted(set(range(width)) - {layout.source, layout.target}):
        name = layout.header[k] if layout.header else ""
        values = [cell for record in records if (cell := record.cell(k))]
        is_signed = any(x[0] in "-\N{MINUS SIGN}" for x in values) and all(map(is_number, values))
        if is_signed or name.casefold() in _LIKE_WEIGHTS or "weight" in name.casefold():
            warn(
                "No column is headed 'weight', so every edge counts as 1"
                + (", even where a negative number says otherwise" if is_signed else "")
                + f". Pass weight={name or k!r}, or False."
            )
            return


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{other} '\u2019]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def read_numbers(rows: Sequence[Row], sep: str, decimal: str | None) -> list[float]:
    """Return each row's weight; 1 for an empty cell."""
    cells = [(row.weight or "1").replace("\N{MINUS SIGN}", "-") for row in rows]
    mark = decimal or _decimal_mark(rows, cells, sep)
    plain = str.maketrans(mark, ".", ",. '\u2019".replace(mark, ""))
    values = [float(x.translate(plain)) if _NUMBER[mark].fullmatch(x) else math.nan for x in cells]
    for row, value in zip(rows, values, strict=True):
        if not math.isfinite(value):
            raise FuzzyInputError(
                f"The weight on line {row.line} is {show(row.weight)}, which is not a finite "
                f"number with decimal={mark!r}. Correct it, or pass skip_lines=[{row.line}], "
                "or name another column with weight=, or ignore the weights with weight=False."
            )
    return values


def _decimal_mark(rows: Sequence[Row], cells: list[str], sep: str) -> str:
    """Return the mark that the numbers show, or else that the separator implies."""
    unsure: list[Row] = []
    for row, cell in zip(rows, cells, strict=True):
        if "," not in cell and "." not in cell:
            continue
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if marks == ["."] or (marks == [","] and sep != ","):
            return marks[0]
        # Spreadsheets separate by semicolons where the comma is the decimal mark.
        if marks and ("," in cell) != (sep == ";"):
            unsure.append(row)
    if unsure:
        raise FuzzyInputError(
            f"The weight on line {unsure[0].line} is {show(unsure[0].weight)}, and the file does "
            "not settle whether that marks decimals or thousands. Pass decimal=',' or decimal='.'."
        )
    return "," if sep == ";" else "."
