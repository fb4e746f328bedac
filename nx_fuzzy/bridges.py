"""Who bridges what, and the evidence for it."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ._fitting import given_or_fitted
from .inputs.checks import entropy, integer, number
from .inputs.errors import FuzzyInputError
from .inputs.graphs.reader import Graph, read_graph
from .inputs.graphs.resamples import read_resampler, resamples
from .inputs.nodes.values import read_nodes
from .results.node_table import NodeTable

__all__ = ["describe_nodes", "find_bridges"]

_RESAMPLES = 100


def describe_nodes(
    G: Any,
    memberships: Any = None,
    *,
    nodes: Iterable[Any] | None = None,
    n_observations: int | None = None,
    resample: Callable[[np.random.Generator], Any] | None = None,
    weight: Any = "weight",
    **options: Any,
) -> dict[Any, dict[str, Any]]:
    """Return for every node its role, what it lies between, and whether chance would explain that.

    Ties are positive weights, with directions added up and without self-loops. A node's community
    is its dominant one, and its *fellows* are the other members.

    ======================================  ===================================================
    ``role``                                as :func:`node_roles`
    ``community``, ``other``                the communities of its largest and second
                                            membership. Without a second, ``other`` is the one
                                            that it has most ties to outside, or else its own
    ``membership``, ``other_membership``    those two memberships
    ``ties``, ``other_ties``                the weight of its ties to the members of each
    ``bridgeness``                          as :func:`bridgeness`
    ``score``                               the paper's corrected bridgeness, which is
                                            bridgeness times the weight of all its ties
    ``p_value``                             the chance that a plain member of its community has
                                            such ties to another one, or to all others
    ``q_value``                             that, adjusted over the nodes by Benjamini and
                                            Hochberg
    ``other_sent``, ``other_received``      if `G` is directed, the weight of its arcs to the
                                            members of ``other``, and from them
    ``outside_ties``                        the weight of its ties to other communities
    ``expected_outside_ties``               what a fellow of its strength would have
    ``effective_ties``                      how many independent ties its ties counted as in the
                                            binomial test; 0 if its component is one community
    ``bridge_strength``,                    if `G` has a negative tie or holds similarities: the
    ``bridge_influence``                    sum of the sizes of its ties to other communities, and
                                            their sum with signs. Of arcs, the first sums both
                                            directions, and the second the outgoing ones
    ``outside_sent``, ``outside_received``  if `G` is directed, its outside ties by direction
    ``participation``, ``within_z``         Guimerà and Amaral's participation coefficient and
                                            within-module degree
    ======================================  ===================================================

    The test counts ties that come in clumps, such as those to the co-authors of one paper, as
    fewer independent ones. A matrix of similarities that are no whole numbers has no test without
    `n_observations` or `resample`, and its rows then lack ``p_value`` and ``q_value``. A node
    without grounds for a test has 1 in both: one that is misfiled, or has no fellows.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships, optional
        The result of :func:`fit` or :func:`fuzzify`, or another form that :func:`bridgeness` lists.
        By default they are fitted first.
    nodes : iterable of nodes or boolean mask, optional
        Judge and list only these, such as the authors in a graph of authors and papers. They are
        the population, and not a filter: means, expectations and ``q_value`` are taken among them.
    n_observations : int, optional
        `G` is a correlation matrix of so many independent observations, whole and not thresholded.
        Resamples are drawn from the normal law with these correlations. The seed is then 0 by
        default, so that the table repeats.
    resample : callable, optional
        Your own bootstrap: a function from a NumPy generator to another graph on the same nodes.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, such as `n_communities` or `seed`, if no memberships are given.
        With `n_observations` or `resample`, `seed` and `n_resamples` (by default 100).

    Returns
    -------
    dict
        ``{node: row}`` in node order, which ``nx.set_node_attributes`` takes as it is, and so does
        ``pandas.DataFrame.from_dict(..., orient="index")``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1; if `nodes` names a
        stranger; if `G` is no correlation matrix; or if the resamples have other nodes, or are all
        the same.

    Warns
    -----
    UserWarning
        If `memberships` are plain labels, which no node bridges. Pass them to :func:`fuzzify`.
        If `nodes` leaves too few fellows, or a community is too small for a test by resamples.

    See Also
    --------
    find_bridges : The rows of the bridges alone, the strongest first.

    References
    ----------
    R. Guimerà and L. A. N. Amaral, "Functional cartography of complex metabolic networks",
    Nature 433, 895 (2005).

    P. J. Jones, R. Ma and R. J. McNally, "Bridge centrality: a network approach to understanding
    comorbidity", Multivariate Behav. Res. 56, 353 (2021).

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> row = nf.describe_nodes(G, nf.fuzzify(G, "club"))[8]
    >>> row["role"], row["outside_ties"], round(row["expected_outside_ties"], 1)
    ('bridge', 10.0, 1.2)
    """
    table = _table(
        read_graph(G, weight), memberships, nodes, n_observations, resample, weight, options
    )
    return table.rows(np.flatnonzero(table.judged), whole=True)


def find_bridges(
    G: Any,
    memberships: Any = None,
    *,
    top: int | None = None,
    fdr: float | None = None,
    nodes: Iterable[Any] | None = None,
    n_observations: int | None = None,
    resample: Callable[[np.random.Generator], Any] | None = None,
    weight: Any = "weight",
    **options: Any,
) -> dict[Any, dict[str, Any]]:
    """Return the nodes that bridge communities, the strongest first, with what each bridges.

    By default these are the nodes that :func:`node_roles` calls "bridge". They stand out from the
    others, as some do even by chance. With `fdr` they are those that pass a test against chance.

    The rows are those of :func:`describe_nodes`, from ``community`` to ``other_received``, and
    ``score`` sets their order. The pictures, the notebook view and :func:`describe_communities`
    name their bridges in this order too.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships, optional
        The result of :func:`fit` or :func:`fuzzify`, or another form that :func:`bridgeness` lists.
        By default they are fitted first.
    top : int, optional
        The most bridges to return.
    fdr : float, optional
        The false discovery rate, such as 0.05: list the nodes whose ``q_value`` is at most this,
        whatever their role. The list may be empty.
    nodes, n_observations, resample, weight, **options : optional
        As in :func:`describe_nodes`.

    Returns
    -------
    dict
        ``{node: row}``.

    Raises
    ------
    FuzzyInputError
        If `fdr` is given for a matrix of similarities without `n_observations` or `resample`, or
        as in :func:`describe_nodes`.

    See Also
    --------
    bridgeness_stability : Tells how firm each bridge is.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> for node, row in nf.find_bridges(G, nf.fuzzify(G, "club"), top=2).items():
    ...     print(node, row["community"], row["ties"], row["other"], row["other_ties"])
    8 Mr. Hi 7.0 Officer 10.0
    2 Mr. Hi 26.0 Officer 7.0

    The paper's first benchmark plants no bridges:

    >>> nf.find_bridges(nf.four_group_graph(seed=1), fdr=0.05, seed=1)
    {}
    """
    graph, top = read_graph(G, weight), None if top is None else integer("top", top, 0)
    fdr = None if fdr is None else number("fdr", fdr, 0, 1)
    if (
        fdr is not None
        and n_observations is None
        and resample is None
        and not graph.has_countable_edges
    ):
        raise FuzzyInputError(
            "G is a matrix of similarities, whose noise cannot be told from the matrix, so fdr has "
            "no test. For correlations, pass the number of cases as n_observations=. Otherwise "
            "pass your own bootstrap as resample=."
        )
    table = _table(graph, memberships, nodes, n_observations, resample, weight, options)
    rows = table.nodes.ranking() if fdr is None else table.discoveries(fdr)
    return table.rows(rows[:top], whole=False)


def _table(
    graph: Graph, memberships: Any, nodes: Any, n_observations: Any, resample: Any, weight: Any,
    options: dict[str, Any],
) -> NodeTable:  # fmt: skip
    judged, others = read_nodes(graph, nodes), None
    if (draw := read_resampler(graph, n_observations, resample, weight)) is not None:
        count = integer("n_resamples", options.pop("n_resamples", _RESAMPLES), 2)
        seed = options.pop("seed", None)
        seed = entropy(0 if seed is None and resample is None else seed)
        others = resamples(draw, seed, count)
        options |= {"seed": seed} if memberships is None else {}
    elif "n_resamples" in options:
        raise FuzzyInputError("n_resamples needs n_observations or resample. Give one, or drop it.")
    return NodeTable(graph, given_or_fitted(graph, memberships, options), judged, others)
