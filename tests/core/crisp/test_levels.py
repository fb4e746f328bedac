"""The choice of level, on graphs where an earlier rule went wrong."""

import itertools
import warnings
from unittest.mock import patch

import datasets
import networkx as nx
import numpy as np
import planted as graphs
import pytest
import scipy.sparse as sp
from metrics import ami as labelled_ami
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score
from sklearn.neighbors import kneighbors_graph
from support import labels_of, needs_data, planted

import nx_fuzzy as nf
from nx_fuzzy.core.crisp import search, starts
from nx_fuzzy.core.crisp.agreement import agreement

SEEDS = range(3)


def test_agreement_against_scikit_learn():
    rng = np.random.default_rng(0)
    labels = np.where(
        rng.random((2, 5, 60)) < 0.7, np.arange(60) // 10, rng.integers(9, size=(2, 5, 60))
    )
    pairs = itertools.product([1, 2, 3], repeat=2)
    expected = np.mean([adjusted_rand_score(labels[0, a], labels[1, b]) for a, b in pairs])
    assert agreement(labels.astype(np.uint32), np.array([0, 60]))[2, 0] == pytest.approx(expected)


def test_the_score_is_modularity_times_the_root_of_agreement():
    G, _ = planted([40] * 4, 0.4, 0.02)
    found = nf.fit(G, seed=0)
    modularity = nx.community.modularity(G, nf.dominant_communities(found))
    assert found.selection[4] == max(found.selection.values())
    assert found.selection[4] == pytest.approx(modularity * found.agreement**0.5, abs=1e-6)
    assert found.agreement > 0.95
    assert f"agreement={found.agreement:.2f}" in found._repr_html_()


@pytest.mark.parametrize("options", [{"n_init": 1}, {"model": "similarity"}, {"initial": "club"}])
def test_no_agreement_where_nothing_was_compared(options):
    assert nf.fit(nx.karate_club_graph(), seed=0, **options).agreement is None


@needs_data
@pytest.mark.parametrize("name", ["pubmed", "grqc"])
def test_no_giant_community(name):
    for seed in SEEDS:
        labels = labels_of(nf.fit(datasets.matrix(name), seed=seed))
        assert np.bincount(labels).max() <= len(labels) / 5


@needs_data
@pytest.mark.parametrize(
    ("name", "least"),
    [("cattle_breeds", 0.6), ("fb100_amherst_year", 0.5), ("trade_continent", 0.45)],
)
def test_two_halves_do_not_win_by_being_stable(name, least):
    A, known = datasets.matrix(name), datasets.known_cover(name)
    for seed in SEEDS:
        assert labelled_ami(nf.fit(A, seed=seed), known, A.shape[0]) > least


@needs_data
def test_seeds_give_one_scale():
    counts = [nf.fit(datasets.matrix("facebook_pages"), seed=s).n_communities for s in (1, 2)]
    assert max(counts) < 2 * min(counts)


@pytest.mark.parametrize("seed", [12, 19])
def test_skewed_weights_leave_the_groups_to_be_seen(seed):
    G, rng = nx.planted_partition_graph(5, 40, 0.4, 0.02, seed=seed), np.random.default_rng(seed)
    for _, _, data in G.edges(data=True):
        data["weight"] = np.ceil(rng.lognormal(0, 2))
    crisp = nx.community.louvain_communities(G, seed=0)
    truth = np.arange(200) // 40
    assert ami(truth, labels_of(nf.fit(G, seed=seed))) > labelled_ami(crisp, truth, 200) - 0.05


@pytest.mark.parametrize("seed", range(10))
def test_correlated_factors_stay_apart(seed):
    R, factors = graphs.questionnaire(6, 4, seed)
    assert ami(factors, labels_of(nf.fit(R, seed=seed))) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_a_graph_without_structure_says_so(seed):
    for G in (graphs.questionnaire(1, 24, seed)[0], nx.gnm_random_graph(300, 1500, seed=seed)):
        with pytest.warns(UserWarning, match="no more structure than chance"):
            nf.fit(G, seed=seed)


@pytest.mark.parametrize("weight", ["weight", None])
def test_small_real_graphs_draw_no_such_warning(weight):
    for G in (nx.karate_club_graph(), nx.les_miserables_graph(), nx.barbell_graph(4, 1)):
        with warnings.catch_warnings(action="error"):
            assert min(nf.fit(G, weight=weight, seed=s).n_communities for s in range(20)) > 1


def test_starts_that_hardly_agree_say_so():
    noise = kneighbors_graph(np.random.default_rng(0).normal(size=(3000, 30)), 15)
    with pytest.warns(UserWarning, match="no more structure than chance"):
        assert nf.fit(noise, seed=0).agreement < 0.35


