"""The steps of the Leiden algorithm, compiled.

`link` and `touched` are scratch space: the weight from the current node to each community,
and the list of those with any. `link` is all zeros between nodes. Weights that cancel can
list a community twice, so a `link` of 0 is always passed over.
"""

from typing import NamedTuple

from ...runtime.compilation import kernel, prefetch, stream
from ..arrays import Floats, Ints, Mask, Singles

#: A move must gain this share of the node's strength, so that ties and rounding end.
_MARGIN = 1e-9
#: Moves end after this many passes' worth of work, even if rounding makes them cycle.
#: Ordinary graphs settle within about twenty.
MAX_PASSES = 200
#: Up to this many nodes, their arrays stay in the cache, and prefetching only costs time.
_CACHED = 2**14


class Adjacency(NamedTuple):
    """A graph as kernels see it. A pair in one community costs ``price * strength**2``."""

    indptr: Ints
    indices: Ints
    weights: Singles
    #: Each node's weight in the null model.
    strength: Floats


@kernel
def move_nodes(
    ties: Adjacency, labels: Ints, tally: Floats, sizes: Ints, queue: Ints, queued: Mask,
    touched: Ints, price: float, keep_count: bool, head: int, waiting: int, budget: int,
) -> tuple[int, int]:  # fmt: skip
    """Move queued nodes to their best community, and queue the neighbours they leave.

    Community c has its strength at ``tally[2c]`` and its `link` beside it, in one cache line.
    A node that is marked as `queued` but is not in the queue never moves.
    """
    indptr, indices, weights, strength = ties
    n, length, vacant = len(labels), len(queue), len(labels) - 1
    while waiting > 0 and budget > 0:
        i = queue[head]
        head = head + 1 if head + 1 < length else 0
        waiting, budget, queued[i] = waiting - 1, budget - 1, False
        if n > _CACHED and head + 6 < length:
            prefetch(indptr, queue[head + 6])
            prefetch(strength, queue[head + 4])
            prefetch(labels, queue[head + 4])
            prefetch(tally, 2 * labels[queue[head + 1]])
            prefetch(sizes, labels[queue[head + 1]])
            e = indptr[queue[head + 4]]
            stream(indices, e)
            stream(indices, e + 16)
            stream(weights, e)
            stream(weights, e + 16)
            for e in range(indptr[queue[head + 2]], indptr[queue[head + 2] + 1]):
                prefetch(labels, indices[e])
            for e in range(indptr[queue[head]], indptr[queue[head] + 1]):
                prefetch(tally, 2 * labels[indices[e]])
        own = labels[i]
        if keep_count and sizes[own] == 1:
            continue
        found = 0
        for e in range(indptr[i], indptr[i + 1]):
            c = labels[indices[e]]
            touched[found] = c
            found += tally[c + c + 1] == 0
            tally[c + c + 1] += weights[e]
            budget -= 1

        cost, best = price * strength[i], own
        tally[own + own] -= strength[i]
        best_gain = tally[own + own + 1] - cost * tally[own + own] + _MARGIN * strength[i]
        for t in range(found):
            c = touched[t]
            gain = tally[c + c + 1] - cost * tally[c + c]
            if gain > best_gain and tally[c + c + 1] > 0:
                best, best_gain = c, gain
            tally[c + c + 1] = 0
        if best_gain < 0 and sizes[own] > 1 and not keep_count:
            while sizes[vacant] > 0:
                vacant = vacant - 1 if vacant else n - 1
            labels[i] = vacant
            best = labels[i]
        tally[best + best] += strength[i]
        if best == own:
            continue

        labels[i] = best
        sizes[best] += 1
        sizes[own] -= 1
        tail = head + waiting
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            if not queued[j] and (labels[j] != best or weights[e] < 0):
                tail = tail if tail < length else tail - length
                queue[tail], queued[j] = j, True
                tail, waiting = tail + 1, waiting + 1
    return head, waiting


@kernel
def refine(
    ties: Adjacency, order: Ints, labels: Ints, blocks: Ints, totals: Floats, alone: Mask,
    link: Floats, touched: Ints, price: float,
) -> None:  # fmt: skip
    """Let each node still `alone` join the best adjacent block of its own community."""
    indptr, indices, weights, strength = ties
    for place in range(len(order)):
        i = order[place]
        if len(labels) > _CACHED and place + 4 < len(order):
            prefetch(indices, indptr[order[place + 4]])
            j = order[place + 2]
            for e in range(indptr[j], indptr[j + 1]):
                prefetch(labels, indices[e])
        if not alone[i]:
            continue
        found = 0
        for e in range(indptr[i], indptr[i + 1]):
            if labels[indices[e]] == labels[i]:
                b = blocks[indices[e]]
                touched[found] = b
                found += link[b] == 0
                link[b] += weights[e]
        best, best_gain = i, 0.0
        for t in range(found):
            b = touched[t]
            gain = link[b] - price * strength[i] * totals[b]
            link[b] = 0
            if gain > best_gain:
                best, best_gain = b, gain
        if best != i:
            blocks[i] = best
            totals[best] += strength[i]
            alone[i] = alone[best] = False


@kernel
def gather(labels: Ints, numbers: Ints, first: Ints, members: Ints) -> int:
    """Renumber `labels` without gaps, list the members of each, and return their count.

    The members of c lie from ``first[c]`` to ``first[c + 1]``.
    """
    for c in range(len(labels)):
        numbers[c] = 0
    first[0] = 0
    for i in range(len(labels)):
        numbers[labels[i]] += 1
    count = end = 0
    for c in range(len(labels)):
        if numbers[c]:
            first[count + 1] = end
            end += numbers[c]
            numbers[c] = count
            count += 1
    for i in range(len(labels)):
        labels[i] = numbers[labels[i]]
        members[first[labels[i] + 1]] = i
        first[labels[i] + 1] += 1
    return count


