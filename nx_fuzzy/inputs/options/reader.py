"""The fitting options, checked by themselves, against each other and against the graph."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import scipy.sparse as sp

from ...core.arrays import Sparse
from ...core.memberships.matrices import dominant, move_columns
from ...core.options import DEFAULT, MODELS, Model, Options
from ...core.rows import row_lengths
from .. import checks
from ..checks import choice, show, within_limit
from ..errors import FuzzyInputError
from ..graphs.reader import Graph
from ..memberships.reader import Memberships, community_numbers, read_memberships

_FIELDS = {field.name: field for field in fields(Options)}


def read_options(given: dict[str, Any]) -> Options:
    """Check each option by itself, as its declaration says."""
    _check_names(given)
    checked = dict(given)
    for name, value in given.items():
        kind, rule, more = _FIELDS[name].metadata["check"]
        if kind and value is not _FIELDS[name].default:
            checked[name] = getattr(checks, kind)(name, value, *rule, **more)
    return Options(**checked)


def is_given(options: Options, name: str) -> bool:
    """Tell whether an option differs from its default."""
    value, default = getattr(options, name), _FIELDS[name].default
    return value is not None if default is None else value != default


def refuse_options(given: Collection[str]) -> None:
    """Refuse fitting options in a call that was given memberships, and so fits nothing."""
    _check_names(given)
    if given:
        raise FuzzyInputError(
            f"{', '.join(given)} would apply to a fit, but memberships are given. "
            "Drop one or the other."
        )


def refuse_given(given: Mapping[str, Any], names: Collection[str], reason: str) -> None:
    """Refuse the options called `names`, which a call has no use for."""
    for name in names:
        if given.get(name) is not None:
            raise FuzzyInputError(f"{name} does not apply, since {reason}. Drop it, or call fit.")


def _check_names(given: Collection[str]) -> None:
    if strangers := [name for name in given if name not in _FIELDS]:
        raise TypeError(
            f"{strangers[0]!r} is not a fitting option. They are: {', '.join(_FIELDS)}."
        )


def given_memberships(graph: Graph, options: Options) -> tuple[Sparse, Sparse | None]:
    """Return `fixed` and `initial` in columns that are the caller's community numbers."""
    n, count = len(graph.nodes), options.n_communities
    if count is not None and count > n:
        raise FuzzyInputError(
            f"n_communities={count} is more than the graph's {n} nodes. "
            "Use fewer, or None to let the model choose."
        )
    given: dict[str, Memberships] = {
        name: read_memberships(getattr(options, name), graph, name, partial=name == "fixed")
        for name in ("initial", "fixed")
        if getattr(options, name) is not None
    }
    keys = list(dict.fromkeys(key for found in given.values() for key in found.keys))
    positions = community_numbers(keys)
    n_columns = max(positions.values(), default=-1) + 1
    if n_columns > (count or n):
        bound = f"n_communities={count}" if count else f"a graph of {n} nodes"
        raise FuzzyInputError(
            f"{' and '.join(given)} use community {show(max(keys, key=positions.__getitem__))}, "
            f"which makes {n_columns} communities, too many for {bound}. "
            "Number the communities from 0" + (", or raise n_communities." if count else ".")
        )
    placed = {
        name: move_columns(
            found.matrix, np.array([positions[k] for k in found.keys], int), n_columns
        )
        for name, found in given.items()
    }
    fixed = placed.get("fixed", sp.csr_array((n, n_columns)))
    free = np.count_nonzero(np.diff(fixed.indptr) == 0)
    if (unheld := (count or n_columns) - len(np.unique(fixed.indices))) > free:
        raise FuzzyInputError(
            f"fixed leaves {free} nodes free, too few to fill the {unheld} communities that it "
            "does not use. Pin fewer nodes, or lower n_communities."
        )
    return fixed, placed.get("initial")


F = TypeVar("F", bound=Callable[..., Any])


def lists_options(function: F) -> F:
    """Show each fitting option in the signature of `function`, in place of ``**options``."""
    signature = inspect.signature(function)
    *own, _ = signature.parameters.values()
    own += [
        inspect.Parameter(
            f.name, inspect.Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
        )
        for f in fields(Options)
        if f.name not in signature.parameters
    ]
    function.__signature__ = signature.replace(parameters=own)  # type: ignore[attr-defined]
    return function


def choose_model(options: Options, default: str = DEFAULT) -> Model:
    """Resolve ``"auto"``, and refuse options that contradict each other."""
    name = choice("model", options.model, ("auto", *MODELS))
    levels = [x for x in ("density", "resolution", "n_communities") if is_given(options, x)]
    if len(levels) > 1:
        first, second = (f"{x}={getattr(options, x)}" for x in levels[:2])
        raise FuzzyInputError(
            f"{first} and {second} both set the number of communities. Give only one of them."
        )
    for bound, verb in ("min_size", "merge"), ("max_size", "split"):
        for other in ("n_communities", "initial"):
            if is_given(options, bound) and is_given(options, other):
                raise FuzzyInputError(
                    f"{bound} would {verb} communities, but {other} sets their number. "
                    "Drop one of them."
                )
    reason = f"model={name!r}"
    for model in MODELS.values():
        for option in model.options:
            if is_given(options, option) and name == "auto":
                name, reason = model.name, f"{option}, which selects model={model.name!r},"
            elif is_given(options, option) and name != model.name:
                raise FuzzyInputError(
                    f"{option} belongs to model={model.name!r}, but {reason} is given too. "
                    "Drop one of them."
                )
    return MODELS[default if name == "auto" else name]


def leaves_model_open(options: Options) -> bool:
    """Tell whether "auto" may take the Poisson model: no option is of another model alone.

    A start and `max_iter` count as such, since they would mean something else to that model.
    """
    names = ["initial", "max_iter", *(name for model in MODELS.values() for name in model.options)]
    return options.model == "auto" and not any(is_given(options, name) for name in names)


def check_sizes(graph: Graph, options: Options, model: Model, fixed: Sparse) -> None:
    """Refuse work past the limits, and bounds on the sizes that cannot be met."""
    if model.dense:
        n, count = len(graph.nodes), max(options.n_communities or fixed.shape[1], 2)
        work = f"The paper's model on {n:,} nodes with {count:,} communities"
        advice = "Use model='modularity', whose cost does not grow with n_communities, or fewer."
        within_limit("max_cells", n * count, work, advice)
    if (most := options.max_size) is None:
        return
    if (options.min_size or 1) > most:
        raise FuzzyInputError(
            f"min_size={options.min_size} is above max_size={most}, so no community could have "
            "both. Lower the one, or raise the other."
        )
    pins = np.bincount(dominant(fixed)[row_lengths(fixed) > 0], minlength=1)
    if pins.max() > most:
        raise FuzzyInputError(
            f"fixed pins {pins.max()} nodes to community {pins.argmax()}, more than "
            f"max_size={most}. Pin fewer, or raise max_size."
        )
