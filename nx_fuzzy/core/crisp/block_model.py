"""Score crisp partitions by modularity, and by the length of their description.

The length is that of the planted partition model, after Zhang and Peixoto, "Statistical inference
of assortative community structures", Phys. Rev. Research 2, 043271 (2020).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import entr, gammaln

from ..arrays import BLOCK, Floats, Singles
from ..rows import reduce_rows
from .leiden import ROUNDING, AggregateGraph, Partition


class Scores:
    """Scores several partitions of one graph at once, so that NumPy is called once for all.

    The weights are scaled to add up to `edges`, and stand in for counts of edges. Of a signed
    graph, the description covers the positive edges, less the negative ones inside communities.
    """

    def __init__(self, partitions: Sequence[Partition], edges: float) -> None:
        counts = np.array([p.n_communities for p in partitions])
        self.partitions, self.edges = partitions, edges
        self.counts, self.first = counts.astype(float), counts.cumsum() - counts
        self.sizes = np.concatenate([p.sizes for p in partitions])
        self.totals = np.concatenate([p.totals for p in partitions])
        self.inner = np.concatenate([p.inner for p in partitions])
        self.n, self.total = float(partitions[0].sizes.sum()), float(partitions[0].totals.sum())

    def _sum(self, values: Floats) -> Floats:
        """Add up a value of each community, partition by partition."""
        return np.add.reduceat(values, self.first)

    def modularity(self) -> Floats:
        """Return each partition's modularity at resolution 1, with a null model for each sign."""
        excess, whole = self.inner - np.square(self.totals) / (self.total or 1.0), self.total
        if (own := self.partitions[0].negative_strength) is not None:
            negative_strength = np.concatenate([p.negative_strength for p in self.partitions])
            excess, whole = excess + np.square(negative_strength) / own.sum(), whole + own.sum()
        return self._sum(excess) / whole

    def label_length(self) -> Floats:
        """Return the nats that tell each node's community, given the communities' sizes."""
        return math.lgamma(self.n + 1) - self._sum(gammaln(self.sizes + 1))

    def compression(self) -> Floats:
        """Return the nats per edge by which each describes the graph shorter than one community.

        The description tells each node's community, then the number of edges inside each
        community and leaving it, then the nodes' degrees, then the edges. Zhang and Peixoto
        spread the edges between communities evenly over all pairs of them. That overcharges
        small communities, so here they are spread in proportion to the edges that leave.
        """
        n, edges, count = self.n, self.edges, self.counts
        unit = 2 * edges / (self.total or 1.0)
        ends = self.totals * unit
        inner = np.minimum(np.maximum(self.inner * unit, 0), ends) / 2
        leaving = ends - 2 * inner
        inside, outside = self._sum(inner), self._sum(leaving) / 2

        labels = self.label_length() + _ln_choose(n - 1, count - 1)
        within = self._sum(gammaln(self.sizes + ends) - gammaln(self.sizes) - gammaln(inner + 1))
        within += _ln_choose(count + inside - 1, inside) - inside * math.log(2)
        shares = leaving / np.maximum(2 * outside, ROUNDING).repeat(count.astype(int))
        pairs = np.maximum(1 - self._sum(np.square(shares)), ROUNDING) / 2
        between = outside * np.maximum(2 * self._sum(entr(shares)) + np.log(pairs), 0)
        between += _ln_choose(count + 2 * outside - 1, 2 * outside)
        between -= gammaln(outside + 1)

        whole = math.lgamma(n + 2 * edges) - math.lgamma(n) - math.lgamma(edges + 1)
        return (whole - edges * math.log(2) - labels - within - between) / edges


def chance_modularity(graph: AggregateGraph) -> float:
    """Return about the highest modularity of a random graph with these node degrees.

    On a sparse unweighted graph that is ``<sqrt(k)> / <k>`` (after Reichardt and Bornholdt 2006).
    The root is how far a node's edges stray from their mean, which carries over to weights and to
    dense graphs. The factor ``1 - 2 / sqrt(n)`` allows for the finite size (after Guimerà,
    Sales-Pardo and Amaral 2004).
    """
    n, strength = len(graph), graph.absolute_strength
    squares = reduce_rows(np.add, graph.matrix, np.square(graph.adjacency.weights), float)
    strays = np.sqrt(np.maximum(squares - strength**2 / (n - 1), 0))
    return float(strays.sum() / strength.sum() * (1 - 2 / math.sqrt(n)))


def effective_edges(weights: Singles) -> float:
    """Return Kish's effective number of edges, from weights listed in both directions.

    It is the number of edges when weights are equal, less when a few dominate, and
    free of their scale.
    """
    total = squares = 0.0
    for start in range(0, len(weights), BLOCK):
        sizes = np.abs(weights[start : start + BLOCK])
        total, squares = total + sizes.sum(dtype=float), squares + (sizes * sizes).sum(dtype=float)
    return float(total**2 / squares / 2)


def _ln_choose(n: Floats | float, k: Floats) -> Floats:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
