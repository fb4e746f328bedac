"""The core's entries, one for each job.

Each sets the isolated nodes aside, runs a model on the other nodes, and numbers the communities.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import scipy.sparse as sp

from ..runtime.loading import load
from ..runtime.workers import Runner
from .arrays import Ints, Sparse
from .isolates import Isolates
from .poisson.probe import may_overlap_heavily
from .task import Earlier, Solution, Task

#: Each model's module, which has `search`, `from_initial` and `carry_on`. It is imported when it
#: is first used, so that no model waits for the libraries of another.
LOADERS: dict[str, Callable[[], Any]] = {
    "similarity": partial(load, "nx_fuzzy.core.similarity.fit_similarity"),
    "modularity": partial(load, "nx_fuzzy.core.fit_modularity"),
    "poisson": partial(load, "nx_fuzzy.core.poisson.fit_poisson"),
}


def search(task: Task, run: Runner, n_levels: int = 1) -> list[Solution]:
    """Find communities, from the caller's start if there is one: the answer, then more levels."""
    model = LOADERS[task.model]()
    if task.initial is not None:
        return _without_isolates(task, lambda inner, _: [model.from_initial(inner, run)])
    more = {"successor": partial(_poisson_if_better, run)} if task.may_switch else {}
    return _without_isolates(task, lambda inner, _: model.search(inner, run, n_levels, **more))


def _poisson_if_better(run: Runner, task: Task, _: Ints, found: Solution) -> Solution | None:
    """Return the Poisson model's fit if the graph calls for one, and it is decisively better."""
    if not may_overlap_heavily(task.graph.adjacency, found.memberships, bool(found.smoothing)):
        return None
    return LOADERS["poisson"]().if_decisive(task, run, found)


def answer(task: Task) -> Solution:
    """Return the answer of `search` on this thread, for a worker that has one of many fits."""
    return search(task, Runner())[0]


def carry_on(task: Task, run: Runner, earlier: Earlier) -> Solution:
    """Bring an `earlier` result up to date with the graph of `task`."""
    model = LOADERS[task.model]()
    return _without_isolates(
        task, lambda inner, nodes: [model.carry_on(inner, run, earlier.among(nodes))]
    )[0]


def around_groups(task: Task, groups: Sparse, keep_groups: bool = True) -> Solution:
    """Find memberships around given `groups`, in which an unlabelled node has an empty row."""

    def fit(inner: Task, _: Ints) -> list[Solution]:
        given = inner.constraints.fixed
        unpinned = inner.constrained(fixed=sp.csr_array(given.shape))
        return [LOADERS["modularity"]().around_groups(unpinned, given, keep_groups)]

    # An isolated node stays wholly in its group, as it would if it were pinned there.
    return _without_isolates(task.constrained(fixed=groups), fit)[0]


def _without_isolates(task: Task, fit: Callable[[Task, Ints], list[Solution]]) -> list[Solution]:
    """Call `fit` with the task of the nodes that have edges and with those nodes; add the rest."""
    isolates = Isolates(task)
    if not task.graph.adjacency.nnz:
        return [isolates.put_back(isolates.nothing())]
    return [isolates.put_back(found) for found in fit(isolates.inner, isolates.non_isolated)]
