"""The fuzzy stage's inner loops, compiled."""

from typing import NamedTuple

from ...runtime.compilation import helper, kernel, prefetch
from ..arrays import Floats, Ints
from .leiden_kernels import Adjacency

#: The least curvature, as a share of a node's weight. It keeps a step's divisions exact
#: to ten digits when a community is in reach only through a negligible tie.
_STIFFNESS = 1e-6
#: Marks a community as seen, and is too small to change any sum.
_SEEN = 1e-300
#: A row grows to at most this many communities, which bounds the cost of a sweep.
MAX_WIDTH = 32
#: A lead that rounding and rescaling cannot undo.
_LEAD = 1e-9
#: Shares this close are equal, as far as the sweeps can tell.
_TIE = 1e-4
#: More unrest than any finite patience.
RESTLESS = 1e300


class Rows(NamedTuple):
    """Node i has the `shares` from ``spans[2i]`` to ``spans[2i + 1]``, in the communities `held`.

    Place c holds the whole of community c, and all crisp rows point there: most reads then
    hit the cache. Other rows are written one after another.
    """

    spans: Ints
    held: Ints
    shares: Floats
    #: Three places: the first that may be overwritten, the next that is free, and the end.
    space: Ints


class Pressure(NamedTuple):
    """What makes rows move, and what holds them."""

    #: Each community's strength.
    totals: Floats
    #: The weighted distance that a node's neighbours have moved since its last visit.
    unrest: Floats
    #: The unrest that earns it another; infinite for a pinned node.
    patience: Floats
    #: Each node's group, and how many more nodes of each group may turn to another.
    groups: Ints
    leave: Ints


class Settings(NamedTuple):
    """The numbers that a sweep is handed."""

    price: float
    softness: float
    #: A row takes up a community only with this share of its largest.
    entry: float
    #: How far a row goes, in steps to the minimum of its bound. Any below 2 still descends.
    stride: float


class Scratch(NamedTuple):
    """By community, and all zeros between nodes; then by slot, for the communities in reach."""

    row: Floats
    pull: Floats
    reach: Floats
    names: Ints
    old: Floats
    aim: Floats
    give: Floats
    spare: Floats


@helper
def _fill(aim: Floats, give: Floats, n_slots: int) -> float:
    """Return the level at which ``(aim + level) * give`` sums to 1 over its positive parts.

    The other slots get a `give` of 0. Each round drops one at least (Michelot 1986).
    """
    while True:
        rest, total = 1.0, 0.0
        for s in range(n_slots):
            rest -= aim[s] * give[s]
            total += give[s]
        level, dropped = rest / total, 0
        for s in range(n_slots):
            if give[s] > 0 and aim[s] + level < 0:
                give[s] = 0.0
                dropped += 1
        if dropped == 0:
            return level


@helper
def _refuse(scratch: Scratch, n_slots: int, level: float, entry: float) -> bool:
    """Close the slots of new communities that would get a trifle, or that do not fit.

    The slots of the row's old communities come first. Returns whether any was closed.
    """
    _, _, _, _, old, aim, give, _ = scratch
    first, largest = 0, 0.0
    for s in range(n_slots):
        first += old[s] > 0
        largest = max(largest, (aim[s] + level) * give[s])
    least, refused, width = entry * largest, False, first
    for s in range(first, n_slots):
        if give[s] > 0 and (aim[s] + level) * give[s] < least:
            give[s], refused = 0.0, True
        width += give[s] > 0
    if width <= MAX_WIDTH:
        return refused
    for _ in range(MAX_WIDTH - first):  # mark the largest by their sign
        best, largest = first, -1.0
        for s in range(first, n_slots):
            if give[s] > 0 and (aim[s] + level) * give[s] > largest:
                best, largest = s, (aim[s] + level) * give[s]
        give[best] = -give[best]
    for s in range(first, n_slots):
        give[s] = max(-give[s], 0.0)
    return True


