"""The communities' names and colours, and the legend that lists them."""

import textwrap
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.measures.quality import held_by
from ..core.memberships.matrices import dominant
from ..core.rows import column_sums
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.reader import Memberships, community_numbers
from ..inputs.nodes.matching import Nodes
from ..results.labels import label_shares
from ..results.roles import central_members, node_bridgeness
from .style import BASE, LITERAL, PALE, Beside, name_points, own_locator, palette

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LEGEND = 36
#: A legend takes up to this share of the axes' width, and wraps names at so many letters.
_LEGEND_SHARE, _LINE = 0.4, 26


def shortened(name: str) -> str:
    """Cut a node's name to a line of the legend, in the middle: names differ at either end."""
    head = _LINE // 2 - 1
    cut = f"{name[:head]}\N{HORIZONTAL ELLIPSIS}{name[head + 1 - _LINE :]}"
    return name if len(name) <= _LINE else cut


class Key(NamedTuple):
    """What each community is called and how it looks."""

    #: By community: its key as text, and what else it is called after: its commonest label, or
    #: its most central members.
    names: list[str]
    members: list[list[str]]
    colours: Floats
    sizes: Floats
    #: Which are groups, not lone or isolated nodes, and the largest of those, to be listed.
    is_group: Mask
    shown: Ints

    @classmethod
    def of(cls, found: Memberships, is_lone: Mask) -> "Key":
        """Colour by key, so that a colour lasts as long as it. Lone nodes are grey."""
        is_group = held_by(found.matrix, ~is_lone)
        is_group |= not is_group.any()
        colours = palette(np.array(list(community_numbers(found.keys).values()), dtype=int))
        colours[~is_group] = PALE
        sizes = column_sums(found.matrix)
        by_size = np.argsort(-sizes, kind="stable")
        shown = np.sort(by_size[is_group[by_size]][:_MAX_LEGEND])
        return cls(list(map(str, found.keys)), [[]] * len(sizes), colours, sizes, is_group, shown)

    def with_members(self, found: Memberships, graph: Graph, names: Nodes) -> "Key":
        """Call communities that have only numbers after their most central members' `names`."""
        if not (names.have_names and all(isinstance(key, int) for key in found.keys)):
            return self
        values, labels = node_bridgeness(graph, found), dominant(found.matrix)
        central = central_members(labels, values, graph.strength, len(found.keys), 2)
        return self._replace(members=[list(map(names.text, rows)) for rows in central])

    def with_labels(self, found: Memberships, graph: Graph, by: Any) -> "Key":
        """Call each community after its commonest label."""
        shares = label_shares(graph, by, dominant(found.matrix), len(found.keys), 1)
        return self._replace(members=[list(map(str, own)) for own in shares])

    @property
    def total(self) -> int:
        """The number of groups."""
        return int(self.is_group.sum())

    def title(self, k: int, most: int = 2) -> str:
        """Return what a community is called: its key, and up to `most` of its central members."""
        members = ", ".join(map(shortened, self.members[k][:most]))
        return f"{self.names[k]}: {members}" if members else self.names[k]

    def add_legend(self, ax: "Axes") -> None:
        """List the largest communities beside the axes, within the room that those had."""
        earlier = own_locator(ax)
        ax.apply_aspect(earlier and earlier(ax, None))
        slot = ax.get_window_extent().frozen()
        # The largest type at which all fit; at the smallest, as many as do.
        options = [(size, len(self.shown), ncols) for size in (10, 8, 7) for ncols in (1, 2)]
        options += [(7, most, 1) for most in range(len(self.shown) - 1, 0, -1)]
        for size, most, ncols in options:
            box = self._legend(ax, size, most, ncols).get_window_extent()
            is_narrow = box.width <= _LEGEND_SHARE * slot.width or (size, ncols) == (7, 1)
            if is_narrow and box.height <= slot.height:
                break
        locator = Beside(ax, ax.get_legend(), (box.x1 - slot.x1) / ax.figure.dpi, earlier)
        # A locator holds under any layout engine, also one that the caller runs later.
        ax.set_axes_locator(locator)
        ax.apply_aspect(locator(ax, None))

    def _legend(self, ax: "Axes", size: int, most: int, ncols: int) -> Any:
        from matplotlib.patches import Patch

        shown = np.sort(self.shown[np.argsort(-self.sizes[self.shown], kind="stable")[:most]])
        box = ax.legend(
            [Patch(facecolor=self.colours[k], edgecolor="#444444", linewidth=0.5) for k in shown],
            ["-"] * len(shown),  # the real names go in below, since a leading "_" would hide one
            title="community" if self.total == len(shown) else f"largest of {self.total:,}",
            loc="center left", bbox_to_anchor=(1, 0.5), ncols=ncols, frameon=False,
            fontsize=size, title_fontsize=size, handlelength=1.2, columnspacing=1,
        )  # fmt: skip
        for k, text in zip(shown, box.get_texts(), strict=True):
            name = self.title(k, 2 if len(shown) <= 12 else 1)
            text.set(text=name if len(name) <= _LINE else textwrap.fill(name, _LINE), **LITERAL)
        return box

    def add_numbers(self, ax: "Axes", points: Floats, labels: Ints, rings: Floats) -> None:
        """Name the listed communities in the drawing, if colours alone cannot tell them apart.

        The names keep clear of the `rings`, each a row of x, y and a radius in points.
        """
        shown = self.shown[np.isin(self.shown, labels)][: _MAX_LEGEND * (self.total > len(BASE))]
        centres = np.array([np.median(points[labels == k], axis=0) for k in shown])
        # In a box, so that it cannot pass for the name of a node.
        box = {"boxstyle": "square,pad=0.15", "facecolor": "white", "alpha": 0.85}
        looks = [{"bbox": box | {"edgecolor": tuple(self.colours[k])}} for k in shown]
        if len(shown):
            name_points(ax, centres, [shortened(self.names[k]) for k in shown], None, looks, rings)
