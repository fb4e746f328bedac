"""From a crisp partition to memberships, by the same steps for every job."""

from dataclasses import dataclass

from ..arrays import Ints, Sparse
from ..constraints.bounds import within_sizes
from ..constraints.lone_nodes import with_lone_nodes_apart, with_lone_nodes_joined
from ..constraints.sizes import anchor
from ..crisp.leiden import AggregateGraph, Partition
from ..crisp.starts import Start
from ..measures.roles import lone_nodes
from ..null_models import NullModel
from ..task import Constraints, Effort, FitGraph, Fuzziness, Solution
from .matrices import overlay, to_crisp
from .pruning import backed, pruned
from .rule import memberships_around
from .smoothing import automatic_smoothing, estimate_smoothing, smoothed


@dataclass(frozen=True)
class FuzzyStage:
    """Finds the memberships around crisp partitions of one graph."""

    edges: FitGraph
    #: The graph that the memberships are read from: the one that was searched, or a soft cut.
    graph: AggregateGraph
    null: NullModel
    fuzziness: Fuzziness
    effort: Effort
    #: Whether each node's crisp community is to stay its dominant one.
    keeps_labels: bool = True

    def solve(self, start: Start, constraints: Constraints) -> Solution:
        """Return the memberships that a start leads to.

        The steps are the bounds on the sizes, the rule, smoothing and pruning. After the sizes, no
        node changes its dominant community.
        """
        adjacency, level, crisp = self.edges.adjacency, start.partition, start.crisp
        if self.edges.soft_adjacency is not None:  # the soft cut has a background of its own
            level = Partition.of(self.graph, level.labels.copy(), level.resolution)
        # A community that the caller asked for, and that nobody is in, gets a node pinned to it.
        while anchored := anchor(constraints, overlay(crisp, constraints.fixed)):
            constraints, crisp = anchored, to_crisp(overlay(crisp, anchored.fixed))

        # The background and the smoothing are found before the sizes are met, so that cutting one
        # community changes no memberships in another.
        memberships, n_iter, converged = self._by_rule(crisp, level, constraints)
        if not self.keeps_labels:
            crisp = to_crisp(memberships)
        joined = None
        if self.null.allows_lone_nodes:
            numbered = constraints.numbered
            joined = with_lone_nodes_joined(adjacency, numbered, memberships, crisp, start.free)
        memberships = self._backed(memberships, crisp.indices, constraints)
        alpha = self._smoothing(level, memberships, crisp.indices)

        crisp = crisp if joined is None else joined
        seed = self.effort.seed
        sized = within_sizes(constraints, adjacency, crisp, self.null, level.resolution, seed)
        crisp = crisp if sized is None else sized
        if joined is not None or sized is not None:
            memberships = self._by_rule(crisp, level, constraints)[0]
            memberships = self._backed(memberships, crisp.indices, constraints)
        if alpha:
            spread = smoothed(self.graph, memberships, crisp.indices, constraints.pinned, alpha)
            spread = overlay(pruned(self.graph, spread, self.fuzziness.prune), constraints.fixed)
            memberships = self._backed(spread, crisp.indices, constraints)

        resolution, density = self.null.reported(level.resolution)
        return Solution(
            memberships,
            resolution=resolution,
            converged=converged,
            n_iter=n_iter,
            agreement=start.agreement if sized is None else None,
            smoothing=alpha,
            density=density,
            is_groupless=self.null.allows_lone_nodes and bool(lone_nodes(memberships).all()),
        )

    def _by_rule(
        self, crisp: Sparse, level: Partition, constraints: Constraints
    ) -> tuple[Sparse, int, bool]:
        return memberships_around(
            self.graph, crisp, level, constraints.fixed, prune=self.fuzziness.prune,
            max_iter=self.effort.max_iter, keeps_labels=self.keeps_labels,
        )  # fmt: skip

    def _backed(self, memberships: Sparse, labels: Ints, constraints: Constraints) -> Sparse:
        """Drop the shares in lone nodes' communities, and those that no neighbour backs."""
        if self.null.allows_lone_nodes:
            adjacency, numbered = self.edges.adjacency, constraints.numbered
            apart = with_lone_nodes_apart(adjacency, numbered, memberships, labels)
            memberships = overlay(apart, constraints.fixed)
        if not self.fuzziness.prune:
            return memberships
        return backed(self.graph, memberships, labels, ~constraints.pinned)

    def _smoothing(self, level: Partition, memberships: Sparse, labels: Ints) -> float:
        """Return the caller's smoothing, or choose it: none for dense counts."""
        if self.fuzziness.smoothing != "auto":
            return self.fuzziness.smoothing
        if self.edges.is_balanced:
            return 0.0
        choose = automatic_smoothing if self.edges.soft_adjacency is None else estimate_smoothing
        return choose(self.graph, level, memberships, labels)
