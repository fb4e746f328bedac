"""Groups that the caller already has, to a task."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ..core.arrays import widths
from ..core.task import Task
from .errors import FuzzyInputError
from .graphs import Graph
from .memberships import read_memberships
from .tasks import make_task


def group_task(graph: Graph, groups: Any, **options: Any) -> tuple[Task, Sequence[Hashable]]:
    """Return the task of finding memberships around `groups`, and the label of each column."""
    given = read_memberships(groups, graph, "groups", partial=True, blanks=True)
    width = widths(given.matrix)
    if (width > 1).any():
        raise FuzzyInputError(
            f"In groups, node {graph.nodes.show(int(width.argmax()))} is in several groups. Give "
            "each node one label or leave it out; nx_fuzzy.dominant_communities picks one."
        )
    if len(width) and not width.any():
        raise FuzzyInputError(
            "groups labels no node. Label some, or call fuzzy_communities to find groups."
        )
    return replace(make_task(graph, **options), fixed=given.matrix, has_groups=True), given.keys
