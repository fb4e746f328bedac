"""Read an edge list that a spreadsheet or a person wrote."""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Collection
from typing import Any

import networkx as nx
import numpy as np

from ..core.arrays import Floats, Ints
from ..inputs.checks import choice, flag, show
from ..inputs.errors import FuzzyInputError, warn
from ..inputs.nodes.labels import EXPONENT, is_error, is_missing, lookalikes, spelt_out
from .decimals import read_numbers
from .declared import one_triangle
from .headers import is_number
from .misreadings import warn_of_two_kinds
from .spreadsheets import Sheet, read_sheet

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
    bipartite: bool | None = None,
    sep: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    skip_lines: Collection[int] = (),
) -> nx.Graph:
    r"""Read a CSV or tab-separated edge list, as spreadsheets save them.

    Byte-order marks, UTF-16, a ``sep=`` line, title rows above the header, and empty rows
    and columns need no option. Nor do R's row names, or SNAP's files, even if compressed. Matrix
    Market's and KONECT's are read as their first lines declare, and a general matrix that is
    symmetric gives each edge once. What is ambiguous is never guessed: an error or a warning names
    the line, the cause, and the option that settles it.

    Parameters
    ----------
    path : path or open file
        The file.
    source, target : str or int, optional
        The headers of the two ends, in any case; by default "source" and "target", or
        "from" and "to". For a file without a header, give column numbers, from 0.
    weight : str, int or False, optional
        The column of the weights; by default the one headed "weight", if there is one.
        False ignores it. An empty cell counts as 1, and a column of "+" and "-" as 1 and -1.
    directed : bool, default False
        Return a ``DiGraph``. A file that declares itself symmetric then gives both arcs.
    bipartite : bool, optional
        True: the two columns hold two kinds of node, which the node attribute ``bipartite`` marks
        as 0 and 1. If they share an id, all ids get "L" or "R" in front. False: they hold one kind.
        By default they hold one, unless the file declares two.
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
    bipartite = None if bipartite is None else flag("bipartite", bipartite)
    sheet = read_sheet(path, (source, target, weight), sep, encoding, skip_lines)
    weights, declared = _checked_weights(sheet, mark), sheet.declared
    sources, targets = _whole_ids(sheet.sources, sheet.targets)
    if declared.is_symmetric and (directed or bipartite):  # each row then stands for two
        rows = [k for k, (u, v) in enumerate(zip(sources, targets, strict=True)) if u != v]
        sources, targets = (
            sources + [targets[k] for k in rows],
            targets + [sources[k] for k in rows],
        )
        weights = None if weights is None else np.append(weights, weights[rows])
    if bipartite is None:
        warn_of_two_kinds(sheet.names, sources, targets)
    # A declared shape numbers the nodes without an edge too.
    others = [list(map(str, range(1, size + 1))) for size in declared.shape]
    if bipartite or (bipartite is None and declared.is_bipartite):
        for side in (sources, targets):
            _warn_of_spellings(list(dict.fromkeys(side)))
        if declared.start or not set(sources).isdisjoint(targets):
            sources, others[0] = ([f"L{u}" for u in side] for side in (sources, others[0]))
            targets, others[1] = ([f"R{v}" for v in side] for side in (targets, others[1]))
        G.add_nodes_from(sources + others[0], bipartite=0)
        G.add_nodes_from(targets + others[1], bipartite=1)
    labels, ends = _numbered(sources, targets)
    del sheet, sources, targets  # the garbage collector would walk them again and again
    if not len(G):
        if declared.is_general and not directed and labels:
            keep = one_triangle(len(labels), ends, weights)
            ends, weights = ends[:, keep], None if weights is None else weights[keep]
        _warn_of_spellings(labels)
    _add_edges(G, labels, ends, weights)
    G.add_nodes_from(itertools.chain(*others))
    return G


def _checked_weights(sheet: Sheet, mark: str | None) -> Floats | None:
    """Return the weights, unless a row is only a note or a total."""
    if isinstance(cells := sheet.weights, np.ndarray):
        return cells

    def refuse(row: int, cause: str, fix: str) -> None:
        line, text = sheet.lines[row], sheet.sources[row] or sheet.targets[row]
        raise FuzzyInputError(
            f"The row on line {line}, {show(text or (cells and cells[row]))}, "
            f"{cause}. {fix} if it is a total or a note, pass skip_lines=[{line}]."
        )

    if gaps := [ends.index("") for ends in (sheet.sources, sheet.targets) if "" in ends]:
        lacks = "target" if sheet.sources[min(gaps)] else "source"
        refuse(min(gaps), f"has no {lacks}", "Fill it in, or")
    if cells is None:
        return None
    weights = read_numbers(cells, sheet.lines, sheet.sep, mark)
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
        plain = {label: whole for label in labels if (whole := spelt_out(label))}
        if all(map(_WHOLE.fullmatch, labels - plain.keys())):
            return [list(map(plain.get, column, column)) for column in columns]
    return columns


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


def _warn_of_spellings(labels: list[str]) -> None:
    if (text := "".join(labels)).isascii() and text.isdigit():
        return
    if alike := lookalikes(labels):
        warn(
            "Some labels differ only in case, in dots or in how a number is written, and stay "
            f"separate nodes: {show(alike)}. To merge them, correct the file."
        )
    missing = list(filter(is_missing, labels))
    if missing and not 0 < sum(map(is_number, labels)) == len(labels) - len(missing):
        missing = list(filter(is_error, missing))  # among words, "NA" may be a name
    if missing:
        warn(
            f"{show(missing)} became nodes. If they mark missing ids, leave their rows out with "
            "skip_lines=."
        )
    if rounded := [x for x in labels if "+" in x and EXPONENT.fullmatch(x) and not spelt_out(x)]:
        warn(
            f"Some ids look rounded by a spreadsheet, so several may have become one: "
            f"{show(rounded)}. Save the file again, with its ids formatted as text."
        )
