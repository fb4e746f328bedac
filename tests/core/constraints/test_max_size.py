"""A ceiling on the size of communities."""

import datasets
import networkx as nx
import numpy as np
import pytest
from support import assert_valid, needs_data, planted, random_graphs

import nx_fuzzy as nf


def sizes(partition):
    return sorted(map(len, nf.dominant_communities(partition)))


def test_the_large_is_split_along_its_structure_and_the_others_stay():
    G, labels = planted([20] * 3, 0.9, 0.15)
    G = nx.disjoint_union_all([G, nx.complete_graph(25), nx.complete_graph(6)])
    G.add_edges_from([(0, 60)])
    assert sizes(nf.fit(G, resolution=0.1, seed=0)) == [6, 25, 60]
    found = nf.dominant_communities(nf.fit(G, resolution=0.1, max_size=30, seed=0))
    expected = [np.flatnonzero(labels == k) for k in range(3)] + [range(60, 85), range(85, 91)]
    assert set(map(frozenset, found)) == set(map(frozenset, expected))
    assert nf.fit(G, max_size=91, seed=0) == nf.fit(G, seed=0)


def test_a_community_without_structure_is_cut_evenly_where_that_leaves_it_connected():
    assert sizes(nf.fit(nx.complete_graph(50), max_size=20, seed=0)) == [16, 17, 17]
    assert sizes(nf.fit(nx.star_graph(49), max_size=20, seed=0)) == [1] * 30 + [20]
    assert min(sizes(nf.fit(nx.star_graph(49), min_size=10, max_size=20, seed=0))) >= 10


@pytest.mark.parametrize("seed", range(3))
def test_groups_just_too_large_are_cut_into_few(seed):
    G, _ = planted([50] * 4, 0.3, 0.02, seed)
    assert 8 <= nf.fit(G, max_size=49, seed=0).n_communities <= 12


@random_graphs
@pytest.mark.parametrize("seed", range(20))
def test_communities_stay_connected(seed):
    rng = np.random.default_rng(seed)
    least = int(rng.integers(2, 6))
    for G, bounds in [
        (nx.barabasi_albert_graph(120, 1 + seed % 2, seed=seed), {"max_size": 2 + seed}),
        (
            nx.powerlaw_cluster_graph(120, 3, 0.5, seed=seed),
            {"min_size": least, "max_size": 3 * least},
        ),
        (nx.les_miserables_graph(), {"min_size": 5, "max_size": 12}),
    ]:
        found = nf.dominant_communities(nf.fit(G, seed=seed, **bounds))
        assert all(nx.is_connected(G.subgraph(nodes)) for nodes in found), bounds


@random_graphs
@pytest.mark.parametrize(("least", "most"), [(None, 1), (None, 7), (4, 7), (9, 11), (11, 11)])
def test_both_bounds_hold(least, most):
    signed = nx.gnm_random_graph(77, 400, seed=0)
    nx.set_edge_attributes(signed, dict.fromkeys(list(signed.edges)[::5], -1), "weight")
    for G in (nx.les_miserables_graph(), nx.barabasi_albert_graph(77, 1, seed=0), signed):
        found = nf.fit(G, min_size=least, max_size=most, smoothing=0.5, seed=0)
        assert_valid(found.memberships, G)
        assert (least or 1) <= sizes(found)[0] <= sizes(found)[-1] <= most


def test_pins_refits_and_levels_keep_to_it():
    G, fixed = nx.les_miserables_graph(), {"Valjean": 1, "Gavroche": 1, "Myriel": 2}
    found = nf.fit(G, fixed=fixed, max_size=8, seed=0)
    assert_valid(found.memberships, G)
    assert {v: found.memberships[v] for v in fixed} == {v: {k: 1} for v, k in fixed.items()}
    others = [nf.refit(G, nf.fit(G, seed=0), max_size=8), *nf.fuzzy_levels(G, max_size=8, seed=0)]
    assert max(sizes(x)[-1] for x in [found, *others]) <= 8


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"min_size": 9}, "min_size=9 is above max_size=8"),
        ({"min_size": 8}, "34 nodes.*max_size=15"),
        ({"n_communities": 2}, "n_communities sets their number"),
        ({"fixed": dict.fromkeys(range(9), 0)}, "pins 9 nodes"),
        ({"model": "similarity"}, "max_size belongs to model='modularity'"),
    ],
)
def test_what_cannot_be_met_is_named(options, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        nf.fit(nx.karate_club_graph(), max_size=8, seed=0, **options)


@needs_data
@pytest.mark.parametrize("name", ["pubmed", "facebook_pages"])
def test_real_graphs_are_not_cut_into_crumbs(name):
    found = np.array(sizes(nf.fit(datasets.matrix(name), max_size=200, seed=0)))
    assert found.max() <= 200
    assert found[found >= 20].sum() >= 0.8 * found.sum()


def test_a_cut_leaves_the_other_communities_memberships_alone():
    G = nx.compose(nx.les_miserables_graph(), nx.complete_graph(40))
    free, cut = (nf.fit(G, max_size=most, seed=0) for most in (None, 39))
    for before, after in zip(
        *(list(x.memberships.values())[:77] for x in (free, cut)), strict=True
    ):
        assert sorted(after.values()) == pytest.approx(sorted(before.values()), abs=0.01)
    assert cut.agreement is None is not free.agreement


def test_the_hub_of_a_large_star_stays_sparse():
    found = nf.fit(nx.star_graph(20_000), max_size=20, prune=0, seed=0)
    assert np.diff(found.matrix.indptr).max() <= 32
    assert sizes(found)[-1] == 20


@pytest.mark.parametrize(
    "fixed", [{0: 0, "x": 0}, {"x": 0}, {"x": 1, "y": 1, 0: 0}, {"x": 0, "y": 0, 0: 0, 19: 0}]
)
def test_pinned_isolated_nodes_take_up_room(fixed):
    G = nx.compose(nx.barbell_graph(10, 0), nx.empty_graph("xy"))
    found = nf.fit(G, fixed=fixed, max_size=10, seed=0)
    assert_valid(found.memberships, G)
    assert {v: found.memberships[v] for v in fixed} == {v: {k: 1} for v, k in fixed.items()}
    assert sizes(found)[-1] <= 10


@random_graphs
@pytest.mark.parametrize("seed", range(30))
def test_sizes_hold_with_any_pins_and_smoothing(seed):
    rng = np.random.default_rng(seed)
    G = nx.powerlaw_cluster_graph(60, int(rng.integers(1, 4)), 0.5, seed=seed)
    G.add_nodes_from(range(60, 63))
    least, most = int(rng.integers(1, 5)), int(rng.integers(7, 25))
    fixed = dict(zip(rng.choice(63, 4).tolist(), [0, 1, 0, 1], strict=True)) if seed % 2 else {}
    options = {"smoothing": [0, "auto", 0.9][seed % 3], "fixed": fixed, "seed": seed}
    found = nf.fit(G, min_size=least, max_size=most, **options)
    assert_valid(found.memberships, G)
    for nodes in nf.dominant_communities(found):
        assert len(nodes) <= most
        assert len(nodes) >= least or nodes & {*fixed, 60, 61, 62}
