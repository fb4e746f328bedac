"""No part of a graph spoils another."""

import pickle
from functools import partial

import datasets
import networkx as nx
import numpy as np
import planted
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from support import assert_valid, karate, labels_of, needs_data

import nx_fuzzy as nf
from nx_fuzzy.core.dense_blocks import cell_blocks
from nx_fuzzy.core.merging import components_beside


def beside(G, piece, copies):
    return nx.disjoint_union_all([G, *[piece] * copies])


def shares(memberships, n):
    """The columns of the first `n` nodes, whatever their numbers."""
    keys = {k for v in range(n) for k in memberships[v]}
    return sorted([memberships[v].get(k, 0) for v in range(n)] for k in keys)


CLUB, TRIANGLE = karate(), nx.complete_graph(3)
OPTIONS = [{}, {"n_communities": 2}, {"density": 0.5}, {"max_size": 8}, {"min_size": 7},
           {"fixed": {0: 0, 33: 1}}, {"smoothing": 0.5}, {"model": "poisson"}]  # fmt: skip


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("copies", [1, 20, 50])
def test_the_large_component_has_the_same_memberships(options, copies):
    G = beside(CLUB, TRIANGLE, copies)
    alone, found = (nf.fit(x, seed=0, **options) for x in (CLUB, G))
    assert_valid(rows := found.memberships, G)
    assert shares(rows, 34) == shares(alone.memberships, 34)
    assert found.resolution == (
        alone.resolution and pytest.approx(alone.resolution * G.size() / 78)
    )
    assert all(rows[v] == rows[v + 1] == rows[v + 2] for v in range(34, len(G), 3))
    assert found.n_communities == options.get("n_communities", alone.n_communities + copies)
    assert max(found.selection, key=found.selection.get) == found.n_communities
    assert set(nf.find_bridges(G, found)) == set(nf.find_bridges(CLUB, alone))


@pytest.mark.parametrize("count", [None, 4])
def test_the_large_component_has_the_same_q_values(count):
    G = nf.four_group_graph(seed=1)
    G.add_edges_from((1, v) for v in range(256, 276))
    more = beside(beside(G, nx.path_graph(2), 300), nx.empty_graph(1), 50)
    alone, found = (nf.describe_nodes(x, n_communities=count, seed=0) for x in (G, more))
    assert alone[1]["q_value"] < 1e-3
    for name in ("role", "p_value", "q_value", "expected_outside_ties"):
        assert [found[v][name] for v in G] == [alone[v][name] for v in G]
    assert {found[v]["q_value"] for v in range(len(G), len(more))} == {1}


def test_the_nodes_of_the_pieces_may_come_in_between():
    order = np.argsort(np.r_[np.arange(34), np.linspace(0, 33, 60)], kind="stable").tolist()
    G = nx.empty_graph(order)
    G.add_edges_from(beside(CLUB, TRIANGLE, 20).edges)
    found, alone = (nf.fuzzy_communities(x, seed=0) for x in (G, CLUB))
    assert shares(found, 34) == shares(alone, 34)


def test_a_piece_is_cut_at_the_same_scale():
    G = nx.disjoint_union(nx.ring_of_cliques(40, 6), nx.barbell_graph(6, 0))
    found = nf.dominant_communities(nf.fit(G, seed=0))
    assert sorted(map(len, found)) == [6] * 42


def test_a_count_with_room_for_the_pieces_gives_each_its_community():
    G = beside(nx.barbell_graph(12, 0), TRIANGLE, 2)
    assert [len(x) for x in nf.dominant_communities(nf.fit(G, 4, seed=0))] == [12, 12, 3, 3]
    assert [len(x) for x in nf.dominant_communities(nf.fit(G, 2, seed=0))] == [15, 15]
    assert nf.fit(G, 29, seed=0).n_communities == 29


