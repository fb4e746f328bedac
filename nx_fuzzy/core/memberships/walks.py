"""Random walks that carry sparse rows of memberships, at a cost free of their count.

``P_ij = A_ij / sum_j |A_ij|`` is the walk. Smoothing and the placing of unlabelled nodes both
solve ``W = S + alpha P W``, each for its own sources ``S``.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compilation import kernel
from ...runtime.prefetch import prefetch
from ...runtime.progress import advance
from ..arrays import Floats, Ints, Mask, Singles, Sparse
from ..crisp.leiden import AggregateGraph
from ..crisp.leiden_kernels import CACHED
from .rows import SEEN, Block, Rows, by_rows, store

#: A walk is solved in at most `MAX_STEPS` steps, which is enough for a mean length of `LONGEST`.
MAX_STEPS, LONGEST = 30, 150
#: Each step cuts the small entries of a row. Over all steps, an entry loses about this share of the
#: row's largest.
_NEGLIGIBLE = 0.08


class Term(NamedTuple):
    """Rows of memberships, with a factor for each row of the sum that they go into."""

    starts: Ints
    communities: Ints
    values: Floats
    factors: Floats

    @classmethod
    def of(cls, matrix: Sparse, factors: Floats) -> "Term":
        """Wrap `matrix`, without a copy."""
        return cls(*Rows.of(matrix), factors)


class Mixer(NamedTuple):
    """A CSR matrix whose row i, times ``scale[i]``, tells which other rows to add up."""

    indptr: Ints
    indices: Ints
    weights: Singles
    scale: Floats


def walk(graph: AggregateGraph, sources: Sparse, alpha: Floats, steps: int, still: Mask) -> Sparse:
    """Solve ``W = (1 - alpha) S + alpha P W`` in so many `steps`. The `still` rows stay ``S``.

    `alpha` has an entry for each node. Plain repetition needs about as many steps as the walk is
    long, and Chebyshev's acceleration (Golub and Varga 1961) about the root of that:

        W_next = omega ((1 - alpha) S + alpha P W) + (1 - omega) W_last.

    Unlike conjugate gradients it takes no sums over all nodes, so rows can be cut as it goes.
    """
    mixer = Mixer(*graph.adjacency[:3], ~still / graph.absolute_strength)
    last = spread = sources
    # A walk longer than `LONGEST` is accelerated as if it had that length. Full acceleration would
    # leave it oscillating.
    omega, radius = np.ones(len(graph)), np.minimum(alpha, LONGEST / (LONGEST + 1))
    for step in range(steps):
        terms = Term.of(sources, omega * (1 - alpha)), Term.of(last, 1 - omega)
        mixed = Term.of(spread, omega * alpha)
        last, spread = spread, mix(mixer, mixed, terms, still, _NEGLIGIBLE / steps, spread.shape[1])
        omega = 1 / (1 - radius**2 * (omega / 4 if step else 1 / 2))
        advance(graph.nnz)
    return spread


def mix(
    mixer: Mixer, mixed: Term, terms: tuple[Term, Term], still: Mask, least: float, count: int
) -> Sparse:
    """Return ``mixer @ mixed + terms[0] + terms[1]``, with each row cut to its largest entries.

    An entry stays if it is at least `least` times the largest. A `still` row is that of
    ``terms[0]``, without its factor.
    """
    return by_rows(_mix_rows, mixer, count, mixed, *terms, still, least)


@kernel
def _mix_rows(
    block: Block, mixer: Mixer, mixed: Term, first: Term, second: Term, still: Mask, least: float
) -> int:
    """Write the rows of `block` that `mix` returns, and return the entries written."""
    touched, row = block.touched, block.row
    indptr, indices, weights, scale = mixer
    starts, communities, values, factors = mixed
    end, last_to_fetch = 0, len(indices) - 16 if len(starts) > CACHED else 0
    for i in range(block.start, block.stop):
        n_touched, share = 0, factors[i] * scale[i]
        for e in range(indptr[i], indptr[i] if still[i] else indptr[i + 1]):
            if e < last_to_fetch:  # the rows of later neighbours lie all over the memory
                prefetch(starts, indices[e + 16])
                prefetch(communities, starts[indices[e + 8]])
                prefetch(values, starts[indices[e + 8]])
            weight, j = share * weights[e], indices[e]
            for p in range(starts[j], starts[j + 1]):
                c = communities[p]
                touched[n_touched] = c
                n_touched += row[c] == 0
                row[c] = row[c] + weight * values[p] + SEEN
        for term in (first, second):
            for p in range(term.starts[i], term.starts[i + 1]):
                c = term.communities[p]
                touched[n_touched] = c
                n_touched += row[c] == 0
                row[c] = row[c] + (1.0 if still[i] else term.factors[i]) * term.values[p] + SEEN
            if still[i]:
                break
        end = store(block, i, n_touched, least, end)
    return end
