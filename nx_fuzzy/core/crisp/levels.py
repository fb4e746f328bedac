"""Choose each part's level: the centre of those with a high modularity on which the starts agree.

Each start first makes a rough partition at every resolution. The most promising resolutions then
get a Leiden pass from each start, and are scored again.
"""

from collections.abc import Callable

import numpy as np

from ..arrays import ROUNDING, Floats, Ints, Mask
from .agreement import Sample, agreement, likeness
from .block_model import Scores
from .leiden import AggregateGraph, Partition, mixed_labels
from .search import STEP, Descent

#: A level is good if it has this share of the best score. Scores are often this flat over levels
#: that are quite unlike, so the best level alone would be a matter of the seed.
_GOOD = 0.93
#: Where the starts have settled, the scores are so exact that only a level with this share of the
#: best one could have won instead.
_RIVAL = 0.97
#: Scores or modularities within this share of each other count as equal.
_TIED = 0.01
#: Starts that agree this well have found the same communities.
SETTLED = 0.98
#: A level is firmer than another if its agreement is higher by this much.
_FIRMER = 0.12
#: A small real graph may shorten no description, but has 1.4 to 2 times the modularity of chance.
_BEYOND_CHANCE = 1.39
#: Levels with a higher adjusted Rand index than this are one level.
_ALIKE = 0.75
#: The starts of a further level may disagree by this much, plus twice the disagreement on the
#: answer. They disagree by under 0.1 on planted levels, and by over 0.2 on arbitrary cuts of
#: planted groups.
_DISAGREEMENT = 0.12

Score = Callable[[Scores], Floats]


class Ladder:
    """One start's partition at each of `depth` levels, fine to coarse.

    `edges` is the effective number of edges in each part.
    """

    def __init__(self, descent: Descent, depth: int, nodes: Ints, edges: Floats) -> None:
        self.edges, self._known = edges, dict[Score, dict[int, Floats]]()
        self.descent, self.nodes, own = descent, nodes, descent.partitions[:depth]
        self.partitions = own + own[-1:] * (depth - len(own))
        #: The levels whose partitions have had a Leiden pass.
        self.improved: set[int] = set()
        #: By level: the labels of the sampled `nodes`.
        self.samples = np.empty((depth, len(nodes)), dtype=np.uint32)
        for level, partition in enumerate(own):
            self.samples[level] = nodes = partition.labels[nodes]
        self.samples[len(own) :] = nodes

    def labels(self, level: int) -> Ints:
        """Return the nodes' labels at a level."""
        is_improved = level in self.improved
        return self.partitions[level].labels if is_improved else self.descent.labels(level)

    def replace(self, level: int, partition: Partition) -> None:
        """Take in a partition that has had a Leiden pass."""
        self.partitions[level], self.samples[level] = partition, partition.labels[self.nodes]
        self.improved.add(level)
        for known in self._known.values():
            known.pop(level, None)

    def scores(self, score: Score) -> Floats:
        """Return a `score` by level and part. Each partition is scored once: fine ones are dear."""
        known, levels = self._known.setdefault(score, {}), range(len(self.partitions))
        if new := [level for level in levels if level not in known]:
            values = score(Scores([self.partitions[level] for level in new], self.edges))
            known.update(zip(new, values, strict=True))
        return np.array([known[level] for level in levels])


