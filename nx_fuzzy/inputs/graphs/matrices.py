"""Square matrices of any kind to checked CSR arrays."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Floats, Ints, Sparse
from ...core.rows import csr, keep_entries, pattern
from ..checks import is_a, show
from ..errors import FuzzyInputError
from ..nodes.matching import Nodes
from .weights import read_weights

#: Up to this many nodes, a sparse copy of a dense matrix takes a few megabytes.
_LARGE = 1_000


def is_matrix(value: Any) -> bool:
    """Tell whether `value` is a SciPy, NumPy or pandas matrix."""
    return sp.issparse(value) or isinstance(value, np.ndarray) or is_a(value, "pandas", "DataFrame")


def check_size(nodes: int, entries: int) -> None:
    """Refuse a graph that 32-bit indices cannot hold. Some arrays have four places per node."""
    if nodes >= 2**29 or entries >= 2**31 - 2**20:
        size = f"{nodes:,} nodes" if nodes >= 2**29 else f"{entries // 2:,} edges"
        raise FuzzyInputError(
            f"The graph has {size}, but nx_fuzzy's 32-bit indices hold up to 536 million nodes "
            "and 1,073 million edges. Fit its components one by one, or drop its weakest ties."
        )


def assemble(n: int, rows: Ints, columns: Ints, values: Floats) -> Sparse:
    """Return the canonical n-by-n CSR array: duplicates added, indices sorted, no zeros."""
    positions = rows.astype(np.int32, copy=False), columns.astype(np.int32, copy=False)
    matrix = sp.csr_array((values, positions), shape=(n, n))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def own_nodes(matrix: Any, argument: str) -> Nodes:
    """Return a table's labels, or the row numbers of a matrix."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise FuzzyInputError(
            f"{argument} must be a square matrix, but its shape is {matrix.shape}. "
            + _how_to_square(matrix)
        )
    if not is_a(matrix, "pandas", "DataFrame"):
        return Nodes(range(matrix.shape[0]), numbered=True)
    if not matrix.index.is_unique:
        twice = matrix.index[matrix.index.duplicated()][0]
        raise FuzzyInputError(
            f"{argument} has two rows labelled {show(twice)}. Rename or merge them."
        )
    return Nodes(matrix.index.tolist())


def read_matrix(
    matrix: Any, nodes: Nodes, argument: str, noun: str, *, unit: bool = False, signed: bool = False
) -> Sparse:
    """Return `matrix` in the order of `nodes`. With `unit`, every entry but 0 counts as 1."""
    own = own_nodes(matrix, argument)
    if len(own) != len(nodes):
        raise FuzzyInputError(
            f"{argument} has shape {matrix.shape}, but the graph has {len(nodes)} nodes. "
            "Give it a row and a column for each node, in node order."
        )
    if sp.issparse(matrix):
        entries = canonical(matrix)
    else:
        dense = _cells(matrix, nodes, argument)
        check_size(len(nodes), int(np.count_nonzero(dense)) if dense.size >= 2**30 else 0)
        rows, columns = np.nonzero(dense) if dense.dtype.kind in "biufc" else _filled(dense)
        indptr = np.searchsorted(rows, np.arange(len(nodes) + 1))
        entries = csr(dense[rows, columns], columns, indptr, dense.shape)

    def name(k: int) -> str:
        row = int(np.searchsorted(entries.indptr, k, "right")) - 1
        return f"{noun} ({nodes.show(row)}, {nodes.show(entries.indices[k])})"

    values = read_weights(entries.data, name, signed=signed)
    indices, indptr = (x.astype(np.int32, copy=False) for x in (entries.indices, entries.indptr))
    result = csr(values, indices, indptr, entries.shape)
    if not values.all():
        result = keep_entries(result, values != 0)
    return pattern(result) if unit else result


