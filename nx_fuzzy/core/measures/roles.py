"""Tell bridges from outliers. The rule is in words in `node_roles`."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    dominant,
    one_hot,
    per_entry,
    row_sums,
    row_values,
    widths,
    with_data,
)
from ..dense_blocks import Blocks, ties_to
from .quality import bridgeness

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4
#: A variable's ties are weak under this share of the usual. One that loads equally on two factors
#: has 0.55 to 0.8 of it, and noise up to about a quarter.
_NOISE = 0.4
#: A node that stands out is still no bridge under this share of what the usual bridge has.
_HARDLY = 2 / 3


class Ties(NamedTuple):
    """A graph's weights, as a matrix or in blocks of a dense one."""

    links: Sparse | Blocks
    #: Which nodes are not isolated.
    linked: Mask
    #: Whether they are similarities, so that every node is tied to all.
    is_similarity: bool


@dataclass(frozen=True)
class Roles:
    """Where each node stands between its two largest communities."""

    bridgeness: Floats
    #: The community of its largest membership, and that of its second. Without a second, the one
    #: that it has most ties to outside, or else its own.
    community: Ints
    other: Ints
    #: Its memberships in those, and its positive ties to the nodes whose largest they are.
    membership: Floats
    other_membership: Floats
    ties: Floats
    other_ties: Floats
    #: The weight of its positive ties: to each community, and in all.
    by_community: Sparse
    strength: Floats
    #: Its index into `ROLES`.
    roles: Ints

    @classmethod
    def of(
        cls, graph: Ties, memberships: Sparse, z: float = 1.0, centrality: Floats | None = None,
        judged: Mask | bool = True,
    ) -> "Roles":  # fmt: skip
        """Measure each node, and give those that are `judged` a role by comparing them."""
        values, first = bridgeness(memberships, graph.linked), dominant(memberships)
        by_community = ties_to(graph.links, one_hot(first, memberships.shape[1]))
        strength, second = row_sums(by_community), _runner_up(memberships, first)
        is_pure = (second == first) & (strength > 0)
        second[is_pure] = _runner_up(by_community, first)[is_pure]
        largest = row_values(memberships, first)
        next_largest = row_values(memberships, second) * (second != first)
        own, other = row_values(by_community, first), row_values(by_community, second)
        is_apart = (strength == 0) | lone_nodes(memberships)
        roles, among = np.where(is_apart, OUTLIER, REGULAR), ~is_apart & judged
        if among.any():
            scores, linked = values * (strength / strength.max()), (strength > 0) & judged
            if graph.is_similarity:
                is_weak = is_noise = _is_noise(strength, own, first)
            else:
                is_weak, is_noise = _has_few_ties(strength, own, other, linked), is_apart
            if centrality is not None:
                is_weak = is_noise | (centrality < np.median(centrality[linked]))
            is_even = _stands_out(values, among & ~is_noise, z) & among
            is_high = _stands_out(scores, among & ~is_noise, z) & among
            roles[is_even & is_weak] = OUTLIER
            roles[_bridges(1 - largest, scores, is_even & ~is_weak, is_high & ~is_weak)] = BRIDGE
        return cls(
            values, first, second, largest, next_largest, own, other, by_community, strength, roles
        )

    @property
    def score(self) -> Floats:
        """The paper's corrected bridgeness."""
        return self.bridgeness * self.strength

    def by_score(self, rows: Ints) -> Ints:
        """Sort some nodes, the highest score first."""
        return rows[np.argsort(-self.score[rows], kind="stable")]

    def ranking(self, role: int = BRIDGE) -> Ints:
        """Return the nodes of a role, the highest score first."""
        return self.by_score(np.flatnonzero(self.roles == role))


def _runner_up(matrix: Sparse, first: Ints) -> Ints:
    """Return the column of each row's largest entry beside `first`, or else that one."""
    return dominant(with_data(matrix, matrix.data * (matrix.indices != per_entry(matrix, first))))


def lone_nodes(memberships: Sparse) -> Mask:
    """Mark the nodes that are wholly in a community which no other node holds."""
    holders = np.bincount(memberships.indices, minlength=memberships.shape[1])
    return (widths(memberships) == 1) & (holders[memberships.indices[memberships.indptr[:-1]]] == 1)


def _stands_out(values: Floats, among: Mask, z: float) -> Mask:
    """Mark the shared nodes whose value is `z` standard deviations above that `among` some."""
    usual = values[among]
    if not len(usual) or max(np.ptp(usual), values.max() - usual.max()) <= _RESOLVED:
        return np.zeros_like(among)
    # The margin flags a node that is at the threshold but for rounding.
    return (values >= usual.mean() + z * usual.std() - 1e-12) & (values > 0)


def _has_few_ties(strength: Floats, own: Floats, other: Floats, linked: Mask) -> Mask:
    """Mark the nodes that have at most half the median strength, and carry little across.

    Without the second, the only link between two large cliques would be an outlier.
    """
    is_light = 2 * strength <= np.median(strength[linked]) * (1 + 1e-9)
    return is_light & (2 * np.minimum(own, other) <= (strength - own)[linked].mean())


def _is_noise(strength: Floats, own: Floats, labels: Ints) -> Mask:
    """Mark the variables that are hardly more like their own community than strangers are alike.

    In a similarity matrix, a node's strength tells the size of its group, not whether it is noise.
    """
    fellows, scale = np.bincount(labels)[labels] - 1, strength.max()
    strangers = (strength - own).sum() / max((len(labels) - 1 - fellows).sum(), 1)
    excess = np.maximum(own / np.maximum(fellows, 1) - strangers, 0) / scale
    # The usual is weighted by the excess itself, so that a mass of noise does not set it.
    return excess * excess.sum() < _NOISE * (excess @ excess)


def _bridges(shared: Floats, scores: Floats, is_even: Mask, is_high: Mask) -> Mask:
    """Mark the nodes that stand out by bridgeness or by score, and not far less than is usual.

    Where a few nodes are truly shared, the thresholds also pass their neighbours, and nodes with
    some stray ties. So the usual share is weighted by itself, which many small ones do not set.
    """
    own = shared[is_even]
    is_bridge = is_even & (shared * own.sum() >= _HARDLY * (own @ own))
    usual = np.median(scores[is_bridge]) if is_bridge.any() else 0.0
    return is_bridge | (is_high & (scores >= _HARDLY * usual))
