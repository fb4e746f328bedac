"""Tell, from the modularity model's result and at little cost, if the Poisson model may win."""

import numpy as np

from ..arrays import Sparse
from ..memberships.matrices import dominant
from ..rows import largest_other, per_entry, reduce_rows, row_sums, row_values

#: About so many nodes are looked at.
_SAMPLE = 500
#: With fewer edges, or fewer for each node, no node's several groups can be told from chance.
_FEWEST_EDGES, _LEAST_DEGREE = 750, 8
#: Three quarters of the nodes have this share of their weight outside their community. Of 34 real
#: networks none has over 0.33, and planted heavy overlap has 0.38 or more.
_OUTSIDE = 0.35
#: Or this share of the nodes has a second membership of half its first; in those networks, 0.28.
_EVEN = 0.4


def may_overlap_heavily(adjacency: Sparse, memberships: Sparse, is_smoothed: bool) -> bool:
    """Tell whether most nodes have much weight outside their community, or many are shared.

    The first sign also catches crossed groups, where the memberships show only one of the kinds.
    The second does not count for smoothed memberships, which are shared without any overlap.
    """
    (n, count), degree = memberships.shape, adjacency.nnz / adjacency.shape[0]
    # In communities far smaller than a node's neighbourhood, most edges leave whatever the truth.
    if adjacency.nnz < 2 * _FEWEST_EDGES or not _LEAST_DEGREE <= degree <= 2 * n / count:
        return False
    labels, nodes = dominant(memberships), np.arange(0, n, 1 + n // _SAMPLE)
    edges, rows, own = adjacency[nodes], memberships[nodes], labels[nodes]
    leaves = labels[edges.indices] != per_entry(edges, own)
    outside = reduce_rows(np.add, edges, edges.data * leaves) / row_sums(edges)
    is_even = 2 * largest_other(rows, own) > row_values(rows, own)
    return bool(
        np.mean(outside >= _OUTSIDE) >= 0.75 or (is_even.mean() >= _EVEN and not is_smoothed)
    )
