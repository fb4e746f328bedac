"""Communities that last as a graph changes."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._fitting import run_task, task_runner, warn_of_doubts
from .._tasks import make_task
from ..core.arrays import Ints, Sparse, dominant, drop_empty_columns, widths
from ..core.options import MODELS, REMEMBERED
from ..core.sizes import merge_small
from ..core.task import Earlier, Solution, Task
from ..inputs.checks import entropy, number
from ..inputs.errors import warn
from ..inputs.graphs import Graph, read_graph
from ..inputs.options import choose_model, read_options, refuse_given
from ..partition import FuzzyPartition
from ..results.metadata import FitMetadata
from .borrowing import borrowed_shares, by_vote, carried, fit_snapshot
from .lineage import Lineage, read_lineage
from .series import Series
from .tracking import follow, hand_on, members

__all__ = ["fit_snapshots", "refit"]

#: The options that cannot change a result whose graph and level stay.
_NEUTRAL = {"seed", "n_jobs", "progress", "model", "resolution", "density", "n_communities"}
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
        :class:`FuzzyPartition` serves best. It knows its model, its level, the keys that have
        ended, and whose ties have changed. It also knows its options, such as `prune`, `min_size`
        and `similarity`, except for those that give values to pairs of nodes. For other forms the
        resolution is estimated, and new keys follow the highest one present.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, but not `initial` or `fixed`. With `n_communities`, a new
        `resolution` or `density`, or another `model`,
        the graph is fitted afresh and only the keys carry over.

    Returns
    -------
    FuzzyPartition

    Raises
    ------
    FuzzyInputError
        If `initial` or `fixed` is given, or the vertices cannot be matched.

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
    task, keeps_level = _next_task(graph, past, options)
    solution = _carry_on(task, past, options) if keeps_level else run_task(task)[0]
    old = members(past.earlier.memberships, past.earlier.labels)
    keyed = hand_on(old, past.keys, past.next_key, solution.memberships)
    return _result(graph, task, solution, *keyed)


def _next_task(graph: Graph, past: Lineage, options: dict[str, Any]) -> tuple[Task, bool]:
    """Return the task, with the options that the past had, and whether it is at the same level."""
    old, metadata, checked = past.solution, past.metadata, read_options(options)
    if old is None or metadata is None:
        return make_task(graph, **options), checked.n_communities is None
    model = choose_model(checked, metadata.model)
    foreign = [name for other in MODELS.values() if other != model for name in other.options]
    if checked.n_communities:
        foreign += ["min_size", "max_size"]
    inherited = {name: value for name, value in metadata.given.items() if name not in foreign}
    if not (checked.n_communities or checked.resolution or model.dense):
        inherited["density"] = old.density
    merged = inherited | options | {"model": model.name}
    # Values for pairs of nodes are not stored, and would not fit other nodes.
    lost = [name for name, value in inherited.items() if value is True and name not in options]
    if lost and not (past.is_same and options.keys() <= _NEUTRAL):
        warn(
            f"previous was fitted with {lost[0]}, which a result does not keep, so this fit is "
            f"without it. Pass {lost[0]} again, or {lost[0]}=None to drop it."
        )
    merged |= dict.fromkeys(lost)

    keeps_level = model.name == metadata.model and not checked.n_communities
    keeps_level &= checked.resolution in (None, old.resolution)
    keeps_level &= merged.get("density") == old.density
    # What the earlier fit chose for itself belongs to its level.
    chosen: dict[str, Any] = {"neighbors": "auto" if metadata.is_balanced else metadata.neighbors}
    chosen |= {} if old.smoothing is None else {"smoothing": old.smoothing}
    chosen = {name: value for name, value in chosen.items() if keeps_level and name not in merged}
    task = make_task(graph, **merged, **chosen)
    given = {name: value for name, value in task.given.items() if name not in chosen}
    return replace(task, given=given | dict.fromkeys(lost, True)), keeps_level


def _carry_on(task: Task, past: Lineage, options: dict[str, Any]) -> Solution:
    """Fit from the past, or afresh if no community of it is left."""
    old, metadata, earlier = past.solution, past.metadata, past.earlier
    if old is not None and metadata is not None:
        redone = {x for x in REMEMBERED if task.given.get(x) != metadata.given.get(x)}
        redone |= {x for x, value in task.given.items() if value is True and x in options}
        if (
            past.is_same
            and old.converged
            and not redone | options.keys() - {*_NEUTRAL, *REMEMBERED}
        ):
            return replace(old, memberships=earlier.memberships)
        if redone & {"min_size", "max_size"} or task.neighbors != metadata.neighbors:
            earlier = Earlier.of(earlier.memberships, True)  # any node may now belong elsewhere
    tied = (widths(task.links) > 0) & (widths(earlier.memberships) > 0)
    if np.bincount(earlier.labels[tied], minlength=1).max() > 1:
        resolution = old.resolution if old else task.resolution
        task = replace(task, earlier=earlier, resolution=resolution, knows_changes=old is not None)
    return run_task(task)[0]


def fit_snapshots(
    graphs: Any, *, memory: float = 0.5, weight: Any = "weight", **options: Any
) -> list[FuzzyPartition]:
    r"""Fit a series of graphs, such as months, recordings or layers, with shared keys.

    Each snapshot borrows ties from those around it, so that its communities do not flicker.
    Snapshot :math:`t` is fitted, on its own nodes, to the weights
    :math:`\sum_s \text{memory}^{|t - s|} A_s`, where the :math:`A_s` have one mean strength. The
    fit is a :func:`refit` from that of the whole series. Next to a split or a merge, it borrows
    only from the side that its own ties agree with. Keys pass from each snapshot to the next, and
    a community whose members are all absent for a while keeps its key.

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

    Raises
    ------
    FuzzyInputError
        If `initial` or `fixed` is given, or a graph cannot be read; the message names which.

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
    series = Series(graphs, weight, options | {"seed": entropy(checked.seed)})
    if not (size := len(series.graphs)):
        return []
    overall = None
    if memory > 0 and not series.has_turnover:
        overall = run_task(task := series.task(borrowed_shares(size, 0, 1)))[0]
        if memory == 1:
            return [_part(series, place, task, overall) for place in range(size)]

    snapshots = [series.snapshot(place, memory) for place in range(size)]
    starts = [overall and overall.among(rows) for rows in series.rows]
    tasks = [snapshot.borrowed for snapshot in snapshots]
    with task_runner(tasks[0], "snapshot") as run:
        solutions = run(fit_snapshot, list(zip(snapshots, starts, strict=True)))
        if series.has_turnover and memory > 0:
            solutions = list(by_vote(len(series.nodes), series.rows, tasks, solutions, memory))
    warn_of_doubts(solutions)
    fits = zip(series.rows, (solution.memberships for solution in solutions), strict=True)
    parts = zip(series.graphs, tasks, solutions, follow(len(series.nodes), fits), strict=True)
    return [_result(graph, task, solution, *keys) for graph, task, solution, keys in parts]


