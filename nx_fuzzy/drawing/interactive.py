"""The network as a figure to explore, on Plotly."""

import html
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Mask, Sparse
from ..core.measures.roles import BRIDGE, OUTLIER, REGULAR, ROLES
from ..core.memberships.matrices import dominant
from ..core.rows import entry_rows, is_other, keep_entries, ranks_in_rows, row_sums, with_data
from ..core.weights import positive
from ..inputs.checks import number
from ..inputs.errors import optional_import
from ..results.views import row_dicts
from . import style
from .scene import MAX_NODES, Scene

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: Past this many edges, a browser grows slow and the picture grey.
_MAX_EDGES = 10_000
#: The figure's height, and about that of the network in it, in pixels.
_HEIGHT, _SIDE = 760, 640
#: A hover lists so many memberships or bridges.
_LISTED = 6
#: The opacity of the nodes and edges that "Bridges alone" fades.
_FADED = {"markers": 0.2, "markers+text": 0.2, "lines": 0.04}
_INK, _HALO = "#222222", ", ".join(["0 0 3px white"] * 8)
#: Where a name may go beside its mark, in steps of half its own width and height.
_PLACES = {
    "top center": (0, 1), "bottom center": (0, -1), "middle right": (1, 0), "middle left": (-1, 0),
    "top right": (1, 1), "top left": (-1, 1), "bottom right": (1, -1), "bottom left": (-1, -1),
}  # fmt: skip


def explore(
    G: Any,
    memberships: Any,
    *,
    by: Any = None,
    weight: Any = "weight",
    pos: Any = None,
    shade: Hashable | None = None,
    centrality: Any = None,
    node_size: float | None = None,
    with_labels: Any = None,
    labels: Any = "auto",
    legend: bool = True,
    caption: bool = True,
    marks: str = "auto",
    seed: Any = 0,
) -> "Figure":
    """Return the network as an interactive figure, with the layout and colours of :func:`draw`.

    A node has the colour of its dominant community. A mixed one has a rim in the colour of its
    second, which is wider the larger that share. Bridges are diamonds, and the first ten of
    :func:`find_bridges` are named. Hovering shows a node's name, memberships, bridgeness and role.
    A click in the legend hides a community, and a double click isolates it. The button "Bridges
    alone" fades all but the bridges and their ties.

    Past 10,000 ties the strongest are drawn, and past 10,000 nodes a disc for each community. The
    figure then says so. It is neither shown nor saved: a notebook shows it, and
    ``figure.write_html(path)`` writes one file that opens offline.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`. `G` may be a part
        of their graph, and keeps its colours.
    by, weight, pos, shade, centrality, node_size, with_labels, labels : optional
        As in :func:`draw`.
    legend, caption, marks, seed : optional
        As in :func:`draw`.

    Returns
    -------
    plotly.graph_objects.Figure

    Raises
    ------
    ImportError
        If Plotly is missing. It comes with the ``explore`` extra.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.barbell_graph(4, 1)
    >>> figure = nf.explore(G, nf.fit(G, seed=1))
    >>> sorted(trace.name for trace in figure.data if trace.showlegend)
    ['0', '1', 'ties between']
    """
    plotly = optional_import("plotly.graph_objects", "explore")
    size = None if node_size is None else number("node_size", node_size, 0)
    scene = Scene.of(
        G, memberships, pos=pos, shade=shade, centrality=centrality, marks=marks,
        with_labels=with_labels, labels=labels, by=by, weight=weight, seed=seed,
    )  # fmt: skip
    diameter = max(scene.diameter(_SIDE, is_laid_out=pos is None), 4) if size is None else size**0.5
    view = _Marks(scene, diameter)
    edges, groups = _strongest(scene.adjacency), view.groups()
    traces = list(_edge_traces(scene.points, edges, groups))
    traces += _bridge_edges(scene, view.colours)
    layers = np.maximum(view.is_bridge, 2 * view.is_marked)  # bridges on top, named ones highest
    for layer in range(3):
        for rank, (name, members) in enumerate(groups):
            if len(rows := np.flatnonzero(members & (layers == layer))):
                trace = view.trace(rows) | {"name": name, "legendgroup": str(rank)}
                bridges = {"name": f"bridges of {name}", "meta": "bridges"}
                traces.append(trace | bridges if layer else trace)
    # The legend's own traces are empty, so that it looks the same whatever is hidden.
    traces += [
        view.swatch(members, name, rank) for rank, (name, members) in enumerate(groups) if name
    ]
    notes = [*map(_literal, scene.caption() if caption else ()), *_notes(scene, edges.nnz)]
    figure = plotly.Figure(traces, _layout(scene, notes, legend, is_laid_out=pos is None))
    if view.is_bridge.any():
        figure.update_layout(updatemenus=[_buttons(traces)])
    return figure


