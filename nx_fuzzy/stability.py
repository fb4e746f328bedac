"""How far bridgeness and roles hold when the edges are resampled."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, repeat
from typing import Any

import numpy as np

from ._fitting import fitted_memberships, run_search, task_runner
from ._tasks import checked_groups, make_task, on_graph
from .core.measures.quality import held_by
from .core.measures.resampling import refit
from .core.measures.roles import BRIDGE, ROLES, GraphWeights
from .core.options import MODELS
from .core.parts import has_resolution
from .core.rows import row_lengths
from .core.task import Task
from .evolution.lineage import read_lineage
from .evolution.refitting import next_task
from .inputs.checks import integer, number, within_limit
from .inputs.errors import ConvergenceWarning, FuzzyInputError, warn
from .inputs.graphs.reader import Graph, read_graph
from .inputs.graphs.resamples import read_resampler, resamples
from .inputs.memberships.reader import Memberships, read_memberships
from .inputs.nodes.features import read_features
from .inputs.options.reader import is_given, read_options, refuse_given
from .partition import FuzzyPartition
from .results.centrality import centralities
from .results.roles import find_roles, graph_weights
from .results.views import records

__all__ = ["bridgeness_stability"]

#: The options that go with given groups.
_GROUPED = ("smoothing", "prune", "neighbors", "seed", "n_jobs", "progress")
#: So many drawn resamples are in memory at once.
_BATCH = 16


def bridgeness_stability(
    G: Any,
    n_communities: int | FuzzyPartition | None = None,
    *,
    n_resamples: int = 50,
    confidence: float = 0.9,
    z: float = 1.0,
    centrality: Any = None,
    weight: Any = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool = False,
    groups: Any = None,
    n_observations: int | None = None,
    resample: Callable[[np.random.Generator], Any] | None = None,
    **options: Any,
) -> dict[Any, dict[str, Any]]:
    """Tell how firm each bridge is, from one sample and one run to the next.

    The graph is fitted once as it is, and then again on each resample, from new starts. Each
    chooses its own level, unless you set it. A firm bridge may still be one that chance has put in
    this graph: :func:`find_bridges` tests that.

    By default a resample multiplies each edge's weight by a gamma variate of mean 1 and standard
    deviation 0.5. Unlike drawing edges with replacement, that keeps each sign and never deletes an
    edge, which would cut off the very nodes of few ties that are in question. It does not know how
    much data lies behind the weights. `n_observations` and `resample` do.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    n_communities : int or FuzzyPartition, optional
        Exactly that many communities. By default each fit chooses. A result of :func:`fit` on `G`
        stands for the first fit, and the refits hold its model, its options and its level: the
        count if that was given or the model has no resolution, and else the resolution or density.
    n_resamples : int, default 50
        The number of refits.
    confidence : float, default 0.9
        The share of the refits that the interval holds.
    z, centrality : optional
        As in :func:`node_roles`.
    groups : memberships, optional
        Groups that are already known, as in :func:`fuzzify`. Each resample is then fuzzified, and
        not fitted, so the only `options` are `smoothing`, `prune` and `neighbors`.
    n_observations, resample : optional
        As in :func:`describe_nodes`.
    weight, seed, n_jobs, progress, **options : optional
        As in :func:`fit`. The refits are spread over the `n_jobs` workers.

    Returns
    -------
    dict
        For each node a dict of ``"bridgeness"`` and ``"role"`` in the first fit;
        ``"mean"``, ``"low"`` and ``"high"``, the mean and interval of its bridgeness over
        the refits; ``"role_frequency"``, the share of them in which it kept its role; and
        ``"bridge_frequency"``, the share in which it was a bridge.

    Raises
    ------
    FuzzyInputError
        If the resamples of all nodes would pass the limit ``max_cells``, or as in :func:`fit`.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> connector = nf.bridgeness_stability(nx.barbell_graph(6, 1), n_resamples=10, seed=1)[6]
    >>> connector["role"], connector["role_frequency"]
    ('bridge', 0.9)
    """
    graph, n_resamples = read_graph(G, weight), integer("n_resamples", n_resamples)
    confidence, z = number("confidence", confidence, 0, 1, closed=False), number("z", z)
    work = f"Keeping {n_resamples:,} resamples of {len(graph.nodes):,} nodes"
    within_limit("max_cells", n_resamples * len(graph.nodes), work, "Lower n_resamples.")
    central = None if centrality is None else centralities(graph, centrality)
    draw = read_resampler(graph, n_observations, resample, weight)
    seed = 0 if seed is None and n_observations is not None else seed
    options |= {"seed": seed, "n_jobs": n_jobs, "progress": progress}
    if isinstance(result := getattr(n_communities, "partition", n_communities), FuzzyPartition):
        first = read_memberships(n_communities, graph, "partition").matrix
        task = _held_task(graph, result, groups, options)
    elif groups is not None:
        task = _grouped_task(graph, groups, options | {"n_communities": n_communities})
        first = fitted_memberships(task)
    else:
        task = _fitted_task(graph, options | {"n_communities": n_communities})
        solution = run_search(task)[0]
        # The resamples keep each part's model, since bridgeness from two models is not comparable.
        first, task = solution.memberships, task.as_model(solution.model)
        if solution.levels is not None and solution.levels.is_poisson.any():
            task = replace(task, held=solution.levels.models_only())
    chooses_level = not (
        task.constraints.count or task.null.resolution or has_resolution(task).any()
    )
    n_init = task.effort.n_init or MODELS[task.model].resample_starts[chooses_level]
    task = task.with_effort(n_init=n_init, reports=False)

    calls: Iterator[tuple[Any, ...]]
    if draw is None:
        calls = repeat((task, _sendable(graph), True), n_resamples)
    else:
        known = read_features(graph, options["features"]) if "features" in task.given else None
        graphs = resamples(draw, task.effort.seed, n_resamples)
        calls = ((on_graph(task, other, known), _sendable(other), False) for other in graphs)
    calls, refits = ((*call, k, z, central) for k, call in enumerate(calls)), []
    with task_runner(task, "resample") as run:
        while batch := list(islice(calls, _BATCH if draw else None)):
            refits += run(refit, batch)
    values, found, converged = (np.array(column) for column in zip(*refits, strict=True))
    if not converged.all():
        warn(
            f"{(~converged).sum()} of {n_resamples} refits stopped at max_iter before they "
            "converged. Raise max_iter or tol.",
            ConvergenceWarning,
        )

    nodes = find_roles(graph, Memberships.of(graph, first), z, central)
    low, high = np.quantile(values, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0)
    columns = {
        "bridgeness": nodes.bridgeness,
        "role": np.array(ROLES)[nodes.roles],
        "mean": values.mean(axis=0, dtype=float),
        "low": low,
        "high": high,
        "role_frequency": (found == nodes.roles).mean(axis=0),
        "bridge_frequency": (found == BRIDGE).mean(axis=0),
    }
    return graph.nodes.keyed(records({name: x.tolist() for name, x in columns.items()}))


def _sendable(graph: Graph) -> GraphWeights:
    """Return a graph's weights as arrays alone, which can go to a worker."""
    return graph_weights(graph)._replace(adjacency=graph.adjacency)


