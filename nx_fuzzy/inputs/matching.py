"""Match the nodes of graphs and results that need not have the same ones."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from ..core.arrays import Ints, Sparse, entry_rows, spread_rows
from .checks import show, wrong_type
from .errors import FuzzyInputError
from .graphs import Graph, read_graph
from .matrices import assemble, is_matrix
from .memberships import Memberships, read_memberships
from .nodes import Nodes, same_order


def identities(lists: Sequence[Nodes], argument: str) -> list[Sequence[Hashable]]:
    """Return what each node is known by across the `lists`: igraph's names, if all know them."""
    if all(nodes is lists[0] for nodes in lists):
        return [nodes.labels for nodes in lists]
    names = set(chain.from_iterable(nodes.names or () for nodes in lists))
    # A list without names may have them as its labels, or else knows vertices by index.
    if not names or not all(x.names or not len(x) or _go_by(x.labels, names) for x in lists):
        return [nodes.labels for nodes in lists]
    for nodes in lists:
        if nodes.names and len(set(nodes.names)) < len(nodes):
            raise FuzzyInputError(
                f"In {argument}, several vertices have the name "
                f"{show(Counter(nodes.names).most_common(1)[0][0])}, so they cannot be matched. "
                "Give each a name of its own, or delete the names to match by index."
            )
    return [nodes.names or nodes.labels for nodes in lists]


def _go_by(labels: Sequence[Hashable], names: set[Hashable]) -> bool:
    return isinstance(labels[0], str) or not (
        same_order(labels, range(len(labels))) or names.isdisjoint(labels)
    )


def union(lists: Sequence[Sequence[Hashable]]) -> tuple[int, list[Ints]]:
    """Number the nodes as they first appear; return how many there are, and each list's numbers."""
    if all(same_order(nodes, lists[0]) for nodes in lists[1:]):
        return len(lists[0]), [np.arange(len(lists[0]))] * len(lists)
    index = {node: k for k, node in enumerate(dict.fromkeys(chain.from_iterable(lists)))}
    return len(index), [np.fromiter(map(index.__getitem__, x), np.intp, len(x)) for x in lists]


def read_several(given: Mapping[str, Any]) -> list[Memberships]:
    """Read memberships, each under its argument's name, into rows for all of their nodes."""
    found = [read_memberships(value, None, name, blanks=True) for name, value in given.items()]
    # Rows by position stand for the nodes of a result that has as many, in its order.
    ordered = {len(x.nodes): x.nodes for x in found if x.order == "nodes"}
    nodes = [
        ordered.get(len(x.nodes), x.nodes) if x.order == "position" else x.nodes for x in found
    ]
    n, rows = union(identities(nodes, " or ".join(given)))
    return [
        Memberships(Nodes(range(n)), spread_rows(x.matrix, own, n), x.keys)
        for x, own in zip(found, rows, strict=True)
    ]


class Series(NamedTuple):
    """Node k of ``graphs[t]`` has row ``rows[t][k]`` in each of the `matrices`."""

    graphs: list[Graph]
    nodes: Nodes
    rows: list[Ints]
    matrices: list[Sparse]
    directed: bool


def read_series(graphs: Any, weight: Any) -> Series:
    """Convert each graph, and match their nodes."""
    is_one = isinstance(graphs, nx.Graph) or (is_matrix(graphs) and graphs.ndim == 2)
    if is_one or not isinstance(graphs, Iterable) or isinstance(graphs, Mapping | str):
        raise wrong_type("graphs", graphs, "a list of graphs (of a dict, pass its values)")
    read = []
    for place, G in enumerate(graphs):
        try:
            read.append(read_graph(G, weight))
        except (FuzzyInputError, TypeError) as error:
            raise type(error)(f"In graphs[{place}]: {error}") from None
    if not read:
        return Series([], Nodes(()), [], [], False)
    labels = identities([graph.nodes for graph in read], "graphs")
    n, rows = union(labels)
    directed, matrices = all(graph.directed for graph in read), []
    for graph, own in zip(read, rows, strict=True):
        ties = graph.arcs if directed else graph.links
        matrices.append(assemble(n, own[entry_rows(ties)], own[ties.indices], ties.data))
    nodes = Nodes(list(dict.fromkeys(chain.from_iterable(labels))))
    return Series(read, nodes, rows, matrices, directed)
