"""Statistics of a crisp partition under the planted partition model."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln

from ..arrays import Floats, Ints
from .leiden import Level


@dataclass(frozen=True)
class Crisp:
    """A crisp partition, with each community's nodes, degree sum and inner degree sum."""

    labels: Ints
    #: The resolution at which it was found.
    resolution: float
    sizes: Floats
    totals: Floats
    inner: Floats

    @classmethod
    def of(cls, labels: Ints, top: Level, resolution: float) -> "Crisp":
        """Summarise `labels`, given the graph `top` that has one node per community."""
        outer = np.bincount(top.rows(), top.weights, minlength=len(top))
        return cls(labels, resolution, top.sizes, top.degree, np.maximum(top.degree - outer, 0))

    @classmethod
    def whole(cls, level: Level) -> "Crisp":
        """Return the partition into one community."""
        total = level.degree.sum(keepdims=True)
        return cls(
            np.zeros_like(level.singletons()), 1.0, level.sizes.sum(keepdims=True), total, total
        )

    @property
    def count(self) -> int:
        """The number of communities."""
        return len(self.sizes)

    def _shares_inside(self) -> tuple[float, float]:
        """Return the share of weight inside communities: as seen, and as expected by chance."""
        total = self.totals.sum()
        return float(self.inner.sum() / total), float(((self.totals / total) ** 2).sum())

    def modularity(self) -> float:
        """Return the modularity at the partition's own resolution."""
        seen, expected = self._shares_inside()
        return seen - self.resolution * expected

    def implied_resolution(self) -> float | None:
        """Return Newman's (2016) estimate, or ``None`` where the partition gives none."""
        seen, expected = self._shares_inside()
        if not expected + 1e-9 < seen < 1 - 1e-9:
            return None
        inside, outside = seen / expected, (1 - seen) / (1 - expected)
        return (inside - outside) / math.log(inside / outside)

    def description_length(self, edges: float) -> float:
        """Return the length in nats, after Zhang and Peixoto (2020).

        Weights are scaled to add up to `edges`, and stand in for counts of edges.
        """
        unit = 2 * edges / self.totals.sum()
        ends, inner, sizes = self.totals * unit, self.inner * unit / 2, self.sizes
        n, count, inside = float(sizes.sum()), self.count, float(inner.sum())
        outside = max(edges - inside, 0.0)
        return (
            _ln_factorial(sizes + ends - 1)
            - _ln_factorial(sizes - 1)
            - _ln_factorial(sizes)
            - _ln_factorial(inner)
            - inside * math.log(2)
            - math.lgamma(outside + 1)
            + outside * math.log(max(math.comb(count, 2), 1))
            + _ln_choose(count + inside - 1, inside)
            + _ln_choose(n - 1, count - 1)
            + math.lgamma(n + 1)
        )


def effective_edges(weights: Floats) -> float:
    """Return Kish's effective number of edges, from weights listed in both directions.

    It is the number of edges when weights are equal, less when a few dominate, and
    free of their scale.
    """
    return float(weights.sum() ** 2 / np.square(weights).sum() / 2)


def _ln_factorial(values: Floats) -> float:
    """Return the sum of ``ln(v!)``."""
    return float(gammaln(values + 1).sum())


def _ln_choose(n: float, k: float) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
