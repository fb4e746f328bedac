"""Tell bridges from outliers. The rule is in words in `node_roles`."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..dense_blocks import Blocks, weights_to
from ..memberships.matrices import dominant
from ..rows import is_other, row_lengths, row_sums, row_values, with_data
from .quality import bridgeness, can_bridge

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4
#: A variable's edges are weak under this share of the usual. One that loads equally on two factors
#: has 0.55 to 0.8 of it, and noise up to about a quarter.
_NOISE = 0.4
#: A node that stands out is still no bridge if its share outside, or its score, is under this part
#: of the usual bridge's.
_HARDLY = 2 / 3


class GraphWeights(NamedTuple):
    """A graph's weights, as a matrix or in blocks of a dense one."""

    adjacency: Sparse | Blocks
    #: Each node's component.
    components: Ints
    #: Whether the weights are similarities, so that every node has an edge to all.
    is_similarity: bool
    #: Each node's positive weight, without self-loops. In `adjacency` two directions can cancel.
    degree: Floats
    #: Each node's place in the order of the names, which decides between equal scores.
    ranks: Ints


class Roles:
    """Where each node stands between two communities. Those that are `judged` are compared."""

    def __init__(
        self,
        graph: GraphWeights,
        memberships: Sparse,
        z: float = 1.0,
        centrality: Floats | None = None,
        judged: Mask | bool = True,
    ) -> None:
        #: The nodes whose component holds several communities. The others can bridge nothing.
        self.can_bridge = may = can_bridge(memberships, graph.components)
        self.bridgeness, first = bridgeness(memberships, may), dominant(memberships)
        #: The paper's corrected bridgeness.
        self.score, self.ranks = self.bridgeness * graph.degree, graph.ranks
        #: By node and community: the positive weight to the nodes that have it as their dominant
        #: one.
        self.by_community = weights = weights_to(graph.adjacency, first, memberships.shape[1])
        strength, second = row_sums(weights), runner_up(memberships, first)
        #: The communities of each node's two largest memberships. Without a second, both are its
        #: own.
        self.community, self.other = first, second
        self.membership = row_values(memberships, first)
        self.other_membership = row_values(memberships, second) * (second != first)
        self.ties, self.other_ties = row_values(weights, first), row_values(weights, second)
        #: The nodes that their edges do not put in their own community, as a wrong label leaves.
        self.is_misfiled = _is_misfiled(strength * may, self.ties * may, first)
        is_apart = (strength == 0) | lone_nodes(memberships) | self.is_misfiled
        non_isolated = (strength > 0) & judged & may
        #: Each node's index into `ROLES`.
        self.roles = np.where(is_apart, OUTLIER, REGULAR)
        if not (among := ~is_apart & non_isolated).any():
            return
        if graph.is_similarity:
            is_weak = is_noise = _is_noise(strength, self.ties, first)
        else:
            is_weak, is_noise = (
                _has_little_weight(strength, self.ties, self.other_ties, non_isolated),
                is_apart,
            )
        if centrality is not None:
            is_weak = is_noise | (centrality < np.median(centrality[non_isolated]))
        values, scores = self.bridgeness, self.score / (graph.degree[may].max() or 1.0)
        is_even = _stands_out(values, among & ~is_noise, z) & among
        is_high = _stands_out(scores, among & ~is_noise, z) & among & ~is_weak
        self.roles[is_even & is_weak] = OUTLIER
        self.roles[_bridges(1 - self.membership, scores, is_even & ~is_weak, is_high)] = BRIDGE

    def by_score(self, rows: Ints) -> Ints:
        """Sort some nodes, the highest score first."""
        # In 32 bits, so that the order of a sum cannot decide between equal scores.
        scores = (self.score[rows] / (self.score.max(initial=0) or 1.0)).astype(np.float32)
        return rows[np.lexsort((self.ranks[rows], -scores))]

    def ranking(self, role: int = BRIDGE) -> Ints:
        """Return the nodes of a role, the highest score first."""
        return self.by_score(np.flatnonzero(self.roles == role))


def runner_up(matrix: Sparse, first: Ints) -> Ints:
    """Return the column of each row's largest entry beside `first`, or else that one."""
    return dominant(with_data(matrix, matrix.data * is_other(matrix, first)))


def lone_nodes(memberships: Sparse) -> Mask:
    """Mark the nodes that are wholly in a community which no other node holds."""
    holders = np.bincount(memberships.indices, minlength=memberships.shape[1])
    return (row_lengths(memberships) == 1) & (
        holders[memberships.indices[memberships.indptr[:-1]]] == 1
    )


def _is_misfiled(strength: Floats, own: Floats, labels: Ints) -> Mask:
    """Mark the nodes whose weight to their `own` community is at most an outsider's.

    An outsider of strength k has ``b k K / 2m`` to a community of strength K. The background b is
    the weight between communities over what chance would put there, and at most 1.
    """
    if not (total := strength.sum()):
        return np.zeros(len(labels), dtype=bool)
    strength, own = strength / total, own / total
    totals = np.bincount(labels, strength)
    between, chance = 1 - float(own.sum()), 1 - float(totals @ totals)
    background = min(max(between, 0.0) / max(chance, 1e-300), 1.0)
    return (own <= background * strength * np.maximum(totals[labels] - strength, 0)) & (
        strength > 0
    )


def _stands_out(values: Floats, among: Mask, z: float) -> Mask:
    """Mark the shared nodes whose value is `z` standard deviations above that `among` some."""
    usual = values[among]
    if not len(usual) or max(np.ptp(usual), values.max() - usual.max()) <= _RESOLVED:
        return np.zeros_like(among)
    # The margin flags a node that is at the threshold but for rounding.
    return (values >= usual.mean() + z * usual.std() - 1e-12) & (values > 0)


def _has_little_weight(strength: Floats, own: Floats, other: Floats, non_isolated: Mask) -> Mask:
    """Mark the nodes that have at most half the median strength, and carry little across.

    By its strength alone, the only connector of two large cliques would be an outlier.
    """
    is_light = 2 * strength <= np.median(strength[non_isolated]) * (1 + 1e-9)
    return is_light & (2 * np.minimum(own, other) <= (strength - own)[non_isolated].mean())


def _is_noise(strength: Floats, own: Floats, labels: Ints) -> Mask:
    """Mark the variables that are hardly more like their own community than strangers are alike.

    In a similarity matrix, a node's strength tells the size of its group, not whether it is noise.
    """
    fellows, scale = np.bincount(labels)[labels] - 1, strength.max()
    strangers = (strength - own).sum() / max((len(labels) - 1 - fellows).sum(), 1)
    excess = np.maximum(own / np.maximum(fellows, 1) - strangers, 0) / scale
    # The usual excess is a mean weighted by the excess itself, so that many variables of noise do
    # not set it.
    return excess * excess.sum() < _NOISE * (excess @ excess)


def _bridges(shared: Floats, scores: Floats, is_even: Mask, is_high: Mask) -> Mask:
    """Mark the nodes that stand out by bridgeness or by score, and not far less than is usual.

    Where a few nodes are truly shared, the thresholds also pass their neighbours, and nodes with
    some stray edges. So the usual share is weighted by itself, which many small ones do not set.
    """
    own = shared[is_even]
    is_bridge = is_even & (shared * own.sum() >= _HARDLY * (own @ own))
    usual = np.median(scores[is_bridge]) if is_bridge.any() else 0.0
    return is_bridge | (is_high & (scores >= _HARDLY * usual))
