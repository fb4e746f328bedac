"""The Poisson model's passes over the nodes, compiled. Their cost is free of the count.

With all other rows held, the log-likelihood of node i's row is, but for a constant,

    sum_j A_ij log(lambda_ij) - sum_c theta_ic S_c,

where ``S_c`` leaves out the node's own ``theta_ic``.
"""

from math import log
from typing import NamedTuple

from ...runtime.compilation import helper, kernel
from ..arrays import Floats, Ints, Mask, Singles

#: A community whose ``S_c`` is below this has no other member, but for rounding.
_EMPTY = 1e-9
#: A node's penalty for a further community is at most this for each of its edges.
_PER_EDGE = 0.4


class Edges(NamedTuple):
    """A symmetric CSR matrix with an empty diagonal, and each node's strength."""

    indptr: Ints
    indices: Ints
    weights: Singles
    strength: Floats


class Thetas(NamedTuple):
    """Sparse rows with room to grow: row i has `lengths[i]` entries from `starts[i]` on."""

    starts: Ints
    lengths: Ints
    communities: Ints
    values: Floats
    #: By community: ``S_c``.
    totals: Floats


class Rows(NamedTuple):
    """A CSR matrix."""

    starts: Ints
    indices: Ints
    values: Floats


class Scratch(NamedTuple):
    """What a visit knows of one node. A *slot* is an entry of that node's row."""

    #: By community: its slot plus 1, and the sums g and h of `_best_newcomer`. All 0 between nodes.
    slot_of: Ints
    g: Floats
    h: Floats
    #: The communities whose g is not 0.
    touched: Ints
    #: By slot, then edge: the neighbour's theta in the slot's community.
    theirs: Floats
    #: By edge: the background's part of lambda, and lambda.
    chance: Floats
    rates: Floats
    #: By community: the node's membership before the visit; 0 between nodes.
    before: Floats


@helper
def _set_rates(thetas: Thetas, work: Scratch, i: int, degree: int) -> None:
    """Compute lambda for each edge of node i."""
    rates = work.rates
    for e in range(degree):
        rates[e] = work.chance[e]
    for slot in range(thetas.lengths[i]):
        theta, theirs = thetas.values[thetas.starts[i] + slot], work.theirs[slot * degree :]
        for e in range(degree):
            rates[e] += theta * theirs[e]


@helper
def _update(edges: Edges, thetas: Thetas, work: Scratch, i: int, degree: int) -> None:
    """Take one EM step: ``theta_ic *= (sum_j A_ij theta_jc / lambda_ij) / S_c``."""
    rates, weights = work.rates, edges.weights[edges.indptr[i] :]
    for e in range(degree):
        rates[e] = weights[e] / rates[e]
    for slot in range(thetas.lengths[i]):
        p, theirs, pull = thetas.starts[i] + slot, work.theirs[slot * degree :], 0.0
        for e in range(degree):
            pull += theirs[e] * rates[e]
        # The floor keeps a row from becoming all zeros, which no step could undo.
        total = max(thetas.totals[thetas.communities[p]], _EMPTY)
        thetas.values[p] = max(thetas.values[p] * pull / total, _EMPTY**2)
    _set_rates(thetas, work, i, degree)


@helper
def _gather(edges: Edges, thetas: Thetas, work: Scratch, i: int, degree: int, first: int) -> None:
    """Fill `theirs` for the slots of node i from `first` on."""
    starts, lengths, communities, values, _ = thetas
    for q in range(first * degree, lengths[i] * degree):
        work.theirs[q] = 0.0
    for e in range(degree):
        j = edges.indices[edges.indptr[i] + e]
        for p in range(starts[j], starts[j] + lengths[j]):
            slot = work.slot_of[communities[p]] - 1
            if slot >= first:
                work.theirs[slot * degree + e] = values[p]


@helper
def _best_newcomer(
    edges: Edges, thetas: Thetas, work: Scratch, i: int, degree: int, least: float
) -> tuple[int, float]:
    """Return the community that node i gains most by joining, and its theta; -1 under `least`.

    With ``r_j = theta_jc / lambda_ij``, ``g = sum_j A_ij r_j`` and ``h = sum_j A_ij r_j^2``, the
    node has about ``g^2 / h`` edges to c. The best theta is then ``(g / h) (g / S_c - 1)``, and it
    gains ``(g^2 / h) (log(g / S_c) - 1 + S_c / g)``.
    """
    starts, lengths, communities, values, totals = thetas
    g, h, n_touched = work.g, work.h, 0
    for e in range(degree):
        j, weight = edges.indices[edges.indptr[i] + e], edges.weights[edges.indptr[i] + e]
        inverse = 1 / work.rates[e]
        for p in range(starts[j], starts[j] + lengths[j]):
            c, ratio = communities[p], values[p] * inverse
            work.touched[n_touched] = c
            n_touched += g[c] == 0
            g[c] += weight * ratio + 1e-300
            h[c] += weight * ratio * ratio
    best, theta = -1, 0.0
    for t in range(n_touched):
        c = work.touched[t]
        if not work.slot_of[c] and g[c] > totals[c] > _EMPTY and h[c] > 0:
            excess = g[c] / totals[c]
            gain = g[c] * g[c] / h[c] * (log(excess) - 1 + 1 / excess)
            if gain > least:
                best, theta, least = int(c), g[c] / h[c] * (excess - 1), gain
        g[c] = h[c] = 0.0
    return best, theta


