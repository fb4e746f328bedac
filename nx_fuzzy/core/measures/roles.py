"""Tell bridges from outliers."""

import numpy as np
import scipy.sparse as sp

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    dominant,
    pattern,
    per_entry,
    positive,
    reduce_rows,
    row_sums,
    search_weights,
    widths,
)
from ..dense_blocks import padded_blocks
from ..thinning import DENSE, kept_strength, suitable
from .quality import bridgeness

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4
#: The usual bar for "more than chance", in standard deviations of a Poisson count.
_SIGMAS = 2
#: Ties under this share of the usual are weak. A variable that loads on two factors has at least
#: 0.71 of the correlations of one that loads on one.
_WEAK = 2 / 3


def roles(links: Sparse, memberships: Sparse, z: float, centrality: Floats | None = None) -> Ints:
    """Return each node's index into `ROLES`; the rule is in `node_roles`."""
    values, is_weak = bridgeness(memberships, widths(links) > 0), _weakly_tied(links)
    links = positive(links)
    linked = widths(links) > 0
    if not linked.any():
        return np.full(len(linked), OUTLIER)
    usual = values[linked & ~is_weak]
    mean, spread = usual.mean(), usual.std()
    # The margin flags a node that is at the threshold but for rounding.
    flagged = (values >= mean + z * spread - 1e-12) & (np.ptp(usual) > _RESOLVED)
    flagged |= is_weak & (values > mean + z * spread + _RESOLVED)
    if centrality is None:
        labels = dominant(memberships)
        central = _brokers(search_weights(links), labels, memberships.shape[1])
        central = (central | _members(pattern(links), labels, memberships)) & ~is_weak
        if (flagged & central).any():
            balance = 1 / reduce_rows(np.maximum, memberships, memberships.data) - 1
            flagged &= ~central | (2 * balance >= np.median(balance[flagged & central]))
    else:
        central = centrality >= np.median(centrality[linked])
        central &= ~is_weak
    return np.where(linked, np.where(flagged, np.where(central, BRIDGE, OUTLIER), REGULAR), OUTLIER)


def _weakly_tied(links: Sparse) -> Mask:
    """Mark the nodes of a similarity matrix whose strongest ties are weak beside the others'.

    There every node is tied to all, so that neither its degree nor its brokerage tells noise
    from a bridge.
    """
    n = links.shape[0]
    k = suitable(n, padded_blocks(links)) if links.nnz > DENSE * n * (n - 1) else None
    if k is None:
        return np.zeros(n, dtype=bool)
    strength = kept_strength(n, padded_blocks(links), k)
    strength /= strength.max() or 1.0
    # The mean is weighted by strength, so that a mass of noise does not set the standard.
    return strength * strength.sum() < _WEAK * (strength @ strength)


def _by_community(links: Sparse, labels: Ints, count: int) -> Sparse:
    """Sum each node's ties by the community of the neighbour."""
    ties = sp.csr_array(
        (links.data, labels[links.indices], links.indptr), shape=(len(labels), count), copy=True
    )
    ties.sum_duplicates()
    return ties


def _members(edges: Sparse, labels: Ints, memberships: Sparse) -> Mask:
    """Mark nodes that have more edges than chance explains in two of their communities."""
    ties = _by_community(edges, labels, memberships.shape[1]).multiply(pattern(memberships))
    shares = np.bincount(labels, widths(edges), memberships.shape[1]) / edges.nnz
    chance = per_entry(ties, widths(edges)) * shares[ties.indices]
    is_member = (ties.data > 1) & (ties.data > chance + _SIGMAS * np.sqrt(chance))
    return reduce_rows(np.add, ties, is_member, int) > 1


def _brokers(links: Sparse, labels: Ints, count: int) -> Mask:
    """Mark nodes with at least the median brokerage of a community that they touch.

    Brokerage is the weight of the two-step paths through a node whose ends lie in
    different communities.
    """
    ties = _by_community(links, labels, count)
    brokerage = reduce_rows(np.add, ties, ties.data * (per_entry(ties, row_sums(ties)) - ties.data))
    linked = np.diff(links.indptr) > 0
    typical = _lower_medians(brokerage[linked], labels[linked], count)
    bar = reduce_rows(np.minimum, ties, typical[ties.indices])
    return (np.diff(ties.indptr) > 1) & (brokerage >= bar)


def _lower_medians(values: Floats, labels: Ints, count: int) -> Floats:
    sizes = np.bincount(labels, minlength=count)
    middles = np.cumsum(sizes) - 1 - sizes // 2
    return values[np.lexsort((values, labels))][middles]
