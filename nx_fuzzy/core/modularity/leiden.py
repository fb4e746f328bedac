"""The crisp multilevel search: Leiden (Traag, Waltman and van Eck 2019), greedy."""

from dataclasses import dataclass

import numpy as np

from ...runtime.compilation import BUDGET
from ...runtime.progress import advance
from ...runtime.threads import in_parts, n_parts
from ..arrays import (
    Floats,
    Ints,
    Sparse,
    csr,
    reduce_rows,
    row_blocks,
    single_weights,
    weighted_columns,
)
from . import leiden_kernels as kernels
from .leiden_kernels import MAX_PASSES, Adjacency

#: Unsigned, which spares the kernels a test for negative indices.
Index = np.uint32
#: Stored edges. Up to here a Leiden pass takes milliseconds, and is one call to a kernel.
LARGE = 2**17
#: Nodes are visited in at most this many shuffled runs: random enough, and cheap to draw.
_RUNS = 2**13
_NONE = np.empty(0, dtype=Index)


@dataclass(frozen=True, slots=True)
class AggregateGraph:
    """A graph whose nodes may stand for groups. Their inner edges count only in `strength`.

    It holds the null model: a node's strength is the sum of its positive weights, and
    `price` turns the product of two strengths into the weight expected between them.
    """

    ties: Adjacency
    #: The sum of the strengths, or 1 if that is 0.
    total: float
    #: How many of the original nodes each stands for.
    sizes: Floats
    #: The nodes that never move, so that no two of them come to share a community.
    frozen: Ints
    #: Whether the original graph has a negative weight.
    signed: bool

    @classmethod
    def of(cls, links: Sparse) -> "AggregateGraph":
        """Wrap a symmetric matrix that has an empty diagonal."""
        # Numba would compile each kernel again for a read-only or strided array.
        indices = np.require(links.indices, np.int32, ["C", "W", "A"]).view(Index)
        weights = single_weights(links.data)
        signed = bool(weights.min() < 0)
        positive = np.maximum(weights, 0) if signed else weights
        strength = reduce_rows(np.add, links, positive, float)
        ties = Adjacency(links.indptr.astype(Index), indices, weights, strength)
        return cls(ties, float(strength.sum()) or 1.0, np.ones(len(strength)), _NONE, signed)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def work(self) -> int:
        """The number of stored edges."""
        return len(self.ties.indices)

    @property
    def matrix(self) -> Sparse:
        """The weights as a matrix that shares their memory. Its indices are not sorted."""
        indptr, indices, weights, _ = self.ties
        return csr(weights, indices.view(np.int32), indptr.view(np.int32), (len(self), len(self)))

    def price(self, resolution: float) -> float:
        """Return what the null model charges for a pair of unit strengths."""
        return resolution / self.total

    def totals(self, memberships: Sparse) -> Floats:
        """Return the strength of each community of `memberships`."""
        return weighted_columns(memberships, self.ties.strength)

    def singletons(self) -> Ints:
        """Return the labels that put each node alone."""
        return np.arange(len(self), dtype=Index)

    def contract(self, blocks: Ints) -> "AggregateGraph":
        """Return the graph with a node for each of the `blocks`, which are renumbered in place.

        They must be below the number of nodes.
        """
        n = len(self)
        first, members, numbers = np.empty((3, n + 1), dtype=Index)
        count = kernels.gather(blocks, numbers, first, members)
        parts = n_parts(self.work)
        cuts, places = [0, count], [0]
        if parts > 1:
            # Parts of about equal numbers of edges, each written to its own stretch.
            load = np.append(0, np.cumsum(np.bincount(blocks, np.diff(self.ties.indptr))))
            cuts = [*np.searchsorted(load, np.arange(parts) * load[-1] // parts).tolist(), count]
            places = [int(load[cut]) + part for part, cut in enumerate(cuts[:-1])]
        indptr, room = np.zeros(count + 1, dtype=Index), self.work + parts
        indices, weights = np.empty(room, dtype=Index), np.empty(room, dtype=np.float32)
        new = Adjacency(indptr, indices, weights, np.empty(count))

        def write(part: int) -> int:
            advance(self.work / parts)
            span = cuts[part], cuts[part + 1], places[part]
            return kernels.contract(
                self.ties, new, blocks, members[:n], first, np.zeros(count), *span
            )

        end, *ends = in_parts(write, parts)
        for part, stop in enumerate(ends, 1):  # close the gaps in place: fresh memory is slow
            span, begin, end = slice(places[part], stop), end, end + stop - places[part]
            indices[begin:end], weights[begin:end] = indices[span], weights[span]
            indptr[cuts[part] + 1 : cuts[part + 1] + 1] -= Index(places[part] - begin)
        ties = Adjacency(indptr, indices[:end], weights[:end], new.strength)
        return self.above(ties, blocks)

    def above(self, ties: Adjacency, blocks: Ints) -> "AggregateGraph":
        """Return the level whose `ties` join these `blocks`."""
        sizes = np.bincount(blocks, self.sizes).astype(float, copy=False)
        return AggregateGraph(ties, self.total, sizes, blocks[self.frozen], self.signed)


def compact(labels: Ints) -> Ints:
    """Renumber labels from 0 without gaps, keeping their order."""
    used = np.zeros(int(labels.max()) + 1, dtype=bool)
    used[labels] = True
    return (np.cumsum(used, dtype=Index) - Index(1))[labels]


def visiting_order(graph: AggregateGraph, rng: np.random.Generator) -> Ints:
    """Shuffle the free nodes, on a large graph in short runs that read memory in sequence."""
    n = len(graph)
    run = 1 + n // _RUNS
    order = np.arange(0, n, run, dtype=Index)
    rng.shuffle(order)
    if run > 1:
        order = np.add.outer(order, np.arange(run, dtype=Index)).ravel()
        order = order[order < n]
    return order[~np.isin(order, graph.frozen)] if len(graph.frozen) else order


def move_nodes(
    graph: AggregateGraph,
    labels: Ints,
    resolution: float,
    order: Ints,
    *,
    keep_count: bool = False,
) -> Ints:
    """Move the nodes in `order` until no move raises modularity."""
    n = len(graph)
    labels, sizes = labels.astype(Index), np.bincount(labels, None, n).astype(Index)
    tally = np.zeros(2 * n)
    tally[::2] = np.bincount(labels, graph.ties.strength, n)
    scratch = order.copy(), np.ones(n, dtype=bool), np.empty(n + 1, dtype=Index)
    head, waiting, price = 0, len(order), graph.price(resolution)
    left = MAX_PASSES * (graph.work + n)
    while waiting and left > 0:
        head, waiting = kernels.move_nodes(
            graph.ties, labels, tally, sizes, *scratch,
            price, keep_count, head, waiting, min(BUDGET, left),
        )  # fmt: skip
        left -= BUDGET
        advance(min(BUDGET, graph.work))
    return labels


def connected(graph: AggregateGraph, labels: Ints) -> Ints:
    """Split each community into its connected parts."""
    roots = graph.singletons()
    for start, stop in row_blocks(graph.ties):
        kernels.separate(graph.ties, labels, roots, start, stop)
    while not np.array_equal(higher := roots[roots], roots):
        roots = higher
    return roots


def refine(graph: AggregateGraph, labels: Ints, resolution: float, order: Ints) -> Ints:
    """Cut each community into small connected blocks."""
    n, price, parts = len(graph), graph.price(resolution), n_parts(graph.work)
    blocks, totals, alone = graph.singletons(), graph.ties.strength.copy(), np.ones(n, dtype=bool)
    lanes = min(parts, 8)  # communities are refined independently; each lane needs scratch space
    lane_of = labels[order] % Index(lanes) if lanes > 1 else None

    def run(lane: int) -> None:
        nodes = order if lane_of is None else order[lane_of == lane]
        scratch, step = (np.zeros(n), np.empty(n + 1, dtype=Index)), n // parts + 1
        for start in range(0, len(nodes), step):
            some = nodes[start : start + step]
            kernels.refine(graph.ties, some, labels, blocks, totals, alone, *scratch, price)
            advance(graph.work * len(some) / n)

    in_parts(run, lanes)
    return blocks


def leiden(
    graph: AggregateGraph, labels: Ints, resolution: float, rng: np.random.Generator
) -> tuple[Ints, AggregateGraph]:
    """Improve `labels` by one pass up the levels; return them and the graph of communities.

    Each community is one block of the top level, and so is connected.
    """
    found = graph.singletons()
    while graph.work > LARGE:  # each round has fewer nodes than the last
        order = visiting_order(graph, rng)
        labels = move_nodes(graph, labels, resolution, order)
        blocks = refine(graph, labels, resolution, order)
        if np.array_equal(blocks, graph.singletons()):
            return found, graph
        graph = graph.contract(blocks)
        # Each community takes the number of one of its blocks.
        names, inherited = np.empty_like(blocks), np.empty(len(graph), dtype=Index)
        names[labels] = blocks
        inherited[blocks] = names[labels]
        labels, found = inherited, blocks[found]
    blocks, top = _climb(graph, labels, resolution, rng)
    return blocks if len(blocks) == len(found) else blocks[found], top


def _climb(
    graph: AggregateGraph, labels: Ints, resolution: float, rng: np.random.Generator
) -> tuple[Ints, AggregateGraph]:
    """Do what `leiden` does in one call to a kernel."""
    n, room, found = len(graph), graph.work + 1, graph.singletons()
    new, spare = (
        Adjacency(
            np.empty(n + 1, Index), np.empty(room, Index), np.empty(room, np.float32), np.empty(n)
        )
        for _ in range(2)
    )
    scratch = np.empty(6 * n + 2, Index), np.zeros(4 * n), np.empty(n, bool)
    seed = 1 + int(rng.random() * (2**31 - 2))
    depth, count = kernels.climb(
        graph.ties, new, spare, labels.astype(Index), graph.frozen.copy(), found,
        *scratch, graph.price(resolution), seed,
    )  # fmt: skip
    advance(4 * graph.work)
    if not depth:
        return found, graph
    indptr, indices, weights, strength = new if depth % 2 else spare
    end = indptr[count]
    ties = Adjacency(indptr[: count + 1], indices[:end], weights[:end], strength[:count].copy())
    return found, graph.above(ties, found)
