"""Memberships that follow those around them."""

import datasets
import networkx as nx
import numpy as np
import planted
import pytest
import scipy.sparse as sp
from metrics import ami, misplaced, roc_auc
from sklearn.neighbors import kneighbors_graph
from support import dense_modularity, labels_of, modularity_objective, needs_data

import nx_fuzzy as nf
from nx_fuzzy.core.memberships import smoothing as smoothing_
from nx_fuzzy.core.memberships import walks

A, SHARES = planted.mixture("pairs", seed=0, n=400)


def auc(graph, partition, is_mixed):
    values = np.array(list(nf.bridgeness(graph, partition).values()))
    return roc_auc(values[is_mixed], values[~is_mixed])


def test_mixed_samples_are_found():
    is_mixed = np.sort(SHARES)[:, -2] >= 0.3 * SHARES.max(axis=1)
    smooth, crisp = (nf.fit(A, 5, smoothing=x, seed=0) for x in ("auto", 0))
    labels = crisp.matrix.argmax(axis=1).ravel()
    between = A.multiply(labels[:, None] != labels).sum() / A.sum()
    assert smooth.smoothing / (1 - smooth.smoothing) == pytest.approx(0.6 / between, rel=0.1)
    assert crisp.smoothing == 0
    assert auc(A, smooth, is_mixed) > max(auc(A, crisp, is_mixed) + 0.05, 0.9)
    assert sorted(map(sorted, nf.dominant_communities(smooth))) == sorted(
        map(sorted, nf.dominant_communities(crisp))
    )
    U = smooth.matrix.toarray()
    assert smooth.objective == pytest.approx(
        modularity_objective(U, A.toarray(), smooth.resolution)
    )
    assert smooth.modularity == pytest.approx(dense_modularity(nx.Graph(A), U))


def test_against_the_dense_formulas(monkeypatch):
    for module, name in (smoothing_, "_ERROR"), (smoothing_, "_NEGLIGIBLE"), (walks, "_NEGLIGIBLE"):
        monkeypatch.setattr(module, name, 1e-9)  # without the shortcuts that save time
    U = nf.fit(A, 5, smoothing=0, prune=0, seed=0).matrix.toarray()
    P, labels = A.toarray() / A.sum(axis=1)[:, None], U.argmax(axis=1)
    W = np.linalg.solve(np.eye(400) - 0.8 * P, 0.2 * U)
    own, B = W[np.arange(400), labels], []
    for c in range(5):
        upper = (labels == c) & (own >= own[labels == c].mean())
        B.append(W[upper & (own >= own[upper].mean() - 1e-6)].mean(axis=0))
    W = np.maximum(W - W @ (B - np.diag(np.diagonal(B))), 0) ** (1 - 0.3 * 0.8)
    found = nf.fit(A, 5, smoothing=0.8, prune=0, seed=0)
    assert misplaced(found, W / W.sum(axis=1, keepdims=True)) < 1e-3
    assert misplaced(found, U) > 0.02


def test_the_estimate_against_least_squares():
    G = nx.Graph(kneighbors_graph(np.random.default_rng(0).random((800, 2)), 10))
    G.add_edges_from(nx.gnm_random_graph(800, 1200, seed=0).edges)
    M, U = nx.to_numpy_array(G), nf.fit(G, 4, smoothing=0, seed=0).matrix.toarray()
    root = np.sqrt(M.sum(axis=1))[:, None]
    P = M / root**2
    R = P @ U - U @ np.linalg.lstsq(root * U, root * (P @ U), rcond=None)[0]
    slope = (root**2 * R * (P @ R)).sum() / ((root * (P @ R)) ** 2).sum()
    assert 0 < nf.fit(G, 4, seed=0).smoothing == pytest.approx(slope, abs=0.05)


def test_independent_strays_need_none():
    for G in (planted.graded(600, 4, 0.3, 0)[0], nx.barbell_graph(4, 1), nx.ring_of_cliques(9, 5)):
        assert nf.fit(G, seed=0).smoothing == 0
    assert nf.fit(nx.barbell_graph(4, 1), model="similarity").smoothing is None


@pytest.mark.parametrize("smoothing", [0.3, 0.99])
def test_pins_leaves_components_signs_and_sizes_hold(smoothing):
    G = nx.disjoint_union(nx.les_miserables_graph(), nx.karate_club_graph())
    G.add_edge(0, 80, weight=-5)
    fixed = {10: {0: 0.97, 1: 0.03}, 100: {2: 1.0}}
    rows = nf.fuzzy_communities(G, fixed=fixed, smoothing=smoothing, seed=0)
    assert {v: rows[v] for v in fixed} == fixed
    assert all(max(nodes) < 77 or min(nodes) >= 77 for nodes in nf.to_cover(rows, 0))
    for leaf in (v for v in G if G.degree(v) == 1):
        assert set(rows[leaf]) <= set(rows[next(iter(G[leaf]))])
    assert len(nf.dominant_communities(nf.fit(G, 25, smoothing=smoothing, seed=0))) == 25
    found = nf.fit(G, min_size=12, smoothing=smoothing, seed=0)
    assert min(map(len, nf.dominant_communities(found))) >= 12


def test_rows_stay_sparse_among_many_communities():
    found = nf.fit(nx.windmill_graph(200, 8), resolution=20, smoothing=0.9, prune=0, seed=0)
    assert np.diff(sp.csr_array(found.matrix).indptr).max() <= 33


@pytest.mark.parametrize("value", [1, -0.1, "much", None, True])
def test_bad_smoothing(value):
    with pytest.raises((nf.FuzzyInputError, TypeError), match="smoothing"):
        nf.fit(nx.path_graph(4), smoothing=value)


