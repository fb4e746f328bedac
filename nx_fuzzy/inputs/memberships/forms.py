"""The many forms of memberships to one list of entries, not yet checked."""

import html
import json
import math
import numbers
import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain
from operator import methodcaller
from typing import Any, NamedTuple, cast

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Ints
from ..checks import REAL, is_a, show, wrong_type
from ..errors import FuzzyInputError
from ..graphs.matrices import canonical
from ..nodes.matching import Nodes

#: Text is read as memberships if its brace is followed by a key and a colon, if it has keys and
#: numbers without their quotes, if it is empty, or if it is never closed.
_MEMBERSHIPS = re.compile(
    r'\s*\{(\s*("(\\.|[^"\\])*"|\d+)\s*:.*|([^:{}]+: [01]\.[\d.e-]+,?)+\}\s*|\s*\}\s*|[^}]*)',
    re.DOTALL,
)
_BARE_KEY = re.compile(r"(?<=[{,])\s*([^:]+?)\s*(:\s*[\d.e-]+)")
_MARKED_KEY = re.compile(r'("\\u00(?:2d|3\d)[-+.e\d]*")\s*:')
_FORMS = (
    "a FuzzyPartition, a dict by node, a list of node sets, an n-by-c array or DataFrame, "
    "an igraph clustering or cover, or a node attribute's name"
)


class Entries(NamedTuple):
    """Unchecked memberships: `owners[rows[k]]` has `values[k]` in `keys[columns[k]]`."""

    #: ``None`` where the rows are by position.
    owners: Sequence[Any] | None
    n_rows: int
    keys: Sequence[Hashable]
    rows: Ints
    columns: Ints
    values: Any
    #: The `owners` as the nodes of a graph, if it is known which graph they are from.
    source: Nodes | None = None
    #: The form of the input: node "sets", or for each node a "label", a "dict" or a "row" of a
    #: table.
    form: str = "row"
    #: The `FitMetadata` of the result that the memberships are from, if any.
    fit: Any = None


def node_sets(memberships: Any, nodes: Nodes | None) -> list[Any] | None:
    """Return the communities if `memberships` lists them as sets of nodes, and else ``None``.

    This is the one guess at the kind of memberships. It would use up an iterator.
    """
    if is_a(memberships, "igraph", "Clustering", "Cover"):
        # Our own covers know the memberships that they were cut from.
        return None if hasattr(memberships, "partition") else list(map(set, memberships))
    if (
        not isinstance(memberships, Iterable)
        or isinstance(memberships, str | bytes | Mapping)
        or sp.issparse(memberships)
        or is_a(memberships, "pandas", "DataFrame")
    ):
        return None
    if isinstance(memberships, np.ndarray) and memberships.ndim != 1:
        # Rows of memberships hold no other whole numbers than 0 and 1.
        kind, cells = memberships.dtype.kind, memberships.ravel()
        if memberships.ndim != 2 or nodes is None or kind in "bfc" or not len(cells):
            return None
        if kind in "iu" and len(memberships) == len(nodes) and 0 <= cells.min() <= cells.max() <= 1:
            return None
        return memberships.tolist() if all(map(nodes.has, cells.tolist())) else None
    items = list(memberships)
    if not _are_sets(items, nodes):
        return None
    if is_a(memberships, "pandas", "Series"):
        # A container that is indexed by the nodes gives each node a label, its memberships or its
        # own community.
        index = cast(Any, memberships).index
        by_node = len(index) == len(nodes) and all(map(nodes.has, index)) if nodes else None
        if by_node or (nodes is None and not _disjoint_sets(items)):
            return None
    return items


def _disjoint_sets(items: list[Any]) -> bool:
    are_sets = all(isinstance(x, Set) for x in items)
    return are_sets and sum(map(len, items)) == len(set().union(*items))