def _part(series: Series, place: int, task: Task, overall: Solution) -> FuzzyPartition:
    """Return the fit of the whole series on the nodes of one snapshot."""
    rows, count = series.rows[place], overall.memberships.shape[1]
    found = overall.among(rows)
    memberships, keys = drop_empty_columns(found.memberships)
    sizes = np.bincount(dominant(memberships), minlength=len(keys))
    if (sizes < (task.min_size or 0)).any() and len(rows) < len(series.nodes):  # from absences
        if series.model.dense:
            settled = merge_small(replace(task, links=task.links[rows][:, rows]), memberships, None)
        else:
            present = series.task(borrowed_shares(len(series.graphs), 0, 1), place)
            with task_runner(replace(present, progress=False), "start"):
                found = carried(present, found, changed=False)
            settled = found.memberships
        memberships, keys, count = hand_on(members(memberships), keys, count, settled)
    return _result(series.graphs[place], task, found, memberships, keys, count)


def _result(
    graph: Graph, task: Task, solution: Solution, memberships: Sparse, keys: Ints, next_key: int
) -> FuzzyPartition:
    selection = {len(keys): solution.score} | solution.selection
    solution = replace(solution, memberships=memberships, selection=dict(sorted(selection.items())))
    metadata = replace(
        FitMetadata.of(graph, task, solution), communities=keys.tolist(), next_key=next_key
    )
    return FuzzyPartition._of(solution, metadata)
