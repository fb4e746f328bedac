"""The one table of nodes, of which `find_bridges` is a view."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.dense_blocks import Block, cell_blocks, padded_blocks, weights_to
from ..core.measures.outside_weights import OutsideWeights, q_values
from ..core.measures.roles import ROLES, Roles, runner_up
from ..core.rows import row_values
from ..inputs.errors import warn
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.reader import Memberships
from .roles import graph_weights
from .views import records

#: With at most so many judged members, a community that has far more gives no fair comparison.
_FEW_FELLOWS = 10


class NodeTable:
    """Every node's role, and the evidence on those that are `judged`.

    The noise is that of the `resamples`, or else binomial.
    """

    def __init__(
        self, graph: Graph, found: Memberships, judged: Mask, resamples: Iterable[Graph] | None
    ) -> None:
        self.graph, self.keys, self.judged = graph, found.keys, judged
        self.nodes = Roles(graph_weights(graph, found.left_out), found.matrix, judged=judged)
        groups, count = self.nodes.community, len(found.keys)
        scale = 2.0 ** math.frexp(graph.strength.max(initial=0))[1]  # so that it divides exactly
        self.evidence = OutsideWeights(
            graph.adjacency_or_blocks, groups, self.nodes.by_community, judged, scale
        )
        #: The judged nodes that can bridge anything. They alone are fellows, and count as tests.
        self.tested = tested = judged & self.nodes.can_bridge
        self.tests = self.evidence
        if not np.array_equal(tested, judged):
            self.tests = OutsideWeights(
                graph.adjacency_or_blocks, groups, self.nodes.by_community, tested, scale
            )
        #: The columns of the test, by node, if there is one.
        self.test: dict[str, Floats] = {}
        #: By node: how many independent edges its edges counted as, if the test is binomial.
        self.effective: Floats | None = None
        is_untested = self.nodes.is_misfiled | (np.bincount(groups)[groups] == 1)
        if resamples is not None:
            p_values = self.tests.resampling_test(
                OutsideWeights(
                    x.adjacency_or_blocks,
                    groups,
                    weights_to(x.adjacency_or_blocks, groups, count),
                    tested,
                    scale,
                )
                for x in resamples
            )
            is_untested = is_untested | self._in_tiny_scales()
        elif graph.has_countable_edges:
            p_values, effective = self.tests.binomial_test(graph.adjacency, graph.nodes.ranks)
            self.effective = self._by_node(effective, 0.0)
        else:
            return
        self._warn_of_few_fellows()
        p_values[is_untested[tested]] = 1
        self.test["p_value"] = self._by_node(p_values, 1.0)
        self.test["q_value"] = self._by_node(q_values(p_values), 1.0)

    def _in_tiny_scales(self) -> Mask:
        """Mark, and warn of, the nodes whose community has two members.

        The test by resamples compares a node with the weight among its fellows, and one has none.
        """
        groups = self.nodes.community
        is_tiny = (np.bincount(groups)[groups] == 2) & self.tested
        if is_tiny.any():
            names = ", ".join(map(self.graph.nodes.show, np.flatnonzero(is_tiny)[:6].tolist()))
            warn(
                f"A community of two members is too small for the test, so {is_tiny.sum():,} nodes "
                f"are untested and have p_value 1, among them {names}. A scale needs three items."
            )
        return is_tiny

    def _warn_of_few_fellows(self) -> None:
        """Warn if `nodes` has left most of the judged nodes with hardly anyone to compare with."""
        groups = self.nodes.community
        members, judged = (np.bincount(groups, x)[groups] for x in (None, self.judged))
        is_alone = (judged <= _FEW_FELLOWS) & ((4 * judged < members) | (judged == 1))
        if 2 * np.count_nonzero((is_alone & (members > judged))[self.tested]) > self.tested.sum():
            warn(
                "nodes leaves too few fellows for the test, so the p-values mean little: a node is "
                "compared only with the listed members of its community. To look at a few nodes, "
                "drop nodes and pick their rows, as in {v: table[v] for v in wanted}."
            )

    def _by_node(self, values: Floats, untested: float) -> Floats:
        """Spread a value of each tested node over all nodes."""
        column = np.full(len(self.tested), untested)
        column[self.tested] = values
        return column

    def discoveries(self, fdr: float) -> Ints:
        """Return the nodes whose q-value is at most `fdr`, the highest score first."""
        passes = (self.test["q_value"] <= fdr) & self.tested & ~self.nodes.is_misfiled
        return self.nodes.by_score(np.flatnonzero(passes))

    def rows(self, rows: Ints, *, whole: bool) -> dict[Any, dict[str, Any]]:
        """Return ``{node: row}`` for some judged nodes: all columns, or those of `find_bridges`."""
        nodes, evidence, positions = self.nodes, self.evidence, (np.cumsum(self.judged) - 1)[rows]
        own, other, other_ties = nodes.community[rows], nodes.other[rows], nodes.other_ties[rows]
        # A node of one membership is described by the community that it has most edges to outside.
        pure = np.flatnonzero((own == other) & (evidence.outside[positions] > 0))
        weights = evidence.by_community[positions[pure]]
        other[pure] = runner_up(weights, own[pure])
        other_ties[pure] = row_values(weights, other[pure]) * evidence.scale
        keys = np.fromiter(self.keys, dtype=object, count=len(self.keys))
        columns: dict[str, Any] = {"role": np.array(ROLES)[nodes.roles[rows]]} if whole else {}
        columns |= {
            "community": keys[own],
            "other": keys[other],
            "membership": nodes.membership[rows],
            "other_membership": nodes.other_membership[rows],
            "ties": nodes.ties[rows],
            "other_ties": other_ties,
            "bridgeness": nodes.bridgeness[rows],
            "score": nodes.score[rows],
        }
        columns |= {name: values[rows] for name, values in self.test.items()}
        if self.graph.directed:
            others = nodes.community.copy()
            others[rows] = other
            sent, received = _by_direction(self.graph, nodes.community, others)
            columns |= {"other_sent": sent[rows], "other_received": received[rows]}
        if whole:
            columns["outside_ties"] = evidence.outside[positions] * evidence.scale
            expected = self._by_node(self.tests.expected(), 0.0)
            columns["expected_outside_ties"] = expected[rows] * evidence.scale
            if self.effective is not None:
                columns["effective_ties"] = self.effective[rows]
            if _has_bridge_centrality(self.graph):
                strength, influence = _with_signs(self.graph, nodes.community)
                columns |= {"bridge_strength": strength[rows], "bridge_influence": influence[rows]}
            if self.graph.directed:
                sent, received = _by_direction(self.graph, nodes.community)
                columns |= {"outside_sent": sent[rows], "outside_received": received[rows]}
            columns["participation"] = evidence.participation()[positions]
            columns["within_z"] = evidence.within_z()[positions]
        labels = map(self.graph.nodes.labels.__getitem__, rows.tolist())
        lists = {name: values.tolist() for name, values in columns.items()}
        return dict(zip(labels, records(lists), strict=True))


def _has_bridge_centrality(graph: Graph) -> bool:
    """Tell whether a graph has a negative arc, or is a matrix of similarities, however small."""
    values: Any = graph.weights if graph.is_dense else graph.weights.data
    is_small_matrix = graph.density >= 1 and bool((values % 1).any())
    return graph.is_similarity or values.min(initial=0) < 0 or is_small_matrix


def _arcs(graph: Graph) -> Iterator[Block]:
    """Yield the weights by direction."""
    return cell_blocks(graph.weights) if graph.is_dense else padded_blocks(graph.weight_matrix)


def _with_signs(graph: Graph, labels: Ints) -> tuple[Floats, Floats]:
    """Return the bridge strength and the bridge expected influence of Jones, Ma and McNally.

    The first sums the sizes of a node's arcs to and from other communities, and the second its arcs
    to them with their signs. An undirected edge counts once.
    """
    strength, influence = np.zeros((2, len(labels)))
    for rows, columns, weights in _arcs(graph):
        leaving = weights * (labels[rows, None] != labels[columns])
        strength[rows] += np.abs(leaving).sum(axis=1)
        influence[rows] = leaving.sum(axis=1)
        if graph.directed:
            strength += np.bincount(columns.ravel(), np.abs(leaving).ravel(), len(labels))
    return strength, influence


def _by_direction(graph: Graph, labels: Ints, others: Ints | None = None) -> tuple[Floats, Floats]:
    """Return the positive weight that each node sends to other communities, and gets from them.

    With `others`, only each node's one of those counts.
    """

    def counts(near: Ints, far: Ints) -> Mask:
        return labels[far] != labels[near] if others is None else labels[far] == others[near]

    sent, received = np.zeros((2, len(labels)))
    for rows, columns, weights in _arcs(graph):
        weights = np.maximum(weights, 0) * (rows[:, None] != columns)
        sent[rows] = (weights * counts(rows[:, None], columns)).sum(axis=1)
        arriving = weights * counts(columns, rows[:, None])
        received += np.bincount(columns.ravel(), arriving.ravel(), len(labels))
    return sent, received
