"""A delimited text file to rows of source, target and weight, all still text."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .checks import integer, show, wrong_type
from .errors import FuzzyInputError, warn

_SEPARATORS = ",;\t|"
_ENDS = (("source", "target"), ("from", "to"))
_LIKE_WEIGHTS = ("weights", "strength", "value", "count")
#: The header is looked for this far down, which is past any title.
_TITLE_LINES = 200
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it begins with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: No-break spaces pass for spaces, and the others for nothing.
_UNSEEN = str.maketrans("\xa0\u202f", "  ", "\ufeff\u200b\x1a")


class Row(NamedTuple):
    """One row of the file. `weight` is ``None`` if the file has no such column."""

    line: int
    source: str
    target: str
    weight: str | None


def read_rows(
    path: Any, wanted: Sequence[Any], sep: Any, encoding: str | None, skip_lines: Any
) -> tuple[list[Row], str]:
    """Return the rows below the header that are not empty, and the separator."""
    if not isinstance(skip_lines, Collection):
        raise wrong_type("skip_lines", skip_lines, "a list of line numbers")
    if sep is not None and not (isinstance(sep, str) and len(sep) == 1):
        raise wrong_type("sep", sep, "one character")
    skipped = {integer("A line in skip_lines", line) for line in skip_lines}
    text = io.StringIO(_decode(path, encoding).lstrip("\ufeff"), newline="")
    lines = ["" if number in skipped else line for number, line in enumerate(text, 1)]
    if lines and (declared := re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)):
        sep, lines[0] = sep or declared[1], ""
    start, sep, header, columns = _find_header(lines, wanted, sep)

    rows, reader = [], csv.reader(lines[start:], delimiter=sep, skipinitialspace=True)
    line = start + 1
    try:
        for raw in reader:
            cells = list(map(_clean, raw))
            if any(cells) and cells != header:  # joined files repeat their header
                rows.append(_row(line, cells, len(header), columns, sep))
            line = start + reader.line_num + 1
    except csv.Error as error:
        raise FuzzyInputError(
            f"The row on line {line} cannot be read ({error}). Close its quotes."
        ) from None
    return rows, sep


def _decode(path: Any, encoding: str | None) -> str:
    data = path.read() if hasattr(path, "read") else Path(path).read_bytes()
    if isinstance(data, str):
        return data
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")):
        raise FuzzyInputError("The file is a workbook or an archive. Save it as CSV, or unpack it.")
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if not (marked or encoding) and b"\0" in data[:8]:  # UTF-16 pads the separators with zeros
        marked = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    name = marked or encoding or "utf-8"
    try:
        return data.decode(name)
    except LookupError:
        raise FuzzyInputError(f"encoding={encoding!r} is not known. Try 'cp1252'.") from None
    except UnicodeDecodeError as error:
        before = error.object[: error.start].decode(name, "replace")
        line = len(re.findall(r"\r\n|\r|\n", before)) + 1
        raise FuzzyInputError(
            f"The text on line {line} is not {name.upper()}, and a legacy encoding cannot be told "
            "from the file. Name it, such as encoding='cp1252' for Western European Windows."
        ) from None


def _clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_UNSEEN))
    return cell.strip().rstrip("\x1a")  # old Windows programs end a file with Ctrl-Z


def _find_header(
    lines: list[str], wanted: Sequence[Any], sep: str | None
) -> tuple[int, str, list[str], list[int | None]]:
    """Return the index of the first line of data, the separator, the header and the columns."""
    source, target, weight = wanted
    for name, value in zip(("source", "target", "weight"), wanted, strict=True):
        if not (value is None or isinstance(value, str) or (value is False and name == "weight")):
            integer(name, value, 0)
    choices = [(a if source is None else source, b if target is None else target) for a, b in _ENDS]
    has_header = any(isinstance(name, str) for name in (*choices[0], weight))
    for index, line in enumerate(lines[:_TITLE_LINES]):
        for mark in sep or sorted(_SEPARATORS, key=lambda mark: mark == "," or mark not in line):
            header = [
                _clean(cell)
                for cell in next(csv.reader([line], delimiter=mark, skipinitialspace=True), [])
            ]
            for ends in choices:
                columns = [_column(header, name, index + 1) for name in ends]
                if None in columns or columns[0] == columns[1]:
                    continue
                columns.append(_weight_column(header, weight, has_header, index + 1))
                return (
                    (index + 1, mark, header, columns) if has_header else (index, mark, [], columns)
                )
    number, text = next(((k, x.strip()) for k, x in enumerate(lines, 1) if x.strip()), (1, ""))
    names = " or ".join(dict.fromkeys(f"{a!r} and {b!r}" for a, b in choices))
    raise FuzzyInputError(
        f"No row has the headers {names}; line {number} is {show(text)}. Name the columns with "
        "source= and target=, or number them from 0 if there is no header. An unusual separator "
        "needs sep=."
    )


def _column(header: list[str], name: str | int, line: int) -> int | None:
    if not isinstance(name, str):
        return name if name < len(header) and any(header) else None
    found = [k for k, cell in enumerate(header) if cell.casefold() == _clean(name).casefold()]
    found = [k for k in found if header[k] == name] or found if len(found) > 1 else found
    if len(found) > 1:
        raise FuzzyInputError(
            f"The header on line {line} has {name!r} twice. Rename one, or give its number, from 0."
        )
    return found[0] if found else None


def _weight_column(header: list[str], weight: Any, has_header: bool, line: int) -> int | None:
    if weight is False or (weight is None and not has_header):
        return None
    column = _column(header, "weight" if weight is None else weight, line)
    if column is None and weight is not None:
        raise FuzzyInputError(
            f"weight={weight!r} is not a column of line {line}. Use one of {show(header)}."
        )
    alike = [x for x in header if x.casefold() in _LIKE_WEIGHTS or "weight" in x.casefold()]
    if column is None and alike:
        warn(
            f"No column is headed 'weight', so every edge counts as 1. "
            f"Pass weight={alike[0]!r}, or False."
        )
    return column


def _row(line: int, cells: list[str], width: int, columns: list[int | None], sep: str) -> Row:
    if width and any(cells[width:]):
        raise FuzzyInputError(
            f"The row on line {line} has more cells than the header: {show(cells)}. Quote a name "
            f"or a decimal comma that holds {sep!r}, or pass skip_lines=[{line}]."
        )
    source, target, weight = (None if k is None else "".join(cells[k : k + 1]) for k in columns)
    if re.search(r"[\r\n]", f"{source}{target}") and sep in f"{source}{target}":
        raise FuzzyInputError(f"A quote on line {line} runs on into the next rows. Close it.")
    return Row(line, source or "", target or "", weight)
