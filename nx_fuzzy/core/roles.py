"""Tell bridges from outliers."""

import numpy as np
import scipy.sparse as sp

from .arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    dominant,
    per_entry,
    reduce_rows,
    row_sums,
    search_weights,
)
from .quality import bridgeness

ROLES = ("regular", "bridge", "outlier")
REGULAR, BRIDGE, OUTLIER = range(3)
#: Bridgeness that varies less than this is solver noise, and flags nobody.
_RESOLVED = 1e-4


def roles(links: Sparse, degrees: Sparse, z: float, centrality: Floats | None = None) -> Ints:
    """Return each node's index into `ROLES`; the rule is in `node_roles`."""
    linked = np.diff(links.indptr) > 0
    if not linked.any():
        return np.full(len(linked), OUTLIER)
    values = bridgeness(degrees)
    mean, spread = values[linked].mean(), values[linked].std()
    flagged = (values >= mean + z * spread - 1e-12) & (np.ptp(values[linked]) > _RESOLVED)
    if centrality is None:
        central = _brokers(search_weights(links), dominant(degrees), degrees.shape[1])
    else:
        central = centrality >= np.median(centrality[linked])
    return np.where(linked, np.where(flagged, np.where(central, BRIDGE, OUTLIER), REGULAR), OUTLIER)


def _brokers(links: Sparse, labels: Ints, count: int) -> Mask:
    """Mark nodes with at least the median brokerage of a community that they touch.

    Brokerage is the weight of the two-step paths through a node whose ends lie in
    different communities.
    """
    ties = sp.csr_array(
        (links.data, labels[links.indices], links.indptr), shape=(len(labels), count), copy=True
    )
    ties.sum_duplicates()
    brokerage = reduce_rows(np.add, ties, ties.data * (per_entry(ties, row_sums(ties)) - ties.data))
    linked = np.diff(links.indptr) > 0
    typical = _lower_medians(brokerage[linked], labels[linked], count)
    bar = reduce_rows(np.minimum, ties, typical[ties.indices])
    return (np.diff(ties.indptr) > 1) & (brokerage >= bar)


def _lower_medians(values: Floats, labels: Ints, count: int) -> Floats:
    sizes = np.bincount(labels, minlength=count)
    middles = np.cumsum(sizes) - 1 - sizes // 2
    return values[np.lexsort((values, labels))][middles]
