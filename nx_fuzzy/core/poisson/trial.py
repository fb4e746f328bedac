"""Tell, at little cost, in which parts a trial of the Poisson model is worth its time."""

import numpy as np

from ..arrays import Mask
from ..crisp.crisp import Crisp
from ..crisp.firmness import escape_ratio
from ..parts import LARGE
from ..rows import per_entry, reduce_rows, row_lengths, row_sums
from ..task import Task

#: About so many nodes of a large part are looked at.
_SAMPLE = 1_000
#: With a lower mean degree, a node's several groups cannot be told from chance.
_LEAST_DEGREE = 8
#: A node that is evenly in two groups has half of its weight outside either. It counts as possibly
#: shared from this share on, which allows for noise and for groups that the search has fused.
_OUTSIDE = 1 / 3
#: The model's edges fall at random within its groups, which gives an `escape_ratio` of 0.62 or
#: more. Social networks with as much weight outside have local clumps, and about 0.5.
_MIXING = 0.58


def is_worth_a_trial(task: Task, crisp: Crisp) -> Mask:
    """Mark the nodes of the parts in which three quarters of the edge ends may be shared nodes'.

    The Poisson model cannot be decisively better where most nodes are plainly in one community.
    """
    graph, labels, parts = task.graph, crisp.searched, crisp.graph.parts
    degrees, by_part = row_lengths(graph.adjacency), crisp.graph.by_part
    entries, sizes = by_part(degrees), by_part(crisp.graph.sizes)
    is_open = (entries >= 2 * LARGE) & (entries >= _LEAST_DEGREE * sizes) & task.may_switch
    is_open &= by_part(graph.is_thinned | graph.are_counts | graph.are_similarities) == 0
    if (negative := crisp.graph.negative_strength) is not None:
        is_open &= by_part(negative) == 0
    if not is_open.any():
        return is_open[parts]
    steps = (1 + sizes // _SAMPLE).astype(int)[parts]
    nodes = np.flatnonzero(is_open[parts] & (np.arange(len(parts)) % steps == 0))
    edges = crisp.graph.matrix[nodes]
    leaves = labels[edges.indices] != per_entry(edges, labels[nodes])
    is_shared = reduce_rows(np.add, edges, edges.data * leaves) >= _OUTSIDE * row_sums(edges)
    votes = np.bincount(parts[nodes], degrees[nodes] * (is_shared - 0.75), len(is_open))
    if not (is_open := votes > 0).any():
        return is_open[parts]
    return (is_open & (escape_ratio(crisp.graph, labels) >= _MIXING))[parts]
