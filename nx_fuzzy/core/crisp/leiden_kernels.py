"""The Leiden algorithm (Traag, Waltman and van Eck 2019), compiled.

A node i of mass ``m_i`` that joins a group c of total mass ``M_c``, to which its edges weigh
``w_ic``, gains in proportion to

    w_ic - penalty * m_i * M_c.

With strengths as masses and ``penalty = gamma / 2m``, all steps raise the modularity at resolution
``gamma``. With sizes as masses, they solve the constant Potts model.

The loops over edges compute with truth values in place of an ``if``, which the processor would
often guess wrong. So they write to the end of a list always, and only sometimes lengthen it.
"""

from math import inf
from typing import NamedTuple

from ...runtime.compilation import helper, kernel, wide
from ...runtime.prefetch import prefetch
from ..arrays import Floats, Ints, Mask, Singles

#: A move must gain this share of the node's mass, so that rounding cannot make moves cycle.
_MARGIN = 1e-9
#: The most work that moving nodes may take, in passes over the graph. Ordinary graphs settle within
#: about twenty.
_MAX_PASSES = 200
#: Nodes are visited in at most this many shuffled runs, each of which reads memory in sequence.
_RUNS = 2**13
#: Prefetching only costs time while the data stay in the cache. A graph's rows do up to `_FEW`
#: nodes, and the arrays with one entry for each node up to `CACHED`.
_FEW, CACHED = 2**9, 2**16


class Adjacency(NamedTuple):
    """A symmetric CSR matrix with an empty diagonal, and each node's weight in the null model."""

    indptr: Ints
    indices: Ints
    weights: Singles
    mass: Floats


class Workspace(NamedTuple):
    """The kernels' scratch arrays, each with an entry for every node and one more."""

    #: The nodes in the order of their visits, and those that still wait for one.
    order: Ints
    queue: Ints
    #: By group: the number of its nodes.
    sizes: Ints
    #: The groups that the current node has edges to.
    touched: Ints
    #: By node: its block, which is a group that becomes one node of the next aggregate graph.
    blocks: Ints
    #: By group: its mass, and the current node's weight to it, which is 0 between nodes. Weights
    #: that cancel can put a group in `touched` twice, so a group whose weight is 0 is always
    #: skipped.
    totals: Floats
    weight_to: Floats
    #: A flag for each node. It tells `shuffle` that the node may move, `move_nodes` that it is in
    #: the queue, and `refine` that it is still alone in its block.
    flags: Mask


@kernel
def shuffle(work: Workspace, n: int, frozen: Ints, seed: int) -> int:
    """Put the flagged nodes that are not `frozen` into ``work.order`` at random; count them."""
    order, starts, is_free = work.order, work.queue, work.flags
    for p in range(len(frozen)):
        is_free[frozen[p]] = False
    run = 1 + n // _RUNS
    n_runs = (n + run - 1) // run
    for r in range(n_runs):  # Fisher and Yates's shuffle, on Park and Miller's generator
        seed = seed * 48271 % 2147483647
        position = seed * (r + 1) >> 31
        starts[r] = starts[position]
        starts[position] = r * run
    n_free = 0
    for r in range(n_runs):
        for i in range(starts[r], min(starts[r] + run, n)):
            order[n_free] = i
            n_free += is_free[i]
    return n_free


@helper
def _prefetch_node(graph: Adjacency, labels: Ints, i: int) -> None:
    """Fetch a node's mass and label, and both ends of its row, which seldom share a cache line."""
    indptr, indices, weights, mass = graph
    prefetch(mass, i)
    prefetch(labels, i)
    for e in (indptr[i], indptr[i + 1]):
        prefetch(indices, e)
        prefetch(weights, e)


