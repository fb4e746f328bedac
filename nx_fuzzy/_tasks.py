"""A graph and its checked options to the task that the core solves."""

from dataclasses import replace
from typing import Any

import numpy as np

from .core.arrays import Ints, Sparse
from .core.labels import in_order_of_appearance
from .core.measures.group_fit import group_fit
from .core.memberships.matrices import dominant
from .core.null_models import ConstantNull, ModularityNull, NullModel
from .core.options import MODELS, REMEMBERED, Model, Options
from .core.preparation import prepared
from .core.rows import row_lengths
from .core.similarity.priors import PaperSettings
from .core.task import Constraints, Effort, FitGraph, Fuzziness, Task
from .inputs.checks import entropy, limit
from .inputs.errors import FuzzyInputError, warn
from .inputs.graphs.distances import warn_if_distances
from .inputs.graphs.matrices import is_matrix
from .inputs.graphs.reader import Graph
from .inputs.memberships.groups import read_groups
from .inputs.memberships.reader import Memberships
from .inputs.nodes.features import Features, read_features
from .inputs.options.priors import read_priors
from .inputs.options.reader import (
    check_sizes,
    choose_model,
    given_memberships,
    is_given,
    leaves_model_open,
    read_options,
)
from .runtime.workers import steady_blas


def make_task(graph: Graph, **given: Any) -> Task:
    """Check the fitting options against each other and against `graph`."""
    options, n = read_options(given), len(graph.nodes)
    model = choose_model(options)
    fixed, initial = given_memberships(graph, options)
    check_sizes(graph, options, model, fixed)
    unfit = None if model.dense else why_not_poisson(graph)
    if model.name == "poisson" and unfit:
        raise FuzzyInputError(
            f"G {unfit}, which model='poisson' cannot fit: it takes weights as counts. "
            "Use model='modularity'."
        )
    warn_if_distances(graph)
    # A matrix of targets says what to make of every pair. So do a density, and a model of counts.
    keeps_all = is_matrix(options.similarity) or options.density or model.name == "poisson"
    neighbors = None if keeps_all and options.neighbors == "auto" else options.neighbors
    null = ConstantNull(options.density) if options.density else ModularityNull(options.resolution)
    weights = _with_features(graph, options.features)
    options = replace(options, features=None if weights is None else True)
    edges = _fit_graph(graph, weights, model, neighbors, null)
    # A walk leads out of a small group at once, and only blurs it.
    smoothing = 0.0 if options.density and options.smoothing == "auto" else options.smoothing
    priors = read_priors(graph, edges.adjacency, options)
    max_count = min(n, limit("max_cells") // max(n, 1))
    seed = entropy(options.seed)  # after all checks, so that a refused call draws no number
    return Task(
        model.name,
        edges,
        Constraints(fixed, options.n_communities, options.min_size, options.max_size),
        Effort(
            seed, options.n_init, options.max_iter, options.tol, options.n_jobs, options.progress
        ),
        Fuzziness(options.prune, smoothing),
        null.fitted_to(edges.adjacency),
        PaperSettings(priors, options.criterion == "guarded", max_count),
        neighbors,
        {name: _plain(options, name) for name in REMEMBERED if is_given(options, name)},
        may_switch=leaves_model_open(options),
        order=graph.nodes.order,
        initial=initial,
    )


def why_not_poisson(graph: Graph) -> str | None:
    """Return what a graph has that the Poisson model cannot fit, if anything."""
    if graph.is_signed:
        return "has negative ties"
    return None if graph.has_countable_edges else "is a matrix of similarities"


def checked_groups(graph: Graph, groups: Any) -> Memberships:
    """Read the caller's groups, and warn if they do not fit the graph."""
    given = read_groups(groups, graph)
    _warn_if_unfit(graph, np.where(row_lengths(given.matrix) > 0, dominant(given.matrix), -1))
    return given


def on_graph(task: Task, graph: Graph, features: Features | None) -> Task:
    """Return the same task on another graph of the same nodes, which have these `features`."""
    if task.model == "poisson" and why_not_poisson(graph):
        task = replace(task.as_model("modularity"), neighbors=task.given.get("neighbors", "auto"))
    weights = _with_features(graph, features)
    return task.on(_fit_graph(graph, weights, MODELS[task.model], task.neighbors, task.null))


def _plain(options: Options, name: str) -> Any:
    """Return an option as a result stores it: ``True`` stands for values of pairs of nodes."""
    value = getattr(options, name)
    return value if isinstance(value, str | int | float | None) else True


def _with_features(graph: Graph, features: Any) -> Sparse | None:
    """Return the graph's weights with the `features` in them, or ``None`` if those add nothing."""
    if features is None:
        return None
    if graph.is_signed:
        raise FuzzyInputError(
            "G has negative ties, which features cannot reweight: like nodes would be pushed "
            "apart. Drop features, or the negative ties."
        )
    from .core.features.edges import with_features  # slow to import

    matrices, order = read_features(graph, features).matrices, np.argsort(graph.nodes.ranks)
    components = np.empty_like(order)
    components[order] = in_order_of_appearance(graph.components[order])
    with steady_blas():
        found = with_features(graph.adjacency, components, matrices, order)
    if found is None:
        warn(
            "Neighbours share the features no more than chance would have it, so they were not "
            "used, and the result is as without them. Check that they belong to these nodes."
        )
    return found


def _fit_graph(
    graph: Graph, weights: Sparse | None, model: Model, neighbors: Any, null: NullModel
) -> FitGraph:
    """Prepare the graph, or other `weights` on it. Its own tell which components are dense."""
    # A dense matrix that is to be thinned is never copied whole.
    is_thinned = graph.is_similarity or model.dense if neighbors == "auto" else neighbors
    adjacency = graph.adjacency_or_blocks if is_thinned else graph.adjacency
    adjacency = adjacency if weights is None else weights
    is_softened = not model.dense and isinstance(null, ModularityNull)
    return prepared(
        adjacency, graph.components, graph.dense_components, neighbors, is_softened=is_softened
    )


def _warn_if_unfit(graph: Graph, labels: Ints) -> None:
    scale = float(np.abs(graph.strength).max(initial=0))
    is_chance, opposed = (
        group_fit(graph.adjacency_blocks(), labels, scale) if scale else (False, None)
    )
    if opposed is not None:
        names = ", ".join(map(graph.nodes.show, opposed[:7].tolist()))
        warn(
            f"Many ties inside the groups are negative, most of all those of {names}. A negative "
            "tie says that two nodes belong apart, so those will come out as outliers. In a "
            "questionnaire the likely cause is reversed items: reverse their scores first, or pass "
            "the absolute correlations."
        )
    elif is_chance:
        warn(
            "The groups hold no more weight than chance would put in them, so the memberships and "
            "the bridges mean little. Check that the labels belong to these nodes. To find the "
            "graph's own groups, call fuzzy_communities."
        )
