"""Match the nodes of graphs and results that need not have the same ones."""

from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..core.arrays import Ints, spread_rows
from .memberships import Memberships, read_memberships
from .nodes import Nodes, identities, refuse_twins, same_order


def union(lists: Sequence[Sequence[Hashable]], argument: str) -> tuple[int, list[Ints]]:
    """Number the nodes as they first appear; return how many there are, and each list's numbers."""
    if all(same_order(nodes, lists[0]) for nodes in lists[1:]):
        n = len(lists[0]) if lists else 0
        return n, [np.arange(n)] * len(lists)
    for nodes in lists:
        refuse_twins(nodes, argument)
    index = {node: k for k, node in enumerate(dict.fromkeys(chain.from_iterable(lists)))}
    return len(index), [np.fromiter(map(index.__getitem__, x), np.intp, len(x)) for x in lists]


def read_several(given: Mapping[str, Any]) -> list[Memberships]:
    """Read memberships, each under its argument's name, into rows for all of their nodes."""
    found = [read_memberships(value, None, name, blanks=True) for name, value in given.items()]
    # Rows by position stand for the nodes of a result that has as many, in its order.
    ordered = {len(x.nodes): x.nodes for x in found if not x.by_position and x.form != "sets"}
    nodes = [ordered.get(len(x.nodes), x.nodes) if x.by_position else x.nodes for x in found]
    n, rows = union(identities(nodes), " or ".join(given))
    return [
        Memberships(Nodes(range(n)), spread_rows(x.matrix, own, n), x.keys)
        for x, own in zip(found, rows, strict=True)
    ]
