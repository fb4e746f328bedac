"""Carry an earlier partition over to a changed graph, and alter it only on clear evidence."""

from dataclasses import replace

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    dominant,
    entry_places,
    entry_rows,
    keep_entries,
    move_columns,
    normalise_rows,
    one_hot,
    overlay,
    per_entry,
    reduce_rows,
    widths,
    with_data,
)
from ..measures.quality import pair_similarity
from ..task import Earlier
from ..temporal.tracking import ancestors, members
from .block_model import Partition
from .leiden import LARGE, AggregateGraph, Index, compact, connected, leiden, move_nodes
from .resolution import Search

#: A regrouping must gain this share of the weight that it moves. Those of another start on the
#: same graph seldom do, and a planted split or merge gains more than twice as much.
_CLEAR = 0.2
#: The gain must also pass this many standard deviations. With fewer, the noise of sparse
#: snapshots regroups them. With more, two small cliques that have fused stay apart.
_SIGMAS = 2
#: A node turns to another community only if that leads its own by this much.
_LEAD = 0.2
#: So many shared nodes tell the resolution to a percent.
_WITNESSES = 2_000


def carry_over(search: Search, earlier: Earlier, resolution: float | None) -> Partition:
    """Return the earlier partition with its newcomers placed, and its clear changes made."""
    graph, known = search.graph, widths(earlier.memberships) > 0
    labels = np.where(known, earlier.labels, earlier.memberships.shape[1] + np.arange(len(graph)))
    labels = _cells(labels, connected(graph, np.zeros(len(graph), dtype=Index)))[0]
    alone = np.flatnonzero(np.bincount(labels)[labels] == 1).astype(Index)
    labels = compact(move_nodes(graph, labels, resolution or 1.0, search.rng.permutation(alone)))
    is_guess = resolution is None
    if resolution is None:
        implied = Partition.of(labels, graph.contract(labels), 1.0).implied_resolution()
        resolution = _balanced_at(graph, earlier.memberships) or implied or 1.0

    # A community is taken apart only if it has changed: on a large graph, with the chance
    # that one of its nodes has, so that slow change is also seen in time.
    share = np.bincount(labels, earlier.changed) / np.bincount(labels)
    is_open = share > (search.rng.random(len(share)) if graph.work > LARGE else 0)
    blocks = compact(np.where(is_open[labels], len(share) + graph.singletons(), labels))
    work = graph.contract(blocks)
    old = np.empty(len(work), dtype=Index)
    old[blocks] = labels
    new = _regroup(search, work, old, np.bincount(blocks, earlier.changed) > 0, resolution)
    before, after = (Partition.of(x, work.contract(x), resolution) for x in (old, new))
    if is_guess and search.loss(after) > search.loss(before):
        after = before
    return replace(after, labels=after.labels[blocks])


def _balanced_at(graph: AggregateGraph, memberships: Sparse) -> float | None:
    """Return the resolution that made these memberships, if the graph still bears it out.

    At a minimum, the pulls on a node's two communities differ by what their prices do.
    So each shared node tells the resolution, and on the graph that was fitted they agree.
    """
    nodes = np.flatnonzero(widths(memberships) > 1)[:_WITNESSES]
    if not len(nodes):
        return None
    ties, first = graph.matrix[nodes].astype(float), memberships.indptr[nodes]
    similarity = pair_similarity(memberships, nodes[entry_rows(ties)], ties.indices)
    ties.data = 2 * (np.maximum(ties.data, 0) - np.abs(ties.data) * similarity)
    pulls, totals, rows = ties @ memberships, graph.totals(memberships), np.arange(len(nodes))
    a, b = memberships.indices[first], memberships.indices[first + 1]
    gaps = graph.price(1.0) * graph.ties.strength[nodes] * (totals[a] - totals[b])
    told = (pulls[rows, a] - pulls[rows, b])[gaps != 0] / gaps[gaps != 0]
    weights = np.abs(totals[a] - totals[b])[gaps != 0][np.argsort(told)]
    if not len(told):
        return None
    # The median, and the middle two fifths: trimmed rows make the tails wild.
    places = np.searchsorted(np.cumsum(weights), weights.sum() * np.array([0.3, 0.5, 0.7]))
    low, middle, high = np.sort(told)[places]
    # Pruning blurs what they tell by a tenth or two, and new edges by several times itself.
    return max(float(middle), 0.01) if high - low < 0.4 * abs(middle) + 0.03 else None


