"""Charts of a result."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.measures.roles import BRIDGE, OUTLIER, REGULAR, ROLES
from ..inputs.checks import integer, number
from ..inputs.graphs.reader import read_graph
from ..inputs.memberships.reader import check_partition, read_memberships
from ..inputs.nodes.values import read_names
from ..partition import FuzzyPartition
from ..results.centrality import centralities
from ..results.roles import find_roles
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_bridgeness(
    G: Any,
    memberships: Any,
    *,
    centrality: Any = "degree",
    z: float = 1.0,
    ax: "Axes | None" = None,
    max_labels: int = 20,
    weight: Any = "weight",
) -> "Axes":
    """Plot centrality against bridgeness, with the bridges and outliers marked and named.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    centrality : str or dict, default "degree"
        What the vertical axis shows, as in :func:`bridgeness`. The roles are those of
        :func:`node_roles` by its default rule.
    z : float, default 1.0
        As in :func:`node_roles`.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.
    max_labels : int, default 20
        Name at most this many bridges, in the order of :func:`find_bridges`, and as many outliers.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.barbell_graph(4, 1)
    >>> ax = nf.plot_bridgeness(G, nf.fuzzy_communities(G, seed=1))
    >>> [text.get_text() for text in ax.texts]
    ['4']
    """
    graph = read_graph(G, weight)
    memberships = read_memberships(memberships, graph)
    most = integer("max_labels", max_labels, 0)
    nodes = find_roles(graph, memberships, number("z", z))
    points, role = np.column_stack([nodes.bridgeness, centralities(graph, centrality)]), nodes.roles
    ax = style.axes(ax)
    marks = {REGULAR: ("+", style.GREY), BRIDGE: ("^", style.RED), OUTLIER: ("o", style.BLUE)}
    for kind, (marker, colour) in marks.items():
        x, y = points[role == kind].T
        ax.scatter(x, y, marker=marker, color=colour, s=28, linewidths=0.8, label=ROLES[kind])
    ax.set(xlabel="bridgeness", ylabel=centrality if isinstance(centrality, str) else "centrality")
    ax.margins(0.08)
    ax.legend(ncols=3, **style.ABOVE)
    named = np.concatenate([nodes.ranking(k)[:most] for k in (BRIDGE, OUTLIER)])
    named = named[nodes.bridgeness[named] > 0]  # lone nodes all lie in one corner
    style.name_points(ax, points[named], list(map(read_names(graph, "auto").text, named)))
    return ax


def plot_selection(partition: FuzzyPartition, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the score of each count tried, with the chosen one marked.

    In the modularity model, a grey stem rises to what a count would have scored if all starts
    had agreed. Under the paper's model's guard, the chosen count need not have the highest score.

    Parameters
    ----------
    partition : FuzzyPartition
        The result of :func:`fit`.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> partition = nf.fit(nx.karate_club_graph(), model="similarity", seed=1)
    >>> nf.plot_selection(partition).get_ylabel()
    'fuzzy modularity'
    """
    check_partition(partition)
    ax = style.axes(ax)
    from matplotlib.ticker import MaxNLocator

    scores, chosen = partition.selection, partition.n_communities
    ax.plot(list(scores), list(scores.values()), "o-", color=style.BLUE, markersize=4)
    ax.plot(
        chosen, scores[chosen], "*", color=style.RED, markersize=16, label=f"chosen: {chosen:,}"
    )
    ax.set(xlabel="number of communities", ylabel=partition._metadata.score_name)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if score_losses := {count: x for count, x in partition._solution.score_losses.items() if x > 0}:
        lows = np.array([scores[count] for count in score_losses])
        tops, label = lows + list(score_losses.values()), "lost as starts disagree"
        ax.vlines(list(score_losses), lows, tops, colors="#bbbbbb", zorder=1, label=label)
    if max(scores) > 10 * min(scores) > 0:
        ax.set_xscale("log")
    ax.legend(ncols=2, **style.ABOVE)
    return ax
