"""A series of graphs to a task for each snapshot, and one for their sum."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from .._tasks import make_task
from ..core.arrays import Floats, Ints, Sparse
from ..core.dense_blocks import cell_blocks
from ..core.null_models import ConstantNull
from ..core.rows import entry_rows
from ..core.task import Task
from ..core.weights import mean_positive
from ..inputs.checks import wrong_type
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs.matrices import assemble, is_matrix
from ..inputs.graphs.reader import Graph, read_graph
from ..inputs.memberships.reader import union
from ..inputs.nodes.features import (
    Features,
    attribute_column,
    attributes_named,
    from_columns,
    from_values,
)
from ..inputs.nodes.matching import Nodes, identities, same_order
from ..inputs.options.priors import by_row, priors_among
from ..inputs.options.reader import choose_model, read_options
from ..runtime.once import once
from .borrowing import (
    Lifetimes,
    Snapshot,
    borrowed_shares,
    dense_sum,
    levelled,
    positions_in,
)


class Series:
    """Graphs whose nodes are matched: node k of ``graphs[t]`` is node ``rows[t][k]`` of all."""

    def __init__(self, graphs: Any, weight: Any, options: dict[str, Any]) -> None:
        self.graphs = _read_each(graphs, weight)
        labels = identities([graph.nodes for graph in self.graphs])
        _, self.rows = union(labels, "graphs")
        self.nodes = Nodes(list(dict.fromkeys(chain.from_iterable(labels))))
        if labels and all(same_order(own, labels[0]) for own in labels):
            self.nodes = self.graphs[0].nodes
        checked = read_options(options)
        self.model, self.density = choose_model(checked), checked.density
        self.directed = all(graph.directed for graph in self.graphs) and not self.density
        self.options = options | (by_row(self.nodes, checked) if labels else {})
        self.features = (
            None if checked.features is None or not labels else self._read(checked.features)
        )
        # Many sparse snapshots add up to a dense graph, which is still no similarity matrix.
        are_dense = (graph.neighbors if self.model.dense else graph.survey for graph in self.graphs)
        if checked.neighbors == "auto" and not any(are_dense):
            self.options["neighbors"] = None
        non_isolated = [
            rows[graph.non_isolated] for graph, rows in zip(self.graphs, self.rows, strict=True)
        ]
        self.lifetimes = Lifetimes.of(len(self.nodes), non_isolated)
        #: Whether nodes come and go so fast that the sum of the series falls into eras.
        self.has_turnover = self.lifetimes.have_turnover()

    def _read(self, features: Any) -> Features:
        """Read features for all nodes. Of an attribute, each node has its latest value."""
        if (names := attributes_named(self.graphs[0], features)) is None:
            return from_values(self.nodes, features)
        columns: dict[str | None, list[Any]] = {name: [None] * len(self.nodes) for name in names}
        for graph, rows in zip(self.graphs, self.rows, strict=True):
            for name in names:
                for row, value in zip(rows.tolist(), attribute_column(graph, name), strict=True):
                    columns[name][row] = columns[name][row] if value is None else value
        return from_columns(self.nodes, columns)

    def snapshot(self, time: int, memory: float) -> Snapshot:
        """Return the tasks of one snapshot."""
        shares = borrowed_shares(len(self.graphs), time, memory)
        borrowed = self.task(shares, time)
        if len(shares) == 1 or self.model.dense:
            return Snapshot(borrowed)
        alone = self.task({time: 1}, time)
        # A one-sided task borrows twice as much from its side, so that a grouping which lasts for
        # only this snapshot gains nothing.
        sides = [
            {t: share * (1 + (t != time)) for t, share in shares.items() if side * (t - time) >= 0}
            for side in (-1, 1)
        ]
        one_sided = [
            alone if len(own) == 1 else self.task(own, time)
            for own in sides
            if own.keys() != shares.keys() and not borrowed.constraints.count
        ]
        return Snapshot(borrowed, one_sided, alone)

    def task(self, shares: dict[int, float], time: int | None = None) -> Task:
        """Return the task of a weighted sum of snapshots, on the nodes of one or of all."""
        rows = np.arange(len(self.nodes)) if time is None else self.rows[time]
        nodes = self.nodes if time is None else Nodes([self.nodes.labels[k] for k in rows.tolist()])
        count = min(self.options.get("n_communities") or 0, len(rows)) or None
        options = self.options | priors_among(self.options, rows, nodes)
        if self.features is not None:
            options["features"] = Features([matrix[rows] for matrix in self.features.matrices])
        if self.has_turnover and time is not None:
            # A matrix also has rows for the nodes that have left or are yet to come. Those nodes
            # borrow no edges.
            first, last = (times[rows] for times in self.lifetimes)
            rows = np.where((first <= time) & (time <= last), rows, -1)
        graph = Graph(nodes, self._sum(shares, rows), self.directed, None)
        task = make_task(graph, **(options | {"n_communities": count}))
        if (
            self.density and not task.graph.neighbors
        ):  # an edge that is always there has the mean weight
            unit = sum(share for t, share in shares.items() if self._matrices[t].nnz)
            task = replace(task, null=ConstantNull(self.density, unit or 1.0))
        return task

    def _sum(self, shares: Mapping[int, float], rows: Ints) -> Sparse | Floats:
        positions = {t: positions_in(rows, self.rows[t]) for t in shares}
        if self.density or not any(graph.is_dense for graph in self.graphs) or not len(rows):
            total = sp.csr_array((len(rows), len(rows)))
            for t, share in shares.items():
                edges = self._matrices[t]
                ends = positions[t][entry_rows(edges)], positions[t][edges.indices]
                keep = np.maximum(*ends) < len(rows)
                total += assemble(len(rows), ends[0][keep], ends[1][keep], share * edges.data[keep])
            return total.sorted_indices()
        terms = []
        for t, share in shares.items():
            graph = self.graphs[t]
            keeps_directions = self.directed and graph.is_dense
            blocks = (
                partial(cell_blocks, graph.weights) if keeps_directions else graph.adjacency_blocks
            )
            terms.append((share, blocks, positions[t]))
        return dense_sum(len(rows), terms)

    @once
    def _matrices(self) -> list[Sparse]:
        """Each snapshot, levelled; under `density`, to a mean weight of 1."""
        edges = [graph.weight_matrix if self.directed else graph.adjacency for graph in self.graphs]
        return [own / mean_positive(own) if self.density else levelled(own) for own in edges]


def _read_each(graphs: Any, weight: Any) -> list[Graph]:
    is_one = isinstance(graphs, nx.Graph) or (is_matrix(graphs) and graphs.ndim == 2)
    if is_one or not isinstance(graphs, Iterable) or isinstance(graphs, Mapping | str):
        raise wrong_type("graphs", graphs, "a list of graphs (of a dict, pass its values)")
    read = []
    for time, G in enumerate(graphs):
        try:
            graph = read_graph(G, weight)
        except (FuzzyInputError, TypeError) as error:
            raise type(error)(f"In graphs[{time}]: {error}") from None
        # Weights may share a matrix's memory, which a generator is free to fill anew.
        is_lasting = isinstance(graphs, Sequence | np.ndarray) or not is_matrix(G)
        read.append(graph if is_lasting else replace(graph, weights=graph.weights.copy()))
    return read
