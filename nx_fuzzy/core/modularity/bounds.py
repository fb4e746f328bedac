"""Keep to `min_size` and `max_size`: first in the crisp partition, then as nodes turn."""

import numpy as np

from ..arrays import Floats, Ints, Mask, one_hot
from ..sizes import merge_small
from ..task import Task
from .crisp_start import Start
from .leiden import AggregateGraph
from .splitting import split


def within_sizes(task: Task, graph: AggregateGraph, start: Start) -> Start:
    """Merge the communities of `start` that are too small, and split those that are too large.

    The nodes of one that was split are held in their pieces, which the descent would join again.
    """
    memberships, held = start.memberships, start.held
    if task.min_size:
        memberships = merge_small(task, memberships, start.partition.resolution)
    labels, count = memberships.indices, memberships.shape[1]
    if task.max_size and (np.bincount(labels, minlength=count) > task.room(count)).any():
        labels, is_cut = split(task, graph, labels, count)
        memberships = one_hot(labels, max(int(labels.max()) + 1, task.numbered))
        held = is_cut if held is None else held | is_cut
    if memberships is start.memberships:
        return start
    # No starts were compared on these communities.
    return start._replace(memberships=memberships, held=held, agreement=None)


def admitted(task: Task, before: Ints, wished: Ints, leads: Floats) -> Ints:
    """Return each node's `wished` community, or the one `before` if the sizes do not allow that.

    Those stay first whose wish `leads` by least. A community that was already below `min_size`,
    such as a small component, only must not shrink.
    """
    count, labels = int(max(before.max(), wished.max())) + 1, wished.copy()
    least = np.minimum(np.bincount(before, minlength=count), task.min_size or 0)
    while len(turned := np.flatnonzero(labels != before)):
        sizes = np.bincount(labels, minlength=count)
        turned = turned[np.argsort(leads[turned], kind="stable")]
        stays = _first(labels[turned], sizes - task.room(count))
        stays |= _first(before[turned], least - sizes)
        if not stays.any():
            break
        labels[turned[stays]] = before[turned[stays]]
    return labels


def _first(groups: Ints, quotas: Ints) -> Mask:
    """Mark the first so many of each group."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks < quotas[groups]
