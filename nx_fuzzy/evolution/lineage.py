"""A previous result, read into the rows of the graph that follows it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Ints, Sparse
from ..core.measures.quality import NOISE
from ..core.memberships.matrices import spread_rows
from ..core.task import Earlier, PartLevels, Solution
from ..inputs.checks import is_a
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.reader import Memberships, community_numbers, read_memberships, union
from ..inputs.nodes.matching import Nodes, identities
from ..results.metadata import FitMetadata, graph_modularity, marks


class Lineage(NamedTuple):
    """What a refit knows of the past. Only a `FuzzyPartition` has `solution` and `metadata`.

    The memberships and levels of `solution` are in the rows of the new graph.
    """

    earlier: Earlier
    keys: Ints
    next_key: int
    solution: Solution | None
    metadata: FitMetadata | None
    #: Whether the graph is known to be the one that was fitted.
    is_same: bool


def read_lineage(previous: Any, graph: Graph) -> Lineage:
    """Match the nodes of `previous` to those of `graph`, and find whose edges have changed."""
    found, solution, metadata = _read(previous, graph)
    n = len(graph.nodes)
    everyone, (before, now) = union(identities([found.nodes, graph.nodes]), "previous or G")
    memberships: Sparse = found.matrix
    if not np.array_equal(now, before):
        memberships = spread_rows(memberships, before, everyone)[now]
    if solution is not None:
        levels = solution.levels
        if levels is not None:  # a newcomer has the last entry, which is no level
            levels = PartLevels._make(map(np.append, levels, PartLevels.none(1)))
            levels = levels.among(np.minimum(now, len(before)))
        solution = replace(solution, memberships=memberships, levels=levels)
    changed, has_same_nodes = np.ones(n, dtype=bool), everyone == n == len(before)
    if metadata is not None and metadata.marks is not None:
        stayed = now < len(before)
        changed[stayed] = ~np.isclose(
            marks(graph, now)[stayed], metadata.marks[now[stayed]], 1e-9, 0
        )
    elif metadata is not None and has_same_nodes:  # format 1 has no digests
        changed.fill(abs(graph_modularity(graph, memberships) - metadata.modularity) > NOISE)
    keys = np.fromiter(found.keys if metadata else community_numbers(found.keys).values(), int)
    next_key = metadata.next_key if metadata else int(keys.max(initial=-1)) + 1
    is_same = metadata is not None and has_same_nodes and not changed.any()
    earlier = Earlier.of(memberships, changed)
    return Lineage(earlier, keys, next_key, solution, metadata, is_same)


def _read(previous: Any, graph: Graph) -> tuple[Memberships, Solution | None, FitMetadata | None]:
    own = graph if isinstance(previous, str) else None
    partition = getattr(previous, "partition", previous)
    if is_a(partition, "nx_fuzzy.partition", "FuzzyPartition"):
        solution, metadata = partition._solution, partition._metadata
        nodes = metadata.source if partition is previous else Nodes.of_igraph(previous.graph)
        return Memberships(nodes, solution.memberships, metadata.communities), solution, metadata
    found = read_memberships(previous, own, "previous", partial=True, blanks=True)
    if own or (found.by_position and len(found.nodes) == len(graph.nodes)):
        # These memberships are in this graph's own rows, whatever its vertices are called.
        found = Memberships(graph.nodes, found.matrix, found.keys)
    return found, None, None
