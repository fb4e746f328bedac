"""What a picture of the network shows and where, for `draw` and `explore` alike."""

from copy import copy
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Sparse
from ..core.dense_blocks import padded_blocks
from ..core.measures.quality import bridgeness, shared_membership
from ..core.measures.roles import BRIDGE, OUTLIER, REGULAR, Roles, lone_nodes
from ..core.memberships.matrices import one_hot
from ..core.rows import entry_rows, off_diagonal, pattern, with_data
from ..core.thinning import thin
from ..core.weights import positive
from ..inputs.checks import choice, entropy, show
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs.reader import Graph, read_graph
from ..inputs.memberships.reader import Memberships, read_for_part
from ..inputs.nodes.matching import Nodes
from ..inputs.nodes.values import read_labelled, read_names, read_positions
from ..results.centrality import centralities
from ..results.roles import find_roles
from .key import Key, shortened
from .layout import layout

#: Past this many nodes, each would be a pixel or two. So would all but so many communities.
MAX_NODES, MAX_DISCS = 10_000, 2_000
#: Up to this many nodes, all are named.
_ALL_NAMED = 50
#: So many bridges are marked and named, and the first few spelt out below the picture.
_MARKED, _SPELT_OUT = 10, ("1st", "2nd", "3rd")


class Shading(NamedTuple):
    """A value for each mark, and their title."""

    values: Floats
    title: str

    @property
    def top(self) -> float:
        """The end of the scale."""
        return float(self.values.max(initial=0)) or 1.0


@dataclass(frozen=True)
class Scene:
    """The marks, which stand for nodes or for communities, and the edges between them."""

    graph: Graph
    found: Memberships
    #: The nodes as the picture calls them.
    names: Nodes
    key: Key
    nodes: Roles
    #: The bridges, in the order of `find_bridges`.
    bridges: Ints
    shows_nodes: bool
    #: By mark: its memberships, its place, and its radius where a node's is a half.
    memberships: Sparse
    points: Floats
    radii: Floats
    shading: Shading | None
    adjacency: Sparse
    #: How many edges each node of a similarity matrix shows; ``None`` for all.
    neighbors: int | None
    #: Whether to name all marks, none, or these nodes; ``None`` for the first bridges.
    labelled: Ints | bool | None

    @classmethod
    def of(
        cls, G: Any, memberships: Any, *, pos: Any, shade: Any, centrality: Any, marks: str,
        with_labels: Any, labels: Any, by: Any, weight: Any, seed: Any,
    ) -> "Scene":  # fmt: skip
        """Check the arguments that `draw` and `explore` share, and lay the marks out."""
        graph = read_graph(G, weight)
        (whole, rows), n = read_for_part(memberships, graph), len(graph.nodes)
        is_part, is_lone = n < len(whole.nodes), lone_nodes(whole.matrix)[rows]
        found = replace(whole, nodes=graph.nodes, matrix=whole.matrix[rows])
        labelled = read_labelled(graph, with_labels)
        if choice("marks", marks, ("auto", "nodes", "communities")) == "auto":
            is_large = n > MAX_NODES and pos is None and not isinstance(labelled, np.ndarray)
            marks = "communities" if is_large else "nodes"
        points = None if pos is None else read_positions(graph, pos)
        matrix, radii, k = found.matrix, np.full(n, 0.5), graph.neighbors
        names, key = (
            read_names(graph, labels),
            Key.of(found, is_lone if is_part else is_lone | ~graph.non_isolated),
        )
        key = (
            key.with_members(found, graph, names)
            if by is None
            else key.with_labels(found, graph, by)
        )
        nodes = find_roles(graph, found)
        nodes, bridges = _as_in_whole(nodes, whole, rows) if is_part else (nodes, nodes.ranking())
        shading = _shading(graph, found, nodes.bridgeness, shade, centrality)
        adjacency = drawn = graph.adjacency if k is None else thin(n, graph.adjacency_blocks(), k)
        if k is not None and graph.is_signed:  # the layout follows the positive edges alone
            drawn = _largest_in_size(graph, k)
        shows_nodes = marks == "nodes" or not n
        if not shows_nodes:
            if isinstance(labelled, np.ndarray):
                raise FuzzyInputError(
                    "with_labels lists nodes, but marks='communities' draws none. Drop one of them."
                )
            by_size = np.argsort(-key.sizes, kind="stable")
            discs = np.sort(by_size[key.is_group[by_size]][:MAX_DISCS])
            matrix, sizes = matrix[:, discs], key.sizes[discs]
            if points is not None:
                points = matrix.T @ points / sizes[:, None]
            if shading is not None:
                shading = shading._replace(values=matrix.T @ shading.values / sizes)
            adjacency, radii = (
                _community_graph(adjacency, matrix),
                np.sqrt(sizes / sizes.mean()) / 2,
            )
            drawn = thin(len(discs), padded_blocks(adjacency), 2)
            matrix = one_hot(discs, len(found.keys))
        if points is None:
            points = layout(adjacency, matrix if shows_nodes else None, radii, entropy(seed))
        if labelled is None and len(points) <= _ALL_NAMED:
            labelled = True
        return cls(
            graph, found, names, key, nodes, bridges, shows_nodes, matrix, points,
            radii, shading, drawn, k, labelled,
        )  # fmt: skip

    @property
    def marked(self) -> Ints:
        """The nodes that stand out: those that the caller lists, or else the first bridges."""
        if isinstance(self.labelled, np.ndarray):
            return self.labelled
        return self.bridges[: _MARKED * self.shows_nodes]

    def caption(self) -> list[str]:
        """Return a line for each of the first bridges, which says what it lies between.

        If the caller has listed the nodes to mark, no other bridge is named.
        """
        nodes, lines, bridges = self.nodes, [], self.bridges
        if isinstance(self.labelled, np.ndarray):
            bridges = self.labelled[: np.argmin([*np.isin(self.labelled, bridges), False])]
        kind = "" if self.names.have_names else "node "
        for rank, row in zip(_SPELT_OUT, bridges.tolist(), strict=False):
            own = f"{nodes.membership[row]:.0%} in {self._called(nodes.community[row])}"
            other = f"{nodes.other_membership[row]:.0%} in {self._called(nodes.other[row])}"
            name = shortened(self.names.text(row))
            lines.append(f"{rank} bridge: {kind}{name}, {own} and {other}")
        return lines

    def ring_note(self) -> str:
        """Return what the rings mean, or nothing if there are none."""
        if not (count := len(self.marked)):
            return ""
        if isinstance(self.labelled, np.ndarray):
            return f"Ring: {count:,} listed node{'s' * (count > 1)}"
        which = f" (first {count} of {len(self.bridges):,})" * (count < len(self.bridges))
        return f"Ring: stands out as a bridge{which}, untested"

    def _called(self, k: int) -> str:
        name, members = shortened(self.key.names[k]), self.key.members[k]
        return f"community {name}" + (f" ({shortened(members[0])})" if members else "")

    def diameter(self, width: float, *, is_laid_out: bool) -> float:
        """Return how wide a node may be in a picture of this `width`, both in points."""
        if is_laid_out and len(self.points):
            return float(min(0.85 * width / (np.ptp(self.points, axis=0).max() + 2), 20))
        return float(min(0.3 * width / np.sqrt(len(self.points) + 1), 20))