@pytest.mark.filterwarnings("ignore:The groups hold no more")
def test_levels_groups_starts_and_refits_agree():
    G = beside(CLUB, TRIANGLE, 50)
    ours, theirs = (nf.fuzzy_levels(x, seed=0) for x in (G, CLUB))
    assert [shares(x.memberships, 34) for x in ours] == [shares(x.memberships, 34) for x in theirs]

    clubs = [int(x == "Officer") for _, x in nx.karate_club_graph().nodes(data="club")]
    expected = shares(nf.fuzzify(CLUB, clubs), 34)
    for rest in ([None] * 150, [0] * 150, [2] * 150, [0, 1, 1] * 50):
        assert shares(nf.fuzzify(G, clubs + rest), 34) == expected
    expected = shares(nf.fuzzy_communities(CLUB, initial=clubs, seed=0), 34)
    assert shares(nf.fuzzy_communities(G, initial=clubs + [2] * 150, seed=0), 34) == expected

    before = nf.fit(CLUB, seed=0)
    after = nf.refit(G, before, seed=0)
    assert after.n_communities == before.n_communities + 50
    assert after.resolution == pytest.approx(before.resolution * G.size() / 78)
    assert all(after.memberships[v] == pytest.approx(before.memberships[v]) for v in CLUB)


