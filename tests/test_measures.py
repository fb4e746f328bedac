import itertools

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from support import CLASSES, both_models, both_models_slowly, karate, random_graph, random_graphs

import nx_fuzzy as nf

U = np.random.default_rng(0).dirichlet(np.ones(4), 34)


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("resolution", [1, 0.4, 2.5])
@pytest.mark.parametrize("count", [3, 12])  # degrees handled as a dense and as a sparse matrix
def test_crisp_modularity_is_networkxs(cls, weight, resolution, count):
    G = random_graph(cls, 5)
    assert nx.number_of_selfloops(G)
    parts = [set(range(k, 14, count)) for k in range(count)]
    expected = nx.community.modularity(G, parts, weight=weight, resolution=resolution)
    for graph in (G, ig.Graph.from_networkx(G)):
        found = nf.fuzzy_modularity(graph, parts, weight=weight, resolution=resolution)
        assert found == pytest.approx(expected, abs=1e-12)
    matrix = nx.to_scipy_sparse_array(G, weight=weight)
    assert nf.fuzzy_modularity(matrix, parts, resolution=resolution) == pytest.approx(
        expected, abs=1e-12
    )


def test_fuzzy_modularity_is_the_papers_formula():
    G = nx.karate_club_graph()
    A = nx.to_numpy_array(G)
    k = A.sum(axis=1)
    expected = ((A - np.outer(k, k) / k.sum()) * (U @ U.T)).sum() / k.sum()
    assert nf.fuzzy_modularity(G, U) == pytest.approx(expected, abs=1e-12)


@pytest.mark.skipif(not hasattr(nx.community, "overlapping_modularity"), reason="NetworkX 3.7")
def test_modularity_of_a_cover_is_networkxs():
    G, cover = random_graph(nx.Graph, 5), [set(range(9)), set(range(6, 14)), {0, 7, 13}]
    expected = nx.community.overlapping_modularity(G, cover, resolution=1.5)
    assert nf.fuzzy_modularity(G, cover, resolution=1.5) == pytest.approx(expected, abs=1e-12)


def test_bridgeness_and_effective_communities_are_their_formulas():
    expected = 1 - np.sqrt(4 / 3 * ((U - 1 / 4) ** 2).sum(axis=1))
    assert list(nf.bridgeness(karate(), U).values()) == pytest.approx(expected)
    entropy = -(U * np.log(U)).sum(axis=1)
    assert list(nf.effective_communities(U).values()) == pytest.approx(np.exp(entropy))


@pytest.mark.parametrize("G", [nx.karate_club_graph(), nx.connected_caveman_graph(30, 8)])
@pytest.mark.parametrize(
    ("name", "oracle"),
    [
        ("degree", lambda G: dict(G.degree(weight="weight"))),
        ("betweenness", nx.betweenness_centrality),
        ("closeness", nx.closeness_centrality),
        ("eigenvector", lambda G: nx.eigenvector_centrality_numpy(G, weight="weight")),
    ],
)
def test_corrections_use_networkxs_centralities(G, name, oracle):
    degrees = np.resize(U, (len(G), 4))
    plain, central = nf.bridgeness(G, degrees), oracle(G)
    for given in (name, central):
        corrected = nf.bridgeness(G, degrees, centrality=given)
        assert corrected == pytest.approx({v: plain[v] * central[v] for v in G})
        core = nf.community_centrality(G, degrees, centrality=given)
        assert core == pytest.approx({v: (1 - plain[v]) * central[v] for v in G})


def test_closeness_of_a_disconnected_graph_is_networkxs():
    G = nx.disjoint_union_all([nx.path_graph(4), nx.star_graph(3), nx.empty_graph(1)])
    found = nf.community_centrality(G, [set(G)], centrality="closeness")
    assert found == pytest.approx(nx.closeness_centrality(G))


@pytest.mark.parametrize("cls", CLASSES)
def test_degree_is_networkxs(cls):
    G = random_graph(cls, 5)
    assert nf.community_centrality(G, [set(G)]) == pytest.approx(dict(G.degree(weight="weight")))


def test_results_fit_into_networkx():
    G = karate()
    nx.set_node_attributes(G, nf.bridgeness(G), "bridgeness")
    assert all(type(value) is float for _, value in G.nodes(data="bridgeness"))
    assert nx.community.modularity(G, nf.dominant_communities(nf.fit(G, seed=0))) > 0.38
    assert nf.bridgeness(G, n_communities=3, seed=1) == nf.bridgeness(G, nf.fit(G, 3, seed=1))


def test_cover_threshold_is_relative_to_the_largest_degree():
    memberships = {"a": {0: 0.5, 1: 0.35, 2: 0.15}, "b": {1: 0.8, 2: 0.2}}
    assert nf.to_cover(memberships) == [{"a"}, {"a", "b"}, {"a"}]
    assert nf.to_cover(memberships, 1) == nf.dominant_communities(memberships) == [{"a"}, {"b"}]


