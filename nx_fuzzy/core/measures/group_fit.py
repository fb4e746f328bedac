"""Whether given groups are groups at all."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from ..dense_blocks import Block

#: Groups are like chance if their weight inside is within so many standard deviations of it, and
#: goes less than this share of the way from chance to all. The second spares tiny graphs.
_SIGMAS, _CLEAR = 3, 0.25
#: With fewer edges than this expected inside, nothing can be told.
_FEWEST = 5
#: Negative edges are many from this share of the weight inside all groups, and inside the worst.
_OVERALL, _WORST = 0.05, 0.2


class GroupFit(NamedTuple):
    """What is wrong with the groups."""

    is_chance: bool
    #: If many edges inside groups are negative: the nodes whose own are mostly so, the worst first.
    opposed: Ints | None


def group_fit(blocks: Iterable[Block], labels: Ints, scale: float) -> GroupFit:
    """Judge the groups by the edges between labelled nodes; a label of -1 is none."""
    (strength, inside), squares = np.zeros((2, 2, len(labels))), np.zeros(2)
    for rows, columns, weights in blocks:
        own, theirs = labels[rows, None], labels[columns]
        signed = weights * ((own >= 0) & (theirs >= 0)) / scale
        for k, sign in enumerate((1, -1) if signed.min() < 0 else (1,)):
            layer = np.maximum(sign * signed, 0)
            strength[k, rows] = layer.sum(axis=1)
            inside[k, rows] = (layer * (own == theirs)).sum(axis=1)
            squares[k] += np.square(layer).sum()

    groups, n = labels + 1, int(np.count_nonzero(labels >= 0))
    excess = room = variance = events = 0.0
    for sign, k, within, square in zip((1, -1), strength, inside, squares, strict=True):
        total, selves = k.sum(), np.square(k).sum()
        if total > 0 and square > 0:
            chance = (np.square(np.bincount(groups, k)).sum() - selves) / (total**2 - selves)
            excess += sign * (within.sum() - chance * total)
            room += total * (1 - chance if sign > 0 else chance)
            # Each edge is listed twice. In a dense graph, only the weights' spread is noise.
            variance += 2 * chance * (1 - chance) * max(square - total**2 / (n * (n - 1)), 0)
            events += min(chance, 1 - chance) * total**2 / square / 2
    is_chance = events >= _FEWEST and excess <= min(_SIGMAS * variance**0.5, _CLEAR * room)

    positive_part, negative = inside
    is_opposed = negative.sum() > _OVERALL * inside.sum() and np.any(
        np.bincount(groups, negative) > _WORST * np.bincount(groups, positive_part + negative)
    )
    worst = np.argsort(positive_part - negative, kind="stable")[
        : max((negative > positive_part).sum(), 1)
    ]
    return GroupFit(bool(is_chance), worst if is_opposed else None)
