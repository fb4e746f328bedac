"""Match the nodes of graphs and results that need not have the same ones."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..core.arrays import Ints, spread_rows
from .checks import show
from .errors import FuzzyInputError
from .memberships import Memberships, read_memberships
from .nodes import Nodes, same_order


def identities(lists: Sequence[Nodes], argument: str) -> list[Sequence[Hashable]]:
    """Return what each node is known by across the `lists`: igraph's names, if all know them."""
    if all(nodes is lists[0] for nodes in lists):
        return [nodes.labels for nodes in lists]
    names = set(chain.from_iterable(nodes.names or () for nodes in lists))
    # A list without names may have them as its labels, or else knows vertices by index.
    if not names or not all(x.names or not len(x) or _go_by(x.labels, names) for x in lists):
        return [nodes.labels for nodes in lists]
    for nodes in lists:
        if nodes.names and len(set(nodes.names)) < len(nodes):
            raise FuzzyInputError(
                f"In {argument}, several vertices have the name "
                f"{show(Counter(nodes.names).most_common(1)[0][0])}, so they cannot be matched. "
                "Give each a name of its own, or delete the names to match by index."
            )
    return [nodes.names or nodes.labels for nodes in lists]


def _go_by(labels: Sequence[Hashable], names: set[Hashable]) -> bool:
    return isinstance(labels[0], str) or not (
        same_order(labels, range(len(labels))) or names.isdisjoint(labels)
    )


def union(lists: Sequence[Sequence[Hashable]]) -> tuple[int, list[Ints]]:
    """Number the nodes as they first appear; return how many there are, and each list's numbers."""
    if all(same_order(nodes, lists[0]) for nodes in lists[1:]):
        return len(lists[0]), [np.arange(len(lists[0]))] * len(lists)
    index = {node: k for k, node in enumerate(dict.fromkeys(chain.from_iterable(lists)))}
    return len(index), [np.fromiter(map(index.__getitem__, x), np.intp, len(x)) for x in lists]


def read_several(given: Mapping[str, Any]) -> list[Memberships]:
    """Read memberships, each under its argument's name, into rows for all of their nodes."""
    found = [read_memberships(value, None, name, blanks=True) for name, value in given.items()]
    # Rows by position stand for the nodes of a result that has as many, in its order.
    ordered = {len(x.nodes): x.nodes for x in found if x.order == "nodes"}
    nodes = [
        ordered.get(len(x.nodes), x.nodes) if x.order == "position" else x.nodes for x in found
    ]
    n, rows = union(identities(nodes, " or ".join(given)))
    return [
        Memberships(Nodes(range(n)), spread_rows(x.degrees, own, n), x.keys)
        for x, own in zip(found, rows, strict=True)
    ]
