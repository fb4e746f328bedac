"""A previous result, read into the rows of the graph that follows it."""

from typing import Any, NamedTuple

import numpy as np

from ..core.arrays import Ints, Sparse, dominant, spread_rows
from ..core.measures.quality import NOISE
from ..core.task import Earlier, Solution
from ..inputs.checks import is_a
from ..inputs.graphs import Graph
from ..inputs.matching import identities, union
from ..inputs.memberships import Memberships, community_numbers, read_memberships
from ..inputs.nodes import Nodes
from .metadata import Facts, graph_modularity, marks


class Lineage(NamedTuple):
    """What a refit knows of the past. Only a `FuzzyPartition` has `solution` and `facts`."""

    earlier: Earlier
    keys: Ints
    next_key: int
    solution: Solution | None
    facts: Facts | None
    #: Whether the graph is known to be the one that was fitted.
    is_same: bool


def read_lineage(previous: Any, graph: Graph) -> Lineage:
    """Match the nodes of `previous` to those of `graph`, and find whose ties have changed."""
    found, solution, facts = _read(previous, graph)
    n = len(graph.nodes)
    everyone, (before, now) = union(identities([found.nodes, graph.nodes], "previous or G"))
    degrees: Sparse = found.degrees
    if now is not before:
        degrees = spread_rows(degrees, before, everyone)[now]
    changed, has_same_nodes = np.ones(n, dtype=bool), everyone == n == len(before)
    if facts is not None and facts.marks is not None:
        stayed = now < len(before)
        changed[stayed] = ~np.isclose(marks(graph, now)[stayed], facts.marks[now[stayed]], 1e-9, 0)
    elif facts is not None and has_same_nodes:  # format 1 has no digests
        changed.fill(abs(graph_modularity(graph, degrees) - facts.modularity) > NOISE)
    keys = np.fromiter(found.keys if facts else community_numbers(found.keys).values(), int)
    next_key = facts.next_key if facts else int(keys.max(initial=-1)) + 1
    is_same = has_same_nodes and not changed.any()
    return Lineage(
        Earlier(degrees, dominant(degrees), changed), keys, next_key, solution, facts, is_same
    )


def _read(previous: Any, graph: Graph) -> tuple[Memberships, Solution | None, Facts | None]:
    names = None
    if is_a(previous, "igraph", "Clustering", "Cover") and hasattr(previous, "graph"):
        names = previous.graph.vs["name"] if previous.graph.is_named() else None
        previous = getattr(previous, "partition", previous)
    if is_a(previous, "nx_fuzzy.partition", "FuzzyPartition"):
        solution, facts = previous._solution, previous._facts
        nodes = Nodes(facts.nodes, facts.names or names)
        return Memberships(nodes, solution.degrees, facts.communities), solution, facts
    own = graph if isinstance(previous, str) else None
    found = read_memberships(previous, own, "previous", partial=True, blanks=True)
    if own or (found.order == "position" and len(found.nodes) == len(graph.nodes)):
        # They are this graph's own rows, whatever its vertices are called.
        found = Memberships(graph.nodes, found.degrees, found.keys)
    elif names:
        labels = found.nodes.labels
        found = Memberships(Nodes(labels, [names[v] for v in labels]), found.degrees, found.keys)
    return found, None, None
