"""Tell groups from the cuts that a search makes in any graph."""

import numpy as np

from ..arrays import ROUNDING, Floats, Ints, Mask
from .block_model import Scores, chance_modularity
from .leiden import AggregateGraph, Partition
from .levels import SETTLED, Levels, at

#: Below this agreement, a level counts as chance whatever its description saves. Clouds of noise in
#: many dimensions get 0.25, and real graphs 0.46 or more.
_NO_AGREEMENT = 0.35
#: On a small random graph, the starts may agree up to this.
_FAIR_AGREEMENT = 0.8
#: A small real graph may shorten no description, but has 1.4 to 2 times the modularity of chance.
#: Under the first factor a part draws the warning, and from the second it is cut beside others.
_NEAR_CHANCE, _BEYOND_CHANCE = 1.39, 1.5
#: Cutting the tiles of a smooth cloud into twice as many raises the background by under this
#: factor. Real groups have valleys between them, so that cutting into them raises it by more.
_VALLEY = 2
#: A walk of `_STEPS` steps leaves a tile at under this share of the rate of a single step. Tiles
#: get 0.45 to 0.6, and groups whose outside edges fall at random about 0.7 or more.
_STEPS, _RETURNING = 8, 0.64


class Firmness:
    """The evidence for groups in each part of a `graph`, whose level gave this `partition`."""

    def __init__(
        self, graph: AggregateGraph, partition: Partition, levels: Levels, edges: Floats
    ) -> None:
        self.graph, self.partition, self.agreement = graph, partition, levels.mean_agreement()
        self.is_shorter = Scores([partition], edges).compression()[0] > ROUNDING
        self.modularity, self.levels = levels.modularity.max(axis=0), levels

    def is_chance(self) -> Mask:
        """Mark the parts whose communities are no firmer than a random graph's."""
        is_weak = ~self.is_shorter & (self.agreement <= _FAIR_AGREEMENT)
        if is_weak.any():
            is_weak &= self.modularity < _NEAR_CHANCE * chance_modularity(self.graph)
        return is_weak | (self.agreement < _NO_AGREEMENT)

    def has_groups(self, is_thinned: Mask, *, is_strict: bool) -> Mask:
        """Mark the parts that have groups beyond chance, and are no smooth cloud of points.

        If `is_strict`, the groups must shorten the description. So must those of a part that
        `is_thinned`, since thinning raises the modularity of any matrix. Nor is that a cloud,
        though its degrees are those of nearest neighbours.
        """
        is_high = self.modularity >= _BEYOND_CHANCE * chance_modularity(self.graph)
        is_real = self.is_shorter | (is_high & ~is_thinned & (not is_strict))
        is_real &= self.agreement >= _NO_AGREEMENT
        # Starts may settle on a few tiles, but not at the level of highest modularity.
        is_cloud = is_real & ~is_thinned & (at(self.levels.agreement, self.levels.peak) < SETTLED)
        is_cloud &= self.levels.clouds
        if is_cloud.any():
            is_cloud &= ~self._has_valleys()
        if is_cloud.any():
            is_cloud &= escape_ratio(self.graph, self.partition.labels) < _RETURNING
        return is_real & ~is_cloud

    def _has_valleys(self) -> Mask:
        """Mark the parts with a level whose background rises steeply at twice the count."""
        counts = self.levels.counts
        backgrounds = np.array([x.background() for x in self.levels.ladders[0].partitions])
        finer = np.maximum((counts[:, None] >= 2 * counts).sum(axis=0) - 1, 0)
        with np.errstate(all="ignore"):  # a part of one community has no background
            rise, steps = (
                np.log2(np.take_along_axis(x, finer, 0) / x) for x in (backgrounds, counts)
            )
        return ((counts > 1) & (steps > 0) & (rise >= np.log2(_VALLEY) * steps)).any(axis=0)


def escape_ratio(graph: AggregateGraph, labels: Ints) -> Floats:
    """Return the rate at which a walk leaves its community over `_STEPS` steps, over that of one.

    A walk that crosses a border in a smooth cloud is still near it, and mostly comes back. With x a
    random value for each community, less its mean, the rate over t steps is ``-log(C_t) / t``,
    where ``C_t = <x, P^t x> / <x, x>`` in sums that are weighted by strength.
    """
    strength, matrix = graph.absolute_strength.astype(np.float32)[:, None], graph.matrix
    x = np.random.default_rng(0).standard_normal((int(labels.max()) + 1, 8), np.float32)[labels]
    means = np.array([graph.by_part(column) for column in (strength * x).T]).T
    x -= (means / graph.by_part(strength[:, 0])[:, None])[graph.parts]
    walks = [x]
    for _ in range(_STEPS // 2):  # P is self-adjoint, so the walk can be split between both sides
        walks.append(matrix @ walks[-1] / strength)
    none, one, many = (
        np.log(graph.by_part((strength * left * right).sum(axis=1)).clip(1e-300))
        for left, right in [(x, x), (x, walks[1]), (walks[-1], walks[-1])]
    )
    return (none - many) / _STEPS / np.maximum(none - one, ROUNDING)
