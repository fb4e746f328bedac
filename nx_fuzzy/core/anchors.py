"""Keep every community alive when the count is not the model's to lower."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import Ints, Sparse, column_sums, overlay, reduce_rows, widen
from .task import Task


def anchor(
    task: Task, memberships: Sparse, alive: Sparse, wishes: Ints | None = None
) -> Task | None:
    """Pin one node to each community that the caller asked for and that is empty in `alive`.

    The node is the one that `wishes` names for that community, or else the free node
    that is least committed to any. Returns ``None`` if nothing needs or can get a pin.
    """
    if not (task.n_communities or task.numbered):
        return None
    required = column_sums(alive)[: task.n_communities or task.numbered]
    missing = np.setdiff1d(np.flatnonzero(required == 0), task.spare)
    if not len(missing):
        return None
    rank = reduce_rows(np.maximum, memberships, memberships.data)
    wished = np.full(len(missing), -1) if wishes is None else wishes[missing]
    rank[wished[wished >= 0]] = np.inf
    order, pinned = np.argsort(rank, kind="stable"), task.pinned
    free = iter(order[~pinned[order]])
    pins: dict[int, int] = {}
    for community, wish in zip(missing.tolist(), wished.tolist(), strict=True):
        node = wish if wish >= 0 and not pinned[wish] else next(free, None)
        if node is not None:
            pins.setdefault(node, community)
    if not pins:
        return None
    rows = sp.csr_array(
        (np.ones(len(pins)), (list(pins), list(pins.values()))), shape=memberships.shape
    )
    return replace(task, fixed=overlay(widen(task.fixed, memberships.shape[1]), rows))
