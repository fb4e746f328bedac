"""Fuzzy communities in Zachary's karate club, from NetworkX and from igraph."""

import igraph as ig
import networkx as nx

import nx_fuzzy as nf

G = nx.karate_club_graph()
memberships = nf.fuzzy_communities(G, weight=None, seed=1)
scores = nf.bridgeness(G, memberships, centrality="degree", weight=None)
print("NetworkX")
print("  communities:", [sorted(nodes) for nodes in nf.dominant_communities(memberships)])
print("  top bridges:", sorted(scores, key=scores.get, reverse=True)[:3])
print(f"  fuzzy modularity: {nf.fuzzy_modularity(G, memberships, weight=None):.3f}")

nf.register()
g = ig.Graph.from_networkx(G)
cover = g.community_fuzzy(seed=1)
scores = g.bridgeness(cover, centrality="degree")
print("igraph")
print("  communities:", list(cover.as_clustering()))
print("  top bridges:", sorted(range(g.vcount()), key=scores.__getitem__, reverse=True)[:3])
print(f"  fuzzy modularity: {cover.modularity:.3f}")

# The default gives the paper's goal function the null model of the paper's fuzzy modularity.
# This is the paper's own model, which pulls every unlinked pair apart alike.
paper = nf.fuzzy_communities(G, 2, weight=None, model="similarity", seed=1)
print("The paper's model")
print("  two communities:", [sorted(nodes) for nodes in nf.dominant_communities(paper)])

nf.draw(G, memberships).figure.savefig("quickstart.png", dpi=100)
print("Saved quickstart.png")