@helper
def _drop_least_useful(
    edges: Edges, thetas: Thetas, work: Scratch, i: int, degree: int, penalty: float
) -> bool:
    """Drop one of node i's communities if that loses less than `penalty`; tell if one went.

    The others are scaled up so that the node's expected strength stays, and so the loss is
    ``sum_j A_ij log(lambda_ij / lambda'_ij)``.
    """
    starts, lengths, communities, values, totals = thetas
    theirs, rates, chance, begin = work.theirs, work.rates, work.chance, edges.indptr[i]
    expected = 0.0
    for p in range(starts[i], starts[i] + lengths[i]):
        expected += values[p] * max(totals[communities[p]], _EMPTY)
    worst, worst_scale = -1, 1.0
    for slot in range(lengths[i]):
        theta, first = values[starts[i] + slot], slot * degree
        rest = expected - theta * max(totals[communities[starts[i] + slot]], _EMPTY)
        if rest <= _EMPTY * expected:
            continue
        # A logarithm for each edge would be most of the work, so edges of weight 1 share one.
        scale, loss, product = expected / rest, 0.0, 1.0
        for e in range(degree):
            others = max(rates[e] - chance[e] - theta * theirs[first + e], 0.0)
            ratio = rates[e] / (chance[e] + scale * others)
            if edges.weights[begin + e] == 1 and 1e-100 < product < 1e100:
                product *= ratio
            else:
                loss, product = loss + log(product) + edges.weights[begin + e] * log(ratio), 1.0
        loss = loss + log(product)
        if loss < penalty:
            worst, worst_scale, penalty = slot, scale, loss
    if worst < 0:
        return False
    lengths[i] -= 1
    gone, last = starts[i] + worst, starts[i] + lengths[i]
    work.slot_of[communities[last]] = worst + 1
    work.slot_of[communities[gone]] = 0
    communities[gone], values[gone] = communities[last], values[last]
    for e in range(degree):
        theirs[worst * degree + e] = theirs[lengths[i] * degree + e]
    for p in range(starts[i], last):
        values[p] *= worst_scale
    _set_rates(thetas, work, i, degree)
    return True


@helper
def _expected_strength(thetas: Thetas, i: int) -> float:
    """Return ``sum_c theta_ic S_c``, while the totals leave node i out."""
    total = 0.0
    for p in range(thetas.starts[i], thetas.starts[i] + thetas.lengths[i]):
        total += thetas.values[p] * (max(thetas.totals[thetas.communities[p]], 0.0) + _EMPTY)
    return total


