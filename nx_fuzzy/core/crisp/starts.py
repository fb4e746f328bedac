"""The crisp partitions that the memberships start from, for each job."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...runtime.progress import expect
from ...runtime.threads import in_order, in_parts
from ...runtime.workers import Runner
from ..arrays import Ints, Mask, Sparse
from ..constraints.exact_count import exact_count, from_peak
from ..memberships.matrices import dominant, one_hot, overlay, spread_rows, widen
from ..task import Constraints, Earlier, Effort
from .agreement import agreement, sample_nodes
from .block_model import effective_edges
from .camps import into_camps, take_sides
from .carry_over import LOYALTY, carry_over
from .leiden import AggregateGraph, Index, Partition, compact, draw_seed
from .levels import Levels
from .placing import placed
from .search import Search, pass_budget

T = TypeVar("T")

#: Stored entries from which the kernels outweigh Python's own work, and so threads pay.
_THREADED = 2**12
#: A small graph gets more starts: this number divided by its stored entries.
_STARTS = 100_000


class Start(NamedTuple):
    """A crisp partition to find memberships around."""

    partition: Partition
    #: The partition as a matrix of memberships, whose columns follow the caller's numbers.
    crisp: Sparse
    #: How far several starts agreed on the partition, if there were several.
    agreement: float | None = None
    #: The nodes that may still change their community.
    free: Mask | bool = True


def from_groups(graph: AggregateGraph, groups: Sparse, seed: int) -> Start:
    """Return the caller's groups, with the nodes that they leave out placed."""
    labels = placed(graph, groups, draw_seed(np.random.default_rng(seed)))
    partition = Partition.of(graph, compact(labels), 1.0)
    partition = partition._replace(resolution=partition.implied_resolution() or 1.0)
    crisp = one_hot(labels, max(int(labels.max()) + 1, groups.shape[1]))
    return Start(partition, crisp)


