"""Make a public function a dispatchable NetworkX algorithm."""

from collections.abc import Callable
from typing import TypeVar, cast

import networkx as nx

R = TypeVar("R")


def dispatchable(function: Callable[..., R]) -> Callable[..., R]:
    """Register `function` under its own name, or under a prefixed one if that is another's."""
    name = function.__name__
    # Dispatch names are global, and NetworkX refuses a second registration.
    registry = nx.utils.backends._registered_algorithms
    if name in registry and registry[name].__module__ != function.__module__:
        name = f"nx_fuzzy_{name}"
    registry.pop(name, None)  # our own, from before a reload
    # Memberships may be the name of any node attribute, so other backends need them all.
    decorate = nx._dispatchable(name=name, edge_attrs="weight", preserve_node_attrs=True)
    return cast(Callable[..., R], decorate(function))
