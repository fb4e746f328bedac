"""Each node's memberships as a stacked bar."""

from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Ints, Sparse
from ..core.measures.roles import lone_nodes, runner_up
from ..core.memberships.matrices import dominant
from ..core.rows import entry_rows, per_entry, row_lengths, row_values
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.groups import read_labels
from ..inputs.memberships.reader import Memberships, read_memberships
from . import style
from .key import Key, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: About so many bars fill the pixels of a wide figure. Of more nodes, an even sample is drawn.
_BARS = 1_500
#: Up to so many nodes are named, and so many panels.
_NAMED = 60
#: The gaps between panels take this share of the width together, and each at most the second.
_GAPS, _GAP = 0.1, 0.012


def plot_memberships(memberships: Any, *, groups: Any = None, ax: "Axes | None" = None) -> "Axes":
    """Plot one stacked bar for each node, as in population genetics.

    Nodes are sorted by their dominant community and their share in it, and the colours are those
    of :func:`draw`. Past 1,500 nodes, an even sample of that order is drawn, and the axis says so.

    Parameters
    ----------
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`, but not an
        attribute's name.
    groups : labels, optional
        A label for each node, such as its population: a dict, a Series, a list in node order, or
        ``{label: nodes}``. Each group gets a labelled panel, and nodes without a label a last one.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.

    Returns
    -------
    matplotlib.axes.Axes

    Raises
    ------
    FuzzyInputError
        If `memberships` do not sum to 1, or `groups` puts a node in several groups.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> ax = nf.plot_memberships(nf.fit(G, seed=1), groups=dict(G.nodes(data="club")))
    >>> [text.get_text() for text in ax.texts]
    ['Mr. Hi', 'Officer']
    """
    found = read_memberships(memberships)
    matrix, n = found.matrix, len(found.nodes)
    panel, titles = _panels(found, groups)
    first = dominant(matrix)
    order = np.lexsort((runner_up(matrix, first), -row_values(matrix, first), first, panel))
    # Each panel is sampled from its start, so that the smallest keeps a bar.
    step, starts = max(-(-n // _BARS), 1), np.searchsorted(panel[order], panel[order])
    rows = order[(np.arange(n) - starts) % step == 0]
    gap = len(rows) * min(_GAP, _GAPS / max(len(titles), 1))
    lefts = np.arange(len(rows)) + gap * panel[rows]

    ax, key = style.axes(ax, (10, 3.5)), Key.of(found, lone_nodes(matrix))
    _bars(ax, matrix[rows], lefts, key.colours)
    sample = f", one in {step:,} drawn" if step > 1 else ""
    ax.set(xlim=(0, lefts.max(initial=0) + 1), ylim=(0, 1), ylabel="membership")
    ax.set_xlabel(f"{n:,} nodes{sample}")
    named = rows if n <= _NAMED else rows[:0]
    names = [shortened(found.nodes.text(row)) for row in named]
    ax.set_xticks(lefts[: len(named)] + 0.5, names, rotation=90, fontsize=7, **style.LITERAL)
    ax.spines[["top", "right", "bottom"]].set_visible(False)
    if n:
        key.add_legend(ax)
    _title_panels(ax, titles, panel[rows], lefts)
    return ax


def _panels(found: Memberships, groups: Any) -> tuple[Ints, list[str]]:
    """Return each node's panel, and the panels' titles; none without `groups`."""
    n = len(found.nodes)
    if groups is None:
        return np.zeros(n, dtype=int), []
    given = read_labels(groups, Graph(found.nodes, sp.csr_array((n, n)), False, None), "groups")
    is_given, titles = row_lengths(given.matrix) > 0, list(map(str, given.keys))
    panel = np.where(is_given, dominant(given.matrix), len(titles))
    return panel, titles if is_given.all() else [*titles, "no group"]


def _bars(ax: "Axes", matrix: Sparse, lefts: Floats, colours: Floats) -> None:
    """Draw all pieces of all bars as one collection, each bar with its largest share lowest."""
    from matplotlib.collections import PolyCollection

    order = np.lexsort((-matrix.data, entry_rows(matrix)))
    shares, tops = matrix.data[order], np.cumsum(matrix.data[order])
    tops -= per_entry(matrix, np.append(0, tops)[matrix.indptr[:-1]])
    x = per_entry(matrix, lefts)[:, None] + [0, 1, 1, 0]
    y = tops[:, None] - shares[:, None] * [1, 1, 0, 0]
    pieces = PolyCollection(np.stack([x, y], axis=2), facecolors=colours[matrix.indices[order]])  # type: ignore[arg-type]
    # Between thin bars, outlines or smoothed edges would show as white stripes.
    is_wide = len(lefts) <= 2 * _NAMED
    pieces.set(edgecolor="white", linewidth=0.5 * is_wide, antialiased=is_wide)
    ax.add_collection(pieces)


def _title_panels(ax: "Axes", titles: list[str], panel: Ints, lefts: Floats) -> None:
    """Write above each panel its title: upright if one is too long, and not over a neighbour's."""
    if not titles:
        return
    sizes = np.bincount(panel, minlength=len(titles))
    centres = np.bincount(panel, lefts + 0.5, len(titles)) / np.maximum(sizes, 1)
    points = ax.get_window_extent().width * 72 / ax.figure.dpi / (lefts.max() + 1)
    names = list(map(shortened, titles))
    is_upright = any(
        5.5 * len(name) > points * size for name, size in zip(names, sizes, strict=True)
    )
    chosen: list[int] = []
    for k in np.argsort(-sizes, kind="stable")[: 2 * _NAMED].tolist():
        if all(abs(centres[k] - centres[other]) * points > 9 for other in chosen):
            chosen.append(k)
    look: dict[str, Any] = {
        "rotation": 90 * is_upright,
        "ha": "center",
        "va": "bottom",
        "fontsize": 9 - is_upright,
    }
    for k in sorted(chosen):
        ax.text(
            centres[k], 1.02, names[k], transform=ax.get_xaxis_transform(), **look | style.LITERAL
        )
