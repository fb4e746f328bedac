"""How many edges it takes to count as one independent edge, where edges come in clumps.

A paper of five authors, or a friend's friends, gives a node several edges for one event. The far
ends of such edges are tied to each other, more often than their communities explain. Kish's (1965)
design effect is estimated from those triangles.

For neighbours j and l of node i, both outside its community, ``v_jl = min(A_ij, A_il)^2`` is
the covariance that one event could have given the two edges. The communities tie j and l with the
odds ``(d_j d_l / D) / (n_j n_l / N)``, or the chance ``e_jl``. Here ``d_j`` counts the edges from j
to the community of l, ``d_l`` the reverse, and D the edge ends between the two communities. The n
count the missing edges likewise, without which a dense community would pass for a clump. Over the
ordered pairs, node i has

    excess = sum v_jl (1[j ~ l] - e_jl) * sum v_jl / sum v_jl (1 - e_jl).

In a dense community nearly all pairs are tied anyway, so triangles cannot show a clump. There it
shows in squares: the far ends share other neighbours in the community of i. So the excess also has
``sum_j A_ij^2 (r_j - E r_j)``, where ``r_j`` counts the other edges from j to that community, times
the mean of e, which is the share of the pairs that triangles cannot speak for.

The pooled design effect is ``1 + sum excess / sum x h``, for outside weights x in units of h. A
node whose own ``1 + excess / x h`` is higher gets that, since the rare node with one very large
clump is the one that would pass for a bridge.
"""

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Sparse
from ..memberships.matrices import one_hot
from ..rows import csr, entry_rows, keep_entries, per_entry, row_lengths, row_sums

#: About so many pairs of neighbours are looked at in all, and so many for each node in any case.
_PAIRS, _LEAST_PAIRS = 100_000, 6
#: No pair counts as more likely to be tied than this, or a clump among the best connected members
#: would explain itself. In communities that are denser still, every pair has their density.
_LIKELIEST = 0.8
#: The triangles, and the squares, count only if they are so many standard deviations above chance.
#: So independent edges keep the plain test.
_SIGMAS = 2
#: A node's own excess is lowered by so many standard deviations, since it rests on few pairs.
_OWN_SIGMAS = 1


def design_effect(
    adjacency: Sparse,
    groups: Ints,
    counts: Sparse,
    suspects: Ints,
    variances: Floats,
    scale: float,
    ranks: Ints | None = None,
) -> tuple[float, Floats]:
    """Return the pooled design effect of the `suspects`, and each one's own; both at least 1.

    `adjacency` has the positive edges, and `counts` each node's number of them to each community.
    The suspects are the nodes that might pass a test. `variances` has their ``x h``, with the
    weights divided by `scale`. Pairs are sampled with a fixed seed, and by the nodes' `ranks` if
    those are not their rows, so one graph has one answer.
    """
    rng, edges = np.random.default_rng(0), adjacency[suspects]
    edges = keep_entries(edges, groups[edges.indices] != per_entry(edges, groups[suspects]))
    if ranks is not None:
        by_rank = np.lexsort((ranks[edges.indices], entry_rows(edges)))
        edges = csr(edges.data[by_rank], edges.indices[by_rank], edges.indptr, edges.shape)
    node, first, second, multiple = _pairs(edges, rng)
    if not len(node):
        return 1.0, np.ones(len(suspects))
    shared = multiple * np.square(np.minimum(edges.data[first], edges.data[second]) / scale)
    left, right = edges.indices[first], edges.indices[second]
    is_tied, chance = adjacency[left, right] > 0, _chances(counts, groups, left, right)
    excess, noise = np.zeros((2, len(suspects)))
    hidden = (shared @ chance) / shared.sum()
    if shared @ (is_tied - chance) > _SIGMAS * np.sqrt(shared**2 @ (chance * (1 - chance))):
        room = np.bincount(node, shared * (1 - chance))[node]
        shared *= np.bincount(node, shared)[node] / np.where(room > 0, room, np.inf)
        excess += np.bincount(node, shared * (is_tied - chance), len(suspects))
        noise += np.bincount(node, shared**2 * chance * (1 - chance), len(suspects))
    squares, (seen, expected) = (
        np.square(edges.data / scale),
        _returns(counts, groups, suspects, edges),
    )
    if squares @ (seen - expected) > _SIGMAS * np.sqrt(squares**2 @ expected):
        excess += hidden * np.bincount(
            entry_rows(edges), squares * (seen - expected), len(suspects)
        )
    pooled = max(float(1 + excess.sum() / variances.sum()), 1.0)
    return pooled, np.maximum(1 + (excess - _OWN_SIGMAS * np.sqrt(noise)) / variances, pooled)


def _returns(counts: Sparse, groups: Ints, suspects: Ints, edges: Sparse) -> tuple[Floats, Floats]:
    """Return ``r_j`` for the far end of each of the suspects' `edges`: as seen, and as expected."""
    near, far = per_entry(edges, suspects), edges.indices
    between, degrees = _between(counts, groups), row_sums(counts)
    others = between[groups[far], groups[near]] - counts[near, groups[far]]
    share = others / np.bincount(groups, degrees)[groups[far]]
    return counts[far, groups[near]] - 1, share * degrees[far]


def _between(counts: Sparse, groups: Ints) -> Sparse:
    """Return the edge ends between communities, in a form whose entries are quick to look up."""
    return (sp.csr_array(one_hot(groups, counts.shape[1]).T) @ counts).tocsc()


def _pairs(edges: Sparse, rng: np.random.Generator) -> tuple[Ints, Ints, Ints, Floats]:
    """Return pairs of entries of one row: the row, both positions, and the pairs that each is for.

    A row with too many pairs has a random sample. The last array counts ordered pairs.
    """
    lengths = row_lengths(edges).astype(np.int64)
    totals = lengths * (lengths - 1) // 2
    taken = np.minimum(totals, max(_PAIRS // max(len(lengths), 1), _LEAST_PAIRS))
    row = np.arange(len(lengths)).repeat(taken)
    numbers = np.arange(len(row)) - (taken.cumsum() - taken)[row]
    numbers = np.where((taken < totals)[row], rng.integers(totals[row]), numbers)
    # Pair number p of a row of n joins entry p % n to the one 1 + p // n further round a circle.
    steps, first = np.divmod(numbers, lengths[row])
    second, start = (first + 1 + steps) % lengths[row], edges.indptr[row]
    return row, start + first, start + second, 2 * totals[row] / taken[row]


def _chances(counts: Sparse, groups: Ints, left: Ints, right: Ints) -> Floats:
    """Return ``e_jl`` for each listed pair of nodes."""
    ends = _between(counts, groups)[groups[left], groups[right]]
    forth, back = counts[left, groups[right]], counts[right, groups[left]]
    sizes = np.bincount(groups).astype(float)
    near, far, is_same = sizes[groups[left]], sizes[groups[right]], groups[left] == groups[right]
    tied = forth * back / np.maximum(ends, 1)
    untied = (far - is_same - forth) * (near - is_same - back)
    untied /= np.maximum(near * (far - is_same) - ends, 1)
    density = ends / (near * (far - is_same))
    return np.where(density > _LIKELIEST, density, np.minimum(tied / (tied + untied), _LIKELIEST))
