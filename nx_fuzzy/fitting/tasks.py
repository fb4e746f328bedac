"""A graph and its options to one task for one model."""

import inspect
from collections.abc import Callable
from dataclasses import fields
from typing import Any, TypeVar

from ..core.models import DEFAULT, MODELS, Model
from ..core.options import Options
from ..core.task import Task
from ..core.thinning import DENSE, SOFT, suitable, thin
from ..inputs.checks import choice, entropy, limit, within_limit
from ..inputs.distances import warn_if_distances
from ..inputs.errors import FuzzyInputError
from ..inputs.graphs import Graph
from ..inputs.matrices import is_matrix
from ..inputs.options import given_degrees, is_given, read_options
from ..inputs.priors import read_priors

F = TypeVar("F", bound=Callable[..., Any])


def lists_options(function: F) -> F:
    """Show each fitting option in the signature of `function`, in place of ``**options``."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    own += [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for f in fields(Options)
        if f.name not in signature.parameters
    ]
    function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
    return function


def make_task(graph: Graph, **given: Any) -> Task:
    """Check the fitting options against each other and against `graph`."""
    options, n = read_options(given), len(graph.nodes)
    model = _choose_model(options)
    fixed, initial = given_degrees(graph, options)
    _check_size(graph, model, options.n_communities or fixed.shape[1])
    warn_if_distances(graph)
    neighbors = _neighbors(graph, options)
    links = graph.links if neighbors is None else thin(n, graph.link_blocks(), neighbors)
    soft = thin(n, graph.link_blocks(), neighbors, SOFT) if neighbors and not model.dense else None
    settled = {
        "neighbors": neighbors,
        "soft_links": soft,
        "model": model.name,
        "fixed": fixed,
        "initial": initial,
        "priors": read_priors(graph, links, options),
        **dict.fromkeys(["similarity", "pair_weights", "unknown"]),
        "seed": entropy(options.seed),  # last, so that a refused call leaves a generator unused
    }
    max_count = min(n, limit("max_cells") // max(n, 1))
    return Task(links=links, max_count=max_count, **(vars(options) | settled))


def _neighbors(graph: Graph, options: Options) -> int | None:
    """Resolve ``"auto"``."""
    if options.neighbors != "auto":
        return options.neighbors
    # A matrix of targets says what to make of every pair.
    if is_matrix(options.similarity) or graph.density * (1 + graph.directed) < DENSE:
        return None
    return suitable(len(graph.nodes), graph.link_blocks())


def _choose_model(options: Options) -> Model:
    """Resolve ``"auto"``, and refuse options that contradict each other."""
    name = choice("model", options.model, ("auto", *MODELS))
    if options.resolution is not None and options.n_communities is not None:
        raise FuzzyInputError(
            f"resolution={options.resolution} and n_communities={options.n_communities} both "
            "set the number of communities. Give only one of them."
        )
    for other in ("n_communities", "initial"):
        if options.min_size is not None and is_given(options, other):
            raise FuzzyInputError(
                f"min_size would merge communities, but {other} sets their number. "
                "Drop one of them."
            )
    reason = f"model={name!r}"
    for model in MODELS.values():
        for option in model.options:
            if is_given(options, option) and name == "auto":
                name, reason = model.name, f"{option}, which selects model={model.name!r},"
            elif is_given(options, option) and name != model.name:
                raise FuzzyInputError(
                    f"{option} belongs to model={model.name!r}, but {reason} is given too. "
                    "Drop one of them."
                )
    return MODELS[DEFAULT if name == "auto" else name]


def _check_size(graph: Graph, model: Model, count: int) -> None:
    n = len(graph.nodes)
    if model.dense:
        work = f"The paper's model on {n:,} nodes with {max(count, 2):,} communities"
        advice = "Use model='modularity', whose cost does not grow with n_communities, or fewer."
        within_limit("max_cells", n * max(count, 2), work, advice)