class Starts:
    """Finds the crisp partitions of a graph. The nodes pinned to one community move as one node."""

    def __init__(
        self, graph: AggregateGraph, constraints: Constraints, effort: Effort, run: Runner
    ) -> None:
        self.whole, self.constraints, self.effort, self.run = graph, constraints, effort, run
        self.edges = effective_edges(graph.adjacency.weights)
        self.blocks, self.pinned = graph.singletons(), np.flatnonzero(constraints.pinned)
        if len(self.pinned):
            self.pins = dominant(constraints.fixed[self.pinned])
            self.blocks[self.pinned] = len(graph) + self.pins
            self.blocks = compact(self.blocks)
            graph = replace(graph, frozen=self.pinned.astype(Index)).aggregate(self.blocks)
        self.graph, self.sample = graph, self.blocks[sample_nodes(len(self.whole), effort.seed)]
        self.spread = in_parts if graph.nnz > _THREADED else in_order
        #: The Leiden passes that finish a partition: none from about 700,000 edges on.
        self.passes = pass_budget(graph) // 3

    def _search(self, *seed: int) -> Search:
        return Search(self.graph, self.edges, np.random.default_rng([self.effort.seed, *seed]))

    def _each(self, function: Callable[..., T], fewest: int, most: int, *arguments: Any) -> list[T]:
        """Call `function` for each start. Without `n_init`, a larger graph gets fewer."""
        n_init = self.effort.n_init or min(max(_STARTS // self.whole.nnz, fewest), most)
        expect(n_init * (4 + 2 * pass_budget(self.graph)) * self.graph.nnz)
        calls = [(self._search(0, start), *arguments) for start in range(n_init)]
        return self.run(function, calls, self.spread)

    def levels(self) -> Levels:
        """Go down the resolutions from several starts, and improve the levels that may win."""
        resolutions = self._search().resolutions()
        # Two starts are the fewest that can agree. A tiny graph has few optima to tell apart.
        most = min(max(len(self.graph) // 10, 3), 6)
        descents = self._each(Search.descend, 2, most, resolutions)
        levels = Levels(resolutions, descents, self.sample, self.edges, self.spread)
        self.improve(levels, levels.promising(pass_budget(self.graph)))
        return levels

    def improve(self, levels: Levels, candidates: Ints) -> None:
        """Give each start's partition a Leiden pass, at each of the levels `candidates`."""

        def passes(start: int) -> dict[int, Partition]:
            search, found = self._search(1, start), dict[int, Partition]()
            for level in sorted(candidates.tolist()):
                resolution, rough = levels.resolutions[level], levels.descents[start].labels
                # The starts agree, so at most single nodes are misplaced.
                if levels.is_settled(level):
                    found[level] = search.move(rough(level), resolution)
                else:
                    # A pass that starts from the finer level's improved partition gets nearer the
                    # optimum than one from this level's rough partition.
                    labels = found[level - 1].labels if level - 1 in found else rough(level)
                    found[level] = search.improve(labels, resolution)
            return found

        levels.improve(self.spread(passes, len(levels.descents)))

    def at_level(self, levels: Levels, level: int) -> Start:
        """Return the best partition of a level, after some more Leiden passes."""
        search, is_compared = self._search(2, level), len(levels.descents) > 1
        if level in levels.improved and (levels.is_settled(level) or not self.passes):
            found = levels.winner(level)
        else:
            found = search.improve(levels.labels(level), levels.resolutions[level], self.passes)
        found = found._replace(resolution=levels.resolution(level))
        start = self._start(into_camps(search, found) if self.graph.signed else found)
        return start._replace(agreement=float(levels.agreement[level]) if is_compared else None)

    def at_given_level(self) -> Start:
        """Return the best of several partitions with the given count or resolution."""
        if (count := self.constraints.count) is None:
            arguments = self.graph.singletons(), self.graph.null.resolution, max(1 + self.passes, 2)
            found = self._each(Search.improve, 1, 10, *arguments)
            start = self._start(max(found, key=Partition.quality))
        else:
            results = self._each(exact_count, 1, 10, min(count, len(self.graph)))
            best = self._search().best(found := [partition for partition, _ in results])
            if (merged := from_peak(self._search(), results[0][1], best)) is not None:
                return self._start(merged)
            start = self._start(best)
        if len(found) == 1:
            return start
        samples = np.array([[partition.labels[self.sample]] for partition in found])
        return start._replace(agreement=float(agreement(samples)[0]))

    def from_initial(self, initial: Sparse) -> Start:
        """Return the caller's start, grown to the count, once no single node gains by moving."""
        memberships = overlay(self._grown(initial), self.constraints.fixed)
        numbers, labels = np.unique(dominant(memberships), return_inverse=True)
        given = Partition.of(self.whole, labels.astype(Index), 1.0)
        resolution = self.graph.null.resolution or given.implied_resolution() or 1.0
        search, free = replace(self._search(3), graph=self.whole), ~self.constraints.pinned
        found = search.move(labels, resolution, only=free, keep_count=True, loyalty=LOYALTY)
        return Start(found, one_hot(numbers[found.labels], memberships.shape[1]))

    def from_earlier(self, earlier: Earlier) -> Start:
        """Return an earlier result, brought up to date."""
        partition = carry_over(self._search(3), self.constraints, earlier)
        partition = self._without_lone_nodes(partition, earlier.changed)
        crisp = one_hot(partition.labels, partition.n_communities)
        return Start(partition, crisp, free=earlier.changed)

    def _start(self, partition: Partition) -> Start:
        """Let lone nodes join a neighbour, unless a count is given; then number the communities.

        A community with pinned nodes takes their number, and the others the free numbers, largest
        first.
        """
        if self.constraints.count is None:
            partition = self._without_lone_nodes(partition)
        labels = partition.labels[self.blocks]
        numbers = np.full(partition.n_communities, -1)
        vacant = np.arange(partition.n_communities)
        if len(self.pinned):
            numbers[labels[self.pinned]] = self.pins
            vacant = np.setdiff1d(vacant, self.pins)
        free = np.flatnonzero(numbers < 0)
        numbers[free[np.argsort(-partition.sizes[free], kind="stable")]] = vacant[: len(free)]
        count = max(partition.n_communities, self.constraints.count or self.constraints.numbered)
        return Start(partition._replace(labels=labels), one_hot(numbers[labels], count))

    def _without_lone_nodes(self, partition: Partition, free: Mask | bool = True) -> Partition:
        """Send each `free` node that is a community by itself to the one it is most tied to."""
        if partition.sizes.min() > 1 or self.graph.null.allows_lone_nodes:
            return partition
        alone = (partition.sizes[partition.labels] == 1) & free
        found = self._search(4).move(partition.labels, 0.0, only=alone)
        if self.graph.signed:
            labels = take_sides(self.graph, found.labels, found.sizes == 1)
            found = Partition.of(self.graph, labels, 0.0)
        return found._replace(resolution=partition.resolution)

    def _grown(self, initial: Sparse) -> Sparse:
        """Reach the count by splitting off the largest parts that a fresh partition cuts."""
        old, count = initial.shape[1], self.constraints.count or initial.shape[1]
        if count == old:
            return initial
        fresh: Ints = self.at_given_level().crisp.indices
        keys = dominant(initial).astype(np.int64) * count + fresh
        parts, part_of, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        by_size = np.argsort(-sizes, kind="stable")
        largest = np.unique(parts[by_size] // count, return_index=True)[1]
        split = np.delete(by_size, largest)[: count - old]
        moved = spread_rows(one_hot(old + np.arange(len(split)), count), split, len(parts))
        return overlay(widen(initial, count), moved[part_of])
