"""Draw a graph with its memberships."""

import textwrap
from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Sparse
from ..core.memberships.matrices import dominant
from ..core.rows import entry_positions, entry_rows, per_entry
from ..inputs.checks import number
from . import style
from .key import shortened
from .scene import Scene

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The least diameter of a marked node, and of the first, in points.
_MARKED, _FIRST = 12, 18
#: So many of the first bridge's edges are brought out.
_EDGES = 60
#: Edges fade once their lengths add up to this many widths, or they would paint the ground grey.
_INK = 150
#: The smallest type of a caption, in points.
_LEGIBLE = 7
#: A panel is small if it is under so many points wide.
_SMALL = 250


def draw(
    G: Any,
    memberships: Any,
    *,
    by: Any = None,
    pos: Any = None,
    ax: "Axes | None" = None,
    shade: Hashable | None = None,
    centrality: Any = None,
    node_size: float | None = None,
    with_labels: Any = None,
    labels: Any = "auto",
    legend: bool = True,
    caption: bool | None = None,
    marks: str = "auto",
    weight: Any = "weight",
    seed: Any = 0,
) -> "Axes":
    """Draw the graph with each node as a pie of its memberships, or shaded by one value.

    The first ten bridges of :func:`find_bridges` have a black ring and their name, and a caption
    says what the first three lie between. Where nodes have names, the legend calls each community
    after its most central members. Lone and isolated nodes are grey, and stay out of it.
    Heavier ties are wider, and negative ones dashed and red. Of a dense matrix, each node's
    strongest ties are drawn, whatever their signs.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`. `G` may be a part
        of their graph, and keeps its colours.
    by : labels, optional
        A label for each node, in any form that :func:`fuzzify` takes for groups. The legend and the
        caption then call each community after its commonest label.
    pos : dict, DataFrame, igraph Layout or n-by-2 array, optional
        The nodes' positions. By default they follow the memberships: communities separate, bridges
        lie between them, and the components are set in rows. Those that are one community are drawn
        smaller if they would crowd out the others.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.
    shade : "bridgeness" or a community, optional
        Instead of pies, shade the nodes by bridgeness or by their membership in that
        community, from 0 to the highest value.
    centrality : str or dict, optional
        With ``shade="bridgeness"``, the correction as in :func:`bridgeness`.
    node_size : float, optional
        As in ``nx.draw``. The default shrinks as the graph grows.
    with_labels : bool or list of nodes, optional
        Name all nodes, none, or those listed, which then get the rings. So the result of
        ``find_bridges(..., fdr=0.05)`` rings exactly the nodes that pass. By default all of up to
        50 are named, and else the first bridges.
    labels : str, mapping or None, default "auto"
        What the nodes are called: the name of a node attribute, ``{node: name}``, or None for their
        ids. "auto" takes the attribute ``label`` or ``name``, if all nodes have it.
    legend : bool, default True
        Add the legend or the colour bar. Past ten communities colours alone no longer tell them
        apart, so the 36 largest are also numbered in the drawing.
    caption : bool, optional
        Add the caption; by default with the legend.
    marks : {"auto", "nodes", "communities"}, default "auto"
        "communities" draws a disc for each of the 2,000 largest, with the area of its size, and
        links it to the two that it shares most with. The first bridges lie between their discs.
        "auto" does so past 10,000 nodes, unless `pos` or a list of nodes is given.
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
        G, memberships, pos=pos, shade=shade, centrality=centrality, marks=marks,
        with_labels=with_labels, labels=labels, by=by, weight=weight, seed=seed,
    )  # fmt: skip
    points, key, shading = scene.points, scene.key, scene.shading
    ax = style.axes(ax, (8, 6.5))
    slot = style.width(ax)
    if legend and shading is None and len(points):
        key.add_legend(ax)
    width = min(ax.get_window_extent().size * [1, 1.2]) * 72 / ax.figure.dpi
    if size is None:
        size = scene.diameter(width, is_laid_out=pos is None) ** 2
    shared = ax.get_shared_x_axes(), ax.get_shared_y_axes()
    is_shared = any(len(group.get_siblings(ax)) > 1 for group in shared)
    if is_shared and pos is None and len(points):  # all panels must suit the same limits
        points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1)
        scene = replace(scene, points=points)
    areas, marked = np.square(2 * scene.radii) * size, scene.marked
    areas[marked] = np.maximum(areas[marked], _MARKED**2)
    areas[marked[:1]] = np.maximum(areas[marked[:1]], _FIRST**2)

    _edges(ax, points, scene.adjacency)
    rim = np.clip(np.sqrt(areas) / 16 - 0.2, 0, 0.5)
    ax.scatter(
        *points.T, s=areas, facecolors="none", edgecolors="#444444", linewidths=rim, zorder=3
    )
    if len(marked):
        _mark(ax, scene, areas)
    dots = _fill(ax, scene, np.arange(len(points)), areas, zorder=2)
    if legend and shading is not None:
        style.colour_bar(ax, dots).set_label(shading.title, **style.LITERAL)
    if pos is None and not is_shared:
        ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.08 if len(points) < 1_000 else 0.02)
    ax.set_axis_off()
    if legend if caption is None else caption:
        _caption(ax, scene.caption(), scene.ring_note(), slot)
    _names(ax, scene, areas)
    if legend and shading is None:
        rings = np.column_stack([points[marked], np.sqrt(areas[marked]) / 2])
        is_own = scene.shows_nodes | (scene.rows < 0)  # a bridge among discs lies outside its own
        key.add_numbers(ax, points[is_own], dominant(scene.memberships)[is_own], rings)
    return ax


def _edges(ax: "Axes", points: Floats, adjacency: Sparse) -> None:
    from matplotlib.collections import LineCollection

    upper = sp.csr_array(sp.triu(adjacency))
    segments = np.stack([points[entry_rows(upper)], points[upper.indices]], axis=1)
    length = np.hypot(*np.diff(segments, axis=1)[:, 0].T).sum()
    ink = min(_INK * np.ptp(points, axis=0).max() / length, 1.0) if length else 1.0
    widths = (0.3 + 0.3 * ink) * style.edge_widths(upper.data)
    for keep, colour, dashes in (upper.data > 0, "#aaaaaa", "-"), (upper.data < 0, style.RED, "--"):
        if keep.any() or dashes == "-":
            lines = LineCollection(list(segments[keep]), colors=colour, linestyles=dashes, zorder=1)
            lines.set(linewidth=widths[keep], alpha=max(ink, 0.02))
            ax.add_collection(lines)


def _mark(ax: "Axes", scene: Scene, areas: Floats) -> None:
    """Lift the marked nodes above the others, in a ring, and bring out the first one's edges."""
    from matplotlib.collections import LineCollection

    rows, points, adjacency = scene.marked[::-1], scene.points, scene.adjacency
    positions = entry_positions(adjacency, rows[-1:])
    positions = positions[np.argsort(-adjacency.data[positions], kind="stable")[:_EDGES]]
    positions = positions[adjacency.data[positions] > 0]
    ends, widths = adjacency.indices[positions], 0.8 * style.edge_widths(adjacency.data)[positions]
    segments = [[points[rows[-1]], end] for end in points[ends]]
    own = 0.8 * scene.key.colours[dominant(scene.memberships[ends])]
    colours = own if scene.shading is None else "#444444"
    layer = 3.2 if len(points) > 1_000 else 1.5  # above the nodes only where those would bury them
    ax.add_collection(LineCollection(segments, colors=colours, linewidths=widths, zorder=layer))
    _fill(ax, scene, rows, areas, zorder=3.5)
    x, y = points[rows].T
    ax.scatter(x, y, s=areas[rows], facecolors="none", edgecolors="k", linewidths=1.6, zorder=3.6)


