"""Coordinate descent on the memberships, compiled.

With ``s_ij = u_i . u_j``, and a target ``t_ij`` of 1 for a positive tie and 0 for a negative one,
the goal function is

    D = sum_ij |A_ij| (beta (t_ij - s_ij)^2 + (1 - beta) |t_ij - s_ij|) + price sum_ij m_i m_j s_ij,

where ``m_i`` is the mass of node i. The second sum comes from ``M_c = sum_i m_i u_ic``, the mass of
each community. It includes the pairs ``i = j``, as the modularity does, except under `density`.
"""

from typing import NamedTuple

from ...runtime.compilation import helper, kernel, wide
from ...runtime.prefetch import prefetch
from ..arrays import Floats, Ints
from .leiden_kernels import Adjacency

#: A row holds at most this many communities, which bounds the cost of a sweep.
MAX_WIDTH = 32
#: The least curvature, as a share of a node's weight. It keeps a step's divisions exact
#: to ten digits when a community is in reach only through a negligible tie.
_RIDGE = 1e-6
#: Marks a community as seen, and is too small to change any sum.
_SEEN = 1e-300
#: A row that would move by less than this stays, since that is rounding.
_ROUNDING = 1e-15


class Rows(NamedTuple):
    """Memberships whose rows can grow: node i has those from ``spans[2i]`` to ``spans[2i + 1]``.

    Place c holds the membership 1 in community c, and all crisp rows point there, so that most
    reads hit the cache. The other rows are written one after another.
    """

    spans: Ints
    communities: Ints
    values: Floats
    #: Two places: the first that is no crisp row's, and the first that is free.
    ends: Ints


class State(NamedTuple):
    """What the sweeps keep up to date beside the rows."""

    #: By community: its mass, M.
    totals: Floats
    #: By node: how far its neighbours have moved since its last visit, each times its tie.
    residuals: Floats
    #: By node: the residual above which it is visited again; infinite for a pinned node.
    tolerances: Floats


class Goal(NamedTuple):
    """The parameters of D, and the share of its largest that a row's new community must get."""

    price: float
    beta: float
    #: 1 if the null term includes the pairs ``i = j``, and else 0.
    own_pairs: float
    entry: float


class Scratch(NamedTuple):
    """Three arrays by community, all zeros between nodes, then five by slot.

    A node has a slot for each community that it or a neighbour holds.
    """

    row: Floats
    pull: Floats
    reach: Floats
    names: Ints
    old: Floats
    #: A slot's new membership is ``(target + lambda) * step``, or 0 once `step` is set to 0.
    target: Floats
    step: Floats
    first_step: Floats


@helper
def _multiplier(target: Floats, step: Floats, n_slots: int) -> float:
    """Return the lambda at which the positive ``(target + lambda) * step`` sum to 1.

    The other slots get a `step` of 0. Each round drops one at least (Michelot 1986).
    """
    while True:
        rest, total = 1.0, 0.0
        for s in range(n_slots):
            rest -= target[s] * step[s]
            total += step[s]
        multiplier, dropped = rest / total, 0
        for s in range(n_slots):
            if step[s] > 0 and target[s] + multiplier < 0:
                step[s] = 0.0
                dropped += 1
        if dropped == 0:
            return multiplier


@helper
def _refuse(scratch: Scratch, n_slots: int, multiplier: float, entry: float) -> bool:
    """Close the slots of new communities that get less than `entry` of the largest, or do not fit.

    The slots of the row's old communities come first. Returns whether any was closed.
    """
    _, _, _, _, old, target, step, _ = scratch
    first, largest = 0, 0.0
    for s in range(n_slots):
        first += old[s] > 0
        largest = max(largest, (target[s] + multiplier) * step[s])
    least, refused, width = entry * largest, False, first
    for s in range(first, n_slots):
        if step[s] > 0 and (target[s] + multiplier) * step[s] < least:
            step[s], refused = 0.0, True
        width += step[s] > 0
    if width <= MAX_WIDTH:
        return refused
    for _ in range(MAX_WIDTH - first):  # mark the largest by their sign
        best, largest = first, -1.0
        for s in range(first, n_slots):
            if step[s] > 0 and (target[s] + multiplier) * step[s] > largest:
                best, largest = s, (target[s] + multiplier) * step[s]
        step[best] = -step[best]
    for s in range(first, n_slots):
        step[s] = max(-step[s], 0.0)
    return True


@helper
def _store(rows: Rows, i: int, names: Ints, new: Floats, n_slots: int) -> None:
    """Make the positive entries of `new`, scaled to sum to 1, the row of node `i`."""
    spans, communities, values, ends = rows
    width, last, total = 0, 0, 0.0
    for s in range(n_slots):
        if new[s] > 0:
            width, last, total = width + 1, s, total + new[s]
    if width == 1:
        spans[2 * i], spans[2 * i + 1] = names[last], names[last] + 1
        return
    if spans[2 * i] < ends[0] or spans[2 * i] + width > spans[2 * i + 1]:
        spans[2 * i] = ends[1]
        ends[1] += width
    place = int(spans[2 * i])
    for s in range(n_slots):
        if new[s] > 0:
            communities[place], values[place] = names[s], new[s] / total
            place += 1
    spans[2 * i + 1] = place


