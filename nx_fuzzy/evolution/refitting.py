"""Bring a result up to date with a graph that has changed."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._fitting import run_search
from .._tasks import make_task, why_not_poisson
from ..core.arrays import Ints, Sparse
from ..core.options import DEFAULT, MODELS, REMEMBERED
from ..core.rows import row_lengths
from ..core.task import Earlier, Solution, Task
from ..inputs.errors import FuzzyInputError, warn
from ..inputs.graphs.reader import Graph, read_graph
from ..inputs.options.reader import choose_model, read_options, refuse_given
from ..partition import FuzzyPartition
from ..results.metadata import FitMetadata, neighbors_of
from .lineage import Lineage, read_lineage
from .tracking import hand_on, members

#: The options that cannot change a result whose graph and level stay.
_NEUTRAL = {"seed", "n_jobs", "progress", "model", "resolution", "density", "n_communities"}
NUMBERING = ("initial", "fixed"), "the communities keep their keys from one fit to the next"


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
        The earlier result, in a form that :func:`bridgeness` lists; it may leave nodes out. A
        :class:`FuzzyPartition` serves best. It knows its model, its level, the keys that have
        ended, and whose ties have changed. It also knows its options, such as `prune`, `min_size`
        and `similarity`, except for those that give values to pairs of nodes. For other forms the
        resolution is estimated, and new keys follow the highest one present.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, but not `initial` or `fixed`. With `n_communities`, a new
        `resolution` or `density`, another `model`, or `features` that come or go, the graph is
        fitted afresh and only the keys carry over. A result that used `features` needs them again.

    Returns
    -------
    FuzzyPartition

    Raises
    ------
    FuzzyInputError
        If `initial` or `fixed` is given, `features` is missing, or the vertices cannot be matched.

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
    refuse_given(options, *NUMBERING)
    graph = read_graph(G, weight)
    past = read_lineage(previous, graph)
    task, keeps_level = next_task(graph, past, options)
    solution = _carry_on(task, past, options) if keeps_level else run_search(task)[0]
    old = members(past.earlier.memberships, past.earlier.labels)
    keyed = hand_on(old, past.keys, past.next_key, solution.memberships)
    return keyed_result(graph, task, solution, *keyed)


def next_task(graph: Graph, past: Lineage, options: dict[str, Any]) -> tuple[Task, bool]:
    """Return the task with the earlier result's options, and whether it keeps that level."""
    old, metadata, checked = past.solution, past.metadata, read_options(options)
    if old is None or metadata is None:
        return make_task(graph, **options), checked.n_communities is None
    had_features = "features" in metadata.given
    if had_features and "features" not in options:
        raise FuzzyInputError(
            "The earlier result was fitted with features, which a result does not keep. Pass "
            "features again, or features=None to fit afresh without them."
        )
    # What the Poisson model cannot fit, such as a new negative edge, goes to the default model.
    is_unfit = metadata.model == "poisson" and why_not_poisson(graph)
    model = choose_model(checked, DEFAULT if is_unfit else metadata.model)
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
    if keeps_level and old.levels:  # which say more than the one resolution that a result shows
        merged["resolution"] = None
    keeps_level &= merged.get("density") == old.density
    # The neighbours and the smoothing that the earlier fit chose are part of its level, and are
    # kept with it.
    chosen: dict[str, Any] = {"neighbors": "auto" if metadata.is_balanced else metadata.neighbors}
    chosen |= {} if old.smoothing is None or old.levels else {"smoothing": old.smoothing}
    chosen = {name: value for name, value in chosen.items() if keeps_level and name not in merged}
    task = make_task(graph, **merged, **chosen)
    given = {name: value for name, value in task.given.items() if name not in chosen}
    keeps_level &= had_features == ("features" in task.given)
    task = task.at_level_of(old) if keeps_level else task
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
            return old
        if redone & {"min_size", "max_size"} or neighbors_of(task) != metadata.neighbors:
            earlier = Earlier.of(earlier.memberships, True)  # any node may now belong elsewhere
    is_known = (row_lengths(task.graph.adjacency) > 0) & (row_lengths(earlier.memberships) > 0)
    if np.bincount(earlier.labels[is_known], minlength=1).max() > 1:
        return run_search(replace(task, earlier=earlier._replace(knows_changes=old is not None)))[0]
    return run_search(replace(task, held=None))[0]


def keyed_result(
    graph: Graph, task: Task, solution: Solution, memberships: Sparse, keys: Ints, next_key: int
) -> FuzzyPartition:
    """Return the result whose `memberships` are in the order of their `keys`."""
    selection = {len(keys): solution.score} | solution.selection
    solution = replace(solution, memberships=memberships, selection=dict(sorted(selection.items())))
    metadata = replace(
        FitMetadata.of(graph, task, solution), communities=keys.tolist(), next_key=next_key
    )
    return FuzzyPartition._of(solution, metadata)
