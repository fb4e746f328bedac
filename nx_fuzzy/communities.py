"""Find fuzzy communities."""

from typing import Any

from ._fitting import fitted_memberships, run_search
from ._tasks import make_task
from .inputs.errors import FuzzyInputError
from .inputs.graphs.reader import read_graph
from .inputs.options.reader import lists_options, refuse_given
from .partition import FuzzyPartition
from .results.metadata import FitMetadata
from .results.views import row_dicts
from .runtime.compat import dispatchable

__all__ = ["fit", "fuzzy_communities", "fuzzy_levels"]

_LEVELS = 6


@dispatchable
def fuzzy_communities(
    G: Any,
    n_communities: int | None = None,
    *,
    weight: Any = "weight",
    model: str = "auto",
    seed: Any = None,
    **options: Any,
) -> dict[Any, dict[int, float]]:
    """Return each node's degree of membership in each community.

    Parameters
    ----------
    G : graph
        A NetworkX graph of any class, an ``igraph.Graph``, or a square SciPy, NumPy
        or pandas adjacency matrix. The fit is undirected: parallel edges and the two
        directions add up, and self-loops are left out. A negative weight says that two
        nodes belong apart, and a matrix of correlations or similarities works as it is.
    n_communities : int, optional
        Exactly that many communities. By default the model chooses.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the strength of a tie, or None for none.
    model : {"auto", "similarity", "modularity", "poisson"}, default "auto"
        "similarity" is the paper's method (see References). "modularity" reads memberships off
        Leiden communities, and "poisson" is for graphs in which most nodes are in several groups.
        "auto" takes the second, or the third where that is decisively better, unless an option
        belongs to one model. It may choose better in later releases.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        Makes the result repeatable.
    **options
        Any other option of :func:`fit`, which describes them all.

    Returns
    -------
    dict
        ``{node: {community: membership}}`` in node order. A node's memberships sum to 1, and
        zeros are left out. Communities are numbered from 0, largest sum of memberships first.

    Raises
    ------
    FuzzyInputError
        If a value is ambiguous or impossible, or the work is past a size limit.

    See Also
    --------
    fit : The same, with the objective, the modularity and the counts tried.
    bridgeness : How evenly each node is shared.
    fuzzy_modularity : The quality of the memberships.
    to_cover : The memberships as overlapping sets of nodes.

    Notes
    -----
    The modularity model finds Leiden communities at a level on which several starts agree.
    It then reads each node's memberships from its edges to those communities, at a cost that
    grows with the edges and not with the number of communities. The search is random, so pass
    `seed` to repeat a result. The order of the nodes plays no part, and each component is fitted as
    if it were alone. An isolated node is a community by itself.

    References
    ----------
    T. Nepusz, A. Petróczi, L. Négyessy and F. Bazsó, "Fuzzy communities and the
    concept of bridgeness in complex networks", Phys. Rev. E 77, 016107 (2008).

    Examples
    --------
    Node 4 is the only link between two cliques:

    >>> import networkx as nx, nx_fuzzy as nf
    >>> memberships = nf.fuzzy_communities(nx.barbell_graph(4, 1), 2, seed=1)
    >>> {community: round(degree, 2) for community, degree in memberships[4].items()}
    {0: 0.5, 1: 0.5}
    """
    graph = read_graph(G, weight)
    task = make_task(graph, n_communities=n_communities, model=model, seed=seed, **options)
    return graph.nodes.keyed(row_dicts(fitted_memberships(task)))


