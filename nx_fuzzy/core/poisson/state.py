"""One set of parameters of the Poisson model: how passes improve it, and how good it is."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import entr, gammaln

from ...runtime.progress import advance
from ...runtime.threads import in_parts
from ..arrays import Floats, Ints, Mask, Sparse
from ..memberships.matrices import normalise_rows
from ..rows import column_sums, csr, per_entry, reduce_rows, row_blocks, row_lengths, with_data
from ..weights import single_weights
from . import kernels
from .kernels import Edges, Scratch, Thetas

#: A node is in at most this many communities, which bounds the cost of a hub.
_MOST = 32
#: The background explains at least this share of the weight, or one stray edge would be impossible
#: without a further community.
_LEAST_BACKGROUND = 0.02
#: A further community must gain a node the log of the count, which names it, and at least this.
_LEAST_PENALTY = 1.5
#: A node's neighbours are visited again if it has moved by so many times `tol`, or by the second.
_STIRS, _STIRS_SURELY = 50, 0.05
#: Nodes are visited in at most this many shuffled runs, each of which reads memory in sequence.
_RUNS = 2**13


@dataclass(frozen=True)
class State:
    """The model's parameters, and how the last run of passes went."""

    #: By node and community: the expected weight ``theta_ic S_c``.
    weights: Sparse
    #: By node: the part of its strength that the background explains.
    unexplained: Floats
    n_passes: int = 0
    converged: bool = True

    @property
    def count(self) -> int:
        """The number of communities."""
        return int(self.weights.shape[1])

    @property
    def memberships(self) -> Sparse:
        """The rows of `weights`, scaled to sum to 1."""
        return normalise_rows(self.weights)