def large_cells(matrix: Any, nodes: Nodes) -> Floats | None:
    """Return a dense matrix of finite numbers, uncopied, if it is large and well filled."""
    if sp.issparse(matrix) or len(nodes) <= _LARGE:
        return None
    cells = _cells(matrix, nodes, "G")
    if cells.dtype.kind not in "iuf" or cells.dtype.itemsize > 8:
        return None
    some = cells[:: len(cells) // 16]
    is_filled = np.count_nonzero(some) > some.size / 4
    return cells if is_filled and np.isfinite([cells.min(), cells.max()]).all() else None


def _cells(matrix: Any, nodes: Nodes, argument: str) -> np.ndarray:
    """Return a dense matrix's values in the order of `nodes`."""
    if not is_a(matrix, "pandas", "DataFrame"):
        return np.asarray(np.ma.filled(matrix, 0))
    down = _positions(matrix.index.tolist(), nodes, f"{argument}'s index")
    across = _positions(matrix.columns.tolist(), nodes, f"{argument}'s columns")
    if (np.diff([down, across]) > 0).all():
        return matrix.to_numpy()
    return matrix.to_numpy()[np.ix_(np.argsort(down), np.argsort(across))]


def canonical(matrix: Any) -> Sparse:
    """Return what SciPy makes of a sparse matrix: repeated entries add up in its own type.

    The result may share the caller's arrays, so nothing may write to it.
    """
    rows = matrix.tocsr()
    end = rows.indptr[-1]
    entries = csr(rows.data[:end], rows.indices[:end], rows.indptr, rows.shape)
    if not entries.has_canonical_format:
        entries = entries.copy()
        entries.sum_duplicates()
    return entries


def _how_to_square(matrix: Any) -> str:
    if len(matrix.shape) != 2:
        return "Give it a row and a column for each node."
    rows, columns = matrix.shape
    if is_a(matrix, "pandas", "DataFrame") and columns == rows + 1:
        return (
            f"Its first column, {show(matrix.columns[0])}, seems to hold the labels. Read the file "
            "with index_col=0, or pass table.set_index(table.columns[0])."
        )
    edges = "For an edge list, use nx_fuzzy.read_edges or nx.from_pandas_edgelist. "
    two_modes = "scipy.sparse.bmat([[None, B], [B.T, None]])"
    if is_a(matrix, "pandas", "DataFrame"):
        # Without a prefix, a row and a column of one name would become one node.
        prefix = ".add_prefix('R')" if matrix.index.isin(matrix.columns).any() else ""
        cells = f"table{prefix}.fillna(0).stack().items()"
        two_modes = f"nx.Graph([(u, v, {{'weight': w}}) for (u, v), w in {cells} if w])"
    return (edges if columns in (2, 3) else "") + (
        "For observations, pass their similarities: np.corrcoef(X) for the rows, table.corr() for "
        f"the columns. For ties between two kinds of node, pass {two_modes}."
    )


def _filled(cells: np.ndarray) -> tuple[Ints, ...]:
    """Locate the cells that hold anything: in a matrix, a blank is no entry."""

    def is_filled(cell: Any) -> bool:
        return cell is not None and not (isinstance(cell, str) and not cell.strip())

    return np.nonzero(np.vectorize(is_filled, otypes=[bool])(cells))


def _positions(labels: list[Hashable], nodes: Nodes, argument: str) -> Ints:
    """Match a table's labels to nodes, also as text: `read_csv` parses no header."""
    by_text = {str(label): label for label in nodes.labels}
    labels = [x if nodes.has(x) else by_text.get(str(x), x) for x in labels]
    if labels and list(nodes.labels) == list(range(len(nodes))) and not any(map(nodes.has, labels)):
        raise FuzzyInputError(
            f"{argument}, such as {show(labels[0])}, match no row, as the rows are only numbered. "
            "Read the file with index_col=0, or set table.index = table.columns."
        )
    rows = nodes.rows(labels, argument)
    if len(missing := np.setdiff1d(np.arange(len(nodes)), rows)):
        raise FuzzyInputError(
            f"{argument} lack node {nodes.show(missing[0])}. List each node once."
        )
    return rows
