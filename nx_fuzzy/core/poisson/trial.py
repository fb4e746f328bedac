"""Tell, at little cost, in which parts a trial of the Poisson model is worth its time.

A trial takes ten times as long as the fit before it, or more. It can only be decisive where most
nodes have much weight outside their community, and that weight lies in further groups.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..crisp.crisp import Crisp
from ..crisp.firmness import escape_ratio
from ..crisp.leiden import AggregateGraph
from ..memberships.matrices import normalise_rows, one_hot
from ..parts import LARGE
from ..rows import keep_entries, per_entry, row_lengths, row_sums, sum_by
from ..task import Task

#: At least about so many nodes of a large part are looked at.
_SAMPLE = 1_000
#: With a lower mean degree, a node's several groups cannot be told from chance.
_LEAST_DEGREE = 8
#: A node that is evenly in two groups has half of its weight outside either. It counts as possibly
#: shared from this share on, which allows for noise and for groups that the search has fused.
_OUTSIDE = 1 / 3
#: Outside neighbours are together beyond chance from so many standard errors on. Where the model
#: is decisive, they reach 5 or more.
_ERRORS = 3
#: The model's edges fall at random within its groups, which gives an `escape_ratio` of 0.62 or
#: more. Social networks with as much weight outside have local clumps, and about 0.5.
_MIXING = 0.58


def is_worth_a_trial(task: Task, crisp: Crisp) -> Mask:
    """Mark the nodes of the parts that pass each test in turn, the cheapest first."""
    graph, labels, kinds = crisp.graph, crisp.searched, task.graph
    entries, sizes = graph.by_part(row_lengths(kinds.adjacency)), graph.by_part(graph.sizes)
    is_open = (entries >= 2 * LARGE) & (entries >= _LEAST_DEGREE * sizes) & task.may_switch
    is_open &= graph.by_part(kinds.is_thinned | kinds.are_counts | kinds.are_similarities) == 0
    if graph.negative_strength is not None:
        is_open &= graph.by_part(graph.negative_strength) == 0
    if not is_open.any():
        return is_open[graph.parts]
    # Triangles grow rare as a graph grows. So the sample of a very large one grows with it, to
    # where counting them costs about one pass over the edges.
    steps = np.minimum(1 + sizes // _SAMPLE, 1 + entries // (2 * sizes)).astype(int)[graph.parts]
    nodes = np.flatnonzero(is_open[graph.parts] & (np.arange(len(graph)) % steps == 0))
    is_open &= _are_mostly_shared(graph, labels, nodes)
    if is_open.any():
        is_open &= _have_groups_outside(graph, labels, nodes)
    if is_open.any():
        is_open &= escape_ratio(graph, labels) >= _MIXING
    return is_open[graph.parts]


def _are_mostly_shared(graph: AggregateGraph, labels: Ints, nodes: Ints) -> Mask:
    """Mark the parts in which shared `nodes` may hold three quarters of the edge ends."""
    edges = graph.matrix[nodes]
    is_shared = row_sums(_outside(edges, labels, nodes)) >= _OUTSIDE * row_sums(edges)
    votes = row_lengths(edges) * (is_shared - 0.75)
    return sum_by(graph.parts[nodes], votes, graph.n_parts) > 0


def _have_groups_outside(graph: AggregateGraph, labels: Ints, nodes: Ints) -> Mask:
    """Mark the parts in which a node's outside neighbours are together more than by chance.

    With x their shares in its outside weight, two of them are together by ``x'Tx / (1 - x'x)``.
    Chance is ``x'Ty``, with y the shares of all outsiders in their strength. T is the adjacency,
    which shows the groups that the search has missed. Or it says who shares a community, which
    shows overlap where the search has made a community of each combination of groups.
    """
    parts, totals = graph.parts[nodes], sum_by(labels, graph.strength)
    outsiders = np.maximum(graph.by_part(graph.strength)[parts] - totals[labels[nodes]], 1e-300)
    x = normalise_rows(_outside(graph.matrix[nodes], labels, nodes))
    selves = row_sums(x * x)

    def is_beyond(together: Floats, with_outsiders: Floats) -> Mask:
        excess = together - with_outsiders / outsiders * (1 - selves)
        total, variance = (sum_by(parts, excess**k, graph.n_parts) for k in (1, 2))
        return total > _ERRORS * np.sqrt(variance)

    tied, shared = x @ graph.matrix, x @ one_hot(labels, len(totals))
    are_tied = is_beyond(row_sums(tied * x), _outside(tied, labels, nodes) @ graph.strength)
    return are_tied | is_beyond(row_sums(shared * shared) - selves, shared @ totals)


def _outside(edges: Sparse, labels: Ints, nodes: Ints) -> Sparse:
    """Return each row of `edges` without those into the community of its one of the `nodes`."""
    return keep_entries(edges, labels[edges.indices] != per_entry(edges, labels[nodes]))
