"""A membership needs a neighbour that backs it."""

import datasets
import networkx as nx
import pytest
from support import needs_data, random_graphs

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
    assert min(degrees[-3:]) > 10
    for seed in range(10):
        for weight in ("weight", None):
            found = nf.fuzzy_communities(nx.karate_club_graph(), weight=weight, seed=seed)
            assert found[11] == {max(found[0], key=found[0].get): 1}


def test_a_leaf_shares_only_in_its_neighbours_community():
    G = nx.barbell_graph(6, 1)
    G.add_edge(6, "leaf")
    found = nf.fuzzy_communities(G, 2, smoothing=0.5, seed=0)
    assert (len(found[6]), len(found["leaf"])) == (2, 1)