class _Marks:
    """How each mark looks, and what it says."""

    def __init__(self, scene: Scene, diameter: float) -> None:
        self.scene, self.labels = scene, dominant(scene.memberships)
        n, key, marked = len(scene.points), scene.key, scene.marked
        self.colours = np.array([_css(colour) for colour in key.colours])
        role = np.where(scene.rows < 0, REGULAR, scene.nodes.roles[scene.rows])
        self.is_bridge, self.is_marked = role == BRIDGE, np.isin(np.arange(n), marked)
        self.symbols = np.select([self.is_bridge, role == OUTLIER], ["diamond", "square"], "circle")
        self.sizes = 2 * scene.radii * diameter
        self.sizes[self.is_bridge] = max(diameter, 5)
        self.sizes[marked] = max(1.2 * diameter, 16)

        # The discs come first, and then the nodes.
        discs, rows = self.labels[scene.rows < 0].tolist(), scene.rows[scene.rows >= 0].tolist()
        of_nodes = map(self._of_node, rows, row_dicts(scene.memberships[len(discs) :]))
        self.hovers = np.array([*self._of_communities(discs), *of_nodes], dtype=object)
        names = [*(key.names[k] for k in discs), *map(scene.names.text, rows)]
        largest = np.argsort(-scene.radii[: len(discs)], kind="stable")[: len(key.shown)]
        marked = np.append(marked, largest)
        self.texts = np.full(n, "", dtype=object)
        self.places = np.full(n, "top center", dtype=object)
        if scene.labelled is True:
            self.texts[:] = list(map(_literal, names))
        elif scene.labelled is not False:
            for row, anchor in _name_places(scene.points, marked, names):
                self.texts[row], self.places[row] = _literal(names[row]), anchor

    def _of_node(self, row: int, shares: dict[int, float]) -> str:
        held, names = Counter(shares).most_common(), self.scene.key.names
        lines = [f"<b>{_literal(self.scene.names.text(row))}</b>"]
        lines += [f"{value:.2f} in community {_literal(names[k])}" for k, value in held[:_LISTED]]
        if rest := held[_LISTED:]:
            lines.append(f"{sum(value for _, value in rest):.2f} in {len(rest)} more")
        nodes = self.scene.nodes
        lines += [f"bridgeness: {nodes.bridgeness[row]:.2f}", f"role: {ROLES[nodes.roles[row]]}"]
        return "<br>".join(lines)

    def _of_communities(self, discs: list[int]) -> Iterator[str]:
        labels, key = self.scene.nodes.community, self.scene.key
        sizes, bridges = np.bincount(labels, minlength=len(key.names)), defaultdict(list)
        for row in self.scene.bridges.tolist():
            bridges[labels[row]].append(self.scene.names.text(row))
        for k in discs:
            lines = [f"<b>community {_literal(key.title(k))}</b>"]
            lines.append(f"{sizes[k]:,} nodes, {len(bridges[k]):,} bridges")
            yield "<br>".join([*lines, *map(_literal, bridges[k][:_LISTED])])

    def groups(self) -> list[tuple[str, Mask]]:
        """Return each entry of the legend with its marks. The smallest communities share one.

        Lone nodes come last, under no name.
        """
        key = self.scene.key
        groups = [(_literal(key.title(k)), self.labels == k) for k in key.shown]
        rest = key.is_group[self.labels] & ~np.isin(self.labels, key.shown)
        groups.append((f"{len(np.unique(self.labels[rest])):,} others", rest))
        groups.append(("", ~key.is_group[self.labels]))
        return [(name, members) for name, members in groups if members.any()]

    def trace(self, rows: Ints) -> dict[str, Any]:
        """Return some marks. The rim of a mixed one has the area of its lesser memberships."""
        matrix, sizes, labels = self.scene.memberships[rows], self.sizes[rows], self.labels[rows]
        lesser = keep_entries(matrix, is_other(matrix, labels))
        share = np.minimum(row_sums(lesser), 0.6)
        rim = sizes / 2 * (1 - np.sqrt(1 - share))
        second = self.colours[dominant(lesser)]
        line = {
            "color": np.where(share > 0, second, "#ffffff").tolist(),
            "width": np.where(share > 0, np.maximum(1.3 * rim, 1), 0.5).round(1).tolist(),
        }
        marker = {"color": self.colours[labels].tolist(), "line": line, "opacity": 1}
        if (shading := self.scene.shading) is not None:
            marker = {"color": shading.values[rows].tolist(), "coloraxis": "coloraxis"}
            marker["line"] = {"color": style.GREY, "width": 0.5}
        marker |= {"size": (sizes - rim).round(1).tolist(), "symbol": self.symbols[rows].tolist()}
        x, y = self.scene.points[rows].T.tolist()
        trace = {"type": "scatter", "mode": "markers", "x": x, "y": y, "marker": marker}
        trace |= {"hovertext": self.hovers[rows].tolist(), "hoverinfo": "text", "showlegend": False}
        if any(texts := self.texts[rows].tolist()):
            font = {"color": _INK, "size": 12, "weight": "bold", "shadow": _HALO}
            trace |= {"mode": "markers+text", "text": texts, "textfont": font, "cliponaxis": False}
            trace["textposition"] = self.places[rows].tolist()
        return trace

    def swatch(self, members: Mask, name: str, rank: int) -> dict[str, Any]:
        """Return the entry of the legend for some marks."""
        first, *others = np.unique(self.labels[members])
        is_plain = others or self.scene.shading is not None
        marker = {"color": _css(style.PALE) if is_plain else self.colours[first], "size": 12}
        trace = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "marker": marker}
        entry = {"name": name, "legendgroup": str(rank), "legendrank": rank, "showlegend": True}
        return trace | entry | {"meta": "legend", "hoverinfo": "skip"}


