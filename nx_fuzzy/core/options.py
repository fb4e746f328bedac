"""The fitting options, each declared once.

A declaration gives `fit` its keyword and default, and `inputs` its check.
The docstring of `fit` describes them.
"""

from dataclasses import dataclass, field
from typing import Any


def _option(default: Any, kind: str | None = None, *rule: Any, **more: Any) -> Any:
    """Declare an option. `kind` names its check in `inputs.checks`, which gets the rest."""
    return field(default=default, metadata={"check": (kind, rule, more)})


@dataclass(frozen=True, kw_only=True)
class Options:
    """A setting that is ``None`` is the model's to choose."""

    n_communities: int | None = _option(None, "integer")
    model: str = _option("auto")
    seed: Any = _option(None)
    #: The default is that of the first author's own program.
    prune: float = _option(0.05, "number", 0, 1)
    neighbors: Any = _option("auto", "count_or_auto")
    min_size: int | None = _option(None, "integer")
    initial: Any = _option(None)
    fixed: Any = _option(None)
    n_init: int | None = _option(None, "integer")
    max_iter: int | None = _option(None, "integer")
    tol: float | None = _option(None, "number", 0)
    n_jobs: int | None = _option(None, "jobs")
    progress: bool = _option(False, "flag")
    similarity: Any = _option(None)
    pair_weights: Any = _option(None)
    unknown: Any = _option(None)
    max_distance: int | None = _option(None, "integer")
    one_way: str = _option("edge", "choice", ("edge", "unknown"))
    criterion: str = _option("guarded", "choice", ("guarded", "fuzzy_modularity"))
    resolution: float | None = _option(None, "number", 0, closed=False)
    smoothing: Any = _option("auto", "share_or_auto")
    max_size: int | None = _option(None, "integer")
    density: float | None = _option(None, "number", 0, closed=False)
    features: Any = _option(None)


@dataclass(frozen=True)
class Model:
    """What the rest of the package knows of a model. Its code is in the folder `name`."""

    name: str
    #: The options that only this model has.
    options: tuple[str, ...]
    #: What `selection` measures.
    score: str
    #: Whether the model works on dense nodes-by-communities arrays. If not, it runs kernels that
    #: release the GIL, and threads serve it better than processes.
    dense: bool
    #: The starts of a resample whose level is given, and of one that chooses its own.
    resample_starts: tuple[int, int | None]


MODELS = {
    model.name: model
    for model in (
        Model(
            "similarity",
            ("similarity", "pair_weights", "unknown", "max_distance", "one_way", "criterion"),
            score="fuzzy modularity",
            dense=True,
            resample_starts=(3, None),
        ),
        Model(
            "modularity",
            ("resolution", "smoothing", "max_size", "density"),
            score="modularity × √agreement",
            dense=False,
            resample_starts=(1, 2),  # two are the fewest that can agree
        ),
        Model("poisson", (), score="nats saved per edge", dense=False, resample_starts=(1, 1)),
    )
}
#: The model of a call that neither names one nor gives an option that only one has.
DEFAULT = "modularity"

#: The options that say what is fitted, and not how hard to try. A result keeps them for `refit`.
REMEMBERED = (
    "prune", "neighbors", "min_size", "max_size", "smoothing", "features",
    *MODELS["similarity"].options,
)  # fmt: skip
