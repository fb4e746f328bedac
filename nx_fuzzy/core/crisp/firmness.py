"""Tell groups from the cuts that a search makes in any graph."""

import numpy as np

from ..arrays import ROUNDING, Floats, Ints, Mask
from .block_model import Scores
from .leiden import AggregateGraph, Partition
from .levels import Levels, at

#: Below this agreement, a level counts as chance whatever its description saves. Clouds of noise in
#: many dimensions get 0.25, and real graphs 0.46 or more.
_NO_AGREEMENT = 0.35
#: On a small random graph, the starts may agree up to this.
_FAIR_AGREEMENT = 0.8
#: Starts may settle on a few tiles of a smooth cloud, but at the level of highest modularity they
#: agree less than this.
_FIRM = 0.95
#: Cutting the tiles of a smooth cloud into twice as many raises the background by a factor of 2 on
#: a line, and by less in more dimensions. Real groups have valleys between them, so that cutting
#: into them raises it by this factor or more.
_VALLEY = 2.3
#: A walk of `_STEPS` steps leaves a tile at under a certain share of the rate of a single step.
#: `_RETURNING` has that share for clouds of `_POINTS`: a small one has less depth to come back
#: from. Groups whose outside edges fall at random get 0.75 or more, or 0.65 if they overlap.
_STEPS, _POINTS, _RETURNING = 8, (100, 500), (0.7, 0.6)


class Firmness:
    """The evidence for groups in each part of a `graph`, whose level gave this `partition`."""

    def __init__(
        self, graph: AggregateGraph, partition: Partition, levels: Levels, edges: Floats
    ) -> None:
        self.graph, self.partition, self.agreement = graph, partition, levels.mean_agreement()
        self.is_shorter = Scores([partition], edges).compression()[0] > ROUNDING
        self.is_high, self.levels = levels.is_high.any(axis=0), levels

    def is_chance(self) -> Mask:
        """Mark the parts whose communities are no firmer than a random graph's."""
        is_weak = ~self.is_shorter & ~self.is_high & (self.agreement <= _FAIR_AGREEMENT)
        return is_weak | (self.agreement < _NO_AGREEMENT)

    def has_groups(self, is_thinned: Mask, *, is_strict: bool) -> Mask:
        """Mark the parts that have groups beyond chance.

        If `is_strict`, the groups must shorten the description. So must those of a part that
        `is_thinned`, since thinning raises the modularity of any matrix.
        """
        is_real = self.is_shorter | (self.is_high & ~is_thinned & (not is_strict))
        return is_real & (self.agreement >= _NO_AGREEMENT)

    def without_tiles(self, among: Mask) -> Floats:
        """Return each part's level, once the clouds `among` them are cut only along valleys.

        A cloud without any valley gets NaN.
        """
        levels, centre = self.levels, self.levels.centre()
        is_tiled = among & levels.clouds & (at(levels.agreement, levels.peak) < _FIRM)
        if not is_tiled.any():
            return centre
        is_valley = self._valleys()
        is_tiled &= ~at(is_valley, np.rint(centre).astype(int))
        if is_tiled.any():
            bar = np.interp(self.graph.by_part(self.graph.sizes), _POINTS, _RETURNING)
            is_tiled &= escape_ratio(self.graph, self.partition.labels) < bar
        best = np.where(is_valley, levels.scores, -1).argmax(axis=0)
        return np.where(is_tiled, np.where(is_valley.any(axis=0), best, np.nan), centre)

    def _valleys(self) -> Mask:
        """Mark, by level and part, where the background rises steeply at twice the count."""
        ladders = self.levels.ladders
        counts = np.mean([x.scores(Scores.counts) for x in ladders], axis=0)
        backgrounds = np.mean([[x.background() for x in own.partitions] for own in ladders], axis=0)
        finer = np.maximum((counts[:, None] >= 2 * counts).sum(axis=0) - 1, 0)
        with np.errstate(all="ignore"):  # a part of one community has no background
            rise, steps = (
                np.log2(np.take_along_axis(x, finer, 0) / x) for x in (backgrounds, counts)
            )
        return (counts >= 2) & (steps > 0) & (rise >= np.log2(_VALLEY) * steps)


def escape_ratio(graph: AggregateGraph, labels: Ints, skipped: int = 0) -> Floats:
    """Return the rate at which a walk leaves its community over `_STEPS` steps, over that of one.

    A walk that crosses a border in a smooth cloud is still near it, and mostly comes back. With x a
    random value for each community, less its mean, let ``C_t = <x, P^t x>`` in sums that are
    weighted by strength. The rate up to step t, without the s that are `skipped`, is
    ``log(C_s / C_t) / (t - s)``.
    """
    strength, matrix = graph.absolute_strength.astype(np.float32)[:, None], graph.matrix
    x = np.random.default_rng(0).standard_normal((int(labels.max()) + 1, 8), np.float32)[labels]
    means = np.array([graph.by_part(column) for column in (strength * x).T]).T
    x -= (means / graph.by_part(strength[:, 0])[:, None])[graph.parts]
    walks = [x]
    for _ in range(_STEPS // 2):  # P is self-adjoint, so the walk can be split between both sides
        walks.append(matrix @ walks[-1] / strength)
    none, one, many = (
        np.log(graph.by_part((strength * walks[t // 2] * walks[t - t // 2]).sum(1)).clip(1e-300))
        for t in (skipped, skipped + 1, _STEPS)
    )
    return (none - many) / (_STEPS - skipped) / np.maximum(none - one, ROUNDING)