def _are_sets(items: Collection[Any], nodes: Nodes | None) -> bool:
    """Tell a list of communities from a list of labels or of rows of memberships."""
    # A NodeView is a mapping too, but of attributes.
    if not all(
        isinstance(x, Set) or (isinstance(x, Collection) and not isinstance(x, str | Mapping))
        for x in items
    ):
        return False
    if any(isinstance(x, Set) for x in items) or len(set(map(len, items))) != 1:
        return True
    cells = list(chain.from_iterable(items))
    if (nodes is not None and len(items) != len(nodes)) or not _all_numbers(cells):
        return True
    if all(abs(sum(row) - 1) < 0.05 for row in items) and len(items) > 1:
        return False
    if nodes is None:
        return all(isinstance(cell, numbers.Integral) for cell in cells)
    return all(map(nodes.has, cells))


def _all_numbers(values: Iterable[Any]) -> bool:
    return all(issubclass(kind, REAL) for kind in set(map(type, values)))


def read_entries(memberships: Any, nodes: Nodes | None, argument: str) -> Entries:
    """Recognise the form of `memberships`, and list its entries."""
    if isinstance(memberships, Iterator):
        memberships = list(memberships)
    if (communities := node_sets(memberships, nodes)) is not None:
        entries = _from_sets(communities)
        if is_a(memberships, "igraph", "VertexClustering", "VertexCover"):
            return entries._replace(source=Nodes.of_igraph(memberships.graph, entries.owners))
        return entries
    if is_a(memberships, "igraph", "Cover"):
        entries = read_entries(memberships.partition, nodes, argument)
        return entries._replace(source=Nodes.of_igraph(memberships.graph))
    if is_a(memberships, "nx_fuzzy.partition", "FuzzyPartition"):
        labels = memberships.nodes, memberships.communities
        entries = _from_table(memberships.matrix, *labels, argument)
        return entries._replace(source=memberships._metadata.source, fit=memberships._metadata)
    if is_a(memberships, "pandas", "DataFrame"):
        labels = memberships.index.tolist(), memberships.columns.tolist()
        return _from_table(memberships.to_numpy(), *labels, argument)
    if sp.issparse(memberships) or (isinstance(memberships, np.ndarray) and memberships.ndim != 1):
        return _from_table(memberships, None, None, argument)
    if isinstance(memberships, Mapping) or is_a(memberships, "pandas", "Series"):
        owners = list(memberships.keys())
        return _from_rows(owners, [row for _, row in memberships.items()], argument)
    if not isinstance(memberships, Iterable) or isinstance(memberships, bytes):
        raise wrong_type(argument, memberships, _FORMS)
    return _from_rows(None, list(memberships), argument)


def _from_table(
    table: Any, owners: Sequence[Any] | None, keys: Sequence[Hashable] | None, argument: str
) -> Entries:
    if len(table.shape) != 2:
        raise FuzzyInputError(
            f"{argument} has shape {table.shape}. Give a row per node, a column per community."
        )
    if sp.issparse(table):
        entries = canonical(table).tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        table = np.asarray(table)
        rows, columns = np.nonzero(table if table.dtype.kind in "biufc" else np.ones(table.shape))
        values = table[rows, columns]
    return Entries(owners, table.shape[0], keys or range(table.shape[1]), rows, columns, values)


def _from_sets(communities: list[Collection[Any]]) -> Entries:
    """Split each node evenly among the sets that hold it."""
    groups = [c if isinstance(c, Set) else dict.fromkeys(c) for c in communities]
    owners, rows = _factorise(list(chain.from_iterable(groups)))
    columns = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    values = 1 / np.bincount(rows)[rows]
    return Entries(owners, len(owners), range(len(groups)), rows, columns, values, form="sets")


def _from_rows(owners: Sequence[Any] | None, rows: list[Any], argument: str) -> Entries:
    """Read one dict, sequence or label per node."""
    who = range(len(rows)) if owners is None else owners
    form = "dict" if any(map(_has_keys, rows)) else "label"
    if set(map(type, rows)) != {dict}:
        form = "row" if any(isinstance(row, list | np.ndarray) for row in rows) else form
        row_lengths: set[int] = set()
        rows = [_as_dict(*item, row_lengths, argument) for item in zip(who, rows, strict=True)]
    keys, columns = _factorise(list(chain.from_iterable(rows)))
    positions = np.repeat(np.arange(len(rows)), np.fromiter(map(len, rows), np.intp, len(rows)))
    values = list(chain.from_iterable(map(methodcaller("values"), rows)))
    return Entries(owners, len(rows), keys, positions, columns, values, form=form)