def _literal(text: str) -> str:
    """Keep Plotly from reading the user's text as tags, a template or a formula."""
    return html.escape(text, quote=False).replace("%{", "&#37;{").replace("$", "&#36;")


def _css(colour: Iterable[float]) -> str:
    return "#" + "".join(f"{round(255 * part):02x}" for part in colour)


def _name_places(points: Floats, rows: Ints, names: list[str]) -> Iterator[tuple[int, str]]:
    """Yield for each name the place beside its mark that covers least of the others."""
    pixels = points * _SIDE / (np.ptp(points, axis=0).max() or 1.0)
    centres, halves = list(pixels[rows]), [np.array([8, 8])] * len(rows)
    for row in rows.tolist():
        half = np.array([4 * len(names[row]) + 2, 7])
        places = pixels[row] + np.array(list(_PLACES.values())) * (half + 9)
        covered = (half + halves - np.abs(places[:, None] - centres)).clip(0).prod(axis=2).sum(1)
        centres.append(places[best := int(covered.argmin())])
        halves.append(half)
        yield row, list(_PLACES)[best]


def _strongest(adjacency: Sparse) -> Sparse:
    """Return each edge once, and at most `_MAX_EDGES`: the heaviest.

    Among equals, every node gets one before any gets a second, so that none looks isolated.
    """
    upper = sp.csr_array(sp.triu(adjacency))
    if upper.nnz <= _MAX_EDGES:
        return upper
    lots = np.random.default_rng(0).random(adjacency.nnz)
    turns = with_data(adjacency, ranks_in_rows(adjacency, lots).astype(float))
    ends = entry_rows(upper), upper.indices
    turn = np.minimum(turns[ends], turns[ends[::-1]])
    order = np.lexsort((lots[: upper.nnz], turn, -np.abs(upper.data)))
    return keep_entries(upper, np.argsort(order) < _MAX_EDGES)


def _lines(starts: Floats, ends: Floats, opacity: float, **line: Any) -> dict[str, Any]:
    x, y = np.stack([starts, ends, np.full(starts.shape, None)], 1).reshape(-1, 2).T
    look = {"line": {"color": "#999999", "width": 0.7, **line}, "opacity": opacity}
    trace = {"type": "scatter", "mode": "lines", "x": x.tolist(), "y": y.tolist(), **look}
    return trace | {"hoverinfo": "skip", "showlegend": False}


def _bridge_edges(scene: Scene, colours: Any) -> Iterator[dict[str, Any]]:
    """Yield the bridges' edges, each in the colour of where it leads. They are hidden at first."""
    rows = scene.bridges if scene.shows_nodes else scene.marked
    edges = positive(scene.adjacency[rows])
    starts, ends = entry_rows(edges)[:_MAX_EDGES], edges.indices[:_MAX_EDGES]
    colour, is_marked = (
        colours[dominant(scene.memberships)[ends]],
        np.isin(rows[starts], scene.marked),
    )
    faint = float(np.clip(12 / np.sqrt(len(ends) + 1), 0.12, 0.6))
    for part, opacity, width in (~is_marked, faint, 0.7), (is_marked, 0.85, 1.2):
        for css in np.unique(colour[part]).tolist():
            keep = part & (colour == css)
            between = scene.points[rows[starts[keep]]], scene.points[ends[keep]]
            trace = _lines(*between, opacity, color=css, width=width)
            yield trace | {"meta": "bridge ties", "visible": False}


