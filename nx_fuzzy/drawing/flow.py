"""The flow of nodes between the communities of several results."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.arrays import Floats, Ints
from ..core.memberships.matrices import dominant
from ..core.rows import row_lengths
from ..inputs.checks import integer, wrong_type
from ..inputs.errors import FuzzyInputError
from ..inputs.memberships.reader import Memberships, community_numbers, read_several
from . import style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Half the width of a bar, where columns are 1 apart, and the share of the height left as gaps.
_BAR, _GAPS = 0.09, 0.15


class _Column(NamedTuple):
    """The bars of one result, and the bar of each node; -1 for one that is absent."""

    names: list[str]
    colours: Floats
    bars: Ints
    sizes: Ints
    tops: Floats


def plot_flow(
    results: Any, *, labels: Any = None, max_communities: int = 20, ax: "Axes | None" = None
) -> "Axes":
    """Plot how nodes flow between communities from each result to the next (an alluvial plot).

    A bar is as high as its community has dominant members. It is coloured by its key, so a
    community keeps its colour through the results of :func:`refit` or :func:`fit_snapshots`.
    The levels of :func:`fuzzy_levels` show how far they nest.

    Parameters
    ----------
    results : list of memberships
        Each is a result, a dict by node, node sets or a matrix, as in :func:`bridgeness`. Their
        nodes may differ.
    labels : list of str, optional
        A name for each result; by default its place in the list.
    max_communities : int, default 20
        Each result's smaller communities are pooled in one grey bar.
    ax : matplotlib Axes, optional
        Where to draw; by default the current axes.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> ax = nf.plot_flow([[{1, 2, 3, 4}], [{1, 2, 3}, {4, 5}]], labels=["May", "June"])
    >>> ax.containers[1].datavalues.tolist()
    [3.0, 2.0]
    """
    if not isinstance(results, Iterable) or isinstance(results, Mapping | str):
        raise wrong_type("results", results, "a list of results")
    given = {f"results[{position}]": result for position, result in enumerate(results)}
    names = list(map(str, range(len(given)) if labels is None else labels))
    if not given or len(names) != len(given):
        raise FuzzyInputError(
            f"There are {len(given)} results and {len(names)} labels. "
            "Give at least one result, and a label for each or none."
        )
    most, columns = integer("max_communities", max_communities), list[_Column]()
    for found in read_several(given):
        columns.append(_column(found, most, columns[-1] if columns else None))

    ax = style.axes(ax, (max(1.5 + 0.7 * len(columns), 7), 5))
    for x, (left, right) in enumerate(pairwise(columns)):
        _ribbons(ax, x, left, right)
    tallest = max(column.sizes.sum() for column in columns)
    for x, column in enumerate(columns):
        ax.bar(x, column.sizes.astype(float), 2 * _BAR, column.tops, color=column.colours, zorder=2)
        for name, top, size in zip(column.names, column.tops, column.sizes, strict=True):
            if 40 * size >= tallest:
                style.halo_text(ax, np.array([x, top + size / 2]), name, fontsize=8)
    ax.set_xticks(range(len(names)), names, **style.LITERAL)
    ax.set_yticks([])
    ax.yaxis.set_inverted(True)
    ax.spines[:].set_visible(False)
    return ax


def _column(found: Memberships, most: int, previous: _Column | None) -> _Column:
    """Stack the largest communities, each near where its members come from."""
    present, labels = row_lengths(found.matrix) > 0, dominant(found.matrix)
    sizes = np.bincount(labels[present], minlength=len(found.keys))
    kept = np.argsort(-sizes, kind="stable")[: min(most, np.count_nonzero(sizes))]
    if previous is not None:
        known = present & (previous.bars >= 0)
        heights = (previous.tops + previous.sizes / 2)[previous.bars[known]]
        total, count = (np.bincount(labels[known], w, len(sizes)) for w in (heights, None))
        source = np.where(count > 0, total / np.maximum(count, 1), np.inf)
        kept = kept[np.argsort(source[kept], kind="stable")]
    bar_of = np.full(len(sizes) + 1, len(kept))
    bar_of[kept] = np.arange(len(kept))
    bars = np.where(present, bar_of[labels], -1)
    sizes = np.bincount(bars[present])
    numbers = np.array(list(community_numbers(found.keys).values()), dtype=int)
    colours = np.vstack([style.palette(numbers[kept]), style.PALE])[: len(sizes)]
    names = [*(str(found.keys[k]) for k in kept), "others"][: len(sizes)]
    gaps = _GAPS * sizes.sum() * (np.arange(len(sizes)) + 0.5) / max(len(sizes), 1)
    return _Column(names, colours, bars, sizes, sizes.cumsum() - sizes + gaps)


def _ribbons(ax: "Axes", x: int, left: _Column, right: _Column) -> None:
    both = (left.bars >= 0) & (right.bars >= 0)
    flows = np.zeros((len(left.sizes), len(right.sizes)))
    np.add.at(flows, (left.bars[both], right.bars[both]), 1)
    starts = left.tops[:, None] + flows.cumsum(axis=1) - flows
    ends = right.tops + flows.cumsum(axis=0) - flows
    steps = np.linspace(0, 1, 25)
    across, ease = x + _BAR + (1 - 2 * _BAR) * steps, steps**2 * (3 - 2 * steps)
    for a, b in zip(*np.nonzero(flows), strict=True):
        top = starts[a, b] + (ends[a, b] - starts[a, b]) * ease
        ax.fill_between(across, top, top + flows[a, b], color=left.colours[a], alpha=0.4, lw=0)