def _caption(ax: "Axes", lines: list[str], note: str, width: float) -> None:
    from matplotlib.offsetbox import AnchoredText

    lines = lines[:1] if width < _SMALL else lines  # a small panel has room for the first alone
    if lines := [*lines, note] if note else lines:
        size = max(min(9, 1.7 * width / max(map(len, lines))), _LEGIBLE)
        lines = [
            textwrap.fill(x, max(round(1.7 * width / size), 20), subsequent_indent="  ")
            for x in lines
        ]
        font = {"fontsize": size, **style.LITERAL}
        anchor: dict[str, Any] = {"bbox_to_anchor": (0, 0), "bbox_transform": ax.transAxes}
        anchor |= {"loc": "upper left", "pad": 0, "borderpad": 0}
        caption = ax.add_artist(AnchoredText("\n".join(lines), prop=font, frameon=False, **anchor))
        style.make_room_below(ax, caption)


def _fill(ax: "Axes", scene: Scene, rows: Ints, areas: Floats, zorder: float) -> Any:
    """Shade some marks, or draw them as pies, whose slices stay round at any zoom as markers."""
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    if (shading := scene.shading) is not None:
        look: dict[str, Any] = {"cmap": "Blues", "vmin": 0, "vmax": shading.top, "linewidths": 0}
        x, y = scene.points[rows].T
        return ax.scatter(x, y, s=areas[rows], c=shading.values[rows], zorder=zorder, **look)
    memberships = scene.memberships[rows]
    ends = np.cumsum(memberships.data)
    ends -= per_entry(memberships, np.append(0, ends)[memberships.indptr[:-1]])
    to_marker = Affine2D().scale(0.5).rotate_deg(90)
    whole = Path.unit_circle().transformed(to_marker)
    paths = [
        whole if share == 1 else Path.wedge(360 * (end - share), 360 * end).transformed(to_marker)
        for share, end in zip(memberships.data, ends, strict=True)
    ]
    rows, faces = per_entry(memberships, rows), scene.key.colours[memberships.indices]
    x, y = scene.points[rows].T
    slices = ax.scatter(x, y, s=areas[rows], facecolors=faces, linewidths=0, zorder=zorder)
    slices.set_paths(paths)
    return slices


def _names(ax: "Axes", scene: Scene, areas: Floats) -> None:
    points, marked = scene.points, scene.marked
    if scene.labelled is True and scene.shows_nodes:
        for row, point in enumerate(points):
            weight = "bold" if row in marked else "normal"
            style.halo_text(ax, point, scene.names.text(row), fontsize=7, fontweight=weight)
    elif scene.labelled is not False and len(marked):
        names = [shortened(scene.names.text(row)) for row in scene.rows[marked]]
        bold = [{"fontsize": 9, "fontweight": "bold"}] * (
            not isinstance(scene.labelled, np.ndarray)
        )
        style.name_points(ax, points[marked], names, areas[marked].max() ** 0.5 / 2, bold)
