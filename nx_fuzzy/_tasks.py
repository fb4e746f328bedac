"""A graph and its checked options to the task that the core solves."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .core.arrays import Ints, Sparse
from .core.measures.group_fit import group_fit
from .core.memberships import dominant
from .core.options import MODELS, REMEMBERED, Model, Options
from .core.rows import row_lengths
from .core.task import Task
from .core.thinning import balanced, thin
from .core.weights import mean_positive
from .inputs.checks import entropy, limit
from .inputs.errors import warn
from .inputs.graphs.distances import warn_if_distances
from .inputs.graphs.matrices import is_matrix
from .inputs.graphs.reader import Graph
from .inputs.memberships.groups import read_groups
from .inputs.options.priors import read_priors
from .inputs.options.reader import (
    check_sizes,
    choose_model,
    given_memberships,
    is_given,
    read_options,
)


def make_task(graph: Graph, **given: Any) -> Task:
    """Check the fitting options against each other and against `graph`."""
    options, n = read_options(given), len(graph.nodes)
    model = choose_model(options)
    fixed, initial = given_memberships(graph, options)
    check_sizes(graph, options, model, fixed)
    warn_if_distances(graph)
    neighbors, adjacency, soft = _fitted_edges(graph, options, model)
    settled = {
        "neighbors": neighbors,
        "is_balanced": neighbors is None and adjacency is not graph.adjacency,
        "given": {name: _plain(options, name) for name in REMEMBERED if is_given(options, name)},
        "soft_adjacency": soft,
        "unit": options.density and mean_positive(adjacency),
        # A walk leads out of a small group at once, and only blurs it.
        "smoothing": 0.0 if options.density and options.smoothing == "auto" else options.smoothing,
        "model": model.name,
        "fixed": fixed,
        "initial": initial,
        "priors": read_priors(graph, adjacency, options),
        **dict.fromkeys(["similarity", "pair_weights", "unknown"]),
        "seed": entropy(options.seed),  # last, so that a refused call leaves a generator unused
    }
    max_count = min(n, limit("max_cells") // max(n, 1))
    return Task(adjacency=adjacency, max_count=max_count, **(vars(options) | settled))


def group_task(graph: Graph, groups: Any, **options: Any) -> tuple[Task, Sequence[Hashable]]:
    """Return the task of finding memberships around `groups`, and the label of each column."""
    given = read_groups(groups, graph)
    _warn_if_unfit(graph, np.where(row_lengths(given.matrix) > 0, dominant(given.matrix), -1))
    return replace(make_task(graph, **options), fixed=given.matrix, has_groups=True), given.keys


def on_graph(task: Task, graph: Graph) -> Task:
    """Return the same task on another graph of the same nodes."""
    given = replace(task, neighbors=task.given.get("neighbors", "auto"))
    neighbors, adjacency, soft = _fitted_edges(graph, given, MODELS[task.model])
    unit = task.density and mean_positive(adjacency)
    return replace(task, neighbors=neighbors, adjacency=adjacency, soft_adjacency=soft, unit=unit)


def _plain(options: Options, name: str) -> Any:
    """Return an option as a result stores it: ``True`` stands for values of pairs of nodes."""
    value = getattr(options, name)
    return value if isinstance(value, str | int | float | None) else True


def _fitted_edges(
    graph: Graph, options: Options, model: Model
) -> tuple[int | None, Sparse, Sparse | None]:
    """Return how many ties each node keeps, those ties, and the same under a soft cut."""
    n, neighbors = len(graph.nodes), options.neighbors
    if neighbors == "auto":
        # A matrix of targets says what to make of every pair, and so does a density.
        if is_matrix(options.similarity) or options.density:
            neighbors = None
        elif model.dense or graph.is_similarity:
            neighbors = graph.neighbors
        else:
            return None, balanced(graph.adjacency) if graph.survey else graph.adjacency, None
    if neighbors is None:
        return None, graph.adjacency, None
    adjacency = thin(n, graph.adjacency_blocks(), neighbors)
    if model.dense or options.density:
        return neighbors, adjacency, None
    floor = graph.survey.background if graph.survey else math.inf
    return neighbors, balanced(adjacency), thin(n, graph.adjacency_blocks(), neighbors, floor)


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
