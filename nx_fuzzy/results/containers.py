"""Matrices of degrees to the plain containers that the public calls return."""

from collections.abc import Hashable, Sequence
from itertools import islice, repeat
from typing import Any

import numpy as np

from ..core.arrays import Sparse


def row_dicts(degrees: Sparse, keys: Sequence[Hashable] | None = None) -> list[dict[Any, float]]:
    """Return ``{community: degree}`` for each row; `keys` name the columns."""
    columns = degrees.indices.tolist()
    entries = zip(
        columns if keys is None else map(keys.__getitem__, columns),
        degrees.data.tolist(),
        strict=True,
    )
    return list(map(dict, map(islice, repeat(entries), np.diff(degrees.indptr).tolist())))


def column_lists(matrix: Sparse, labels: Sequence[Hashable]) -> list[list[Any]]:
    """Return, for each column, the labels of the rows that have an entry in it."""
    by_column = matrix.tocsc()
    members = map(labels.__getitem__, by_column.indices.tolist())
    return [list(islice(members, size)) for size in np.diff(by_column.indptr).tolist()]
