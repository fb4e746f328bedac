"""The one rule that turns a crisp partition into memberships.

Node i has the mass ``m_i``, and the others give community c the mass ``M_c``. Its positive edges to
c count as far as they pass the background b, which any outsider of that mass has:

    w_ic = max(0, sum_j A_ij u_jc - b m_i M_c / 2m).

With ``a_ic`` the size of its negative edges to c, and lambda such that the row sums to 1,

    u_ic = max(0, (2 w_ic + lambda) / (2 w_ic + 2 a_ic + gamma m_i^2 / 2m)).

That is where the goal function is lowest if all other nodes are crisp, but for the null model's
charge for joining a large community. That charge finds the communities. Here it would push nodes
out of a large one, and keep others from sharing in it. Under `density` the charge is the point, so
the numerator loses ``density M_c``, and the denominator its last term.
"""

from typing import NamedTuple

import numpy as np

from ...runtime.compilation import helper, kernel, wide
from ...runtime.prefetch import prefetch
from ...runtime.progress import advance
from ..arrays import Floats, Ints, Mask, Sparse
from ..crisp.leiden import AggregateGraph, Partition
from ..crisp.leiden_kernels import CACHED, Adjacency
from ..labels import Index
from ..rows import (
    is_other,
    keep_entries,
    largest_other,
    row_lengths,
    row_sums,
    row_values,
    weighted_columns,
    with_data,
)
from .matrices import one_hot, overlay, spread_rows
from .rows import NOTHING, SEEN, Block, Rows, by_rows, store_rescaled

#: The first round passes on only the shares that are this much of the node's largest. That keeps
#: the connector of two cliques at exactly a half.
_PASSED_ON = 0.45
#: A node's own community is at least this many times any other: a lead that no rounding undoes.
_JUST_AHEAD = 1 + NOTHING


class _Penalties(NamedTuple):
    """The penalties for a pair of unit masses: the background, and those in the two sides of u.

    Each has an entry for each part, and `parts` has each node's.
    `joining` is taken from the numerator of the rule, and `staying` is added to its denominator.
    """

    parts: Ints
    background: Floats
    joining: Floats
    staying: Floats


def memberships_around(
    graph: AggregateGraph, crisp: Sparse, level: Partition, fixed: Sparse, *,
    max_iter: int | None, keeps_labels: bool,
) -> tuple[Sparse, int, bool]:  # fmt: skip
    """Return the memberships, the number of steps, and whether `max_iter` allowed them all.

    The `crisp` partition is the first step, and each round of the rule one more. `level` gives the
    resolution and the background. With `keeps_labels`, each node's crisp community stays ahead.
    """
    penalty = graph.for_each_part(level.resolution) / graph.scale
    background, labels, count = level.background() / graph.scale, crisp.indices, crisp.shape[1]
    penalties = _Penalties(graph.parts, background, *graph.null.rule_penalties(penalty))
    rows, lead = overlay(crisp, fixed), _JUST_AHEAD if keeps_labels else 0.0
    for step, least in enumerate([_PASSED_ON, NOTHING], 1):
        if step == max_iter:
            return rows, step, False
        whole = np.where(row_lengths(rows) == 1, rows.indices[rows.indptr[:-1]], count).astype(
            Index
        )
        totals = weighted_columns(rows, graph.mass)
        arguments = labels.astype(Index), whole, Rows.of(rows), totals, penalties, lead, least
        rows = by_rows(_write_rows, graph.adjacency, count, *arguments)
        rows.sort_indices()
        rows = overlay(rows, fixed)
        advance(2 * graph.nnz)
    return rows, step + 1, True


def is_capped(memberships: Sparse, labels: Ints) -> Mask:
    """Mark the nodes whose own community is ahead of another only because it is kept so."""
    return largest_other(memberships, labels) * _JUST_AHEAD**2 >= row_values(memberships, labels)


def uncapped(memberships: Sparse, searched: Sparse, labels: Ints, capped: Mask) -> Sparse:
    """Hold the `capped` nodes' shares in other communities to those by the `searched` weights.

    Such a node has its community by many light edges, and a few heavy ones lead elsewhere, as a
    small country's trade does. At half and half, all those would pass for the best of bridges.
    """
    rows, own = np.flatnonzero(capped), labels[capped]
    least = memberships[rows].minimum(searched[rows])
    others = keep_entries(least, is_other(least, own))
    home = with_data(one_hot(own, memberships.shape[1]), 1 - row_sums(others))
    return overlay(memberships, spread_rows(others + home, rows, len(labels)))


