"""Fuzzy community detection and bridgeness for NetworkX and igraph.

The public interface is the names in ``__all__``. They load on first use, because
``import networkx`` imports this package to read the backend's metadata.
"""

import re as _re
from importlib import import_module as _import_module
from pkgutil import get_data as _get_data

__version__ = "0.3.0"

_STUB = (_get_data(__name__, "__init__.pyi") or b"").decode()
_HOMES = {name: home for home, name in _re.findall(r"from \.(\S+) import (\w+)", _STUB)}

__all__ = sorted(_HOMES)


def __getattr__(name: str) -> object:
    if name in _HOMES.values():
        return _import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f".{_HOMES[name]}", __name__), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
