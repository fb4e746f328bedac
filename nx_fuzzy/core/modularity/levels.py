"""Weigh the rungs of the ladder: which level is the answer, and which others are real."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...runtime.compilation import kernel
from ..arrays import Floats, Ints, layers
from .block_model import ROUNDING, Batch, Partition
from .leiden import AggregateGraph, Index
from .resolution import Trail

#: Arbitrary tiles of a point cloud agree at about 0.85, and save up to three times what the
#: whole clouds do, so the power must pass 7. On real graphs, any from 4 to 12 does as well.
POWER = 10
#: Nats per edge that a unit of modularity counts for: it decides where no level saves any
#: length or none repeats, and seldom otherwise. Any weight from 0.1 to 0.5 does as well.
MODULARITY = 0.25
#: Agreement is measured on this many nodes, which leaves an error near 0.01.
_SAMPLE = 2**13
#: Levels with a higher adjusted Rand index than this are one level; 0.65 to 0.85 do alike.
_ALIKE = 0.75
#: A further level may disagree with itself by this much, plus twice what the answer does.
#: Planted levels do so by under 0.1, and arbitrary cuts of planted groups by over 0.2.
_DOUBT = 0.12
#: A rung stands for the resolutions up to halfway to the next.
_HALF_RUNG = 2**0.25


@dataclass(frozen=True)
class Evidence:
    """Scores crisp partitions of one graph."""

    graph: AggregateGraph
    edges: float

    def weigh(
        self, partitions: Sequence[Partition], blocks: Sequence[Ints]
    ) -> tuple[Floats, Floats]:
        """Return each one's nats per edge saved over one community, and its modularity.

        Their labels are those of `blocks`. The ties of each sign are described by themselves.
        """
        if self.graph.signed:
            batches = list(self._by_sign(partitions, blocks))
        else:
            batches = [(1.0, Batch(partitions, self.edges))]
        saved = sum((batch.saved() for _, batch in batches), -batches[0][1].partition_length())
        modularity = np.sum([share * batch.modularity() for share, batch in batches], axis=0)
        return saved / self.edges, modularity

    def _by_sign(
        self, partitions: Sequence[Partition], blocks: Sequence[Ints]
    ) -> Iterator[tuple[float, Batch]]:
        """Yield each sign's share of the weight, signed, and the partitions on its ties alone."""
        whole = np.abs(self.graph.ties.weights).sum(dtype=float)
        for sign, links in layers(self.graph.matrix):
            layer, seen = AggregateGraph.of(links), []
            for _, trail in groupby(zip(partitions, blocks, strict=True), lambda pair: id(pair[1])):
                crisps, (own, *_) = zip(*trail, strict=True)
                small = layer.contract(own.copy())
                seen += [
                    Partition.of(p.labels, small.contract(p.labels.copy()), 1.0) for p in crisps
                ]
            share = float(links.data.sum(dtype=float) / whole)
            yield sign * share, Batch(seen, share * self.edges)


class Profile(NamedTuple):
    """The rungs, fine to coarse, each with the best start's figures."""

    resolutions: list[float]
    trails: list[Trail]
    best: Ints
    counts: Ints
    saved: Floats
    agreement: Floats
    scores: Floats
    #: The scores if all starts had agreed.
    ceilings: Floats
    #: The best start's labels of a sample of the nodes.
    samples: Ints

    def answer(self) -> int:
        """Return the rung with the highest score, the coarsest on a tie."""
        return int(np.flatnonzero(self.scores >= self.scores.max() - ROUNDING)[-1])

    def is_sure(self, rung: int) -> bool:
        """Tell whether a rung saves length, and repeats as well as planted levels do."""
        return bool(self.saved[rung] > 0 and 1 - self.agreement[rung] < _DOUBT / 2)

    def partition(self, rung: int) -> tuple[Ints, float]:
        """Return a rung's labels, and the resolution that suits them best.

        That is the one they imply, kept within the rungs that gave as many communities.
        """
        trail = self.trails[self.best[rung]]
        crisp = trail.rungs[rung]
        same = [
            x for x, p in zip(self.resolutions, trail.rungs, strict=True) if p.count == crisp.count
        ]
        lowest, highest = same[-1] / _HALF_RUNG if crisp.lowest else 0.0, same[0] * _HALF_RUNG
        return trail.labels(rung), min(max(crisp.implied_resolution() or 1.0, lowest), highest)

    def distinct(self, most: int) -> list[int]:
        """Return the answer's rung, then up to `most` in all that are good, and unlike the rest.

        The first of those is the best if agreement is left aside. The others must repeat.
        """
        chosen, rungs = [self.answer()], np.arange(len(self.scores))
        doubt, scores, likeness = 1 - self.agreement, self.scores.copy(), np.zeros(len(rungs))
        real = (self.ceilings > ROUNDING) & (doubt <= _DOUBT + 2 * doubt[chosen[0]])
        if self.saved[peak := self.ceilings.argmax()] > 0:
            real[peak], scores[peak] = True, np.inf
        while len(chosen) < most:
            index = adjusted_rand(self.samples, rungs, np.full_like(rungs, chosen[-1]))
            likeness = np.maximum(likeness, index)
            real &= (likeness < _ALIKE) & (self.counts != self.counts[chosen[-1]])
            if not real.any():
                break
            chosen.append(int(rungs[real][(scores[real] * (1 - likeness[real]) ** 2).argmax()]))
        return chosen


