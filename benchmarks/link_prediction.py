"""ROC AUC of link prediction with a tenth of the edges hidden; means of five splits."""

import random

import datasets
import networkx as nx
import numpy as np
from measure import header, row
from metrics import roc_auc

import nx_fuzzy as nf

PREDICTORS = {
    "paper's model": lambda G, pairs: nf.predict_links(
        G, nf.fit(G, model="similarity", seed=0), pairs
    ),
    "modularity model": lambda G, pairs: nf.predict_links(
        G, nf.fit(G, model="modularity", seed=0), pairs
    ),
    "Jaccard": nx.jaccard_coefficient,
    "Adamic-Adar": nx.adamic_adar_index,
}


def split_scores(G, seed):
    rng = random.Random(seed)
    hidden = rng.sample(list(G.edges), G.number_of_edges() // 10)
    absent = rng.sample(list(nx.non_edges(G)), 5 * len(hidden))
    seen = G.copy()
    seen.remove_edges_from(hidden)
    for predict in PREDICTORS.values():
        scores = [score for _, _, score in predict(seen, hidden + absent)]
        yield roc_auc(scores[: len(hidden)], scores[len(hidden) :])


if __name__ == "__main__":
    header("graph", *PREDICTORS)
    for name in ("dolphins", "football", "facebook_414", "eu_core"):
        G = datasets.networkx_graph(name)
        means = np.mean([list(split_scores(G, seed)) for seed in range(5)], axis=0)
        row(name, *(f"{value:.3f}" for value in means))
