"""Statistics of crisp partitions under the planted partition model."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import entr, gammaln

from ...runtime.compilation import BUDGET
from ..arrays import Floats, Ints, Singles
from .leiden import AggregateGraph
from .leiden_kernels import survey

#: Shares of the weight that differ by less than this differ by the rounding of 32-bit sums.
ROUNDING = 1e-6


@dataclass(frozen=True, slots=True)
class Partition:
    """A crisp partition, with each community's nodes, strength and inner strength."""

    labels: Ints
    #: The resolution at which it was found.
    resolution: float
    sizes: Floats
    totals: Floats
    inner: Floats
    #: Below this resolution, two of its communities would rather be one.
    lowest: float = 0.0

    @classmethod
    def of(cls, labels: Ints, top: AggregateGraph, resolution: float) -> "Partition":
        """Summarise `labels`, given the graph `top` that has one node per community."""
        outer, strength = np.empty(len(top)), top.ties.strength
        lowest = survey(top.ties, outer) * top.total
        return cls(labels, resolution, top.sizes, strength, strength - outer, lowest)

    @property
    def count(self) -> int:
        """The number of communities."""
        return len(self.sizes)

    def _shares_inside(self) -> tuple[float, float]:
        """Return the share of weight inside communities: as seen, and as expected by chance."""
        total = float(self.totals.sum()) or 1.0
        return float(self.inner.sum()) / total, float(np.square(self.totals).sum()) / total**2

    def modularity(self) -> float:
        """Return the modularity at the partition's own resolution."""
        seen, expected = self._shares_inside()
        return seen - self.resolution * expected

    def background(self) -> float:
        """Return the weight between communities, over what chance would put there."""
        seen, expected = self._shares_inside()
        return (1 - seen) / (1 - expected) if expected < 1 - ROUNDING else 0.0

    def implied_resolution(self) -> float | None:
        """Return Newman's (2016) estimate, or ``None`` where the partition gives none."""
        seen, expected = self._shares_inside()
        if not 0 < expected < seen - ROUNDING < 1 - 2 * ROUNDING:
            return None
        inside, outside = seen / expected, self.background()
        return (inside - outside) / math.log(inside / outside)

    def description_length(self, edges: float) -> float:
        """Return the length in nats, after Zhang and Peixoto (2020)."""
        batch = Batch([self], edges)
        return float((batch.partition_length() + batch.edge_length(even=True))[0])


class Batch:
    """Several partitions of one graph side by side, so that NumPy is called once for all.

    Weights are scaled to add up to `edges`, and stand in for counts of edges.
    """

    def __init__(self, partitions: Sequence[Partition], edges: float) -> None:
        self.edges, unit = edges, 2 * edges / (partitions[0].totals.sum() or 1.0)
        counts = np.array([p.count for p in partitions])
        self.counts, self._first = counts.astype(float), counts.cumsum() - counts
        self.sizes = np.concatenate([p.sizes for p in partitions])
        self.ends = np.concatenate([p.totals for p in partitions]) * unit
        inner = np.concatenate([p.inner for p in partitions]) * unit
        self.inner = np.minimum(np.maximum(inner, 0), self.ends) / 2
        self.n = float(partitions[0].sizes.sum())

    def _sum(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._first)

    def modularity(self) -> Floats:
        """Return each partition's modularity at resolution 1."""
        return self._sum(self.inner / self.edges - np.square(self.ends / (2 * self.edges)))

    def partition_length(self) -> Floats:
        """Return the nats that tell each node's community."""
        names = math.lgamma(self.n + 1) - self._sum(gammaln(self.sizes + 1))
        return names + _ln_choose(self.n - 1, self.counts - 1)

    def edge_length(self, *, even: bool = False) -> Floats:
        """Return the nats that then tell the edges.

        Zhang and Peixoto spread the edges between communities `even`ly over all pairs of
        them. That overcharges small communities, so by default each community's number
        of such edges is stated, and they are spread in proportion.
        """
        inside, count = self._sum(self.inner), self.counts
        leaving = self.ends - 2 * self.inner
        outside = self._sum(leaving) / 2
        if even:
            between = outside * np.log(np.maximum(count * (count - 1) / 2, 1))
        else:
            shares = leaving / np.maximum(2 * outside, ROUNDING).repeat(count.astype(int))
            pairs = np.maximum(1 - self._sum(np.square(shares)), ROUNDING) / 2
            between = outside * np.maximum(2 * self._sum(entr(shares)) + np.log(pairs), 0)
            between += _ln_choose(count + 2 * outside - 1, 2 * outside)
        own = gammaln(self.sizes + self.ends) - gammaln(self.sizes) - gammaln(self.inner + 1)
        between -= gammaln(outside + 1)
        return (
            self._sum(own) - inside * math.log(2) + between + _ln_choose(count + inside - 1, inside)
        )

    def saved(self) -> Floats:
        """Return the nats by which `edge_length` is shorter than with one community."""
        whole = math.lgamma(self.n + 2 * self.edges) - math.lgamma(self.n)
        return whole - math.lgamma(self.edges + 1) - self.edges * math.log(2) - self.edge_length()


def effective_edges(weights: Singles) -> float:
    """Return Kish's effective number of edges, from weights listed in both directions.

    It is the number of edges when weights are equal, less when a few dominate, and
    free of their scale.
    """
    total = squares = 0.0
    for start in range(0, len(weights), BUDGET):
        sizes = np.abs(weights[start : start + BUDGET])
        total, squares = total + sizes.sum(dtype=float), squares + (sizes * sizes).sum(dtype=float)
    return float(total**2 / squares / 2)


def _ln_choose(n: Floats | float, k: Floats) -> Floats:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
