"""Small detached components change nothing in the large one."""

from functools import partial

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import assert_valid, karate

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
OPTIONS = [{}, {"resolution": 1.5}, {"n_communities": 2}, {"density": 0.5}, {"max_size": 8},
           {"min_size": 7}, {"fixed": {0: 0, 33: 1}}, {"smoothing": 0.5}]  # fmt: skip


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("copies", [1, 20, 50])
def test_the_large_component_has_the_same_memberships(options, copies):
    G = beside(CLUB, TRIANGLE, copies)
    alone, found = (nf.fit(x, seed=0, **options) for x in (CLUB, G))
    assert_valid(rows := found.memberships, G)
    assert shares(rows, 34) == shares(alone.memberships, 34)
    assert found.resolution == alone.resolution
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
    assert [len(x) for x in nf.dominant_communities(nf.fit(G, 2, seed=0))] == [18, 12]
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
    assert after.resolution == before.resolution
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
