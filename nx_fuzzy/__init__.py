"""Fuzzy community detection and bridgeness for NetworkX and igraph.

Every node gets a degree of membership in each community. Those that are shared are the bridges.

>>> import networkx as nx, nx_fuzzy as nf
>>> G = nx.les_miserables_graph()
>>> list(nf.find_bridges(G, top=3, seed=1))
['Valjean', 'Marius', 'Javert']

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

import lazy_loader as _lazy_loader

__version__ = "0.6.0"

# The names load on first use, because `import networkx` imports this package for its metadata.
__getattr__, __dir__, __all__ = _lazy_loader.attach_stub(__name__, __file__)
