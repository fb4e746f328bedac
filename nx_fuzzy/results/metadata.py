"""What a result holds beside the core's solution."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Sparse
from ..core.dense_blocks import cell_blocks
from ..core.measures.quality import cell_modularity, modularity
from ..core.options import MODELS
from ..core.rows import row_lengths
from ..core.task import Solution, Task
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.reader import Memberships
from ..inputs.nodes.matching import Nodes
from .roles import find_roles


@dataclass(frozen=True)
class FitMetadata:
    """The graph's side of a fit, and the keys of its communities."""

    nodes: tuple[Hashable, ...]
    #: As in `Nodes`: what a later graph is matched by.
    names: Sequence[Any] | None
    nx_names: Sequence[Any] | None
    numbered: bool | None
    model: str
    #: What `selection` measures.
    score_name: str
    modularity: float
    neighbors: int | None
    #: Whether `neighbors` does not tell all: some component held dense counts, or only some were
    #: thinned.
    is_balanced: bool
    #: As in `Task`.
    given: dict[str, Any]
    communities: Sequence[int]
    #: The lowest key that no community of this lineage has ever had.
    next_key: int
    #: A digest of each node's edges, which tells a refit where the graph has changed.
    marks: Floats | None
    #: For the notebook view, which has no graph: each node's strength, and the bridges in order.
    strength: Floats | None
    bridges: Ints | None
    #: With `strength`, it tells whether a graph is the same but for its weights.
    n_ties: int | None
    #: The number of communities that the caller asked for, if any.
    asked_count: int | None

    @classmethod
    def of(cls, graph: Graph, task: Task, solution: Solution) -> "FitMetadata":
        """Describe a fit whose communities are numbered from 0."""
        memberships, nodes, model = solution.memberships, graph.nodes, solution.model
        return cls(
            nodes=tuple(nodes.labels),
            names=nodes.names,
            nx_names=nodes.nx_names,
            numbered=nodes.numbered,
            model=model,
            score_name=MODELS[model].score,
            modularity=graph_modularity(graph, memberships),
            neighbors=neighbors_of(task),
            is_balanced=bool(task.graph.are_counts.any() or 0 < task.graph.is_thinned.mean() < 1)
            if len(nodes)
            else False,
            given=task.given,
            communities=range(memberships.shape[1]),
            next_key=memberships.shape[1],
            marks=marks(graph, np.arange(len(nodes))),
            strength=graph.strength,
            n_ties=graph.n_entries,
            asked_count=task.constraints.count,
            bridges=find_roles(graph, Memberships.of(graph, memberships)).ranking(),
        )

    @property
    def source(self) -> Nodes:
        """The nodes of the graph that was fitted."""
        return Nodes(self.nodes, self.names, self.nx_names, self.numbered)


def neighbors_of(task: Task) -> int | None:
    """Return how many edges each node has kept in the component with the most edges."""
    graph = task.graph
    if graph.neighbors is None:
        return None
    main = np.bincount(graph.parts, row_lengths(graph.adjacency)).argmax()
    return graph.neighbors if graph.is_thinned[graph.parts == main].any() else None


def _probes(numbers: Ints) -> Floats:
    """Return a value for each number. Their sum over a node's edges is a digest of those."""
    mixed = numbers.astype(np.uint64) + np.uint64(1)
    for _ in range(2):  # Fibonacci hashing, which is the same on every platform
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return 1 + mixed / 2.0**64


def marks(graph: Graph, numbers: Ints) -> Floats:
    """Return a digest of each node's edges, in which the nodes go by their `numbers`."""
    values = _probes(numbers)
    if graph.is_dense:
        return np.concatenate(
            [np.einsum("ij,j", x.weights, values) for x in graph.adjacency_blocks()]
        )
    return graph.adjacency @ values


def graph_modularity(graph: Graph, memberships: Sparse, resolution: float = 1.0) -> float:
    """Return the fuzzy modularity of the whole graph."""
    if graph.is_dense:
        blocks = cell_blocks(graph.weights, loops=1 if graph.directed else 2)
        return cell_modularity(blocks, memberships, resolution)
    return modularity(graph.weight_matrix, memberships, resolution)
