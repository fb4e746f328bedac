"""The package's exception and warnings."""

import inspect
import warnings
from importlib import import_module
from types import ModuleType

import networkx as nx


class FuzzyInputError(ValueError, nx.NetworkXError):  # type: ignore[misc]
    """An argument has a value that is ambiguous or impossible."""


class ConvergenceWarning(UserWarning):
    """A fit stopped at ``max_iter`` before it had converged."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first caller outside this package and NetworkX's dispatcher."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").split(".")[0] in ("nx_fuzzy", "networkx"):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def optional_import(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say what to install."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.split(".")[0]
        raise ImportError(
            f"This call needs {package}. Install it with `pip install {package}`, "
            f"or install nx-fuzzy with its `{extra}` extra."
        ) from error
