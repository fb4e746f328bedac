"""What the caller knows of the nodes, in any form, to matrices with a row for each node."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Floats, Sparse
from ...core.rows import entry_rows
from ..checks import REAL, is_a, show, wrong_type
from ..errors import FuzzyInputError
from ..graphs.matrices import canonical, is_matrix
from ..graphs.reader import Graph
from .matching import Nodes
from .values import attribute_names, read_attribute

#: A category counts if so many nodes have it, and only so many of the commonest do. An id that
#: differs for every node thus gives no column at all.
_MEMBERS, _CATEGORIES = 3, 256
#: A table with more columns than this holds counts or measurements, and no codes.
_CODED = 10
_FORMS = "a node attribute's name, a list of names, a dict or DataFrame by node, or an array"


class Features(NamedTuple):
    """Checked features. A row is empty or NaN where a value is missing."""

    matrices: list[Sparse | Floats]


def attributes_named(graph: Graph, features: Any) -> list[str] | None:
    """Return the node attributes that `features` names, or ``None`` if it holds the values."""
    if isinstance(features, str):
        return [features]
    if not (isinstance(features, list | tuple) and all(isinstance(x, str) for x in features)):
        return None
    known = set() if is_matrix(graph.source) else attribute_names(graph.source)
    is_by_node = len(features) == len(graph.nodes) and known.isdisjoint(features)
    return None if is_by_node else list(features)


def read_features(graph: Graph, features: Any) -> Features:
    """Check the option `features`."""
    if isinstance(features, Features):
        return features
    if (names := attributes_named(graph, features)) is None:
        return from_values(graph.nodes, features)
    return from_columns(graph.nodes, {name: attribute_column(graph, name) for name in names})


def attribute_column(graph: Graph, name: str) -> list[Any]:
    """Return each node's value of an attribute, or ``None``."""
    if is_matrix(graph.source):
        raise FuzzyInputError(
            f"features names the node attribute {name!r}, but a matrix has none. Pass the values, "
            "with a row for each node."
        )
    values = read_attribute(graph, name, "features", "the values themselves")
    return list(map(values.get, graph.nodes.labels))


def from_values(nodes: Nodes, features: Any) -> Features:
    """Read features that are given by node, or in node order."""
    if is_a(features, "pandas", "DataFrame"):
        rows = by_row(nodes, dict(zip(_ids(features), range(len(features)), strict=True)))
        table = features.reset_index(drop=True).reindex(rows)
        names = [f"{x}" for x in table.columns]
        return from_columns(
            nodes, dict(zip(names, (x.tolist() for _, x in table.items()), strict=True))
        )
    if is_a(features, "pandas", "Series"):
        features = dict(zip(_ids(features), features.tolist(), strict=True))
    if isinstance(features, Mapping) and not sp.issparse(features):
        return from_columns(nodes, {None: by_row(nodes, features)})
    if is_a(features, "polars", "DataFrame", "Series"):
        features = features.to_numpy()
    if not (is_matrix(features) or isinstance(features, list | tuple)):
        raise wrong_type("features", features, _FORMS)
    if (n_rows := features.shape[0] if is_matrix(features) else len(features)) != len(nodes):
        raise FuzzyInputError(
            f"features has {n_rows:,} rows, but the graph has {len(nodes):,} nodes. Give it one "
            "row for each node, in node order."
        )
    if sp.issparse(features):
        matrix = canonical(features.reshape(n_rows, -1)).astype(float)
        _refuse_infinite(nodes, None, entry_rows(matrix)[np.isinf(matrix.data)])
        matrix.data[np.isnan(matrix.data)] = 0
        matrix.eliminate_zeros()
        return Features([matrix])
    if getattr(features, "ndim", 1) == 1:
        return from_columns(nodes, {None: list(features)})
    if (cells := np.asarray(features).reshape(n_rows, -1)).dtype.kind not in "biuf":
        return from_columns(nodes, {f"column {k}": x for k, x in enumerate(cells.T.tolist())})
    _refuse_infinite(nodes, None, np.flatnonzero(np.isinf(cells).any(axis=1)))
    return Features([cells])


def by_row(nodes: Nodes, values: Mapping[Any, Any]) -> list[Any]:
    """Return each node's value, or ``None``. Those of a larger graph serve for its subgraphs."""
    found: list[Any] = [None] * len(nodes)
    known = {nodes.row(node, "features"): x for node, x in values.items() if nodes.has(node)}
    if len(known) < min(len(nodes), len(values)):  # other ids may match, or the error names one
        known = dict(zip(nodes.rows(values, "features").tolist(), values.values(), strict=True))
    for row, value in known.items():
        found[row] = value
    return found


