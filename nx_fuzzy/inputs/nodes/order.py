"""The order in which nodes are fitted: that of their names, and not that in which they came."""

import re
from collections.abc import Sequence
from itertools import islice
from operator import lt
from typing import Any

import numpy as np

from ...core.arrays import Ints
from ..checks import REAL

#: The address in a default ``repr``, which is another in each run.
_ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def order_by_name(names: Sequence[Any]) -> Ints | None:
    """Return the rows in the order of their `names`, or ``None`` if they are in it already.

    Objects that have neither an order nor a ``repr`` of their own keep the order that they have.
    """
    kinds = set(map(type, names))
    if kinds == {int} and all(map(lt, names, islice(names, 1, None))):
        return None
    if kinds == {int}:
        rows = sorted(range(len(names)), key=names.__getitem__)
    elif kinds == {str}:  # as `_key` orders them, without a tuple for each
        rows = sorted(range(len(names)), key=names.__getitem__)
        rows.sort(key=list(map(len, names)).__getitem__)
    else:
        rows = sorted(range(len(names)), key=list(map(_key, names)).__getitem__)
    order = np.array(rows, dtype=np.intp)
    return None if (np.diff(order) > 0).all() else order


def _key(name: Any) -> tuple[Any, ...]:
    """Return what a name of any type is sorted by.

    Shorter text comes first, so that ids have one order whether they are read as text or numbers.
    """
    if isinstance(name, REAL) and name == name:
        return 0, name.item() if isinstance(name, np.generic) else name
    if isinstance(name, str):
        return 1, len(name), str(name)
    if isinstance(name, tuple):
        return 2, list(map(_key, name))
    if isinstance(name, frozenset):
        return 3, sorted(map(_key, name))
    return 4, type(name).__qualname__, _ADDRESS.sub("", repr(name))