@kernel
def move_nodes(
    graph: Adjacency, work: Workspace, labels: Ints, n_free: int, penalty: float, keep_count: bool,
    loyalty: float,
) -> None:  # fmt: skip
    """Move each of ``work.order[:n_free]`` to the community where it gains most, until none gains.

    When a node moves, its neighbours outside its new community go back in the queue. With
    `keep_count`, no community is emptied or begun, so a node with only negative edges joins the
    community that it has least against. A node's weight to its own community counts ``1 + loyalty``
    times.
    """
    indptr, indices, weights, mass = graph
    order, queue, sizes, touched, _, totals, weight_to, queued = work
    n = len(labels)
    for i in range(n):  # nodes that may not move stay marked, and never enter the queue
        sizes[i], totals[i], queued[i] = 0, 0.0, True
    for i in range(n):
        sizes[labels[i]] += 1
        totals[labels[i]] += mass[i]
    for p in range(n_free):
        queue[p] = order[p]

    head, waiting, vacant, budget = 0, n_free, n - 1, _MAX_PASSES * (n + indptr[n])
    while waiting > 0 and budget > 0:
        i = queue[head]
        head = head + 1 if head + 1 < n_free else 0
        waiting, queued[i], own = waiting - 1, False, labels[i]
        if n > _FEW and head + 8 < n_free:  # fetch what the next nodes need, step by step
            prefetch(indptr, queue[head + 8])
            _prefetch_node(graph, labels, queue[head + 5])
        if n > CACHED and head + 8 < n_free:
            prefetch(totals, labels[queue[head + 2]])
            prefetch(sizes, labels[queue[head + 2]])
            for e in range(indptr[queue[head + 2]], indptr[queue[head + 2] + 1]):
                prefetch(labels, indices[e])
            for e in range(indptr[queue[head]], indptr[queue[head] + 1]):
                prefetch(weight_to, labels[indices[e]])
                prefetch(totals, labels[indices[e]])
        if keep_count and sizes[own] == 1:
            continue
        n_touched = 0
        for e in range(indptr[i], indptr[i + 1]):
            c = labels[indices[e]]
            touched[n_touched] = c
            n_touched += weight_to[c] == 0
            weight_to[c] += weights[e]
            budget -= 1

        cost, best = penalty * mass[i], own
        totals[own] -= mass[i]
        best_gain = weight_to[own] - cost * totals[own] + _MARGIN * abs(mass[i])
        best_gain += loyalty * max(weight_to[own], 0.0)
        for t in range(n_touched):
            c = touched[t]
            gain = weight_to[c] - cost * totals[c]
            gain = gain if (weight_to[c] > 0) | (keep_count & (weight_to[c] < 0)) else -inf
            best = c if gain > best_gain else best
            best_gain = max(best_gain, gain)
            weight_to[c] = 0
        if best_gain < 0 and sizes[own] > 1 and not keep_count:  # the node gains by being alone
            while sizes[vacant] > 0:
                vacant = vacant - 1 if vacant else n - 1
            labels[i] = vacant
            best = labels[i]
        totals[best] += mass[i]
        if best == own:
            continue

        labels[i] = best
        sizes[best] += 1
        sizes[own] -= 1
        tail = head + waiting
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            is_due = (not queued[j]) & ((labels[j] != best) | (weights[e] < 0))
            tail = tail if tail < n_free else tail - n_free
            queue[tail], queued[j] = j, queued[j] | is_due
            tail, waiting = tail + is_due, waiting + is_due


@helper
def refine(graph: Adjacency, work: Workspace, labels: Ints, n_free: int, penalty: float) -> None:
    """Cut each community into connected ``work.blocks``.

    Each node starts alone. If it still is at its turn, it joins the adjacent block of its own
    community where it gains most.
    """
    indptr, indices, weights, mass = graph
    order, _, _, touched, blocks, totals, weight_to, alone = work
    for i in range(len(labels)):
        blocks[i], totals[i], alone[i] = i, mass[i], True
    for position in range(n_free):
        i = order[position]
        if n_free > _FEW and position + 8 < n_free:
            prefetch(indptr, order[position + 8])
            _prefetch_node(graph, labels, order[position + 5])
        if not alone[i]:
            continue
        n_touched, own = 0, labels[i]
        for e in range(indptr[i], indptr[i + 1]):
            b, is_inside = blocks[indices[e]], labels[indices[e]] == own
            touched[n_touched] = b
            n_touched += is_inside & (weight_to[b] == 0)
            weight_to[b] += is_inside * wide(weights[e])
        best, best_gain = i, 0.0
        for t in range(n_touched):
            b = touched[t]
            gain = weight_to[b] - penalty * mass[i] * totals[b]
            weight_to[b] = 0
            best = b if gain > best_gain else best
            best_gain = max(best_gain, gain)
        if best != i:
            blocks[i] = best
            totals[best] += mass[i]
            alone[i] = alone[best] = False


