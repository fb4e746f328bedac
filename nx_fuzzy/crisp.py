"""Fuzzy memberships to node sets."""

from typing import Any

from .core.memberships.matrices import cut, to_crisp
from .inputs.checks import number
from .inputs.memberships.reader import read_memberships
from .results.views import column_lists

__all__ = ["dominant_communities", "to_cover"]


def dominant_communities(memberships: Any) -> list[set[Any]]:
    """Put each node in the community where its membership is highest.

    Parameters
    ----------
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`, but not an
        attribute's name.

    Returns
    -------
    list of set
        A partition that ``nx.community`` accepts, in the order of the communities.
        A tie goes to the first, and a community that is no node's highest is left out.

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> nf.dominant_communities({1: {0: 1.0}, 2: {0: 0.6, 1: 0.4}, 3: {1: 1.0}})
    [{1, 2}, {3}]
    """
    found = read_memberships(memberships)
    lists = column_lists(to_crisp(found.matrix), found.nodes.labels)
    return [set(members) for members in lists if members]


def to_cover(memberships: Any, threshold: float = 0.3) -> list[set[Any]]:
    """Put each node in every community where its membership is substantial.

    Parameters
    ----------
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`, but not an
        attribute's name.
    threshold : float, default 0.3
        Keep the memberships that are at least this share of the node's largest.

    Returns
    -------
    list of set
        Overlapping communities that hold every node, in the order of the
        communities. One that keeps no node is left out.

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> nf.to_cover({1: {0: 0.9, 1: 0.1}, 2: {0: 0.6, 1: 0.4}, 3: {1: 1.0}})
    [{1, 2}, {2, 3}]
    """
    found = read_memberships(memberships)
    kept = cut(found.matrix, number("threshold", threshold, 0, 1))
    return [set(members) for members in column_lists(kept, found.nodes.labels) if members]
