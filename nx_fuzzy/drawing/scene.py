"""What a picture of the network shows and where, for `draw` and `explore` alike."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..core.arrays import (
    Floats,
    Ints,
    Sparse,
    column_sums,
    entry_rows,
    keep_entries,
    one_hot,
    pattern,
    positive,
    row_sums,
)
from ..core.dense_blocks import padded_blocks
from ..core.measures.quality import bridgeness, shared_membership
from ..core.measures.roles import BRIDGE
from ..core.thinning import suitable, thin
from ..inputs.checks import choice, entropy, show
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs import Graph, read_graph
from ..inputs.memberships import Memberships, read_memberships
from ..inputs.node_values import read_positions
from ..results.centrality import centralities
from .layout import layout
from .style import Key

#: Past this many nodes, each would be a pixel or two.
MAX_NODES = 10_000
#: Up to this many nodes, all are named.
ALL_NAMED = 50


class Shading(NamedTuple):
    """A value for each mark, the top of their scale if it has one, and its title."""

    values: Floats
    top: float | None
    title: str


@dataclass(frozen=True)
class Scene:
    """The marks, which stand for nodes or for communities, and the ties between them."""

    graph: Graph
    found: Memberships
    key: Key
    shows_nodes: bool
    #: By mark: its memberships, its place, and its radius where a node's is a half.
    memberships: Sparse
    points: Floats
    radii: Floats
    shading: Shading | None
    links: Sparse
    #: How many ties each node of a similarity matrix shows; ``None`` for all.
    neighbors: int | None

    @classmethod
    def of(
        cls, G: Any, memberships: Any, *, pos: Any, shade: Any, centrality: Any, marks: str,
        weight: Any, seed: Any,
    ) -> "Scene":  # fmt: skip
        """Check the arguments that `draw` and `explore` share, and lay the marks out."""
        graph = read_graph(G, weight)
        found, n = read_memberships(memberships, graph), len(graph.nodes)
        shading = _shading(graph, found, shade, centrality)
        if choice("marks", marks, ("auto", "nodes", "communities")) == "auto":
            marks = "communities" if n > MAX_NODES and pos is None else "nodes"
        points = None if pos is None else read_positions(graph, pos)
        matrix, radii, k = found.matrix, np.full(n, 0.5), suitable(n, graph.link_blocks())
        links = drawn = graph.links if k is None else thin(n, graph.link_blocks(), k)
        shows_nodes = marks == "nodes" or not n
        if not shows_nodes:
            sizes = column_sums(matrix)
            if points is not None:
                points = matrix.T @ points / sizes[:, None]
            if shading is not None:
                shading = shading._replace(values=matrix.T @ shading.values / sizes)
            links, radii = _community_links(links, matrix), np.sqrt(sizes / sizes.mean()) / 2
            drawn, matrix = _strongest_two(links), one_hot(np.arange(len(sizes)), len(sizes))
        if points is None:
            points = layout(links, matrix if shows_nodes else None, radii, entropy(seed))
        key = Key.of(found, graph.linked)
        return cls(graph, found, key, shows_nodes, matrix, points, radii, shading, drawn, k)

    def diameter(self, width: float, *, is_laid_out: bool) -> float:
        """Return how wide a node may be in a picture of this `width`, both in points."""
        if is_laid_out and len(self.points):
            return float(min(0.85 * width / (np.ptp(self.points, axis=0).max() + 2), 20))
        return float(min(0.3 * width / np.sqrt(len(self.points) + 1), 20))

    def top_bridges(self, roles: Ints) -> Ints:
        """Return the bridges, the highest by bridgeness times strength first."""
        links = self.links if self.shows_nodes else self.graph.links
        bridges = np.flatnonzero(roles == BRIDGE)
        rank = bridgeness(self.found.matrix, self.graph.linked) * row_sums(positive(links))
        return bridges[np.argsort(-rank[bridges], kind="stable")]


def _community_links(links: Sparse, memberships: Sparse) -> Sparse:
    """Link communities by the membership that they share, and faintly by their ties."""
    ties = sp.csr_array(memberships.T @ pattern(positive(links)) @ memberships)
    between = (
        shared_membership(memberships, memberships) + ties / max(links.nnz / links.shape[0], 1) / 10
    )
    return keep_entries(between, entry_rows(between) != between.indices)


def _strongest_two(links: Sparse) -> Sparse:
    return thin(links.shape[0], padded_blocks(links), 2)


def _shading(graph: Graph, found: Memberships, shade: Any, centrality: Any) -> Shading | None:
    """Return what to shade the nodes by; None for their memberships."""
    if centrality is not None:
        if shade != "bridgeness":
            raise FuzzyInputError(
                "centrality corrects bridgeness. Pass shade='bridgeness' too, or drop it."
            )
        name = centrality if isinstance(centrality, str) else "centrality"
        values = bridgeness(found.matrix, graph.linked) * centralities(graph, centrality)
        return Shading(values, None, f"{name}-corrected bridgeness")
    if shade is None:
        return None
    if shade == "bridgeness":
        return Shading(bridgeness(found.matrix, graph.linked), 1.0, "bridgeness")
    if shade not in found.keys:
        raise FuzzyInputError(
            f"shade={show(shade)} is not known. Use 'bridgeness' or one of {show(found.keys)}."
        )
    column = found.matrix[:, [found.keys.index(shade)]].toarray()[:, 0]
    return Shading(column, 1.0, f"membership in community {shade}")
