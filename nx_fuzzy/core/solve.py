"""The core's entry: set isolated nodes aside, run a model, number the communities."""

from .aside import Aside
from .models import MODELS
from .sizes import at_least
from .task import Runner, Solution, Task


def solve(task: Task, run: Runner) -> list[Solution]:
    """Fit `task`: the answer, then any further levels, each with a row for every node."""
    model = MODELS[task.model]
    aside = Aside(task, model)
    if not aside.inner.links.nnz:
        return [aside.put_back(aside.nothing())]
    found = model.fit(aside.inner, run)
    if task.min_size:
        found = [at_least(aside.inner, model, solution, run) for solution in found]
    return [aside.put_back(solution) for solution in found]