@pytest.mark.parametrize("n", [1, 30, 3000])
def test_components_against_scipy(n):
    rng = np.random.default_rng(n)
    A = sp.csr_array((np.ones(n // 2), rng.integers(n, size=(2, n // 2))), (n, n))
    A, sources = A + A.T, rng.random(n) < 0.3
    labels = sp.csgraph.connected_components(A)[1]
    first = np.unique(labels, return_index=True)[1]
    expected = np.where(np.bincount(labels, sources) > 0, -1, first)[labels]
    assert np.array_equal(components_beside(A, sources), expected)
    assert np.array_equal(components_beside(partial(cell_blocks, A.toarray()), sources), expected)


def union(*graphs):
    return sp.csr_array(sp.block_diag([matrix(G) for G in graphs]))


def matrix(G):
    return nx.to_scipy_sparse_array(G) if isinstance(G, nx.Graph) else sp.csr_array(G)


def clique(n):
    return 1 - np.eye(n)


def joined_by(edges, first, second):
    (n, _), (m, _), rng = first.shape, second.shape, np.random.default_rng(0)
    ends = rng.integers(n, size=edges), n + rng.integers(m, size=edges)
    across = sp.csr_array((np.ones(edges), ends), (n + m, n + m))
    return union(first, second) + across + across.T


def count_among(found, nodes):
    return len(set(labels_of(found)[nodes]))


COMMITTEES = planted.overlapping(400, 8, 36, [2], seed=0)[0]
#: Graphs whose groups every seed finds, from the smallest to one that is fitted by itself.
FIRM = [
    matrix(nx.barbell_graph(6, 0)),
    matrix(nx.ring_of_cliques(12, 4)),
    matrix(nx.ring_of_cliques(30, 3)),
    planted.groups(np.arange(60) // 20, 0.6, 0.03, 0),
    planted.groups(np.repeat([0, 1, 2, 3], [80, 40, 20, 20]), 0.6, 0.02, 0),
    planted.questionnaire(4, 6, 0)[0],
    clique(30),
]
quick = settings(max_examples=20, derandomize=True, deadline=None, database=None)


@quick
@given(st.lists(st.sampled_from(range(len(FIRM))), min_size=2, max_size=6), st.integers(0, 9))
def test_each_graph_of_a_union_has_the_memberships_that_it_has_alone(chosen, isolated):
    found = nf.fit(union(*(FIRM[k] for k in chosen), np.zeros((isolated, isolated))), seed=0)
    start = 0
    for k in chosen:
        alone = nf.fit(FIRM[k], seed=0).matrix
        own, start = found.matrix[start : start + alone.shape[0]], start + alone.shape[0]
        assert (own @ own.T).toarray() == pytest.approx((alone @ alone.T).toarray(), abs=0.02)


@quick
@given(st.integers(1, 9), st.integers(1, 200))
def test_pieces_of_any_size_and_number_change_nothing(size, copies):
    G = nx.les_miserables_graph()
    alone, found = (nf.fit(x, seed=0) for x in (matrix(G), union(G, *[clique(size)] * copies)))
    assert shares(found.memberships, 77) == shares(alone.memberships, 77)
    assert found.n_communities == alone.n_communities + copies


@pytest.mark.parametrize("size", [4, 5, 8, 13, 40])
def test_the_karate_club_is_cut_beside_cliques_of_any_size(size):
    found = nf.fit(union(CLUB, *[clique(size)] * 20), seed=0)
    assert adjusted_rand_score(labels_of(found)[:34], labels_of(nf.fit(CLUB, seed=0))) > 0.8
    assert count_among(found, slice(34, None)) == 20


@needs_data
def test_real_networks_beside_others():
    football, mail, trade = map(datasets.matrix, ("football", "eu_core", "trade_continent"))
    assert nf.fit(union(football, football, football), seed=0).n_communities == 36
    alone = nf.fit(mail, seed=0).n_communities
    assert nf.fit(union(mail, mail), seed=0).n_communities == 2 * alone
    assert nf.fit(joined_by(100, mail, mail), seed=0).n_communities == pytest.approx(2 * alone, 0.2)
    assert nf.fit(union(datasets.matrix("lfr_heavy"), clique(172)), seed=0).n_communities > 140
    expected = shares(nf.fuzzy_communities(trade, seed=0), 166)
    for rest in np.zeros((80, 80)), union(*[clique(2)] * 41):
        assert shares(nf.fuzzy_communities(union(trade, rest), seed=0), 166) == expected


@pytest.mark.parametrize("edges", [0, 1])
@pytest.mark.parametrize("model", ["auto", "poisson"])
def test_each_part_may_take_the_poisson_model(model, edges):
    found = nf.fit(joined_by(edges, COMMITTEES, COMMITTEES), model=model, seed=0)
    assert (found.model, found.n_communities) == ("poisson", 16)


@pytest.mark.parametrize("seed", range(4))
def test_clouds_and_random_graphs_stay_whole_beside_each_other(seed):
    points = (
        np.random.default_rng(seed).normal(size=(600, 2)) + 99 * (np.arange(600) // 300)[:, None]
    )
    assert nf.fit(kneighbors_graph(points, 15), seed=seed).n_communities == 2
    assert nf.fit(planted.groups(np.arange(300) // 30, 0.4, 2e-4, seed), seed=0).n_communities == 10


def cloud(*sizes, seed, dimensions=6, apart=5.5):
    """The nearest neighbours of round clouds that lie in a row, and touch."""
    points = np.random.default_rng(seed).normal(size=(sum(sizes), dimensions))
    points[:, 0] += apart * np.repeat(np.arange(len(sizes)), sizes)
    near = kneighbors_graph(points, 15)
    return near.maximum(near.T)


@pytest.mark.parametrize("seed", range(4))
def test_small_clouds_stay_whole_beside_each_other(seed):
    A = union(*(cloud(n, seed=seed + n, dimensions=10) for n in (60, 80, 100, 120)))
    assert nf.fit(A, model="modularity", seed=0).n_communities == 4


@pytest.mark.parametrize("seed", range(4))
def test_beside_others_a_cloud_is_cut_only_along_its_valley(seed):
    found = nf.fit(union(cloud(280, 60, seed=seed), cloud(300, seed=9)), seed=0)
    assert adjusted_rand_score(np.repeat([0, 1, 2], [280, 60, 300]), labels_of(found)) > 0.95


def test_firm_groups_with_even_degrees_are_no_cloud():
    A = planted.thresholded(2)
    assert nf.fit(union(A, A), seed=0).n_communities == 2 * nf.fit(A, seed=0).n_communities == 10


@pytest.mark.parametrize("seed", range(3))
def test_overlapping_or_tiny_groups_with_even_degrees_are_no_cloud(seed):
    tiny = planted.groups(np.arange(36) // 12, 0.7, 0.15, seed)
    for A, count in (planted.graded(1000, 5, 0.8, seed)[0], 5), (tiny, 3):
        assert nf.fit(union(A, A), model="modularity", seed=0).n_communities == 2 * count


def test_a_count_leaves_room_for_a_piece_beside_unequal_groups():
    labels = np.repeat([0, 1], [20, 200])
    A = union(planted.groups(labels, np.where(labels, 0.04, 0.4), 0.005, seed=0), clique(8))
    assert list(map(len, nf.dominant_communities(nf.fit(A, 3, seed=0)))) == [200, 20, 8]


def test_a_count_keeps_cliques_whole():
    A = union(clique(30), *[clique(8)] * 20)
    found = nf.dominant_communities(nf.fit(A, 20, seed=0))
    assert sorted(map(len, found)) == [8] * 18 + [16, 30]
    found = nf.dominant_communities(nf.fit(union(*map(clique, (100, 25, 25))), 2, seed=0))
    assert list(map(len, found)) == [100, 50]


@needs_data
@pytest.mark.parametrize(
    ("name", "count", "least"), [("netscience", 50, 0.9), ("grqc", 5, 0.7), ("grqc", 50, 0.7)]
)
def test_a_count_on_many_components(name, count, least):
    A = datasets.matrix(name)
    assert nf.fuzzy_modularity(A, nf.dominant_communities(nf.fit(A, count, seed=0))) >= least


def test_a_given_resolution_has_the_2m_of_the_whole_graph():
    G = beside(nx.ring_of_cliques(6, 5), nx.complete_graph(4), 300)
    for resolution in 1, 30:
        found = nf.fit(G, resolution=resolution, seed=0)
        theirs = nx.community.louvain_communities(G, resolution=resolution, seed=0)
        assert set(map(frozenset, nf.dominant_communities(found))) == set(map(frozenset, theirs))
        assert found.resolution == resolution
    chosen = nf.fit(G, seed=0)
    assert (
        nf.fit(G, resolution=chosen.resolution, seed=0).n_communities == chosen.n_communities == 306
    )


def test_a_whole_component_adds_nothing_to_the_count_of_bridgeness():
    G = nx.barbell_graph(5, 1)
    G.add_edge(20, 21)
    found = nf.fit(G, seed=0)
    assert nf.bridgeness(G, found)[5] == nf.describe_nodes(G, found)[5]["bridgeness"]
    assert nf.bridgeness(G, found)[5] == pytest.approx(1, abs=1e-6)


def test_parts_that_differ_in_level_and_model_keep_both():
    A = union(COMMITTEES, nx.ring_of_cliques(40, 5), FIRM[3], clique(3))
    found = pickle.loads(pickle.dumps(nf.fit(A, seed=0)))
    assert (found.model, found.n_communities) == ("poisson", 8 + 40 + 3 + 1)
    changed = sp.lil_array(A)
    for u, v in (0, 1), (400, 402), (600, 601):
        changed[u, v] = changed[v, u] = 1 - changed[u, v]
    for after in [nf.refit(changed, found, seed=1), *nf.fit_snapshots([A, changed], seed=1)]:
        assert after.n_communities == found.n_communities
        assert nf.compare_communities(after, found, "degrees") > 0.98
    assert found in nf.fuzzy_levels(A, seed=0)
    for given_fit in found, None:
        rows = nf.bridgeness_stability(A, given_fit, n_resamples=2, seed=0).values()
        assert np.mean([abs(row["mean"] - row["bridgeness"]) for row in rows]) < 0.05


def test_every_part_has_its_further_levels():
    fine = np.arange(256) // 16
    A = planted.hierarchy(fine, fine // 4, 0)
    counts = [x.n_communities for x in nf.fuzzy_levels(A, seed=0)]
    assert {4, 16} <= set(counts)
    assert [x.n_communities for x in nf.fuzzy_levels(union(A, A), seed=0)] == [
        2 * x for x in counts
    ]
