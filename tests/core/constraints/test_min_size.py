"""A floor on the size of communities."""

import networkx as nx
import pytest
from support import assert_valid, both_models_slowly

import nx_fuzzy as nf


@both_models_slowly
@pytest.mark.parametrize("min_size", [2, 5, 12, 500])
def test_only_a_whole_component_is_below_min_size(model, min_size):
    G = nx.disjoint_union_all([nx.les_miserables_graph(), nx.complete_graph(3), nx.empty_graph(2)])
    options = {"resolution": 5} if model == "modularity" else {}
    partition = nf.fit(G, model=model, min_size=min_size, seed=0, **options)
    assert_valid(partition.memberships, G)
    groups = nf.dominant_communities(partition)
    assert len(groups) == partition.n_communities
    for group in groups:
        assert len(group) >= min_size or not nx.node_boundary(G, group)


def test_a_small_community_goes_where_it_is_tied():
    G = nx.disjoint_union_all(map(nx.complete_graph, [12, 10, 5]))
    G.add_edges_from([(0, 12), (22, 13), (23, 14), (24, 15), (25, 1)])
    assert nf.fit(G, seed=0).n_communities == 3
    found = nf.dominant_communities(nf.fit(G, min_size=6, seed=0))
    assert found == [set(range(12, 27)), set(range(12))]
    with pytest.raises(nf.FuzzyInputError, match="min_size"):
        nf.fit(G, 3, min_size=6)


def test_small_communities_may_lift_each_other_over_the_bar():
    """The six would rather join the twelve than the heavy triangle, which goes first."""
    G = nx.disjoint_union_all(map(nx.complete_graph, [12, 6]))
    G.add_edges_from([(0, 12), (1, 13), (17, 18)])
    G.add_edges_from([(18, 19), (19, 20), (18, 20)], weight=40)
    assert set(range(12, 21)) in nf.dominant_communities(
        nf.fit(G, resolution=1, min_size=9, seed=0)
    )
