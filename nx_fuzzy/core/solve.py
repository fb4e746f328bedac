"""The core's entry: set isolated nodes aside, run a model, number the communities."""

from .aside import Aside
from .models import MODELS
from .task import Runner, Solution, Task


def solve(task: Task, run: Runner) -> list[Solution]:
    """Fit `task`: the answer, then any further levels, each with a row for every node."""
    model = MODELS[task.model]
    aside = Aside(task, model)
    found = model.fit(aside.inner, run) if aside.inner.links.nnz else [aside.nothing()]
    return [aside.put_back(solution) for solution in found]
