"""Split the communities that have more nodes than `max_size`."""

import numpy as np
import scipy.sparse as sp

from ....runtime.loading import load
from ...arrays import (
    Ints,
    Mask,
    Sparse,
    entry_rows,
    keep_entries,
    one_hot,
    per_entry,
    positive,
    row_sums,
    with_data,
)
from ...merging import best_partners, between
from ...task import Infeasible, Task
from ..crisp.leiden import AggregateGraph, Index, compact, draw_seed, leiden

#: A piece with less than this share of `max_size` is a crumb, and joins a neighbour that has room.
_CRUMB = 0.1


def split(task: Task, graph: AggregateGraph, labels: Ints, count: int) -> tuple[Ints, Mask]:
    """Return labels under which all communities have a size within bounds, and who was regrouped.

    Each that is too large is searched as a graph of its own, and so are its pieces in turn. The
    others, and the pinned nodes, keep their labels. New pieces are numbered from `count`.
    """
    most, least, pinned = task.max_size or len(graph), task.min_size or 1, task.pinned
    links, rng = positive(graph.matrix.astype(float)), np.random.default_rng([task.seed, 5])
    # Where isolated nodes take up a number's room, and no pin ties it to them, it stays theirs.
    is_crowded = np.bincount(labels, minlength=count) > task.room(count)
    is_theirs = np.isin(np.arange(count), np.setdiff1d(task.spare, labels[pinned]))
    parents = np.where((is_crowded & is_theirs)[labels], labels + count, labels).astype(np.int64)
    labels, count = parents.copy(), 2 * count

    def too_large() -> Mask:
        return (np.bincount(labels, minlength=count) > task.room(count))[labels]

    is_cut = too_large()
    while len(nodes := np.flatnonzero(too_large())):
        own = compact(labels[nodes]).astype(np.int64)
        pieces = _pieces(_inside(links[nodes][:, nodes], own), own, pinned[nodes], most, rng)
        # The piece with the pins keeps the number.
        has_pin = np.bincount(pieces, pinned[nodes]) > 0
        labels[nodes] = np.where(has_pin[pieces], labels[nodes], count + pieces)
        count += int(pieces.max()) + 1

    family = _inside(keep_entries(links, per_entry(links, is_cut)), parents)
    labels = _gather_crumbs(task, family, labels, max(least, _CRUMB * most))
    evened = _even_out(links, labels.copy(), pinned, task.numbered, least, most)
    is_cut, labels = is_cut | (evened != labels), evened
    # A number that the caller chose must not be left empty: its largest piece takes it.
    sizes = np.bincount(labels)
    for parent in np.setdiff1d(parents[parents < task.numbered], labels):
        heirs = labels[(parents == parent) & (labels >= task.numbered)]
        labels[labels == heirs[sizes[heirs].argmax()]] = parent
    is_new = labels >= task.numbered
    labels[is_new] = task.numbered + np.unique(labels[is_new], return_inverse=True)[1]
    return labels, is_cut


def _inside(links: Sparse, labels: Ints) -> Sparse:
    """Return the ties within the groups."""
    return keep_entries(links, labels[entry_rows(links)] == labels[links.indices])


def _pieces(links: Sparse, own: Ints, pinned: Mask, most: int, rng: np.random.Generator) -> Ints:
    """Cut each of the communities `own`, which `links` leaves apart, into at least two pieces."""
    pieces: Ints = np.arange(len(own), dtype=Index)
    if links.nnz:
        # With one total weight each, one search gives every community a null model of its own.
        totals = np.bincount(own, row_sums(links))
        graph = AggregateGraph.of(with_data(links, links.data / totals[own[entry_rows(links)]]))
        for _ in range(2):  # two passes, as igraph makes
            pieces = leiden(graph, pieces, float(np.count_nonzero(totals)), draw_seed(rng)).labels
    pieces = pieces.astype(np.int64)
    # A community's pins stay together, in the piece of the last of them.
    home = np.zeros(own.max() + 1, dtype=np.int64)
    home[own[pinned]] = pieces[pinned]
    pieces[pinned] = home[own[pinned]]
    # Some have no inner structure, like a clique or a star.
    is_whole = np.bincount(pieces)[pieces] == np.bincount(own)[own]
    for piece in np.unique(pieces[is_whole]):
        nodes = np.flatnonzero(pieces == piece)
        parts = _equal_parts(links, nodes, pinned, min(most, len(nodes) - 1))
        pieces[nodes] = pieces.max() + 1 + parts
    return compact(pieces).astype(np.int64)


def _equal_parts(links: Sparse, nodes: Ints, pinned: Mask, most: int) -> Ints:
    """Cut `nodes` into the fewest runs that fit, in an order that keeps neighbours close.

    The pinned nodes are all in the first.
    """
    order = load("scipy.sparse.csgraph").reverse_cuthill_mckee(links[nodes][:, nodes], True)
    order = order[np.argsort(~pinned[nodes][order], kind="stable")]
    parts = np.argsort(order) * -(-len(nodes) // most) // len(nodes)
    return np.where(pinned[nodes], 0, parts)


def _gather_crumbs(task: Task, links: Sparse, labels: Ints, least: float) -> Ints:
    """Let each piece of fewer than `least` nodes join the best neighbour that has room."""
    while True:
        sizes = np.bincount(labels)
        ties, strength = between(links, one_hot(labels, len(sizes)))
        room = task.room(len(sizes))
        has_room = per_entry(ties, sizes) + sizes[ties.indices] <= room[ties.indices]
        partners, _ = best_partners(keep_entries(ties, has_room), strength, 1 / (links.sum() or 1))
        crumbs = np.flatnonzero((sizes < least) & (partners >= 0))
        if not len(crumbs := crumbs[crumbs >= task.numbered]):
            return labels
        into, has_grown = np.arange(len(sizes)), np.zeros(len(sizes), dtype=bool)
        for crumb in crumbs[np.argsort(sizes[crumbs], kind="stable")].tolist():
            partner = into[partners[crumb]]
            if not has_grown[crumb] and sizes[crumb] + sizes[partner] <= room[partner]:
                into[crumb], has_grown[partner] = partner, True
                sizes[partner] += sizes[crumb]
        labels = into[labels]


def _even_out(
    links: Sparse, labels: Ints, pinned: Mask, numbered: int, least: int, most: int
) -> Ints:
    """Pool each community that is still too small with neighbours, and share them out equally.

    As for `min_size` alone, a whole component may be smaller, and so may a numbered community.
    """
    sizes = np.bincount(labels)
    for small in np.flatnonzero((sizes > 0) & (sizes < least)):
        nodes = np.flatnonzero(labels == small)
        if small < numbered or not 0 < len(nodes) < least:
            continue
        while len(nodes) < least * -(-len(nodes) // most):
            rows = sp.coo_array(links[nodes])
            ties = np.bincount(labels[rows.col], rows.data, labels.max() + 1)
            ties[labels[nodes]] = ties[:numbered] = 0
            if not ties.any():
                break
            nodes = np.append(nodes, np.flatnonzero(labels == ties.argmax()))
        n_parts = -(-len(nodes) // most)
        if n_parts > 1 and len(nodes) < least * n_parts:
            raise Infeasible(
                f"A connected part of the graph has {len(nodes):,} nodes, which no communities of "
                f"min_size={least} to max_size={most} nodes add up to. Widen the range: "
                f"max_size={2 * least - 1} is always enough."
            )
        labels[nodes] = labels.max() + 1 + _equal_parts(links, nodes, pinned, most)
    return labels
