"""Reweight a graph's edges by the features of their ends, and add edges between like nodes."""

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from ..arrays import BLOCK, Floats, Ints, Mask, Singles, Sparse
from ..crisp.crisp_communities import crisp_communities
from ..measures.quality import modularity
from ..memberships.matrices import normalise_rows, one_hot
from ..rows import entry_rows, row_lengths, subgraph, with_data
from ..weights import search_weights
from .directions import shared_directions
from .neighbours import nearest

#: The features reweight the edges in full if they tell this much, and below that by the square of
#: their share of it. So poor features do next to nothing.
_TELLING = 1.25
#: Edges between like nodes get up to half of all weight. Their share grows from 0 between these
#: values of how much the features tell, and between these numbers of directions that numbers give.
#: On a single number or on categories, the nearest nodes are an arbitrary choice, and ruin the
#: answer.
_TELL, _DIRECTIONS = (0.35, 0.6), (2, 5)
#: Likeness is judged by a node's own place plus this share of its neighbours' mean place.
_AROUND = 0.5


def with_features(
    adjacency: Sparse, components: Ints, features: Sequence[Sparse | Floats], order: Ints
) -> Sparse | None:
    """Return the weights with the features in them, or ``None`` if neighbours share none.

    Each of the `features` has a row for each node, which is empty or NaN where it is not known. The
    nodes are taken in the given `order`, so that the order of the rows plays no part.
    """
    if not len(nodes := order[row_lengths(adjacency)[order] > 0]):
        return None
    edges, features = subgraph(adjacency, nodes), [x[nodes] for x in features]
    unit, edges = edges.data.max(), search_weights(edges)
    places, excess = shared_directions(edges, features)
    if not len(excess):
        return None
    is_known = np.any([_is_known(x) for x in features], axis=0)
    lengths = np.linalg.norm(places, axis=1, keepdims=True)
    # In a few directions, the distance from the mean tells as much as the angle does.
    lengths = lengths if len(excess) > 2 else np.sqrt(np.square(lengths[is_known]).mean())
    places /= np.maximum(lengths, 1e-30)

    # The features tell as much as neighbours share them, beside what the graph's own communities
    # explain. So a weak graph listens to features that a clear one would only be blurred by.
    labels = crisp_communities(edges, edges, 1.0, 0.01, 0)
    shared = excess.max() / is_known.mean()
    tell = shared / max(modularity(edges, one_hot(labels, int(labels.max()) + 1)), 1e-3)
    strength = min(tell / _TELLING, 1) ** 2
    found = with_data(edges, edges.data * _likeness(edges, places, is_known, strength))
    directions = min(len(excess), sum(x.shape[1] for x in features if not _is_category(x)))
    share = np.interp(tell, _TELL, (0, 0.5)) * np.interp(directions, _DIRECTIONS, (0, 1))
    if share := share * is_known.mean():
        known = np.flatnonzero(is_known)
        around = (normalise_rows(edges) @ places).astype(np.float32)
        near = nearest((places + _AROUND * around)[known], components[nodes[known]]).tocoo()
        added = sp.csr_array((near.data, (known[near.row], known[near.col])), edges.shape)
        found = found + added * (share / (1 - share) * found.sum() / max(added.sum(), 1))
    ends = (nodes[x].astype(np.int32) for x in (entry_rows(found), found.indices))
    weights = sp.csr_array((found.data / found.data.max() * unit, tuple(ends)), adjacency.shape)
    return weights.sorted_indices()


def _likeness(edges: Sparse, places: Singles, is_known: Mask, strength: float) -> Floats:
    """Return ``exp(-strength |y_i - y_j|^2 / 2)`` for each edge; the mean if an end is unknown."""
    rows, gaps, size = entry_rows(edges), np.empty(edges.nnz), BLOCK // places.shape[1]
    for start in range(0, edges.nnz, size):
        some = slice(start, start + size)
        gaps[some] = np.square(places[rows[some]] - places[edges.indices[some]]).sum(axis=1)
    # The cap keeps an outlier's edges from rounding to none.
    factors = np.exp(-np.minimum(strength * gaps / 2, 10))
    is_judged = is_known[rows] & is_known[edges.indices]
    return np.where(is_judged, factors, factors[is_judged].mean() if is_judged.any() else 1)


def _is_known(feature: Sparse | Floats) -> Mask:
    filled = row_lengths(feature) if sp.issparse(feature) else (~np.isnan(feature)).sum(axis=1)
    return filled > 0


def _is_category(feature: Sparse | Floats) -> bool:
    """Tell whether no node has a value in more than one column."""
    filled = row_lengths(feature) if sp.issparse(feature) else (np.abs(feature) > 0).sum(axis=1)
    return bool(filled.max() <= 1)
