"""Values that the caller gives for each node: attributes, positions and centralities."""

from collections.abc import Hashable, Mapping
from typing import Any

import networkx as nx
import numpy as np

from ...core.arrays import Floats, Ints, Mask
from ...core.rows import entry_rows
from ..checks import REAL, choice, is_a, listed, show, wrong_type
from ..errors import FuzzyInputError
from ..graphs.matrices import is_matrix
from ..graphs.reader import Graph
from ..graphs.weights import read_weights
from .matching import Nodes


def attribute_names(G: Any) -> set[Hashable]:
    """Return the names of the node attributes of `G`, which must be able to have some."""
    if isinstance(G, nx.Graph):
        return {name for _, data in G.nodes(data=True) for name in data}
    if is_a(G, "igraph", "Graph"):
        return set(G.vertex_attributes())
    raise wrong_type("G", G, "a NetworkX or igraph graph to have node attributes")


def read_attribute(
    graph: Graph, name: str, argument: str, instead: str = "the memberships themselves"
) -> dict[Any, Any]:
    """Return ``{node: value}`` for the nodes that have the attribute `name`."""
    G = graph.source
    names = attribute_names(G)
    if name not in names and len(graph.nodes):
        raise FuzzyInputError(
            f"{argument}={name!r} is not a node attribute. Use one of {sorted(names, key=str)}, "
            f"or pass {instead}."
        )
    if isinstance(G, nx.Graph):
        values = G.nodes(data=name)
    else:
        values = enumerate(G.vs[name] if name in names else ())
    return {node: value for node, value in values if not _is_blank(value)}


def read_nodes(graph: Graph, nodes: Any) -> Mask:
    """Mark the `nodes` that the caller lists or masks, or all."""
    marks = np.full(n := len(graph.nodes), nodes is None)
    if nodes is None:
        return marks
    given = list(listed("nodes", nodes, "a list of nodes, or a boolean mask"))
    if given and all(isinstance(x, bool | np.bool_) for x in given):
        if len(given) != n:
            raise FuzzyInputError(
                f"nodes is a boolean mask of {len(given):,} values, but G has {n:,} nodes. Give "
                "one for each node, in node order, or list the nodes."
            )
        if not (is_a(nodes, "pandas", "Series") and set(nodes.index) == set(graph.nodes.labels)):
            return np.array(given)
        given = list(nodes.index[given])  # a column that is indexed by the nodes has its own order
    marks[graph.nodes.rows(given, "nodes")] = True
    return marks


def read_sides(graph: Graph) -> Mask | None:
    """Return each node's side, if all declare one as NetworkX or igraph do, and all edges cross."""
    if is_matrix(graph.source):
        return None
    names = ["bipartite"] if isinstance(graph.source, nx.Graph) else ["type", "bipartite"]
    for name in [name for name in names if name in attribute_names(graph.source)]:
        values = list(read_attribute(graph, name, name).values())
        is_flag = name == "bipartite" or all(isinstance(x, REAL) for x in values)
        if len(values) == len(graph.nodes) and is_flag and len(set(map(str, values))) == 2:
            sides = np.array([value == values[0] for value in values])
            if (sides[entry_rows(graph.adjacency)] != sides[graph.adjacency.indices]).all():
                return sides
    return None


def _is_blank(value: Any) -> bool:
    """File readers fill in a missing attribute with NaN or empty text."""
    return value is None or (isinstance(value, str | float) and (value == "" or value != value))


