"""Draw a graph with its degrees."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, column_sums, dominant, entry_rows, per_entry
from ..core.quality import bridgeness
from ..inputs.checks import entropy, number, show
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs import Graph, read_graph
from ..inputs.layouts import read_positions
from ..inputs.memberships import Memberships, read_memberships
from ..results.centrality import centralities
from . import style
from .layout import layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes


_MAX_LEGEND = 36


def draw(
    G: Any,
    memberships: Any,
    *,
    pos: Any = None,
    ax: "Axes | None" = None,
    shade: Hashable | None = None,
    centrality: Any = None,
    node_size: float | None = None,
    with_labels: bool | None = None,
    legend: bool = True,
    weight: Any = "weight",
    seed: Any = 0,
) -> "Axes":
    """Draw the graph with each node as a pie of its degrees, or shaded by one value.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        Degrees in any accepted form.
    pos : dict, igraph Layout or n-by-2 array, optional
        The nodes' positions. The default spring layout is slow beyond a few thousand nodes.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.
    shade : "bridgeness" or a community, optional
        Instead of pies, shade the nodes by bridgeness or by their degree in that community.
    centrality : str or dict, optional
        With ``shade="bridgeness"``, the correction as in :func:`bridgeness`.
    node_size : float, optional
        As in ``nx.draw``. The default shrinks as the graph grows.
    with_labels : bool, optional
        Name the nodes; by default up to 50 of them.
    legend : bool, default True
        Add the legend or the colour bar. With more than ten communities colours alone
        no longer tell them apart, so the 36 largest are also numbered in the drawing.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights, for `centrality`.
    seed : int, default 0
        The seed of the default layout.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> ax = nf.draw(G, nf.fuzzy_communities(G, 2, seed=1))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['0', '1']
    """
    graph = read_graph(G, weight)
    found, n = read_memberships(memberships, graph), len(graph.nodes)
    shading = _shading(graph, found, shade, centrality)
    size = min(15_000 / (n + 1), 400) if node_size is None else number("node_size", node_size, 0)
    points = layout(graph.links, entropy(seed)) if pos is None else read_positions(graph, pos)
    ax = style.axes(ax, (8, 6.5))
    from matplotlib.collections import LineCollection

    upper = sp.csr_array(sp.triu(graph.links))
    segments = np.stack([points[entry_rows(upper)], points[upper.indices]], axis=1)
    ax.add_collection(LineCollection(list(segments), colors="#bbbbbb", linewidths=0.6, zorder=1))
    ax.scatter(*points.T, s=size, facecolors="none", edgecolors="#444444", linewidths=0.5, zorder=3)
    if shading is None:
        _pies(ax, points, found, size)
        if legend and n:
            _legend(ax, points, found)
    else:
        values, top, label = shading
        dots = ax.scatter(*points.T, s=size, c=values, cmap="Blues", vmin=0, vmax=top, zorder=2)
        if legend:
            ax.figure.colorbar(dots, ax=ax, shrink=0.7).set_label(label, **style.LITERAL)
    if n <= 50 if with_labels is None else with_labels:
        for row, point in enumerate(points):
            _halo_text(ax, point, graph.nodes.text(row), fontsize=7)
    ax.margins(0.08)
    ax.set_axis_off()
    return ax


def _pies(ax: "Axes", points: Floats, found: Memberships, size: float) -> None:
    """Draw all slices as the markers of one collection, which stay round at any zoom."""
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    degrees = found.degrees
    ends = np.cumsum(degrees.data)
    ends -= per_entry(degrees, np.append(0, ends)[degrees.indptr[:-1]])
    to_marker = Affine2D().scale(0.5).rotate_deg(90)
    whole = Path.unit_circle().transformed(to_marker)
    paths = [
        whole if share == 1 else Path.wedge(360 * (end - share), 360 * end).transformed(to_marker)
        for share, end in zip(degrees.data, ends, strict=True)
    ]
    x, y = points[entry_rows(degrees)].T
    colours = style.palette(len(found.keys))[degrees.indices]
    ax.scatter(x, y, s=size, facecolors=colours, linewidths=0, zorder=2).set_paths(paths)


def _legend(ax: "Axes", points: Floats, found: Memberships) -> None:
    from matplotlib.patches import Patch

    count, colours = len(found.keys), style.palette(len(found.keys))
    shown = np.sort(np.argsort(-column_sums(found.degrees), kind="stable")[:_MAX_LEGEND])
    box = ax.legend(
        [Patch(facecolor=colours[k], edgecolor="#444444", linewidth=0.5) for k in shown],
        ["-"] * len(shown),  # the real names go in below, since a leading "_" would hide one
        title="community" if count == len(shown) else f"largest of {count:,}",
        loc="center left", bbox_to_anchor=(1, 0.5), ncols=1 + (len(shown) > 18), frameon=False,
    )  # fmt: skip
    labels = dominant(found.degrees)
    for k, text in zip(shown, box.get_texts(), strict=True):
        text.set(text=str(found.keys[k]), **style.LITERAL)
        if count > len(style.BASE) and (labels == k).any():
            centre = np.median(points[labels == k], axis=0)
            _halo_text(ax, centre, str(found.keys[k]), fontsize=10, fontweight="bold")


def _halo_text(ax: "Axes", point: Floats, text: str, **font: Any) -> None:
    from matplotlib.patheffects import withStroke

    halo = [withStroke(linewidth=2, foreground="white")]
    ax.text(
        point[0],
        point[1],
        text,
        ha="center",
        va="center",
        path_effects=halo,
        zorder=4,
        **font,
        **style.LITERAL,
    )


def _shading(
    graph: Graph, found: Memberships, shade: Any, centrality: Any
) -> tuple[Floats, float | None, str] | None:
    """Return the values to shade by, the top of their scale and its title; None for pies."""
    if centrality is not None:
        if shade != "bridgeness":
            raise FuzzyInputError(
                "centrality corrects bridgeness. Pass shade='bridgeness' too, or drop it."
            )
        name = centrality if isinstance(centrality, str) else "centrality"
        values = bridgeness(found.degrees, graph.linked) * centralities(graph, centrality)
        return values, None, f"{name}-corrected bridgeness"
    if shade is None:
        return None
    if shade == "bridgeness":
        return bridgeness(found.degrees, graph.linked), 1.0, "bridgeness"
    if shade not in found.keys:
        raise FuzzyInputError(
            f"shade={show(shade)} is not known. Use 'bridgeness' or one of {show(found.keys)}."
        )
    column = found.degrees[:, [found.keys.index(shade)]].toarray()[:, 0]
    return column, 1.0, f"degree in community {shade}"
