"""Memberships around groups that must stay as they are."""

import numpy as np

from ..arrays import (
    Ints,
    Sparse,
    entry_rows,
    keep_entries,
    normalise_rows,
    one_hot,
    per_entry,
    positive,
    reduce_rows,
    row_sums,
    with_data,
)
from .leiden import AggregateGraph, Partition, compact

#: A lead of one membership over another that no rounding undoes.
_JUST_AHEAD = 1e-9


def best_responses(graph: AggregateGraph, labels: Ints, count: int, resolution: float) -> Sparse:
    """Return each node's row at the minimum of the goal function, were all others crisp.

    No row feels another's change, so the groups cannot drift. If the node's positive ties to
    group c weigh ``w_c``, with the negative ones ``a_c``, and c's other members ``K_c``, then

        u_c = max(0, (2 w_c - price k K_c + lambda) / (2 a_c + price k^2)),

    over its own group and those of its friends, with lambda such that the row sums to 1. Ties to
    another group count only beyond the background, which any outsider of that strength has.
    """
    crisp, matrix = one_hot(labels, count), graph.matrix.astype(float)
    friends = positive(matrix) @ crisp
    rows = friends + crisp
    node, group = entry_rows(rows), rows.indices
    is_own, strength = group == labels[node], graph.strength[node]
    others = graph.totals(crisp)[group] - is_own * strength
    background = min(Partition.of(graph, compact(labels), resolution).background(), 1.0)
    pull = np.maximum(
        friends[node, group] - ~is_own * graph.price(background) * strength * others, 0
    )
    reach = pull + ((positive(-matrix) @ crisp)[node, group] if graph.signed else 0)
    cost = graph.price(resolution) * strength
    target = 2 * pull - cost * others
    step = 1 / (2 * reach + cost * strength + 1e-6 * graph.all_ties[node])
    step[(pull == 0) & ~is_own] = 0
    while True:  # each round drops the entries that came out negative (Michelot 1986)
        multiplier = (1 - row_sums(with_data(rows, target * step))) / row_sums(
            with_data(rows, step)
        )
        values = (target + multiplier[node]) * step
        if (values >= 0).all():
            return normalise_rows(keep_entries(with_data(rows, values), values > 0))
        step[values < 0] = 0


def keep_labels(memberships: Sparse, labels: Ints, within: float = np.inf) -> Sparse:
    """Put each node's label just ahead where another community leads it, by less than `within`."""
    is_own = memberships.indices == per_entry(memberships, labels)
    own, rival = (
        reduce_rows(np.maximum, memberships, memberships.data * x) for x in (is_own, ~is_own)
    )
    boost = (rival - own + _JUST_AHEAD).clip(0) * (rival - own < within)
    if not boost.any():
        return memberships
    return normalise_rows(memberships + with_data(one_hot(labels, memberships.shape[1]), boost))
