"""Fitting options to checked values."""

from collections.abc import Collection, Mapping
from dataclasses import fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Sparse, move_columns
from ..core.options import Options
from . import checks
from .checks import show
from .errors import FuzzyInputError
from .graphs import Graph
from .memberships import Memberships, community_numbers, read_memberships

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


def given_degrees(graph: Graph, options: Options) -> tuple[Sparse, Sparse | None]:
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
    places = community_numbers(keys)
    width = max(places.values(), default=-1) + 1
    if width > (count or n):
        bound = f"n_communities={count}" if count else f"a graph of {n} nodes"
        raise FuzzyInputError(
            f"{' and '.join(given)} use community {show(max(keys, key=places.__getitem__))}, which "
            f"makes {width} communities, too many for {bound}. Number the communities from 0"
            + (", or raise n_communities." if count else ".")
        )
    placed = {
        name: move_columns(found.degrees, np.array([places[k] for k in found.keys], int), width)
        for name, found in given.items()
    }
    fixed = placed.get("fixed", sp.csr_array((n, width)))
    free = np.count_nonzero(np.diff(fixed.indptr) == 0)
    if (unheld := (count or width) - len(np.unique(fixed.indices))) > free:
        raise FuzzyInputError(
            f"fixed leaves {free} nodes free, too few to fill the {unheld} communities that it "
            "does not use. Pin fewer nodes, or lower n_communities."
        )
    return fixed, placed.get("initial")
