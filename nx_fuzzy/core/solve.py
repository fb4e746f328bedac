"""The core's entry: set isolated nodes aside, run a model, number the communities."""

from ..runtime.loading import load
from ..runtime.workers import Runner
from .isolates import Isolates
from .options import MODELS
from .task import Solution, Task


def solve(task: Task, run: Runner) -> list[Solution]:
    """Fit `task`: the answer, then any further levels, each with a row for every node."""
    model = MODELS[task.model]
    isolates = Isolates(task, model)
    if not isolates.inner.adjacency.nnz:
        return [isolates.put_back(isolates.nothing())]
    # Imported by name, so that neither model waits for what the other needs.
    fit = load(f"{__package__}.{model.name}.fit_{model.name}").fit
    return [isolates.put_back(solution) for solution in fit(isolates.inner, run)]
