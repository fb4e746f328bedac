"""Weights as text to floats, with a decimal point or a decimal comma."""

import math
import re
from collections.abc import Sequence

from .checks import show
from .errors import FuzzyInputError
from .spreadsheets import Row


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
