"""Read `n_observations` or `resample`, and draw resamples of a graph from it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.measures.resampling import correlation_factor, sample_correlations
from ..checks import integer, show, wrong_type
from ..errors import FuzzyInputError
from ..nodes.matching import Nodes, identities, same_order
from .reader import Graph, read_graph

#: Correlations stored with few digits may miss their bounds by this much.
_ROUNDED = 1e-3
#: Correlations of pairs with different gaps can have some negative eigenvalues, but their sum stays
#: far below this share of the trace.
_INDEFINITE = 0.25

#: Correlations up to this size are next to 0, and so many pairs may be exactly 0 in any case.
_NEAR_ZERO, _ODD_ZEROS = 0.02, 3
#: Two resamples of a tiny table can be the same by chance, but hardly so many.
_ALIKE = 3

Draw = Callable[[np.random.Generator], Graph]


def read_resampler(graph: Graph, n_observations: Any, resample: Any, weight: Any) -> Draw | None:
    """Return the function that draws a resample in the rows of `graph`, if the caller gave one."""
    if n_observations is not None and resample is not None:
        raise FuzzyInputError(
            "n_observations and resample both say how noisy the graph is. Give only one of them."
        )
    if n_observations is not None:
        size, factor = integer("n_observations", n_observations, 3), _factor(graph)
        return lambda rng: replace(
            read_graph(sample_correlations(factor, size, rng)), nodes=graph.nodes
        )
    if resample is not None and not callable(resample):
        raise wrong_type("resample", resample, "a function from a NumPy generator to a graph")
    return None if resample is None else lambda rng: _aligned(resample(rng), graph, weight)


def resamples(draw: Draw, seed: int, count: int) -> Iterator[Graph]:
    """Yield so many resamples, each from a generator of its own. They must not all be alike."""
    first, varies = None, False
    for number in range(count):
        graph = draw(np.random.default_rng([seed, number, 1]))
        if first is None:
            first = graph.weight_matrix.copy()  # the caller may fill the same array anew
        elif not varies:
            varies = bool((graph.weight_matrix != first).nnz)
            if not varies and number + 1 == _ALIKE:
                raise FuzzyInputError(
                    f"The first {number + 1} resamples are all the same graph, so they tell "
                    "nothing of the noise. resample must draw with the generator that it is given, "
                    "as in table.sample(frac=1, replace=True, random_state=rng)."
                )
        yield graph


def _factor(graph: Graph) -> Floats:
    """Check that the graph is a correlation matrix, and return its square root."""

    def refuse(cause: str) -> FuzzyInputError:
        return FuzzyInputError(
            f"n_observations is for a correlation matrix, but {cause}. Pass all correlations, such "
            "as table.corr(), or drop n_observations, or give your own bootstrap as resample=."
        )

    n = len(graph.nodes)
    if graph.directed:
        raise refuse("G is not symmetric")
    diagonal = graph.weights.diagonal() / (1 if graph.is_dense else 2)
    if not np.allclose(diagonal, 1, atol=_ROUNDED):
        if not np.allclose(diagonal, 0, atol=_ROUNDED):
            raise refuse("the diagonal of G is neither all 1 nor empty")
        if graph.density * n < 0.9 * (n - 1) - 1:
            raise refuse("G has an empty diagonal, and many of its pairs have no weight")
    cells = np.array(graph.weights, dtype=float) if graph.is_dense else graph.adjacency.toarray()
    np.fill_diagonal(cells, 1)
    if (largest := np.abs(cells).max(initial=0)) > 1 + _ROUNDED:
        raise refuse(f"G has a weight of size {largest:g}")
    if n > 1 and np.isin(np.abs(cells), [0, 1]).all() and np.count_nonzero(cells) > n:
        raise refuse("the ties of G have no weights")
    # Rounding leaves fewer zeros than it leaves values next to 0. A threshold leaves a gap there.
    zeros = cells.size - np.count_nonzero(cells)
    if zeros > np.count_nonzero(np.abs(cells) <= _NEAR_ZERO) - zeros + 2 * _ODD_ZEROS:
        raise refuse(f"{zeros // 2:,} pairs of G are exactly 0, as after a threshold")
    factor, negative = correlation_factor(cells)
    if negative > _INDEFINITE * n:
        raise refuse("no variables can have the weights of G as their correlations")
    return factor


def _aligned(G: Any, graph: Graph, weight: Any) -> Graph:
    """Read a resample, with its nodes in the order of those of `graph`."""
    try:
        # A sequence of weights follows the edges of the original graph, and does not suit a
        # resample.
        other = read_graph(G, weight if weight is None or isinstance(weight, str) else "weight")
    except (FuzzyInputError, TypeError) as error:
        raise type(error)(f"In what resample returned: {error}") from None
    ours, theirs = identities([graph.nodes, other.nodes])
    is_by_position = other.nodes.numbered and not other.nodes.namings
    if same_order(ours, theirs) or (is_by_position and len(ours) == len(theirs)):
        return replace(other, nodes=graph.nodes)
    if (odd := set(ours) ^ set(theirs)) or len(ours) != len(theirs):
        raise FuzzyInputError(
            f"resample returned a graph with other nodes than G: {len(theirs):,} for "
            f"{len(ours):,}, and only one of them has {show(sorted(odd, key=str)[:3])}. "
            "Keep every node, even one that has no tie in the resample."
        )
    order = Nodes(theirs).rows(ours, "G")
    weights: Any = other.weights[order][:, order]
    weights = weights if other.is_dense else weights.sorted_indices()
    return replace(other, nodes=graph.nodes, weights=weights)