def test_the_karate_club_has_its_two_factions_from_every_seed():
    found = (nf.dominant_communities(nf.fit(nx.karate_club_graph(), seed=s)) for s in range(20))
    (factions,) = {frozenset(map(frozenset, x)) for x in found}
    assert sorted(map(len, factions)) == [16, 18]


@pytest.mark.parametrize("count", [10, 60])
def test_a_ring_of_triangles_has_its_triangles(count):
    assert {nf.fit(nx.ring_of_cliques(count, 3), seed=s).n_communities for s in SEEDS} == {count}


@pytest.mark.parametrize("weight", [50, 5_000, 1e200])
def test_a_single_edge_does_not_decide_the_level(weight):
    G, truth = planted([60, 40, 30, 20, 20], 0.4, 0.02)
    G.add_edge(0, 1, weight=weight)
    assert ami(truth, labels_of(nf.fit(G, seed=0))) == 1


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("count", [None, 2])
def test_a_large_group_beside_a_small_one_is_not_cut_at_random(count, seed):
    labels = np.repeat([0, 1], [20, 200])
    A = graphs.groups(labels, np.where(labels, 0.04, 0.4), 0.005, seed)
    assert ami(labels, labels_of(nf.fit(A, count, seed=0))) > 0.9


def test_a_large_sparse_graph_with_groups_is_cut_beside_another():
    labels = np.arange(1500) // 30
    A = graphs.groups(labels, 0.07, 0.002, seed=0).tocoo()
    A.data[labels[A.row] == labels[A.col]] = 3
    alone, twice = nf.fit(A, seed=0), nf.fit(sp.block_diag([A, A]), seed=0)
    assert twice.n_communities == pytest.approx(2 * alone.n_communities, rel=0.1)


def test_a_hub_and_skewed_weights_draw_no_warning():
    scores = []
    for seed in range(4):
        (G, labels), rng = planted([20] * 5, 0.4, 0.02, seed), np.random.default_rng(0)
        G.add_edges_from((100, v) for v in range(100))
        nx.set_edge_attributes(G, {e: int(1 + 5 * rng.lognormal()) for e in G.edges}, "weight")
        found = nf.fit(G, seed=0)
        assert found.n_communities == 5
        scores.append(ami(labels, labels_of(found)[:100]))
    assert np.mean(scores) > 0.95


def test_a_given_resolution_optimises_the_callers_weights():
    G = nx.cycle_graph(40)
    nx.set_edge_attributes(G, {(0, 1): 1e4, (20, 21): 1e4}, "weight")
    ours = nf.dominant_communities(nf.fit(G, resolution=1, seed=0))
    theirs = nx.community.louvain_communities(G, seed=0)
    assert nx.community.modularity(G, ours) >= nx.community.modularity(G, theirs) - 1e-6


@needs_data
@pytest.mark.parametrize("name", ["addhealth39_nominations", "sp500_corr", "yeast_function"])
def test_seeds_that_disagree_do_not_both_report_a_high_agreement(name):
    fits = [nf.fit(datasets.matrix(name), seed=seed) for seed in range(4)]
    for a, b in itertools.combinations(fits, 2):
        alike = adjusted_rand_score(labels_of(a), labels_of(b))
        assert alike >= 0.7 or min(a.agreement, b.agreement) <= 0.85
        assert a.agreement == pytest.approx(alike, abs=0.3)


@needs_data
def test_seeds_share_the_first_bridges():
    A = datasets.matrix("netscience")
    firsts = [set(nf.find_bridges(A, top=10, seed=seed)) for seed in range(10)]
    assert min(len(a & b) for a, b in itertools.combinations(firsts, 2)) >= 9


@pytest.mark.filterwarnings("ignore:The graph shows no more structure")
def test_a_random_graph_does_not_fall_into_pairs():
    """The starts do agree on pairs, but those lengthen the graph's description."""
    for seed in range(4):
        assert nf.fit(nx.gnm_random_graph(3000, 9000, seed=seed), seed=seed).n_communities < 100


def test_small_random_graphs_mostly_say_so_too():
    with warnings.catch_warnings(record=True, action="always") as caught:
        for seed in range(8):
            nf.fit(nx.gnm_random_graph(50, 100, seed=seed), seed=seed)
    assert len(caught) >= 7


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


@needs_data
@pytest.mark.parametrize("name", ["dolphins", "news_5", "pbmc68k_reduced"])
def test_seeds_agree_where_levels_are_close(name):
    found = [labels_of(nf.fit(datasets.matrix(name), seed=seed)) for seed in SEEDS]
    assert np.mean([adjusted_rand_score(*x) for x in itertools.combinations(found, 2)]) > 0.88


def test_les_miserables_has_one_level_from_every_seed():
    assert {nf.fit(nx.les_miserables_graph(), seed=seed).n_communities for seed in range(12)} == {6}


