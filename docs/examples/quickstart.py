"""Who bridges the two factions of Zachary's karate club? From NetworkX, and from igraph."""

import igraph as ig
import networkx as nx

import nx_fuzzy as nf

G = nx.karate_club_graph()
memberships = nf.fuzzy_communities(G, seed=1)
bridges = nf.find_bridges(G, memberships)
print("NetworkX")
print("  factions:", [sorted(nodes) for nodes in nf.dominant_communities(memberships)])
print("  bridges:", list(bridges))
print(f"  fuzzy modularity: {nf.fuzzy_modularity(G, memberships):.3f}")

g = ig.Graph.from_networkx(G)
cover = nf.community_fuzzy(g, weights="weight", seed=1)
print("igraph")
print("  factions:", list(cover.as_clustering()))
print("  bridges:", list(nf.find_bridges(g, cover)))
print(f"  fuzzy modularity: {cover.modularity:.3f}")

print("\nmember  faction  membership  ties  other's ties  bridgeness  score")
for member, row in bridges.items():
    print(
        f"{member:6}  {row['community']:7}  {row['membership']:10.2f}  {row['ties']:4.0f}  "
        f"{row['other_ties']:12.0f}  {row['bridgeness']:10.2f}  {row['score']:5.1f}"
    )

paper = nf.fuzzy_communities(G, 2, model="similarity", seed=1)
print("\nThe paper's own model")
print("  factions:", [sorted(nodes) for nodes in nf.dominant_communities(paper)])

nf.draw(G, memberships).figure.savefig("quickstart.png", dpi=100)
print("Saved quickstart.png")
