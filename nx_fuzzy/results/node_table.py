"""The one table of nodes, of which `find_bridges` is a view."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask, one_hot
from ..core.dense_blocks import cell_blocks, padded_blocks, ties_to
from ..core.measures.outside_ties import OutsideTies, q_values
from ..core.measures.roles import ROLES, Roles
from ..inputs.graphs import Graph
from ..inputs.memberships import Memberships
from .roles import find_roles
from .views import records


@dataclass(frozen=True)
class NodeTable:
    """Every node's role, and the evidence on those that are judged."""

    graph: Graph
    found: Memberships
    judged: Mask
    nodes: Roles
    evidence: OutsideTies
    #: By judged node; ``None`` where there is no test.
    p_values: Floats | None
    q_values: Floats | None

    @classmethod
    def of(
        cls, graph: Graph, found: Memberships, judged: Mask, resamples: Iterable[Graph] | None
    ) -> "NodeTable":
        """Measure the `judged` nodes. The noise is that of the `resamples`, or else binomial."""
        nodes = find_roles(graph, found.matrix, judged=judged)
        crisp = one_hot(nodes.community, len(found.keys))
        scale = 2.0 ** math.frexp(nodes.strength.max(initial=0))[1]  # so that it divides exactly

        def outside_ties(other: Graph) -> OutsideTies:
            return OutsideTies(other.ties, crisp, ties_to(other.ties, crisp), judged, scale)

        evidence, p_values = OutsideTies(graph.ties, crisp, nodes.by_community, judged, scale), None
        if resamples is not None:
            p_values = evidence.resampling_test(map(outside_ties, resamples))
        elif not graph.is_similarity:
            p_values = evidence.binomial_test()
        adjusted = None if p_values is None else q_values(p_values)
        return cls(graph, found, judged, nodes, evidence, p_values, adjusted)

    def discoveries(self, fdr: float) -> Ints:
        """Return the nodes whose q-value is at most `fdr`, the highest score first."""
        assert self.q_values is not None
        return self.nodes.by_score(np.flatnonzero(self.judged)[self.q_values <= fdr])

    def rows(self, rows: Ints, *, whole: bool) -> dict[Any, dict[str, Any]]:
        """Return ``{node: row}`` for some judged nodes: all columns, or those of `find_bridges`."""
        nodes, evidence, places = self.nodes, self.evidence, (np.cumsum(self.judged) - 1)[rows]
        keys = np.fromiter(self.found.keys, dtype=object, count=len(self.found.keys))
        columns: dict[str, Any] = {"role": np.array(ROLES)[nodes.roles[rows]]} if whole else {}
        columns |= {
            "community": keys[nodes.community[rows]],
            "other": keys[nodes.other[rows]],
            "membership": nodes.membership[rows],
            "other_membership": nodes.other_membership[rows],
            "ties": nodes.ties[rows],
            "other_ties": nodes.other_ties[rows],
            "bridgeness": nodes.bridgeness[rows],
            "score": nodes.score[rows],
        }
        if self.p_values is not None and self.q_values is not None:
            columns |= {"p_value": self.p_values[places], "q_value": self.q_values[places]}
        if whole:
            columns["outside_ties"] = evidence.outside[places] * evidence.scale
            columns["expected_outside_ties"] = evidence.expected()[places] * evidence.scale
            if self.graph.directed:
                sent, received = _by_direction(self.graph, nodes.community)
                columns |= {"outside_sent": sent[rows], "outside_received": received[rows]}
            columns["participation"] = evidence.participation()[places]
            columns["within_z"] = evidence.within_z()[places]
        labels = map(self.graph.nodes.labels.__getitem__, rows.tolist())
        lists = {name: values.tolist() for name, values in columns.items()}
        return dict(zip(labels, records(lists), strict=True))


def _by_direction(graph: Graph, labels: Ints) -> tuple[Floats, Floats]:
    """Return the positive weight that each node sends to other communities, and gets from them."""
    sent, received = np.zeros((2, len(labels)))
    blocks = cell_blocks(graph.weights) if graph.is_dense else padded_blocks(graph.arcs)
    for rows, columns, weights in blocks:
        leaving = np.maximum(weights, 0) * (labels[rows, None] != labels[columns])
        sent[rows] = leaving.sum(axis=1)
        received += np.bincount(columns.ravel(), leaving.ravel(), len(labels))
    return sent, received
