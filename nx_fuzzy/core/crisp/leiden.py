"""The graph that the Leiden kernels work on, its partitions, and the calls that change those."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from ...runtime.progress import advance
from ..arrays import ROUNDING, Floats, Ints, Mask, Sparse
from ..labels import Index, by_label, compact
from ..null_models import ModularityNull, NullModel, background
from ..rows import reduce_rows, row_blocks, sum_by
from ..weights import single_weights
from . import leiden_kernels as kernels
from .leiden_kernels import Adjacency, Workspace

_MODULARITY = ModularityNull()
#: One resolution for all parts of a graph, or one for each.
Resolution = float | Floats


@dataclass(frozen=True, slots=True)
class AggregateGraph:
    """A graph whose nodes may stand for groups of the original nodes.

    A node's strength is the sum of its positive weights, those inside its group too. The null model
    gives each node a mass, and the resolution turns the product of two masses into a *penalty*: the
    weight that the two nodes must have between them to belong together.

    The graph may consist of several *parts*, each of which is searched as if it were alone. So a
    resolution is one number, or one for each part, and every score is by part.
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
    #: Each node's part, and the number of parts.
    parts: Ints
    n_parts: int

    @classmethod
    def of(
        cls, adjacency: Sparse, null: NullModel = _MODULARITY, parts: Ints | None = None
    ) -> "AggregateGraph":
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
        parts = np.zeros(len(sizes), Index) if parts is None else parts.astype(Index, copy=False)
        arrays = Adjacency(indptr, indices, weights, null.masses(strength, parts))
        frozen, n_parts = np.empty(0, dtype=Index), int(parts.max()) + 1
        return cls(arrays, strength, total, null, sizes, negative_strength, frozen, parts, n_parts)

    def in_parts(self, parts: Ints) -> "AggregateGraph":
        """Return a graph of original nodes with other `parts`."""
        arrays = self.adjacency._replace(mass=self.null.masses(self.strength, parts))
        n_parts = int(parts.max()) + 1
        return replace(self, adjacency=arrays, parts=parts.astype(Index), n_parts=n_parts)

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

    @property
    def scale(self) -> float:
        """What a product of two masses is divided by, to give the weight expected by chance."""
        return self.null.scale(self.total)

    def by_part(self, values: NDArray[Any]) -> Floats:
        """Add up a value of each node."""
        return sum_by(self.parts, values, self.n_parts)

    def heaviest_part(self) -> int:
        """Return the part with the most weight, whose figures a result reports."""
        return int(self.by_part(self.strength).argmax())

    def for_each_part(self, resolution: Resolution) -> Floats:
        """Return a resolution as one number for each part."""
        return np.full(self.n_parts, resolution, dtype=float)

    def charges(self, resolution: Resolution) -> Floats:
        """Return a number for each node, such that the product of two is the pair's penalty."""
        return self.mass * np.sqrt(self.for_each_part(resolution) / self.scale)[self.parts]

    def at(self, resolution: Resolution) -> tuple[Adjacency, float]:
        """Return the graph as the kernels take it, and the penalty for a pair of unit masses."""
        if isinstance(resolution, np.ndarray) and self.n_parts > 1:
            return self.adjacency._replace(mass=self.charges(resolution)), 1.0
        return self.adjacency, np.asarray(resolution).item() / self.scale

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
    resolution: Resolution
    #: By community: the number of nodes, the strength, the mass, the negative strength, twice the
    #: weight inside, and the part.
    sizes: Floats
    totals: Floats
    masses: Floats
    negative_strength: Floats | None
    inner: Floats
    parts: Ints
    #: By community: the resolution below which it would gain by merging with another.
    merges_below: Floats
    #: As in the graph.
    scale: float
    n_parts: int

    @classmethod
    def of(cls, graph: AggregateGraph, labels: Ints, resolution: Resolution) -> "Partition":
        """Return the partition with these `labels`, which are renumbered in place."""
        return cls.summing_up(labels, graph.aggregate(labels), resolution)

    @classmethod
    def summing_up(cls, labels: Ints, top: AggregateGraph, resolution: Resolution) -> "Partition":
        """Summarise `labels`, given the graph `top` that has one node per community."""
        outer, merges_below = np.empty(len(top)), np.empty(len(top))
        kernels.survey(top.adjacency, outer, merges_below, top.scale)
        inner = top.strength - (
            outer if top.negative_strength is None else outer + top.negative_strength
        )
        by_community = top.sizes, top.strength, top.mass, top.negative_strength, inner, top.parts
        return cls(labels, resolution, *by_community, merges_below, top.scale, top.n_parts)

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return len(self.sizes)

    @property
    def counts(self) -> Ints:
        """The number of communities in each part."""
        return np.bincount(self.parts, minlength=self.n_parts)

    def by_part(self, values: NDArray[Any]) -> Floats:
        """Add up a value of each community."""
        return sum_by(self.parts, values, self.n_parts)

    def shares_inside(self) -> tuple[Floats, Floats]:
        """Return the share of weight inside communities: as seen, and by the null model."""
        total = self.by_part(self.totals)
        total[total == 0] = 1
        return self.by_part(self.inner) / total, self.by_part(self.masses**2) / self.scale / total

    def quality(self) -> Floats:
        """Return what the Leiden algorithm raises: the modularity at the partition's resolution."""
        seen, expected = self.shares_inside()
        return seen - self.resolution * expected

    def background(self) -> Floats:
        """Return the weight between communities, over what chance would put there."""
        outside = self.totals - self.inner
        if (
            self.negative_strength is not None
        ):  # a negative edge between communities speaks for them
            outside = outside - self.negative_strength
        return background(outside, self.masses, self.scale, self.parts, self.n_parts)

    def implied_resolution(self, default: Resolution = 1.0) -> Floats:
        """Return Newman's (2016) estimate of the resolution, or `default` where there is none.

        The estimate is the logarithmic mean of the weight inside communities and the weight between
        them, each divided by what chance would put there.
        """
        expected, outside = self.shares_inside()[1], self.background()
        exists = (expected > 0) & (outside > 2 * ROUNDING) & (outside < 1 - ROUNDING)
        with np.errstate(all="ignore"):
            inside = (1 - outside * (1 - expected)) / expected
            return np.where(exists, (inside - outside) / np.log(inside / outside), default)


