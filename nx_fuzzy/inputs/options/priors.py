"""Prior knowledge for the paper's model to sparse matrices."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Ints, Sparse
from ...core.options import Options
from ...core.rows import entry_rows, pattern, with_data
from ...core.similarity.priors import Priors
from ...core.weights import positive
from ..checks import choice, limit, within_limit, wrong_type
from ..errors import FuzzyInputError, warn
from ..graphs.matrices import assemble, is_matrix, read_matrix
from ..graphs.reader import Graph
from ..graphs.weights import read_weights
from ..nodes.matching import Nodes

_NAME_NODES = ("similarity", "pair_weights", "unknown")
_SAMPLE = 64  # rows multiplied out to estimate the size of a product


def read_priors(graph: Graph, adjacency: Sparse, options: Options) -> Priors:
    """Check the priors of a fit of `adjacency`, and multiply their pair weights together."""
    target, pair_weights = _target(graph, adjacency, options.similarity), options.pair_weights
    supports, changes = [], []
    if options.max_distance is not None:
        supports.append(_within(adjacency, options.max_distance))
    if isinstance(pair_weights, Mapping) and not sp.issparse(pair_weights):
        changes.append(_listed_weights(graph, pair_weights))
    elif pair_weights is not None:
        matrix = _weight_matrix(graph, pair_weights)
        # Store whichever is smaller: the weights that are not 0, or those that are not 1.
        if matrix.nnz <= len(graph.nodes) ** 2 - np.count_nonzero(matrix.data == 1):
            supports.append(matrix)
        else:
            changes.append(_minus_one(matrix))
    if options.unknown is not None:
        changes.append(-_unknown_pairs(graph, options.unknown))
    if options.one_way == "unknown":
        weight_matrix = pattern(graph.weight_matrix)
        changes.append(-abs(weight_matrix - weight_matrix.T))

    support = adjustment = None
    for factor in supports:
        support = factor if support is None else support.multiply(factor)
    for change in changes:
        adjustment = change if adjustment is None else _compound(adjustment, change)
    priors = Priors(target, support, adjustment)
    rests_on_edges = target is None and adjacency.nnz
    if (supports or changes) and rests_on_edges and not priors.known_edges(adjacency).nnz:
        raise FuzzyInputError(
            "pair_weights, unknown and one_way leave every edge with pair weight 0, so nothing "
            "is left to fit. Keep some edges known; one_way='unknown' needs reciprocated edges."
        )
    return priors


def _compound(first: Sparse, second: Sparse) -> Sparse:
    """Return ``(1 + first) * (1 + second) - 1``, exactly -1 where either is."""
    both = pattern(first).multiply(pattern(second))
    first_only, second_only = first - first.multiply(both), second - second.multiply(both)
    product = (both + first.multiply(both)).multiply(both + second.multiply(both))
    return first_only + second_only + (product - both)


def _minus_one(matrix: Sparse) -> Sparse:
    """Subtract 1 from every cell of a mostly full matrix, in blocks of rows."""
    starts = range(0, matrix.shape[0], 256)
    return sp.vstack([sp.csr_array(matrix[i : i + 256].toarray() - 1) for i in starts], "csr")


def _target(graph: Graph, adjacency: Sparse, similarity: Any) -> Sparse | None:
    if is_matrix(similarity):
        target = read_matrix(similarity, graph.nodes, "similarity", "The similarity of pair")
        if target.nnz and target.data.max() > 1 + 1e-6:
            k = target.data.argmax()
            u, v = graph.nodes.show(entry_rows(target)[k]), graph.nodes.show(target.indices[k])
            raise FuzzyInputError(
                f"The similarity of pair ({u}, {v}) is {target.data[k]:g}, but similarity must lie "
                "in [0, 1]. Divide the matrix by its largest entry."
            )
        return target
    if similarity is None:
        return None
    if choice("similarity", similarity, ("adjacency", "jaccard", "cosine")) == "adjacency":
        return None
    closed = _closed_neighbourhoods(positive(adjacency))
    shared = _product(closed, closed, f"similarity={similarity!r}", "similarity='adjacency'")
    sizes = np.diff(closed.indptr).astype(float)
    left, right = sizes[entry_rows(shared)], sizes[shared.indices]
    scale = left + right - shared.data if similarity == "jaccard" else np.sqrt(left * right)
    target = with_data(shared, shared.data / scale)
    negative = pattern(positive(-adjacency))
    return target - target.multiply(negative) if negative.nnz else target


def _closed_neighbourhoods(adjacency: Sparse) -> Sparse:
    return pattern(adjacency) + sp.eye_array(adjacency.shape[0], format="csr")


def _within(adjacency: Sparse, distance: int) -> Sparse:
    """Return the pairs at most `distance` steps apart."""
    reach = closed = _closed_neighbourhoods(adjacency)
    for _ in range(distance - 1):
        wider = _product(reach, closed, f"max_distance={distance}", "no max_distance")
        if wider.nnz == reach.nnz:
            break
        reach = pattern(wider)
    return reach


def _product(left: Sparse, right: Sparse, option: str, alternative: str) -> Sparse:
    """Multiply two patterns, unless the product would have too many entries."""
    bounds = np.minimum(left @ np.diff(right.indptr).astype(float), right.shape[1])
    if bounds.sum() > limit("max_pairs"):
        # Rows are sampled in proportion to their bounds, so that no hub is missed.
        marks = (np.arange(_SAMPLE) + 0.5) / _SAMPLE * bounds.sum()
        rows = np.searchsorted(np.cumsum(bounds), marks)
        filled = np.mean([(left[[row]] @ right).nnz / bounds[row] for row in rows])
        advice = f"Use {alternative} or model='modularity': their cost follows the edges."
        within_limit("max_pairs", filled * bounds.sum(), f"On this graph, {option}", advice)
    product = left @ right
    product.sort_indices()
    return product


def _weight_matrix(graph: Graph, pair_weights: Any) -> Sparse:
    if not is_matrix(pair_weights):
        raise wrong_type("pair_weights", pair_weights, "a dict {(u, v): weight} or a matrix")
    matrix = read_matrix(
        pair_weights, graph.nodes, "pair_weights", "In pair_weights, the weight of pair"
    )
    if 0 < pattern(graph.adjacency).multiply(matrix + matrix.T).nnz < graph.adjacency.nnz / 2:
        warn(
            "pair_weights gives most edges weight 0: a matrix sets the weight of every pair. "
            "To change only some pairs, pass a dict {(u, v): weight}."
        )
    return matrix


def _listed_weights(graph: Graph, listed: Mapping[Any, Any]) -> Sparse:
    """Return each listed pair's weight less 1, in both directions."""
    pairs = [(i, j) for _, _, i, j in graph.nodes.pairs(listed, "pair_weights")]

    def name(k: int) -> str:
        return "In pair_weights, the weight of pair ({}, {})".format(
            *map(graph.nodes.show, pairs[k])
        )

    weights: dict[tuple[int, int], float] = {}
    for k, value in enumerate(read_weights(list(listed.values()), name).tolist()):
        if weights.setdefault(pairs[k], value) != value:
            raise FuzzyInputError(
                f"{name(k)} is given as both {weights[pairs[k]]:g} and {value:g}. "
                "Pairs have no direction, so give it once."
            )
        weights[pairs[k][1], pairs[k][0]] = value
    rows, columns = np.array(list(weights), dtype=np.intp).reshape(-1, 2).T
    return assemble(len(graph.nodes), rows, columns, np.array(list(weights.values())) - 1)


