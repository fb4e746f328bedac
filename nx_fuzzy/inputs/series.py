"""A series of graphs to a task for each snapshot, and one for their sum."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ..core.arrays import Floats, Ints, Sparse, entry_rows
from ..core.dense_blocks import cell_blocks
from ..core.task import Task
from ..core.temporal.snapshots import dense_sum, levelled
from .checks import wrong_type
from .errors import FuzzyInputError
from .graphs import Graph, read_graph
from .matrices import assemble, is_matrix
from .memberships import union
from .nodes import Nodes, identities, same_order
from .priors import by_row, priors_among
from .tasks import make_task, read_options, suitable_neighbors


class Series:
    """Graphs whose nodes are matched: node k of ``graphs[t]`` is node ``rows[t][k]`` of all."""

    def __init__(self, graphs: Any, weight: Any, options: dict[str, Any]) -> None:
        self.graphs = _read_each(graphs, weight)
        labels = identities([graph.nodes for graph in self.graphs])
        _, self.rows = union(labels, "graphs")
        self.nodes = Nodes(list(dict.fromkeys(chain.from_iterable(labels))))
        if labels and all(same_order(own, labels[0]) for own in labels):
            self.nodes = self.graphs[0].nodes
        self.directed = all(graph.directed for graph in self.graphs)
        checked = read_options(options)
        self.options = options | (by_row(self.nodes, checked) if labels else {})
        # Many sparse snapshots add up to a dense graph, which is still no similarity matrix.
        if checked.neighbors == "auto" and not any(map(suitable_neighbors, self.graphs)):
            self.options["neighbors"] = None

    def task(self, shares: Mapping[int, float], rows: Ints | None = None) -> Task:
        """Return the task of a weighted sum of snapshots, on some `rows` or on all."""
        nodes = self.nodes if rows is None else Nodes([self.nodes.labels[k] for k in rows])
        rows = np.arange(len(nodes)) if rows is None else rows
        count = min(self.options.get("n_communities") or 0, len(rows)) or None
        options = self.options | priors_among(self.options, rows, nodes)
        graph = Graph(nodes, self._sum(shares, rows), self.directed, None)
        return make_task(graph, **(options | {"n_communities": count}))

    def _sum(self, shares: Mapping[int, float], rows: Ints) -> Sparse | Floats:
        if not any(graph.is_dense for graph in self.graphs) or not len(rows):
            first, *others = (share * self._matrices[t] for t, share in shares.items())
            return sum(others, first)[rows][:, rows].sorted_indices()
        places = np.full(len(self.nodes), len(rows))
        places[rows] = np.arange(len(rows))
        terms = []
        for t, share in shares.items():
            graph = self.graphs[t]
            keeps_arcs = self.directed and graph.is_dense
            blocks = partial(cell_blocks, graph.weights) if keeps_arcs else graph.link_blocks
            terms.append((share, blocks, places[self.rows[t]]))
        return dense_sum(len(rows), terms)

    @cached_property
    def _matrices(self) -> list[Sparse]:
        """Each snapshot on all the nodes, levelled."""
        matrices = []
        for graph, own in zip(self.graphs, self.rows, strict=True):
            ties = graph.arcs if self.directed else graph.links
            ends = own[entry_rows(ties)], own[ties.indices]
            matrices.append(levelled(assemble(len(self.nodes), *ends, ties.data)))
        return matrices


def _read_each(graphs: Any, weight: Any) -> list[Graph]:
    is_one = isinstance(graphs, nx.Graph) or (is_matrix(graphs) and graphs.ndim == 2)
    if is_one or not isinstance(graphs, Iterable) or isinstance(graphs, Mapping | str):
        raise wrong_type("graphs", graphs, "a list of graphs (of a dict, pass its values)")
    read = []
    for place, G in enumerate(graphs):
        try:
            graph = read_graph(G, weight)
        except (FuzzyInputError, TypeError) as error:
            raise type(error)(f"In graphs[{place}]: {error}") from None
        # Weights may share a matrix's memory, which a generator is free to fill anew.
        is_lasting = isinstance(graphs, Sequence | np.ndarray) or not is_matrix(G)
        read.append(graph if is_lasting else replace(graph, weights=graph.weights.copy()))
    return read
