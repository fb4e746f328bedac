"""From a crisp partition to memberships, by the same steps for every call."""

from ..measures.roles import lone_nodes
from ..memberships import overlay, to_crisp
from ..sizes import anchor
from ..task import Solution, Task
from .constraints.bounds import within_sizes
from .constraints.lone_nodes import with_lone_nodes_joined
from .crisp.leiden import AggregateGraph, Partition
from .crisp.starts import Start
from .memberships.pruning import backed, pruned
from .memberships.rule import memberships_around
from .memberships.smoothing import automatic_smoothing, estimate_smoothing, smoothed


class FuzzyStage:
    """Finds memberships on the graph `searched`, or on the soft cut of a similarity matrix."""

    def __init__(self, task: Task, searched: AggregateGraph) -> None:
        self.task, self.searched = task, searched
        self.graph = (
            searched if task.soft_adjacency is None else AggregateGraph.of(task.soft_adjacency)
        )

    def solve(self, start: Start) -> Solution:
        """Return what a start leads to: sizes, memberships, smoothing, pruning.

        After the sizes, nothing changes a node's dominant community.
        """
        task, graph, level, crisp = self.task, self.graph, start.partition, start.crisp
        if graph is not self.searched:  # the soft cut has another background
            level = Partition.of(graph, level.labels.copy(), level.resolution)
        # A community that the caller asked for, and that nobody is in, gets a node pinned to it.
        while anchored := anchor(task, overlay(crisp, task.fixed)):
            task, crisp = anchored, to_crisp(overlay(crisp, anchored.fixed))

        # The background and the smoothing are those before the sizes, so that a cut in one place
        # changes no memberships in another.
        memberships, n_iter, converged = memberships_around(task, graph, crisp, level)
        if not task.keeps_labels:
            crisp = to_crisp(memberships)
        joined = crisp
        if task.density:
            joined = with_lone_nodes_joined(task, memberships, crisp, start.free)
        memberships, alpha = backed(task, graph, memberships, crisp.indices), task.smoothing
        if alpha == "auto":
            choose = automatic_smoothing if task.soft_adjacency is None else estimate_smoothing
            alpha = 0.0 if task.is_balanced else choose(graph, level, memberships, crisp.indices)
        sized = within_sizes(task, joined, level.resolution)
        if sized is not crisp:
            memberships = memberships_around(task, graph, sized, level)[0]
            memberships = backed(task, graph, memberships, sized.indices)
        if alpha:
            memberships = smoothed(graph, memberships, sized.indices, task.pinned, alpha)
            memberships = backed(task, graph, pruned(task, graph, memberships), sized.indices)

        return Solution(
            memberships,
            resolution=None if task.density else level.resolution,
            converged=converged,
            n_iter=n_iter,
            agreement=start.agreement if sized is joined else None,
            smoothing=alpha,
            density=task.density,
            is_groupless=bool(task.density and lone_nodes(memberships).all()),
        )
