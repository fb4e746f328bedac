"""Colours, axes and text for the plots."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints
from ..inputs.errors import optional_import

#: Okabe and Ito's colour-blind-safe set without its black, then three of Paul Tol's muted.
BASE = (
    "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9",
    "#D55E00", "#F0E442", "#332288", "#999933", "#882255",
)  # fmt: skip
BLUE, RED, GREY = BASE[0], BASE[5], "#777777"
#: The share of its width that an axes in a grid gives to a colour bar.
_BAR = 0.22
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
    shades = np.vstack([base, 0.5 + 0.5 * base, 0.55 * base])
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


def name_points(
    ax: Any, points: Floats, names: Sequence[str], radius: float | None = 2,
    looks: Sequence[dict[str, Any]] = (), rings: Floats | None = None,
) -> None:  # fmt: skip
    """Write each name at the nearest place to its point that covers no other text or mark.

    The points have marks of that `radius`, or none. The first so many names have their `looks`.
    The `rings` are further marks, each a row of x, y and a radius in points.
    """
    ax.figure.figure.draw_without_rendering()  # the root of a subfigure; settles the layout
    frame, unit = ax.get_window_extent(), ax.figure.dpi / 72
    dots = ax.transData.transform(points)
    taken = [text.get_window_extent().extents for text in ax.texts if text.get_text()]
    is_marked, radius = radius is not None, radius or 0
    taken += list(np.hstack([dots - radius * unit, dots + radius * unit]))
    if rings is not None:
        centres, reach = ax.transData.transform(rings[:, :2]), rings[:, 2:] * unit
        taken += list(np.hstack([centres - reach, centres + reach]))
    angles = np.radians([0, 180, 30, 150, -30, -150, 65, 115, -65, -115])
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    offsets = np.vstack([(radius + gap) * directions for gap in (2, 12, 24, 38, 54, 72, 92)])
    offsets = offsets if is_marked else np.vstack([[0, 0], offsets])
    sides = (1 - np.sign(offsets[:, :1])) / 2  # how much of the text lies left of its anchor
    for point, dot, name, look in zip_longest(points, dots, names, looks):
        font = {"fontsize": 8, "va": "center"} | (look or {})
        text = ax.annotate(name, point, (0, 0), textcoords="offset points", **font)
        text.set(path_effects=halo(), zorder=6, in_layout=False, **LITERAL)
        size = text.get_window_extent().size
        low = dot + offsets * unit - size * np.hstack([sides, np.full_like(sides, 0.5)])
        boxes, others = np.hstack([low - 2, low + size + 2]), np.array(taken)
        shared = np.minimum(boxes[:, None, 2:], others[:, 2:])
        shared -= np.maximum(boxes[:, None, :2], others[:, :2])
        is_outside = (boxes[:, :2] < frame.p0).any(axis=1) | (boxes[:, 2:] > frame.p1).any(axis=1)
        best = np.argmin(shared.clip(0).prod(axis=2).sum(axis=1) + is_outside)
        align = ("left", "center", "right")[int(2 * sides[best, 0])]
        text.set(position=tuple(offsets[best]), ha=align)
        taken.append(boxes[best])
        if best > len(directions) - is_marked:
            line = {"arrowstyle": "-", "linewidth": 0.7, "shrinkA": 0, "shrinkB": radius}
            below_rings = {"textcoords": "offset points", "zorder": 3.3, "in_layout": False}
            ax.annotate("", point, offsets[best], arrowprops=line, **below_rings)


def edge_widths(weights: Floats) -> Floats:
    """Return how many times the usual width each edge gets: the root of its relative weight."""
    sizes = np.abs(weights)
    if not len(sizes):
        return sizes
    # The heaviest is five times as wide at most, and the others keep their order.
    logs = np.log(sizes) - np.median(np.log(sizes))
    return np.exp(logs * min(0.5, np.log(5) / max(np.abs(logs).max(), 1e-9)))


def width(ax: Any) -> float:
    """Return the width of the room that the axes have, in points."""
    locator = ax.get_axes_locator()
    box = locator(ax, None) if locator else ax.get_position(original=True)
    return box.width * ax.figure.bbox.width * 72 / ax.figure.dpi


def make_room_below(ax: Any, artist: Any) -> None:
    """Raise the foot of the axes until `artist`, which hangs from it, lies within the figure."""
    figure = ax.figure.figure  # the root of a subfigure
    if figure.get_layout_engine() is None:
        figure.draw_without_rendering()
        lack = (figure.dpi / 20 - artist.get_window_extent().y0) / ax.figure.bbox.height
        box = ax.get_position(original=True)
        if 0 < lack < box.height / 2:
            ax.set_position([box.x0, box.y0 + lack, box.width, box.height - lack])
            ax.set_in_layout(True)  # so that a later ``tight_layout`` still moves the axes


def colour_bar(ax: Any, image: Any, **options: Any) -> Any:
    """Add a colour bar within the room that the axes had, also where a grid has placed them."""
    # Each bar takes room from its axes, which clearing them does not give back.
    mark = f"colour bar of {id(ax)}"
    for earlier in (*ax.figure.axes, *ax.child_axes):
        if earlier.get_gid() == mark:
            earlier.cla()
            bar = ax.figure.colorbar(image, cax=earlier, **options)
            break
    else:
        if (locator := own_locator(ax)) is None:
            bar = ax.figure.colorbar(image, ax=ax, shrink=0.65, **options)
        else:
            inset = ax.inset_axes((1.02, 0.2, 0.04, 0.6))
            ax.set_axes_locator(Beside(ax, inset, _BAR * width(ax) / 72, locator))
            bar = ax.figure.colorbar(image, cax=inset, **options)
    bar.ax.set_gid(mark)
    return bar


def own_locator(ax: Any) -> Any:
    """Give back the room that an earlier picture's legend or bar took; return the axes' locator."""
    if isinstance(locator := ax.get_axes_locator(), Beside):
        ax.set_axes_locator(locator := locator.earlier)
    return locator


@dataclass
class Beside:
    """An axes locator that leaves so many inches on the right, while the axes have `artist`."""

    ax: Any
    #: A legend, or the axes of a colour bar.
    artist: Any
    inches: float
    #: The locator that the axes had, as those of a grid or an inset do.
    earlier: Any

    def __call__(self, ax: Any, renderer: Any) -> Any:
        """Return the box of the axes."""
        box = self.earlier(ax, renderer) if self.earlier else ax.get_position(original=True)
        figure, is_there = self.ax.figure, self.ax.get_legend() or self.artist in self.ax.child_axes
        share = self.inches * figure.dpi / figure.bbox.width if is_there else 0
        return box.shrunk(max(1 - share / box.width, 0.3), 1)

    def get_subplotspec(self) -> Any:
        """Tell ``tight_layout`` which cell the axes are in."""
        return getattr(self.earlier, "get_subplotspec", self.ax.get_subplotspec)()
