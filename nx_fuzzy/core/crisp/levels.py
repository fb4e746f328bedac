"""Choose the level: the one with the highest product of modularity and agreement between starts.

Each start first makes a rough partition at every resolution. The most promising resolutions then
get a Leiden pass from each start, and are scored again.
"""

import numpy as np

from ...runtime.workers import Spread
from ..arrays import Floats, Ints
from .agreement import adjusted_rand, agreement
from .block_model import Scores, chance_modularity
from .leiden import ROUNDING, AggregateGraph, Partition
from .search import STEP, Descent

#: Scores or modularities within this share of each other count as equal, since the error of the
#: agreement is as large.
_TIED = 0.01
#: On a small random graph, the starts may agree up to `_FAIR_AGREEMENT`, but the modularity is then
#: under `_NEAR_CHANCE` times that of chance. A small real graph may shorten no description either,
#: but passes one of these two bars.
_FAIR_AGREEMENT, _NEAR_CHANCE = 0.8, 1.39
#: Below this agreement, a level counts as chance whatever its description saves. Clouds of noise in
#: many dimensions get 0.25, and the real graphs that were tried 0.46 or more.
_NO_AGREEMENT = 0.35
#: Starts that agree this well have found the same communities, and Leiden passes would add nothing.
_SETTLED = 0.99
#: Levels with a higher adjusted Rand index than this are one level; 0.65 to 0.85 do alike.
_ALIKE = 0.75
#: The starts of a further level may disagree by this much, plus twice the disagreement on the
#: answer. They disagree by under 0.1 on planted levels, and by over 0.2 on arbitrary cuts of
#: planted groups.
_DISAGREEMENT = 0.12


