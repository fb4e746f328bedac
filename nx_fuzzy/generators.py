"""The paper's two benchmark graphs."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import Any

import networkx as nx
import numpy as np

from .core.arrays import Floats
from .inputs.checks import entropy, integer, number

__all__ = ["bridge_graph", "four_group_graph"]


def four_group_graph(
    n: int = 1024, k_in: float = 24, k_out: float = 8, *, seed: Any = None
) -> nx.Graph:
    """Return a random graph with four planted groups: the paper's first benchmark.

    Parameters
    ----------
    n : int, default 1024
        The number of nodes, shared among the groups as evenly as possible.
    k_in : float, default 24
        A node's mean number of links within its group.
    k_out : float, default 8
        A node's mean number of links to the other groups.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        Makes the graph repeatable.

    Returns
    -------
    networkx.Graph
        Each node's attribute ``group`` is 0, 1, 2 or 3.

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> G = nf.four_group_graph(seed=1)
    >>> len(G), G.nodes[1023]
    (1024, {'group': 3})
    """
    n = integer("n", n, 8)
    sizes = np.array([(n + 3 - group) // 4 for group in range(4)])
    chances = np.full((4, 4), number("k_out", k_out, 0, 0.75 * n) / (0.75 * n))
    np.fill_diagonal(chances, number("k_in", k_in, 0, n // 4 - 1) / (sizes - 1))
    return _block_graph(sizes.tolist(), chances, [{"group": group} for group in range(4)], seed)


def bridge_graph(*, seed: Any = None) -> nx.Graph:
    """Return a random graph of two overlapping groups: the paper's second benchmark.

    Each group has 384 regular nodes and 128 bridge candidates. On average a regular
    node has 24 links within its group and 8 to the other. A candidate has 6 to its own
    group's regular nodes, 12 to its candidates, 6 to the other group's candidates and
    8 to that group's regular nodes.

    Parameters
    ----------
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        Makes the graph repeatable.

    Returns
    -------
    networkx.Graph
        Each node has the attributes ``group``, 0 or 1, and ``candidate``, a bool.

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> G = nf.bridge_graph(seed=1)
    >>> len(G), sum(candidate for _, candidate in G.nodes(data="candidate"))
    (1024, 256)
    """
    # Mean links from a node of the row's kind to the column's. A regular node's links to
    # candidates follow from theirs, at three regular nodes to a candidate.
    own = np.array([[24 - 6 / 3, 6 / 3], [6, 12]])
    other = np.array([[8 - 8 / 3, 8 / 3], [8, 6]])
    sizes = [384, 128, 384, 128]
    chances = np.block([[own, other], [other, own]]) / (np.array(sizes) - np.eye(4))
    kinds = [{"group": g, "candidate": c} for g in (0, 1) for c in (False, True)]
    return _block_graph(sizes, chances, kinds, seed)


def _block_graph(
    sizes: Sequence[int], chances: Floats, attributes: Sequence[dict[str, Any]], seed: Any
) -> nx.Graph:
    """Sample a block model in time linear in its edges; NetworkX's walks over all pairs."""
    rng = np.random.default_rng(entropy(seed))
    starts = np.cumsum([0, *sizes])
    G = nx.Graph()
    for block, data in enumerate(attributes):
        G.add_nodes_from(range(starts[block], starts[block + 1]), **data)
    for a, b in combinations_with_replacement(range(len(sizes)), 2):
        cells = sizes[a] * sizes[b]
        chosen = rng.choice(cells, rng.binomial(cells, chances[a, b]), replace=False)
        u, v = starts[a] + chosen // sizes[b], starts[b] + chosen % sizes[b]
        G.add_edges_from(zip(u[u < v].tolist(), v[u < v].tolist(), strict=True))
    return G
