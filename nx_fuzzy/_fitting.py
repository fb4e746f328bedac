"""The path that every fitting call takes: options, core, warning."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ._tasks import make_task
from .core.arrays import Sparse
from .core.fit import fit
from .core.options import MODELS
from .core.task import Infeasible, Solution, Task
from .inputs.errors import ConvergenceWarning, FuzzyInputError, warn
from .inputs.graphs.reader import Graph
from .inputs.memberships.reader import Memberships, read_memberships
from .inputs.options.reader import refuse_options
from .runtime.workers import Runner, runner


def fitted_memberships(task: Task) -> Sparse:
    """Return the memberships alone, for a call that shows nothing else of the fit."""
    return run_search(task.with_effort(reports=False))[0].memberships


def given_or_fitted(
    graph: Graph, memberships: Any, options: dict[str, Any], *, weighted: bool = True
) -> Memberships:
    """Return the memberships to find bridges in: the caller's, or else those of a fit."""
    if memberships is None:
        return Memberships.of(graph, fitted_memberships(make_task(graph, **options)))
    refuse_options(options)
    found = read_memberships(memberships, graph, weighted=weighted)
    is_plain = found.form in ("label", "sets") and found.matrix.nnz == len(graph.nodes)
    if is_plain and len(found.keys) > 1 and found.left_out is None:
        warn(
            "These memberships put each node wholly in one group, so every bridgeness is 0. To "
            "find who bridges the groups, pass nx_fuzzy.fuzzify(G, groups) in their place."
        )
    return found


def run_search(task: Task, n_levels: int = 1) -> list[Solution]:
    """Return the answer, then any further levels, and warn of problems."""
    with task_runner(task, "start") as run:
        solutions = fit(task, run, n_levels)
    warn_of_problems(solutions)
    return solutions


@contextmanager
def task_runner(task: Task, unit: str) -> Iterator[Runner]:
    """Yield the workers that `task` asks for, to run calls that are each one `unit`."""
    dense = MODELS[task.model].dense
    threads = unit == "start" and not dense  # a whole fit would hold the GIL for too long
    try:
        with runner(
            task.effort.n_jobs, task.effort.progress, unit, dense=dense, threads=threads
        ) as run:
            yield run
    except Infeasible as error:
        raise FuzzyInputError(str(error)) from None


def warn_of_problems(solutions: list[Solution]) -> None:
    """Warn once if a fit stopped early, found no group, or found only what chance would give."""
    if stopped := [solution for solution in solutions if not solution.converged]:
        warn(
            f"The fit stopped at max_iter={stopped[0].n_iter} before it converged, so the "
            "memberships may be off. Raise max_iter or tol.",
            ConvergenceWarning,
        )
    if empty := [solution for solution in solutions if solution.is_groupless]:
        warn(
            f"No group is tied as densely as density={empty[0].density:g}, so every node is alone. "
            "Lower it: at 1, every pair in a group needs a tie of the mean weight; 0.5 is usual."
        )
    if any(solution.is_chance for solution in solutions):
        warn(
            "The graph shows no more structure than chance: its communities are no firmer than "
            "a random graph's, and another seed will give others. Do not read much into them. "
            "To get some without this warning, give resolution or n_communities."
        )
