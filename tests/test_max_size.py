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


@pytest.mark.parametrize("G", [nx.complete_graph(50), nx.star_graph(49)])
def test_a_community_without_structure_is_cut_evenly(G):
    assert sizes(nf.fit(G, max_size=20, seed=0)) == [16, 17, 17]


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
