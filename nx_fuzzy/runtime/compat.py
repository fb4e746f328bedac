"""Every use of another library's private parts, each with a fallback for when it is gone."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

R = TypeVar("R")
F = TypeVar("F", bound=Callable[..., Any])


def numba_options() -> dict[str, Any]:
    """Return the options for a kernel, without reference counts if Numba still allows that.

    Kernels allocate nothing. Counting references would make them slower to compile and to run.
    """
    from numba.core import cpu

    known = getattr(cpu, "CPUTargetOptions", None)
    private = {"_nrt": False, "no_cfunc_wrapper": True}
    return {"error_model": "numpy"} | {k: v for k, v in private.items() if hasattr(known, k)}


def clear_networkx_cache(G: Any) -> None:
    """Drop the backends' converted copies of a graph, through its documented cache attribute."""
    if cache := getattr(G, "__networkx_cache__", None):
        cache.clear()


def networkx_original(function: F) -> F:
    """Return a dispatchable function's own code, which no backend takes over."""
    return cast(F, getattr(function, "orig_func", function))


def dispatchable(function: Callable[..., R]) -> Callable[..., R]:
    """Make `function` a NetworkX algorithm, under a prefixed name if its own is another's.

    If NetworkX no longer has the decorator, it stays a plain function.
    """
    import networkx as nx

    if (register := getattr(nx, "_dispatchable", None)) is None:
        return function
    # Dispatch names are global, and NetworkX refuses a second registration.
    name, registry = function.__name__, getattr(nx.utils.backends, "_registered_algorithms", {})
    if name in registry and registry[name].__module__ != function.__module__:
        name = f"nx_fuzzy_{name}"
    registry.pop(name, None)  # our own, from before a reload
    # Memberships may be the name of any node attribute, so other backends need them all.
    decorate = register(name=name, edge_attrs="weight", preserve_node_attrs=True)
    return cast(Callable[..., R], decorate(function))
