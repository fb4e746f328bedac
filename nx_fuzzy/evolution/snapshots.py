"""Fit a series of graphs with shared keys."""

from typing import Any

import numpy as np

from .._fitting import run_search, task_runner, warn_of_problems
from ..core.constraints.sizes import merge_small
from ..core.memberships.matrices import dominant, drop_empty_columns
from ..core.task import Solution, Task
from ..inputs.checks import entropy, number
from ..inputs.options.reader import read_options, refuse_given
from ..partition import FuzzyPartition
from .borrowing import borrowed_shares, carried, fit_snapshot
from .refitting import NUMBERING, keyed_result
from .series import Series
from .tracking import follow, hand_on, members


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
        all alike, which suits layers that have no order. That is one fit for all, unless many
        nodes leave before others arrive.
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
    refuse_given(options, *NUMBERING)
    memory, checked = number("memory", memory, 0, 1), read_options(options)
    series = Series(graphs, weight, options | {"seed": entropy(checked.seed)})
    if not (size := len(series.graphs)):
        return []
    overall, has_turnover = None, memory > 0 and series.has_turnover
    if memory > 0 and not has_turnover:
        overall = run_search(task := series.task(borrowed_shares(size, 0, 1)))[0]
        if memory == 1:
            return [_part(series, time, task, overall) for time in range(size)]

    snapshots = [series.snapshot(time, memory) for time in range(size)]
    starts = [overall and overall.among(rows) for rows in series.rows]
    tasks = [snapshot.borrowed for snapshot in snapshots]
    with task_runner(tasks[0], "snapshot") as run:
        solutions = run(fit_snapshot, list(zip(snapshots, starts, strict=True)))
    warn_of_problems(solutions)
    fits = zip(series.rows, (solution.memberships for solution in solutions), strict=True)
    parts = zip(series.graphs, tasks, solutions, follow(len(series.nodes), fits), strict=True)
    return [keyed_result(graph, task, solution, *keys) for graph, task, solution, keys in parts]


def _part(series: Series, time: int, task: Task, overall: Solution) -> FuzzyPartition:
    """Return the fit of the whole series on the nodes of one snapshot."""
    rows, count = series.rows[time], overall.memberships.shape[1]
    found = overall.among(rows)
    memberships, keys = drop_empty_columns(found.memberships)
    sizes = np.bincount(dominant(memberships), minlength=len(keys))
    if (sizes < (task.constraints.min_size or 0)).any() and len(rows) < len(
        series.nodes
    ):  # absent nodes have left a community too small
        if series.model.dense:
            among = task.graph.adjacency[rows][:, rows]
            settled = merge_small(task.constraints, among, memberships)
        else:
            present = series.task(borrowed_shares(len(series.graphs), 0, 1), time)
            with task_runner(present.with_effort(progress=False), "start"):
                found = carried(present, found, changed=False)
            settled = found.memberships
        memberships, keys, count = hand_on(members(memberships), keys, count, settled)
    return keyed_result(series.graphs[time], task, found, memberships, keys, count)
