"""The combined score of links, and the best few."""

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from support import CLASSES, planted, random_graph, random_graphs

import nx_fuzzy as nf
from nx_fuzzy.core.measures import links


def test_combined_against_the_formula():
    G = nx.karate_club_graph()
    G.add_node(34)
    G.add_edge(0, 33, weight=-2)
    partition = nf.fit(G, seed=0)
    A, U = (nx.to_numpy_array(G) > 0) * 1.0, partition.matrix.toarray()
    k = A.sum(axis=1)
    rate = (A @ U + U) / (U.T @ (k + 1)) @ U.T * (k + 1) + np.outer(k == 0, k + 1) / sum(k + 1)
    expected = (rate + rate.T) / 2 + 10 * A @ (A / np.maximum(k, 1)[:, None])
    for ebunch in (None, list(nx.non_edges(G))):
        scored = list(nf.predict_links(G, partition, ebunch, method="combined"))
        assert len(scored) == len(list(nx.non_edges(G)))
        assert [s for _, _, s in scored] == pytest.approx([expected[u, v] for u, v, _ in scored])


@random_graphs
@pytest.mark.parametrize("method", ["similarity", "combined"])
@pytest.mark.parametrize("cls", CLASSES)
def test_top_is_the_head_of_the_full_ranking(method, cls, monkeypatch):
    monkeypatch.setattr(links, "_PAIRS", 64)  # many batches, so that the bounds are used
    for seed in range(3):
        G = nx.disjoint_union_all([random_graph(cls, seed, 40, 60), cls(nx.complete_graph(4))])
        G.add_node(44)
        partition = nf.fit(G, seed=seed)
        full = {(u, v): score for u, v, score in nf.predict_links(G, partition, method=method)}
        for top in (0, 1, 7, 200, 10**6):
            best = list(nf.predict_links(G, partition, method=method, top=top))
            ranked = sorted(full.values(), reverse=True)[:top]
            assert [score for _, _, score in best] == pytest.approx(ranked)
            assert [full[u, v] for u, v, _ in best] == pytest.approx(ranked)
            assert len({(u, v) for u, v, _ in best}) == len(best)


def test_top_of_listed_pairs_and_of_none():
    G, groups = nx.path_graph(4), [{0, 1, 2}, {2, 3}]
    assert list(nf.predict_links(G, groups, [(0, 3), (0, 2)], top=1)) == [(0, 2, 0.5)]
    for H in (nx.complete_graph(4, nx.DiGraph), nx.empty_graph(0), nx.empty_graph(1)):
        assert not list(nf.predict_links(H, nf.fit(H), method="combined", top=3))
    with pytest.raises(nf.FuzzyInputError, match="'combined'"):
        nf.predict_links(G, groups, method="best")


def test_combined_finds_hidden_edges_better_than_adamic_adar():
    from sklearn.metrics import roc_auc_score

    G = planted([40] * 5, 0.2, 0.01)[0]
    hidden, absent = list(G.edges)[::10], list(nx.non_edges(G))[::20]
    G.remove_edges_from(hidden)
    truth, pairs = [1] * len(hidden) + [0] * len(absent), hidden + absent
    ours = nf.predict_links(G, nf.fit(G, seed=0), pairs, method="combined")
    ours, theirs = (
        roc_auc_score(truth, [score for _, _, score in scored])
        for scored in (ours, nx.adamic_adar_index(G, pairs))
    )
    assert ours > theirs + 0.05


@pytest.mark.parametrize("method", ["similarity", "combined"])
def test_links_cross_the_sides_that_a_graph_declares(method):
    G = nx.davis_southern_women_graph()
    sides, partition = dict(G.nodes(data="bipartite")), nf.fit(G, 2, seed=0)
    across = [(u, v) for u, v in nx.non_edges(G) if sides[u] != sides[v]]
    ranked = sorted(s for _, _, s in nf.predict_links(G, partition, across, method=method))[::-1]
    best = list(nf.predict_links(G, partition, method=method, top=20))
    assert all(sides[u] != sides[v] for u, v, _ in best)
    assert [score for _, _, score in best] == pytest.approx(ranked[:20])
    assert len(list(nf.predict_links(G, partition, method=method))) == len(across)
    g = ig.Graph.Bipartite([0, 0, 1, 1], [(0, 2), (0, 3), (1, 3)])
    assert [link[:2] for link in nf.predict_links(g, [0] * 4, method=method, top=5)] == [(1, 2)]


@pytest.mark.parametrize(
    "G",
    [
        nx.star_graph(600),
        nx.compose(nx.empty_graph(600), nx.complete_graph(5)),
    ],
)
def test_ties_for_the_top_do_not_make_all_pairs_be_scored(G, monkeypatch):
    scored, pairs = [], links.Scorer.pairs
    monkeypatch.setattr(links, "_PAIRS", 2_000)
    monkeypatch.setattr(links.Scorer, "pairs", lambda *x: scored.append(len(x[1])) or pairs(*x))
    partition = nf.fit(G, resolution=1, seed=0)
    best = [s for _, _, s in nf.predict_links(G, partition, method="combined", top=10)]
    assert sum(scored) < 20_000
    assert best[0] == pytest.approx(
        max(s for _, _, s in nf.predict_links(G, partition, method="combined"))
    )
