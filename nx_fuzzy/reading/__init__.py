"""Read an edge list that a spreadsheet or a person wrote."""

import itertools
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal
from typing import Any

import networkx as nx
import numpy as np

from ..core.arrays import Floats, Ints
from ..inputs.checks import choice, flag, show
from ..inputs.errors import FuzzyInputError, warn
from .decimals import read_numbers
from .spreadsheets import Sheet, read_sheet

__all__ = ["read_edges"]

_TOTALS = ("total", "totals", "sum", "subtotal", "grand total")
_MISSING = {"-", "na", "n/a", "nan", "null"}
_WHOLE, _POINT_ZERO = re.compile(r"-?\d+"), re.compile(r"(-?\d+)[.,]0+")
_EXPONENT = re.compile(r"-?\d(?:[.,]\d+)?([eE])\+\d\d")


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
    and columns need no option. Nor do files as SNAP and KONECT publish them, or Matrix Market's:
    compressed, with ``#`` or ``%`` comments, and two ids on each line.
    What is ambiguous is never guessed: an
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
        ``102`` and the other as ``102.0``, both are "102", and R's ``1e+05`` is "100000".
        KONECT numbers each side of a bipartite
        graph from 1, so there they become "L1" and "R1", with the attribute ``bipartite``.

    Raises
    ------
    FuzzyInputError
        If the file is ambiguous, or looks like a matrix.

    Warns
    -----
    UserWarning
        If labels differ only in case or in how a number is written, and so stay apart; if a column
        of numbers goes unused; or if a header, cells or rows may have been misread.

    Examples
    --------
    >>> import io, nx_fuzzy as nf
    >>> file = io.StringIO("Contacts, May\n\nFrom;To;Weight\nAnn;007;1,5\nNA;Ann;2")
    >>> list(nf.read_edges(file).edges(data="weight"))
    [('Ann', '007', 1.5), ('Ann', 'NA', 2.0)]
    """
    G = nx.DiGraph() if flag("directed", directed) else nx.Graph()
    mark = None if decimal is None else choice("decimal", decimal, (".", ","))
    sheet = read_sheet(path, (source, target, weight), sep, encoding, skip_lines)
    weights = _checked_weights(sheet, mark)
    sources, targets = _whole_ids(sheet.sources, sheet.targets)
    if sheet.is_bipartite:
        sources, targets = [f"L{u}" for u in sources], [f"R{v}" for v in targets]
        G.add_nodes_from(sources, bipartite=0)
        G.add_nodes_from(targets, bipartite=1)
    labels, ends = _numbered(sources, targets)
    del sheet, sources, targets  # the garbage collector would walk them again and again
    _warn_of_spellings(labels)
    _add_edges(G, labels, ends, weights)
    return G


def _checked_weights(sheet: Sheet, mark: str | None) -> Floats | None:
    """Return the weights, unless a row is only a note or a total."""

    def refuse(row: int, cause: str, fix: str) -> None:
        line, text = sheet.lines[row], sheet.sources[row] or sheet.targets[row]
        raise FuzzyInputError(
            f"The row on line {line}, {show(text or (sheet.weights and sheet.weights[row]))}, "
            f"{cause}. {fix} if it is a total or a note, pass skip_lines=[{line}]."
        )

    if gaps := [ends.index("") for ends in (sheet.sources, sheet.targets) if "" in ends]:
        lacks = "target" if sheet.sources[min(gaps)] else "source"
        refuse(min(gaps), f"has no {lacks}", "Fill it in, or")
    if sheet.weights is None:
        return None
    weights = read_numbers(sheet.weights, sheet.lines, sheet.sep, mark)
    is_total = len(weights) > 2 and sheet.sources[-1].casefold().rstrip(":") in _TOTALS
    if is_total and math.isclose(weights[-1], weights[:-1].sum(), rel_tol=1e-3):
        refuse(-1, "holds the sum of the other weights", "If it is an edge, move it up;")
    return weights


def _whole_ids(sources: list[str], targets: list[str]) -> list[list[str]]:
    """Undo what programs do to ids that they take for numbers.

    pandas gives ".0" to all ids of a column with gaps, and R writes 100000 as "1e+05".
    """
    columns = [sources, targets]
    for side in (0, 1):
        floats, other = columns[side], columns[1 - side]
        if all(map(_POINT_ZERO.fullmatch, floats)) and all(map(_WHOLE.fullmatch, other)):
            columns[side] = [_POINT_ZERO.sub(r"\1", label) for label in floats]
            return columns
    if "+" in "".join(sources + targets):
        labels = {*sources, *targets}
        plain = {label: whole for label in labels if (whole := _spelt_out(label))}
        if all(map(_WHOLE.fullmatch, labels - plain.keys())):
            return [list(map(plain.get, column, column)) for column in columns]
    return columns


def _spelt_out(label: str) -> str | None:
    """Return the digits of a whole number that is written with an exponent, if none was lost."""
    if not (parts := _EXPONENT.fullmatch(label)):
        return None
    value = Decimal(label.replace(",", "."))
    is_rounded = parts[1] == "E" and value >= 1e11  # as spreadsheets show long numbers
    return str(int(value)) if value == int(value) and not is_rounded else None


def _numbered(sources: list[str], targets: list[str]) -> tuple[list[str], Ints]:
    """Return the labels in the order of the file, and a row of their numbers for each end."""
    numbers: dict[str, int] = defaultdict(itertools.count().__next__)
    in_turn = itertools.chain.from_iterable(zip(sources, targets, strict=True))
    ends = np.fromiter(map(numbers.__getitem__, in_turn), np.int64).reshape(-1, 2).T
    return list(numbers), ends


def _add_edges(G: nx.Graph, labels: list[str], ends: Ints, weights: Floats | None) -> None:
    """Add each pair once, in the order of the file. Those that repeat add up."""
    low, high = ends if G.is_directed() else np.sort(ends, axis=0)
    _, firsts, pair = np.unique(low * len(labels) + high, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    sums = np.bincount(pair, weights)[order].astype(float)
    # One object for each label, which spares the graph's dicts from comparing their letters.
    edges = np.fromiter(labels, object)[ends[:, firsts[order]]]
    if weights is None:
        G.add_edges_from(zip(*edges.tolist(), strict=True))
        edges, sums = edges[:, sums > 1], sums[sums > 1]
    G.add_weighted_edges_from(zip(*edges.tolist(), sums.tolist(), strict=True))


def _folded(label: str) -> str:
    """Return a label without its case, and with full-width letters and digits as plain ones."""
    return unicodedata.normalize("NFKC", label).casefold()


def _warn_of_spellings(labels: list[str]) -> None:
    if (text := "".join(labels)).isascii() and text.isdigit():
        return
    spellings, rounded = defaultdict(list), []
    for label in labels:
        number = _POINT_ZERO.fullmatch(label)
        whole = _spelt_out(label) if "+" in label else label
        spellings[number[1] if number else _folded(whole or label)].append(label)
        if whole is None and _EXPONENT.fullmatch(label):
            rounded.append(label)
    if alike := [group for group in spellings.values() if len(group) > 1]:
        warn(
            "Some labels differ only in case or in how a number is written, and stay separate "
            f"nodes: {show(alike)}. To merge them, correct the file."
        )
    if (
        (missing := _MISSING & spellings.keys())
        and len(missing) < len(spellings)
        and all(map(_WHOLE.fullmatch, spellings.keys() - missing))
    ):
        warn(
            f"Among ids that are all numbers, {show([spellings[x][0] for x in sorted(missing)])} "
            "became nodes. If they mark missing ids, leave their rows out with skip_lines=."
        )
    if rounded:
        warn(
            f"Some ids look rounded by a spreadsheet, so several may have become one: "
            f"{show(rounded)}. Save the file again, with its ids formatted as text."
        )