def _held_task(
    graph: Graph, partition: FuzzyPartition, groups: Any, options: dict[str, Any]
) -> Task:
    """Return the task that fits afresh at the level of `partition`, and with its options."""
    setting = "groups", "resolution", "density", "initial"
    refuse_given(options | {"groups": groups}, setting, "the partition sets the level")
    # A refit of an unchanged graph would not warn of the options that a result does not keep.
    past = read_lineage(partition, graph)._replace(is_same=False)
    task, count = next_task(graph, past, options)[0], partition._metadata.asked_count
    if task.model != partition.model:
        raise FuzzyInputError(
            f"The partition is of model={partition.model!r}, but the options select "
            f"model={task.model!r}. Drop them, or pass a count in place of the partition."
        )
    held = task.held
    is_mixed = held is not None and len(np.unique(held.part[has_resolution(task)])) > 1
    if count is None and (partition.resolution or partition.density or is_mixed):
        return task
    count = count or int(held_by(past.earlier.memberships, graph.non_isolated).sum()) or None
    return replace(task.constrained(count=count, min_size=None), held=None)


def _grouped_task(graph: Graph, groups: Any, options: dict[str, Any]) -> Task:
    """Return the task of finding memberships around `groups`."""
    checked = read_options(options)
    if others := [name for name in options if is_given(checked, name) and name not in _GROUPED]:
        raise FuzzyInputError(
            f"{others[0]} would apply to a fit, but groups are given. Drop one or the other."
        )
    given = checked_groups(graph, groups).matrix
    return make_task(graph, **options).around(given)


def _fitted_task(graph: Graph, options: dict[str, Any]) -> Task:
    """Return the task of a plain fit, and warn if pins take the place of groups."""
    task = make_task(graph, **options)
    if 2 * np.count_nonzero(row_lengths(task.constraints.fixed) == 1) > len(graph.nodes):
        warn(
            "fixed pins most nodes wholly to one community, so none of them can be a bridge. To "
            "ask how firm the bridges between known groups are, pass them as groups= instead."
        )
    return task
