"""Matrices of memberships to plain containers."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from ..core.arrays import Sparse
from ..core.rows import entry_rows


def row_dicts(
    memberships: Sparse, keys: Sequence[Hashable] | None = None
) -> list[dict[Any, float]]:
    """Return ``{community: membership}`` for each row; `keys` name the columns."""
    indptr, indices, data = memberships.indptr, memberships.indices, memberships.data

    def entries(positions: Any) -> Iterator[tuple[Any, float]]:
        columns = indices[positions].tolist()
        names = columns if keys is None else map(keys.__getitem__, columns)
        return zip(names, data[positions].tolist(), strict=True)

    # No row is empty, and most have one entry, for which a literal is by far the fastest.
    rows = [{key: share} for key, share in entries(indptr[:-1])]
    later = np.delete(np.arange(memberships.nnz), indptr[:-1])
    owners = entry_rows(memberships)[later].tolist()
    for row, (key, share) in zip(owners, entries(later), strict=True):
        rows[row][key] = share
    return rows


def column_lists(matrix: Sparse, labels: Sequence[Hashable]) -> list[list[Any]]:
    """Return, for each column, the labels of the rows that have an entry in it."""
    by_column = matrix.tocsc()
    members = map(labels.__getitem__, by_column.indices.tolist())
    return [list(islice(members, size)) for size in np.diff(by_column.indptr).tolist()]


def records(columns: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """Return the rows of a table, each as a dict."""
    return list(map(dict, map(zip, repeat(tuple(columns)), zip(*columns.values(), strict=True))))
