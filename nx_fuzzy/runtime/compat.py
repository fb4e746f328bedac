"""Every use of another library's private parts, each with a fallback for when it is gone."""

from collections.abc import Callable
from contextlib import suppress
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


def with_forgiving_cache(dispatcher: F) -> F:
    """Make a Numba function compile afresh if its cache is corrupt, and go on if it cannot write.

    Numba has no option for that, and a kernel that another one calls loads its own cache.
    """
    cache: Any = getattr(dispatcher, "_cache", None)
    if not all(hasattr(cache, name) for name in ("load_overload", "save_overload", "flush")):
        return dispatcher
    load, save = cache.load_overload, cache.save_overload

    def load_overload(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling a damaged file can raise anything
            with suppress(OSError):
                cache.flush()  # so that the fresh code can take its place
            return None

    def save_overload(*arguments: Any) -> None:
        with suppress(Exception):
            save(*arguments)

    cache.load_overload, cache.save_overload = load_overload, save_overload
    return dispatcher


def joblib_settings(joblib: Any) -> dict[str, Any]:
    """Return the user's ``joblib.parallel_config``; ``None`` for what is not set.

    joblib marks what is not set with objects of a private class, which are told by what they are
    not: a number, a name or a backend.
    """
    kinds = int, str, joblib.parallel.ParallelBackendBase
    with joblib.parallel_config() as config:
        values = {key: config.get(key) for key in ("n_jobs", "backend", "prefer")}
    return {key: value if isinstance(value, kinds) else None for key, value in values.items()}


def set_blas_threads(library: Any, count: int) -> None:
    """Set the process-wide limit of one of threadpoolctl's libraries.

    Recent versions' public call ignores all threads but the first to have set a limit.
    """
    getattr(library, "_real_set_num_threads", library.set_num_threads)(count)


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