def _has_keys(row: Any) -> bool:
    """Tell whether a node's value is a dict of memberships, or the text of one."""
    if isinstance(row, str):
        return "{" in row and bool(_MEMBERSHIPS.fullmatch(html.unescape(row)))
    return isinstance(row, Mapping)


def _as_dict(node: Any, row: Any, row_lengths: set[int], argument: str) -> Mapping[Any, Any]:
    """Return one node's memberships. `row_lengths` collects the lengths of the sequences seen."""
    if isinstance(row, str) and (memberships := text_memberships(node, row, argument)) is not None:
        return memberships
    if isinstance(row, Mapping) or is_a(row, "pandas", "Series"):
        return dict(row)
    if isinstance(row, list | np.ndarray) or (isinstance(row, tuple) and _all_numbers(row)):
        row_lengths.add(len(row))
        if len(row_lengths) > 1:
            raise FuzzyInputError(
                f"In {argument}, node {show(node)} has {len(row)} degrees of membership, unlike "
                "the nodes before it. Give each one per community, or use {community: share} dicts."
            )
        return dict(enumerate(row))
    if (
        row is None
        or is_a(row, "pandas.api.typing", "NAType")
        or (isinstance(row, REAL) and row != row)
    ):
        return {}
    if isinstance(row, set) and node in row:
        row = frozenset(row)  # the node's own community, as NetworkX's LFR generator stores it
    if not isinstance(row, Hashable):
        raise wrong_type(
            f"In {argument}, the value of node {show(node)}", row, "a label or memberships"
        )
    return {row.item() if isinstance(row, np.generic) else row: 1.0}


def text_memberships(node: Any, text: str, argument: str) -> dict[Any, Any] | None:
    """Read the memberships that `annotate` wrote; ``None`` if the text is a label."""
    if "{" not in text:
        return None
    # igraph leaves GML's escapes in place, and NetworkX's Pajek reader drops the quotes.
    plain = html.unescape(text)
    if not _MEMBERSHIPS.fullmatch(plain):
        return None
    quoted = plain if '"' in plain else _BARE_KEY.sub(r'"\1"\2', plain)
    try:
        row = json.loads(quoted)
        marked = {json.loads(key) for key in _MARKED_KEY.findall(quoted)}
        return {json.loads(k) if _is_count(k) != (k in marked) else k: v for k, v in row.items()}
    except ValueError:
        raise FuzzyInputError(
            f"In {argument}, node {show(node)} has {show(text)}, which is not valid JSON. "
            'Memberships as text look like {"0": 0.25, "1": 0.75}.'
        ) from None


def json_key(label: Hashable) -> str:
    """Return a label as the JSON key that `text_memberships` reads it back from.

    JSON's keys are text. Those that are whole numbers from 0 up are read as numbers, and all
    others as text. Where that would be wrong, the first character is written as an escape, which
    any other reader takes for the same key. So is "&", which graph files escape in their own ways.
    """
    text, is_number = str(label), type(label) in (int, float) and abs(cast(float, label)) < math.inf
    key = json.dumps(text).replace("&", r"\u0026")
    return rf'"\u{ord(text[0]):04x}{key[2:]}' if _is_count(text) != is_number else key


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdecimal() and str(int(text)) == text


def _factorise(items: list[Any]) -> tuple[list[Any], Ints]:
    """Return the distinct items, sorted if they can be, and each item's index among them."""
    distinct = list(dict.fromkeys(items))
    if _all_numbers(distinct) or set(map(type, distinct)) == {str}:
        distinct.sort()
    index = dict(zip(distinct, range(len(distinct)), strict=True))
    return distinct, np.fromiter(map(index.__getitem__, items), dtype=np.intp, count=len(items))