@lists_options
def fit(
    G: Any, n_communities: int | None = None, *, weight: Any = "weight", **options: Any
) -> FuzzyPartition:
    r"""Fit fuzzy communities, and return them with the details of the fit.

    Parameters
    ----------
    G : graph
        A NetworkX graph of any class, an ``igraph.Graph``, or a square SciPy, NumPy
        or pandas adjacency matrix. The fit is undirected: parallel edges and the two
        directions add up, and self-loops are left out.
    n_communities : int, optional
        Exactly that many communities. By default the model chooses.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the strength of a tie, or None for none; for
        igraph also one value per edge. A missing weight is 1, and 0 is no edge.
    model : {"auto", "similarity", "modularity", "poisson"}, default "auto"
        See Notes. An option that only one model has selects that model. Otherwise "auto" is
        "modularity", or "poisson" where that describes the graph decisively better and neither
        `initial` nor `max_iter` is given. It may choose better in later releases.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        Makes the result repeatable. By default one number is drawn from Python's ``random``.
    prune : float, default 0.05
        Memberships below it become 0 and the row is rescaled. A pinned row, and one
        wholly below it, is left alone. So, in the modularity model, are the small shares of a hub
        that is thinly spread. Unless it is 0, that model also drops the communities that none of a
        node's neighbours holds.
    neighbors : "auto", int or None, default "auto"
        Fit only each node's strongest positive ties, so many of them, less its mean weight
        to all other nodes. None fits every tie. "auto" keeps about ``0.75 * sqrt(n)``, and at
        least 10, if weights vary and a third of all pairs are tied; otherwise it is None. But
        of dense counts, which have a heavy tail, the modularity model keeps all ties, each divided
        by the root of its ends' strengths.
    min_size : int, optional
        Merge each community that is the dominant one of fewer nodes into the adjacent one
        that suits it best. One that is a whole component, by positive ties, stays, and so
        do those that `fixed` numbers. Not together with `n_communities` or `initial`.
    initial : memberships, optional
        The one start, in place of random ones. It sets the count, unless
        `n_communities` asks for more.
    fixed : memberships, optional
        Some nodes, each pinned to a label or to given memberships. Here and in `initial`,
        whole numbers from 0 up stay the community numbers; other labels are numbered
        from 0 in sorted order.
    n_init : int, optional
        The number of starts. By default small problems get more: 6 to 20 for "similarity", 1 to 3
        for "poisson", and 1 to 10 for "modularity". That model chooses its level from 2, and from
        up to 8 if those disagree, so ``n_init=2`` is quicker and less firm.
    max_iter : int, optional
        The most steps of a start; by default 10,000. The modularity model takes three: the crisp
        partition, and two rounds for the memberships. The Poisson model's steps are its last passes
        over the nodes, by default at most 1,000.
    tol : float, optional
        The paper's model has converged when a step would move no membership by more than about
        this, by default 1e-6. The Poisson model has converged when a pass moves the mean node by no
        more, by default 1e-4 to 1e-3. The modularity model's steps are exact, and ignore it.
    n_jobs : int, optional
        The number of joblib workers for starts and counts; -1 for all cores. The
        result does not depend on it.
    progress : bool, default False
        Show a tqdm bar.
    similarity : {"adjacency", "jaccard", "cosine"} or matrix, optional
        Paper's model: the targets, by default "adjacency", which is 1 on edges and on
        the diagonal. Neighbourhoods are closed and unweighted. A matrix is used as
        given, and must lie in [0, 1].
    pair_weights : dict or matrix, optional
        Paper's model: ``{(u, v): w}`` for some pairs, the others keeping 1, or a
        matrix of all pairs. They multiply the pair weights that other options give.
    unknown : iterable of pairs, or matrix, optional
        Paper's model: the pairs whose weight is 0.
    max_distance : int, optional
        Paper's model: pairs more steps apart than this get weight 0.
    one_way : {"edge", "unknown"}, default "edge"
        Paper's model: "unknown" gives weight 0 to pairs linked in one direction only.
    criterion : {"guarded", "fuzzy_modularity"}, default "guarded"
        Paper's model: the count with the highest fuzzy modularity wins. "guarded" admits
        only counts whose dominant partition keeps 95% of the best crisp modularity seen.
    max_size : int, optional
        Modularity model: split each community that is the dominant one of more nodes, along its
        own structure. The others keep their members. Not together with `n_communities` or
        `initial`.
    smoothing : "auto" or float, default "auto"
        Modularity model: how far a node's memberships follow those around it, from 0 to below 1.
        "auto" is up to 0.993 on graphs of nearest neighbours and on thinned matrices, and 0 on
        other graphs. It changes no node's dominant community.
    resolution : float, optional
        Modularity model: :math:`\gamma`, higher for smaller communities, for the whole graph and
        its weights as they are. By default each component gets the level that its modularity and
        the agreement between starts support, with heavy weights tempered. Not together with
        `n_communities`.
    density : float, optional
        Modularity model: find small groups, such as protein complexes, that are tied at least about
        this densely. At 0.5, half of a group's pairs need a tie of the mean positive weight. A node
        that fits no group is a community by itself. The null term of :math:`D` becomes
        :math:`\text{density} \sum_{i \ne j} s_{ij}`, with :math:`A` in units of that mean. "auto"
        then means no `smoothing` and no `neighbors`. Not with `resolution` or `n_communities`.
    features : str, list of str, dict, DataFrame, array or sparse matrix, optional
        What is known of the nodes: the names of node attributes, values by node, or a row for each
        node. A value is a number, a vector or a category, and needs no scaling; a missing one says
        nothing. As far as neighbours share them, the features reweight the edges and tie like nodes
        of one component, and that graph is fitted. Not for a graph with negative ties.

    Returns
    -------
    FuzzyPartition

    Raises
    ------
    FuzzyInputError
        If a value is ambiguous or impossible, or the work is past a size limit.

    Warns
    -----
    ConvergenceWarning
        If the fit stopped at `max_iter`.
    UserWarning
        If the weights look like distances, if neighbours do not share the `features`, or if the
        modularity or Poisson model chose the level and the graph shows no more structure than
        chance.

    See Also
    --------
    fuzzy_communities : The memberships alone, as a dict.
    fuzzy_levels : Several levels of communities.
    refit : Brings a result up to date with a changed graph.

    Notes
    -----
    Each node has a vector :math:`u_i` of memberships that sum to 1, and
    :math:`s_{ij} = u_i \cdot u_j`. The paper's model, "similarity", descends to a local minimum of

    .. math:: D = \sum_{ij} w_{ij} (t_{ij} - s_{ij})^2

    for targets :math:`t` and pair weights :math:`w`. The "modularity" model has the goal function

    .. math:: D = \sum_{ij} A_{ij} (1 - s_{ij})^2
              + \gamma \sum_{ij} \frac{k_i k_j}{2m} s_{ij},

    but lowers it only among crisp partitions, by the Leiden algorithm. Each node then gets
    memberships by its weight to those communities beyond the background, in two rounds, and graphs
    of nearest neighbours are smoothed. So the result is no minimum of :math:`D`. In these two
    models a negative tie adds :math:`|A_{ij}| s_{ij}^2`: its target is 0.

    The "poisson" model explains each edge by a community that its ends share, or by a background,

    .. math:: A_{ij} \sim \text{Poisson}\Big(\sum_c \theta_{ic} \theta_{jc}
              + b \frac{k_i k_j}{2m}\Big),

    and merges communities while that shortens the description of the graph. A membership is the
    share of a node's expected weight that comes through one community. This model takes no
    negative ties and no matrix of similarities.

    References
    ----------
    T. Nepusz, A. Petróczi, L. Négyessy and F. Bazsó, "Fuzzy communities and the
    concept of bridgeness in complex networks", Phys. Rev. E 77, 016107 (2008).

    V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
    well-connected communities", Sci. Rep. 9, 5233 (2019).

    B. Ball, B. Karrer and M. E. J. Newman, "Efficient and principled method for detecting
    communities in networks", Phys. Rev. E 84, 036103 (2011).

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> partition = nf.fit(G, 2, weight=None, model="similarity", prune=0, seed=1)
    >>> round(partition.objective, 1)
    254.7
    """
    graph = read_graph(G, weight)
    task = make_task(graph, n_communities=n_communities, **options)
    solution = run_search(task)[0]
    return FuzzyPartition._of(solution, FitMetadata.of(graph, task, solution))


