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
    return task, run_task(task)[0]


def run_task(task: Task) -> list[Solution]:
    """Return the answer, then any further levels."""
    with runner(task, "start", threads=not MODELS[task.model].dense) as run:
        solutions = solve(task, run)
    warn_unless_converged(solutions)
    return solutions


def warn_unless_converged(solutions: list[Solution]) -> None:
    """Warn once if any fit stopped early."""
    if stopped := [solution for solution in solutions if not solution.converged]:
        warn(
            f"The fit stopped at max_iter={stopped[0].n_iter} before it converged, so the degrees "
            "may be off. Raise max_iter or tol.",
            ConvergenceWarning,
        )
