"""Tell bridges from outliers. The rule is in words in `node_roles`."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..dense_blocks import Blocks, weights_to
from ..memberships.matrices import dominant, one_hot
from ..null_models import background
from ..rows import (
    is_other,
    largest_other,
    per_entry,
    row_lengths,
    row_sums,
    row_values,
    sum_by,
    with_data,
)
from .quality import bridgeness, can_bridge

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4
#: A variable's edges are weak under this share of the usual. One that loads equally on two factors
#: has 0.55 to 0.8 of it, and noise up to about a quarter.
_NOISE = 0.4
#: A bridge is shared in earnest: it has this share outside its community, or else its score is so
#: many standard deviations above the mean, as a great hub's is.
_SHARED, _GREAT = 0.2, 3
#: A node plainly belongs to a community to which this share of its weight goes.
_PLAINLY = 0.8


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
        #: The nodes that plainly belong to one other community, as a wrong label leaves them.
        self.is_misfiled = _is_misfiled(weights, strength * may, self.ties * may, first)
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
        is_shared = self.membership <= 1 - _SHARED + 1e-9
        is_shared |= _stands_out(scores, among & ~is_noise, _GREAT)
        self.roles[((is_even & ~is_weak) | is_high) & is_shared] = BRIDGE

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


def _is_misfiled(weights: Sparse, strength: Floats, own: Floats, labels: Ints) -> Mask:
    """Mark the nodes most of whose `weights` by community go to a single other one.

    An outsider of strength k has ``b k K / 2m`` to a community of strength K, for the background b.
    If a node has no more than that to its `own`, only what passes the background is counted. So an
    item of the wrong scale is found although it correlates with all scales.
    """
    is_misfiled, count = np.zeros(len(labels), dtype=bool), weights.shape[1]
    if not (total := strength.sum()):
        return is_misfiled
    strength, own = strength / total, own / total
    totals, outside = (sum_by(labels, x, count) for x in (strength, strength - own))
    usual = background(outside, totals, 1.0, np.zeros(count, dtype=int), 1) * strength
    is_outsider = own <= usual * np.maximum(totals[labels] - strength, 0)
    rows = np.flatnonzero((is_outsider | (own < strength / 2)) & (strength > 0))
    if not len(rows):
        return is_misfiled
    sums = weights[rows] @ one_hot(np.arange(count), count)  # which adds up the repeated columns
    stray = per_entry(sums, (usual * is_outsider)[rows]) * totals[sums.indices]
    for counted in sums, with_data(sums, np.maximum(sums.data / total - stray, 0)):
        most = largest_other(counted, labels[rows])
        is_misfiled[rows] |= (most > 0) & (most >= _PLAINLY * row_sums(counted) * (1 - 1e-9))
    return is_misfiled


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