def fuzzy_levels(G: Any, *, weight: Any = "weight", **options: Any) -> list[FuzzyPartition]:
    """Return the few distinct levels of communities that the graph supports, coarse to fine.

    They come from the search that :func:`fit` makes, and with the same seed its answer is one
    of them. The others are the best levels that the starts agree on, and that are unlike those
    already taken. In the paper's model they are the other peaks of `selection`. Where "auto" takes
    the Poisson model, there is one level. The levels need not nest; :func:`plot_flow` shows how far
    they do.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, but none that sets the level: `n_communities`, `resolution`,
        `density` or `initial`.

    Returns
    -------
    list of FuzzyPartition
        One to six.

    Raises
    ------
    FuzzyInputError
        If an option sets the level, or as in :func:`fit`.

    Examples
    --------
    Four groups, each of three cliques:

    >>> import networkx as nx, numpy as np, nx_fuzzy as nf
    >>> clique, group = np.arange(96) // 8, np.arange(96) // 24
    >>> chance = np.select([clique[:, None] == clique, group[:, None] == group], [1, 0.2], 0.01)
    >>> G = nx.Graph(np.triu(np.random.default_rng(0).random((96, 96)) < chance, 1))
    >>> [level.n_communities for level in nf.fuzzy_levels(G, seed=1)]
    [4, 12]
    """
    setting = "n_communities", "resolution", "density", "initial"
    refuse_given(options, setting, "fuzzy_levels finds the levels")
    graph = read_graph(G, weight)
    task = make_task(graph, **options)
    if task.model == "poisson":
        raise FuzzyInputError(
            "model='poisson' has one level, which fit returns. For several, use model='modularity'."
        )
    # Levels can end with one count once min_size has merged them; the better one stays.
    by_count = {
        solution.memberships.shape[1]: solution for solution in reversed(run_search(task, _LEVELS))
    }
    return [
        FuzzyPartition._of(solution, FitMetadata.of(graph, task, solution))
        for _, solution in sorted(by_count.items())
    ]
