"""The models, one record each. All that differs between them is here."""

from dataclasses import dataclass

from .loading import load
from .task import Runner, Solution, Task


@dataclass(frozen=True)
class Model:
    """What the rest of the package knows of a model. Its code is in the folder `name`."""

    name: str
    #: The options that only this model has.
    options: tuple[str, ...]
    #: What `selection` measures.
    score: str
    #: Whether it works on dense nodes-by-communities arrays. If not, it runs kernels that
    #: release the GIL, and threads serve it better than processes.
    dense: bool
    #: The starts of a refit on resampled edges.
    resample_starts: int
    #: The resolution reported where there is nothing to fit; ``None`` if it has none.
    resolution: float | None

    def fit(self, task: Task, run: Runner) -> list[Solution]:
        """Fit a graph that has no isolated node: the answer, then any further levels."""
        # Imported by name, so that neither model waits for what the other needs.
        return load(f"{__package__}.{self.name}.model").fit(task, run)


MODELS = {
    model.name: model
    for model in (
        Model(
            "similarity",
            ("similarity", "pair_weights", "unknown", "max_distance", "one_way", "criterion"),
            score="fuzzy modularity",
            dense=True,
            resample_starts=3,
            resolution=None,
        ),
        Model(
            "modularity",
            ("resolution",),
            score="nats saved per edge",
            dense=False,
            resample_starts=1,
            resolution=1.0,
        ),
    )
}
#: The model of a call that neither names one nor gives an option that only one has.
DEFAULT = "modularity"
