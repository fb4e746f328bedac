"""What only the paper's model is given: prior knowledge of pairs, and how to choose the count."""

from dataclasses import dataclass, replace

from ..arrays import Ints, Sparse
from ..rows import pattern


@dataclass(frozen=True)
class Priors:
    """Prior knowledge for the paper's model.

    Before edge weights, a pair's weight is ``support * (1 + adjustment)``. A missing
    `support` is 1 everywhere, and a missing `target` is the adjacency plus the identity.
    """

    target: Sparse | None = None
    support: Sparse | None = None
    adjustment: Sparse | None = None

    def known_edges(self, adjacency: Sparse) -> Sparse:
        """Return the pattern of the edges whose pair weight is not 0."""
        known = pattern(adjacency)
        if self.support is not None:
            known = known.multiply(self.support)
        if self.adjustment is not None:
            known = known + known.multiply(self.adjustment)
        return pattern(known)


@dataclass(frozen=True)
class PaperSettings:
    """The settings of the paper's model."""

    priors: Priors
    #: Whether a count may win only if its dominant partition keeps most of the best modularity.
    is_guarded: bool
    #: The largest count that the search may try.
    max_count: int

    def among(self, nodes: Ints) -> "PaperSettings":
        """Return the settings for some of the nodes."""
        matrices = (None if x is None else x[nodes][:, nodes] for x in vars(self.priors).values())
        return replace(self, priors=Priors(*matrices), max_count=min(self.max_count, len(nodes)))
