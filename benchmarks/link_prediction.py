"""Link prediction with a tenth of the edges hidden; means of five splits."""

import heapq
import random
from operator import itemgetter

import datasets
import networkx as nx
import numpy as np
from measure import header, row
from metrics import roc_auc

import nx_fuzzy as nf

GRAPHS = datasets.LABELLED + datasets.PROTEIN + datasets.FACEBOOK
#: Larger graphs are left out: all non-edges are listed, and NetworkX scores them one by one.
#: So are nearly complete ones, which have too few non-edges.
MAX_NODES, MAX_EDGES = 4_000, 20_000


def split_scores(G, seed):
    """ROC AUC against five times as many non-edges, then the precision of the top 100."""
    rng = random.Random(seed)
    hidden = rng.sample(list(G.edges), G.number_of_edges() // 10)
    pairs = hidden + rng.sample(list(nx.non_edges(G)), 5 * len(hidden))
    seen = G.copy()
    seen.remove_edges_from(hidden)
    found = nf.fit(seen, seed=seed)
    for scored in (
        nf.predict_links(seen, found, pairs, method="combined"),
        nx.adamic_adar_index(seen, pairs),
        nf.predict_links(seen, found, pairs),
    ):
        scores = [score for _, _, score in scored]
        yield roc_auc(scores[: len(hidden)], scores[len(hidden) :])
    near = {(u, w) for u in seen for v in seen[u] for w in seen[v] if u < w and w not in seen[u]}
    for best in (
        nf.predict_links(seen, found, method="combined", top=100),
        heapq.nlargest(100, nx.adamic_adar_index(seen, near), itemgetter(2)),
    ):
        yield sum(G.has_edge(u, v) for u, v, _ in best) / 100


if __name__ == "__main__":
    header(
        "graph", "AUC, combined", "Adamic-Adar", "similarity", "top 100, combined", "Adamic-Adar"
    )
    means = []
    for name in GRAPHS:
        G = datasets.networkx_graph(name)
        if len(G) > MAX_NODES or G.number_of_edges() > MAX_EDGES or nx.density(G) > 0.5:
            continue
        means.append(np.mean([list(split_scores(G, seed)) for seed in range(5)], axis=0))
        row(name, *(f"{value:.3f}" for value in means[-1]))
    row("**mean**", *(f"**{value:.3f}**" for value in np.mean(means, axis=0)))
