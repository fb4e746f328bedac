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
    per_entry,
    reduce_rows,
    row_blocks,
    rows_of,
    widths,
    with_data,
)
from ..dense_blocks import Blocks
from .quality import bridgeness

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4
#: A variable's ties are weak under this share of the usual. One that loads equally on two factors
#: has 0.55 to 0.8 of it, and noise up to about a quarter.
_FAINT = 0.4
#: A bridge is hardly shared under this share of what the median one is.
_HARDLY = 2 / 3


class Ties(NamedTuple):
    """A graph's weights, as a matrix or in blocks of a dense one."""

    links: Sparse | Blocks
    #: Which nodes are not isolated.
    linked: Mask
    #: Whether they are similarities, so that every node is tied to all.
    is_similarity: bool

    def to(self, labels: Ints, targets: list[Ints]) -> Floats:
        """Return each node's strength, then its positive weight to each of its `targets`.

        A target is a community, and stands for the nodes that have it as their label.
        """
        sums = np.zeros((1 + len(targets), len(labels)))
        if callable(self.links):
            for rows, columns, weights in self.links():
                friendly, theirs = np.maximum(weights, 0), labels[columns]
                parts = (friendly * (theirs == target[rows, None]) for target in targets)
                sums[:, rows] = [part.sum(axis=1) for part in (friendly, *parts)]
            return sums
        for start, stop in row_blocks(self.links):
            some = rows_of(self.links, start, stop)
            friendly, theirs = np.maximum(some.data, 0), labels[some.indices]
            parts = (friendly * (theirs == per_entry(some, x[start:stop])) for x in targets)
            sums[:, start:stop] = [reduce_rows(np.add, some, x) for x in (friendly, *parts)]
        return sums


@dataclass(frozen=True)
class Standing:
    """Where each node stands between its two largest communities."""

    bridgeness: Floats
    #: The community of its largest membership, and that of its second, if it has one.
    community: Ints
    other: Ints
    #: Its memberships in those, and its positive ties to the nodes whose largest they are.
    membership: Floats
    other_membership: Floats
    ties: Floats
    other_ties: Floats
    #: Its index into `ROLES`.
    roles: Ints

    @classmethod
    def of(
        cls, graph: Ties, memberships: Sparse, z: float = 1.0, centrality: Floats | None = None
    ) -> "Standing":
        """Measure each node, and give it a role."""
        values, first = bridgeness(memberships, graph.linked), dominant(memberships)
        is_other = memberships.indices != per_entry(memberships, first)
        rest = with_data(memberships, memberships.data * is_other)
        largest, next_largest = (reduce_rows(np.maximum, x, x.data) for x in (memberships, rest))
        second = dominant(rest)
        strength, own, other = graph.to(first, [first, second])

        is_apart = (strength == 0) | lone_nodes(memberships)
        roles = np.where(is_apart, OUTLIER, REGULAR)
        if not is_apart.all():
            if graph.is_similarity:
                is_weak = is_noise = _faint(strength, own, first) & ~is_apart
            else:
                is_weak, is_noise = _few(strength, own, other), np.zeros_like(is_apart)
            is_flagged = _flagged(values, ~is_apart & ~is_noise, z) & ~is_apart
            if centrality is not None:
                is_weak = is_noise | (centrality < np.median(centrality[strength > 0]))
            roles[is_flagged] = np.where(is_weak, OUTLIER, BRIDGE)[is_flagged]
            if centrality is None:
                roles[_hardly_shared(largest, roles == BRIDGE)] = REGULAR
        return cls(values, first, second, largest, next_largest, own, other, roles)

    def ranking(self, strength: Floats, role: int = BRIDGE) -> Ints:
        """Return the nodes of a role, the highest by bridgeness times `strength` first."""
        rows = np.flatnonzero(self.roles == role)
        return rows[np.argsort(-self.bridgeness[rows] * strength[rows], kind="stable")]


def lone_nodes(memberships: Sparse) -> Mask:
    """Mark the nodes that are wholly in a community which no other node holds."""
    holders = np.bincount(memberships.indices, minlength=memberships.shape[1])
    return (widths(memberships) == 1) & (holders[memberships.indices[memberships.indptr[:-1]]] == 1)


def _flagged(values: Floats, among: Mask, z: float) -> Mask:
    """Mark the shared nodes whose bridgeness is `z` standard deviations above that `among` some."""
    usual = values[among]
    if not len(usual) or max(np.ptp(usual), values.max() - usual.max()) <= _RESOLVED:
        return np.zeros_like(among)
    # The margin flags a node that is at the threshold but for rounding.
    return (values >= usual.mean() + z * usual.std() - 1e-12) & (values > 0)


def _few(strength: Floats, own: Floats, other: Floats) -> Mask:
    """Mark the nodes that have at most half the median strength, and carry little across.

    Without the second, the only link between two large cliques would be an outlier.
    """
    linked = strength > 0
    is_light = 2 * strength <= np.median(strength[linked]) * (1 + 1e-9)
    return is_light & (2 * np.minimum(own, other) <= (strength - own)[linked].mean())


def _faint(strength: Floats, own: Floats, labels: Ints) -> Mask:
    """Mark the variables that are hardly more like their own community than strangers are alike.

    In a similarity matrix, a node's strength tells the size of its group, not whether it is noise.
    """
    fellows, scale = np.bincount(labels)[labels] - 1, strength.max()
    strangers = (strength - own).sum() / max((len(labels) - 1 - fellows).sum(), 1)
    excess = np.maximum(own / np.maximum(fellows, 1) - strangers, 0) / scale
    # The usual is weighted by the excess itself, so that a mass of noise does not set it.
    return excess * excess.sum() < _FAINT * (excess @ excess)


def _hardly_shared(largest: Floats, is_bridge: Mask) -> Mask:
    """Mark the bridges that have far less outside their own community than the median one has.

    Where a few nodes are truly shared, the threshold also flags those with some stray ties.
    """
    if not is_bridge.any():
        return is_bridge
    return is_bridge & (1 - largest < _HARDLY * np.median(1 - largest[is_bridge]))
