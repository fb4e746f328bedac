"""The colours of the communities, and the legend that names them."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints, Mask, column_sums
from ..core.quality import held_by
from ..inputs.memberships import Memberships, community_numbers
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MAX_LEGEND = 36


class Key(NamedTuple):
    """Each community's name and colour, the ones to list, and how many there are to choose from."""

    names: list[str]
    colours: Floats
    shown: Ints
    total: int

    @classmethod
    def of(cls, found: Memberships, linked: Mask) -> "Key":
        """Colour by key, so that a colour lasts as long as it. Isolated nodes' own are grey."""
        real = held_by(found.degrees, linked) if linked.any() else np.ones(len(found.keys), bool)
        colours = style.palette(np.array(list(community_numbers(found.keys).values()), dtype=int))
        colours[~real] = style.PALE
        by_size = np.argsort(-column_sums(found.degrees), kind="stable")
        shown = np.sort(by_size[real[by_size]][:_MAX_LEGEND])
        return cls(list(map(str, found.keys)), colours, shown, int(real.sum()))

    def add_legend(self, ax: "Axes") -> None:
        """List the largest communities beside the axes."""
        from matplotlib.patches import Patch

        shown = self.shown
        box = ax.legend(
            [Patch(facecolor=self.colours[k], edgecolor="#444444", linewidth=0.5) for k in shown],
            ["-"] * len(shown),  # the real names go in below, since a leading "_" would hide one
            title="community" if self.total == len(shown) else f"largest of {self.total:,}",
            loc="center left", bbox_to_anchor=(1, 0.5), ncols=1 + (len(shown) > 18), frameon=False,
        )  # fmt: skip
        for k, text in zip(shown, box.get_texts(), strict=True):
            text.set(text=self.names[k], **style.LITERAL)

    def add_numbers(self, ax: "Axes", points: Floats, labels: Ints) -> None:
        """Name the listed communities in the drawing, if colours alone cannot tell them apart."""
        for k in self.shown if self.total > len(style.BASE) else ():
            if (labels == k).any():
                centre = np.median(points[labels == k], axis=0)
                style.halo_text(ax, centre, self.names[k], fontsize=9, fontweight="bold")
