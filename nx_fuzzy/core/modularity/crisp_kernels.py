"""The three steps of the Leiden algorithm, compiled.

`link` and `touched` are scratch space with a place for each community: the weight
from the current node to it, and the list of those with any. `link` is all zeros
between nodes. `scale` is the resolution over the total degree.
"""

from ..arrays import Floats, Ints, Mask
from .compiler import kernel, prefetch

#: A move must gain this share of the node's degree, so that ties and rounding end.
_MARGIN = 1e-10


@kernel
def move_nodes(
    indptr: Ints, indices: Ints, weights: Floats, degree: Floats, frozen: Mask,
    labels: Ints, totals: Floats, sizes: Ints, vacant: Ints, n_vacant: int,
    queue: Ints, queued: Mask, head: int, waiting: int,
    link: Floats, touched: Ints, scale: float, keep_count: bool, budget: int,
) -> tuple[int, int, int]:  # fmt: skip
    """Move queued nodes to their best community, and queue the neighbours they leave."""
    n = len(labels)
    while waiting > 0 and budget > 0:
        i = queue[head]
        head = head + 1 if head + 1 < n else 0
        waiting -= 1
        queued[i] = False
        if head + 3 < n:
            e = indptr[queue[head + 3]]
            prefetch(indices, e)
            prefetch(weights, e)
            j = queue[head + 1]
            for e in range(indptr[j], indptr[j + 1]):
                prefetch(labels, indices[e])
        own = labels[i]
        if frozen[i] or (keep_count and sizes[own] == 1):
            continue
        budget -= 1 + len(indices[indptr[i] : indptr[i + 1]])
        found = 0
        for e in range(indptr[i], indptr[i + 1]):
            c = labels[indices[e]]
            prefetch(totals, c)
            touched[found] = c
            found += link[c] == 0
            link[c] += weights[e]

        price = scale * degree[i]
        best = own
        best_gain = link[own] - price * (totals[own] - degree[i]) + _MARGIN * degree[i]
        for t in range(found):
            c = touched[t]
            gain = link[c] - price * totals[c]
            link[c] = 0
            if gain > best_gain:
                best, best_gain = c, gain
        if best_gain < 0 and sizes[own] > 1 and not keep_count:
            n_vacant -= 1
            best = vacant[n_vacant]
        if best == own:
            continue

        labels[i] = best
        totals[best] += degree[i]
        totals[own] -= degree[i]
        sizes[best] += 1
        sizes[own] -= 1
        if sizes[own] == 0:
            totals[own] = 0
            vacant[n_vacant] = own
            n_vacant += 1
        for e in range(indptr[i], indptr[i + 1]):
            j = indices[e]
            if not queued[j] and labels[j] != best:
                tail = head + waiting
                queue[tail if tail < n else tail - n] = j
                queued[j] = True
                waiting += 1
    return n_vacant, head, waiting


@kernel
def refine(
    indptr: Ints, indices: Ints, weights: Floats, degree: Floats,
    order: Ints, labels: Ints, blocks: Ints, totals: Floats, alone: Mask,
    link: Floats, touched: Ints, inner: Ints, scale: float,
) -> None:  # fmt: skip
    """Let each node still `alone` join the best adjacent block of its own community."""
    for place, i in enumerate(order):
        if place + 2 < len(order):
            j = order[place + 2]
            for e in range(indptr[j], indptr[j + 1]):
                prefetch(labels, indices[e])
        if not alone[i]:
            continue
        n_inner = found = 0
        for e in range(indptr[i], indptr[i + 1]):
            inner[n_inner] = e
            n_inner += labels[indices[e]] == labels[i]
        for t in range(n_inner):
            b = blocks[indices[inner[t]]]
            prefetch(totals, b)
            touched[found] = b
            found += link[b] == 0
            link[b] += weights[inner[t]]
        best, best_gain = i, 0.0
        for t in range(found):
            b = touched[t]
            gain = link[b] - scale * degree[i] * totals[b]
            link[b] = 0
            if gain > best_gain:
                best, best_gain = b, gain
        if best != i:
            blocks[i] = best
            totals[best] += degree[i]
            alone[i] = alone[best] = False


@kernel
def contract(
    indptr: Ints, indices: Ints, weights: Floats,
    blocks: Ints, members: Ints, first: Ints, start: int, stop: int,
    widths: Ints, new_indices: Ints, new_weights: Floats, end: int, link: Floats,
) -> int:  # fmt: skip
    """Write rows `start` to `stop` of the graph of blocks from `end` on; return the new end."""
    for b in range(start, stop):
        begin = end
        for place in range(first[b], first[b + 1]):
            i = members[place]
            if place + 5 < len(members):
                e = indptr[members[place + 5]]
                prefetch(indices, e)
                prefetch(weights, e)
                prefetch(weights, e + 8)
                j = members[place + 1]
                for e in range(indptr[j], indptr[j + 1]):
                    prefetch(link, blocks[indices[e]])
                j = members[place + 2]
                for e in range(indptr[j], indptr[j + 1]):
                    prefetch(blocks, indices[e])
            for e in range(indptr[i], indptr[i + 1]):
                other = blocks[indices[e]]
                new_indices[end] = other
                end += (link[other] == 0) & (other != b)
                link[other] += weights[e]
        link[b] = 0
        for e in range(begin, end):
            new_weights[e] = link[new_indices[e]]
            link[new_indices[e]] = 0
        widths[b] = end - begin
    return end
