import igraph as ig
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import (
    assert_valid,
    both_models,
    dense,
    fit_adjacency,
    karate,
    paper_gradient,
    paper_objective,
    paper_targets_and_weights,
    random_graph,
)

import nx_fuzzy as nf

N = 14
G = random_graph(nx.DiGraph, 3, m=40)
RANDOM = np.random.default_rng(0).random((N, N))
FULL = RANDOM + RANDOM.T
HOLED = np.where(FULL < 0.5, 0, FULL)
FEW = np.where(FULL > 1.6, 3.0, 1.0)
PAIRS = [(0, 1), (2, 9), (13, 4)]
LISTED = {(0, 1): 2.0, (3, 11): 4.0, (5, 6): 0.25, (7, 7): 3.0}

CASES = {
    "dict": {"pair_weights": LISTED},
    "full matrix": {"pair_weights": FULL},
    "mostly ones": {"pair_weights": FEW},
    "sparse matrix": {"pair_weights": sp.csr_array(HOLED)},
    "unknown": {"unknown": PAIRS},
    "one way": {"one_way": "unknown"},
    "distance": {"max_distance": 2},
    "jaccard": {"similarity": "jaccard"},
    "cosine": {"similarity": "cosine"},
    "own target": {"similarity": FULL / 2},
    "all": {
        "pair_weights": LISTED,
        "unknown": PAIRS,
        "one_way": "unknown",
        "max_distance": 2,
        "similarity": "cosine",
        "fixed": {0: 1, 5: {0: 0.25, 2: 0.75}},
    },
}


def dense_model(
    pair_weights=None, unknown=(), one_way=None, max_distance=N, similarity=None, fixed=None
):
    prior = np.ones((N, N))
    if isinstance(pair_weights, dict):
        for (u, v), w in pair_weights.items():
            prior[u, v] = prior[v, u] = w
    elif pair_weights is not None:
        prior = sp.csr_array(pair_weights).toarray()
    for u, v in [*unknown, *(e for e in G.edges if one_way and not G.has_edge(*e[::-1]))]:
        prior[u, v] = prior[v, u] = 0
    prior[nx.floyd_warshall_numpy(G.to_undirected(), weight=None) > max_distance] = 0
    T, W = paper_targets_and_weights(G, prior)
    near = [{i, *np.flatnonzero(row)} for i, row in enumerate(fit_adjacency(G))]
    if isinstance(similarity, np.ndarray):
        T = similarity
    elif similarity == "jaccard":
        T = np.array([[len(a & b) / len(a | b) for b in near] for a in near])
    elif similarity == "cosine":
        T = np.array([[len(a & b) / (len(a) * len(b)) ** 0.5 for b in near] for a in near])
    return T, W


@pytest.mark.parametrize("options", CASES.values(), ids=CASES)
def test_prior_gives_a_minimum_of_the_dense_formula(options):
    T, W = dense_model(**options)
    for prune in (0.05, 0):
        partition = nf.fit(G, 3, prune=prune, seed=0, **options)
        U = partition.matrix.toarray()
        assert partition.objective == pytest.approx(paper_objective(U, T, W), rel=1e-10)
    # On the simplex, every community that a row holds must have the row's lowest slope.
    slope = paper_gradient(U, T, W)
    excess = np.where(U > 0, slope - slope.min(axis=1, keepdims=True), 0)
    assert np.delete(excess, list(options.get("fixed", ())), axis=0).max() < 1e-3


def test_forms_of_a_prior_agree():
    mask = np.zeros((N, N), dtype=bool)
    mask[tuple(zip(*PAIRS, strict=True))] = True
    expected = nf.fit(G, 3, unknown=PAIRS, seed=0)
    for unknown in (iter(PAIRS), np.array(PAIRS), mask, sp.coo_array(mask)):
        assert nf.fit(G, 3, unknown=unknown, seed=0) == expected
    assert nf.fit(G, 3, pair_weights=dict.fromkeys(PAIRS, 0), seed=0) == expected
    assert nf.fit(G, 3, pair_weights=1.0 - (mask | mask.T), seed=0) == expected