def _cells(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Number the intersections of two partitions; also return a node of each."""
    cells, home = first.astype(np.int64), np.empty(int(first.max()) + 1, dtype=second.dtype)
    home[first] = second  # one cell of each group keeps its number, which leaves few to sort
    strays = np.flatnonzero(home[first] != second)
    keys = cells[strays] * len(second) + second[strays]
    cells[strays] = len(home) + np.unique(keys, return_inverse=True)[1]
    numbers = compact(cells)
    nodes = np.empty(int(numbers.max()) + 1, dtype=np.intp)
    nodes[numbers] = np.arange(len(numbers))
    return numbers, nodes


def _regroup(
    search: Search, work: AggregateGraph, old: Ints, changed: Mask, resolution: float
) -> Ints:
    """Search afresh, and carve out of `old` each community that clearly gains by it.

    That one move makes a split, a merge or a birth.
    """
    fresh, _ = leiden(work, work.singletons(), resolution, search.rng)
    if search.graph.work <= LARGE:
        fresh, _ = leiden(work, fresh, resolution, search.rng)
    cells, nodes = _cells(old, fresh)
    top, was, now = work.contract(cells), old[nodes], fresh[nodes]
    between, strength, count = top.matrix, top.ties.strength, int(fresh.max()) + 1
    rows, columns = entry_rows(between), between.indices

    def ties(labels: Ints) -> Floats:
        """Return, by fresh community, the weight to other cells of the same label, and chance's."""
        seen = np.bincount(now[rows], between.data * (labels[rows] == labels[columns]), count)
        others = np.bincount(labels, strength)[labels] - strength
        return np.array([seen, top.price(resolution) * np.bincount(now, strength * others, count)])

    joined, severed = ties(now) / 2, ties(was)
    gain = (joined - severed)[0] - (joined - severed)[1]
    moved = (np.abs(joined) + np.abs(severed)).sum(axis=0) / 2
    noise = np.sqrt(moved * work.total / (2 * search.edges))  # as of a Poisson count of edges
    has_changed = np.bincount(fresh, changed) > 0
    is_clear = has_changed & (gain > np.maximum(_CLEAR * moved, _SIGMAS * noise))

    # If most communities would break up, the level is coarser than the resolution says. It stays.
    sizes = np.bincount(was, top.sizes)
    is_piece = is_clear[now] & (4 * top.sizes < 3 * sizes[was])
    if len(np.unique(was[is_piece])) > max(len(sizes) / 2, 1):
        is_clear[now[is_piece]] = False
    return compact(np.where(is_clear[fresh], len(sizes) + fresh, old))


def inherited(earlier: Earlier, labels: Ints) -> tuple[Sparse, Mask]:
    """Return the old rows of the nodes that stay, and crisp ones for the others, who are marked."""
    old, crisp = earlier.memberships, one_hot(labels, int(labels.max()) + 1)
    before = ancestors(members(old, earlier.labels), crisp)
    stays = (before[labels] == earlier.labels) & (widths(old) > 0)
    after = np.full(old.shape[1], -1, dtype=np.int32)
    after[before[before >= 0]] = np.flatnonzero(before >= 0)
    kept = keep_entries(old, per_entry(old, stays) & (after[old.indices] >= 0))
    return overlay(crisp, normalise_rows(move_columns(kept, after, crisp.shape[1]))), ~stays


def steadied(labels: Ints, memberships: Sparse) -> Sparse:
    """Put each node's label just ahead again where another has overtaken it, but not clearly."""
    turned = np.flatnonzero(dominant(memberships) != labels)
    rows = memberships[turned]
    is_own = rows.indices == per_entry(rows, labels[turned])
    lead = reduce_rows(np.maximum, rows, rows.data) - reduce_rows(np.add, rows, rows.data * is_own)
    boost = per_entry(rows, np.where(lead < _LEAD, lead + _LEAD / 100, 0))
    rows, shares = with_data(rows, rows.data + is_own * boost), memberships.data.copy()
    shares[entry_places(memberships, turned)] = normalise_rows(rows).data
    return with_data(memberships, shares)