@needs_data
def test_real_mixtures():
    cells = datasets.matrix("cellmix")
    assert misplaced(nf.fit(cells, 3, seed=0), datasets.fractions("cellmix")) < 0.19
    people, known = (
        datasets.matrix("genomes1000_admixed"),
        datasets.known_cover("genomes1000_admixed"),
    )
    is_mixed = np.bincount([v for nodes in known for v in nodes]) > 1
    assert np.mean([auc(people, nf.fit(people, seed=s), is_mixed) for s in range(3)]) > 0.55


def six_leads():
    G, rng = nx.Graph(), np.random.default_rng(0)
    G.add_edges_from(nx.complete_graph(6).edges, weight=100)
    for first in range(6, 506, 5):
        G.add_edges_from(nx.complete_graph(range(first, first + 5)).edges, weight=2)
        for lead in rng.choice(6, 3, replace=False).tolist():
            G.add_edge(lead, first + int(rng.integers(5)), weight=int(rng.integers(1, 4)))
    return G


@pytest.mark.parametrize("smoothing", ["auto", 0.5, 0.999])
@pytest.mark.parametrize("G", [six_leads(), A, nx.les_miserables_graph()])
def test_no_node_changes_its_dominant_community(G, smoothing):
    smooth, crisp = (nf.fit(G, smoothing=x, seed=0) for x in (smoothing, 0))
    assert ami(labels_of(smooth), labels_of(crisp), None) == pytest.approx(1)
    assert len(nf.dominant_communities(smooth)) == smooth.n_communities


def test_the_walk_reaches_deep_into_a_long_cloud():
    places = np.sort(np.random.default_rng(0).random(600))
    line = kneighbors_graph(places[:, None], 30)
    found = nf.fit(line, 2, seed=0)
    assert found.smoothing > 0.95
    assert np.count_nonzero(np.diff(found.matrix.indptr) > 1) > 200


@needs_data
def test_small_parties_are_not_drained():
    graph, known = (f("twitter_politics_uk") for f in (datasets.matrix, datasets.known_cover))
    assert ami(nf.fit(graph, seed=0), known, graph.shape[0]) > 0.88


@needs_data
def test_mixed_pixels_are_found():
    graph, known = datasets.matrix("moffett_pixels"), datasets.known_cover("moffett_pixels")
    is_mixed = np.bincount([v for nodes in known for v in nodes]) > 1
    assert np.mean([auc(graph, nf.fit(graph, 3, seed=s), is_mixed) for s in range(3)]) > 0.75


@needs_data
def test_items_keep_most_of_their_scale():
    scales = datasets.known_cover("neo_240")
    found = nf.fuzzify(datasets.matrix("neo_240"), scales)
    assert min(np.mean([found[v][k] for v in items]) for k, items in enumerate(scales)) > 0.62


@needs_data
@pytest.mark.parametrize(("name", "least"), [("sparrow_hybrids", 0.85), ("rnamix", 0.65)])
def test_a_given_count_finds_the_mixed_samples(name, least):
    graph, known = datasets.matrix(name), datasets.known_cover(name)
    is_mixed = np.bincount([v for nodes in known for v in nodes]) > 1
    fits = [nf.fit(graph, len(known), seed=seed) for seed in range(3)]
    assert np.mean([auc(graph, found, is_mixed) for found in fits]) > least


def test_a_small_graph_is_not_smoothed_by_chance():
    graphs = [planted.groups(np.arange(60) // 20, 0.4, 0.03, seed) for seed in range(8)]
    assert {nf.fit(graph, seed=0).smoothing for graph in graphs} == {0}


def neighbour_graphs(k=20):
    rng = np.random.default_rng(0)
    points = SHARES @ rng.normal(size=(5, 10)) + rng.normal(0, 0.35, (400, 10))
    arcs = sp.csr_array(kneighbors_graph(points, k))
    shared = arcs @ arcs.T
    shared.data /= 2 * k - shared.data
    gaps = sp.csr_array(kneighbors_graph(points, k, mode="distance"))
    gaps.data = np.exp(-4 * (gaps.data - gaps.data.reshape(-1, k).min(axis=1).repeat(k)))
    return {
        "either": arcs.maximum(arcs.T),
        "mutual": arcs.minimum(arcs.T),
        "shared, as in Seurat": shared.multiply(shared >= 1 / 15),
        "fuzzy union, as in UMAP": gaps + gaps.T - gaps.multiply(gaps.T),
    }


@pytest.mark.parametrize("kind", neighbour_graphs())
def test_each_kind_of_nearest_neighbours_is_smoothed(kind):
    graph, is_mixed = neighbour_graphs()[kind], np.sort(SHARES)[:, -2] >= 0.3 * SHARES.max(axis=1)
    smooth, crisp = (nf.fit(graph, 5, smoothing=x, seed=0) for x in ("auto", 0))
    assert auc(graph, smooth, is_mixed) > auc(graph, crisp, is_mixed) + 0.05


def test_graphs_with_hubs_and_leaves_are_not_smoothed():
    for G in (nx.les_miserables_graph(), nx.powerlaw_cluster_graph(800, 2, 0.9, seed=0)):
        assert nf.fit(G, seed=0).smoothing == 0


@needs_data
@pytest.mark.parametrize("name", ["facebook_pages", "polblogs", "lastfm_asia", "primary_school"])
def test_a_bridge_in_a_social_network_has_a_tie_to_the_other_side(name):
    graph = datasets.matrix(name)
    assert (found := nf.fit(graph, seed=0)).smoothing == 0
    assert (
        np.mean([row["other_ties"] == 0 for row in nf.find_bridges(graph, found).values()]) < 0.02
    )