@kernel
def visit(
    edges: Edges, thetas: Thetas, work: Scratch, order: Ints, active: Mask, unexplained: Floats,
    background: float, penalty: float, stirs: float,
) -> float:  # fmt: skip
    """Improve the row of each `active` node in `order`; return the membership that has moved.

    A row takes two EM steps. It then gains the best new community if that is worth half of
    `penalty`, and loses those that are worth less than `penalty`. With a negative `penalty` it only
    takes the steps. `background` is ``b / 2m``, and `unexplained` gets each visited node's weight
    that the background explains. A node that moves by more than `stirs` makes itself and its
    neighbours active.
    """
    indptr, indices, weights, strength = edges
    starts, lengths, communities, values, totals = thetas
    moved = 0.0
    for i in order:
        if not active[i]:
            continue
        active[i], degree = False, indptr[i + 1] - indptr[i]
        for slot in range(lengths[i]):
            work.slot_of[communities[starts[i] + slot]] = slot + 1
            totals[communities[starts[i] + slot]] -= values[starts[i] + slot]
        expected, n_before = _expected_strength(thetas, i), lengths[i]
        for slot in range(n_before):
            c = work.touched[len(totals) + 1 + slot] = communities[starts[i] + slot]
            work.before[c] = values[starts[i] + slot] * (max(totals[c], 0.0) + _EMPTY) / expected
        for e in range(degree):
            work.chance[e] = background * strength[i] * strength[indices[indptr[i] + e]]
        _gather(edges, thetas, work, i, degree, lengths[i] - n_before)
        _set_rates(thetas, work, i, degree)
        for _ in range(2):
            _update(edges, thetas, work, i, degree)

        # Few edges give few chances of a false community. So one edge to each of two is a bridge.
        bar = min(penalty, _PER_EDGE * degree)
        if penalty >= 0 and starts[i] + lengths[i] < starts[i + 1]:
            # A node whose communities explain none of its edges takes any that explains some.
            is_lost = _expected_strength(thetas, i) < 1e-3 * strength[i]
            best, theta = _best_newcomer(edges, thetas, work, i, degree, bar / 2 * (not is_lost))
            if best >= 0:
                communities[starts[i] + lengths[i]], values[starts[i] + lengths[i]] = best, theta
                lengths[i] += 1
                work.slot_of[best] = lengths[i]
                _gather(edges, thetas, work, i, degree, lengths[i] - 1)
                _set_rates(thetas, work, i, degree)
                _update(edges, thetas, work, i, degree)
        while penalty >= 0 and lengths[i] > 1:
            if not _drop_least_useful(edges, thetas, work, i, degree, bar):
                break

        unexplained[i], kept, expected = 0.0, 0.0, _expected_strength(thetas, i)
        for e in range(degree):
            unexplained[i] += weights[indptr[i] + e] * work.chance[e] / work.rates[e]
        for p in range(starts[i], starts[i] + lengths[i]):
            c = communities[p]
            kept += min(work.before[c], values[p] * (max(totals[c], 0.0) + _EMPTY) / expected)
            work.slot_of[c] = 0
            totals[c] += values[p]
        for slot in range(n_before):
            work.before[work.touched[len(totals) + 1 + slot]] = 0.0
        moved += 1 - kept
        if 1 - kept > stirs:
            active[i] = True
            for e in range(indptr[i], indptr[i + 1]):
                active[indices[e]] = True
    return moved


@kernel
def edge_log_rates(
    edges: Edges, thetas: Thetas, row: Floats, background: float, start: int, stop: int
) -> float:
    """Return ``sum_{j < i} A_ij log(lambda_ij)`` over some rows i. `row` is 0 between nodes."""
    indptr, indices, weights, strength = edges
    starts, lengths, communities, values, _ = thetas
    total = 0.0
    for i in range(start, stop):
        for p in range(starts[i], starts[i] + lengths[i]):
            row[communities[p]] = values[p]
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            if j < i:
                rate = background * strength[i] * strength[j]
                for p in range(starts[j], starts[j] + lengths[j]):
                    rate += row[communities[p]] * values[p]
                total += weights[e] * log(rate)
        for p in range(starts[i], starts[i] + lengths[i]):
            row[communities[p]] = 0.0
    return total


@kernel
def nearest_communities(
    edges: Edges, rows: Rows, columns: Rows, strength: Floats, sums: Floats, touched: Ints,
    inside: Floats, partners: Ints, between: Floats,
) -> None:  # fmt: skip
    """Find the diagonal of ``E = U'AU``, and in each row a those b with the highest ``E_ab / K_b``.

    `rows` is U, `columns` its transpose, and `strength` K. `partners` and `between` have the same
    number of entries for each community, and get each b and its ``E_ab``. The whole of E, which
    can have more entries than the graph, is never stored. `sums` is 0 between communities.
    """
    indptr, indices, weights, _ = edges
    most = len(partners) // len(inside)
    for a in range(len(inside)):
        n_touched = 0
        for q in range(columns.starts[a], columns.starts[a + 1]):
            i = columns.indices[q]
            for e in range(indptr[i], indptr[i + 1]):
                j, weight = indices[e], columns.values[q] * weights[e]
                for p in range(rows.starts[j], rows.starts[j + 1]):
                    touched[n_touched] = rows.indices[p]
                    n_touched += sums[rows.indices[p]] == 0
                    sums[rows.indices[p]] += weight * rows.values[p] + 1e-300
        inside[a], sums[a] = sums[a], 0.0
        for slot in range(a * most, (a + 1) * most):
            best, highest = a, 0.0
            for t in range(n_touched):
                if sums[touched[t]] > highest * strength[touched[t]]:
                    best, highest = int(touched[t]), sums[touched[t]] / strength[touched[t]]
            partners[slot], between[slot], sums[best] = best, sums[best], 0.0
        for t in range(n_touched):
            sums[touched[t]] = 0.0
