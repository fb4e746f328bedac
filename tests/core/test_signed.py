"""Graphs with negative ties."""

import igraph as ig
import networkx as nx
import numpy as np
import planted
import pytest
from sklearn.metrics import adjusted_mutual_info_score as ami
from support import (
    CLASSES,
    both_models,
    both_models_slowly,
    dense_modularity,
    labels_of,
    random_graph,
    random_graphs,
)

import nx_fuzzy as nf


def signed_graph(cls, seed):
    G = random_graph(cls, seed)
    for k, (_, _, data) in enumerate(G.edges(data=True)):
        data["weight"] = data.get("weight", 1) * (-1 if k % 3 == 0 else 1)
    return G


def rival_cliques():
    """Two cliques at odds, and node 5, a friend of both."""
    G = nx.barbell_graph(5, 1)
    G.add_edges_from([(5, 3), (5, 7)])
    G.add_edges_from([(0, 10), (1, 9), (2, 8)], weight=-1)
    return G


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("resolution", [1, 0.4])
def test_modularity_against_the_formula(cls, resolution):
    G, U = signed_graph(cls, 0), np.random.default_rng(0).dirichlet(np.ones(3), 14)
    expected = dense_modularity(G, U, resolution)
    assert nf.fuzzy_modularity(G, U, resolution=resolution) == pytest.approx(expected)
    g = ig.Graph.from_networkx(G)
    assert nf.fuzzy_modularity(g, U, resolution=resolution) == pytest.approx(expected)


def test_networkx_keeps_its_own_modularity():
    G, halves = signed_graph(nx.Graph, 0), [set(range(7)), set(range(7, 14))]
    theirs = nx.community.modularity(G, halves)
    assert nx.community.modularity(G, halves, backend="fuzzy") == pytest.approx(theirs)
    assert nf.fuzzy_modularity(G, halves) != pytest.approx(theirs)


@both_models
def test_the_objective_against_the_formula(model):
    G = signed_graph(nx.Graph, 1)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    partition = nf.fit(G, 3, model=model, seed=0)
    A, U = nx.to_numpy_array(G), partition.matrix.toarray()
    S, k = U @ U.T, np.maximum(A, 0).sum(axis=1)
    if model == "similarity":
        W = np.where(A > 0, 0, 1) + abs(A) / abs(A[A != 0]).mean()
        expected = (W * ((A > 0) + np.eye(14) - S) ** 2).sum()
    else:
        null = partition.resolution * np.outer(k, k) / k.sum()
        expected = (abs(A) * ((A > 0) - S) ** 2 + null * S).sum()
    assert partition.objective == pytest.approx(expected)


@pytest.mark.parametrize(("count", "degree"), [(2, 20), (4, 36)])
def test_planted_camps(count, degree):
    A, labels = planted.camps(400, count, degree, seed=0)
    partition = nf.fit(A, seed=0)
    assert partition.n_communities == count
    assert ami(labels, labels_of(partition)) > 0.95


@both_models
def test_enemies_of_enemies_are_one_camp(model):
    A = -nx.to_numpy_array(nx.complete_bipartite_graph(4, 5))
    camps = nf.dominant_communities(nf.fit(A, model=model, seed=0))
    assert camps == [{4, 5, 6, 7, 8}, {0, 1, 2, 3}]


@both_models
def test_every_call_takes_negative_ties(model):
    G = rival_cliques()
    partition = nf.fit(G, model=model, seed=0)
    assert nf.bridgeness(G, partition)[5] == pytest.approx(1, abs=1e-3)
    friendly = G.edge_subgraph((u, v) for u, v, w in G.edges(data="weight") if w != -1)
    assert nf.node_roles(G, partition) == nf.node_roles(friendly, partition)
    for centrality in ("degree", "betweenness", "closeness", "eigenvector"):
        assert nf.community_centrality(G, partition, centrality=centrality) == pytest.approx(
            nf.community_centrality(friendly, partition, centrality=centrality)
        )
    assert nf.bridgeness_stability(G, model=model, n_resamples=5, seed=0)[5]["role"] == "bridge"
    nf.annotate(G, partition)
    assert G.nodes[5]["role"] == "bridge"


def test_weights_that_cancel_between_groups():
    G = nx.disjoint_union_all([nx.complete_graph(5)] * 3)
    G.add_weighted_edges_from(
        [(0, 5, 1), (0, 6, -1), (0, 7, 1), (1, 8, -1), (5, 10, 1), (6, 11, -1)]
    )
    assert ami(np.arange(15) // 5, labels_of(nf.fit(G, seed=0))) == pytest.approx(1)


@random_graphs
@both_models_slowly
@pytest.mark.parametrize("options", [{}, {"n_communities": 3}, {"neighbors": 2}, {"min_size": 3}])
def test_any_signs_give_valid_degrees(model, options):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        A = np.triu(rng.choice([-1, 0, 1], (9, 9), p=rng.dirichlet([1, 2, 1])), 1)
        U = nf.fit(A + A.T, model=model, seed=seed, **options).matrix.toarray()
        np.testing.assert_allclose(U.sum(axis=1), 1)
        assert U.min() >= 0 < U.sum(axis=0).min()


def test_sparse_camps_are_joined():
    A, labels = planted.camps(400, 4, 20, seed=0)
    assert ami(labels, labels_of(nf.fit(A, seed=0))) > 0.85
