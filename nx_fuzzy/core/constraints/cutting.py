"""Cut a set of nodes into parts of given sizes, where its edges show no structure to cut along."""

import numpy as np
import scipy.sparse as sp

from ..arrays import Ints, Mask, Sparse
from ..rows import with_data

#: So many random spanning trees are tried before a connected cut is given up.
_TREES = 40


def equal_parts(adjacency: Sparse, pinned: Mask, most: int) -> Ints:
    """Cut the nodes into the fewest runs that fit, in an order that keeps neighbours close.

    The pinned nodes are all in the first run.
    """
    order = sp.csgraph.reverse_cuthill_mckee(adjacency, True)
    order = order[np.argsort(~pinned[order], kind="stable")]
    return np.where(pinned, 0, np.argsort(order) * -(-len(order) // most) // len(order))


def connected_parts(
    adjacency: Sparse, least: int, most: int, rng: np.random.Generator
) -> Ints | None:
    """Cut the nodes into connected parts of `least` to `most`; ``None`` if no way is found.

    Such a cut is hard to find on a graph and easy on a tree. So random spanning trees, which favour
    heavy edges, are cut.
    """
    for _ in range(_TREES):
        lengths = with_data(adjacency, (0.1 + rng.random(adjacency.nnz)) / adjacency.data)
        order, parents = sp.csgraph.breadth_first_order(
            sp.csgraph.minimum_spanning_tree(lengths), 0, False
        )
        if len(order) < adjacency.shape[0]:
            return None
        if (parts := _cut_tree(order.tolist(), parents.tolist(), least, most)) is not None:
            return parts
    return None


def _cut_tree(order: list[int], parents: list[int], least: int, most: int) -> Ints | None:
    """Cut a tree, whose nodes come in `order` from the root.

    Bit s of ``sizes[v]`` tells that the part of v can have s nodes of the tree below v, with all
    other parts there within the bounds. Bit 0 of an offer stands for cutting a child off.
    """
    fitting = (2 << most) - 1
    allowed = fitting >> least << least
    sizes, before, offers = [2] * len(order), [0] * len(order), [0] * len(order)
    for v in order[:0:-1]:
        before[v], offers[v], total = sizes[parents[v]], sizes[v] | bool(sizes[v] & allowed), 0
        for s in range(offers[v].bit_length()):
            total |= (before[v] << s) * (offers[v] >> s & 1)
        sizes[parents[v]] = total & fitting
    if not sizes[order[0]] & allowed:
        return None

    # Walk down from the root, and make each part as large as the bit sets allow.
    parts, needed = np.arange(len(order)), [(own & allowed).bit_length() - 1 for own in sizes]
    for v in order[1:]:
        rest = needed[parents[v]]
        taken = next(s for s in range(rest)[::-1] if offers[v] >> s & before[v] >> rest - s & 1)
        if taken:
            parts[v], needed[v], needed[parents[v]] = parts[parents[v]], taken, rest - taken
    return parts