def read_positions(graph: Graph, pos: Any) -> Floats:
    """Return a row of x and y for each node."""
    nodes, n = graph.nodes, len(graph.nodes)
    if not n:
        return np.empty((0, 2))
    if is_a(pos, "pandas", "DataFrame", "Series"):
        table = pos[["x", "y"]] if {"x", "y"} <= set(getattr(pos, "columns", ())) else pos
        values = list(table.to_numpy())
        is_by_node = any(map(nodes.has, table.index))
        pos = dict(zip(table.index, values, strict=True)) if is_by_node else values
    if isinstance(pos, Mapping):
        # A layout of a larger graph serves for its subgraphs, as in NetworkX.
        by_row = {nodes.row(node, "pos"): xy for node, xy in pos.items() if nodes.has(node)}
        if missing := [row for row in range(n) if row not in by_row]:
            raise FuzzyInputError(
                f"pos misses node {nodes.show(missing[0])}. Give every node an (x, y)."
            )
        pos = [by_row[row] for row in range(n)]
    try:
        points = np.array(list(pos), dtype=float)
    except ValueError:
        points = np.empty(0)
    if points.shape != (n, 2) or not np.isfinite(points).all():
        raise FuzzyInputError(
            f"pos is {show(pos)}. Give a finite (x, y) for each of the {n} nodes."
        )
    return points


def read_labelled(graph: Graph, with_labels: Any) -> Ints | bool | None:
    """Return the rows of the nodes to name, or else whether to name all; ``None`` if not said."""
    if with_labels is None or isinstance(with_labels, REAL):
        return None if with_labels is None else bool(with_labels)
    nodes = listed("with_labels", with_labels, "True, False or a list of nodes")
    rows = [graph.nodes.row(node, "with_labels") for node in nodes]
    return np.array(list(dict.fromkeys(rows)), dtype=int)


NAMES = ("degree", "betweenness", "closeness", "eigenvector")


def read_centrality(graph: Graph, centrality: Any) -> str | Floats:
    """Return the name of a centrality, or the caller's values."""
    nodes = graph.nodes
    if isinstance(centrality, str):
        return choice("centrality", centrality, NAMES)
    if isinstance(centrality, list | tuple | np.ndarray):  # as igraph returns them
        centrality = dict(enumerate(centrality)) if isinstance(nodes.labels, range) else centrality
    if not (isinstance(centrality, Mapping) or is_a(centrality, "pandas", "Series")):
        raise wrong_type("centrality", centrality, f"one of {NAMES} or a dict {{node: value}}")
    rows = nodes.rows(centrality.keys(), "centrality")
    result = np.full(len(nodes), np.nan)
    result[rows] = read_weights(
        [value for _, value in centrality.items()],
        lambda k: f"The centrality of node {nodes.show(rows[k])}",
        blank=np.nan,
    )
    if np.isnan(result).any():
        node = nodes.show(int(np.isnan(result).argmax()))
        raise FuzzyInputError(f"centrality misses node {node}. Give every node a value.")
    return result


def read_names(graph: Graph, labels: Any) -> Nodes:
    """Return the nodes as a picture calls them. One that `labels` leaves out keeps its own name."""
    nodes = graph.nodes
    if labels is None:
        return Nodes(nodes.labels)
    if isinstance(labels, str) and labels == "auto":
        known = attribute_names(graph.source) if not is_matrix(graph.source) else set()
        found = (
            read_attribute(graph, name, "labels") for name in ("label", "name") if name in known
        )
        labels = next((values for values in found if len(values) == len(nodes)), {})
    elif isinstance(labels, str):
        labels = read_attribute(graph, labels, "labels", "a mapping from nodes to names")
    if not hasattr(labels, "items"):
        raise wrong_type("labels", labels, "an attribute's name, a mapping from nodes, or None")
    given = {nodes.row(node, "labels"): name for node, name in labels.items() if nodes.has(node)}
    if len(labels) and len(nodes) and not given:
        raise FuzzyInputError(
            "labels names no node of the graph. Use the graph's own nodes as its keys, such as "
            f"{nodes.show(0)}."
        )
    own = nodes.namings[0] if nodes.namings else nodes.labels
    names = (given.get(row, name) for row, name in enumerate(own))
    return (
        Nodes([row if name is None else name for row, name in enumerate(names)]) if given else nodes
    )
