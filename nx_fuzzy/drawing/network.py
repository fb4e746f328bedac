"""Draw a graph with its memberships."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import (
    Floats,
    Sparse,
    dominant,
    entry_rows,
    per_entry,
)
from ..core.measures.roles import roles
from ..inputs.checks import number
from . import style
from .scene import ALL_NAMED, Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Where not all nodes are named, so many of the bridges are.
_BRIDGES_NAMED = 10
#: Edges fade once their lengths add up to this many widths, or they would paint the ground grey.
_INK = 150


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
    marks: str = "auto",
    weight: Any = "weight",
    seed: Any = 0,
) -> "Axes":
    """Draw the graph with each node as a pie of its memberships, or shaded by one value.

    Negative ties are dashed and red. Of a dense matrix, each node's strongest ties are drawn.
    Communities that only isolated nodes hold are grey, and stay out of the legend.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        Memberships in any accepted form.
    pos : dict, igraph Layout or n-by-2 array, optional
        The nodes' positions. By default they follow the memberships: communities separate, bridges
        lie between them, and the components are set in rows.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.
    shade : "bridgeness" or a community, optional
        Instead of pies, shade the nodes by bridgeness or by their membership in that
        community.
    centrality : str or dict, optional
        With ``shade="bridgeness"``, the correction as in :func:`bridgeness`.
    node_size : float, optional
        As in ``nx.draw``. The default shrinks as the graph grows.
    with_labels : bool, optional
        Name the nodes; by default all of up to 50, and else the ten highest bridges by
        bridgeness times strength.
    legend : bool, default True
        Add the legend or the colour bar. With more than ten communities colours alone
        no longer tell them apart, so the 36 largest are also numbered in the drawing.
    marks : {"auto", "nodes", "communities"}, default "auto"
        "communities" draws a disc for each community, with the area of its size, and links it
        to the two that it shares most with. "auto" does so past 10,000 nodes, unless `pos` is
        given.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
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
    size = None if node_size is None else number("node_size", node_size, 0)
    scene = Scene.of(
        G, memberships, pos=pos, shade=shade, centrality=centrality, marks=marks, weight=weight,
        seed=seed,
    )  # fmt: skip
    points, key, shading = scene.points, scene.key, scene.shading
    ax = style.axes(ax, (8, 6.5))
    if legend and shading is None and len(points):
        key.add_legend(ax)
    width = min(ax.get_window_extent().size * [1, 1.2]) * 72 / ax.figure.dpi
    if size is None:
        size = scene.diameter(width, is_laid_out=pos is None) ** 2
    areas = np.square(2 * scene.radii) * size

    _edges(ax, points, scene.links)
    rim = np.clip(np.sqrt(areas) / 16 - 0.2, 0, 0.5)
    ax.scatter(
        *points.T, s=areas, facecolors="none", edgecolors="#444444", linewidths=rim, zorder=3
    )
    if shading is None:
        _pies(ax, points, scene.memberships, key.colours, areas)
        if legend and len(points):
            key.add_numbers(ax, points, dominant(scene.memberships))
    else:
        dots = ax.scatter(
            *points.T, s=areas, c=shading.values, cmap="Blues", vmin=0, vmax=shading.top, zorder=2
        )
        dots.set_linewidth(0)
        if legend:
            ax.figure.colorbar(dots, ax=ax, shrink=0.7).set_label(shading.title, **style.LITERAL)
    if pos is None:
        ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08 if len(points) < 1_000 else 0.02)
    ax.set_axis_off()
    if scene.shows_nodes:
        _names(ax, scene, with_labels)
    return ax


def _edges(ax: "Axes", points: Floats, links: Sparse) -> None:
    from matplotlib.collections import LineCollection

    upper = sp.csr_array(sp.triu(links))
    segments = np.stack([points[entry_rows(upper)], points[upper.indices]], axis=1)
    length = np.hypot(*np.diff(segments, axis=1)[:, 0].T).sum()
    ink = min(_INK * np.ptp(points, axis=0).max() / length, 1.0) if length else 1.0
    look = {"linewidths": 0.3 + 0.3 * ink, "alpha": max(ink, 0.02), "zorder": 1}
    ax.add_collection(LineCollection(list(segments[upper.data > 0]), colors="#aaaaaa", **look))
    if hostile := list(segments[upper.data < 0]):
        ax.add_collection(LineCollection(hostile, colors=style.RED, linestyles="--", **look))


def _pies(ax: "Axes", points: Floats, memberships: Sparse, colours: Floats, areas: Floats) -> None:
    """Draw all slices as the markers of one collection, which stay round at any zoom."""
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    ends = np.cumsum(memberships.data)
    ends -= per_entry(memberships, np.append(0, ends)[memberships.indptr[:-1]])
    to_marker = Affine2D().scale(0.5).rotate_deg(90)
    whole = Path.unit_circle().transformed(to_marker)
    paths = [
        whole if share == 1 else Path.wedge(360 * (end - share), 360 * end).transformed(to_marker)
        for share, end in zip(memberships.data, ends, strict=True)
    ]
    rows, faces = entry_rows(memberships), colours[memberships.indices]
    x, y = points[rows].T
    slices = ax.scatter(x, y, s=areas[rows], facecolors=faces, linewidths=0, zorder=2)
    slices.set_paths(paths)


def _names(ax: "Axes", scene: Scene, wanted: bool | None) -> None:
    points, nodes = scene.points, scene.graph.nodes
    if len(points) <= ALL_NAMED if wanted is None else wanted:
        for row, point in enumerate(points):
            style.halo_text(ax, point, nodes.text(row), fontsize=7)
    elif wanted is None:
        named = scene.top_bridges(roles(scene.graph.links, scene.memberships, 1.0))[:_BRIDGES_NAMED]
        if len(named):
            style.name_points(ax, points[named], [nodes.text(row) for row in named])