def _largest_in_size(graph: Graph, k: int) -> Sparse:
    """Return each node's `k` edges of the largest size, whatever their signs, with those signs."""
    sizes = (block._replace(weights=np.abs(block.weights)) for block in graph.adjacency_blocks())
    kept = thin(len(graph.nodes), sizes, k)
    ends = entry_rows(kept), kept.indices
    return with_data(kept, np.copysign(kept.data, graph.weights[ends] + graph.weights[ends[::-1]]))


def _as_in_whole(nodes: Roles, whole: Memberships, rows: Ints) -> tuple[Roles, Ints]:
    """Return a part's `nodes` with their bridgeness and role in the whole, and its ranked bridges.

    A fit knows its bridges. Of other memberships, they are those that stand out within the part.
    """
    nodes, is_lone, bridges = copy(nodes), lone_nodes(whole.matrix), nodes.ranking()
    if whole.fit is not None and (ranking := whole.fit.bridges) is not None:
        positions = np.full(len(is_lone), -1)
        positions[rows] = np.arange(len(rows))
        bridges = positions[ranking][positions[ranking] >= 0]
    nodes.bridgeness = bridgeness(whole.matrix, ~is_lone)[rows]
    nodes.roles = np.where(is_lone[rows], OUTLIER, REGULAR)
    nodes.roles[bridges] = BRIDGE
    return nodes, bridges


def _community_graph(adjacency: Sparse, memberships: Sparse) -> Sparse:
    """Link communities by the membership that they share, and faintly by their edges."""
    between = sp.csr_array(memberships.T @ pattern(positive(adjacency)) @ memberships)
    faint = between / max(adjacency.nnz / adjacency.shape[0], 1) / 10
    return off_diagonal(shared_membership(memberships, memberships) + faint)


def _shading(
    graph: Graph, found: Memberships, plain: Floats, shade: Any, centrality: Any
) -> Shading | None:
    """Return what to shade the nodes by; None for their memberships."""
    if centrality is not None:
        if shade != "bridgeness":
            raise FuzzyInputError(
                "centrality corrects bridgeness. Pass shade='bridgeness' too, or drop it."
            )
        name = centrality if isinstance(centrality, str) else "centrality"
        return Shading(plain * centralities(graph, centrality), f"{name}-corrected bridgeness")
    if shade is None:
        return None
    if shade == "bridgeness":
        return Shading(plain, "bridgeness")
    if shade not in found.keys:
        raise FuzzyInputError(
            f"shade={show(shade)} is not known. Use 'bridgeness' or one of {show(found.keys)}."
        )
    column = found.matrix[:, [found.keys.index(shade)]].toarray()[:, 0]
    return Shading(column, f"membership in community {shade}")
