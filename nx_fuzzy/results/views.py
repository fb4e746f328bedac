"""Matrices of memberships to plain containers, and to a short table for notebooks."""

from collections.abc import Hashable, Iterable, Sequence
from html import escape
from itertools import islice, repeat
from typing import Any

import numpy as np

from ..core.arrays import Sparse, column_sums, dominant, reduce_rows
from ..inputs.nodes import Nodes


def row_dicts(
    memberships: Sparse, keys: Sequence[Hashable] | None = None
) -> list[dict[Any, float]]:
    """Return ``{community: membership}`` for each row; `keys` name the columns."""
    columns = memberships.indices.tolist()
    entries = zip(
        columns if keys is None else map(keys.__getitem__, columns),
        memberships.data.tolist(),
        strict=True,
    )
    return list(map(dict, map(islice, repeat(entries), np.diff(memberships.indptr).tolist())))


def column_lists(matrix: Sparse, labels: Sequence[Hashable]) -> list[list[Any]]:
    """Return, for each column, the labels of the rows that have an entry in it."""
    by_column = matrix.tocsc()
    members = map(labels.__getitem__, by_column.indices.tolist())
    return [list(islice(members, size)) for size in np.diff(by_column.indptr).tolist()]


_ROWS, _NAMES, _LETTERS = 10, 4, 40


def html_table(title: str, nodes: Nodes, memberships: Sparse, keys: Sequence[int]) -> str:
    """Return the largest communities, each with its firmest and its most shared members."""
    labels, firmness = dominant(memberships), reduce_rows(np.maximum, memberships, memberships.data)
    sizes = column_sums(memberships)

    def names(rows: Iterable[int]) -> str:
        return ", ".join(nodes.text(row)[:_LETTERS] for row in rows)

    lines = [_line("th", ["community", "size", "firmest members", "most shared members"])]
    for k in np.argsort(-sizes, kind="stable")[:_ROWS].tolist():
        members = np.flatnonzero(labels == k)
        members = members[np.argsort(-firmness[members], kind="stable")]
        shared = members[firmness[members] < 1][::-1]
        cells = [keys[k], f"{len(members):,}", names(members[:_NAMES]), names(shared[:_NAMES])]
        lines.append(_line("td", cells))
    if len(keys) > _ROWS:
        lines.append(f'<tr><td colspan="4">and {len(keys) - _ROWS:,} smaller ones</td></tr>')
    return f"<table><caption>{escape(title)}</caption>{''.join(lines)}</table>"


def _line(tag: str, cells: Iterable[Any]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
