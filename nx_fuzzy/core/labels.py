"""Crisp labels: one whole number for each node."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Mask

#: The type of labels and indices in kernels. It is unsigned, which spares them a test for negative
#: indices.
Index = np.uint32


def compact(labels: Ints) -> Ints:
    """Renumber labels from 0 without gaps, keeping their order."""
    used = np.zeros(int(labels.max(initial=0)) + 1, dtype=bool)
    used[labels] = True
    return (np.cumsum(used, dtype=Index) - Index(1))[labels]


def in_order_of_appearance(labels: Ints) -> Ints:
    """Renumber labels from 0, in the order of their first nodes."""
    first = np.full(int(labels.max(initial=0)) + 1, len(labels))
    np.minimum.at(first, labels, np.arange(len(labels)))
    return compact(first[labels])


def by_label(labels: Ints, values: NDArray[Any], count: int = 0) -> NDArray[Any]:
    """Return the value that the nodes of each label have in common, for at least `count` labels."""
    found = np.zeros(max(int(labels.max(initial=0)) + 1, count), dtype=values.dtype)
    found[labels] = values
    return found


def intersection(first: Ints, second: Ints) -> Ints:
    """Label alike the nodes that are together in both partitions."""
    # One piece of each group of `first` keeps its number, so only the other nodes need sorting.
    cells, home = first.astype(np.int64), by_label(first, second)
    strays = np.flatnonzero(home[first] != second)
    keys = cells[strays] * (int(second.max(initial=0)) + 1) + second[strays]
    cells[strays] = len(home) + np.unique(keys, return_inverse=True)[1]
    return compact(cells)


def commonest(labels: Ints, values: Ints, weights: NDArray[Any] | None = None) -> Ints:
    """Return for each label the value that most of its nodes have, each counted by its weight."""
    cells = intersection(labels, values)
    rising = np.argsort(np.bincount(cells, weights), kind="stable")
    return by_label(by_label(cells, labels)[rising], by_label(cells, values)[rising])


def is_cut(parts: Ints, labels: Ints) -> Mask:
    """Mark the nodes whose part holds several of the `labels`."""
    return (np.bincount(parts, labels != by_label(parts, labels)[parts]) > 0)[parts]


def quantiles(labels: Ints, values: NDArray[Any], shares: list[float]) -> NDArray[Any]:
    """Return, by share and label, that quantile of the label's values, rounded down."""
    if not labels.any():
        return np.quantile(values, shares, method="lower")[:, None]
    sizes = np.bincount(labels)
    ranks = np.cumsum(sizes) - sizes + np.outer(shares, np.maximum(sizes - 1, 0)).astype(int)
    return values[np.lexsort((values, labels))][np.minimum(ranks, len(values) - 1)]
