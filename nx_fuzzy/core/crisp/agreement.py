"""How far crisp partitions agree, in each part of a graph."""

from typing import NamedTuple

import numpy as np

from ...runtime.compilation import kernel
from ..arrays import Floats, Ints
from ..labels import Index

#: Agreement on one large part is measured on this many nodes, which leaves an error near 0.01.
_SAMPLE = 2**12
#: Each start is compared with up to so many others.
_OTHERS = 3


class Sample(NamedTuple):
    """The nodes on which partitions are compared."""

    #: Those of part p lie from ``bounds[p]`` to ``bounds[p + 1]``.
    nodes: Ints
    bounds: Ints

    @classmethod
    def of(cls, parts: Ints, seed: int) -> "Sample":
        """Draw some nodes of a large graph that is one part, and else take all."""
        if len(parts) > _SAMPLE and not parts.any():
            nodes = np.random.default_rng(seed).choice(len(parts), _SAMPLE, False)
        else:
            nodes = np.argsort(parts, kind="stable")
        return cls(nodes, np.append(0, np.cumsum(np.bincount(parts[nodes]))))


def agreement(labels: Ints, bounds: Ints) -> Floats:
    """Return, by resolution and part, the mean adjusted Rand index between different starts.

    ``labels[s, r]`` is the partition of start s at resolution r. Each start's partitions at this
    resolution and the two beside it are compared with those of the next starts: real groups
    outlast a change of seed or of resolution, and the tiles of a smooth point cloud do not.
    """
    starts, depth, n = labels.shape
    own, ahead = np.arange(starts * depth), np.arange(1, min(_OTHERS, max(starts - 1, 1)) + 1)
    steps = np.minimum(np.arange(3), depth - 1 - own[:, None] % depth)
    others = (own[:, None] + depth * ahead)[:, :, None] % len(own) + steps[:, None]
    index = adjusted_rand(labels.reshape(-1, n), own, others.reshape(len(own), -1), bounds)
    same, one, two = index.reshape(starts, depth, len(ahead), 3, -1).mean((0, 2)).swapaxes(0, 1)
    # Two starts with three resolutions each make nine pairs of partitions: three at one resolution,
    # four a step apart, and two that are two steps apart.
    two, one = np.concatenate([one[:1], two[:-1]]), np.concatenate([same[:1], one])
    same = np.concatenate([same[:1], same, same[-1:]])
    total = same[:-2] + same[1:-1] + same[2:] + 2 * (one[:-1] + one[1:] + two)
    return np.clip(total / 9, 0, 1)


def likeness(first: Ints, others: Ints, bounds: Ints) -> Floats:
    """Return the adjusted Rand index of the labels `first` with each row of `others`, by part."""
    labels, rest = np.vstack([first, others]), np.arange(1, len(others) + 1)
    return adjusted_rand(labels, np.zeros(1, dtype=int), rest[None], bounds)[0]


def adjusted_rand(labels: Ints, rows: Ints, others: Ints, bounds: Ints) -> Floats:
    """Return the adjusted Rand index of row ``rows[k]`` of `labels` with each of ``others[k]``.

    It is ``(both - chance) / (mean - chance)``, in the pairs of nodes that are together in both
    partitions, in one of them on average, and in both by chance (Hubert and Arabie 1985). The last
    axis of the result is by part.
    """
    n, size = np.diff(bounds), int(labels.max()) + 1
    own, both = np.empty((len(n), len(labels))), np.empty((len(n), *others.shape))
    scratch = *np.zeros((2, size), dtype=Index), *np.empty((2, n.max()), dtype=Index)
    _count_pairs(labels.ravel(), bounds, rows, others.ravel(), own.ravel(), both.ravel(), *scratch)
    left, right = own.T[rows, None], own.T[others]
    chance = left * right / np.maximum(n * (n - 1) / 2, 1)
    most = (left + right) / 2 - chance
    # The index's denominator is 0, but for rounding, only where both partitions are trivial and
    # alike.
    excess = np.moveaxis(both, 0, -1) - chance
    return np.divide(excess, most, out=np.ones(most.shape), where=most > 1e-6)


@kernel
def _count_pairs(
    labels: Ints, bounds: Ints, rows: Ints, others: Ints, own: Floats, both: Floats, counts: Ints,
    positions: Ints, order: Ints, firsts: Ints,
) -> None:  # fmt: skip
    """Count the pairs of nodes that share a community, in one partition and in two, part by part.

    `labels` holds the partitions one after another. `own` gets the count of each. `both` gets the
    count that partition ``rows[k]`` has in common with each of its `others`. The rest is scratch:
    `counts` and `positions` are by label, and `counts` is all zeros between partitions. `order` and
    `firsts` are by node.
    """
    width, n_columns = bounds[len(bounds) - 1], len(others) // len(rows)
    n_rows = len(labels) // width
    for part in range(len(bounds) - 1):
        begin, n = bounds[part], bounds[part + 1] - bounds[part]
        for row in range(n_rows):
            left, together = labels[row * width + begin :], 0
            for i in range(n):
                together += counts[left[i]]
                counts[left[i]] += 1
            for i in range(n):
                counts[left[i]] = 0
            own[part * n_rows + row] = together
        for k in range(len(rows)):
            # A counting sort puts each community's nodes side by side in `order`.
            left, end, n_groups = labels[rows[k] * width + begin :], 0, 0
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
                right, together = labels[others[slot] * width + begin :], 0
                for g in range(n_groups):
                    stop = firsts[g + 1] if g + 1 < n_groups else n
                    for p in range(firsts[g], stop):
                        together += counts[right[order[p]]]
                        counts[right[order[p]]] += 1
                    for p in range(firsts[g], stop):
                        counts[right[order[p]]] = 0
                both[part * len(others) + slot] = together
