"""Fuzzy community detection and bridgeness for NetworkX and igraph.

The public interface is the names in ``__all__``. They load on first use, because
``import networkx`` imports this package to read the backend's metadata.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .annotation import annotate
    from .communities import fit, fuzzy_communities
    from .crisp import dominant_communities, to_cover
    from .drawing import draw, plot_bridgeness, plot_selection
    from .generators import bridge_graph, four_group_graph
    from .inputs.errors import ConvergenceWarning, FuzzyInputError
    from .measures import (
        bridgeness,
        community_centrality,
        effective_communities,
        fuzzy_modularity,
        node_roles,
    )
    from .partition import FuzzyPartition
    from .plugins.igraph_cover import FuzzyVertexCover, community_fuzzy
    from .plugins.registration import register
    from .prediction import predict_links
    from .stability import bridgeness_stability

__version__ = "0.1.0"

_MODULES = {
    "inputs.errors": ["ConvergenceWarning", "FuzzyInputError"],
    "annotation": ["annotate"],
    "communities": ["fit", "fuzzy_communities"],
    "crisp": ["dominant_communities", "to_cover"],
    "drawing": ["draw", "plot_bridgeness", "plot_selection"],
    "generators": ["bridge_graph", "four_group_graph"],
    "measures": [
        "bridgeness",
        "community_centrality",
        "effective_communities",
        "fuzzy_modularity",
        "node_roles",
    ],
    "partition": ["FuzzyPartition"],
    "plugins.igraph_cover": ["FuzzyVertexCover", "community_fuzzy"],
    "plugins.registration": ["register"],
    "prediction": ["predict_links"],
    "stability": ["bridgeness_stability"],
}

__all__ = [
    "ConvergenceWarning",
    "FuzzyInputError",
    "FuzzyPartition",
    "FuzzyVertexCover",
    "annotate",
    "bridge_graph",
    "bridgeness",
    "bridgeness_stability",
    "community_centrality",
    "community_fuzzy",
    "dominant_communities",
    "draw",
    "effective_communities",
    "fit",
    "four_group_graph",
    "fuzzy_communities",
    "fuzzy_modularity",
    "node_roles",
    "plot_bridgeness",
    "plot_selection",
    "predict_links",
    "register",
    "to_cover",
]


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name == module:
            return _import_module(f".{module}", __name__)
        if name in names:
            value = globals()[name] = getattr(_import_module(f".{module}", __name__), name)
            return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
