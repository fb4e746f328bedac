"""The two null models, which say how much weight two nodes would have between them by chance.

Both give each node a *mass* m, and expect the weight ``m_i m_j / scale`` between nodes i and j. A
pair in one community is charged the resolution times that weight.
"""

from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from .arrays import ROUNDING, Floats, Ints, Sparse
from .rows import column_sums, row_sums, sum_by, weighted_columns
from .weights import mean_positive, positive


@dataclass(frozen=True)
class ModularityNull:
    """The configuration model of modularity: a node's mass is its strength, and the scale is 2m."""

    #: The caller's resolution, with the 2m of the whole graph. ``None`` leaves it to the search.
    resolution: float | None = None
    #: Whether a node that fits no community stays alone.
    allows_lone_nodes: ClassVar[bool] = False
    #: What the caller and a result call the resolution.
    option: ClassVar[str] = "resolution"

    def fitted_to(self, adjacency: Sparse) -> "NullModel":
        """Return the null model of a graph with other weights."""
        return self

    def for_search(self, adjacency: Sparse) -> "NullModel":
        """Return the null model of `adjacency` divided by its largest weight, as kernels see it."""
        return self

    def masses(self, strength: Floats, parts: Ints) -> Floats:
        """Return each node's mass, such that each of the `parts` has a 2m of its own.

        With ``m_i = k_i sqrt(2m / 2m_p)``, two nodes of part p are expected to have the weight
        ``k_i k_j / 2m_p`` between them.
        """
        if not parts.any():
            return strength
        totals = sum_by(parts, strength)
        return strength * np.sqrt(totals.sum() / np.where(totals > 0, totals, 1))[parts]

    def scale(self, total: float) -> float:
        """Return the scale of a graph whose strengths sum to `total`."""
        return total

    def in_part(self, resolution: Floats, share: Floats) -> Floats:
        """Return the resolution that charges as much in a part with this `share` of the weight."""
        return resolution * share

    def rule_penalties(self, penalty: Floats) -> tuple[Floats, Floats]:
        """Return what the rule for memberships charges for joining, and for staying whole."""
        return np.zeros_like(penalty), penalty

    def objective(
        self, edge_term: float, adjacency: Sparse, memberships: Sparse, resolution: float
    ) -> float:
        """Return ``edge_term + resolution sum_ij k_i k_j s_ij / 2m``."""
        strength = row_sums(positive(adjacency))
        total = float(strength.sum()) or 1.0
        expected = float(np.square(weighted_columns(memberships, strength / total)).sum())
        return edge_term + resolution * total * expected


@dataclass(frozen=True)
class ConstantNull:
    """The constant Potts model (Traag, Van Dooren and Nesterov 2011): all pairs are charged alike.

    Every node's mass and the scale are one `unit` of weight, so each pair is expected to have that
    weight. The resolution is the option `density`.
    """

    resolution: float
    unit: float = 1.0
    allows_lone_nodes: ClassVar[bool] = True
    option: ClassVar[str] = "density"

    def fitted_to(self, adjacency: Sparse) -> "NullModel":
        """Take the mean positive weight as the unit."""
        return ConstantNull(self.resolution, mean_positive(adjacency))

    def for_search(self, adjacency: Sparse) -> "NullModel":
        """Divide the unit by the largest weight, and round it to 32 bits as the weights are."""
        largest = max(adjacency.data.max(), -adjacency.data.min())
        return ConstantNull(self.resolution, max(float(np.float32(self.unit / largest)), 1e-30))

    def masses(self, strength: Floats, parts: Ints) -> Floats:
        """Return the unit for each node."""
        return np.full(len(strength), self.unit)

    def scale(self, total: float) -> float:
        """Return the unit."""
        return self.unit

    def in_part(self, resolution: Floats, share: Floats) -> Floats:
        """Return the density, which means the same in a part of any size."""
        return resolution * np.ones_like(share)

    def rule_penalties(self, penalty: Floats) -> tuple[Floats, Floats]:
        """Charge for joining a large community, since a density is there to keep groups small."""
        return penalty, np.zeros_like(penalty)

    def objective(
        self, edge_term: float, adjacency: Sparse, memberships: Sparse, resolution: float
    ) -> float:
        """Return ``edge_term / unit + density sum_{i != j} s_ij``."""
        pairs = np.square(column_sums(memberships)).sum() - np.square(memberships.data).sum()
        return edge_term / self.unit + self.resolution * float(pairs)


NullModel: TypeAlias = ModularityNull | ConstantNull


def background(outside: Floats, masses: Floats, scale: float, parts: Ints, count: int) -> Floats:
    """Return the weight between communities over what chance would put there, from 0 to 1.

    Each community has the weight `outside` to the others, one of the `masses`, and lies in one of
    `count` `parts`. The result is by part, and 0 for a part that is one community.
    """
    anywhere = np.square(sum_by(parts, masses, count)) / scale
    between = anywhere - sum_by(parts, np.square(masses), count) / scale
    is_cut = between > ROUNDING * anywhere
    return np.clip(sum_by(parts, outside, count) * is_cut / np.where(is_cut, between, 1), 0, 1)
