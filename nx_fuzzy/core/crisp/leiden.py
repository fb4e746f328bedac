"""The graph that the Leiden kernels work on, its partitions, and the calls that change those."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ...runtime.progress import advance
from ..arrays import Floats, Ints, Mask, Sparse
from ..null_models import ModularityNull, NullModel
from ..rows import reduce_rows, row_blocks, sum_by
from ..weights import single_weights
from . import leiden_kernels as kernels
from .leiden_kernels import Adjacency, Workspace

#: The type of labels and indices. It is unsigned, which spares the kernels a test for negative
#: indices.
Index = np.uint32
#: Shares of the weight that differ by less than this differ by the rounding of 32-bit sums.
ROUNDING = 1e-6
_MODULARITY = ModularityNull()


@dataclass(frozen=True, slots=True)
class AggregateGraph:
    """A graph whose nodes may stand for groups of the original nodes.

    A node's strength is the sum of its positive weights, those inside its group too. The null model
    gives each node a mass, and `penalty` turns the product of two masses into the weight that the
    two nodes must have between them to belong together.
    """

    adjacency: Adjacency
    strength: Floats
    #: The sum of the strengths, or 1 if that is 0.
    total: float
    #: In the units of this graph's weights.
    null: NullModel
    #: How many of the original nodes each stands for.
    sizes: Floats
    #: The size of each node's negative weights; ``None`` if the original graph has none.
    negative_strength: Floats | None
    #: The nodes that never move. Each holds one community's pins, so no two may share a community.
    frozen: Ints

    @classmethod
    def of(cls, adjacency: Sparse, null: NullModel = _MODULARITY) -> "AggregateGraph":
        """Wrap a symmetric matrix that has an empty diagonal."""
        indptr, indices, _ = kernel_arrays(adjacency)
        weights = positive = single_weights(adjacency.data)
        negative_strength = None
        if weights.min() < 0:
            positive = np.maximum(weights, 0)
            negative_strength = reduce_rows(np.add, adjacency, positive - weights, float)
        strength = reduce_rows(np.add, adjacency, positive, float)
        total, sizes = float(strength.sum()) or 1.0, np.ones(len(strength))
        null = null.for_search(adjacency)
        arrays = Adjacency(indptr, indices, weights, null.masses(strength, sizes))
        return cls(
            arrays, strength, total, null, sizes, negative_strength, np.empty(0, dtype=Index)
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def nnz(self) -> int:
        """The number of stored entries, which is twice that of the edges."""
        return len(self.adjacency.indices)

    @property
    def mass(self) -> Floats:
        """Each node's weight in the null model."""
        return self.adjacency.mass

    @property
    def absolute_strength(self) -> Floats:
        """The sum of the sizes of each node's weights, whatever their signs."""
        return (
            self.strength
            if self.negative_strength is None
            else self.strength + self.negative_strength
        )

    @property
    def signed(self) -> bool:
        """Whether the original graph has a negative weight."""
        return self.negative_strength is not None

    @property
    def matrix(self) -> Sparse:
        """The weights as a matrix that shares their memory. Its indices are not sorted."""
        indptr, indices, weights, _ = self.adjacency
        return sp.csr_array(
            (weights, indices.view(np.int32), indptr.view(np.int32)), (len(self), len(self))
        )

    def penalty(self, resolution: float) -> float:
        """Return what the null model charges for a pair of unit masses."""
        return resolution / self.null.scale(self.total)

    def singletons(self) -> Ints:
        """Return the labels that put each node alone."""
        return np.arange(len(self), dtype=Index)

    def aggregate(self, blocks: Ints, work: Workspace | None = None) -> "AggregateGraph":
        """Return the graph with a node for each of the `blocks`, which are renumbered in place.

        The numbers of the blocks must be below the number of nodes.
        """
        new = _room_for(self)
        count = kernels.aggregate(self.adjacency, work or _workspace(len(self)), blocks, new)
        return _of_blocks(self, blocks, new, count)


class Partition(NamedTuple):
    """A crisp partition, with what its scores need to know of each community."""

    labels: Ints
    #: The resolution at which the partition was found.
    resolution: float
    #: By community: the number of nodes, the strength, the negative strength, and twice the weight
    #: inside.
    sizes: Floats
    totals: Floats
    negative_strength: Floats | None
    inner: Floats
    #: By community: the resolution below which it would gain by merging with another.
    merges_below: Floats
    null: NullModel

    @classmethod
    def of(cls, graph: AggregateGraph, labels: Ints, resolution: float) -> "Partition":
        """Return the partition with these `labels`, which are renumbered in place."""
        return cls.summing_up(labels, graph.aggregate(labels), resolution)

    @classmethod
    def summing_up(cls, labels: Ints, top: AggregateGraph, resolution: float) -> "Partition":
        """Summarise `labels`, given the graph `top` that has one node per community."""
        outer, merges_below = np.empty(len(top)), np.empty(len(top))
        kernels.survey(top.adjacency, outer, merges_below, top.null.scale(top.total))
        inner = top.strength - (
            outer if top.negative_strength is None else outer + top.negative_strength
        )
        by_community = top.sizes, top.strength, top.negative_strength, inner, merges_below
        return cls(labels, resolution, *by_community, top.null)

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return len(self.sizes)

    def shares_inside(self) -> tuple[float, float]:
        """Return the share of weight inside communities: as seen, and by the null model."""
        total = float(self.totals.sum()) or 1.0
        expected = self.null.expected_shares(self.totals, self.sizes, total)[0]
        return float(self.inner.sum()) / total, expected

    def quality(self) -> float:
        """Return what the Leiden algorithm raises: the modularity at the partition's resolution."""
        seen, expected = self.shares_inside()
        return seen - self.resolution * expected

    def background(self) -> float:
        """Return the weight between communities, over what chance would put there."""
        (seen, expected), total = self.shares_inside(), float(self.totals.sum()) or 1.0
        if (
            self.negative_strength is not None
        ):  # a negative edge between communities counts in their favour
            seen += float(self.negative_strength.sum()) / total
        whole = self.null.expected_shares(self.totals, self.sizes, total)[1]
        return (1 - seen) / (whole - expected) if expected < whole * (1 - ROUNDING) else 0.0

    def implied_resolution(self) -> float | None:
        """Return Newman's (2016) estimate of the resolution; ``None`` if the partition gives none.

        The estimate is the logarithmic mean of the weight inside communities and the weight between
        them, each divided by what chance would put there.
        """
        expected, outside = self.shares_inside()[1], self.background()
        if not (expected > 0 and 2 * ROUNDING < outside < 1 - ROUNDING):
            return None
        inside = (1 - outside * (1 - expected)) / expected
        return (inside - outside) / math.log(inside / outside)