def mixed_labels(parts: Ints, choices: Ints, labels_of: Callable[[int], Ints]) -> Ints:
    """Return the labels that each part p has in ``labels_of(choices[p])``."""
    if len(chosen := np.unique(choices)) == 1:
        return labels_of(int(chosen[0]))
    labels, by_node, count = np.empty(len(parts), np.int64), choices[parts], 0
    for choice in chosen.tolist():
        own = labels_of(choice)
        np.add(own, count, out=labels, where=by_node == choice, dtype=np.int64)
        count += int(own.max()) + 1
    return compact(labels)


def best_of(
    graph: AggregateGraph, partitions: Sequence[Partition], scores: Floats | None = None
) -> Partition:
    """Take each part from the partition that has its highest score, by default its `quality`."""
    scores = np.array([x.quality() for x in partitions]) if scores is None else scores
    choices = scores.argmax(axis=0)
    if (choices == choices[0]).all():
        return partitions[choices[0]]
    labels = mixed_labels(graph.parts, choices, lambda k: partitions[k].labels)
    return Partition.of(graph, labels, partitions[0].resolution)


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


def move_nodes(
    graph: AggregateGraph,
    labels: Ints,
    resolution: Resolution,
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
    adjacency, penalty = graph.at(resolution)
    kernels.move_nodes(adjacency, work, labels, n_free, penalty, keep_count, loyalty)
    top = graph.aggregate(labels, work)
    advance(graph.nnz)
    return Partition.summing_up(labels, top, resolution), top


def leiden(graph: AggregateGraph, labels: Ints, resolution: Resolution, seed: int) -> Partition:
    """Improve `labels` by one pass of the Leiden algorithm. Each community is connected."""
    found, new, spare = graph.singletons(), _room_for(graph), _room_for(graph)
    adjacency, penalty = graph.at(resolution)
    depth, count = kernels.leiden(
        adjacency, _workspace(len(graph)), labels.astype(Index), graph.frozen.copy(),
        new, spare, found, penalty, seed,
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
    indptr, indices, weights, _ = room
    end, mass, negative = indptr[count], sum_by(blocks, graph.mass), graph.negative_strength
    return AggregateGraph(
        Adjacency(indptr[: count + 1], indices[:end], weights[:end], mass),
        mass if graph.strength is graph.mass else sum_by(blocks, graph.strength),
        graph.total,
        graph.null,
        sum_by(blocks, graph.sizes),
        None if negative is None else sum_by(blocks, negative),
        blocks[graph.frozen],
        by_label(blocks, graph.parts) if graph.n_parts > 1 else graph.parts[:count],
        graph.n_parts,
    )
