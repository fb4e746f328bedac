"""Check that an installed copy runs each model and the backend."""

from pathlib import Path

import networkx as nx

import nx_fuzzy as nf

package = Path(nf.__file__).parent
assert "site-packages" in package.parts
assert (package / "py.typed").exists()

G = nx.barbell_graph(5, 1)
for model in ("similarity", "modularity", "poisson"):
    memberships = nf.fuzzy_communities(G, model=model, seed=0, backend="fuzzy")
    assert nf.bridgeness(G, memberships)[5] > 0.99
    assert nx.community.modularity(G, memberships, backend="fuzzy") > 0.35
print("The models and the backend run.")