def kernel_arrays(matrix: Sparse) -> tuple[Ints, Ints, Floats]:
    """Return a matrix's row starts, columns and values, uncopied if a kernel can take them.

    Numba would compile each kernel again for another type, or a read-only or strided array.
    """
    indptr, indices = (
        np.require(x, np.int32, ["C", "W", "A"]) for x in (matrix.indptr, matrix.indices)
    )
    return indptr.view(Index), indices.view(Index), np.require(matrix.data, float, ["C", "W", "A"])


def thread_blocks(matrix: Sparse) -> list[tuple[int, int]]:
    """Cut the rows into up to 64 runs for threads to share, each enough to be worth a call."""
    return list(row_blocks(matrix, max(2**15, len(matrix.indices) // 64)))


def compact(labels: Ints) -> Ints:
    """Renumber labels from 0 without gaps, keeping their order."""
    used = np.zeros(int(labels.max()) + 1, dtype=bool)
    used[labels] = True
    return (np.cumsum(used, dtype=Index) - Index(1))[labels]


def move_nodes(
    graph: AggregateGraph,
    labels: Ints,
    resolution: float,
    seed: int,
    *,
    only: Mask | bool = True,
    keep_count: bool = False,
    loyalty: float = 0.0,
) -> tuple[Partition, AggregateGraph]:
    """Move single nodes, all or `only` some, while that raises the modularity.

    Returns the partition, and the graph that has a node for each of its communities.
    """
    work, labels = _workspace(len(graph)), labels.astype(Index)
    work.flags[:-1] = only
    n_free = kernels.shuffle(work, len(graph), graph.frozen, seed)
    kernels.move_nodes(
        graph.adjacency, work, labels, n_free, graph.penalty(resolution), keep_count, loyalty
    )
    top = graph.aggregate(labels, work)
    advance(graph.nnz)
    return Partition.summing_up(labels, top, resolution), top


def leiden(graph: AggregateGraph, labels: Ints, resolution: float, seed: int) -> Partition:
    """Improve `labels` by one pass of the Leiden algorithm. Each community is connected."""
    found, new, spare = graph.singletons(), _room_for(graph), _room_for(graph)
    depth, count = kernels.leiden(
        graph.adjacency, _workspace(len(graph)), labels.astype(Index), graph.frozen.copy(),
        new, spare, found, graph.penalty(resolution), seed,
    )  # fmt: skip
    advance(2 * graph.nnz)
    top = _of_blocks(graph, found, new if depth % 2 else spare, count) if depth else graph
    return Partition.summing_up(found, top, resolution)


def draw_seed(rng: np.random.Generator) -> int:
    """Return a seed for the kernels' own generator."""
    return 1 + int(rng.random() * 2**30)


def _workspace(n: int) -> Workspace:
    ints, floats = np.empty((5, n + 1), dtype=Index), np.zeros((2, n + 1))
    return Workspace(*ints, *floats, np.empty(n + 1, dtype=bool))  # type: ignore[call-arg]


def _room_for(graph: AggregateGraph) -> Adjacency:
    """Return arrays that any aggregate of `graph` fits in. Memory is taken only as it is used."""
    n, room = len(graph), graph.nnz + 1
    return Adjacency(
        np.empty(n + 1, Index), np.empty(room, Index), np.empty(room, np.float32), np.empty(n)
    )


def _of_blocks(graph: AggregateGraph, blocks: Ints, room: Adjacency, count: int) -> AggregateGraph:
    """Return the graph of `count` `blocks`, whose edges a kernel has written to `room`."""
    indptr, indices, weights, mass = room
    end = indptr[count]
    adjacency = Adjacency(indptr[: count + 1], indices[:end], weights[:end], mass[:count].copy())
    sizes = sum_by(blocks, graph.sizes)
    negative_strength = (
        None if graph.negative_strength is None else sum_by(blocks, graph.negative_strength)
    )
    strength = graph.null.block_strengths(blocks, graph.strength, adjacency.mass)
    return AggregateGraph(
        adjacency, strength, graph.total, graph.null, sizes, negative_strength, blocks[graph.frozen]
    )
