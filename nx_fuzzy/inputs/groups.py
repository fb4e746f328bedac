"""Groups that the caller already has, to a task."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..core.arrays import Ints, dominant, widths
from ..core.measures.group_fit import group_fit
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
    _warn_if_unfit(graph, np.where(width > 0, dominant(given.matrix), -1))
    return replace(make_task(graph, **options), fixed=given.matrix, has_groups=True), given.keys


def _warn_if_unfit(graph: Graph, labels: Ints) -> None:
    scale = float(np.abs(graph.strength).max(initial=0))
    is_chance, opposed = group_fit(graph.link_blocks(), labels, scale) if scale else (False, None)
    if opposed is not None:
        names = ", ".join(map(graph.nodes.show, opposed[:7].tolist()))
        warn(
            f"Many ties inside the groups are negative, most of all those of {names}. A negative "
            "tie says that two nodes belong apart, so those will come out as outliers. In a "
            "questionnaire the likely cause is reversed items: reverse their scores first, or pass "
            "the absolute correlations."
        )
    elif is_chance:
        warn(
            "The groups hold no more weight than chance would put in them, so the memberships and "
            "the bridges mean little. Check that the labels belong to these nodes. To find the "
            "graph's own groups, call fuzzy_communities."
        )
