"""Read an edge list that a spreadsheet or a person wrote."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Any

import networkx as nx

from .inputs.checks import choice, flag, show
from .inputs.errors import FuzzyInputError, warn
from .inputs.spreadsheets import Row, read_numbers, read_sheet

__all__ = ["read_edges"]

_TOTALS = ("total", "totals", "sum", "subtotal", "grand total")
_WHOLE, _POINT_ZERO = re.compile(r"-?\d+"), re.compile(r"(-?\d+)[.,]0+")


def read_edges(
    path: Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    weight: str | int | None = None,
    directed: bool = False,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Collection[int] = (),
) -> nx.Graph:
    r"""Read a CSV or tab-separated edge list, as spreadsheets save them.

    Byte-order marks, UTF-16, a ``sep=`` line, title rows above the header, and empty rows
    and columns need no option. Nor do files as SNAP and KONECT publish them: compressed, with
    ``#`` or ``%`` comments, and two ids on each line. What is ambiguous is never guessed: an
    error or a warning names the line, the cause, and the option that settles it.

    Parameters
    ----------
    path : path or open file
        The file.
    source, target : str or int, optional
        The headers of the two ends, in any case; by default "source" and "target", or
        "from" and "to". For a file without a header, give column numbers, from 0.
    weight : str, int or False, optional
        The column of the weights; by default the one headed "weight", if there is one.
        False ignores it. An empty cell counts as 1.
    directed : bool, default False
        Return a ``DiGraph``.
    sep : str, optional
        The separator; by default whichever of comma, semicolon, tab and bar fits the header,
        or else spaces.
    decimal : {".", ","}, optional
        The decimal mark, where neither the separator nor the numbers settle it.
    encoding : str, optional
        Needed for a legacy encoding, such as "cp1252".
    skip_lines : collection of int, optional
        Lines to leave out, such as a total, counted from 1 as in the messages.

    Returns
    -------
    networkx.Graph or DiGraph
        Nodes are text, trimmed and in Unicode's composed form, so "NA" and "007" stay as
        written. Rows that repeat a pair add up in its ``weight``. If one column has the ids as
        ``102`` and the other as ``102.0``, both are "102". KONECT numbers each side of a bipartite
        graph from 1, so there they become "L1" and "R1", with the attribute ``bipartite``.

    Raises
    ------
    FuzzyInputError
        If the file is ambiguous.

    Warns
    -----
    UserWarning
        If labels differ only in case or in a final ".0", and so stay apart; if a column of weights
        seems to go unused; or if cells or rows may have been misread.

    Examples
    --------
    >>> import io, nx_fuzzy as nf
    >>> file = io.StringIO("Contacts, May\n\nFrom;To;Weight\nAnn;007;1,5\nNA;Ann;2")
    >>> list(nf.read_edges(file).edges(data="weight"))
    [('Ann', '007', 1.5), ('Ann', 'NA', 2.0)]
    """
    G = nx.DiGraph() if flag("directed", directed) else nx.Graph()
    mark = None if decimal is None else choice("decimal", decimal, (".", ","))
    rows, sep, is_bipartite = read_sheet(path, (source, target, weight), sep, encoding, skip_lines)
    for row in rows:
        if not (row.source and row.target):
            _refuse(row, f"has no {'target' if row.source else 'source'}", "Fill it in, or")
    weights = read_numbers(rows, sep, mark)
    is_total = bool(rows) and rows[-1].source.casefold().rstrip(":") in _TOTALS
    if is_total and len(rows) > 2 and math.isclose(weights[-1], sum(weights[:-1]), rel_tol=1e-3):
        _refuse(rows[-1], "holds the sum of the other weights", "If it is an edge, move it up;")

    rows = _whole_ids(rows)
    if is_bipartite:
        rows = [row._replace(source=f"L{row.source}", target=f"R{row.target}") for row in rows]
        G.add_nodes_from((row.source for row in rows), bipartite=0)
        G.add_nodes_from((row.target for row in rows), bipartite=1)
    for row, value in zip(rows, weights, strict=True):
        if G.has_edge(row.source, row.target):
            data = G[row.source][row.target]
            data["weight"] = data.get("weight", 1.0) + value
        else:
            G.add_edge(row.source, row.target, **({} if row.weight is None else {"weight": value}))
    _warn_of_spellings(G)
    return G


def _refuse(row: Row, cause: str, fix: str) -> None:
    raise FuzzyInputError(
        f"The row on line {row.line}, {show(row.source or row.target or row.weight)}, {cause}. "
        f"{fix} if it is a total or a note, pass skip_lines=[{row.line}]."
    )


def _whole_ids(rows: list[Row]) -> list[Row]:
    """Undo the ".0" that pandas gives all ids of a column with gaps, if the other has none."""
    columns = [[row.source for row in rows], [row.target for row in rows]]
    for side in (0, 1):
        floats, other = columns[side], columns[1 - side]
        if all(map(_POINT_ZERO.fullmatch, floats)) and all(map(_WHOLE.fullmatch, other)):
            columns[side] = [_POINT_ZERO.sub(r"\1", label) for label in floats]
            return [Row(x.line, u, v, x.weight) for x, u, v in zip(rows, *columns, strict=True)]
    return rows


def _warn_of_spellings(labels: Iterable[str]) -> None:
    spellings = defaultdict(list)
    for label in labels:
        number = _POINT_ZERO.fullmatch(label)
        spellings[number[1] if number else label.casefold()].append(label)
    if alike := [group for group in spellings.values() if len(group) > 1]:
        warn(
            f"Some labels differ only in case or in a final '.0', and stay separate nodes: "
            f"{show(alike)}. To merge them, correct the file."
        )
