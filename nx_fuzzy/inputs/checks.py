"""Checks of single arguments."""

import math
import numbers
import random
import reprlib
import sys
from collections.abc import Collection, Iterable
from decimal import Decimal
from typing import Any

import networkx as nx
import numpy as np

from .errors import FuzzyInputError
from .limits import LIMITS

_REPR = reprlib.Repr()
_REPR.maxstring = _REPR.maxother = 80
_REPR.maxlist = 20
REAL: tuple[Any, ...] = (numbers.Real, Decimal, np.bool_)


def show(value: Any) -> str:
    """Return a short repr for a message."""
    return _REPR.repr(value.item() if isinstance(value, np.generic) else value)


def is_a(value: Any, module: str, *names: str) -> bool:
    """Test for a class of `module` without importing it: unloaded, it has no instances."""
    loaded = sys.modules.get(module)
    return isinstance(value, tuple(getattr(loaded, name, ()) for name in names))


def wrong_type(name: str, value: Any, expected: str) -> TypeError:
    """Return the error for an argument of the wrong type."""
    return TypeError(f"{name} must be {expected}, not {type(value).__name__} ({show(value)}).")


def listed(name: str, value: Any, expected: str) -> Any:
    """Return `value` if it can be iterated, as igraph's sequences can by index, and is no text."""
    is_iterable = isinstance(value, Iterable) or is_a(value, "igraph", "VertexSeq", "EdgeSeq")
    if isinstance(value, str) or not is_iterable:
        raise wrong_type(name, value, expected)
    return value


def choice(name: str, value: Any, valid: Collection[str]) -> str:
    """Return `value` if it is one of the `valid` words."""
    listed = "one of " + ", ".join(map(repr, valid))
    if not isinstance(value, str):
        raise wrong_type(name, value, listed)
    if value not in valid:
        raise FuzzyInputError(f"{name}={value!r} is not known. Use {listed}.")
    return value


def integer(name: str, value: Any, lowest: float = 1) -> int:
    """Return `value` as an int of at least `lowest`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise wrong_type(name, value, "an integer")
    if int(value) < lowest:
        raise FuzzyInputError(f"{name}={value} is too low. Use {lowest} or more.")
    return int(value)


def count_or_auto(name: str, value: Any) -> int | str | None:
    """Return `value` as a positive int, unless it is ``"auto"`` or ``None``."""
    if isinstance(value, str) and value != "auto":
        raise FuzzyInputError(f"{name}={value!r} is not known. Use 'auto', a number or None.")
    return value if value is None or isinstance(value, str) else integer(name, value)


def share_or_auto(name: str, value: Any) -> float | str:
    """Return `value` as a float from 0 to below 1, unless it is ``"auto"``."""
    if isinstance(value, str) and value == "auto":
        return value
    if isinstance(value, str) or not 0 <= number(name, value) < 1:
        raise FuzzyInputError(
            f"{name}={value!r} is not possible. Use 'auto', or a number from 0 to below 1."
        )
    return float(value)


def number(
    name: str, value: Any, low: float = -math.inf, high: float = math.inf, *, closed: bool = True
) -> float:
    """Return `value` as a finite float between `low` and `high`, the ends allowed if `closed`."""
    if isinstance(value, bool) or not isinstance(value, REAL):
        raise wrong_type(name, value, "a number")
    result = float(value)
    if not (math.isfinite(result) and (low <= result <= high if closed else low < result < high)):
        words = ("at least", "at most") if closed else ("above", "below")
        ends = [
            f" {w} {end:g}" for w, end in zip(words, (low, high), strict=True) if math.isfinite(end)
        ]
        raise FuzzyInputError(
            f"{name}={value} is out of range. Use a finite number{' and'.join(ends)}."
        )
    return result


def flag(name: str, value: Any) -> bool:
    """Return `value` as a bool."""
    if not isinstance(value, numbers.Integral | np.bool_):
        raise wrong_type(name, value, "True or False")
    return bool(value)


def jobs(name: str, value: Any) -> int:
    """Return `value` as a number of workers that joblib takes."""
    if integer(name, value, -math.inf) == 0:
        raise FuzzyInputError(
            f"{name}=0 runs nothing. Use a number of workers, or -1 for all cores."
        )
    return int(value)


def entropy(seed: Any) -> int:
    """Turn a seed into one non-negative int.

    A generator passed in is advanced. ``None`` stands for Python's global one, as in NetworkX and
    igraph, so that ``random.seed`` repeats a call.
    """
    seed = random if seed is None else seed
    if isinstance(seed, numbers.Integral):
        return int(seed) if int(seed) >= 0 else int(seed) % 2**64
    if isinstance(seed, random.Random) or seed is random:
        return int(seed.getrandbits(64))
    if isinstance(seed, np.random.Generator | np.random.RandomState) or seed is np.random:
        return int.from_bytes(seed.bytes(8), "little")
    raise wrong_type(
        "seed", seed, "None, an int, a random.Random, or a NumPy Generator or RandomState"
    )


def limit(name: str) -> int:
    """Return the current value of a size limit."""
    settings = getattr(nx.config.backends, "fuzzy", LIMITS)
    return int(number(f"nx.config.backends.fuzzy.{name}", settings[name], 1))


def within_limit(name: str, size: float, work: str, advice: str) -> None:
    """Refuse `work` if its `size` is past the limit called `name`."""
    if size > limit(name):
        raise FuzzyInputError(
            f"{work} needs about {size:,.0f} {name.removeprefix('max_')}, over the limit of "
            f"{limit(name):,}. {advice} If you have the memory, raise "
            f"nx.config.backends.fuzzy.{name}."
        )


def stored_version(state: dict[str, Any], kind: str, known: int) -> None:
    """Refuse a pickled `state` that a later release wrote."""
    if state.get("version") not in range(1, known + 1):
        raise FuzzyInputError(
            f"This {kind} was stored in format version {state.get('version')}, but this release "
            f"reads version {known}. Upgrade nx-fuzzy."
        )
