"""What each community is about, by a label that the caller has for its nodes."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Ints
from ..core.measures.overlaps import leaders
from ..core.memberships.matrices import one_hot
from ..core.rows import entry_rows
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.groups import read_labels


def label_shares(
    graph: Graph, by: Any, communities: Ints, count: int, top: int
) -> list[dict[Hashable, float]]:
    """Return each community's `top` commonest labels, with their shares of its members."""
    given = read_labels(by, graph, "by")
    table = sp.csr_array(one_hot(communities, count).T @ given.matrix).sorted_indices()
    rows = entry_rows(table)
    shares = (table.data / np.bincount(communities, minlength=count)[rows]).tolist()
    return [
        {given.keys[table.indices[p]]: shares[p] for p in positions}
        for positions in leaders(rows, table.data, count, top)
    ]
