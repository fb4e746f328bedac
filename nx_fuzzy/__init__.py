"""Fuzzy community detection and bridgeness for NetworkX and igraph.

Every node gets a degree of membership in each community. Those that are shared are the bridges.

>>> import networkx as nx, nx_fuzzy as nf
>>> G = nx.les_miserables_graph()
>>> list(nf.find_bridges(G, top=3, seed=1))
['Valjean', 'Marius', 'Thenardier']

Where to start:

=====================================  ====================================================
a file of ties                         ``read_edges``
each node's memberships                ``fuzzy_communities``, or ``fit`` with the details
who bridges what, and if by chance     ``find_bridges``, ``describe_nodes``, ``draw``
a score for each node, or for all      ``bridgeness``, ``fuzzy_modularity``
groups that you already have           ``fuzzify``, then ``find_bridges``
small dense groups, such as complexes  ``fit(G, density=0.5)``, ``to_cover``
a graph that changes                   ``refit``, ``fit_snapshots``
how firm a bridge is                   ``bridgeness_stability``
=====================================  ====================================================

``help(nx_fuzzy.fit)`` describes every option. The public interface is the names in ``__all__``.
"""

import re as _re
from importlib import import_module as _import_module
from pkgutil import get_data as _get_data

__version__ = "0.5.0"

# The names load on first use, because `import networkx` imports this package for its metadata.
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
