"""The objective ``D = sum_ij w_ij (t_ij - u_i . u_j)^2``, without an n-by-n array."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Sparse
from ..rows import entry_rows, pattern, with_data
from ..weights import positive
from .priors import Priors

_BLOCK = 2**15  # cells gathered at a time, to stay in the processor's cache


@dataclass(frozen=True)
class Objective:
    """``D`` for pair weights ``W = background + C``, where ``C`` is sparse.

    With ``S = U U'``, ``D = constant - 2 <W * T, S> + background |U'U|^2 + <C, S * S>``.
    """

    constant: float
    background: float
    #: ``W * T``, made symmetric. By columns, which SciPy multiplies faster than rows.
    pull: sp.csc_array
    #: The upper triangle of ``C``, such that ``C = correction + correction'``.
    correction: Sparse
    correction_rows: Ints

    def __call__(self, memberships: Floats) -> tuple[float, Floats]:
        """Return ``D`` and a quarter of its gradient."""
        gram = memberships.T @ memberships
        pulled = self.pull @ memberships
        value = self.constant - 2 * np.vdot(pulled, memberships)
        value += self.background * np.vdot(gram, gram)
        gradient = memberships @ (self.background * gram)
        gradient -= pulled
        if self.correction.nnz:
            similarity = self._listed_similarities(memberships)
            push = with_data(self.correction, self.correction.data * similarity)
            value += 2 * np.vdot(push.data, similarity)
            gradient += push @ memberships
            gradient += push.T @ memberships
        return float(value), gradient

    def stiffness(self, count: int) -> Floats:
        """Estimate the curvature along each row, to scale its steps."""
        extra = with_data(self.correction, np.maximum(self.correction.data, 0))
        rows = self.background * extra.shape[0] / count + extra.sum(axis=0) + extra.sum(axis=1)
        return np.where(rows > 0, rows, 1.0)[:, None]

    def _listed_similarities(self, memberships: Floats) -> Floats:
        rows, columns = self.correction_rows, self.correction.indices
        result = np.empty(len(rows))
        size = 1 + _BLOCK // memberships.shape[1]
        for start in range(0, len(rows), size):
            block = slice(start, start + size)
            left, right = (memberships.take(x[block], axis=0) for x in (rows, columns))
            np.einsum("ij,ij->i", left, right, out=result[block])
        return result


def build_objective(adjacency: Sparse, priors: Priors) -> Objective:
    """Combine edge weights and priors; their pair weights multiply."""
    target = priors.target
    if target is None:
        target = pattern(positive(adjacency)) + sp.eye_array(adjacency.shape[0], format="csr")

    known = adjacency.multiply(priors.known_edges(adjacency))
    mean = np.abs(known.data).mean() if known.nnz else 1.0
    # A negative edge has the target of a missing one, and so counts on top of that one's weight.
    change = with_data(known, np.abs(known.data) / mean - (known.data > 0))
    if priors.adjustment is not None:
        change = change + priors.adjustment + change.multiply(priors.adjustment)

    if priors.support is None:
        background, correction = 1.0, change
    else:
        background, correction = 0.0, priors.support + priors.support.multiply(change)
    pull = background * target + correction.multiply(target)
    upper = sp.csr_array(sp.triu(correction) + sp.triu(correction.T, k=1)) / 2
    upper.eliminate_zeros()
    return Objective(
        constant=float(pull.multiply(target).sum()),
        background=background,
        pull=sp.csr_array((pull + pull.T) / 2).T,
        correction=upper,
        correction_rows=entry_rows(upper),
    )
