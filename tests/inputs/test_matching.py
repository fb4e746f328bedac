"""Results meet the right nodes, whichever library and order they come from."""

import pickle

import igraph as ig
import networkx as nx
import numpy as np
import pytest

import nx_fuzzy as nf

RING = nx.ring_of_cliques(4, 5)
NAMES = {
    "shuffled numbers": lambda v: v * 7 % 20,
    "numbers in order": lambda v: v,
    "other numbers": lambda v: 20 - v,
    "text": lambda v: f"n{v}",
    "tuples": lambda v: (v // 5, v),
}
ORDER = np.random.default_rng(0).permutation(20).tolist()
#: The cliques have 0.66 as crisp communities and 0.55 as fuzzy ones; mismatched, they have about 0.
RIGHT = pytest.approx(0.6, abs=0.06)


@pytest.mark.parametrize("name", NAMES.values(), ids=NAMES)
def test_any_result_suits_any_copy_of_the_graph(name):
    G = nx.relabel_nodes(RING, name)
    g = ig.Graph.from_networkx(G)
    shuffled = g.permute_vertices(ORDER)
    results = [nf.fit(G, seed=0), pickle.loads(pickle.dumps(nf.fit(shuffled, seed=0)))]
    results += [g.community_multilevel(), nf.community_fuzzy(shuffled, seed=0)]
    for result in results:
        for graph in (G, g, shuffled):
            assert nf.fuzzy_modularity(graph, result) == RIGHT
            assert nf.compare_communities(nf.refit(graph, result, seed=0), result) == pytest.approx(
                1
            )
        for other in results:
            assert nf.compare_communities(result, other) == pytest.approx(1)


@pytest.mark.parametrize("name", NAMES.values(), ids=NAMES)
def test_dicts_from_either_library_suit_the_igraph_copy(name):
    G = nx.relabel_nodes(RING, name)
    g = ig.Graph.from_networkx(G)
    for graph in (G, g):
        found = nf.fuzzy_communities(graph, seed=0)
        assert nf.fuzzy_modularity(g, found) == RIGHT
        assert nf.compare_communities(nf.fit(g, seed=0), found) == pytest.approx(1)
    assert nf.fuzzy_modularity(g, nf.dominant_communities(found)) == RIGHT


def test_numbers_that_suit_the_other_reading_draw_a_warning():
    G = nx.relabel_nodes(RING, NAMES["shuffled numbers"])
    g = ig.Graph.from_networkx(G)
    with pytest.warns(UserWarning, match="far better by name"):
        nf.fuzzy_modularity(g, nx.community.louvain_communities(G, seed=0))
    for result in (nf.fuzzy_communities(g, seed=0), nf.fit(nx.to_numpy_array(G), seed=0)):
        with pytest.warns(UserWarning, match="far better by position"):
            nf.fuzzy_modularity(G, result)


def test_named_vertices_may_be_permuted_or_renamed():
    g = ig.Graph(list(RING.edges), vertex_attrs={"name": list("abcdefghijklmnopqrst")})
    found, shuffled = nf.fit(g, seed=0), g.permute_vertices(ORDER)
    assert nf.fuzzy_modularity(shuffled, found) == pytest.approx(found.modularity)
    with pytest.raises(nf.FuzzyInputError, match="graph that was fitted"):
        nf.FuzzyVertexCover(shuffled, found)
    g.vs[3]["name"] = "new"
    for graph in (g, ig.Graph(list(RING.edges))):
        assert nf.fuzzy_modularity(graph, found) == pytest.approx(found.modularity)
