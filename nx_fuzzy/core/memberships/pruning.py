"""Drop the memberships that are small, or that no neighbour backs."""

import numpy as np

from ...runtime.compilation import kernel
from ..arrays import ROUNDING, Floats, Ints, Mask, Sparse
from ..crisp.leiden import AggregateGraph
from ..crisp.leiden_kernels import Adjacency
from ..labels import Index
from ..rows import row_lengths
from .rows import NOTHING, Block, Rows, by_rows, store_rescaled

#: A hub that is thinly spread over many communities would come out pure, or with one share that
#: just passes `prune`. So its small shares stay if together they pass `prune`, and each is worth so
#: many edges.
_LEAST_EDGES = 0.7


def pruned(graph: AggregateGraph, memberships: Sparse, prune: float) -> Sparse:
    """Return the memberships without those below `prune`, with their rows rescaled."""
    rows, count = Rows.of(memberships), memberships.shape[1]
    return by_rows(_prune_rows, graph.adjacency, count, rows, prune)


def backed(graph: AggregateGraph, memberships: Sparse, labels: Ints, free: Mask) -> Sparse:
    """Drop, in place, the shares of the `free` nodes that no neighbour backs.

    A node's own community, of `labels`, always stays.
    """
    rows = Rows.of(memberships)
    need, active = np.zeros(memberships.shape[1]), free & (row_lengths(memberships) > 1)
    while _trim(graph.adjacency, rows, labels.astype(Index), free, active, need):
        pass
    memberships.eliminate_zeros()
    return memberships


@kernel
def _prune_rows(block: Block, graph: Adjacency, rows: Rows, prune: float) -> int:
    """Write the `rows` of `block` without the shares below `prune`; return the entries written.

    The largest share always stays, and so do the small shares of a thinly spread hub.
    """
    starts, communities, values = rows
    end = 0
    for i in range(block.start, block.stop):
        total = largest = thin = others = 0.0
        for p in range(starts[i], starts[i + 1]):
            total, largest = total + values[p], max(largest, values[p])
        bar = min(prune * total, largest)
        worth = _LEAST_EDGES * total / (graph.indptr[i + 1] - graph.indptr[i])
        for p in range(starts[i], starts[i + 1]):
            thin += values[p] * (worth <= values[p] < bar)
            others += values[p] * (values[p] >= bar)
            block.touched[p - starts[i]], block.row[communities[p]] = communities[p], values[p]
        if thin > bar and others - largest < 2 * bar:
            bar = worth
        least = max(NOTHING, bar / largest * (1 - NOTHING))
        end = store_rescaled(block, i, int(starts[i + 1] - starts[i]), least, end)
    return end


@kernel
def _trim(
    graph: Adjacency, rows: Rows, labels: Ints, free: Mask, active: Mask, need: Floats
) -> int:
    """Zero the unbacked shares of each `active` node, and rescale; return how many rows changed.

    A neighbour, by a positive edge, backs any share in its own community, and in another community
    a share as large as its own. A leaf gets only the first kind of backing, since one edge bridges
    nothing. `need` is scratch by community, and all zeros between nodes.
    """
    indptr, indices, weights, _ = graph
    starts, communities, values = rows
    changed = 0
    for i in range(len(active)):
        if not active[i]:
            continue
        active[i], unbacked = False, 0
        for p in range(starts[i], starts[i + 1]):
            if values[p] > 0 and communities[p] != labels[i]:
                need[communities[p]] = values[p] if indptr[i + 1] > indptr[i] + 1 else 2.0
                unbacked += 1
        for e in range(indptr[i], indptr[i + 1]):
            if unbacked == 0:
                break
            j = indices[e]
            for q in range(starts[j], starts[j + 1] if weights[e] > 0 else starts[j]):
                c = communities[q]
                if need[c] and (c == labels[j] or values[q] >= need[c] * (1 - ROUNDING)):
                    need[c], unbacked = 0.0, unbacked - 1
        if unbacked == 0:
            continue

        total = 0.0
        for p in range(starts[i], starts[i + 1]):
            total += values[p] * (need[communities[p]] == 0)
        for p in range(starts[i], starts[i + 1]):
            values[p] = 0.0 if need[communities[p]] else values[p] / total
            need[communities[p]] = 0.0
        changed += 1
        active[i] = True
        for e in range(indptr[i], indptr[i + 1]):
            active[indices[e]] = free[indices[e]]
    return changed
