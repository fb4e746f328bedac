"""The crisp partitions that the fuzzy stage starts from."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ...runtime.progress import expect
from ...runtime.threads import in_parts
from ...runtime.workers import Runner
from ..arrays import Ints, Mask, Sparse, dominant, one_hot, overlay, widen
from ..task import Earlier, Task
from .block_model import Partition, effective_edges
from .camps import take_sides
from .carry_over import carry_over, inherited
from .exact_count import exact_count
from .leiden import LARGE, AggregateGraph, Index, compact, move_nodes
from .levels import Evidence, Profile, profile
from .resolution import Search, at_resolution, descend, ladder

T = TypeVar("T")

#: Stored edges from which the kernels outweigh Python's own work, and so threads pay.
_THREADED = 2**12
#: About how many times a start visits each edge, for the progress bar.
_VISITS = 28


class Start(NamedTuple):
    """A crisp partition, and memberships to relax from."""

    crisp: Partition
    memberships: Sparse
    #: The rows that may be off their minimum, if not all.
    restless: Mask | None = None


class Starts:
    """Searches the graph of a task, in which nodes pinned to one community are one node."""

    def __init__(self, task: Task, graph: AggregateGraph, run: Runner) -> None:
        self.task, self.whole, self.run = task, graph, run
        self.evidence = Evidence(graph, effective_edges(graph.ties.weights))
        self.blocks, self.pinned = graph.singletons(), np.flatnonzero(task.pinned)
        if len(self.pinned):
            self.pins = dominant(task.fixed[self.pinned])
            self.blocks[self.pinned] = len(graph) + self.pins
            self.blocks = compact(self.blocks)
            graph = replace(graph, frozen=self.pinned.astype(Index)).contract(self.blocks)
        self.graph = graph

    def _search(self, *seed: int) -> Search:
        return Search(
            self.graph, self.evidence.edges, np.random.default_rng([self.task.seed, *seed])
        )

    def _each(self, function: Callable[..., T], n_init: int, *arguments: Any) -> list[T]:
        n_init = self.task.n_init or n_init
        expect(n_init * _VISITS * self.graph.work)
        calls = [(self._search(0, start), *arguments) for start in range(n_init)]
        return self.run(function, calls, in_parts if self.graph.work > _THREADED else None)

    def profile(self) -> Profile:
        """Go down the ladder from several starts, and weigh the rungs."""
        resolutions = ladder(self.graph, self.evidence.edges)
        # Two starts are the fewest that can agree. Past four, accuracy does not rise.
        trails = self._each(descend, 2 if self.graph.work > LARGE else 4, resolutions)
        trails = [trail._replace(blocks=trail.blocks[self.blocks]) for trail in trails]
        return profile(self.evidence, resolutions, trails, self.task.seed)

    def on_rung(self, found: Profile, rung: int) -> Start:
        """Return the start that a rung of the ladder gives."""
        labels, resolution = found.partition(rung)
        by_block = np.empty(len(self.graph), dtype=Index)
        by_block[self.blocks] = labels
        search = self._search(1, rung)
        crisp = search.polish(by_block, resolution)
        return self._start(self._in_camps(search, crisp) if self.graph.signed else crisp)

    def _in_camps(self, search: Search, crisp: Partition) -> Partition:
        """Make small groups take sides, then larger ones, where length and modularity both gain.

        Nodes whose signs are partly wrong gather in groups that no single move breaks up.
        """
        for largest in 2.0 ** np.arange(1, np.log2(len(self.graph))):
            free = (crisp.sizes <= largest) & (crisp.sizes < crisp.sizes.max())
            if not (free & (2 * crisp.sizes > largest)).any():
                continue
            labels = take_sides(self.graph, crisp.labels, free, -np.inf)
            joined = search.move(labels, crisp.resolution, keep_count=True)
            scores = self.evidence.weigh([crisp, joined], [self.blocks] * 2)
            crisp = joined if all(after > before for before, after in scores) else crisp
        return crisp

    def at_given_level(self) -> Start:
        """Return the best of several partitions with the task's count or resolution."""
        # Up to ten starts, while together they cost what one does on a large graph.
        count, n_init = self.task.n_communities, min(max(LARGE // self.graph.work, 1), 10)
        if count is None:
            found = self._each(at_resolution, n_init, self.task.resolution)
            return self._start(max((crisp for [crisp] in found), key=Partition.modularity))
        found = self._each(exact_count, n_init, min(count, len(self.graph)))
        return self._start(min((crisp for [crisp] in found), key=self._search().loss))

    def from_initial(self) -> Start:
        """Return the caller's start, grown to the count."""
        memberships = self._grown(self.task.initial)
        labels = compact(dominant(memberships))
        crisp = Partition.of(labels, self.whole.contract(labels), 1.0)
        resolution = self.task.resolution or crisp.implied_resolution() or 1.0
        return Start(replace(crisp, resolution=resolution), memberships)

    def from_earlier(self, earlier: Earlier) -> Start:
        """Return an earlier result, brought up to date."""
        crisp = self._accompanied(carry_over(self._search(2), earlier, self.task.resolution))
        memberships, moved = inherited(earlier, crisp.labels)
        restless = earlier.changed | moved
        restless[self.graph.matrix[moved].indices] = True
        return Start(crisp, memberships, restless)

    def _start(self, crisp: Partition) -> Start:
        """Leave no node alone unless the count needs it, and number the rest to fit the pins."""
        if self.task.n_communities is None:
            crisp = self._accompanied(crisp)
        labels = crisp.labels[self.blocks]
        numbers = np.full(crisp.count, -1)
        vacant = np.arange(crisp.count)
        if len(self.pinned):
            numbers[labels[self.pinned]] = self.pins
            vacant = np.setdiff1d(vacant, self.pins)
        free = np.flatnonzero(numbers < 0)
        numbers[free[np.argsort(-crisp.sizes[free], kind="stable")]] = vacant[: len(free)]
        count = max(crisp.count, self.task.n_communities or self.task.numbered)
        return Start(replace(crisp, labels=labels), one_hot(numbers[labels], count))

    def _accompanied(self, crisp: Partition) -> Partition:
        """Send each node that is a community by itself to the one that it is most tied to."""
        if crisp.sizes.min() > 1:
            return crisp
        alone = np.setdiff1d(np.flatnonzero(crisp.sizes[crisp.labels] == 1), self.graph.frozen)
        labels = move_nodes(self.graph, crisp.labels, 0.0, alone.astype(Index))
        if self.graph.signed:
            labels = compact(labels)
            labels = take_sides(self.graph, labels, np.bincount(labels, self.graph.sizes) == 1)
        return Partition.of(labels, self.graph.contract(labels), crisp.resolution)

    def _grown(self, initial: Sparse) -> Sparse:
        """Reach the count by splitting off the largest parts that a fresh partition cuts."""
        old, count = initial.shape[1], self.task.n_communities or initial.shape[1]
        if count == old:
            return initial
        fresh: Ints = self.at_given_level().memberships.indices
        keys = dominant(initial).astype(np.int64) * count + fresh
        parts, part_of, sizes = np.unique(keys, return_inverse=True, return_counts=True)
        by_size = np.argsort(-sizes, kind="stable")
        largest = np.unique(parts[by_size] // count, return_index=True)[1]
        split = np.delete(by_size, largest)[: count - old]
        numbers = np.zeros(len(parts), dtype=int)
        numbers[split] = old + np.arange(len(split))
        moved = one_hot(numbers[part_of], count)
        moved.data[moved.indices == 0] = 0
        moved.eliminate_zeros()
        return overlay(widen(initial, count), moved)