def test_a_level_that_the_starts_agree_on_gets_no_leiden_pass(monkeypatch):
    resolutions, leiden = [], search.leiden
    monkeypatch.setattr(search, "leiden", lambda *x: resolutions.append(x[2]) or leiden(*x))
    assert nf.fit(planted([40] * 4, 0.8, 0.02)[0], seed=0).n_communities == 4
    assert all(x < 0.3 for x in resolutions)  # only where the four groups begin to merge


@pytest.mark.parametrize("draw", range(6))
def test_settled_coarse_groups_do_not_hide_the_better_ones_within_them(draw):
    fine = np.arange(144) // 18
    A = graphs.groups(fine, 0.7, np.where(fine[:, None] // 4 == fine // 4, 0.1, 0.005), draw)
    for seed in range(6):
        assert adjusted_rand_score(fine, labels_of(nf.fit(A, seed=seed))) > 0.95


def calls_of(method):
    own = getattr(starts.Starts, method)
    return patch.object(starts.Starts, method, autospec=True, side_effect=own)


@pytest.mark.parametrize("seed", SEEDS)
def test_of_tied_levels_the_best_is_the_one_that_is_finished(seed, monkeypatch):
    monkeypatch.setattr(starts, "_WINDOW", 1)  # as in a graph of millions of edges
    with calls_of("at_level") as at_level:
        assert nf.fit(nx.ring_of_cliques(40, 5), seed=seed).n_communities == 40
    _, levels, _ = at_level.call_args.args
    assert levels.is_final(levels.best[0])


def test_components_that_are_too_small_to_cut_get_no_search():
    G = nx.disjoint_union_all([nx.ring_of_cliques(10, 5), *[nx.path_graph(4)] * 20])
    with calls_of("levels") as levels:
        assert nf.fit(G, seed=0).n_communities == 30
    assert [len(call.args[0].graph) for call in levels.call_args_list] == [50]


def test_the_resolution_gives_the_level_again():
    points, _ = make_blobs(
        900, 2, centers=[[0, 0], [3, 0], [0, 3]], cluster_std=0.5, random_state=0
    )
    chosen = nf.fit(A := kneighbors_graph(points, 15), seed=0)
    assert nf.fit(A, resolution=chosen.resolution, seed=0).n_communities == chosen.n_communities


def test_no_node_is_left_alone():
    found = nf.fit(nx.les_miserables_graph(), resolution=6, seed=0)
    assert min(map(len, nf.dominant_communities(found))) > 1


def test_weak_groups_in_a_large_graph_draw_no_warning():
    """Their modularity is near a random graph's, but they shorten the description."""
    known = np.arange(2000) // 20
    found = nf.fit(graphs.groups(known, 3 / 20, 3 / 2000, 0), seed=0)
    assert ami(known, labels_of(found)) > 0.3


def test_nodes_settle_after_merging_to_a_count():
    known = np.arange(600) % 4
    found = [nf.fit(graphs.groups(known, 0.06, 0.015, seed), 4, seed=seed) for seed in SEEDS]
    assert min(ami(known, labels_of(x)) for x in found) > 0.83


def crisp_modularity(A, count, seed):
    return nf.fuzzy_modularity(A, nf.dominant_communities(nf.fit(A, count, seed=seed)))


def test_a_given_count_does_not_cut_off_a_crumb():
    """A sparse core with hubs, and three cliques that hang on by one edge each."""
    G = nx.barabasi_albert_graph(3000, 2, seed=0)
    for k in range(3):
        G = nx.disjoint_union(G, nx.complete_graph(12))
        G.add_edge(k, len(G) - 1)
    assert min(crisp_modularity(G, 2, seed) for seed in range(3)) > 0.2


@needs_data
@pytest.mark.parametrize(
    ("name", "count", "least"),
    [
        ("facebook_pages", 4, 0.55),
        ("facebook_pages", 2, 0.38),
        ("pubmed", 3, 0.55),
        ("grqc", 5, 0.6),
    ],
)
def test_a_given_count_gives_no_giant_with_crumbs(name, count, least):
    assert min(crisp_modularity(datasets.matrix(name), count, seed) for seed in range(3)) > least


def test_very_clear_groups_of_a_large_graph_are_not_shattered():
    """The rough descent keeps such groups whole at resolutions that they could not withstand."""
    rng, n = np.random.default_rng(0), 50_000
    u, v = rng.integers(n, size=(2, 20 * n))
    v = np.where(rng.random(len(u)) < 0.9, u // 100 * 100 + v % 100, v)
    arcs = sp.csr_array((1.0 * (u != v), (u, v)), shape=(n, n))
    assert nf.fit(arcs + arcs.T, seed=0).n_communities == 500


@needs_data
def test_mixed_samples_are_not_cut_into_tiles():
    A, shares = datasets.matrix("rnamix"), datasets.fractions("rnamix")
    assert all(nf.compare_communities(nf.fit(A, seed=s), shares, "degrees") > 0.6 for s in range(3))
