"""Colours, legends, axes and text for the plots."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask, column_sums
from ..core.measures.quality import held_by
from ..inputs.errors import optional_import
from ..inputs.memberships import Memberships, community_numbers

#: Okabe and Ito's colour-blind-safe set without its black, then three of Paul Tol's muted.
BASE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9",
    "#D55E00", "#F0E442", "#332288", "#999999", "#882255",
)  # fmt: skip
BLUE, RED, GREY = BASE[0], BASE[5], "#777777"
PALE = (0.8, 0.8, 0.8)
#: Labels are the user's data, and must never be read as formulas.
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}
#: A legend of markers goes above the axes, where it cannot pass for data.
ABOVE: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "frameon": False}


def axes(ax: Any, size: tuple[float, float] | None = None) -> Any:
    """Return `ax`, else the current axes, else those of a new figure with room for a legend."""
    if ax is not None:
        return ax
    pyplot = optional_import("matplotlib.pyplot", "plot")
    if not pyplot.get_fignums():
        pyplot.figure(figsize=size, layout="constrained")
    return pyplot.gca()


def palette(numbers: Ints) -> Floats:
    """Return RGB rows: the base colours, then lighter, then darker, then round again."""
    base = np.array([[int(code[k : k + 2], 16) / 255 for k in (1, 3, 5)] for code in BASE])
    shades = np.vstack([base, 0.62 + 0.38 * base, 0.55 * base])
    return shades[numbers % len(shades)]


def halo() -> list[Any]:
    """Return the effect that keeps text readable on any ground."""
    from matplotlib.patheffects import withStroke

    return [withStroke(linewidth=2, foreground="white")]


def halo_text(ax: Any, point: Floats, text: str, **font: Any) -> None:
    """Write `text` centred on `point`."""
    ax.text(
        *point, text, ha="center", va="center", path_effects=halo(), zorder=4, **font, **LITERAL
    )


def name_points(ax: Any, points: Floats, names: Sequence[str]) -> None:
    """Write each name beside its point, at the nearest place that covers no other name or point."""
    ax.figure.figure.draw_without_rendering()  # the root of a subfigure; settles the layout
    dots = ax.transData.transform(points)
    frame = ax.get_window_extent()
    taken: list[Any] = [text.get_window_extent() for text in ax.texts]
    places = [(side * r, up * r) for r in (5, 14, 26, 40) for up in (0, 1, -1) for side in (1, -1)]
    for point, name in zip(points, names, strict=True):
        line = {"arrowstyle": "-", "linewidth": 0.4, "color": GREY, "shrinkA": 0, "shrinkB": 3}
        text = ax.annotate(
            name, point, (0, 0), textcoords="offset points", va="center", fontsize=8, **LITERAL
        )
        text.set(path_effects=halo(), zorder=5)
        for dx, dy in [*places, places[0]]:
            text.set(position=(dx, dy), ha="left" if dx > 0 else "right")
            box = text.get_window_extent()
            inside = frame.contains(*box.p0) and frame.contains(*box.p1)
            if inside and not box.count_overlaps(taken) and not box.padded(3).count_contains(dots):
                break
        taken.append(box)
        if abs(dx) > places[0][0]:
            ax.annotate("", point, (dx, dy), textcoords="offset points", arrowprops=line)


if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LEGEND = 36
#: A legend takes up to this share of the axes' width, and wraps names at so many letters.
_LEGEND_SHARE, _LINE = 0.4, 24


class Key(NamedTuple):
    """Each community's name, colour and size, the ones to list, and how many there are in all."""

    names: list[str]
    colours: Floats
    sizes: Floats
    shown: Ints
    total: int

    @classmethod
    def of(cls, found: Memberships, linked: Mask) -> "Key":
        """Colour by key, so that a colour lasts as long as it. Isolated nodes' own are grey."""
        real = held_by(found.matrix, linked) if linked.any() else np.ones(len(found.keys), bool)
        colours = palette(np.array(list(community_numbers(found.keys).values()), dtype=int))
        colours[~real] = PALE
        sizes = column_sums(found.matrix)
        by_size = np.argsort(-sizes, kind="stable")
        shown = np.sort(by_size[real[by_size]][:_MAX_LEGEND])
        return cls(list(map(str, found.keys)), colours, sizes, shown, int(real.sum()))

    def add_legend(self, ax: "Axes") -> None:
        """List the largest communities beside the axes, within the room that those had."""
        ax.apply_aspect()
        slot = ax.get_window_extent().frozen()
        # The largest type at which all fit; at the smallest, as many as do.
        options = [(size, len(self.shown), ncols) for size in (10, 8, 7) for ncols in (1, 2)]
        options += [(7, most, 1) for most in range(len(self.shown) - 1, 0, -1)]
        for size, most, ncols in options:
            box = self._legend(ax, size, most, ncols).get_window_extent()
            is_narrow = box.width <= _LEGEND_SHARE * slot.width or (size, ncols) == (7, 1)
            if is_narrow and box.height <= slot.height:
                break
        # A locator holds under any layout engine, also one that the caller runs later.
        ax.set_axes_locator(locator := _BesideLegend(ax, (box.x1 - slot.x1) / ax.figure.dpi))
        ax.apply_aspect(locator())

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
            name = self.names[k]
            text.set(text=name if len(name) <= _LINE else textwrap.fill(name, _LINE), **LITERAL)
        return box

    def add_numbers(self, ax: "Axes", points: Floats, labels: Ints) -> None:
        """Name the listed communities in the drawing, if colours alone cannot tell them apart."""
        for k in self.shown if self.total > len(BASE) else ():
            if (labels == k).any():
                centre = np.median(points[labels == k], axis=0)
                halo_text(ax, centre, self.names[k], fontsize=9, fontweight="bold")


@dataclass
class _BesideLegend:
    """An axes locator that leaves so many inches on the right, while there is a legend."""

    ax: "Axes"
    inches: float

    def __call__(self, *_: Any) -> Any:  # matplotlib passes the axes and a renderer
        box, figure = self.ax.get_position(original=True), self.ax.figure
        share = self.inches * figure.dpi / figure.bbox.width if self.ax.get_legend() else 0
        return box.shrunk(max(1 - share / box.width, 0.3), 1)

    def get_subplotspec(self) -> Any:
        """Tell ``tight_layout`` which cell the axes are in."""
        return self.ax.get_subplotspec()
