"""The path that every fitting call takes: options, core, warning."""

from typing import Any

from ..core.models import MODELS
from ..core.solve import solve
from ..core.task import Solution, Task
from ..inputs.errors import ConvergenceWarning, warn
from ..inputs.graphs import Graph
from .parallel import runner
from .tasks import make_task


def fit_graph(graph: Graph, **options: Any) -> tuple[Task, Solution]:
    """Check the options, and fit `graph`."""
    task = make_task(graph, **options)
    with runner(task.n_jobs, task.progress, "start", threads=not MODELS[task.model].dense) as run:
        solution = solve(task, run)
    if not solution.converged:
        warn(
            f"The fit stopped at max_iter={solution.n_iter} before it converged, so the degrees "
            "may be off. Raise max_iter or tol.",
            ConvergenceWarning,
        )
    return task, solution