@dataclass(frozen=True)
class Problem:
    """A graph whose weights have a mean of 1, so that they stand in for counts of edges."""

    adjacency: Sparse
    edges: Edges
    #: The nodes whose rows may change.
    free: Mask

    @classmethod
    def of(cls, adjacency: Sparse, free: Mask) -> "Problem":
        """Scale the weights. They are rounded first, so that their unit cannot change a result."""
        weights = single_weights(adjacency.data)
        weights /= np.float32(weights.mean(dtype=float))
        indptr = adjacency.indptr.astype(np.int64)
        # Unsigned indices spare the kernels a test for negative ones.
        indices = np.require(adjacency.indices, np.int32, ["C", "W", "A"]).view(np.uint32)
        strength = reduce_rows(np.add, adjacency, weights, float)
        return cls(
            csr(weights, adjacency.indices, adjacency.indptr, adjacency.shape),
            Edges(indptr, indices, weights, strength),
            free,
        )

    @property
    def total(self) -> float:
        """The sum of the strengths, ``2m``."""
        return float(self.edges.strength.sum())

    def start(self, memberships: Sparse, background: float) -> State:
        """Return the state that has these memberships, and this share of unexplained weight."""
        explained = per_entry(memberships, (1 - background) * self.edges.strength)
        weights = with_data(memberships, memberships.data * explained)
        return State(weights, background * self.edges.strength)

    def background(self, unexplained: Floats) -> float:
        """Return b, the share of the weight that the background explains."""
        return max(float(unexplained.sum()) / self.total, _LEAST_BACKGROUND)

    def improved(
        self, state: State, rng: np.random.Generator, passes: int, tol: float, *,
        active: Mask | bool = True, penalty_share: float = 1.0, holds_background: bool = False,
    ) -> State:  # fmt: skip
        """Visit the nodes up to so many times, until the mean node's row moves by `tol` or less.

        The first pass visits the `active` nodes, and later ones the nodes around a change. A
        community must be worth `penalty_share` of the usual penalty; if that is negative, no row
        gains or loses one.
        """
        thetas, n = self._thetas(state.weights), len(self.free)
        work, unexplained = self._scratch(thetas), state.unexplained.copy()
        penalty = penalty_share * max(math.log(state.count), _LEAST_PENALTY)
        flags, background, converged, done = (
            np.full(n, active),
            self.background(unexplained),
            False,
            0,
        )
        while done < passes and not converged:
            order = _shuffled_runs(n, rng)
            moved = kernels.visit(
                self.edges, thetas, work, order[self.free[order]], flags, unexplained,
                background / self.total, penalty, min(_STIRS * tol, _STIRS_SURELY),
            )  # fmt: skip
            advance(self.adjacency.nnz)
            before = background
            background = before if holds_background else self.background(unexplained)
            if abs(math.log(background / before)) > 0.1:  # every node's choice depends on it
                flags[:] = True
            else:
                converged = moved <= tol * n
            done += 1
        return State(_weights(thetas), unexplained, done, converged)

    def log_likelihood(self, state: State) -> float:
        """Return ``sum_{i < j} (A_ij log(lambda_ij) - lambda_ij)``."""
        thetas, strength = self._thetas(state.weights, grows=False), self.edges.strength
        background = self.background(state.unexplained) / self.total
        blocks = list(row_blocks(self.adjacency, max(2**16, self.adjacency.nnz // 64)))

        def some_rows(part: int) -> float:
            row = np.zeros(state.count)
            return kernels.edge_log_rates(self.edges, thetas, row, background, *blocks[part])

        expected = np.square(thetas.totals).sum() - np.square(thetas.values).sum()
        expected += background * (self.total**2 - np.square(strength).sum())
        return sum(in_parts(some_rows, len(blocks))) - float(expected) / 2

    def description_length(self, state: State) -> float:
        """Return the nats that tell the parameters, and then the graph.

        Each node has its number of communities w, which ones they are, and ``w - 1`` free shares
        that its strength k tells to ``log(1 + k / 4w) / 2`` nats each. Each community costs
        ``log 2m``.
        """
        lengths, n = row_lengths(state.weights), len(self.free)
        members, by_length = np.bincount(state.weights.indices), np.bincount(lengths)
        names = state.weights.nnz * entr(members / state.weights.nnz).sum()
        names += n * entr(by_length / n).sum() - by_length @ gammaln(np.arange(len(by_length)) + 1)
        shares = ((lengths - 1) * np.log1p(self.edges.strength / (4 * lengths))).sum() / 2
        communities = np.count_nonzero(members) * math.log(self.total)
        return float(names + shares + communities) - self.log_likelihood(state)

    def _thetas(self, weights: Sparse, *, grows: bool = True) -> Thetas:
        """Return the rows of theta; if a row `grows`, with room for one per two edges."""
        totals, lengths = np.sqrt(column_sums(weights)), row_lengths(weights)
        room = lengths
        if grows:  # one more than that, for the community that a visit tries
            room = np.maximum(np.minimum(row_lengths(self.adjacency) // 2 + 2, _MOST), lengths)
        starts = np.append(0, np.cumsum(room))
        communities, values = np.zeros(starts[-1], np.uint32), np.zeros(starts[-1])
        positions = _positions(starts, weights.indptr)
        communities[positions] = weights.indices
        values[positions] = weights.data / totals[weights.indices]
        return Thetas(starts, lengths.astype(np.int64), communities, values, totals)

    def _scratch(self, thetas: Thetas) -> Scratch:
        count, degrees = len(thetas.totals), row_lengths(self.adjacency)
        room, most = np.diff(thetas.starts), int(degrees.max())
        return Scratch(
            np.zeros(count, np.int64), np.zeros(count), np.zeros(count),
            np.empty(count + 1 + room.max(), np.uint32), np.empty((room * degrees).max()),
            np.empty(most), np.empty(most), np.zeros(count),
        )  # fmt: skip


def _positions(starts: Ints, indptr: Ints) -> Ints:
    """Return where the entries of a CSR matrix lie in roomier rows, which begin at `starts`."""
    return np.arange(indptr[-1]) + (starts[:-1] - indptr[:-1]).repeat(np.diff(indptr))


def _weights(thetas: Thetas) -> Sparse:
    """Return ``theta_ic S_c``."""
    starts, lengths, communities, values, totals = thetas
    indptr = np.append(0, np.cumsum(lengths))
    positions = _positions(starts, indptr)
    columns, shape = communities[positions].view(np.int32), (len(lengths), len(totals))
    matrix = csr(values[positions], columns, indptr.astype(np.int32), shape)
    matrix.data *= column_sums(matrix)[columns]
    matrix.sort_indices()
    return matrix


def _shuffled_runs(n: int, rng: np.random.Generator) -> Ints:
    run = 1 + n // _RUNS
    order = (rng.permutation(-(-n // run))[:, None] * run + np.arange(run)).ravel()
    return order[order < n]