@helper
def _store(rows: Rows, i: int, names: Ints, values: Floats, n_slots: int) -> None:
    """Make the positive `values`, scaled to sum to 1, the row of node `i`."""
    spans, held, shares, space = rows
    width, last, total = 0, 0, 0.0
    for s in range(n_slots):
        if values[s] > 0:
            width, last, total = width + 1, s, total + values[s]
    if width == 1:
        spans[2 * i], spans[2 * i + 1] = names[last], names[last] + 1
        return
    if spans[2 * i] < space[0] or spans[2 * i] + width > spans[2 * i + 1]:
        spans[2 * i] = space[1]
        space[1] += width
    place = spans[2 * i] + 0
    for s in range(n_slots):
        if values[s] > 0:
            held[place], shares[place] = names[s], values[s] / total
            place += 1
    spans[2 * i + 1] = place


@helper
def _leads(group: int, names: Ints, values: Floats, n_slots: int) -> int:
    """Return 1 if `group` has the largest of the `values`, and else 0."""
    own = rival = 0.0
    for s in range(n_slots):
        if names[s] == group:
            own = values[s]
        else:
            rival = max(rival, values[s])
    return 1 if own > rival + _LEAD else 0


@kernel
def sweep(
    ties: Adjacency, rows: Rows, pressure: Pressure, scratch: Scratch, settings: Settings,
    step: int, quiet: int, stop: int, budget: int,
) -> tuple[int, int]:  # fmt: skip
    """Improve each restless row in turn, round and round, until a whole round is `quiet`.

    `step` counts the nodes passed, up to `stop`. Both come back, to be resumed from.
    A row moves to the minimum of a separable bound on the objective, which is exact
    where its neighbours are crisp.
    """
    indptr, indices, weights, strength = ties
    spans, held, shares, space = rows
    totals, unrest, patience, groups, leave = pressure
    price, softness, entry, stride = settings
    row, pull, reach, names, old, aim, give, spare = scratch
    n = len(strength)
    i = step % n - 1
    while quiet < n and step < stop and budget > 0 and space[1] + MAX_WIDTH < space[2]:
        i = i + 1 if i + 1 < n else 0
        step, quiet, budget = step + 1, quiet + 1, budget - 1
        if unrest[i] <= patience[i]:
            continue
        unrest[i], quiet = 0.0, 0
        if i + 2 < n and unrest[i + 2] > patience[i + 2]:
            for e in range(indptr[i + 2], indptr[i + 3]):
                prefetch(spans, 2 * indices[e])
        if i + 1 < n and unrest[i + 1] > patience[i + 1]:
            for e in range(indptr[i + 1], indptr[i + 2]):
                prefetch(held, spans[2 * indices[e]])
                prefetch(shares, spans[2 * indices[e]])

        n_slots = 0
        for p in range(spans[2 * i], spans[2 * i + 1]):
            c = held[p]
            names[n_slots], row[c], reach[c] = c, shares[p], _SEEN
            n_slots += 1
        mass = blurred = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            start, end = spans[2 * indices[e]], spans[2 * indices[e] + 1]
            weight, similarity = 0.0 + weights[e], 0.0
            for p in range(start, end):
                similarity += row[held[p]] * shares[p]
            size = abs(weight)
            force = 2 * softness * (max(weight, 0.0) - size * similarity) + (1 - softness) * weight
            for p in range(start, end):
                c = held[p]
                names[n_slots] = c
                n_slots += reach[c] == 0
                pull[c] += force * shares[p]
                reach[c] += size * shares[p] + _SEEN
            mass += size
            blurred += size * (end > start + 1)
            budget -= 2

        cost, listed, n_slots = price * strength[i], n_slots, 0
        ridge = cost * strength[i] + _STIFFNESS * mass
        haste = 1 + (stride - 1) * blurred / mass  # among crisp neighbours the bound is exact
        for s in range(listed):
            c = names[s]
            bend = (2 * softness * reach[c] + ridge) / haste
            names[n_slots], old[n_slots] = c, row[c]
            give[n_slots] = spare[n_slots] = 1 / bend
            aim[n_slots] = row[c] * bend + pull[c] - cost * totals[c]
            n_slots += row[c] > 0 or pull[c] > 0
            row[c] = pull[c] = reach[c] = 0.0
        if n_slots == 1:
            continue
        level = _fill(aim, give, n_slots)
        if _refuse(scratch, n_slots, level, entry):
            for s in range(n_slots):
                if old[s] > 0:  # it may now get a share after all
                    give[s] = spare[s]
            level = _fill(aim, give, n_slots)

        moved = 0.0
        for s in range(n_slots):
            aim[s] = (aim[s] + level) * give[s]
            moved += abs(aim[s] - old[s]) / 2
        if moved < _LEAD * _STIFFNESS:
            continue
        left = _leads(groups[i], names, old, n_slots) - _leads(groups[i], names, aim, n_slots)
        if left > leave[groups[i]]:
            continue
        leave[groups[i]] -= left
        for s in range(n_slots):
            totals[names[s]] += (aim[s] - old[s]) * strength[i]
        _store(rows, i, names, aim, n_slots)
        unrest[i] += blurred * moved
        for e in range(indptr[i], indptr[i + 1]):
            unrest[indices[e]] += abs(weights[e]) * moved
    return step, quiet


