"""Matrices of memberships to plain containers."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from ..core.arrays import Sparse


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


def records(columns: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Return the rows of a table, each as a dict."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