class Levels:
    """The scores of the starts' `ladders`, each with a row for a level and a column for a part.

    A level is an index into `resolutions`. The parts that are `clouds` have the degrees of nearest
    neighbours. `chance` is the modularity that each part would have as a random graph.
    """

    def __init__(
        self,
        resolutions: Floats,
        ladders: list[Ladder],
        sample: Sample,
        clouds: Mask,
        chance: Floats,
    ) -> None:
        self.resolutions, self.ladders, self.sample = resolutions, ladders, sample
        self.clouds, self.chance = clouds, chance
        #: The mean over the starts.
        self.modularity = np.mean([x.scores(Scores.modularity) for x in ladders], axis=0)
        self.agreement = agreement(np.array([x.samples for x in ladders]), sample.bounds)
        self.counts = ladders[0].scores(Scores.counts).astype(int)
        self.compression = ladders[0].scores(Scores.compression)
        #: Whether the modularity is well above that of chance.
        self.is_high = self.modularity >= _BEYOND_CHANCE * chance
        #: The finest level of about the highest modularity.
        self.peak = np.argmax(self.modularity >= self.modularity.max(0) * (1 - _TIED) - ROUNDING, 0)
        #: The scores if all starts had agreed: the modularity, or 0 for a level that is too fine.
        is_fair = (self.modularity > ROUNDING) & ~self._is_too_fine()
        self.ceilings = np.where(is_fair, self.modularity, 0)
        #: With the agreement itself in place of its root, a few large groups would win by being
        #: stable. But any tiling of a cloud has a high modularity, so there the agreement counts in
        #: full.
        self.scores = self.ceilings * np.where(clouds, self.agreement, np.sqrt(self.agreement))
        margin = np.where(self.agreement >= SETTLED, _TIED, ROUNDING)
        is_tied = self.scores >= (1 - margin) * self.scores.max(axis=0)
        # A descent only merges, so its rough partition may be listed at a resolution far above the
        # one that it implies, where a Leiden pass would shatter it.
        holds = np.ones_like(is_tied)
        for level in set(np.flatnonzero(is_tied.any(axis=1)).tolist()) - ladders[0].improved:
            implied = ladders[0].partitions[level].implied_resolution(np.inf)
            holds[level] = resolutions[level] <= STEP * implied
        #: The level of highest score, or a finer one that ties with it and on which the starts have
        #: settled: modularity gains a little by merging small groups that are quite distinct. Of
        #: tied levels, those that hold come first. Without any score, it is the coarsest level.
        self.best = np.argmax(is_tied * (1 + holds), axis=0)
        self.best[~self.scores.any(axis=0)] = len(resolutions) - 1

    def _is_too_fine(self) -> Mask:
        """Mark the levels that cut through noise. None does on which the starts have settled."""
        compression, agreement = self.compression, self.agreement
        # A level finer than the one of highest modularity must shorten the graph's description, or
        # at least lengthen it no more than that one does. Otherwise a random graph would fall into
        # pairs, on which starts agree fairly well.
        least = np.minimum(at(compression, self.peak), 0) - ROUNDING
        is_noise = (self._levels < self.peak) & (compression < least)
        # Modularity gains more by cutting a large group at random than by telling it from a small
        # one. So a level yields to a coarser one with groups that is both shorter and firmer.
        # Where a graph is too small to be shortened, settled starts and a high modularity show
        # groups.
        has_groups = (compression > ROUNDING) | (self.is_high & (agreement >= SETTLED))
        beats = has_groups & (self.counts < self.counts[:, None])
        beats &= (compression > compression[:, None]) & (agreement > agreement[:, None] + _FIRMER)
        return (is_noise | beats.any(axis=1)) & (agreement < SETTLED)

    @property
    def _levels(self) -> Ints:
        return np.arange(len(self.resolutions))[:, None]

    @property
    def is_settled(self) -> Mask:
        """By part: whether the starts have found the same communities at the best level."""
        return at(self.agreement, self.best) >= SETTLED

    def are_settled(self, level: int) -> bool:
        """Tell whether several starts have found the same communities in every part."""
        return len(self.ladders) > 1 and bool((self.agreement[level] >= SETTLED).all())

    def is_final(self, level: int) -> bool:
        """Tell whether more searching at a level would add nothing."""
        return level in self.ladders[0].improved and self.are_settled(level)

    def weights(self) -> Floats:
        """Return how much each level counts in the centre: by how far its score passes as good."""
        excess = np.maximum(self.scores - _GOOD * self.scores.max(axis=0), 0)
        excess = np.where(self.is_settled | ~excess.any(axis=0), self._levels == self.best, excess)
        return excess / excess.sum(axis=0)

    def centre(self) -> Floats:
        """Return each part's mean good level, which may lie between two."""
        return (self.weights() * self._levels).sum(axis=0)

    def mean_agreement(self) -> Floats:
        """Return each part's mean agreement over its good levels."""
        return (self.weights() * self.agreement).sum(axis=0)

    def forecast(self, answer: Ints, at_centre: Floats) -> Floats:
        """Return how far another seed's answer should agree with the labels `answer`.

        The starts agree with it `at_centre`, which leaves out that another seed may choose another
        level. Their agreement at all good levels overstates that risk, so the mean of both is
        taken. Starts that have settled leave only the risk of a rival level.
        """
        bar = np.where(self.is_settled, _RIVAL, _GOOD) * self.scores.max(axis=0)
        weights = np.maximum(self.scores - bar, ROUNDING * (self._levels == self.best))
        rows, (nodes, bounds) = np.flatnonzero(weights.any(axis=1)), self.sample
        alike = np.mean([likeness(answer[nodes], x.samples[rows], bounds) for x in self.ladders], 0)
        across = np.average(alike, axis=0, weights=weights[rows])
        return np.where(self.is_settled, across, (at_centre + across) / 2)

    def promising(self, most: int, *, may_lose: bool = False) -> list[int]:
        """Return up to `most` levels that have had no Leiden pass, and may be good or lie by one.

        Agreement is at most 1, so a level's score is at most its modularity. With `may_lose` the
        levels that cannot be good are returned too. They are ranked as if a Leiden pass would halve
        the disagreement of their starts. But a best level that has settled comes first: it ties
        with its neighbours, and would stay the best if one of those had the pass in its place.
        """
        best = np.maximum(self.scores.max(axis=0), ROUNDING)
        bar = np.where(self.is_settled, 1 - ROUNDING, _GOOD) * best
        may_win = may_lose | (self.modularity >= bar).any(axis=1)
        wanted = np.convolve(may_win, np.ones(3))[1:-1] > 0
        hopes = (self.modularity * np.sqrt(1 + self.agreement)).sum(axis=1)
        if self.is_settled.all():
            wanted[self.best], hopes[self.best] = True, np.inf
        wanted[list(self.ladders[0].improved)] = False
        order = np.argsort(hopes, kind="stable")[::-1]
        return sorted(order[wanted[order]][:most].tolist())

    def finer_rivals(self) -> list[int]:
        """Return the levels that need a Leiden pass before a settled best level can stand.

        Starts settle on coarse groups at once, while the fine groups within them show their
        modularity only after a pass. A rival is a finer level of higher modularity, and its
        agreement rests on the level before it. If any from there on is still rough, all are
        returned, because each pass starts from the level before.
        """
        is_rival = self.modularity > (1 + _TIED) * self.scores.max(axis=0)
        rivals, parts = np.nonzero(is_rival & (self._levels < self.best))
        if not (len(rivals) and self.is_settled.all()):
            return []
        finer = range(max(rivals.min() - 1, 0), self.best[parts].max())
        return [] if self.ladders[0].improved.issuperset(finer) else list(finer)

    def labels(self, graph: AggregateGraph, start: int, level: Ints) -> Ints:
        """Return the labels that a start gave the nodes, with each part at its own `level`."""
        return mixed_labels(graph.parts, level, self.ladders[start].labels)

    def resolution(self, level: Floats) -> Floats:
        """Return the resolution of levels that may lie between two."""
        return self.resolutions[0] / STEP**level

    def implied_resolution(self, partition: Partition, level: Ints) -> Floats:
        """Return the resolution that `partition` implies, near those that gave its count."""
        # A node that is alone will join a neighbour, and so is not counted.
        counts = np.array([x.by_part(x.sizes > 1) for x in self.ladders[0].partitions])
        runs = np.cumsum(np.diff(counts, axis=0, prepend=0) != 0, axis=0)
        own = at(runs, level)
        coarsest, finest = (runs <= own).sum(axis=0) - 1, (runs < own).sum(axis=0)
        implied = partition.implied_resolution(np.minimum(self.resolutions[level], 1.0))
        return np.clip(implied, self.resolution(coarsest + 0.5), self.resolution(finest - 0.5))

    def others(self, answer: Ints, counts: Ints, most: int) -> Ints:
        """Return up to `most` rows of further levels, with -1 for a part that has no more.

        They are the best that are unlike the labels `answer`, which have these `counts`, and unlike
        each other. The starts must agree on each, except on the level with the shortest
        description.
        """
        disagreement, scores = 1 - self.agreement, self.modularity * self.agreement
        is_real = disagreement <= _DISAGREEMENT + 2 * (1 - self.mean_agreement())
        is_real &= self.modularity > ROUNDING
        is_shortest = self._levels == self.compression.argmax(axis=0)
        is_shortest &= self.compression > ROUNDING
        is_real, scores = is_real | is_shortest, np.where(is_shortest, np.inf, scores)
        samples, (nodes, bounds) = self.ladders[0].samples, self.sample
        labels, chosen = answer[nodes], list[Ints]()
        while len(chosen) < most:
            is_real &= (likeness(labels, samples, bounds) < _ALIKE) & (self.counts != counts)
            if not is_real.any():
                break
            best = np.where(is_real, scores, -1).argmax(axis=0)
            chosen.append(np.where(is_real.any(axis=0), best, -1))
            labels, counts = at(samples, best.repeat(np.diff(bounds))), at(self.counts, best)
        return np.array(chosen, dtype=int).reshape(-1, len(counts))


def at(values: np.ndarray, level: Ints) -> np.ndarray:
    """Return each column's value at its own `level`."""
    return values[level, np.arange(values.shape[1])]
