"""The path that every fitting call takes: options, core, warning."""

from contextlib import AbstractContextManager
from typing import Any

from .core.options import MODELS
from .core.solve import solve
from .core.task import Solution, Task
from .inputs.errors import ConvergenceWarning, warn
from .inputs.graphs import Graph
from .inputs.tasks import make_task
from .runtime.workers import Runner, runner


def fit_graph(graph: Graph, **options: Any) -> tuple[Task, Solution]:
    """Check the options, and fit `graph`."""
    task = make_task(graph, **options)
    return task, run_task(task)[0]


def run_task(task: Task) -> list[Solution]:
    """Return the answer, then any further levels."""
    with task_runner(task, "start") as run:
        solutions = solve(task, run)
    warn_unless_converged(solutions)
    return solutions


def task_runner(task: Task, unit: str) -> AbstractContextManager[Runner]:
    """Return the workers that `task` asks for, to run calls that are each one `unit`."""
    dense = MODELS[task.model].dense
    threads = unit == "start" and not dense  # a whole fit would hold the GIL for too long
    return runner(task.n_jobs, task.progress, unit, dense=dense, threads=threads)


def warn_unless_converged(solutions: list[Solution]) -> None:
    """Warn once if any fit stopped early."""
    if stopped := [solution for solution in solutions if not solution.converged]:
        warn(
            f"The fit stopped at max_iter={stopped[0].n_iter} before it converged, so the degrees "
            "may be off. Raise max_iter or tol.",
            ConvergenceWarning,
        )