@kernel
def contract(
    ties: Adjacency, new: Adjacency, blocks: Ints, members: Ints, first: Ints, link: Floats,
    start: int, stop: int, end: int,
) -> int:  # fmt: skip
    """Write rows `start` to `stop` of the graph of blocks from `end` on; return the new end."""
    indptr, indices, weights, strength = ties
    new_indptr, new_indices, new_weights, new_strength = new
    new_indptr[0] = 0
    for b in range(start, stop):
        begin, total = end, 0.0
        for place in range(first[b], first[b + 1]):
            i = members[place]
            total += strength[i]
            if len(blocks) > _CACHED and place + 8 < len(members):
                prefetch(indptr, members[place + 8])
                prefetch(strength, members[place + 8])
                e = indptr[members[place + 5]]
                prefetch(indices, e)
                prefetch(indices, e + 16)
                prefetch(weights, e)
                prefetch(weights, e + 16)
                j = members[place + 2]
                for e in range(indptr[j], indptr[j + 1]):
                    prefetch(blocks, indices[e])
            for e in range(indptr[i], indptr[i + 1]):
                other = blocks[indices[e]]
                new_indices[end] = other
                end += (link[other] == 0) & (other != b)
                link[other] += weights[e]
        link[b] = 0
        listed, end = end, begin
        for p in range(begin, listed):
            other = new_indices[p]
            new_indices[end], new_weights[end] = other, link[other]
            end += link[other] != 0
            link[other] = 0
        new_indptr[b + 1], new_strength[b] = end, total
    return end


@kernel
def survey(ties: Adjacency, outer: Floats) -> float:
    """Sum each row into `outer`, and return the highest price at which two nodes would join."""
    indptr, indices, weights, strength = ties
    highest = 0.0
    for i in range(len(strength)):
        total = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            total += weights[e]
            product = strength[i] * strength[indices[e]]
            if weights[e] > highest * product and product > 0:
                highest = weights[e] / product
        outer[i] = total
    return highest


@kernel
def separate(ties: Adjacency, labels: Ints, roots: Ints, start: int, stop: int) -> None:
    """Join, in the forest `roots`, some nodes to their earlier neighbours of the same label."""
    indptr, indices, _, _ = ties
    for i in range(start, stop):
        own = roots[i]
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            if j < i and labels[j] == labels[i]:
                while roots[j] != j:
                    roots[j] = roots[roots[j]]
                    j = roots[j]
                roots[max(own, j)] = min(own, j)
                own = min(own, j)


@kernel
def climb(
    ties: Adjacency, new: Adjacency, spare: Adjacency, labels: Ints, frozen: Ints, found: Ints,
    ints: Ints, floats: Floats, flags: Mask, price: float, seed: int,
) -> tuple[int, int]:  # fmt: skip
    """Make a whole Leiden pass from `labels`, for a graph too small to be worth Python's time.

    Each node's community goes to `found`. The levels are written to `new` and `spare` in
    turn. Returns how many were written, and the size of the last. `floats` come as zeros.
    """
    n = size = len(labels)
    zero = n - n  # for a literal 0 or False, Numba would compile the steps a second time
    order, queue, sizes = ints[:n], ints[n : 2 * n], ints[2 * n : 3 * n]
    blocks, first, touched = ints[3 * n : 4 * n], ints[4 * n : 5 * n + 1], ints[5 * n + 1 :]
    link, totals, tally = floats[:n], floats[n : 2 * n], floats[2 * n :]
    for depth in range(size):  # each level has fewer nodes than the last
        for i in range(n):
            sizes[i], blocks[i], totals[i], flags[i] = 0, i, ties.strength[i], True
            tally[2 * i] = 0.0
        for p in range(len(frozen)):
            flags[frozen[p]] = False
        free = zero
        for i in range(n):
            sizes[labels[i]] += 1
            tally[2 * labels[i]] += totals[i]
            if flags[i]:  # Fisher and Yates's shuffle, on Park and Miller's generator
                seed = seed * 48271 % 2147483647
                place = seed * (free + 1) >> 31
                order[free] = order[place]
                order[place] = i
                free += 1
        for i in range(n):
            queue[i], flags[i] = order[i], True
        budget = MAX_PASSES * (n + ties.indptr[n])
        move_nodes(
            ties, labels[:n], tally, sizes, queue[:free], flags, touched,
            price, n < 0, zero, free, budget,
        )  # fmt: skip
        for i in range(n):
            flags[i] = True
        refine(ties, order[:free], labels[:n], blocks, totals, flags, link, touched, price)
        count = gather(blocks[:n], sizes, first, order)
        if count == n:
            return depth, n
        contract(ties, new, blocks[:n], order[:n], first, link, zero, count, zero)
        for i in range(size):
            found[i] = blocks[found[i]]
        for p in range(len(frozen)):
            frozen[p] = blocks[frozen[p]]
        for i in range(n):  # each community takes the number of one of its blocks
            sizes[labels[i]], queue[blocks[i]] = blocks[i], labels[i]
        for b in range(count):
            labels[b] = sizes[queue[b]]
        ties, new, spare, n = new, spare, new, count
    return 0, 0
