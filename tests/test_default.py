"""The call with no options, on graphs whose right answer is plain."""

import datasets
import networkx as nx
import numpy as np
import planted as graphs
import pytest
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.neighbors import kneighbors_graph
from support import both_models, from_chances, labels_of, needs_data, planted, random_graphs

import nx_fuzzy as nf


def assert_supported(G, memberships):
    for v, row in memberships.items():
        assert not G[v] or set(row) <= {k for u in G[v] for k in memberships[u]}


@random_graphs
@pytest.mark.parametrize("options", [{}, {"prune": 1e-6}, {"prune": 0.3}, {"resolution": 6}])
@pytest.mark.parametrize("seed", range(3))
def test_a_node_holds_only_what_a_neighbour_holds(options, seed):
    for G in (
        nx.karate_club_graph(),
        nx.les_miserables_graph(),
        nx.barabasi_albert_graph(200, 1, seed=seed),
        nx.gnm_random_graph(200, 400, seed=seed),
    ):
        assert_supported(G, nf.fuzzy_communities(G, seed=seed, **options))


@needs_data
def test_pruning_leaves_no_share_without_support():
    G = datasets.networkx_graph("eu_core")
    assert_supported(G, nf.fuzzy_communities(G, seed=0))


def test_leaves_are_not_the_bridges():
    G = nx.les_miserables_graph()
    values = nf.bridgeness(G, seed=1)
    degrees = [G.degree(v) for v in sorted(values, key=values.get)[-10:]]
    assert min(degrees) > 1
    assert np.median(degrees) > 5
    for seed in range(10):
        for weight in ("weight", None):
            found = nf.fuzzy_communities(nx.karate_club_graph(), weight=weight, seed=seed)
            assert found[11] == {max(found[0], key=found[0].get): 1}


def test_no_community_spans_components():
    G = nx.disjoint_union_all([nx.random_regular_graph(10, 100, seed=s) for s in range(4)])
    assert nf.to_cover(nf.fit(G, seed=0)) == list(nx.connected_components(G))


@both_models
@pytest.mark.parametrize("count", [None, 2])
def test_isolates_neither_bridge_nor_dilute(model, count):
    G = nx.barbell_graph(4, 1)
    G.add_nodes_from(range(9, 29))
    found = nf.fit(G, count, model=model, seed=0)
    values, cover = nf.bridgeness(G, found), nf.to_cover(found)
    assert values[4] == pytest.approx(1, abs=1e-3)
    assert [(values[v], sum(v in nodes for nodes in cover)) for v in range(9, 29)] == [(0, 1)] * 20
    assert nf.community_centrality(G, found)[4] == pytest.approx(0, abs=1e-2)
    stability = nf.bridgeness_stability(G, count, model=model, n_resamples=2, seed=0)
    assert stability[4]["bridgeness"] == values[4] > stability[4]["mean"] > 0.4
    nf.annotate(G, found)
    assert G.nodes[4]["bridgeness"] == values[4]
    assert [name for name in G.nodes[4] if name[-1].isdigit()] == ["membership0", "membership1"]


@pytest.mark.parametrize(("clouds", "state"), [(5, 3), (3, 7)])
def test_point_clouds_are_not_cut_into_tiles(clouds, state):
    points, truth = make_blobs(3000, 2, centers=clouds, cluster_std=0.5, random_state=state)
    for seed in range(3):
        assert ami(truth, labels_of(nf.fit(kneighbors_graph(points, 15), seed=seed))) == 1


def test_the_search_looks_both_ways():
    fine = nf.fit(nx.ring_of_cliques(40, 5), seed=0)
    assert (fine.n_communities, fine.resolution > 2) == (40, True)
    G, truth = planted([600, 600], 0.008, 0.0005)
    G.remove_nodes_from(set(G) - max(nx.connected_components(G), key=len))
    coarse = nf.fit(G, seed=0)
    assert coarse.n_communities == 2 < len(nx.community.louvain_communities(G, seed=0))
    assert ami(truth[list(G)], labels_of(coarse)) > 0.75
    for partition in (fine, coarse):
        assert max(partition.selection, key=partition.selection.get) == partition.n_communities
        assert min(partition.selection) < partition.n_communities < max(partition.selection)


def assert_roles_find(G, shared):
    roles = nf.node_roles(G, nf.fit(G, seed=0))
    bridges = np.array([role == "bridge" for role in roles.values()])
    assert min(shared[bridges].mean(), bridges[shared].mean()) >= 0.9


def test_overlapping_nodes_are_bridges_whatever_their_degree():
    rng = np.random.default_rng(0)
    U = np.eye(25)[np.arange(1000) % 25]
    U[:100] = (U[:100] + np.roll(U[:100], 7, axis=1)) / 2
    size = rng.uniform(0.6, 1.4, 1000)
    G = from_chances(np.outer(size, size) * (0.5 * U @ U.T + 0.004))
    assert_roles_find(G, np.arange(1000) < 100)


@needs_data
@pytest.mark.parametrize("name", ["lfr_small", "lfr_light", "lfr_fourfold"])
def test_planted_overlaps_are_bridges(name):
    shared = np.bincount([v for nodes in datasets.known_cover(name) for v in nodes]) > 1
    assert_roles_find(datasets.matrix(name), shared)


def test_a_large_fit_reports_its_own_modularity():
    A, labels = graphs.large(150_000)
    partition = nf.fit(A, seed=0)
    assert nf.compare_communities(partition, labels, "degrees") > 0.98
    assert nf.compare_communities(nf.dominant_communities(partition), labels) == pytest.approx(1)
    assert partition.modularity == pytest.approx(nf.fuzzy_modularity(A, partition), abs=1e-12)
