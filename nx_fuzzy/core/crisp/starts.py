"""Run several starts of the crisp search on one graph, side by side."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ...runtime.progress import expect
from ...runtime.threads import in_order, in_parts
from ...runtime.workers import Runner
from ..arrays import Floats, Ints, Mask
from ..constraints.exact_count import exact_count, from_peak
from ..labels import Index, compact
from ..memberships.matrices import dominant
from ..memberships.smoothing import degree_bounds
from ..task import Constraints, Effort
from .agreement import Sample, agreement, likeness
from .block_model import chance_modularity, effective_edges, squared_weights
from .core_groups import combined
from .leiden import AggregateGraph, Partition, best_of
from .levels import Ladder, Levels
from .search import Search, pass_budget

T = TypeVar("T")

#: Stored entries from which the kernels outweigh Python's own work, and so threads pay.
_THREADED = 2**12
#: At a given level, a small graph gets more starts: this number divided by its stored entries.
_STARTS = 100_000
#: Starts that choose the level and disagree are joined by more: up to `_MOST` in all, and to this
#: number divided by the stored entries.
_MOST, _CHOOSING = 8, 5_000_000
#: At most so many levels get a Leiden pass before the choice.
_WINDOW = 8


class Starts:
    """Finds crisp partitions of `graph`, in which the nodes pinned to one community are one node.

    `blocks` has the node of `graph` that stands for each node of the `whole` graph. The parts
    that are `of_clouds` were cut from a graph of nearest neighbours, and may have lost its degrees.
    """

    def __init__(
        self, graph: AggregateGraph, constraints: Constraints, effort: Effort, run: Runner,
        of_clouds: Mask | bool = False,
    ) -> None:  # fmt: skip
        self.whole, self.effort, self.run, self.of_clouds = graph, effort, run, of_clouds
        self.squares = squared_weights(graph)
        self.edges, self.blocks = effective_edges(graph, self.squares), graph.singletons()
        if len(pinned := np.flatnonzero(constraints.pinned)):
            self.blocks[pinned] = len(graph) + dominant(constraints.fixed[pinned])
            self.blocks = compact(self.blocks)
            graph = replace(graph, frozen=pinned.astype(Index)).aggregate(self.blocks)
        nodes, bounds = Sample.of(self.whole.parts, effort.seed)
        self.graph, self.sample = graph, Sample(self.blocks[nodes], bounds)
        self.spread = in_parts if graph.nnz > _THREADED else in_order
        #: The Leiden passes that finish a partition: none from about 700,000 edges on.
        self.passes = pass_budget(graph) // 3

    def search(self, *seed: int) -> Search:
        """Return a search with random numbers of its own, which the `seed` tells apart."""
        return Search(self.graph, self.edges, np.random.default_rng([self.effort.seed, *seed]))

    def _each(self, function: Callable[..., T], starts: range, *arguments: Any) -> list[T]:
        expect(len(starts) * (4 + 2 * pass_budget(self.graph)) * self.graph.nnz)
        calls = [(self.search(0, start), *arguments) for start in starts]
        return self.run(function, calls, self.spread)

    def levels(self) -> Levels:
        """Go down the resolutions from two starts, and from more if those disagree."""
        resolutions = self.search().resolutions()
        first = range(self.effort.n_init or 2)
        descents = self._each(Search.descend, first, resolutions)
        # The levels go one step past the last merge, so that the agreement on the coarsest level
        # has a level on both sides.
        depth = min(max(len(descent.partitions) for descent in descents) + 1, len(resolutions))
        ladders = [Ladder(descent, depth, self.sample.nodes, self.edges) for descent in descents]
        clouds = degree_bounds(self.whole)[0] | self.of_clouds
        chance = chance_modularity(self.whole, self.squares)
        levels = Levels(np.array(resolutions[:depth]), ladders, self.sample, clouds, chance)
        most = min(max(pass_budget(self.graph) - 1, 1), _WINDOW)
        candidates = levels.promising(most)
        levels = self.improved(levels, candidates)
        # The agreement on a level rests on the finer one beside it, so a winner at the fine end of
        # a full window needs passes beyond that end.
        if len(candidates) == most > 2 and not levels.is_settled.all():
            finer = range(max(int(levels.best.min()) - 2, candidates[0] - 2, 0), candidates[0])
            if finer:
                levels, candidates = self.improved(levels, list(finer)), [*finer, *candidates]
        while rivals := levels.finer_rivals():
            levels, candidates = self.improved(levels, rivals), sorted({*rivals, *candidates})
        more = range(first.stop, self.effort.n_init or min(_CHOOSING // self.whole.nnz, _MOST))
        if levels.is_settled.all() or not more:
            return levels
        descents = self._each(Search.descend, more, resolutions)
        ladders += [Ladder(descent, depth, self.sample.nodes, self.edges) for descent in descents]
        return self.improved(levels, candidates, more)

    def improved(
        self, levels: Levels, candidates: list[int], starts: range | None = None
    ) -> Levels:
        """Give the `starts`, or all, a Leiden pass at each of the levels `candidates`."""
        starts = starts or range(len(levels.ladders))

        def passes(k: int) -> None:
            search, ladder = self.search(1, starts[k]), levels.ladders[starts[k]]
            for level in candidates:
                resolution = levels.resolutions[level]
                if levels.are_settled(level):  # at most single nodes are misplaced
                    found = search.move(ladder.labels(level), resolution)
                else:
                    # A pass that starts from the finer level's improved partition gets nearer the
                    # optimum than one from this level's rough partition.
                    labels = ladder.labels(level - (level - 1 in ladder.improved))
                    found = search.improve(labels, resolution)
                ladder.replace(level, found)
            # The agreement on a level rests on the two beside it. If those stayed rough, the last
            # candidate would lose for being the last. So the coarser ones are merged from it.
            if candidates and not (levels.are_settled(level) or level + 1 in ladder.improved):
                top = replace(search, graph=search.graph.aggregate(found.labels))
                labels = top.graph.singletons()
                for coarser in range(level + 1, min(level + 3, len(levels.resolutions))):
                    merged = top.move(labels, levels.resolutions[coarser])
                    labels = merged.labels
                    ladder.replace(coarser, merged._replace(labels=labels[found.labels]))

        self.spread(passes, len(starts))
        return Levels(levels.resolutions, levels.ladders, self.sample, levels.clouds, levels.chance)

    def at_level(self, levels: Levels, level: Floats) -> tuple[Partition, Floats]:
        """Return one firm partition from all starts at each part's `level`.

        Also return how far the starts' own partitions at that level agree with it.
        """
        finer, resolution = level.astype(int), levels.resolution(level)

        def one_pass(start: int) -> Partition:
            labels = levels.labels(self.graph, start, finer)
            return self.search(2, start).improve(labels, resolution)

        if (finer == finer[0]).all() and levels.is_final(finer[0]):
            own = [ladder.partitions[finer[0]] for ladder in levels.ladders]
            found = best_of(self.graph, own)
        else:
            own = self.spread(one_pass, len(levels.ladders))
            found = combined(self.search(3), own, max(self.passes - 1, 0))
        nodes, bounds = self.sample
        samples = np.array([x.labels[nodes] for x in own])
        return found, likeness(found.labels[nodes], samples, bounds).mean(axis=0)

    def at_resolution(self, resolution: Floats) -> tuple[Partition, Floats | None]:
        """Return the best of several partitions at a resolution, and their agreement."""
        arguments = self.graph.singletons(), resolution, max(1 + self.passes, 2)
        found = self._each(Search.improve, self._few(), *arguments)
        return best_of(self.graph, found), self._agreement(found)

    def at_count(self, count: int) -> tuple[Partition, Floats | None]:
        """Return the best of several partitions into `count` communities, and their agreement."""
        results = self._each(exact_count, self._few(), min(count, len(self.graph)))
        best = self.search().best(found := [partition for partition, _ in results])
        if (merged := from_peak(self.search(), results[0][1], best)) is not None:
            return merged, None
        return best, self._agreement(found)

    def _few(self) -> range:
        most = 10 if self.graph.n_parts == 1 else 2  # small parts have few optima to tell apart
        return range(self.effort.n_init or min(max(_STARTS // self.whole.nnz, 1), most))

    def _agreement(self, partitions: list[Partition]) -> Floats | None:
        samples: Ints = np.array([[x.labels[self.sample.nodes]] for x in partitions])
        return agreement(samples, self.sample.bounds)[0] if len(partitions) > 1 else None
