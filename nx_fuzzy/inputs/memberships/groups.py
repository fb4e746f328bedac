"""Groups that the caller already has, checked."""

from typing import Any

from ...core.rows import row_lengths
from ..errors import FuzzyInputError, warn
from ..graphs.reader import Graph
from ..nodes.labels import plain_id
from .node_tables import in_several, tidied
from .reader import Memberships, read_memberships


def read_labels(labels: Any, graph: Graph, argument: str) -> Memberships:
    """Check that `labels` give each node one label or none."""
    labels = tidied(labels, graph, argument)
    given = read_memberships(labels, graph, argument, partial=True, blanks=True)
    lengths = row_lengths(given.matrix)
    if (lengths > 1).any():
        raise in_several(graph.nodes, int(lengths.argmax()), argument)
    if len(lengths) and not lengths.any():
        raise FuzzyInputError(
            f"{argument} labels no node. Label some, or call fuzzy_communities to find groups."
        )
    return given


def read_groups(groups: Any, graph: Graph) -> Memberships:
    """Read labels that are to be the communities."""
    given = read_labels(groups, graph, "groups")
    if {"-1", "0"} <= (numbers := set(map(plain_id, given.keys))) and all(
        label.isdigit() for label in numbers - {"-1"}
    ):
        warn(
            "groups has the label -1 beside labels from 0 up. That is how HDBSCAN and DBSCAN mark "
            "noise, which is no group, and whose nodes would pass for bridges. Replace it with "
            "None to have those nodes placed, or rename it if it is a group."
        )
    return given
