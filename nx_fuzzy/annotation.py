"""Write results to node attributes."""

import contextlib
from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .core.measures.quality import held_by
from .core.measures.roles import ROLES
from .inputs.checks import number
from .inputs.errors import FuzzyInputError
from .inputs.graphs.reader import Graph, read_graph
from .inputs.memberships.forms import json_key, text_memberships
from .inputs.memberships.reader import Memberships, community_numbers, read_memberships
from .inputs.nodes.values import attribute_names, read_attribute
from .results.roles import find_roles
from .results.views import row_dicts
from .runtime.compat import clear_networkx_cache

__all__ = ["annotate"]

_FEW = 12


def annotate(G: Any, memberships: Any, *, z: float = 1.0, weight: Any = "weight") -> None:
    """Write the results to node attributes, as flat values that graph files can hold.

    This is the only call that changes `G`, and if it fails it has written nothing.

    ========================  ==========================================================
    ``community``             the dominant community
    ``bridgeness``            as :func:`bridgeness`
    ``role``                  as :func:`node_roles`
    ``memberships``           the memberships as JSON text, such as ``{"0": 0.25, "1": 0.75}``
    ``membership0``, ...      the membership in each community, if there are at most 12
    ========================  ==========================================================

    Communities that only isolated nodes hold do not count against the twelve, and get no
    column where that would pass it.

    Attributes of these names are replaced, and the ``membership<number>`` attributes of an
    earlier call are removed. Communities keep their keys if those are all whole numbers
    from 0 up, and are otherwise numbered from 0, in sorted order. Where the memberships are dicts
    with other keys, as from :func:`fuzzify`, ``community`` and ``memberships`` hold those. Labels
    that are text or numbers read back as they were, and any others as text.

    Parameters
    ----------
    G : NetworkX or igraph graph
        The graph to write to.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    z : float, default 1.0
        As in :func:`node_roles`.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights, for the roles.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.barbell_graph(3, 1)
    >>> nf.annotate(G, [{0, 1, 2, 3}, {3, 4, 5, 6}])
    >>> G.nodes[3]["role"], G.nodes[3]["memberships"]
    ('bridge', '{"0": 0.5, "1": 0.5}')
    >>> nf.bridgeness(G, "memberships")[3]
    1.0
    """
    graph = read_graph(G, weight)
    stale = _earlier_columns(graph)
    found = read_memberships(memberships, graph)
    memberships, numbers = found.matrix, list(community_numbers(found.keys).values())
    keys, nodes = _keys(found, numbers), find_roles(graph, found, number("z", z))
    # A graph file gives an attribute one type.
    flat = keys if set(map(type, keys)) in ({int}, {float}) else list(map(str, keys))
    columns: dict[Hashable, list[Any]] = {
        "community": [flat[k] for k in nodes.community.tolist()],
        "bridgeness": nodes.bridgeness.tolist(),
        "role": [ROLES[k] for k in nodes.roles.tolist()],
        "memberships": list(map(_as_json, row_dicts(memberships, list(map(json_key, keys))))),
    }
    # Communities that only isolated nodes hold get a column only if all fit.
    shown = np.flatnonzero(held_by(memberships, graph.non_isolated) | (len(keys) <= _FEW))
    if len(shown) <= _FEW:
        # No underscore in the name, because igraph's GML writer drops it.
        names = [f"membership{numbers[k]}" for k in shown]
        columns.update(zip(names, memberships[:, shown].toarray().T.tolist(), strict=True))

    if isinstance(G, nx.Graph):
        for (_, data), *values in zip(G.nodes(data=True), *columns.values(), strict=True):
            for name in stale:
                data.pop(name, None)
            data.update(zip(columns, values, strict=True))
        clear_networkx_cache(G)  # as nx.set_node_attributes does, for the backends' sake
    else:
        for name in stale:
            del G.vs[name]
        for name, values in columns.items():
            G.vs[name] = values


def _keys(found: Memberships, numbers: list[int]) -> list[Any]:
    """Return what the communities are saved as: the labels of dicts, or else numbers."""
    has_labels = found.form == "dict" and list(found.keys) != numbers
    are_distinct = len(set(map(str, found.keys))) == len(numbers)
    return list(found.keys) if has_labels and are_distinct else numbers


def _as_json(row: dict[str, float]) -> str:
    return "{" + ", ".join(f"{key}: {share!r}" for key, share in row.items()) + "}"


def _earlier_columns(graph: Graph) -> set[Hashable]:
    """Return the per-community attributes that an earlier call wrote, and no others."""
    names = attribute_names(graph.source)
    if "memberships" not in names:
        return set()
    texts = set(map(str, read_attribute(graph, "memberships", "memberships").values()))
    keys: set[Hashable] = set()
    for text in texts:
        with contextlib.suppress(FuzzyInputError):  # then the attribute is the caller's own
            keys.update(text_memberships(None, text, "memberships") or ())
    return names & {f"membership{k}" for k in community_numbers(list(keys)).values()}
