"""Score crisp partitions by modularity, and by the length of their description.

The length is that of the planted partition model, after Zhang and Peixoto, "Statistical inference
of assortative community structures", Phys. Rev. Research 2, 043271 (2020).
"""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import entr, gammaln

from ..arrays import ROUNDING, Floats
from ..rows import reduce_rows, row_blocks, rows_of, sum_by
from .leiden import AggregateGraph, Partition


class Scores:
    """Scores several partitions of one graph at once, so that NumPy is called once for all.

    Each score has a row for each partition, and a column for each part of the graph. A part's
    weights are scaled to add up to its `edges`, and stand in for counts of edges. Of a signed
    graph, the description covers the positive edges, less the negative ones inside communities.
    """

    def __init__(self, partitions: Sequence[Partition], edges: Floats | float = 1.0) -> None:
        first, lengths = partitions[0], [p.n_communities for p in partitions]
        self.partitions, self.edges = partitions, edges
        self.shape = len(partitions), first.n_parts
        #: By community: its part, and its position in a flattened score.
        self.parts = np.concatenate([p.parts for p in partitions])
        self.cells = self.parts + (np.arange(len(partitions)) * first.n_parts).repeat(lengths)
        self.sizes = np.concatenate([p.sizes for p in partitions])
        self.totals = np.concatenate([p.totals for p in partitions])
        self.inner = np.concatenate([p.inner for p in partitions])
        self.n, self.total = first.by_part(first.sizes), first.by_part(first.totals)

    def _sum(self, values: Floats) -> Floats:
        """Add up a value of each community, by partition and part."""
        return sum_by(self.cells, values, math.prod(self.shape)).reshape(self.shape)

    def counts(self) -> Floats:
        """Return the number of communities."""
        return self._sum(np.ones(len(self.parts)))

    def modularity(self) -> Floats:
        """Return each partition's modularity at resolution 1, with a null model for each sign."""
        whole, first = self.total, self.partitions[0]
        excess = self._sum(self.inner) - self._sum(np.square(self.totals)) / _not_zero(whole)
        if first.negative_strength is not None:
            negative = np.concatenate([p.negative_strength for p in self.partitions])
            total = first.by_part(first.negative_strength)
            excess, whole = (
                excess + self._sum(np.square(negative)) / _not_zero(total),
                whole + total,
            )
        return excess / _not_zero(whole)

    def label_length(self) -> Floats:
        """Return the nats that tell each node's community, given the communities' sizes."""
        return gammaln(self.n + 1) - self._sum(gammaln(self.sizes + 1))

    def compression(self) -> Floats:
        """Return the nats per edge by which each describes the graph shorter than one community.

        The description tells each node's community, then the number of edges inside each
        community and leaving it, then the nodes' degrees, then the edges. Zhang and Peixoto
        spread the edges between communities evenly over all pairs of them. That overcharges
        small communities, so here they are spread in proportion to the edges that leave.
        """
        n, edges, count = self.n, self.edges, self.counts()
        unit = (2 * edges / _not_zero(self.total))[self.parts]
        ends = self.totals * unit
        inner = np.minimum(np.maximum(self.inner * unit, 0), ends) / 2
        leaving = ends - 2 * inner
        inside, outside = self._sum(inner), self._sum(leaving) / 2

        labels = self.label_length() + _ln_choose(n - 1, count - 1)
        within = self._sum(gammaln(self.sizes + ends) - gammaln(self.sizes) - gammaln(inner + 1))
        within += _ln_choose(count + inside - 1, inside) - inside * math.log(2)
        shares = leaving / np.maximum(2 * outside, ROUNDING).ravel()[self.cells]
        pairs = np.maximum(1 - self._sum(np.square(shares)), ROUNDING) / 2
        between = outside * np.maximum(2 * self._sum(entr(shares)) + np.log(pairs), 0)
        between += _ln_choose(count + 2 * outside - 1, 2 * outside)
        between -= gammaln(outside + 1)

        whole = gammaln(n + 2 * edges) - gammaln(n) - gammaln(edges + 1)
        return (whole - edges * math.log(2) - labels - within - between) / edges


def chance_modularity(graph: AggregateGraph, squares: Floats) -> Floats:
    """Return about the highest modularity of a random graph with these node degrees.

    On a sparse unweighted graph that is ``<sqrt(k)> / <k>`` (after Reichardt and Bornholdt 2006).
    The root is how far a node's edges stray from their mean, which carries over to weights and to
    dense graphs. The factor ``1 - 2 / sqrt(n)`` allows for the finite size (after Guimerà,
    Sales-Pardo and Amaral 2004). `squares` are the graph's `squared_weights`.
    """
    n, strength = graph.by_part(graph.sizes), graph.absolute_strength
    strays = np.sqrt(np.maximum(squares - strength**2 / (n - 1)[graph.parts], 0))
    return graph.by_part(strays) / graph.by_part(strength) * (1 - 2 / np.sqrt(n))


def effective_edges(graph: AggregateGraph, squares: Floats) -> Floats:
    """Return Kish's effective number of edges in each part, from the `squared_weights`.

    It is the number of edges when weights are equal, less when a few dominate, and
    free of their scale.
    """
    return np.square(graph.by_part(graph.absolute_strength)) / graph.by_part(squares) / 2


def squared_weights(graph: AggregateGraph) -> Floats:
    """Return the sum of each node's squared weights."""
    matrix = graph.matrix
    blocks = (rows_of(matrix, *span) for span in row_blocks(matrix))
    return np.concatenate([reduce_rows(np.add, x, np.square(x.data, dtype=float)) for x in blocks])


def _not_zero(totals: Floats) -> Floats:
    return np.where(totals > 0, totals, 1.0)


def _ln_choose(n: Floats | float, k: Floats) -> Floats:
    return gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1)
