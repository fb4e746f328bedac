"""The path that every fitting call takes: options, core, warning."""

from typing import Any

from ..core.solve import solve
from ..core.task import Solution, Task
from ..inputs.checks import flag, jobs
from ..inputs.errors import ConvergenceWarning, warn
from ..inputs.graphs import Graph
from ..inputs.options import read_task
from .parallel import runner


def fit_graph(
    graph: Graph, *, n_jobs: Any = None, progress: Any = False, **options: Any
) -> tuple[Task, Solution]:
    """Check the options, and fit `graph`."""
    n_jobs, progress = jobs(n_jobs), flag("progress", progress)
    task = read_task(graph, **options)
    with runner(n_jobs, progress, "start", threads=task.model == "modularity") as run:
        solution = solve(task, run)
    if not solution.converged:
        warn(
            f"The fit stopped at max_iter={solution.n_iter} before it converged, so the degrees "
            "may be off. Raise max_iter or tol.",
            ConvergenceWarning,
        )
    return task, solution
