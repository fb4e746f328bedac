"""Memberships around groups that must stay as they are."""

import numpy as np

from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    entry_rows,
    keep_entries,
    normalise_rows,
    one_hot,
    per_entry,
    positive,
    ranks_in_rows,
    reduce_rows,
    row_sums,
    with_data,
)
from .descent_kernels import MAX_WIDTH
from .leiden import AggregateGraph, Partition, compact

#: A lead of one membership over another that no rounding undoes.
_JUST_AHEAD = 1e-9


def best_responses(
    graph: AggregateGraph, labels: Ints, nodes: Mask, count: int, resolution: float
) -> Sparse:
    """Return the rows of some `nodes` at the minimum of the goal function, were all others crisp.

    No row feels another's change, so the groups cannot drift. If the node's positive ties to
    group c weigh ``w_c``, with the negative ones ``a_c``, and c's other members ``M_c``, then

        u_c = max(0, (2 w_c - price m M_c + lambda) / (2 a_c + price m^2)),

    over its own group and those of its friends, with lambda such that the row sums to 1. Ties to
    another group count only beyond the background, which any outsider of that mass has.
    """
    crisp, matrix = one_hot(labels, count), graph.matrix.astype(float)
    friends = positive(matrix) @ crisp
    rows = friends + crisp
    rows = keep_entries(rows, per_entry(rows, nodes))
    node, group = entry_rows(rows), rows.indices
    is_own, mass = group == labels[node], graph.mass[node]
    others = graph.totals(crisp)[group] - is_own * mass
    background = min(Partition.of(graph, compact(labels), resolution).background(), 1.0)
    pull = np.maximum(friends[node, group] - ~is_own * graph.price(background) * mass * others, 0)
    reach = pull + ((positive(-matrix) @ crisp)[node, group] if graph.signed else 0)
    cost = graph.price(resolution) * mass
    target = 2 * pull - cost * others
    step = 1 / (2 * reach + (graph.unit is None) * cost * mass + 1e-6 * graph.all_ties[node])
    step[(pull == 0) & ~is_own] = 0
    # A hub may have friends in thousands of groups, and every neighbour would inherit its row.
    merit = np.where(step > 0, target, -np.inf)
    step[ranks_in_rows(rows, np.where(is_own, np.inf, merit)) >= MAX_WIDTH] = 0
    while True:  # each round drops the entries that came out negative (Michelot 1986)
        rest, total = (row_sums(with_data(rows, x))[node] for x in (target * step, step))
        values = (target + (1 - rest) / total) * step
        if (values >= 0).all():
            return normalise_rows(keep_entries(with_data(rows, values), values > 0))
        step[values < 0] = 0


def leads(memberships: Sparse, labels: Ints) -> Floats:
    """Return by how much each node's largest other membership passes that of its label."""
    is_own = memberships.indices == per_entry(memberships, labels)
    own, rival = (
        reduce_rows(np.maximum, memberships, memberships.data * x) for x in (is_own, ~is_own)
    )
    return rival - own


def keep_labels(memberships: Sparse, labels: Ints) -> Sparse:
    """Put each node's label just ahead where another community leads it."""
    boost = (leads(memberships, labels) + _JUST_AHEAD).clip(0)
    if not boost.any():
        return memberships
    return normalise_rows(memberships + with_data(one_hot(labels, memberships.shape[1]), boost))