class Levels:
    """The partition that each start found at each level, fine to coarse, and its scores.

    A level is an index into `resolutions`. The partitions are compared on a sample of the nodes,
    `nodes`.
    """

    def __init__(
        self, resolutions: list[float], descents: list[Descent], nodes: Ints, edges: float,
        spread: Spread,
    ) -> None:  # fmt: skip
        # The levels go one step past the last merge, so that the agreement on the coarsest level
        # has a level on both sides.
        depth = min(max(len(descent.partitions) for descent in descents) + 1, len(resolutions))
        self.resolutions, self.descents = resolutions, descents
        self.nodes, self.edges, self.spread = nodes, edges, spread
        #: The levels whose partitions have had a Leiden pass.
        self.improved: list[int] = []
        #: By start and resolution: the partition, and its labels of the sample.
        self.partitions = [own + own[-1:] * (depth - len(own)) for (own,) in descents]
        self.samples = np.empty((len(descents), depth, len(nodes)), dtype=np.uint32)
        for start, (own,) in enumerate(descents):
            labels = nodes
            for level, partition in enumerate(own):
                self.samples[start, level] = labels = partition.labels[labels]
            self.samples[start, len(own) :] = labels
        #: By resolution: the start with the highest modularity, and that partition's figures.
        self.best, self.counts = np.zeros((2, depth), dtype=int)
        self.modularity, self.compression, self.agreement = np.zeros((3, depth))
        self._score(list(range(depth)))

    def improve(self, found: list[dict[int, Partition]]) -> None:
        """Take in each start's improved partitions, by level, and score them."""
        for start, own in enumerate(found):
            for level, partition in own.items():
                self.partitions[start][level] = partition
                self.samples[start, level] = partition.labels[self.nodes]
        if candidates := list(found[0]):
            self.improved += candidates
            self._score(candidates)

    def _score(self, candidates: list[int]) -> None:
        """Score the levels `candidates`, while another thread finds the agreement on all levels."""

        def figures() -> None:
            partitions = [own[level] for own in self.partitions for level in candidates]
            values = Scores(partitions, self.edges).modularity().reshape(-1, len(candidates))
            self.best[candidates], self.modularity[candidates] = (
                values.argmax(axis=0),
                values.max(axis=0),
            )
            scores = Scores([self.winner(level) for level in candidates], self.edges)
            self.counts[candidates], self.compression[candidates] = (
                scores.counts,
                scores.compression(),
            )

        self.agreement, _ = self.spread(lambda k: figures() if k else agreement(self.samples), 2)

    def winner(self, level: int) -> Partition:
        """Return the partition of highest modularity that any start found at a level."""
        return self.partitions[self.best[level]][level]

    @property
    def ceilings(self) -> Floats:
        """The scores if all starts had agreed: the modularity, or 0 for a level that is too fine.

        A level finer than the one of highest modularity must shorten the graph's description, or
        at least lengthen it no more than that one does. Otherwise a random graph would fall into
        pairs, on which starts do agree.
        """
        peak = int(np.argmax(self.modularity >= self.modularity.max() * (1 - _TIED)))
        is_fair = self.compression >= min(self.compression[peak], 0) - ROUNDING
        is_fair[peak:] = True
        return np.maximum(self.modularity, 0) * is_fair

    @property
    def scores(self) -> Floats:
        """Modularity times agreement."""
        return self.ceilings * self.agreement

    def answer(self) -> int:
        """Return the level of highest score; among equal scores, that of the shortest description.

        Otherwise the error of the agreement would decide, and seeds would give other levels.
        """
        scores = self.scores
        is_tied = scores >= (1 - _TIED) * scores.max()
        compression = np.where(is_tied, np.maximum(self.compression, 0), -1)
        scores = np.where(compression >= compression.max() - ROUNDING, scores, -1)
        return int(np.flatnonzero(scores >= scores.max() - ROUNDING)[-1])

    def is_settled(self, level: int) -> bool:
        """Tell whether several starts have found the same communities."""
        return len(self.descents) > 1 and bool(self.agreement[level] >= _SETTLED)

    def is_chance(self, level: int, graph: AggregateGraph) -> bool:
        """Tell whether a level is no firmer than a random graph's."""
        if self.agreement[level] < _NO_AGREEMENT:
            return True
        if self.compression[level] > -ROUNDING or self.agreement[level] > _FAIR_AGREEMENT:
            return False
        return bool(self.modularity.max() < _NEAR_CHANCE * chance_modularity(graph))

    def promising(self, most: int, *, may_lose: bool = False) -> Ints:
        """Return up to `most` levels that have had no Leiden pass, and may win or are beside one.

        Agreement is at most 1, so a level whose modularity is below the best score cannot win. With
        `may_lose` such levels are returned too. The levels are ranked as if a Leiden pass would
        halve the disagreement of their starts.
        """
        may_win = may_lose | (self.modularity >= self.scores.max() - ROUNDING)
        wanted = np.convolve(may_win, np.ones(3))[1:-1] > 0
        wanted[self.improved] = False
        order = np.argsort(self.modularity * (1 + self.agreement), kind="stable")[::-1]
        return order[wanted[order]][:most]

    def labels(self, level: int) -> Ints:
        """Return the nodes' labels in the winning partition of a level."""
        if level in self.improved:
            return self.winner(level).labels
        return self.descents[self.best[level]].labels(level)

    def resolution(self, level: int) -> float:
        """Return the resolution that a level implies, kept within those that gave its count."""
        own = self.partitions[self.best[level]]
        if (implied := own[level].implied_resolution()) is None:
            return min(self.resolutions[level], 1.0)
        # A node that is alone will join a neighbour, and so is not counted.
        counts = np.array([np.count_nonzero(partition.sizes > 1) for partition in own])
        runs = np.cumsum(np.diff(counts, prepend=0) != 0)
        same = np.take(self.resolutions, np.flatnonzero(runs == runs[level]))
        # The estimate may go half a step beyond the resolutions that gave this count.
        return float(min(max(implied, same[-1] / STEP**0.5), same[0] * STEP**0.5))

    def others(self, answer: int, most: int) -> list[int]:
        """Return up to `most` further levels that are good, and unlike the answer and each other.

        The starts must agree on each, except on the level with the shortest description.
        """
        candidates, counts, chosen = np.arange(len(self.best)), self.counts, [answer]
        disagreement, scores = 1 - self.agreement, self.modularity * self.agreement
        is_real = disagreement <= _DISAGREEMENT + 2 * disagreement[answer]
        is_real &= self.modularity > ROUNDING
        if self.compression[shortest := self.compression.argmax()] > ROUNDING:
            is_real[shortest], scores[shortest] = True, np.inf
        samples = self.samples[self.best, candidates]
        while len(chosen) <= most:
            likeness = adjusted_rand(samples, np.array(chosen[-1:]), candidates[None])[0]
            is_real &= (likeness < _ALIKE) & (counts != counts[chosen[-1]])
            if not is_real.any():
                break
            chosen.append(int(candidates[is_real][scores[is_real].argmax()]))
        return chosen[1:]