@both_models
def test_the_connector_of_any_barbell_is_its_bridge(model):
    for k in range(3, 31):
        G = nx.barbell_graph(k, 1)
        roles = nf.node_roles(G, nf.fit(G, model=model, seed=k))
        assert {v: role for v, role in roles.items() if role != "regular"} == {k: "bridge"}


def test_undecided_leaves_and_isolates_are_outliers():
    G = nx.barbell_graph(6, 1)
    G.add_edge(0, "leaf")
    G.add_node("alone")
    cover = [{*range(7), "leaf", "alone"}, {*range(6, 13), "leaf"}]
    roles = nf.node_roles(G, cover)
    assert [roles[v] for v in (6, "leaf", "alone", 0)] == [
        "bridge",
        "outlier",
        "outlier",
        "regular",
    ]
    assert nf.node_roles(G, cover, z=5)[6] == "regular"
    assert nf.node_roles(G, cover, centrality="degree")[6] == "outlier"
    assert nf.node_roles(G, cover, centrality="betweenness")[6] == "bridge"


def test_nobody_stands_out_of_a_crisp_partition():
    assert set(nf.node_roles(nx.karate_club_graph(), "club").values()) == {"regular"}


@pytest.mark.parametrize("cls", CLASSES)
def test_links_are_predicted_over_the_non_edges(cls):
    G = random_graph(cls, 5)
    key = tuple if G.is_directed() else frozenset
    found = list(nf.predict_links(G, U[:14]))
    assert len(found) == len(list(nx.non_edges(G)))
    expected = {key(pair): U[pair[0]] @ U[pair[1]] for pair in nx.non_edges(G)}
    assert {key((u, v)): score for u, v, score in found} == pytest.approx(expected)


def test_link_prediction_is_lazy():
    scores = nf.predict_links(karate(), U, itertools.cycle([(0, 1), (5, 2)]))
    assert list(itertools.islice(scores, 100))[-1] == (5, 2, pytest.approx(U[5] @ U[2]))
    n = 100_000
    assert next(nf.predict_links(ig.Graph.Ring(n), np.arange(n) // 2)) == (0, 2, 0.0)


@both_models_slowly
def test_a_barbells_connector_is_a_steady_bridge(model):
    found = nf.bridgeness_stability(nx.barbell_graph(6, 1), model=model, n_resamples=30, seed=0)
    assert found[6]["role"] == "bridge"
    assert found[6]["role_frequency"] >= 0.9
    assert found[0]["high"] < found[6]["low"] < found[6]["mean"] < found[6]["high"]


@random_graphs
@both_models_slowly
def test_a_random_graphs_bridges_are_unsteady(model):
    G = nx.gnm_random_graph(80, 320, seed=0)
    found = nf.bridgeness_stability(G, model=model, n_resamples=20, seed=0)
    roles = nf.node_roles(G, nf.fit(G, model=model, seed=0))
    assert {v: row["role"] for v, row in found.items()} == roles
    kept = [row["role_frequency"] for row in found.values() if row["role"] == "bridge"]
    assert len(kept) >= 3
    assert np.mean(kept) < 0.5


def test_a_result_has_the_very_modularity_that_the_function_gives():
    for G in (nx.les_miserables_graph(), nx.powerlaw_cluster_graph(1000, 2, 0.6, seed=1)):
        partition = nf.fit(G, seed=0)
        assert partition.modularity == nf.fuzzy_modularity(G, partition)


@pytest.mark.parametrize(
    "options",
    [{"n_communities": 2}, {"resolution": 3}, {"density": 0.5}, {"prune": 0.3, "resolution": 1},
     {"n_communities": 3, "model": "similarity", "similarity": "cosine"}],
)  # fmt: skip
def test_stability_holds_the_level_and_the_options_of_a_result(options):
    G = nx.karate_club_graph()
    found = nf.bridgeness_stability(G, nf.fit(G, seed=0, **options), n_resamples=5, seed=0)
    assert found == nf.bridgeness_stability(G, n_resamples=5, seed=0, **options)


@both_models
def test_stability_takes_a_result_that_chose_its_level(model):
    G = nx.barbell_graph(6, 1)
    G.add_node("isolated")
    partition = nf.fit(G, model=model, seed=0)
    found = nf.bridgeness_stability(G, partition, n_resamples=10, seed=0)
    assert {v: row["bridgeness"] for v, row in found.items()} == nf.bridgeness(G, partition)
    assert found[6]["bridge_frequency"] >= 0.8
    with pytest.raises(nf.FuzzyInputError, match="partition sets the level"):
        nf.bridgeness_stability(G, partition, resolution=2)
    with pytest.raises(nf.FuzzyInputError, match="partition"):
        nf.bridgeness_stability(nx.path_graph(30), partition)