def _unknown_pairs(graph: Graph, unknown: Any) -> Sparse:
    nodes = graph.nodes
    if _is_mask(unknown):
        marked = read_matrix(unknown, nodes, "unknown", "In unknown, the mark of pair")
    else:
        pairs = [(i, j) for _, _, i, j in nodes.pairs(unknown, "unknown")]
        rows, columns = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        marked = assemble(len(nodes), rows, columns, np.ones(len(rows)))
    return pattern(marked + marked.T)


def _is_mask(unknown: Any) -> bool:
    """Tell a matrix that marks pairs from an array of two columns, which lists them."""
    is_list = (
        isinstance(unknown, np.ndarray) and unknown.shape[1:] == (2,) and unknown.dtype != bool
    )
    return is_matrix(unknown) and not is_list


def by_row(nodes: Nodes, options: Options) -> dict[str, Any]:
    """Return the priors that name nodes, in terms of the rows of all `nodes` of a series."""
    found: dict[str, Any] = {}
    if isinstance(listed := options.pair_weights, Mapping) and not sp.issparse(listed):
        pairs = nodes.pairs(listed, "pair_weights")
        found["pair_weights"] = {(i, j): listed[u, v] for u, v, i, j in pairs}
    if options.unknown is not None and not _is_mask(options.unknown):
        found["unknown"] = [(i, j) for _, _, i, j in nodes.pairs(options.unknown, "unknown")]
    for name in _NAME_NODES:
        if name not in found and is_matrix(matrix := getattr(options, name)):
            found[name] = read_matrix(matrix, nodes, name, f"In {name}, the value of pair")
    return found


def priors_among(given: Mapping[str, Any], rows: Ints, nodes: Nodes) -> dict[str, Any]:
    """Cut what `by_row` returned down to some of the `rows`, which are these `nodes`."""
    found: dict[str, Any] = {}
    for name in _NAME_NODES:
        if sp.issparse(value := given.get(name)):
            found[name] = given[name][rows][:, rows]
        elif isinstance(value, dict | list):
            label = dict(zip(rows.tolist(), nodes.labels, strict=True))
            kept = {(label[i], label[j]): (i, j) for i, j in value if i in label and j in label}
            is_dict = isinstance(value, dict)
            found[name] = (
                {pair: given[name][own] for pair, own in kept.items()} if is_dict else [*kept]
            )
    return found