def keep_labels(memberships: Sparse, labels: Ints) -> Sparse:
    """Put each node's label just ahead where another community leads it. Rows need rescaling."""
    own, rival = row_values(memberships, labels), largest_other(memberships, labels)
    boosts = one_hot(labels, memberships.shape[1])
    boosts.data = (rival * _JUST_AHEAD - own).clip(0)
    return memberships + boosts if boosts.data.any() else memberships


@helper
def _solve_row(touched: Ints, target: Floats, step: Floats, n_touched: int) -> None:
    """Replace each target by ``max(0, (target + lambda) * step)``, such that they sum to 1.

    Each pass drops the communities that come out negative (Michelot 1986). `step` ends as zeros.
    """
    multiplier, dropped = 0.0, 1
    while dropped:
        rest, total, dropped = 1.0, 0.0, 0
        for t in range(n_touched):
            rest -= target[touched[t]] * step[touched[t]]
            total += step[touched[t]]
        multiplier = rest / total
        for t in range(n_touched):
            if step[touched[t]] > 0 and target[touched[t]] + multiplier < 0:
                step[touched[t]], dropped = 0.0, dropped + 1
    for t in range(n_touched):
        c = touched[t]
        target[c], step[c] = (target[c] + multiplier) * step[c], 0.0


@kernel
def _write_rows(
    block: Block, graph: Adjacency, labels: Ints, whole: Ints, rows: Rows, totals: Floats,
    penalties: _Penalties, lead: float, least: float,
) -> int:  # fmt: skip
    """Apply the rule to each node of `block`, given all `rows`; return the entries written.

    A node shares in the communities with ``w_ic > 0``, and its own has at least `lead` times any
    other's share. With a `lead` of 0, its own is a last resort, for a node that has no other.
    `whole` has the community of each node that has only one, which spares a look at its row.
    """
    indptr, indices, weights, mass = graph
    starts, communities, values = rows
    touched, pulls, pushes = block.touched, block.row, block.spare
    end, last_to_fetch = 0, len(indices) - 16 if len(starts) > CACHED else 0
    for i in range(block.start, block.stop):
        own, n_touched, strength = labels[i], 1, 0.0
        touched[0], pulls[own] = own, SEEN
        for e in range(indptr[i], indptr[i + 1]):
            if e < last_to_fetch:  # later neighbours lie all over the memory
                prefetch(whole, indices[e + 16])
            weight, j = wide(weights[e]), indices[e]
            strength += abs(weight)
            if weight > 0 and whole[j] < len(totals):
                touched[n_touched] = whole[j]
                n_touched += pulls[whole[j]] == 0
                pulls[whole[j]] += weight
                continue
            for p in range(starts[j], starts[j + 1]):
                c = communities[p]
                touched[n_touched] = c
                n_touched += pulls[c] == 0
                pulls[c] += max(weight, 0.0) * values[p] + SEEN
                pushes[c] += max(-weight, 0.0) * values[p]

        if n_touched == 1:
            pushes[own], end = 0.0, store_rescaled(block, i, 1, least, end)
            continue
        listed, n_touched, is_drawn_home, part = n_touched, 0, False, penalties.parts[i]
        staying = penalties.staying[part] * mass[i] * mass[i] + NOTHING * strength
        # Turn `pulls` into the numerators, and `pushes` into 1 / the denominators.
        for t in range(listed):
            c = touched[t]
            others = totals[c]
            for p in range(starts[i], starts[i + 1]):
                others -= mass[i] * values[p] * (communities[p] == c)
            pull = max(pulls[c] - penalties.background[part] * mass[i] * others, 0.0)
            reach = 2 * (pull + pushes[c]) + staying
            pulls[c] = pushes[c] = 0.0
            is_drawn_home |= c == own and pull > NOTHING * strength
            if pull > NOTHING * strength or c == own:
                pulls[c], pushes[c] = (
                    2 * pull - penalties.joining[part] * mass[i] * others,
                    1 / reach,
                )
                touched[n_touched] = c
                n_touched += 1
        if n_touched > 1 and not (lead or is_drawn_home):
            pushes[own] = 0.0
        _solve_row(touched, pulls, pushes, n_touched)
        for t in range(1, n_touched):
            pulls[own] = max(pulls[own], pulls[touched[t]] * lead)
        end = store_rescaled(block, i, n_touched, least, end)
    return end
