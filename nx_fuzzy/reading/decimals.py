"""Weights as a spreadsheet writes them, with either decimal mark, to floats."""

import contextlib
import math
import re

import numpy as np

from ..core.arrays import Floats, Ints
from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{other} '\u2019]\d{{3}})+)"
    return re.compile(rf"[+-]?({whole}([{mark}]\d*)?|[{mark}]\d+)([eE][+-]?\d+)?", re.ASCII)


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def read_numbers(written: list[str], lines: Ints, sep: str, decimal: str | None) -> Floats:
    """Return the weight in each cell; 1 for an empty one."""
    cells = [cell.replace("\N{MINUS SIGN}", "-") for cell in written]
    if set(cells) <= {"+", "-", ""}:  # among numbers, a dash marks a missing one, and is refused
        return np.array([-1.0 if cell == "-" else 1.0 for cell in cells])
    mark, values = decimal or _decimal_mark(cells, lines, sep), None
    cells = [cell or "1" for cell in cells]
    if mark == "." and re.fullmatch(r"[-+.eE0-9]*", "".join(cells)):
        with contextlib.suppress(ValueError):  # most files need no pattern for each cell
            values = np.fromiter(map(float, cells), float, len(cells))
    if values is None:
        plain, number = str.maketrans(mark, ".", ",. '\u2019".replace(mark, "")), _NUMBER[mark]
        values = np.array(
            [float(x.translate(plain)) if number.fullmatch(x) else math.nan for x in cells]
        )
    if not np.isfinite(values).all():
        row = int(np.isfinite(values).argmin())
        raise FuzzyInputError(
            f"The weight on line {lines[row]} is {show(written[row])}, which is not a finite "
            f"number with decimal={mark!r}. Correct it, or pass skip_lines=[{lines[row]}], "
            "or name another column with weight=, or ignore the weights with weight=False."
        )
    return values


def _decimal_mark(cells: list[str], lines: Ints, sep: str) -> str:
    """Return the mark that the numbers show, or else that the separator implies."""
    unsure, has_whole = list[int](), any(cell.lstrip("+-").isdigit() for cell in cells)
    for row, cell in enumerate(cells):
        if "," not in cell and "." not in cell:
            continue
        marks = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(marks) == 1:
            return marks[0]
        # Spreadsheets separate by semicolons where the comma is the decimal mark.
        # But beside whole numbers, "610,250" may well be thousands there too.
        if marks and (("," in cell) != (sep == ";") or (sep == ";" and has_whole)):
            unsure.append(row)
    if unsure:
        raise FuzzyInputError(
            f"The weight on line {lines[unsure[0]]} is {show(cells[unsure[0]])}, and the file does "
            "not settle whether that marks decimals or thousands. Pass decimal=',' or decimal='.'."
        )
    return "," if sep == ";" else "."