def profile(
    evidence: Evidence, resolutions: list[float], trails: list[Trail], seed: int
) -> Profile:
    """Score every rung by ``saved * agreement**POWER + MODULARITY * modularity``."""
    # One rung past the last merge, which shows that the components outlast it.
    depth = min(max(len(trail.rungs) for trail in trails) + 1, len(resolutions))
    trails = [Trail(blocks, rungs + rungs[-1:] * (depth - len(rungs))) for blocks, rungs in trails]
    partitions = [crisp for trail in trails for crisp in trail.rungs]
    blocks = [trail.blocks for trail in trails for _ in range(depth)]
    saved, modularity = (x.reshape(-1, depth) for x in evidence.weigh(partitions, blocks))

    n = len(evidence.graph)
    nodes = np.arange(n)
    if n > _SAMPLE:
        nodes = np.random.default_rng(seed).choice(n, _SAMPLE, replace=False)
    picked = [trail.blocks[nodes].astype(np.intp) for trail in trails]
    samples = np.array(
        [[p.labels[at] for p in t.rungs] for t, at in zip(trails, picked, strict=True)]
    )
    agreement = _agreement(samples)

    gain, bonus = np.maximum(saved, 0), MODULARITY * modularity
    scores = gain * agreement**POWER + bonus
    pick = scores.argmax(axis=0), np.arange(depth)
    counts = np.array([p.count for p in partitions]).reshape(-1, depth)
    return Profile(
        resolutions[:depth], trails, pick[0], counts[pick], saved[pick], agreement,
        scores[pick], (gain + bonus)[pick], samples[pick],
    )  # fmt: skip


def _agreement(samples: Ints) -> Floats:
    """Compare each start with the next: on the same rung, and on the rungs above and below.

    Real groups outlast a change of seed or of resolution. Tiles of a smooth cloud do not.
    """
    starts, depth, n = samples.shape
    own = np.arange(starts * depth)
    other = (own + depth) % len(own)
    coarser = other + (own % depth < depth - 1)
    index = adjusted_rand(samples.reshape(-1, n), np.append(own, own), np.append(other, coarser))
    same, below = index.reshape(2, starts, depth).mean(axis=1)
    return np.maximum(same + below + np.append(same[0], below[:-1]), 0) / 3


def adjusted_rand(labels: Ints, first: Ints, second: Ints) -> Floats:
    """Return the adjusted Rand index of rows ``first[k]`` and ``second[k]`` of `labels`."""
    n, own = labels.shape[1], np.arange(len(labels))
    first, second = np.concatenate([own, first]), np.concatenate([own, second])
    pairs = np.empty(len(first))
    last, seen = np.zeros((2, int(labels.max()) + 1), dtype=Index)
    _pairs(labels.ravel(), first * n, second * n, last, np.empty(n, dtype=Index), seen, pairs)
    left, right, together = (x[len(own) :] for x in (pairs[first], pairs[second], pairs))
    chance = left * right / max(n * (n - 1) / 2, 1)
    most = (left + right) / 2 - chance
    # `most` is 0, but for rounding, only where both partitions are trivial and alike.
    return np.divide(together - chance, most, out=np.ones(len(most)), where=most > 1e-6)


@kernel
def _pairs(
    labels: Ints, first: Ints, second: Ints, last: Ints, before: Ints, seen: Ints, pairs: Floats
) -> None:
    """Count the pairs of nodes that are together in both the rows from `first` and `second`.

    `last` and `before` chain each community's nodes, counted from 1. `last` and `seen` are
    all zeros between rows.
    """
    for k in range(len(pairs)):
        left, right, together = labels[first[k] :], labels[second[k] :], 0
        for i in range(len(before)):
            before[i], last[left[i]] = last[left[i]], i + 1
        for i in range(len(before)):
            j = last[left[i]]
            while j:
                together += seen[right[j - 1]]
                seen[right[j - 1]] += 1
                j = before[j - 1]
            j, last[left[i]] = last[left[i]], 0
            while j:
                seen[right[j - 1]] = 0
                j = before[j - 1]
        pairs[k] = together
