"""Groups that the caller already has, to a task."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from ..core.arrays import widths
from ..core.task import Task
from .errors import FuzzyInputError, warn
from .graphs import Graph
from .memberships import read_memberships
from .node_tables import in_several, plain_id, tidied
from .tasks import make_task


def group_task(graph: Graph, groups: Any, **options: Any) -> tuple[Task, Sequence[Hashable]]:
    """Return the task of finding memberships around `groups`, and the label of each column."""
    given = read_memberships(tidied(groups, graph), graph, "groups", partial=True, blanks=True)
    width = widths(given.matrix)
    if (width > 1).any():
        raise in_several(graph.nodes, int(width.argmax()))
    if len(width) and not width.any():
        raise FuzzyInputError(
            "groups labels no node. Label some, or call fuzzy_communities to find groups."
        )
    if {"-1", "0"} <= (numbers := set(map(plain_id, given.keys))) and all(
        label.isdigit() for label in numbers - {"-1"}
    ):
        warn(
            "groups has the label -1 beside labels from 0 up. That is how HDBSCAN and DBSCAN mark "
            "noise, which is no group, and whose nodes would pass for bridges. Replace it with "
            "None to have those nodes placed, or rename it if it is a group."
        )
    return replace(make_task(graph, **options), fixed=given.matrix, has_groups=True), given.keys