@kernel
def sweep(
    graph: Adjacency, rows: Rows, state: State, scratch: Scratch, goal: Goal, passed: int,
    settled: int, stop: int, budget: int,
) -> tuple[int, int]:  # fmt: skip
    """Update each active row in turn, round and round, until all nodes in a row are `settled`.

    Row i moves to the minimum, on the simplex, of a separable bound on D:

        u_ic <- max(0, u_ic + (pull_c - price m_i M_c + lambda) / h_c)
        pull_c = sum_j (2 beta |A_ij| (t_ij - s_ij) + (1 - beta) A_ij) u_jc
        h_c = 2 beta sum_j |A_ij| u_jc + price m_i^2

    where lambda makes the row sum to 1. The bound is exact if the neighbours are crisp. Only
    the communities that the node holds, or that pull it, take part. Without the pairs ``i = j``,
    ``M_c`` leaves out the node itself, and ``h_c`` its last term.

    The sweeps also end when `stop` nodes have been `passed`, after about `budget` edges, or when
    the rows are out of room. `passed` and `settled` come back, to be resumed from.
    """
    indptr, indices, weights, mass = graph
    spans, communities, values, ends = rows
    totals, residuals, tolerances = state
    row, pull, reach, names, old, target, step, first_step = scratch
    price, beta, own_pairs, entry = goal
    n = len(mass)
    i = passed % n - 1
    while settled < n and passed < stop and budget > 0 and ends[1] + MAX_WIDTH < len(values):
        i = i + 1 if i + 1 < n else 0
        passed, settled, budget = passed + 1, settled + 1, budget - 1
        if residuals[i] <= tolerances[i]:
            continue
        residuals[i], settled = 0.0, 0
        if i + 2 < n and residuals[i + 2] > tolerances[i + 2]:
            for e in range(indptr[i + 2], indptr[i + 3]):
                prefetch(spans, 2 * indices[e])
        if i + 1 < n and residuals[i + 1] > tolerances[i + 1]:
            for e in range(indptr[i + 1], indptr[i + 2]):
                prefetch(communities, spans[2 * indices[e]])
                prefetch(values, spans[2 * indices[e]])

        # Gather the pull and the curvature, community by community.
        n_slots = 0
        for p in range(spans[2 * i], spans[2 * i + 1]):
            c = communities[p]
            names[n_slots], row[c], reach[c] = c, values[p], _SEEN
            n_slots += 1
        all_ties = mixed_ties = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            start, end = spans[2 * indices[e]], spans[2 * indices[e] + 1]
            weight, similarity = wide(weights[e]), 0.0
            for p in range(start, end):
                similarity += row[communities[p]] * values[p]
            size = abs(weight)
            force = 2 * beta * (max(weight, 0.0) - size * similarity) + (1 - beta) * weight
            for p in range(start, end):
                c = communities[p]
                names[n_slots] = c
                n_slots += reach[c] == 0
                pull[c] += force * values[p]
                reach[c] += size * values[p] + _SEEN
            all_ties += size
            mixed_ties += size * (end > start + 1)
            budget -= 1

        # Solve for the new row.
        cost, listed, n_slots = price * mass[i], n_slots, 0
        for s in range(listed):
            c = names[s]
            curvature = 2 * beta * reach[c] + own_pairs * cost * mass[i] + _RIDGE * all_ties
            names[n_slots], old[n_slots] = c, row[c]
            step[n_slots] = first_step[n_slots] = 1 / curvature
            others = totals[c] - (1 - own_pairs) * mass[i] * row[c]
            target[n_slots] = row[c] * curvature + pull[c] - cost * others
            n_slots += row[c] > 0 or pull[c] > 0
            row[c] = pull[c] = reach[c] = 0.0
        if n_slots == 1:
            continue
        multiplier = _multiplier(target, step, n_slots)
        if _refuse(scratch, n_slots, multiplier, entry):
            for s in range(n_slots):
                if old[s] > 0:  # it may now get a share after all
                    step[s] = first_step[s]
            multiplier = _multiplier(target, step, n_slots)
        new, moved = target, 0.0
        for s in range(n_slots):
            new[s] = (target[s] + multiplier) * step[s]
            moved += abs(new[s] - old[s]) / 2
        if moved < _ROUNDING:
            continue

        for s in range(n_slots):
            totals[names[s]] += (new[s] - old[s]) * mass[i]
        _store(rows, i, names, new, n_slots)
        residuals[i] += mixed_ties * moved  # where the bound was not exact, the row is not done
        for e in range(indptr[i], indptr[i + 1]):
            residuals[indices[e]] += abs(weights[e]) * moved
    return passed, settled
