"""Tell, at little cost, in which parts a trial of the Poisson model is worth its time.

A trial takes ten times as long as the fit before it, or more. It can only be decisive where most
nodes have much weight outside their community, and that weight lies in further groups.
"""

from functools import partial

import numpy as np

from ...runtime.threads import in_parts
from ..arrays import Floats, Ints, Mask, Sparse
from ..crisp.crisp import Crisp
from ..crisp.firmness import escape_ratio
from ..crisp.leiden import AggregateGraph
from ..memberships.matrices import normalise_rows, one_hot
from ..parts import LARGE
from ..rows import keep_entries, per_entry, row_lengths, row_sums, sum_by
from ..task import Task

#: About so many nodes of a large part are looked at, or enough to expect so many triangles.
_SAMPLE, _TRIANGLES = 1_000, 200
#: With a lower mean degree, a node's several groups cannot be told from chance.
_LEAST_DEGREE = 8
#: A node that is evenly in two groups has half of its weight outside either. It counts as possibly
#: shared from this share on, which allows for noise and for groups that the search has fused.
_OUTSIDE = 1 / 3
#: The model's edges fall at random within its groups, which gives an `escape_ratio` of 0.94 or
#: more. Social networks with as much weight outside have local clumps, and 0.7 to 0.9. The first
#: step does not count, since it also leaves any community that is only a combination of groups.
_MIXING = 0.92
#: Outside neighbours are together beyond chance from so many standard errors on. Where the model
#: is decisive, they reach 5 or more.
_ERRORS = 3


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
    is_open &= _are_mostly_shared(graph, labels, _sample(graph, is_open, sizes / _SAMPLE))
    if is_open.any():
        is_open &= escape_ratio(graph, labels, skipped=1) >= _MIXING
    if is_open.any():
        # By chance, the outside edges of a whole part close about an eighth of the cube of its mean
        # degree in triangles, however large it is.
        steps = np.minimum(sizes / _SAMPLE, (entries / sizes) ** 3 / 8 / _TRIANGLES)
        is_open &= _have_groups_outside(graph, labels, _sample(graph, is_open, steps))
    return is_open[graph.parts]


def _sample(graph: AggregateGraph, is_open: Mask, steps: Floats) -> Ints:
    """Return about one node in `steps` of each open part."""
    is_drawn = np.arange(len(graph)) % (1 + steps.astype(int))[graph.parts] == 0
    return np.flatnonzero(is_drawn & is_open[graph.parts])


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
    totals, whole = sum_by(labels, graph.strength), graph.by_part(graph.strength)
    communities = one_hot(labels, len(totals))
    blocks = np.array_split(nodes, 1 + len(nodes) // _SAMPLE)

    def excess(block: int) -> Floats:
        own = blocks[block]
        x = normalise_rows(_outside(graph.matrix[own], labels, own))
        selves, tied, shared = row_sums(x * x), x @ graph.matrix, x @ communities
        together = np.array([row_sums(tied * x), row_sums(shared * shared) - selves])
        chance = np.array([_outside(tied, labels, own) @ graph.strength, shared @ totals])
        outsiders = np.maximum(whole[graph.parts[own]] - totals[labels[own]], 1e-300)
        return together - chance / outsiders * (1 - selves)

    by_part = partial(sum_by, graph.parts[nodes], count=graph.n_parts)
    excesses = np.hstack(in_parts(excess, len(blocks)))
    return np.any([by_part(x) > _ERRORS * np.sqrt(by_part(x * x)) for x in excesses], axis=0)


def _outside(edges: Sparse, labels: Ints, nodes: Ints) -> Sparse:
    """Return each row of `edges` without those into the community of its one of the `nodes`."""
    return keep_entries(edges, labels[edges.indices] != per_entry(edges, labels[nodes]))
