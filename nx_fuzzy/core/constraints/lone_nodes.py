"""Communities of one node, which only the constant null model leaves.

A node that fits no group still draws a share from each neighbour, which would make the neighbour
look like a bridge. So a community of one node counts as a group only if two of that node's
neighbours have a real share in it.
"""

import numpy as np
import scipy.sparse as sp

from ..arrays import Ints, Mask, Sparse
from ..memberships.matrices import cut, dominant, normalise_rows, one_hot
from ..rows import is_other, keep_entries, per_entry, row_lengths

#: A share is real from this part of its node's largest share on.
_REAL = 0.2


def with_lone_nodes_joined(
    adjacency: Sparse, numbered: int, memberships: Sparse, crisp: Sparse, free: Mask | bool
) -> Sparse | None:
    """Move each `free` node whose community is no group to one in which it has a real share.

    Returns the new partition, or ``None`` if no node moves.
    """
    is_group, real = (
        _groups(adjacency, numbered, memberships, crisp.indices),
        cut(memberships, _REAL),
    )
    offers = keep_entries(real, is_group[real.indices])
    joins = ~is_group[crisp.indices] & (row_lengths(offers) > 0) & free
    labels = np.where(joins, dominant(offers), crisp.indices)
    return one_hot(labels, crisp.shape[1]) if joins.any() else None


def with_lone_nodes_apart(
    adjacency: Sparse, numbered: int, memberships: Sparse, labels: Ints
) -> Sparse:
    """Drop all shares in communities that are no groups, and make those communities' nodes pure."""
    is_group = _groups(adjacency, numbered, memberships, labels)
    is_shared = is_group[memberships.indices] & per_entry(memberships, is_group[labels])
    return normalise_rows(keep_entries(memberships, is_shared | ~is_other(memberships, labels)))


def _groups(adjacency: Sparse, numbered: int, memberships: Sparse, labels: Ints) -> Mask:
    is_group = np.bincount(labels, minlength=memberships.shape[1]) > 1
    is_group[:numbered] = True
    lone = np.flatnonzero(~is_group[labels])
    holders = sp.csr_array(cut(memberships, _REAL).T)[labels[lone]]
    is_group[labels[lone]] = row_lengths(holders.multiply(adjacency[lone] > 0)) >= 2
    return is_group
