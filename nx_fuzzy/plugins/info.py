"""The backend's metadata. Every ``import networkx`` runs this, so it imports no library."""

from ..inputs.limits import LIMITS

_ALGORITHMS = ("fuzzy_communities", "bridgeness", "fuzzy_modularity")
_OURS = "The default implementation; it also takes igraph graphs and adjacency matrices."
_THEIRS = "`communities` may also be fuzzy memberships, such as ``{node: {community: degree}}``."
_CRISP = "A compiled Leiden search. Directed modularity, `max_level` and `theta` are declined."


def get_info() -> dict[str, object]:
    """Describe the backend to NetworkX."""
    notes = dict.fromkeys(_ALGORITHMS, _OURS)
    notes |= dict.fromkeys(["modularity", "overlapping_modularity"], _THEIRS)
    notes |= dict.fromkeys(["louvain_communities", "leiden_communities"], _CRISP)
    return {
        "backend_name": "fuzzy",
        "project": "nx-fuzzy",
        "package": "nx_fuzzy",
        "short_summary": "Fuzzy community detection and bridgeness.",
        "default_config": dict(LIMITS),
        "functions": {name: {"additional_docs": note} for name, note in notes.items()},
    }