def test_a_sparse_weight_matrix_that_silences_the_edges_warns():
    few = sp.csr_array(([2.0, 2.0], ([0, 1], [1, 0])), shape=(34, 34))
    with pytest.warns(UserWarning, match="pass a dict"):
        nf.fit(karate(), 2, pair_weights=few, seed=0)


def test_relaxation_does_not_reuse_a_label_for_distant_groups():
    found = nf.fit(nx.ring_of_cliques(12, 5), 12, max_distance=2, n_init=3, seed=0)
    assert list(map(len, nf.dominant_communities(found))) == [5] * 12


@both_models
@pytest.mark.parametrize("count", [None, 3, 5])
def test_pinned_nodes_keep_their_degrees_and_numbers(model, count):
    fixed = {0: 2, 33: 0, 8: {0: 0.01, 2: 0.99}}
    memberships = nf.fuzzy_communities(karate(), count, model=model, fixed=fixed, seed=0)
    assert_valid(memberships, karate())
    assert [memberships[v] for v in fixed] == [{2: 1.0}, {0: 1.0}, {0: 0.01, 2: 0.99}]
    assert count in (None, dense(memberships).shape[1])


@both_models
def test_one_pin_names_its_whole_community(model):
    ring = nx.ring_of_cliques(8, 6)
    fixed = {6 * k + 3: 7 - k for k in range(8)}
    labels = dense(nf.fuzzy_communities(ring, 8, model=model, fixed=fixed, seed=0)).argmax(axis=1)
    assert labels.tolist() == [7 - v // 6 for v in ring]


@both_models
def test_pins_can_part_neighbours_and_join_strangers(model):
    ring = nx.ring_of_cliques(3, 5)
    found = nf.fuzzy_communities(ring, model=model, fixed={0: "b", 1: "a", 7: "a"}, seed=0)
    assert [found[0], found[1], found[7]] == [{1: 1.0}, {0: 1.0}, {0: 1.0}]


@both_models
def test_initial_sets_the_count_and_the_numbers(model):
    ring = nx.ring_of_cliques(4, 6)
    initial = {v: int(v >= 6) for v in ring}  # the small community comes first
    labels = dense(nf.fuzzy_communities(ring, model=model, initial=initial, seed=0)).argmax(axis=1)
    assert set(labels[:6]) == {0}
    assert set(labels[12:18]) == {1}

    grown = nf.fit(ring, 4, model=model, initial=initial, seed=0)
    assert nf.dominant_communities(grown)[0] == set(range(6))
    assert sorted(map(len, nf.dominant_communities(grown))) == [6] * 4


@both_models
def test_a_fit_restarted_from_itself_stays(model):
    H = karate()
    H.add_nodes_from(["alone", "apart"])
    first = nf.fit(H, model=model, prune=0, seed=0)
    again = nf.fit(H, model=model, prune=0, initial=first, resolution=first.resolution)
    np.testing.assert_allclose(again.matrix.toarray(), first.matrix.toarray(), atol=1e-3)


@both_models
def test_a_pinned_isolate_keeps_its_pin(model):
    H = nx.barbell_graph(4, 0)
    H.add_nodes_from([8, 9])
    found = nf.fuzzy_communities(H, model=model, fixed={8: 3, 0: 1}, seed=0)
    assert_valid(found, H)
    assert [found[8], found[0]] == [{3: 1.0}, {1: 1.0}]


def test_igraph_names_work_in_every_prior():
    g = ig.Graph.Formula("a-b-c-a, c-d, d-e-f-d")
    named = {"fixed": {"a": 1}, "unknown": [("a", "f")], "pair_weights": {("b", "e"): 2}}
    numbered = {"fixed": {0: 1}, "unknown": [(0, 5)], "pair_weights": {(1, 4): 2}}
    assert nf.fit(g, 2, seed=0, **named) == nf.fit(g, 2, seed=0, **numbered)