def _edge_traces(points: Floats, edges: Sparse, groups: list[tuple[str, Mask]]) -> Iterator[Any]:
    """Yield the edges inside each group, which are hidden with it, then the others."""
    starts, ends, is_positive = entry_rows(edges), edges.indices, edges.data > 0
    opacity = float(np.clip(25 / np.sqrt(edges.nnz + 1), 0.2, 0.8))

    # A trace has one width, so the widths go in steps of a half.
    widths = 0.7 * 1.5 ** np.round(np.log(style.edge_widths(edges.data)) / np.log(1.5))

    def lines(keep: Mask, group: str, name: str, **line: Any) -> Iterator[dict[str, Any]]:
        for k, width in enumerate(np.unique(widths[keep]).tolist()):
            some = keep & (widths == width)
            trace = _lines(points[starts[some]], points[ends[some]], opacity, width=width, **line)
            is_listed = group == name and not k
            yield trace | {"legendgroup": group, "name": name, "showlegend": is_listed}

    between = is_positive.copy()
    for rank, (name, members) in enumerate(groups):
        inside = is_positive & members[starts] & members[ends]
        yield from lines(inside, str(rank), f"ties in {name}")
        between &= ~inside
    yield from lines(between, "ties between", "ties between")
    yield from lines(~is_positive, "negative ties", "negative ties", color=style.RED, dash="dash")


def _notes(scene: Scene, n_drawn: int) -> list[str]:
    """Return how to read the figure, and what it leaves out."""
    notes = ["Rim: a node's second community.   ◆ bridge   ■ outlier"]
    if scene.shading is not None:
        notes = ["◆ bridge   ■ outlier"]
    if not scene.shows_nodes:
        why = f"Past {MAX_NODES:,} nodes, a" if len(scene.graph.nodes) > MAX_NODES else "A"
        notes = [f"{why} disc stands for each community, tied to the two it shares most with."]
        if (count := np.sum(scene.rows < 0)) < len(scene.key.names):
            notes.append(f"Showing the largest {count:,} of {len(scene.key.names):,}.")
    elif scene.neighbors is not None:
        notes.append(f"Showing each node's {scene.neighbors} strongest ties.")
    if n_drawn < scene.adjacency.nnz // 2:
        notes.append(f"Showing the strongest {n_drawn:,} of {scene.adjacency.nnz // 2:,} ties.")
    return notes


def _layout(scene: Scene, notes: list[str], legend: bool, *, is_laid_out: bool) -> dict[str, Any]:
    # A fixed range, so that hiding a community does not move the others.
    ends = np.quantile(scene.points, [0, 1], axis=0) if len(scene.points) else np.zeros((2, 2))
    margin = 0.05 * np.where(ends[1] > ends[0], ends[1] - ends[0], 10)
    spans = (ends + np.outer([-1, 1], margin)).T.tolist()
    x, y = ({"visible": False, "range": span} for span in spans)
    note = {"text": "<br>".join(notes), "x": 0, "y": 0, "xref": "paper", "yref": "paper"}
    note |= {"showarrow": False, "align": "left", "yanchor": "top", "font": {"color": "#555555"}}
    layout = {
        "template": "plotly_white",
        "height": _HEIGHT,
        "margin": {"l": 20, "r": 20, "t": 50, "b": 40 + 16 * len(notes)},
        "xaxis": x,
        "yaxis": y | ({"scaleanchor": "x"} if is_laid_out else {}),
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": _INK}, "align": "left"},
        "showlegend": bool(legend),
        "legend": {"title": {"text": "community"}, "tracegroupgap": 0},
        "annotations": [note],
    }
    if (shading := scene.shading) is not None:
        bar = {"title": {"text": _literal(shading.title)}, "orientation": "h", "len": 0.4}
        bar |= {"x": 1, "xanchor": "right", "y": 0, "yanchor": "top", "thickness": 12}
        scale = {"colorscale": "Blues", "cmin": 0, "cmax": shading.top, "showscale": bool(legend)}
        layout["coloraxis"] = scale | {"colorbar": bar}
    return layout


def _buttons(traces: list[dict[str, Any]]) -> dict[str, Any]:
    """Return the switch between all nodes, and the bridges with their edges on a faded rest."""
    usual = [trace.get("opacity", 1) for trace in traces]
    faded = [x if "meta" in t else _FADED[t["mode"]] for x, t in zip(usual, traces, strict=True)]
    states = {
        "All nodes": {"visible": [t.get("visible", True) for t in traces], "opacity": usual},
        "Bridges alone": {"visible": [True] * len(traces), "opacity": faded},
    }
    buttons = [{"label": k, "method": "restyle", "args": [state]} for k, state in states.items()]
    anchor = {"x": 0, "xanchor": "left", "y": 1, "yanchor": "bottom"}
    return {"type": "buttons", "direction": "right", "buttons": buttons, **anchor}