@kernel
def aggregate(graph: Adjacency, work: Workspace, blocks: Ints, new: Adjacency) -> int:
    """Write to `new` the graph that has a node for each block, and return their number.

    The `blocks` are renumbered without gaps, in place. The weight between two is the sum of the
    edges between their nodes. Edges inside a block count only in its mass.
    """
    indptr, indices, weights, mass = graph
    new_indptr, new_indices, new_weights, new_mass = new
    members, first, numbers, weight_to, n = (
        work.order,
        work.queue,
        work.sizes,
        work.weight_to,
        len(blocks),
    )
    # A counting sort, after which block b has the members from first[b] to first[b + 1].
    for b in range(n):
        numbers[b] = 0
    for i in range(n):
        numbers[blocks[i]] += 1
    first[0] = count = end = 0
    for b in range(n):
        if numbers[b]:
            first[count + 1] = end
            end += numbers[b]
            numbers[b] = count
            count += 1
    for i in range(n):
        blocks[i] = numbers[blocks[i]]
        members[first[blocks[i] + 1]] = i
        first[blocks[i] + 1] += 1

    new_indptr[0] = end = 0
    for b in range(count):
        begin, total = end, 0.0
        for position in range(first[b], first[b + 1]):
            i = members[position]
            total += mass[i]
            if n > _FEW and position + 8 < n:  # fetch what the next members need, step by step
                prefetch(indptr, members[position + 8])
                _prefetch_node(graph, blocks, members[position + 5])
            if n > CACHED and position + 8 < n:
                for e in range(indptr[members[position + 2]], indptr[members[position + 2] + 1]):
                    prefetch(blocks, indices[e])
            for e in range(indptr[i], indptr[i + 1]):
                other = blocks[indices[e]]
                new_indices[end] = other
                end += (weight_to[other] == 0) & (other != b)
                weight_to[other] += weights[e]
        weight_to[b] = 0
        listed, end = end, begin
        for p in range(begin, listed):
            other = new_indices[p]
            new_indices[end], new_weights[end] = other, weight_to[other]
            end += weight_to[other] != 0
            weight_to[other] = 0
        new_indptr[b + 1], new_mass[b] = end, total
    return count


@kernel
def leiden(
    graph: Adjacency, work: Workspace, labels: Ints, frozen: Ints, new: Adjacency,
    spare: Adjacency, found: Ints, penalty: float, seed: int,
) -> tuple[int, int]:  # fmt: skip
    """Move, refine and aggregate, starting from `labels`, until no block holds two nodes.

    `found` must hold each node's own number, and ends up holding its community. `labels` and
    `frozen` are overwritten. The aggregate graphs are written to `new` and `spare` in turn. Returns
    the number of aggregate graphs, and the number of communities.
    """
    n, blocks, names, inherited = len(labels), work.blocks, work.sizes, work.queue
    for depth in range(len(found)):  # each graph has fewer nodes than the last
        for i in range(n):
            work.flags[i] = True
        n_free = shuffle(work, n, frozen, seed + depth)
        # `n < 0` stands for False. For a literal, Numba would compile `move_nodes` a second time.
        move_nodes(graph, work, labels[:n], n_free, penalty, n < 0, 0.0)
        refine(graph, work, labels[:n], n_free, penalty)
        count = aggregate(graph, work, blocks[:n], new)
        if count == n:
            return depth, n
        for i in range(len(found)):
            found[i] = blocks[found[i]]
        for p in range(len(frozen)):
            frozen[p] = blocks[frozen[p]]
        for i in range(n):  # each community takes the number of one of its blocks
            names[labels[i]], inherited[blocks[i]] = blocks[i], labels[i]
        for b in range(count):
            labels[b] = names[inherited[b]]
        graph, new, spare, n = new, spare, new, count
    return 0, 0


@kernel
def survey(graph: Adjacency, outer: Floats, merges_below: Floats, scale: float) -> None:
    """Sum each row into `outer`, and find the resolution below which each node would join another.

    A resolution is `scale` times a penalty.
    """
    indptr, indices, weights, mass = graph
    for i in range(len(mass)):
        total = highest = 0.0
        for e in range(indptr[i], indptr[i + 1]):
            total += weights[e]
            product = mass[i] * mass[indices[e]]
            if product > 0:
                highest = max(highest, weights[e] / product)
        outer[i], merges_below[i] = total, highest * scale