@kernel
def trim(
    ties: Adjacency, rows: Rows, pressure: Pressure, scratch: Scratch, start: int, stop: int
) -> int:
    """Take from each restless row what no friendly neighbour backs; return how many changed.

    A neighbour backs its own largest community, and any share up to its own, except a
    leaf's: one tie bridges nothing. A row that would be emptied takes on its closest
    friend's largest community, unless it has enemies to keep away from.
    """
    indptr, indices, weights, _ = ties
    spans, held, shares, _ = rows
    _, unrest, patience, _, _ = pressure
    need, _, _, names, _, values, _, _ = scratch
    changed = 0
    for i in range(start, stop):
        if unrest[i] <= patience[i]:
            continue
        unrest[i] = 0.0
        unbacked = 0
        for p in range(spans[2 * i], spans[2 * i + 1]):
            need[held[p]] = shares[p] if indptr[i + 1] > indptr[i] + 1 else 1.0
            unbacked += 1
        closest, fallback, has_enemy = 0.0, held[spans[2 * i]], False
        for e in range(indptr[i], indptr[i + 1]):
            has_enemy |= weights[e] < 0
            first, end, largest = spans[2 * indices[e]], spans[2 * indices[e] + 1], 0.0
            for q in range(first, end):
                largest = max(largest, shares[q])
                if weights[e] * shares[q] > closest:
                    closest, fallback = weights[e] * shares[q], held[q]
            for q in range(first, end):
                c = held[q]
                if need[c] and weights[e] > 0 and shares[q] >= min(need[c], largest) * (1 - _TIE):
                    need[c], unbacked = 0.0, unbacked - 1
            if unbacked == 0:
                break
        if unbacked == 0:
            continue
        n_slots = 0
        for p in range(spans[2 * i], spans[2 * i + 1]):
            names[n_slots], values[n_slots] = held[p], shares[p]
            n_slots += need[held[p]] == 0
            need[held[p]] = 0.0
        if n_slots == 0 and has_enemy:
            continue
        if n_slots == 0:
            n_slots, names[0], values[0] = 1, fallback, 1.0
        _store(rows, i, names, values, n_slots)
        changed += 1
        unrest[i] = RESTLESS
        for e in range(indptr[i], indptr[i + 1]):
            unrest[indices[e]] = RESTLESS
    return changed


@kernel
def edge_terms(
    ties: Adjacency, exact: Floats, rows: Rows, row: Floats, start: int, stop: int
) -> tuple[float, float]:
    """Sum ``|A_ij| (t_ij - s_ij)^2`` and ``A_ij s_ij`` over some rows, of weights `exact`."""
    indptr, indices, _, _ = ties
    spans, held, shares, _ = rows
    total, inside, place = 0.0, 0.0, 0
    for i in range(start, stop):
        for p in range(spans[2 * i], spans[2 * i + 1]):
            row[held[p]] = shares[p]
        for e in range(indptr[i], indptr[i + 1]):
            if e + 16 < len(indices):
                prefetch(spans, 2 * indices[e + 16])
            similarity = 0.0
            for p in range(spans[2 * indices[e]], spans[2 * indices[e] + 1]):
                similarity += row[held[p]] * shares[p]
            distance = (1.0 if exact[place] > 0 else 0.0) - similarity
            total += abs(exact[place]) * distance * distance
            inside += exact[place] * similarity
            place += 1
        for p in range(spans[2 * i], spans[2 * i + 1]):
            row[held[p]] = 0.0
    return total, inside
