"""The core's entry: set isolated nodes aside, run a model, number the communities."""

from .aside import Aside
from .models import MODELS
from .task import Runner, Solution, Task


def solve(task: Task, run: Runner) -> Solution:
    """Fit `task`. The result has a row for every node and no empty community."""
    model = MODELS[task.model]
    aside = Aside(task, model)
    return aside.put_back(model.fit(aside.inner, run) if len(aside.linked) else None)
