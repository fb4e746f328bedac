"""Formats whose first line says what their rows mean: Matrix Market's and KONECT's."""

import re
from typing import NamedTuple

import numpy as np

from ..inputs.checks import show
from ..inputs.errors import FuzzyInputError
from .tables import Table

_MARKET = re.compile(r"%+\s*MatrixMarket\s+matrix\s+(\w+)\s+(\w+)[ \t]*([\w-]*)", re.IGNORECASE)
_KONECT = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)")
_SHAPE = re.compile(r"\s*(\d+)[\s,]+(\d+)(?:[\s,]+(\d+))?\s*")


class Declaration(NamedTuple):
    """What a file says of itself. By default, nothing."""

    #: The index of the first line of edges; 0 if the file declares nothing.
    start: int = 0
    #: What the third column holds: "weights", "events", "complex", or "" for nothing of use.
    values: str = ""
    #: What a row stands for in the other direction, in times its weight.
    mirror: int = 0
    #: Whether sources and targets are two kinds of node, numbered apart.
    is_bipartite: bool = False
    #: How many of each there are, also without an edge, and how many rows.
    shape: tuple[int, int] = (0, 0)
    n_rows: int | None = None


def read_declaration(lines: list[str]) -> Declaration:
    """Read the first line, and skip the comments below it."""
    market, konect = _MARKET.match(lines[0]), _KONECT.match(lines[0])
    if not (market or konect):
        return Declaration()
    start = next((k for k, x in enumerate(lines) if x.strip()[:1] not in "%"), len(lines))
    if konect:
        values = {"unweighted": "", "dynamic": "events"}.get(konect[2], "weights")
        return Declaration(start, values, int(konect[1] == "sym"), konect[1] == "bip")
    assert market is not None
    listing, field, symmetry = (word.casefold() for word in market.groups())
    if listing != "coordinate":
        raise FuzzyInputError(
            "This Matrix Market file lists a whole matrix, not edges. Load it with "
            "scipy.io.mmread, and pass that as the graph."
        )
    if not (size := _SHAPE.fullmatch(line := "".join(lines[start : start + 1]))):
        raise FuzzyInputError(
            f"Line {start + 1} of this Matrix Market file is {show(line.strip())}, and not its "
            "numbers of rows, columns and entries. Add those, or pass skip_lines=[1]."
        )
    shape = int(size[1]), int(size[2])
    mirror = {"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}.get(symmetry, 0)
    values = {"pattern": "", "complex": "complex"}.get(field, "weights")
    is_square = shape[0] == shape[1]
    n_rows = int(size[3]) if size[3] else None
    return Declaration(start + 1, values, mirror * is_square, not is_square, shape, n_rows)


def check_declaration(declared: Declaration, n_rows: int, weight: object, directed: bool) -> None:
    """Refuse what the graph could not hold, and a file that is not whole."""
    if declared.values == "complex" and weight is None:
        raise FuzzyInputError(
            "This Matrix Market file holds complex numbers, which are no weights. Pass weight=2 "
            "for the real parts, or weight=False, or use abs(scipy.io.mmread(path)) as the graph."
        )
    if declared.mirror < 0 and not directed and weight is not False:
        raise FuzzyInputError(
            "This matrix is skew-symmetric, so the two directions of each tie would cancel. Pass "
            "directed=True, or weight=False."
        )
    if declared.n_rows is not None and n_rows < declared.n_rows:
        raise FuzzyInputError(
            f"Line {declared.start} declares {declared.n_rows:,} entries, but the file has only "
            f"{n_rows:,}. Fetch it again, or correct that line."
        )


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
