"""The directions in the space of the features that neighbours share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import svds

from ..arrays import Floats, Singles, Sparse
from ..rows import per_entry, row_sums, with_data

#: A feature with more columns than the first number is cut to the second by a truncated SVD.
WIDE, _KEPT = 256, 64
#: The features are shuffled so many times, to see what neighbours share by chance. A direction
#: counts from this many times the most that any shuffle reaches.
_SHUFFLES, _MARGIN = 4, 1.2
#: A direction is weighted by this power of how far it passes chance.
_POWER = 0.75


def shared_directions(
    adjacency: Sparse, features: Sequence[Sparse | Floats]
) -> tuple[Singles, Floats]:
    """Return each node's place along the directions that pass chance, and by how much each does.

    With the whitened features U, they are the eigenvectors of ``U' N U / n``. N is the adjacency
    with each edge divided by the root of its ends' strengths and scaled to sum to n, less what
    those strengths explain. An eigenvalue is about the correlation between neighbours.
    """
    n, roots = adjacency.shape[0], np.sqrt(row_sums(adjacency))
    columns = _whitened(np.hstack([np.empty((n, 0), np.float32), *map(_reduced, features)]))
    weights = adjacency.data / per_entry(adjacency, roots) / roots[adjacency.indices]
    scale = n / weights.sum()
    walk, trivial = (
        with_data(adjacency, (scale * weights).astype(np.float32)),
        roots / np.linalg.norm(roots),
    )

    def shared(x: Singles) -> Floats:
        return (x.T @ (walk @ x) - scale * np.outer(trivial @ x, trivial @ x)) / n

    if not columns.shape[1]:
        return columns, np.zeros(0)
    values, vectors = np.linalg.eigh(shared(columns))
    # The largest eigenvalue of a random symmetric matrix, and three standard deviations. Rare
    # categories and outliers have heavier tails than that, which only shuffling shows.
    chance = (2 * np.sqrt(len(values)) + 3) * scale * np.linalg.norm(weights) / n
    rng = np.random.default_rng(0)
    for _ in range(_SHUFFLES):
        chance = max(chance, _MARGIN * np.linalg.eigvalsh(shared(rng.permutation(columns)))[-1])
    excess = values[values > chance] - chance
    return columns @ (vectors[:, values > chance] * excess**_POWER).astype(np.float32), excess


def _reduced(feature: Any) -> Singles:
    """Return a feature as a few centred columns, with 0 for what is missing."""
    if feature.shape[1] <= WIDE:
        return _standardised(feature.toarray() if sp.issparse(feature) else feature)
    if sp.issparse(feature) or 2 * np.count_nonzero(feature) < feature.size:
        rows = _as_words(sp.csr_array(feature if sp.issparse(feature) else np.nan_to_num(feature)))
    else:
        rows = _standardised(feature)
    if (count := min(_KEPT, min(rows.shape) - 1)) < 1 or not abs(rows).sum():
        return np.empty((rows.shape[0], 0), np.float32)
    start = np.random.default_rng(0).normal(size=min(rows.shape))
    left, values, _ = svds(rows, count, v0=start, tol=1e-3)
    return _standardised(left[:, values > 1e-6 * values.max()])


def _as_words(counts: Sparse) -> Sparse:
    """Weigh sparse counts as words are: by a root, the inverse document frequency and unit rows."""
    frequency = np.bincount(counts.indices, minlength=counts.shape[1])
    rarity = np.log((1 + counts.shape[0]) / (1 + frequency)) + 1
    values = np.sign(counts.data) * np.sqrt(np.abs(counts.data)) * rarity[counts.indices]
    lengths = np.sqrt(row_sums(with_data(counts, values**2)))
    return with_data(counts, values / per_entry(counts, np.where(lengths > 0, lengths, 1)))


def _standardised(columns: Floats) -> Singles:
    """Give each column a mean of 0 and a deviation of 1, and put 0 for NaN."""
    found = np.zeros(columns.shape, np.float32)
    for k, column in enumerate(columns.T):
        known = ~np.isnan(column := column / np.float64(2))  # halved, so that no range overflows
        if known.any() and (span := np.ptp(column[known])):
            values = (column[known] - column[known].min()) / span  # so that squares stay in range
            found[known, k] = (values - values.mean()) / values.std()
    return found


def _whitened(columns: Singles) -> Singles:
    """Return uncorrelated columns with a mean square of 1, which span the same space."""
    values, vectors = np.linalg.eigh((columns.T @ columns).astype(float) / len(columns))
    is_real = values > 1e-4
    return columns @ (vectors[:, is_real] / np.sqrt(values[is_real])).astype(np.float32)
