"""Keep a crisp partition to `min_size` and `max_size`."""

import numpy as np

from ...arrays import Sparse, one_hot
from ...sizes import merge_small
from ...task import Task
from ..crisp.leiden import AggregateGraph
from .splitting import split


def within_sizes(task: Task, graph: AggregateGraph, crisp: Sparse, resolution: float) -> Sparse:
    """Merge the communities that are too small, and split those that are too large."""
    if task.min_size:
        crisp = merge_small(task, crisp, resolution)
    labels, count = crisp.indices, crisp.shape[1]
    if task.max_size and (np.bincount(labels, minlength=count) > task.room(count)).any():
        labels, _ = split(task, graph, labels, count)
        crisp = one_hot(labels, max(int(labels.max()) + 1, task.numbered))
    return crisp
