"""Fitting options to one checked task for the core."""

from collections.abc import Collection
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Sparse, move_columns
from ..core.task import Priors, Task
from .checks import choice, entropy, integer, limit, number, show, within_limit
from .errors import FuzzyInputError
from .graphs import Graph
from .memberships import Memberships, community_numbers, read_memberships
from .priors import read_priors

#: The paper's own stated range, up to which ``model="auto"`` means the paper's.
PAPER_RANGE = 1_000
MAX_ITER = 10_000
_PAPER_ONLY = ("similarity", "pair_weights", "unknown", "max_distance")


@dataclass(frozen=True)
class Options:
    """The unchecked options of `fit` that shape its result."""

    n_communities: Any = None
    model: Any = "auto"
    seed: Any = None
    prune: Any = 0.05
    initial: Any = None
    fixed: Any = None
    n_init: Any = None
    max_iter: Any = None
    tol: Any = None
    similarity: Any = None
    pair_weights: Any = None
    unknown: Any = None
    max_distance: Any = None
    one_way: Any = "edge"
    criterion: Any = "guarded"
    resolution: Any = None


def read_task(graph: Graph, **given: Any) -> Task:
    """Check the fitting options against each other and against `graph`."""
    _check_names(given)
    options, n = Options(**given), len(graph.nodes)
    choice("one_way", options.one_way, ("edge", "unknown"))
    choice("criterion", options.criterion, ("guarded", "fuzzy_modularity"))
    model = _model(options, n)
    count, n_init, max_iter = (
        None if getattr(options, name) is None else integer(name, getattr(options, name))
        for name in ("n_communities", "n_init", "max_iter")
    )
    if count is not None and count > n:
        raise FuzzyInputError(
            f"n_communities={count} is more than the graph's {n} nodes. "
            "Use fewer, or None to let the model choose."
        )
    resolution = options.resolution
    if resolution is not None:
        resolution = number("resolution", resolution, 0, closed=False)
    fixed, initial = _given_degrees(graph, options, count)
    _check_size(graph, model, count or fixed.shape[1], count is not None)

    priors = Priors()
    if model == "similarity":
        priors = read_priors(
            graph, options.one_way, *(getattr(options, name) for name in _PAPER_ONLY)
        )
    return Task(
        links=graph.links,
        model=model,
        count=count,
        fixed=fixed,
        initial=initial,
        prune=number("prune", options.prune, 0, 1),
        n_init=n_init,
        max_iter=max_iter or MAX_ITER,
        tol=None if options.tol is None else number("tol", options.tol, 0),
        resolution=resolution,
        guarded=options.criterion == "guarded",
        priors=priors,
        max_count=min(n, limit("max_cells") // max(n, 1)),
        seed=entropy(options.seed),  # last, so that a refused call leaves a generator unused
    )


def refuse_options(given: Collection[str]) -> None:
    """Refuse fitting options in a call that was given memberships, and so fits nothing."""
    _check_names(given)
    if given:
        raise FuzzyInputError(
            f"{', '.join(given)} would apply to a fit, but memberships are given. "
            "Drop one or the other."
        )


def _check_names(given: Collection[str]) -> None:
    names = [*(field.name for field in fields(Options)), "n_jobs", "progress"]
    if strangers := [name for name in given if name not in names]:
        raise TypeError(f"{strangers[0]!r} is not a fitting option. They are: {', '.join(names)}.")


def _model(options: Options, n: int) -> str:
    """Resolve ``"auto"``, and refuse options that contradict each other."""
    model = choice("model", options.model, ("auto", "similarity", "modularity"))
    paper = [name for name in _PAPER_ONLY if getattr(options, name) is not None]
    paper += [
        name
        for name in ("one_way", "criterion")
        if getattr(options, name) != getattr(Options, name)
    ]
    if options.resolution is not None:
        if options.n_communities is not None:
            raise FuzzyInputError(
                f"resolution={options.resolution} and n_communities={options.n_communities} both "
                "set the number of communities. Give only one of them."
            )
        if model == "similarity" or (paper and model == "auto"):
            other = paper[0] if paper else "model='similarity'"
            raise FuzzyInputError(
                f"resolution belongs to model='modularity', but {other} selects the paper's "
                "model, 'similarity'. Drop one of them."
            )
    if model == "modularity" and paper:
        raise FuzzyInputError(
            f"{paper[0]} belongs to model='similarity', the paper's, and model='modularity' has no "
            "such option. Drop it, or use model='similarity'."
        )
    if model != "auto":
        return model
    return (
        "similarity" if paper or (n <= PAPER_RANGE and options.resolution is None) else "modularity"
    )


def _check_size(graph: Graph, model: str, count: int, is_exact: bool) -> None:
    n = len(graph.nodes)
    if model == "similarity":
        work = f"The paper's model on {n:,} nodes with {max(count, 2):,} communities"
        advice = "Use model='modularity', whose cost does not grow with n_communities, or fewer."
        within_limit("max_cells", n * max(count, 2), work, advice)
    elif is_exact:
        isolated = int((np.diff(graph.links.indptr) == 0).sum())
        work = f"Sharing {isolated:,} isolated nodes among {count:,} communities"
        within_limit("max_cells", isolated * count, work, "Remove them, or use n_communities=None.")


def _given_degrees(
    graph: Graph, options: Options, count: int | None
) -> tuple[Sparse, Sparse | None]:
    """Return `fixed` and `initial` in columns that are the caller's community numbers."""
    n = len(graph.nodes)
    given: dict[str, Memberships] = {
        name: read_memberships(getattr(options, name), graph, name, partial=name == "fixed")
        for name in ("initial", "fixed")
        if getattr(options, name) is not None
    }
    keys = list(dict.fromkeys(key for found in given.values() for key in found.keys))
    places = community_numbers(keys)
    width = max(places.values(), default=-1) + 1
    if width > (count or n):
        bound = f"n_communities={count}" if count else f"a graph of {n} nodes"
        raise FuzzyInputError(
            f"{' and '.join(given)} use community {show(max(keys, key=places.__getitem__))}, which "
            f"makes {width} communities, too many for {bound}. Number the communities from 0"
            + (", or raise n_communities." if count else ".")
        )
    placed = {
        name: move_columns(found.degrees, np.array([places[k] for k in found.keys], int), width)
        for name, found in given.items()
    }
    fixed = placed.get("fixed", sp.csr_array((n, width)))
    free = np.count_nonzero(np.diff(fixed.indptr) == 0)
    if (unheld := (count or width) - len(np.unique(fixed.indices))) > free:
        raise FuzzyInputError(
            f"fixed leaves {free} nodes free, too few to fill the {unheld} communities that it "
            "does not use. Pin fewer nodes, or lower n_communities."
        )
    return fixed, placed.get("initial")
