"""Communities that last as a graph changes."""

from dataclasses import replace
from typing import Any

import numpy as np

from ._fitting import run_task, task_runner, warn_unless_converged
from .core.arrays import Ints, Sparse, drop_empty_columns, widths
from .core.options import DEFAULT, MODELS
from .core.task import Solution, Task
from .core.temporal.snapshots import fit_snapshot, levelled, smoothed, windows
from .core.temporal.tracking import follow, hand_on, members
from .inputs.checks import entropy, number
from .inputs.graphs import Graph, read_graph
from .inputs.matching import read_series
from .inputs.nodes import Nodes
from .inputs.tasks import make_task, read_options, refuse_given
from .partition import FuzzyPartition
from .results.lineage import Lineage, read_lineage
from .results.metadata import FitMetadata

__all__ = ["fit_snapshots", "refit"]

_NUMBERING = ("initial", "fixed"), "the communities keep their keys from one fit to the next"


def refit(G: Any, previous: Any, *, weight: Any = "weight", **options: Any) -> FuzzyPartition:
    """Fit a graph that has changed, so that its communities keep their keys and their level.

    Nodes and edges may have come or gone. Newcomers are placed, and a new group gets a new
    key. At a split or a merge the larger part keeps the key, and one that ends is never
    given again. A community is regrouped, and a node moved, only on clear evidence.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix. igraph's vertices are matched by
        name if both graphs have names, and else by index.
    previous : memberships
        The earlier result, in any accepted form; it may leave nodes out. A
        :class:`FuzzyPartition` serves best. It knows its model, resolution and `neighbors`,
        the keys that have ended, and whose ties have changed. For other forms the resolution
        is estimated, and new keys follow the highest one present.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, but not `initial` or `fixed`. With `n_communities`, a new
        `resolution` or another `model`, the graph is fitted afresh and only the keys carry over.

    Returns
    -------
    FuzzyPartition

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.ring_of_cliques(3, 5)
    >>> before = nf.fit(G, seed=1)
    >>> G.remove_nodes_from(nf.dominant_communities(before)[1])
    >>> G.add_edges_from(nx.complete_graph("abcde").edges)
    >>> after = nf.refit(G, before, seed=1)
    >>> after.communities, after.memberships["a"]
    ((0, 2, 3), {3: 1.0})
    """
    refuse_given(options, *_NUMBERING)
    graph = read_graph(G, weight)
    past = read_lineage(previous, graph)
    task = make_task(graph, **_inherit(options, past.metadata))
    solution = _carry_on(task, past, "prune" in options)
    old = members(past.earlier.memberships, past.earlier.labels)
    keyed = hand_on(old, past.keys, past.next_key, solution.memberships)
    return _result(graph, task, solution, *keyed)


def _inherit(options: dict[str, Any], metadata: FitMetadata | None) -> dict[str, Any]:
    """Fill in the settings that the level depends on."""
    if metadata is None:
        return options
    options = {"neighbors": metadata.neighbors} | options
    is_chosen = any(options.get(name) is not None for name in MODELS[DEFAULT].options)
    if options.get("model", "auto") == "auto" and metadata.model != DEFAULT and not is_chosen:
        options["model"] = metadata.model
    return options


def _carry_on(task: Task, past: Lineage, is_pruned_anew: bool) -> Solution:
    """Fit from the past where that has a level to keep, and else afresh."""
    old, metadata = past.solution, past.metadata
    resolution = old.resolution if old else task.resolution
    keeps_level = (
        task.n_communities is None
        and task.resolution in (None, resolution)
        and (metadata is None or metadata.model == task.model)
    )
    has_news = not past.is_same or task.min_size or is_pruned_anew
    if keeps_level and not has_news and old and metadata and metadata.neighbors == task.neighbors:
        return replace(old, memberships=past.earlier.memberships)
    tied = (widths(task.links) > 0) & (widths(past.earlier.memberships) > 0)
    if keeps_level and np.bincount(past.earlier.labels[tied], minlength=1).max() > 1:
        task = replace(task, earlier=past.earlier, resolution=resolution)
    return run_task(task)[0]


