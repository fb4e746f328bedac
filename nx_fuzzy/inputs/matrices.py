"""Square matrices of any kind to checked CSR arrays."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Sparse
from .checks import is_a, show
from .errors import FuzzyInputError
from .nodes import Nodes
from .weights import read_weights


def is_matrix(value: Any) -> bool:
    """Tell whether `value` is a SciPy, NumPy or pandas matrix."""
    return sp.issparse(value) or isinstance(value, np.ndarray) or is_a(value, "pandas", "DataFrame")


def assemble(n: int, rows: Ints, columns: Ints, values: Floats) -> Sparse:
    """Return the canonical n-by-n CSR array: duplicates added, indices sorted, no zeros."""
    places = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sp.csr_array((values, places), shape=(n, n))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def own_nodes(matrix: Any, argument: str) -> Nodes:
    """Return a table's labels, or the row numbers of a matrix."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise FuzzyInputError(
            f"{argument} must be a square matrix, but its shape is {matrix.shape}. "
            "Give it a row and a column for each node; turn an edge list into a graph first."
        )
    if not is_a(matrix, "pandas", "DataFrame"):
        return Nodes(range(matrix.shape[0]))
    if not matrix.index.is_unique:
        twice = matrix.index[matrix.index.duplicated()][0]
        raise FuzzyInputError(
            f"{argument} has two rows labelled {show(twice)}. Rename or merge them."
        )
    return Nodes(matrix.index.tolist())


def read_matrix(
    matrix: Any, nodes: Nodes, argument: str, noun: str, *, unit: bool = False
) -> Sparse:
    """Return `matrix` in the order of `nodes`. With `unit`, every entry but 0 counts as 1."""
    own = own_nodes(matrix, argument)
    if len(own) != len(nodes):
        raise FuzzyInputError(
            f"{argument} has shape {matrix.shape}, but the graph has {len(nodes)} nodes. "
            "Give it a row and a column for each node, in node order."
        )
    if sp.issparse(matrix):
        entries = matrix.tocoo()
        rows, columns, values = entries.row, entries.col, entries.data
    else:
        table = is_a(matrix, "pandas", "DataFrame")
        dense = matrix.to_numpy() if table else np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero(dense) if dense.dtype.kind in "biufc" else _filled(dense)
        values = dense[rows, columns]
        if table:
            rows = _places(matrix.index.tolist(), nodes, f"{argument}'s index")[rows]
            columns = _places(matrix.columns.tolist(), nodes, f"{argument}'s columns")[columns]

    def name(k: int) -> str:
        return f"{noun} ({nodes.show(rows[k])}, {nodes.show(columns[k])})"

    if unit and values.dtype.kind in "biuf":
        values = np.abs(values.astype(float))  # the sign is part of the weight that is ignored
    result = assemble(len(nodes), rows, columns, read_weights(values, name))
    if unit:
        result.data[:] = 1
    return result


def _filled(cells: np.ndarray) -> tuple[Ints, ...]:
    """Locate the cells that hold anything: in a matrix, a blank is no entry."""

    def is_filled(cell: Any) -> bool:
        return cell is not None and not (isinstance(cell, str) and not cell.strip())

    return np.nonzero(np.vectorize(is_filled, otypes=[bool])(cells))


def _places(labels: list[Hashable], nodes: Nodes, argument: str) -> Ints:
    """Match a table's labels to nodes, also as text: `read_csv` parses no header."""
    by_text = {str(label): label for label in nodes.labels}
    rows = nodes.rows((x if nodes.has(x) else by_text.get(str(x), x) for x in labels), argument)
    if len(missing := np.setdiff1d(np.arange(len(nodes)), rows)):
        raise FuzzyInputError(
            f"{argument} lack node {nodes.show(missing[0])}. List each node once."
        )
    return rows
