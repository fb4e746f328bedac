"""The core's entry: set isolated nodes aside, run a model, number the communities."""

from ..runtime.loading import load
from ..runtime.workers import Runner
from .isolates import Aside
from .options import MODELS
from .sizes import at_least
from .task import Solution, Task


def solve(task: Task, run: Runner) -> list[Solution]:
    """Fit `task`: the answer, then any further levels, each with a row for every node."""
    model = MODELS[task.model]
    aside = Aside(task, model)
    if not aside.inner.links.nnz:
        return [aside.put_back(aside.nothing())]
    # Imported by name, so that neither model waits for what the other needs.
    fit = load(f"{__package__}.{model.name}.fit_{model.name}").fit
    found = fit(aside.inner, run)
    if task.min_size:
        found = [at_least(aside.inner, fit, solution, run) for solution in found]
    return [aside.put_back(solution) for solution in found]
