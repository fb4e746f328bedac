"""How far crisp partitions agree, in each part of a graph."""

from typing import NamedTuple

import numpy as np

from ...runtime.compilation import kernel
from ...runtime.threads import in_parts
from ..arrays import Floats, Ints
from ..labels import Index

#: Agreement on one large part is measured on this many nodes, which leaves an error near 0.01.
_SAMPLE = 2**12
#: Each start is compared with up to so many others.
_OTHERS = 3
#: A thread's share of the comparisons reads about this many labels.
_RUN = 2**18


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
    index = adjusted_rand(labels.reshape(-1, n), others.reshape(len(own), -1), bounds)
    same, one, two = index.reshape(starts, depth, len(ahead), 3, -1).mean((0, 2)).swapaxes(0, 1)
    # Two starts with three resolutions each make nine pairs of partitions: three at one resolution,
    # four a step apart, and two that are two steps apart.
    two, one = np.concatenate([one[:1], two[:-1]]), np.concatenate([same[:1], one])
    same = np.concatenate([same[:1], same, same[-1:]])
    total = same[:-2] + same[1:-1] + same[2:] + 2 * (one[:-1] + one[1:] + two)
    return np.clip(total / 9, 0, 1)


def likeness(first: Ints, others: Ints, bounds: Ints) -> Floats:
    """Return the adjusted Rand index of the labels `first` with each row of `others`, by part."""
    labels = np.vstack([first, others])
    return adjusted_rand(labels, np.zeros((len(labels), 1), dtype=int), bounds)[1:, 0]


def adjusted_rand(labels: Ints, others: Ints, bounds: Ints) -> Floats:
    """Return the adjusted Rand index of row k of `labels` with each of the rows ``others[k]``.

    It is ``(both - chance) / (mean - chance)``, in the pairs of nodes that are together in both
    partitions, in one of them on average, and in both by chance (Hubert and Arabie 1985). The last
    axis of the result is by part.
    """
    n, size = np.diff(bounds), int(labels.max()) + 1
    own, both = np.empty((len(labels), len(n))), np.empty((*others.shape, len(n)))
    step = 1 + _RUN // (others.shape[1] * labels.shape[1])

    def count(run: int) -> None:
        rows = slice(run * step, (run + 1) * step)
        scratch = np.zeros(size, Index), np.zeros(size, int), *np.empty((3, n.max()), dtype=Index)
        inputs = labels.ravel(), bounds, labels[rows].ravel(), others[rows].ravel()
        _count_pairs(*inputs, own[rows].ravel(), both[rows].ravel(), *scratch)

    in_parts(count, -(-len(labels) // step))
    left, right = own[:, None], own[others]
    chance = left * right / np.maximum(n * (n - 1) / 2, 1)
    most = (left + right) / 2 - chance
    # The index's denominator is 0, but for rounding, only where both partitions are trivial and
    # alike.
    return np.divide(both - chance, most, out=np.ones(most.shape), where=most > 1e-6)


@kernel
def _count_pairs(
    labels: Ints, bounds: Ints, rows: Ints, others: Ints, own: Floats, both: Floats, counts: Ints,
    clocks: Ints, ranks: Ints, order: Ints, starts: Ints,
) -> None:  # fmt: skip
    """Count the pairs of nodes that share a community, in one partition and in two, part by part.

    `labels` holds all partitions one after another, and `rows` some of them. `own` gets the count
    of each of those, and `both` the count that it has in common with each of its `others`. The rest
    is scratch: `counts` and `clocks` are by label and begin as zeros, and the others are by node.
    """
    n_parts = len(bounds) - 1
    width, now = bounds[n_parts], 0
    n_columns = len(others) // (len(rows) // width)
    for k in range(len(rows) // width):
        for part in range(n_parts):
            begin, n = bounds[part], bounds[part + 1] - bounds[part]
            # A counting sort puts each community's nodes side by side in `order`. `starts` has, for
            # each place there, the place where its community begins.
            left, end, n_groups, together = rows[k * width + begin :], 0, 0, 0
            for i in range(n):
                order[n_groups], ranks[i] = left[i], counts[left[i]]
                n_groups += ranks[i] == 0
                together += ranks[i]
                counts[left[i]] += 1
            own[k * n_parts + part] = together
            for g in range(n_groups):
                counts[order[g]], end = end, end + counts[order[g]]
            for i in range(n):
                place = counts[left[i]] + ranks[i]
                order[place], starts[place] = i, counts[left[i]]
            for i in range(n):
                counts[left[i]] = 0
            # A label's clock is set to the start of each community in which it turns up, and gains
            # 1 for each node. So it tells how many came before, and never needs clearing.
            for slot in range(k * n_columns, (k + 1) * n_columns):
                right, together = labels[others[slot] * width + begin :], 0
                for place in range(n):
                    c, start = right[order[place]], now + starts[place]
                    seen = max(clocks[c], start)
                    clocks[c] = seen + 1
                    together += seen - start
                both[slot * n_parts + part] = together
                now += n
