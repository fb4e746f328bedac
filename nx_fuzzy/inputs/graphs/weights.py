"""Edge weights, as users store them, to floats."""

import contextlib
import math
import re
from collections.abc import Callable, Collection, Hashable, Sequence
from typing import Any

import numpy as np

from ...core.arrays import Floats
from ..checks import REAL, show
from ..errors import FuzzyInputError, warn
from ..nodes.labels import folded

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_PLAIN = (int, float, np.integer, np.floating, np.bool_)


def read_weights(
    values: Sequence[Any] | np.ndarray,
    name: Callable[[int], str],
    blank: float = 1.0,
    *,
    signed: bool = False,
) -> Floats:
    """Return finite floats, not negative unless `signed`, with `blank` for a missing value.

    `name` describes the k-th value for an error message. The result may be `values` itself.
    """
    weights = None
    if isinstance(values, np.ndarray) and values.dtype.kind != "O":
        plain = values.dtype.kind in "biuf"
    else:
        plain = all(issubclass(kind, _PLAIN) for kind in set(map(type, values)))
    if plain:
        with contextlib.suppress(OverflowError), np.errstate(over="ignore"):
            weights = np.asarray(values, dtype=float)
    if weights is None:
        weights = np.array([_to_float(value, blank) for value in values], dtype=float)
    low, high = weights.min(initial=0), weights.max(initial=0)
    if not (math.isfinite(low) and math.isfinite(high) and (signed or low >= 0)):
        k = int(np.argmin(np.isfinite(weights) & (signed | (weights >= 0))))
        raise FuzzyInputError(f"{name(k)} is {show(values[k])}. {_advice(values[k])}")
    return weights


def _to_float(value: Any, blank: float = 1.0) -> float:
    """Convert one weight; NaN marks one that cannot be used."""
    if value is None:
        return blank
    if isinstance(value, str):
        text = value.strip()
        if not text:  # an empty cell
            return blank
        return float(text) if _NUMBER.fullmatch(text) else math.nan
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    try:
        return float(value) if isinstance(value, REAL) else math.nan
    except (OverflowError, ValueError):
        return math.nan


def _advice(value: Any) -> str:
    if isinstance(value, str) and "," in value:
        return (
            "A comma can mark decimals or thousands, so convert the text to a number first, "
            "for instance with pandas.read_csv(..., decimal=',') or thousands=','."
        )
    if isinstance(value, float | np.floating) and math.isnan(value):
        return (
            "If NaN stands for an empty cell, replace it with a number, or drop the entry. "
            "Among correlations it marks a variable that is constant or has gaps."
        )
    if -math.inf < _to_float(value) < 0:
        return "It cannot be negative: drop the entry, or make the value 0 or more."
    return "Replace it with a finite real number."


def warn_if_misnamed(
    weight: Hashable, attributes: Collection[Hashable], *, named: bool = False
) -> None:
    """Warn if no edge has the attribute `weight` although the caller seems to expect one."""
    if weight in attributes:
        return
    wanted = [folded(weight), *(["weights", "value"] if weight == "weight" else [])]  # as in GML
    alike = [name for name in attributes if folded(name) in wanted]
    if alike or named or weight != "weight":
        fix = f"Pass {alike[0]!r} as the weight" if alike else "Pass the right name"
        warn(
            f"No edge has the attribute {weight!r}, so every edge counts as 1. The edge attributes "
            f"are {sorted(attributes, key=str)}. {fix}, or None for an unweighted graph."
        )
