"""The backend's metadata. Every ``import networkx`` runs this, so it imports no library."""

import sys
from typing import Any

from ..inputs.limits import LIMITS

_ALGORITHMS = ("fuzzy_communities", "bridgeness", "fuzzy_modularity")
_OURS = "The default implementation; it also takes igraph graphs and adjacency matrices."
_THEIRS = "`communities` may also be fuzzy memberships, such as ``{node: {community: degree}}``."


def get_info() -> dict[str, object]:
    """Describe the backend to NetworkX."""
    _load_on_demand()
    notes = dict.fromkeys(_ALGORITHMS, _OURS)
    notes |= dict.fromkeys(["modularity", "overlapping_modularity"], _THEIRS)
    return {
        "backend_name": "fuzzy",
        "project": "nx-fuzzy",
        "package": "nx_fuzzy",
        "short_summary": "Fuzzy community detection and bridgeness.",
        "default_config": dict(LIMITS),
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }


def _load_on_demand() -> None:
    """Load one of our algorithms when ``nx.config.backend_priority`` is given its name.

    NetworkX refuses names that are not registered. Registering them now would load NumPy
    for every user of NetworkX, and take the names from any other package that has them.
    """
    priorities: Any = getattr(sys.modules.get("networkx.utils.configs"), "BackendPriorities", None)
    if (check := getattr(priorities, "_on_setattr", None)) is None:
        return

    def load_and_check(self: Any, key: str, value: Any) -> Any:
        # NetworkX has no `community` yet while it reads its environment variables.
        if key in _ALGORITHMS and not hasattr(sys.modules["networkx"], "community"):
            return check(self, "algos", value)
        if key in _ALGORITHMS:
            getattr(sys.modules["nx_fuzzy"], key)
        return check(self, key, value)

    priorities._on_setattr = load_and_check