def from_columns(nodes: Nodes, columns: Mapping[str | None, list[Any]]) -> Features:
    """Read some named columns, each of numbers, of vectors or of categories."""
    matrices, numbers = [], []
    for name, column in columns.items():
        known = {row: value for row, value in enumerate(column) if not _is_missing(value)}
        kinds = {_kind(value) for value in known.values()}
        if "vector" in kinds:
            matrices.append(_vectors(nodes, name, known))
        elif kinds == {"number"}:
            numbers.append(values := np.full(len(nodes), np.nan))
            values[list(known)] = list(known.values())
            _refuse_infinite(nodes, name, np.flatnonzero(np.isinf(values)))
            # Whole numbers may be codes, such as those of departments, and so count as both.
            if len(columns) <= _CODED and not (values % 1 > 0).any():
                matrices.append(_categories(nodes, name, known))
        else:
            matrices.append(_categories(nodes, name, known))
    return Features([*matrices, np.column_stack(numbers)] if numbers else matrices)


def _ids(table: Any) -> list[Hashable]:
    if not table.index.is_unique:
        twice = show(table.index[table.index.duplicated()][0])
        raise FuzzyInputError(f"features has two rows for node {twice}. Give each node one.")
    return table.index.tolist()


def _is_missing(value: Any) -> bool:
    if isinstance(value, str):
        return not value.strip()
    is_na = value is None or is_a(value, "pandas.api.typing", "NAType", "NaTType")
    return is_na or (isinstance(value, REAL) and bool(value != value))


def _kind(value: Any) -> str:
    if isinstance(value, REAL):
        return "number"
    is_numbers = isinstance(value, list | tuple) and all(isinstance(x, REAL) for x in value[:1])
    return (
        "vector" if is_numbers or (hasattr(value, "__array__") and np.ndim(value)) else "category"
    )


def _vectors(nodes: Nodes, name: str | None, known: dict[int, Any]) -> Floats:
    first = next(row for row, value in known.items() if _kind(value) == "vector")
    matrix = np.full((len(nodes), np.size(known[first])), np.nan)
    for row, value in known.items():
        try:
            vector = np.asarray(value, dtype=float).ravel()
        except (TypeError, ValueError):
            raise FuzzyInputError(
                f"{_where(nodes, name, row)} has {show(value)}, which is no vector of numbers like "
                f"that of node {nodes.show(first)}. Use None where one is missing."
            ) from None
        if len(vector) != matrix.shape[1]:
            raise FuzzyInputError(
                f"{_where(nodes, name, row)} has {len(vector)} numbers, but node "
                f"{nodes.show(first)} has {matrix.shape[1]}. Give all vectors one length."
            )
        matrix[row] = vector
    _refuse_infinite(nodes, name, np.flatnonzero(np.isinf(matrix).any(axis=1)))
    return matrix


def _categories(nodes: Nodes, name: str | None, known: dict[int, Any]) -> Sparse:
    """Return a column for each common category, in an order that is free of the nodes' order."""
    for row, value in known.items():
        if not isinstance(value, Hashable):
            raise wrong_type(_where(nodes, name, row), value, "a number, a vector or a category")
    counts = Counter(known[row] for row in sorted(known, key=nodes.ranks.__getitem__))
    common = [value for value, count in counts.most_common(_CATEGORIES) if count >= _MEMBERS]
    columns = dict(zip(common, range(len(common)), strict=True))
    rows = [row for row, value in known.items() if value in columns]
    ends = np.array([rows, [columns[known[row]] for row in rows]], dtype=np.int32)
    return sp.csr_array((np.ones(len(rows)), ends), (len(nodes), len(common)))


def _where(nodes: Nodes, name: str | None, row: int) -> str:
    return f"In {'features' if name is None else f'the feature {name!r}'}, node {nodes.show(row)}"


def _refuse_infinite(nodes: Nodes, name: str | None, rows: Sequence[int] | np.ndarray) -> None:
    if len(rows):
        raise FuzzyInputError(
            f"{_where(nodes, name, rows[0])} has an infinite value. Replace it with a number, or "
            "with NaN if it is not known."
        )
