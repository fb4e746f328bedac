"""How far crisp partitions agree."""

import numpy as np

from ...runtime.compilation import kernel
from ..arrays import Floats, Ints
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
    own = np.arange(starts * depth)
    other = (own + depth) % len(own)
    others = other[:, None] + np.minimum(np.arange(3), depth - 1 - own[:, None] % depth)
    index = adjusted_rand(labels.reshape(-1, n), own, others)
    same, one, two = index.reshape(starts, depth, 3).mean(axis=0).T
    # Two starts with three resolutions each make nine pairs of partitions: three at one resolution,
    # four a step apart, and two that are two steps apart.
    two, one = np.append(one[0], two[:-1]), np.append(same[0], one)
    same = np.concatenate([same[:1], same, same[-1:]])
    total = same[:-2] + same[1:-1] + same[2:] + 2 * (one[:-1] + one[1:] + two)
    return np.clip(total / 9, 0, 1)


def adjusted_rand(labels: Ints, rows: Ints, others: Ints) -> Floats:
    """Return the adjusted Rand index of row ``rows[k]`` of `labels` with each of ``others[k]``.

    It is ``(both - chance) / (mean - chance)``, in the pairs of nodes that are together in both
    partitions, in one of them on average, and in both by chance (Hubert and Arabie 1985).
    """
    n, size = labels.shape[1], int(labels.max()) + 1
    own, both = np.empty(len(labels)), np.empty(others.shape)
    scratch = *np.zeros((2, size), dtype=Index), *np.empty((2, n), dtype=Index)
    _count_pairs(labels.ravel(), rows, others.ravel(), own, both.ravel(), *scratch)
    left, right = own[rows, None], own[others]
    chance = left * right / max(n * (n - 1) / 2, 1)
    most = (left + right) / 2 - chance
    # The index's denominator is 0, but for rounding, only where both partitions are trivial and
    # alike.
    return np.divide(both - chance, most, out=np.ones(most.shape), where=most > 1e-6)


@kernel
def _count_pairs(
    labels: Ints, rows: Ints, others: Ints, own: Floats, both: Floats, counts: Ints,
    positions: Ints, order: Ints, firsts: Ints,
) -> None:  # fmt: skip
    """Count the pairs of nodes that share a community, in one partition and in two.

    `labels` holds the partitions one after another. `own` gets the count of each. `both` gets the
    count that partition ``rows[k]`` has in common with each of its `others`. The rest is scratch:
    `counts` and `positions` are by label, and `counts` is all zeros between partitions. `order` and
    `firsts` are by node.
    """
    n, n_columns = len(order), len(others) // len(rows)
    for row in range(len(own)):
        left, together = labels[row * n :], 0
        for i in range(n):
            together += counts[left[i]]
            counts[left[i]] += 1
        for i in range(n):
            counts[left[i]] = 0
        own[row] = together
    for k in range(len(rows)):
        # A counting sort puts each community's nodes side by side in `order`.
        left, end, n_groups = labels[rows[k] * n :], 0, 0
        for i in range(n):
            firsts[n_groups] = left[i]
            n_groups += counts[left[i]] == 0
            counts[left[i]] += 1
        for g in range(n_groups):
            c = firsts[g]
            positions[c] = firsts[g] = end
            end += counts[c]
            counts[c] = 0
        for i in range(n):
            order[positions[left[i]]] = i
            positions[left[i]] += 1
        for slot in range(k * n_columns, (k + 1) * n_columns):
            right, together = labels[others[slot] * n :], 0
            for g in range(n_groups):
                stop = firsts[g + 1] if g + 1 < n_groups else n
                for p in range(firsts[g], stop):
                    together += counts[right[order[p]]]
                    counts[right[order[p]]] += 1
                for p in range(firsts[g], stop):
                    counts[right[order[p]]] = 0
            both[slot] = together
