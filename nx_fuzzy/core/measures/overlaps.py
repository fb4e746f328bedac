"""Who leads each community, and how tight it is."""

from collections.abc import Iterable

import numpy as np

from ..arrays import Floats, Ints
from ..dense_blocks import Block


def leaders(groups: Ints, scores: Floats, count: int, top: int) -> list[list[int]]:
    """Return, for each of `count` groups, the places of its `top` highest scores, highest first."""
    order = np.lexsort((-scores, groups))
    starts = np.searchsorted(groups[order], np.arange(count + 1))
    stops, places = np.minimum(starts[1:], starts[:-1] + top), order.tolist()
    return [places[a:b] for a, b in zip(starts[:-1].tolist(), stops.tolist(), strict=True)]


def conductance(blocks: Iterable[Block], strength: Floats, labels: Ints, count: int) -> Floats:
    """Return the positive weight that leaves each group over the lesser volume; 0 if none does."""
    cut = np.zeros(count)
    for rows, columns, weights in blocks:
        leaving = np.maximum(weights, 0) * (labels[rows, None] != labels[columns])
        cut += np.bincount(labels[rows], leaving.sum(axis=1), count)
    volume = np.bincount(labels, strength, count)
    least = np.maximum(np.minimum(volume, volume.sum() - volume), cut)  # at least, but for rounding
    return np.divide(cut, least, out=np.zeros(count), where=cut > 0)
