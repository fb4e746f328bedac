"""How far crisp partitions agree."""

import numpy as np

from ..arrays import Floats, Ints
from .compiler import kernel
from .leiden import Index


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
