"""Who leads each community, and how tight it is."""

import numpy as np

from ..arrays import Floats, Ints, Sparse
from ..rows import per_entry


def leaders(groups: Ints, scores: Floats, count: int, top: int) -> list[list[int]]:
    """Return, for each of `count` groups, the indices of its `top` highest scores, in order."""
    order = np.lexsort((-scores, groups))
    starts = np.searchsorted(groups[order], np.arange(count + 1))
    stops, positions = np.minimum(starts[1:], starts[:-1] + top), order.tolist()
    return [positions[a:b] for a, b in zip(starts[:-1].tolist(), stops.tolist(), strict=True)]


def conductance(ties: Sparse, strength: Floats, labels: Ints) -> Floats:
    """Return the weight that leaves each group over the lesser volume; 0 if none does.

    `ties` has each node's positive weight to each group.
    """
    own, count = per_entry(ties, labels), ties.shape[1]
    cut = np.bincount(own, ties.data * (ties.indices != own), count)
    volume = np.bincount(labels, strength, count)
    # The volume is at least that, but for rounding.
    least = np.maximum(np.minimum(volume, volume.sum() - volume), cut)
    return np.divide(cut, least, out=np.zeros(count), where=cut > 0)
