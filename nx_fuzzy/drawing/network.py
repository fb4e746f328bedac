"""Draw a graph with its memberships."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import (
    Floats,
    Sparse,
    column_sums,
    dominant,
    entry_rows,
    keep_entries,
    one_hot,
    pattern,
    per_entry,
    positive,
    row_sums,
)
from ..core.dense_blocks import padded_blocks
from ..core.measures.quality import bridgeness, shared_membership
from ..core.measures.roles import BRIDGE, roles
from ..core.thinning import suitable, thin
from ..inputs.checks import choice, entropy, number, show
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs import Graph, read_graph
from ..inputs.memberships import Memberships, read_memberships
from ..inputs.node_values import read_positions
from ..results.centrality import centralities
from . import style
from .layout import layout
from .style import Key

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Past this many nodes, each would be a pixel or two.
_MAX_NODES = 10_000
#: Up to this many nodes all are named, and past it so many of the bridges.
_ALL_NAMED, _BRIDGES_NAMED = 50, 10
#: About the width of the default axes, in points.
_WIDTH = 420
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
        Instead of pies, shade the nodes by bridgeness or by their degree in that community.
    centrality : str or dict, optional
        With ``shade="bridgeness"``, the correction as in :func:`bridgeness`.
    node_size : float, optional
        As in ``nx.draw``. The default shrinks as the graph grows.
    with_labels : bool, optional
        Name the nodes; by default all of up to 50, and else the ten highest bridges by
        bridgeness times degree.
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
    graph = read_graph(G, weight)
    found, n = read_memberships(memberships, graph), len(graph.nodes)
    shading = _shading(graph, found, shade, centrality)
    size = None if node_size is None else number("node_size", node_size, 0)
    if choice("marks", marks, ("auto", "nodes", "communities")) == "auto":
        marks = "communities" if n > _MAX_NODES and pos is None else "nodes"
    points = None if pos is None else read_positions(graph, pos)
    key, memberships, k = (
        Key.of(found, graph.linked),
        found.matrix,
        suitable(n, graph.link_blocks()),
    )
    links = drawn = graph.links if k is None else thin(n, graph.link_blocks(), k)
    radii, values = np.full(n, 0.5), None if shading is None else shading[0]
    if marks == "communities" and n:
        sizes = column_sums(memberships)
        points, values = (
            x if x is None else (memberships.T @ x).T / sizes for x in (points, values)
        )
        points = None if points is None else points.T
        links, radii = _community_links(links, memberships), np.sqrt(sizes / sizes.mean()) / 2
        drawn, memberships = _strongest_two(links), one_hot(np.arange(len(sizes)), len(sizes))
    scale = np.sqrt(min(15_000 / (len(radii) + 1), 400))
    if points is None:
        points = layout(links, memberships if marks == "nodes" else None, radii, entropy(seed))
        scale = min(0.85 * _WIDTH / (np.ptp(points, axis=0).max() + 2), 20) if n else scale
    areas = np.square(2 * radii) * (scale**2 if size is None else size)

    ax = style.axes(ax, (8, 6.5))
    _edges(ax, points, drawn)
    rim = np.clip(np.sqrt(areas) / 16 - 0.2, 0, 0.5)
    ax.scatter(
        *points.T, s=areas, facecolors="none", edgecolors="#444444", linewidths=rim, zorder=3
    )
    if shading is None:
        _pies(ax, points, memberships, key.colours, areas)
        if legend and n:
            key.add_legend(ax)
            key.add_numbers(ax, points, dominant(memberships))
    else:
        dots = ax.scatter(
            *points.T, s=areas, c=values, cmap="Blues", vmin=0, vmax=shading[1], zorder=2
        )
        dots.set_linewidth(0)
        if legend:
            ax.figure.colorbar(dots, ax=ax, shrink=0.7).set_label(shading[2], **style.LITERAL)
    if pos is None:
        ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08 if len(points) < 1_000 else 0.02)
    ax.set_axis_off()
    if marks == "nodes":
        _names(ax, points, graph, links, memberships, with_labels)
    return ax


def _community_links(links: Sparse, memberships: Sparse) -> Sparse:
    """Link communities by the degree that they share, and faintly by their ties."""
    ties = sp.csr_array(memberships.T @ pattern(positive(links)) @ memberships)
    between = (
        shared_membership(memberships, memberships) + ties / max(links.nnz / links.shape[0], 1) / 10
    )
    return keep_entries(between, entry_rows(between) != between.indices)


def _strongest_two(links: Sparse) -> Sparse:
    return thin(links.shape[0], padded_blocks(links), 2)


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


def _names(
    ax: "Axes",
    points: Floats,
    graph: Graph,
    links: Sparse,
    memberships: Sparse,
    wanted: bool | None,
) -> None:
    if len(points) <= _ALL_NAMED if wanted is None else wanted:
        for row, point in enumerate(points):
            style.halo_text(ax, point, graph.nodes.text(row), fontsize=7)
    elif wanted is None:
        bridges = np.flatnonzero(roles(links, memberships, 1.0) == BRIDGE)
        rank = (bridgeness(memberships, graph.linked) * row_sums(positive(links)))[bridges]
        if len(named := bridges[np.argsort(-rank, kind="stable")[:_BRIDGES_NAMED]]):
            style.name_points(ax, points[named], [graph.nodes.text(row) for row in named])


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
        values = bridgeness(found.matrix, graph.linked) * centralities(graph, centrality)
        return values, None, f"{name}-corrected bridgeness"
    if shade is None:
        return None
    if shade == "bridgeness":
        return bridgeness(found.matrix, graph.linked), 1.0, "bridgeness"
    if shade not in found.keys:
        raise FuzzyInputError(
            f"shade={show(shade)} is not known. Use 'bridgeness' or one of {show(found.keys)}."
        )
    column = found.matrix[:, [found.keys.index(shade)]].toarray()[:, 0]
    return column, 1.0, f"degree in community {shade}"
