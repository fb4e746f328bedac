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
from .layout import layout, node_radii, spaced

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
    #: The marks that stand out: the nodes that the caller lists, or else the first bridges.
    marked: Ints
    #: By mark: its node or -1, its memberships, its place, and its radius where a node's is a half.
    rows: Ints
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
        k, seed = graph.neighbors, entropy(seed)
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
        is_listed, shows_nodes = isinstance(labelled, np.ndarray), marks == "nodes" or not n
        if is_listed and not shows_nodes:
            raise FuzzyInputError(
                "with_labels lists nodes, but marks='communities' draws none. Drop one of them."
            )
        marked = labelled if isinstance(labelled, np.ndarray) else bridges[:_MARKED]
        radii = np.full(n, 0.5)
        if points is None and shows_nodes:
            radii = node_radii(adjacency, found.matrix) if n else radii
            points = layout(adjacency, found.matrix, radii, seed)
        scene = cls(
            graph, found, names, key, nodes, bridges, shows_nodes, marked, np.arange(n),
            found.matrix, np.zeros((n, 2)) if points is None else points, radii, shading, drawn, k,
            labelled,
        )  # fmt: skip
        if not shows_nodes:
            scene = scene._as_discs(adjacency, seed if pos is None else None)
        if pos is None:
            scene = replace(scene, points=spaced(scene.points, scene.marked[:_MARKED], seed))
        is_few = labelled is None and len(scene.points) <= _ALL_NAMED
        return replace(scene, labelled=True) if is_few else scene

    def _as_discs(self, adjacency: Sparse, seed: int | None) -> "Scene":
        """Return a disc for each large community, then the marked nodes between their discs.

        With a `seed` the discs are laid out. Without one, each lies at the centre of its nodes.
        """
        key, marked, n_marked = self.key, self.marked, len(self.marked)
        sides = np.array([self.nodes.community[marked], self.nodes.other[marked]], dtype=int)
        by_size = np.argsort(-key.sizes, kind="stable")
        discs = np.union1d(by_size[key.is_group[by_size]][:MAX_DISCS], sides)
        matrix, sizes, sides = (
            self.memberships[:, discs],
            key.sizes[discs],
            discs.searchsorted(sides),
        )
        links, radii = _community_graph(adjacency, matrix), np.sqrt(sizes / sizes.mean()) / 2
        if seed is None:
            centres, between = matrix.T @ self.points / sizes[:, None], self.points[marked]
        else:
            pull = sp.csr_array((np.full(n_marked, links.max()), tuple(sides)), links.shape)
            centres = layout(links + pull + pull.T, None, radii, seed)
            between = np.average(centres[sides], 0, np.stack([radii[sides[::-1]]] * 2, axis=-1))
        if (shading := self.shading) is not None:
            means = matrix.T @ shading.values / sizes
            shading = shading._replace(values=np.append(means, shading.values[marked]))
        links, own = thin(len(discs), padded_blocks(links), 2), np.tile(np.arange(n_marked), 2)
        usual = np.full(len(own), np.median(links.data) if links.nnz else 1.0)
        ties = sp.csr_array((usual, (own, sides.ravel())), (n_marked, len(discs)))
        return replace(
            self,
            marked=len(discs) + np.arange(n_marked),
            rows=np.append(np.full(len(discs), -1), marked),
            memberships=sp.vstack(
                [one_hot(discs, len(key.names)), self.memberships[marked]], "csr"
            ),
            points=np.vstack([centres, between]),
            radii=np.append(radii, np.full(n_marked, radii.min() / 2)),
            shading=shading,
            adjacency=sp.block_array([[links, ties.T], [ties, None]], format="csr"),
        )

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
