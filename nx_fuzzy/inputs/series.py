"""A series of graphs to matrices on all of their nodes."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NamedTuple

import networkx as nx

from ..core.arrays import Ints, Sparse, entry_rows
from .alignment import identities, union
from .checks import wrong_type
from .errors import FuzzyInputError
from .graphs import Graph, read_graph
from .matrices import assemble, is_matrix
from .nodes import Nodes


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
