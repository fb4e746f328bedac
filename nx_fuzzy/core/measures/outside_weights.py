"""Each node's edges to the other communities, and whether chance would explain them.

Node i of community a has the strength k, of which x goes to community c. Its *fellows* are the
other members of a that are judged. They have the strength ``K_a - k``, and send ``E_ac - x`` to c.
Each other community is tested, and so are all of them together. The p-value is the least of
those, times their number (Bonferroni).
"""

from collections.abc import Iterable

import numpy as np
import scipy.sparse as sp
from scipy.special import betainc, stdtr

from ...runtime.once import once
from ..arrays import Floats, Ints, Mask, Sparse
from ..dense_blocks import Blocks, weights_to
from ..memberships.matrices import one_hot
from ..null_models import background
from ..rows import (
    entry_rows,
    is_other,
    keep_entries,
    pattern,
    per_entry,
    reduce_rows,
    row_values,
    sum_by,
    with_data,
)
from ..weights import positive
from .design_effect import design_effect

#: The design effect is estimated from the nodes whose p-value would be below this without it.
_SUSPECT = 0.05


class OutsideWeights:
    """The edges of the `judged` nodes, in units of `scale`, which keeps their squares in range.

    `groups` are the communities of all nodes, and `by_community` has each one's positive weight to
    each.
    """

    def __init__(
        self,
        adjacency: Sparse | Blocks,
        groups: Ints,
        by_community: Sparse,
        judged: Mask,
        scale: float,
    ) -> None:
        self.adjacency, self.groups, self.judged, self.scale = adjacency, groups, judged, scale
        self.labels, count = groups[judged], by_community.shape[1]
        listed = by_community if judged.all() else by_community[judged]
        # The product adds up the repeated columns, faster than sorting them would.
        self.by_community = by_community = listed @ one_hot(np.arange(count), count)
        by_community.data /= scale
        is_outside = is_other(by_community, self.labels)
        self.inside = self._row_sums(by_community.data * ~is_outside)
        self.outside = self._row_sums(by_community.data * is_outside)
        self.strength = self.inside + self.outside
        count = int(np.count_nonzero(np.bincount(by_community.indices)))
        self.n_tests = count if count > 2 else 1  # of two communities, the other one is all others

    @once
    def elsewhere(self) -> Sparse:
        """Each node's weight to each other community, and in a last column to all of those."""
        others = keep_entries(self.by_community, is_other(self.by_community, self.labels))
        return sp.hstack([others, sp.csr_array(self.outside[:, None])], "csr")

    def _row_sums(self, values: Floats) -> Floats:
        """Add up one value for each entry of `by_community`; on short rows a product is fastest."""
        return with_data(self.by_community, values) @ np.ones(self.by_community.shape[1])

    def _of_fellows(self, values: Floats) -> Floats:
        """Add up a value over each node's fellows."""
        return np.maximum(np.bincount(self.labels, values)[self.labels] - values, 0)

    def expected(self) -> Floats:
        """Return the weight outside that a fellow of each node's strength would have."""
        fellows = self._of_fellows(self.strength)
        sent = self.strength * self._of_fellows(self.outside)
        return np.divide(sent, fellows, out=self.outside.copy(), where=fellows > 0)

    def participation(self) -> Floats:
        """Return Guimerà and Amaral's (2005) coefficient; 0 for a node without edges."""
        shares = self.by_community.data / per_entry(self.by_community, self.strength)
        return (1 - reduce_rows(np.add, self.by_community, shares**2)) * (self.strength > 0)

    def within_z(self) -> Floats:
        """Return Guimerà and Amaral's within-module degree; 0 where all members have the same."""
        sizes = np.bincount(self.labels)[self.labels]
        mean = np.bincount(self.labels, self.inside)[self.labels] / sizes
        spread = np.sqrt(np.bincount(self.labels, (self.inside - mean) ** 2)[self.labels] / sizes)
        varies = spread > 1e-12 * mean
        return np.divide(self.inside - mean, spread, out=np.zeros(len(mean)), where=varies)

    def _sent(self, tests: Sparse, *, is_own: bool = False) -> tuple[Floats, Floats]:
        """Return x and ``E_ac - x`` for each entry of `tests`, a matrix like `elsewhere`.

        If it `is_own`, it is `elsewhere`, and holds x already.
        """
        rows, sent = entry_rows(tests), self.elsewhere
        if not tests.nnz:
            return tests.data, tests.data
        totals = sp.csr_array(one_hot(self.labels, self.by_community.shape[1]).T) @ sent
        totals.sort_indices()
        x = tests.data if is_own else sent[rows, tests.indices]
        return x, np.maximum(totals[self.labels[rows], tests.indices] - x, 0)

    def binomial_test(self, adjacency: Sparse, ranks: Ints) -> tuple[Floats, Floats]:
        """Return each node's p-value, and how many independent edges its edges count as.

        A node has ``k / h`` such edges, where its unit h is ``sum_j A_ij^2 / k`` times the design
        effect. Each goes to c with the chance ``p = (E_ac - x + h) / (K_a - k + 2 h)``. That is at
        least the background, which any outsider sends to c, or small groups would give false
        bridges. `adjacency` is the graph as one sparse matrix, and `ranks` the nodes' order by
        name.
        """
        tests, count = self.elsewhere, self.by_community.shape[1]
        rows, (x, fellows) = entry_rows(tests), self._sent(tests, is_own=True)
        k, total = self.strength[rows], self.strength.sum() or 1.0
        adjacency = positive(adjacency)
        squares = reduce_rows(np.add, adjacency, np.square(adjacency.data / self.scale))
        units = np.maximum(squares[self.judged] / np.maximum(self.strength, 1e-300), 1e-100)
        shares = np.bincount(self.by_community.indices, self.by_community.data, count) / total
        apart = 1 - shares[self.labels]
        sent, masses = (sum_by(self.labels, x) for x in (self.outside, self.strength))
        usual = background(sent, masses, total, np.zeros(len(sent), dtype=int), 1)
        chance = np.where(tests.indices < count, np.append(shares, 0)[tests.indices], apart[rows])
        strengths, floor = self._of_fellows(self.strength)[rows], usual * chance

        def tails(some: Ints, units: Floats) -> Floats:
            unit = units[rows[some]]
            p = np.clip((fellows[some] + unit) / (strengths[some] + 2 * unit), floor[some], 1)
            a, b = x[some] / unit, np.maximum(k[some] - x[some], 0) / unit + 1
            # A tail is at least p^a, so most are too large to matter, and need not be computed.
            low, found = a * np.log(p) + np.log(self.n_tests) < 0, np.ones(tests.nnz)
            found[some[low]] = betainc(a[low], b[low], p[low])
            return found

        plain = tails(np.arange(tests.nnz), units)
        p_values = self._least(plain)
        suspects = np.flatnonzero(p_values < _SUSPECT)
        suspects = suspects[np.argsort(ranks[self.judged][suspects])]
        variances, nodes = (self.outside * units)[suspects], np.flatnonzero(self.judged)[suspects]
        pooled, own = design_effect(
            adjacency, self.groups, self._counts(adjacency), nodes, variances, self.scale, ranks
        )
        if pooled > 1:
            units = units * pooled
            units[suspects] *= own / pooled
            again = tails(np.flatnonzero(plain * self.n_tests < 1), units)
            p_values = self._least(np.maximum(plain, again))  # fewer edges are never more evidence
        return p_values, self.strength / units

    def _counts(self, adjacency: Sparse) -> Sparse:
        """Return every node's number of edges to each community."""
        weights, count = adjacency.data, self.by_community.shape[1]
        if self.judged.all() and len(weights) and weights.min() == weights.max():
            return with_data(
                self.by_community, np.rint(self.by_community.data * (self.scale / weights[0]))
            )
        return pattern(adjacency) @ one_hot(self.groups, count)

    def _excess(self, tests: Sparse) -> Floats:
        """Return ``x - x_a E_ac / E_aa`` for each of the `tests`, with the node left out of E.

        Its fellows have one partner fewer then, for which ``E_aa`` is scaled up. Under a factor
        model, the excess of an item that loads on one factor is so 0, whatever its loading.
        """
        within, to_fellows = self._of_fellows(self.inside), self.inside
        if not self.judged.all():
            count = self.by_community.shape[1]
            to_judged = weights_to(
                self.adjacency, np.where(self.judged, self.groups, count), count + 1
            )
            to_fellows = row_values(to_judged[self.judged], self.labels) / self.scale
        size = np.bincount(self.groups)[self.labels]
        without = (within - to_fellows) * (size - 1) / np.maximum(size - 2, 1)
        within = np.where(without > 1e-9 * within, without, within)
        ratio = np.divide(self.inside, within, out=np.zeros(len(size)), where=within > 0)
        x, fellows = self._sent(tests)
        return (x - per_entry(tests, ratio) * fellows) * (per_entry(tests, within) > 0)

    def resampling_test(self, resamples: Iterable["OutsideWeights"]) -> Floats:
        """Return the p-values by Student's t, with the excess's noise taken from `resamples`."""
        tests = self.elsewhere
        seen, number = self._excess(tests), 0
        sums, squares = np.zeros((2, tests.nnz))
        for resample in resamples:
            gaps = resample._excess(tests) - seen
            sums, squares, number = sums + gaps, squares + gaps**2, number + 1
        noise = np.sqrt(np.maximum(squares - sums**2 / number, 0) / (number - 1))
        # Where the resamples do not differ, they tell nothing of the noise.
        differ = noise > 1e-12 + 1e-6 * np.abs(sums) / number
        ratios = np.divide(seen, noise, out=np.full(len(seen), -np.inf), where=differ)
        return self._least(stdtr(number - 1, -ratios))

    def _least(self, tails: Floats) -> Floats:
        """Return each node's least tail times the number of tests; 1 if it has no edge outside."""
        least = reduce_rows(np.minimum, self.elsewhere, tails)
        return np.where(self.outside > 0, np.minimum(least * self.n_tests, 1), 1.0)


def q_values(p_values: Floats) -> Floats:
    """Adjust p-values by Benjamini and Hochberg (1995). SciPy's own is a second to import."""
    order = np.argsort(p_values)[::-1]
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(
        p_values[order] * len(order) / np.arange(len(order), 0, -1)
    )
    return adjusted