def fit_snapshots(
    graphs: Any, *, memory: float = 0.5, weight: Any = "weight", **options: Any
) -> list[FuzzyPartition]:
    r"""Fit a series of graphs, such as months, recordings or layers, with shared keys.

    Snapshot :math:`t` is fitted, on its own nodes, to the weights
    :math:`\sum_s \text{memory}^{|t - s|} A_s`, where the :math:`A_s` are scaled so that
    their linked nodes have one mean strength. Unless `memory` is 0, it starts from
    the fit of the whole series, and keeps that level if it suits. Where its past or its future
    alone clearly splits a community, it borrows from that side only. Keys then pass from each
    snapshot to the next as in :func:`refit`. A community whose members are all absent for a
    while keeps its key.

    Parameters
    ----------
    graphs : iterable of graphs
        In order. Their nodes may differ, and a graph may be empty. igraph's vertices are
        matched by name if all have names, and else by index.
    memory : float, default 0.5
        How much a snapshot borrows from those before and after it: from 0, nothing, to 1,
        one fit for all, which suits layers that have no order.
    weight : str or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, but not `initial` or `fixed`. The snapshots are spread over
        the `n_jobs` workers.

    Returns
    -------
    list of FuzzyPartition
        One per graph. Its `modularity` is that of the snapshot by itself.

    Examples
    --------
    Two of three cliques become one:

    >>> import networkx as nx, nx_fuzzy as nf
    >>> apart = nx.disjoint_union_all(map(nx.complete_graph, [12, 10, 8]))
    >>> merged = nx.disjoint_union_all(map(nx.complete_graph, [22, 8]))
    >>> results = nf.fit_snapshots([apart] * 3 + [merged] * 3, memory=0.2, seed=1)
    >>> results[0].communities, results[-1].communities
    ((0, 1, 2), (0, 2))
    """
    refuse_given(options, *_NUMBERING)
    memory, checked = number("memory", memory, 0, 1), read_options(options)
    series = read_series(graphs, weight)
    options |= {"seed": entropy(checked.seed)}
    if not series.graphs:
        return []

    matrices = list(map(levelled, series.matrices))

    def task_of(weights: Sparse, nodes: Nodes) -> Task:
        count = min(checked.n_communities or 0, len(nodes)) or None
        graph = Graph(nodes, weights.sorted_indices(), series.directed, None)
        return make_task(graph, **(options | {"n_communities": count}))

    n, pairs = len(series.nodes), list(zip(series.graphs, series.rows, strict=True))
    overall = None
    if memory > 0:
        overall = run_task(task := task_of(smoothed(matrices, 0, 1), series.nodes))[0]
        if memory == 1:
            count = overall.memberships.shape[1]
            return [
                _result(graph, task, overall, *drop_empty_columns(overall.memberships[rows]), count)
                for graph, rows in pairs
            ]
    tasks = [
        [task_of(x[rows][:, rows], graph.nodes) for x in windows(matrices, place, memory)]
        for place, (graph, rows) in enumerate(pairs)
    ]
    starts = [
        overall and replace(overall, memberships=overall.memberships[rows]) for rows in series.rows
    ]
    with task_runner(tasks[0][0], "snapshot") as run:
        solutions = run(fit_snapshot, list(zip(tasks, starts, strict=True)))
    warn_unless_converged(solutions)
    keyed = follow(n, zip(series.rows, (found.memberships for found in solutions), strict=True))
    return [
        _result(graph, task, solution, *keys)
        for graph, (task, *_), solution, keys in zip(
            series.graphs, tasks, solutions, keyed, strict=True
        )
    ]


def _result(
    graph: Graph, task: Task, solution: Solution, memberships: Sparse, keys: Ints, next_key: int
) -> FuzzyPartition:
    selection = {len(keys): solution.score} | solution.selection
    solution = replace(solution, memberships=memberships, selection=dict(sorted(selection.items())))
    metadata = replace(
        FitMetadata.of(graph, task, solution), communities=keys.tolist(), next_key=next_key
    )
    return FuzzyPartition._of(solution, metadata)
