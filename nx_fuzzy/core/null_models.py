"""The two null models, which say how much weight two nodes would have between them by chance.

Both charge a pair of nodes in one community ``resolution / scale * m_i * m_j``, where ``m`` is a
node's mass. The search, the rule for memberships and the objective ask these classes for the rest.
"""

from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from .arrays import Floats, Ints, Sparse
from .rows import column_sums, row_sums, sum_by, weighted_columns
from .weights import mean_positive, positive


@dataclass(frozen=True)
class ModularityNull:
    """The configuration model of modularity: a node's mass is its strength, and the scale is 2m."""

    #: ``None`` leaves the level to the search.
    resolution: float | None = None
    #: Whether a node that fits no community stays alone.
    allows_lone_nodes: ClassVar[bool] = False

    def at(self, resolution: float | None) -> "NullModel":
        """Return the null model at a resolution that a fit has found."""
        return ModularityNull(resolution)

    def fitted_to(self, adjacency: Sparse) -> "NullModel":
        """Return the null model for other weights."""
        return self

    def for_search(self, adjacency: Sparse) -> "NullModel":
        """Return the null model for these weights once they are divided by the largest."""
        return self

    def reported(self, resolution: float) -> tuple[float | None, float | None]:
        """Return the `resolution` and the `density` that a result shows."""
        return resolution, None

    def masses(self, strength: Floats, sizes: Floats) -> Floats:
        """Return the mass of nodes that have these strengths, and stand for so many nodes each."""
        return strength

    def scale(self, total: float) -> float:
        """Return what the resolution is divided by, in a graph whose strengths sum to `total`."""
        return total

    def block_strengths(self, blocks: Ints, strength: Floats, block_masses: Floats) -> Floats:
        """Return the strength of each of the `blocks` of nodes, whose masses are known."""
        return block_masses

    def expected_shares(self, strength: Floats, sizes: Floats, total: float) -> tuple[float, float]:
        """Return the share of the `total` that is expected inside communities, and anywhere."""
        return float(np.square(strength).sum()) / total**2, 1.0

    def merge_terms(
        self, adjacency: Sparse, strength: Floats, sizes: Ints, resolution: float
    ) -> tuple[Floats, float]:
        """Return masses of communities, and the factor that makes a product of two a penalty."""
        return strength, resolution / (strength.sum() or 1.0)

    def rule_penalties(self, penalty: float) -> tuple[float, float]:
        """Return what the rule for memberships charges for joining, and for staying whole."""
        return 0.0, penalty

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

    Its resolution is the density. A node's mass and the scale are both the `unit` of weight that
    the density counts in. The methods answer as those of `ModularityNull` do.
    """

    resolution: float
    unit: float = 1.0
    allows_lone_nodes: ClassVar[bool] = True

    def at(self, resolution: float | None) -> "NullModel":
        """Keep the density, which no fit changes."""
        return self

    def fitted_to(self, adjacency: Sparse) -> "NullModel":
        """Count in the mean positive weight."""
        return ConstantNull(self.resolution, mean_positive(adjacency))

    def for_search(self, adjacency: Sparse) -> "NullModel":
        """Round the unit as the weights are rounded, so that their scale cannot matter."""
        largest = max(adjacency.data.max(), -adjacency.data.min())
        return ConstantNull(self.resolution, max(float(np.float32(self.unit / largest)), 1e-30))

    def reported(self, resolution: float) -> tuple[float | None, float | None]:
        """Show the density alone."""
        return None, self.resolution

    def masses(self, strength: Floats, sizes: Floats) -> Floats:
        """Return the unit for each node."""
        return self.unit * sizes

    def scale(self, total: float) -> float:
        """Return the unit."""
        return self.unit

    def block_strengths(self, blocks: Ints, strength: Floats, block_masses: Floats) -> Floats:
        """Add up the strengths, of which the masses tell nothing."""
        return sum_by(blocks, strength)

    def expected_shares(self, strength: Floats, sizes: Floats, total: float) -> tuple[float, float]:
        """Expect the unit between each pair of nodes."""
        inside = self.unit * float(np.square(sizes).sum()) / total
        return inside, self.unit * float(sizes.sum()) ** 2 / total

    def merge_terms(
        self, adjacency: Sparse, strength: Floats, sizes: Ints, resolution: float
    ) -> tuple[Floats, float]:
        """Charge the density, in mean weights, for each pair of nodes."""
        return sizes.astype(float), self.resolution * mean_positive(adjacency)

    def rule_penalties(self, penalty: float) -> tuple[float, float]:
        """Charge for joining a large community, which is what a density is for."""
        return penalty, 0.0

    def objective(
        self, edge_term: float, adjacency: Sparse, memberships: Sparse, resolution: float
    ) -> float:
        """Return ``edge_term / unit + density sum_{i != j} s_ij``."""
        pairs = np.square(column_sums(memberships)).sum() - np.square(memberships.data).sum()
        return edge_term / self.unit + self.resolution * float(pairs)


NullModel: TypeAlias = ModularityNull | ConstantNull
