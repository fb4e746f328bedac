"""The one table of nodes, of which `find_bridges` is a view."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Mask, dominant, entry_rows, keep_entries, row_sums
from ..core.dense_blocks import cell_blocks, padded_blocks
from ..core.measures.outside_ties import OutsideTies, q_values
from ..core.measures.roles import ROLES, Roles
from ..inputs.graphs import Graph
from ..inputs.memberships import Memberships
from .roles import graph_ties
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
        nodes = Roles.of(graph_ties(graph), found.matrix, judged=judged)
        scale, count = float(nodes.strength.max(initial=0)) or 1.0, len(found.keys)

        def outside_ties(graph: Graph) -> OutsideTies:
            return OutsideTies.of(graph.ties, nodes.community, count, judged, scale)

        evidence, p_values = outside_ties(graph), None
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
        own, other, other_ties = nodes.community[rows], nodes.other[rows], nodes.other_ties[rows]
        # A node of one membership is described by the community that it has most ties to outside.
        pure = np.flatnonzero(nodes.other_membership[rows] == 0)
        ties = evidence.ties[places[pure]]
        ties = keep_entries(ties, ties.indices != own[pure][entry_rows(ties)])
        has_ties = row_sums(ties) > 0
        other[pure] = np.where(has_ties, dominant(ties), own[pure])
        other_ties[pure] = nodes.ties[rows[pure]]
        if has_ties.any():
            other_ties[pure[has_ties]] = ties[has_ties].max(axis=1).data * evidence.scale

        keys = np.fromiter(self.found.keys, dtype=object, count=len(self.found.keys))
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
    for rows, columns, weights in (
        cell_blocks(graph.weights) if graph.is_dense else padded_blocks(graph.arcs)
    ):
        leaving = np.maximum(weights, 0) * (labels[rows, None] != labels[columns])
        sent[rows] = leaving.sum(axis=1)
        received += np.bincount(columns.ravel(), leaving.ravel(), len(labels))
    return sent, received
