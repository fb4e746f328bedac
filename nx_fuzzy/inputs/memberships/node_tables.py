"""Tables of nodes and their groups, as people have them, to a form of memberships."""

from collections.abc import Collection, Mapping, Set
from typing import Any

import numpy as np

from ..checks import REAL, is_a, show
from ..errors import FuzzyInputError, warn
from ..graphs.reader import Graph
from ..nodes.labels import clean, folded, plain_id
from ..nodes.matching import Nodes
from ..nodes.values import read_attribute


def tidied(groups: Any, graph: Graph, argument: str) -> Any:
    """Turn a table of nodes, as people have them, into one of the forms of memberships."""
    nodes = graph.nodes
    if isinstance(groups, str) and graph.source is None:
        raise FuzzyInputError(
            f"{argument}={groups!r} names a node attribute, but this call takes no graph. Pass the "
            f"labels themselves, as in dict(G.nodes(data={groups!r}))."
        )
    if isinstance(groups, str):
        groups = read_attribute(graph, groups, argument)
    if is_a(groups, "polars", "DataFrame") and groups.width != 1:
        raise FuzzyInputError(
            f"{argument} has the columns {show(groups.columns)}. Pick the ids and the labels, as "
            f"in dict(table.select({groups.columns[0]!r}, {groups.columns[-1]!r}).rows())."
        )
    if is_a(groups, "polars", "DataFrame", "Series"):
        groups = (groups.to_series() if hasattr(groups, "to_series") else groups).to_list()
    if isinstance(groups, np.ndarray) and groups.shape == (len(nodes), 1):
        groups = np.ravel(groups)
    if is_a(groups, "pandas", "DataFrame"):
        if groups.shape[1] == 1:
            groups = groups.iloc[:, 0]
        elif groups.select_dtypes(["number", "bool"]).shape != groups.shape:
            raise FuzzyInputError(
                f"{argument} has the columns {show(list(groups.columns))}. Index it by node and "
                f"pick one, as in table.set_index({groups.columns[0]!r})[{groups.columns[-1]!r}]."
            )
    is_series = is_a(groups, "pandas", "Series")
    if not (is_series or isinstance(groups, Mapping)):
        is_flat = isinstance(groups, list | tuple) or getattr(groups, "ndim", None) == 1
        return list(map(_unless_blank, groups)) if is_flat else groups

    rows = list(groups.items())
    if _lists_members(rows, nodes):
        rows = [(node, label) for label, members in rows for node in members]
    elif is_series and len(nodes) and len(groups):
        _check_index(groups, nodes, argument)
    return _by_node(rows, nodes, argument)


def _check_index(series: Any, nodes: Nodes, argument: str) -> None:
    """Refuse a column whose index is its table's row numbers, unless those are the nodes."""
    index = series.index
    if index.name is not None or index.dtype.kind not in "iu":
        return
    # A column has a name, and keeps its row numbers when the table is sorted or filtered.
    is_column = series.name is not None
    is_whole = is_a(index, "pandas", "RangeIndex") or (
        is_column and sorted(index) == list(range(len(index)))
    )
    n_known = sum(map(nodes.has, index))
    fix = (
        f"Call set_index with the column of the ids, or pass {argument}.to_numpy() if its rows "
        f"are in node order. If the numbers are the ids, pass {argument}.rename_axis('id')."
    )
    if is_whole and n_known < min(len(index), len(nodes)):
        raise FuzzyInputError(f"{argument} is indexed by its row numbers, not by node. {fix}")
    if is_column and not n_known:
        warn(f"The index of {argument} has no name, and may be row numbers, not ids. {fix}")


def _unless_blank(label: Any) -> Any:
    """Return ``None`` for what marks an empty cell."""
    if isinstance(label, str):
        return label if clean(label) else None
    is_time = isinstance(label, np.datetime64 | np.timedelta64)
    is_blank = np.isnat(label) if is_time else is_a(label, "pandas.api.typing", "NaTType")
    return None if is_blank else label


def _lists_members(rows: list[tuple[Any, Any]], nodes: Nodes) -> bool:
    """Tell ``{group: nodes}`` from a dict by node, of rows of memberships, sets or tuple labels."""
    keys, values = {key for key, _ in rows}, [value for _, value in rows]
    if not rows or any(
        isinstance(x, str | Mapping) or not isinstance(x, Collection) for x in values
    ):
        return False
    if not any(map(nodes.has, keys)):
        return True
    if all(isinstance(x, Set) for x in values):  # each node's own community, or its only label
        return any(nodes.has(node) and node not in keys for x in values for node in x)
    is_rows = all(
        all(isinstance(x, REAL) for x in row) and abs(sum(row) - 1) < 0.05 for row in values
    )
    is_labels = all(isinstance(x, tuple) for x in values) and len(set(values)) < len(values)
    return not (is_rows or is_labels) and any(nodes.has(node) for x in values for node in x)


def _by_node(rows: list[tuple[Any, Any]], nodes: Nodes, argument: str) -> dict[Any, Any]:
    """Match each row's id to a node, as it is or else as text, and leave out the strangers."""
    ids = [node for node, _ in rows]
    is_node = [nodes.has(x) or is_a(x, "igraph", "Vertex") for x in ids]
    readings = [[nodes.row(x, argument) if is_node[k] else None for k, x in enumerate(ids)]]
    for names in nodes.namings or [nodes.labels] if None in readings[0] else ():
        index: dict[str, int | None] = {}
        for row, name in enumerate(map(plain_id, names)):
            index[name] = None if name in index else row  # "7" and "007" cannot be told apart
        index |= {str(name): row for row, name in enumerate(names)}
        readings.append([index.get(str(x), index.get(plain_id(x))) for x in ids])
    positions = min(readings, key=lambda reading: reading.count(None))

    strangers = [node for node, position in zip(ids, positions, strict=True) if position is None]
    if strangers and len(strangers) == len(ids):
        nodes.row(strangers[0], argument)  # matching refuses this id, and its error names the fix
    if strangers:
        unlabelled = [nodes.text(row) for row in sorted(set(range(len(nodes))) - set(positions))]
        lost = set(map(folded, strangers))
        unlabelled.sort(key=lambda name: folded(name) not in lost)
        warn(
            f"{argument} has {len(strangers):,} of its {len(ids):,} rows for nodes that the graph "
            f"lacks, such as {show(strangers[:3])}. They are left out. "
            + (
                f"And {len(unlabelled):,} nodes have no row, such as {show(unlabelled[:3])}, so "
                "their groups are guessed. If those are the same, spell them alike."
                if unlabelled
                else "If they only have no ties, all is well."
            )
        )
    labels: dict[Any, Any] = {}
    for position, (_, value) in zip(positions, rows, strict=True):
        if position is not None and (label := _unless_blank(value)) is not None:
            known = labels.setdefault(nodes.labels[position], label)
            if known is not label and show(known) != show(label):
                raise in_several(nodes, position, argument)
    return labels


def in_several(nodes: Nodes, row: int, argument: str) -> FuzzyInputError:
    """Return the error for a node that has more than one label."""
    return FuzzyInputError(
        f"In {argument}, node {nodes.show(row)} is in several groups. Give each node one label or "
        "leave it out; nx_fuzzy.dominant_communities picks one."
    )
