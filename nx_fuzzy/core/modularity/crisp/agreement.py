"""How far crisp partitions agree."""

import numpy as np

from ....runtime.compilation import kernel
from ...arrays import Floats, Ints
from .leiden import Index

#: Agreement is measured on this many nodes, which leaves an error near 0.01.
_SAMPLE = 2**12


def sample_nodes(n: int, seed: int) -> Ints:
    """Return the nodes on which partitions are compared."""
    return np.arange(n) if n <= _SAMPLE else np.random.default_rng(seed).choice(n, _SAMPLE, False)


def agreement(labels: Ints) -> Floats:
    """Return, for each resolution, the mean adjusted Rand index between different starts.

    ``labels[s, r]`` is the partition of start s at resolution r. Each start's partitions at this
    resolution and the two beside it are compared with those of the next start: real groups
    outlast a change of seed or of resolution, and the tiles of a smooth point cloud do not.
    """
    starts, depth, n = labels.shape
    own = np.arange(starts * depth)[:, None]
    others = (own + depth) % len(own) + np.minimum(np.arange(3), depth - 1 - own % depth)
    index = adjusted_rand(labels.reshape(-1, n), others)
    same, one, two = index.reshape(starts, depth, 3).mean(axis=0).T
    # Of the nine pairs, three are at one resolution, four a step apart, and two at the ends.
    two, one = np.append(one[0], two[:-1]), np.append(same[0], one)
    same = np.concatenate([same[:1], same, same[-1:]])
    total = same[:-2] + same[1:-1] + same[2:] + 2 * (one[:-1] + one[1:] + two)
    return np.clip(total / 9, 0, 1)


def adjusted_rand(labels: Ints, others: Ints) -> Floats:
    """Return the adjusted Rand index of each row k of `labels` with the rows ``others[k]``.

    It is ``(both - chance) / (mean - chance)``, in the pairs of nodes that are together in both
    partitions, in one of them on average, and in both by chance (Hubert and Arabie 1985).
    """
    n, partners = labels.shape[1], np.column_stack([np.arange(len(labels)), others])
    pairs, (counts, last) = np.zeros(partners.shape), np.zeros((2, labels.max() + 1), dtype=Index)
    _count_pairs(labels.ravel(), partners.ravel(), pairs.ravel(), counts, last, np.empty(n, Index))
    left, right, both = pairs[:, :1], pairs[others, 0], pairs[:, 1:]
    chance = left * right / max(n * (n - 1) / 2, 1)
    most = (left + right) / 2 - chance
    # `most` is 0, but for rounding, only where both partitions are trivial and alike.
    return np.divide(both - chance, most, out=np.ones(most.shape), where=most > 1e-6)


@kernel
def _count_pairs(
    labels: Ints, partners: Ints, pairs: Floats, counts: Ints, last: Ints, before: Ints
) -> None:
    """Count the `pairs` of nodes that are together both in a row and in each of its `partners`.

    The arrays are flat. `counts` and `last` are by label, and all zeros between rows.
    """
    n = len(before)
    width = len(partners) * n // len(labels)
    for row in range(len(labels) // n):
        left = labels[row * n :]
        for i in range(n):  # each community becomes a chain of its nodes, counted from 1
            before[i], last[left[i]] = last[left[i]], i + 1
        for i in range(n):
            end, last[left[i]] = last[left[i]], 0
            for slot in range(row * width, (row + 1) * width if end else 0):
                right, node, together = labels[partners[slot] * n :], end, 0
                while node:
                    together += counts[right[node - 1]]
                    counts[right[node - 1]] += 1
                    node = before[node - 1]
                node, pairs[slot] = end, pairs[slot] + together
                while node:
                    counts[right[node - 1]], node = 0, before[node - 1]
