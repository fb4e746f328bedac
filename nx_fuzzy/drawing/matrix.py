"""The heat map of a matrix, ordered by community."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.measures.roles import lone_nodes
from ..core.memberships.matrices import dominant, one_hot
from ..core.rows import reduce_rows
from ..inputs.graphs.reader import Graph, read_graph
from ..inputs.memberships.reader import read_memberships
from ..inputs.nodes.values import read_names
from . import style
from .key import Key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Past this many nodes, neighbouring rows share a pixel.
_PIXELS = 800
#: The levels into which the strip of memberships is cut.
_STRIP = 50
_NAMED = 40


def plot_matrix(
    G: Any, memberships: Any, *, ax: "Axes | None" = None, weight: Any = "weight"
) -> "Axes":
    """Plot the weights as a heat map ordered by community, with the memberships along its top.

    Within a community the firmest members come first, so its bridges lie at its end.
    Directions are added up and the diagonal is left blank. Negative weights are red. The
    colours stop at the 99th percentile, and the bar ends in an arrow where that clips.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> ax = nf.plot_matrix(nx.path_graph("acbd"), [{"b", "d"}, {"a", "c", "b"}])
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['d', 'b', 'a', 'c']
    """
    graph = read_graph(G, weight)
    found, n = read_memberships(memberships, graph), len(graph.nodes)
    memberships, ax = found.matrix, style.axes(ax, (7.5, 6.5))
    called, is_lone = read_names(graph, "auto"), lone_nodes(memberships) | ~graph.non_isolated
    key = Key.of(found, is_lone).with_members(found, graph, called)
    if not n:
        return ax
    labels, size = dominant(memberships), min(n, _PIXELS)
    order = np.lexsort((-reduce_rows(np.maximum, memberships, memberships.data), labels))
    pixels = np.argsort(order) * size // n

    cells = _mean_weights(graph, pixels, size)
    top = np.quantile(np.abs(cells[cells != 0]), 0.99) if cells.any() else 1.0
    low, colours = (-top, "RdBu") if cells.min() < 0 else (0, "Blues")
    image = ax.imshow(cells, cmap=colours, vmin=low, vmax=top, extent=(0, n, n, 0))
    clipped = ["neither", "min", "max", "both"][(cells.min() < low) + 2 * (cells.max() > top)]
    style.colour_bar(ax, image, extend=clipped, label="weight" if size == n else "mean weight")
    names = list(map(called.text, order)) if n <= _NAMED else []
    ax.set_yticks(np.arange(len(names)) + 0.5, names, fontsize=7, **style.LITERAL)

    sizes = np.bincount(labels, minlength=len(found.keys))
    ends, shown = sizes.cumsum(), key.shown[sizes[key.shown] * 50 >= n]
    centres = ends[shown] - sizes[shown] / 2
    ax.set_xticks(centres, [key.names[k] for k in shown], **style.LITERAL)
    ax.set_xlabel("community")
    for k in shown:
        corners = ends[k] - sizes[k] * np.array([[1, 0, 0, 1, 1], [1, 1, 0, 0, 1]])
        ax.plot(*corners, color="#444444", linewidth=0.6)

    # Each column of the strip stacks the memberships of its nodes, the largest at the bottom.
    shares, strip = one_hot(pixels, size).T.tocsr() @ memberships, np.empty((_STRIP, size, 3))
    for column in range(size):
        row = shares[[column]]
        by_share = np.argsort(-row.data, kind="stable")
        heights = row.data[by_share].cumsum() / row.data.sum() * _STRIP
        strip[:, column] = key.colours[
            row.indices[by_share][heights.searchsorted(np.arange(_STRIP) + 0.5)]
        ]
    edge = ax.inset_axes((0, 1.01, 1, 0.1))
    edge.imshow(strip, origin="lower", extent=(0, n, 0, 1), aspect="auto", interpolation="nearest")
    edge.set(xticks=[], yticks=[0, 1], ylabel="membership")
    return ax


def _mean_weights(graph: Graph, pixels: Ints, size: int) -> Floats:
    sums, counts = np.zeros(size * size), np.bincount(pixels)
    for rows, columns, weights in graph.adjacency_blocks():
        positions = pixels[rows, None] * size + pixels[columns]
        sums += np.bincount(positions.ravel(), weights.ravel(), size * size)
    return sums.reshape(size, size) / np.maximum(np.outer(counts, counts) - np.diag(counts), 1)
