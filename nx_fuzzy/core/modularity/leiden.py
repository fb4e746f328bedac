"""The crisp multilevel search: Leiden (Traag, Waltman and van Eck 2019), greedy."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse, one_hot, row_sums
from . import crisp_kernels as kernels
from .compiler import BUDGET, in_parts, n_parts

#: Unsigned, which spares the kernels a test for negative indices.
Index = np.uint32


@dataclass(frozen=True)
class Level:
    """A graph whose nodes may stand for groups. Their inner edges count only in `degree`."""

    indptr: Ints
    indices: Ints
    weights: Floats
    degree: Floats
    #: How many of the original nodes each stands for.
    sizes: Floats
    #: Nodes that never move, so that no two of them come to share a community.
    frozen: Mask

    @classmethod
    def of(cls, links: Sparse) -> "Level":
        """Wrap a symmetric matrix that has an empty diagonal."""
        indices = links.indices.astype(np.int32, copy=False).view(Index)
        sizes, frozen = np.ones(links.shape[0]), np.zeros(links.shape[0], dtype=bool)
        return cls(links.indptr.astype(Index), indices, links.data, row_sums(links), sizes, frozen)

    def __len__(self) -> int:
        return len(self.degree)

    @property
    def csr(self) -> tuple[Ints, Ints, Floats]:
        """The three arrays of the adjacency matrix."""
        return self.indptr, self.indices, self.weights

    def rows(self) -> Ints:
        """Return the row of each stored edge."""
        return np.repeat(self.singletons(), np.diff(self.indptr))

    def singletons(self) -> Ints:
        """Return the labels that put each node alone."""
        return np.arange(len(self), dtype=Index)

    def contract(self, blocks: Ints) -> "Level":
        """Return the graph with one node for each of the `blocks`, numbered from 0."""
        count = int(blocks.max()) + 1
        groups = one_hot(blocks, count).tocsc()  # a counting sort
        members, first = groups.indices.astype(Index), groups.indptr.astype(Index)
        # Parts of about equal numbers of edges, each written to its own stretch of the buffers.
        load = np.append(0, np.cumsum(groups.T @ np.diff(self.indptr))).astype(np.int64)
        parts = n_parts(len(self.indices))
        cuts = [*np.searchsorted(load, np.arange(parts) * load[-1] // parts).tolist(), count]
        indices, weights = np.empty(load[-1] + parts, dtype=Index), np.empty(load[-1] + parts)
        widths = np.zeros(count + 1, dtype=Index)

        def write(part: int) -> slice:
            start, stop = cuts[part : part + 2]
            place = int(load[start]) + part
            end = kernels.contract(
                *self.csr, blocks, members, first, start, stop,
                widths[1:], indices, weights, place, np.zeros(count),
            )  # fmt: skip
            return slice(place, end)

        end = 0
        for span in in_parts(write, parts):  # close the gaps in place: fresh memory is slow
            begin, end = end, end + span.stop - span.start
            indices[begin:end], weights[begin:end] = indices[span], weights[span]
        frozen = np.zeros(count, dtype=bool)
        frozen[blocks[self.frozen]] = True
        degree, sizes = groups.T @ self.degree, groups.T @ self.sizes
        indptr = np.cumsum(widths, dtype=Index)
        return Level(indptr, indices[:end], weights[:end], degree, sizes, frozen)


def compact(labels: Ints) -> Ints:
    """Renumber labels from 0 without gaps, keeping their order."""
    used = np.zeros(int(labels.max()) + 1, dtype=bool)
    used[labels] = True
    return (np.cumsum(used, dtype=Index) - Index(1))[labels]


def visiting_order(n: int, rng: np.random.Generator) -> Ints:
    """Shuffle the nodes, on a large graph in short runs that read memory in sequence."""
    run = 1 + n // 2**13
    starts = rng.permutation(-(-n // run)).astype(Index) * Index(run)
    order = (starts[:, None] + np.arange(run, dtype=Index)).ravel()
    return order[order < n]


def move_nodes(
    level: Level, labels: Ints, resolution: float, order: Ints, *, keep_count: bool = False
) -> Ints:
    """Move single nodes until no move raises modularity."""
    n = len(level)
    labels, queue = labels.astype(Index), order.copy()
    totals = np.bincount(labels, level.degree, minlength=n).astype(float, copy=False)
    sizes = np.bincount(labels, minlength=n).astype(Index)
    vacant, empty = np.empty(n, dtype=Index), np.flatnonzero(sizes == 0)
    vacant[: len(empty)] = empty
    queued, link, touched = np.ones(n, dtype=bool), np.zeros(n), np.empty(n + 1, dtype=Index)
    scale = resolution / level.degree.sum()
    n_vacant, head, waiting = len(empty), 0, n
    while waiting:
        n_vacant, head, waiting = kernels.move_nodes(
            *level.csr, level.degree, level.frozen,
            labels, totals, sizes, vacant, n_vacant,
            queue, queued, head, waiting,
            link, touched, scale, keep_count, BUDGET,
        )  # fmt: skip
    return labels


def refine(level: Level, labels: Ints, resolution: float, order: Ints) -> Ints:
    """Cut each community into small connected blocks."""
    n = len(level)
    blocks, totals, alone = level.singletons(), level.degree.copy(), ~level.frozen
    scale, parts = resolution / level.degree.sum(), n_parts(len(level.indices))
    part_of = labels[order] % Index(parts)  # communities are refined independently

    def run(part: int) -> None:
        touched, inner = np.empty((2, n + 1), dtype=Index)
        kernels.refine(
            *level.csr, level.degree, order[part_of == part], labels,
            blocks, totals, alone, np.zeros(n), touched, inner, scale,
        )  # fmt: skip

    in_parts(run, parts)
    return compact(blocks)


def leiden(
    level: Level,
    labels: Ints,
    resolution: float,
    rng: np.random.Generator,
    *,
    regroup: bool = False,
) -> tuple[Ints, Level]:
    """Improve `labels` by one pass up the levels; return them and the graph of communities.

    Each community is one block of the top level, and so is connected. With `regroup` the
    first blocks forget their communities, which lets a new resolution split those freely.
    """
    order = visiting_order(len(level), rng)
    labels = move_nodes(level, labels, resolution, order)
    blocks = refine(level, labels, resolution, order)
    if blocks.max() + 1 == len(level):
        return blocks, level
    upper = level.contract(blocks)
    inherited = upper.singletons()
    if not regroup:
        inherited[blocks] = compact(labels)
    labels, top = leiden(upper, inherited, resolution, rng)
    return labels[blocks], top
