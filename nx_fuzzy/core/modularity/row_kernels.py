"""The fuzzy stage's inner loops, compiled.

Node i keeps its degrees in `shares[first[i] : first[i] + width[i]]`, for the
communities at the same places of `held`. It has room up to `first[i + 1]`.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask
from .compiler import kernel, prefetch

_STEPS = 12  # exchanges in one visit; a row that needs more is visited again


@kernel
def sweep(
    indptr: Ints, indices: Ints, weights: Floats, degree: Floats, pinned: Mask,
    first: Ints, width: Ints, held: Ints, shares: Floats, totals: Floats, unrest: Floats,
    slot: Ints, names: Ints, row: Floats, slope: Floats,
    near_end: Ints, near_slot: Ints, near_share: Floats, gap: Floats,
    scale: float, tol: float, i: int, budget: int,
) -> int:  # fmt: skip
    """Minimise, from node `i` on, each row whose neighbours have moved enough.

    `unrest` is the weighted distance that a node's neighbours have moved since its last
    visit. Returns the next node to look at. The other arrays are scratch:
    the communities in reach get slots from 1 up, and `near_*` copy the neighbours' rows.
    """
    while i < len(degree) and budget > 0:
        node = i
        i += 1
        if unrest[node] <= tol * degree[node] or pinned[node]:
            continue
        unrest[node] = 0
        price = scale * degree[node]
        edge, base = np.int64(indptr[node]), np.int64(first[node])
        n_near = indptr[node + 1] - edge

        for e in range(edge, edge + n_near):
            j = indices[e]
            prefetch(width, j)
            prefetch(held, first[j])
            prefetch(shares, first[j])
            prefetch(first, indices[min(e + n_near, len(indices) - 1)])

        # Gather the communities in reach, and the slope of the objective along each.
        n_held = n_slots = np.int64(width[node])
        for p in range(n_held):
            c = held[base + p]
            slot[c], names[p + 1] = p + 1, c
            row[p + 1], slope[p + 1] = shares[base + p], price * totals[c]
        end = 0
        for a in range(n_near):
            j = indices[edge + a]
            start, similarity = end, 0.0
            for p in range(first[j], first[j] + width[j]):
                c = held[p]
                if slot[c] == 0:
                    n_slots += 1
                    slot[c], names[n_slots] = n_slots, c
                    row[n_slots], slope[n_slots] = 0.0, price * totals[c]
                near_slot[end], near_share[end] = slot[c], shares[p]
                similarity += row[slot[c]] * shares[p]
                end += 1
            near_end[a + 1] = end
            pull = 2 * weights[edge + a] * (1 - similarity)
            for p in range(start, end):
                slope[near_slot[p]] -= pull * near_share[p]
        for s in range(1, n_slots + 1):
            slot[names[s]] = 0

        # Exchange mass between the worst community held and the best one in reach.
        room = first[node + 1] - base
        ridge = price * degree[node]
        moved = 0.0
        for step in range(_STEPS):
            budget -= end + 1
            worst = best = 0
            for s in range(1, n_slots + 1):
                if row[s] > 0 and (worst == 0 or slope[s] > slope[worst]):
                    worst = s
                if (row[s] > 0 or n_held < room) and (best == 0 or slope[s] < slope[best]):
                    best = s
            descent = slope[worst] - slope[best]
            if descent <= tol * degree[node]:
                break
            curvature = 2 * ridge
            for a in range(n_near):
                change = 0.0
                for p in range(near_end[a], near_end[a + 1]):
                    change += near_share[p] * (
                        np.int64(near_slot[p] == best) - (near_slot[p] == worst)
                    )
                gap[a] = 2 * weights[edge + a] * change
                curvature += gap[a] * change
            amount = row[worst]
            if descent < amount * curvature:
                amount = descent / curvature
            n_held += np.int64(row[best] == 0) - (amount == row[worst])
            row[best] += amount
            row[worst] -= amount
            totals[names[best]] += amount * degree[node]
            totals[names[worst]] -= amount * degree[node]
            slope[best] += amount * ridge
            slope[worst] -= amount * ridge
            for a in range(n_near):
                for p in range(near_end[a], near_end[a + 1]):
                    slope[near_slot[p]] += amount * gap[a] * near_share[p]
            moved += amount
            if step == _STEPS - 1:
                unrest[node] = 2 * degree[node]
        if moved == 0:
            continue

        place = base
        for s in range(1, n_slots + 1):
            if row[s] > 0:
                held[place], shares[place] = names[s], row[s]
                place += 1
        width[node] = n_held
        for e in range(edge, edge + n_near):
            unrest[indices[e]] += weights[e] * moved
    return i


@kernel
def edge_terms(
    indptr: Ints, indices: Ints, weights: Floats,
    first: Ints, held: Ints, shares: Floats, row: Floats, start: int, stop: int,
) -> float:  # fmt: skip
    """Return the sum of ``A_ij (1 - s_ij)^2`` over the rows from `start` to `stop`."""
    total = 0.0
    for i in range(start, stop):
        for p in range(first[i], first[i + 1]):
            row[held[p]] = shares[p]
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            distance = 1.0
            for p in range(first[j], first[j + 1]):
                distance -= row[held[p]] * shares[p]
            total += weights[e] * distance * distance
        for p in range(first[i], first[i + 1]):
            row[held[p]] = 0
    return total
