"""Small dense groups, under the null model that charges every pair alike."""

import pickle
import random

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pytest
from metrics import labelled_nmi, matching_ratio
from support import CLASSES, assert_valid, fit_adjacency, needs_data, random_graph

import nx_fuzzy as nf

CLIQUES = [set(range(4 * k, 4 * k + 5)) for k in range(200)]
CHAIN = nx.compose_all([nx.complete_graph(sorted(nodes)) for nodes in CLIQUES])


def as_sets(cover):
    return set(map(frozenset, cover))


def with_pendants(cliques=5):
    """Cliques of six in a ring. One more node hangs on each."""
    G = nx.ring_of_cliques(cliques, 6)
    G.add_edges_from((f"lone{k}", 6 * k + 3) for k in range(cliques))
    return G


def goal(A, U, density):
    A, S = A / A[A > 0].mean(), U @ U.T
    return (abs(A) * ((A > 0) - S) ** 2).sum() + density * (S.sum() - S.trace())


def test_a_chain_of_cliques_is_its_cliques_and_their_shared_nodes_the_bridges():
    for seed in range(3):
        found = nf.fit(CHAIN, density=0.5, seed=seed)
        assert as_sets(nf.to_cover(found)) == as_sets(CLIQUES)
        assert set(nf.find_bridges(CHAIN, found)) == set(range(4, 800, 4))
    assert (found.density, found.resolution, found.smoothing) == (0.5, None, 0)
    assert pickle.loads(pickle.dumps(found)).density == 0.5
    assert "density=0.5" in repr(found)


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("options", [{}, {"prune": 0}, {"smoothing": 0.5}, {"max_size": 3}])
def test_the_objective_is_the_dense_formula(cls, options):
    G = random_graph(cls, 4)
    G.add_edge(0, 9, weight=-3)
    G.add_node("nobody")
    found = nf.fit(G, density=0.7, seed=0, **options)
    assert_valid(found.memberships, G)
    assert found.objective == pytest.approx(goal(fit_adjacency(G), found.matrix.toarray(), 0.7))


def test_the_groups_are_those_of_igraphs_potts_model():
    random.seed(0)
    g = ig.Graph.from_networkx(nx.planted_partition_graph(30, 8, 0.95, 0.01, seed=0))
    theirs = g.community_leiden("CPM", resolution=0.4, n_iterations=-1)
    ours = nf.community_fuzzy(g, density=0.4, seed=0)
    assert as_sets(ours.as_clustering()) == as_sets(theirs)


@pytest.mark.parametrize("factor", [1e-200, 0.1, 7, 1e200])
def test_libraries_and_units_do_not_matter(factor):
    G = nx.convert_node_labels_to_integers(nx.les_miserables_graph())  # a matrix has no names
    expected = nf.fuzzy_communities(G, density=0.5, seed=0, backend="fuzzy")
    for other in (ig.Graph.from_networkx(G), nx.to_numpy_array(G) * factor):
        found = nf.fuzzy_communities(other, density=0.5, seed=0)
        assert list(found.values()) == list(expected.values())


def test_lone_nodes_are_outliers_and_take_no_colour():
    G = with_pendants()
    found, lone = nf.fit(G, density=0.5, seed=0), [f"lone{k}" for k in range(5)]
    assert as_sets(nf.to_cover(found, 0)) >= as_sets({v} for v in lone)
    assert [v for v, role in nf.node_roles(G, found).items() if role == "outlier"] == lone
    ax = nf.draw(G, found)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list("01234")
    figure = nf.explore(G, found)
    assert [x.name for x in figure.data if x.showlegend] == ["ties between", *"01234"]
    assert sum(x.marker.color.count("#cccccc") for x in figure.data if x.hovertext) == 5
    assert "and 5 lone nodes" in found._repr_html_()


def test_only_the_largest_of_thousands_get_a_disc():
    G = nx.disjoint_union(nx.caveman_graph(3000, 3), nx.empty_graph(2000))
    ax = nf.draw(G, nf.fit(G, density=0.5, seed=0))
    assert len(ax.collections[1].get_offsets()) == 2000
    assert ax.get_legend().get_title().get_text() == "largest of 3,000"


def test_negative_ties_pins_and_sizes():
    G = nx.complete_graph(8)
    G.add_edges_from(((u, v) for u in range(4) for v in range(4, 8)), weight=-1)
    assert nf.to_cover(nf.fit(G, density=0.1, seed=0)) == [set(range(4)), set(range(4, 8))]
    G = with_pendants()
    pinned = nf.fuzzy_communities(G, density=0.5, fixed={"lone0": 0, 9: 0, "lone2": 1}, seed=0)
    assert_valid(pinned, G)
    assert [pinned[v] for v in ("lone0", 9, "lone2")] == [{0: 1}, {0: 1}, {1: 1}]
    for bounds, sizes in ({"min_size": 2}, {7}), ({"max_size": 3}, {1, 3}):
        found = nf.fit(G, density=0.5, seed=0, **bounds)
        assert set(map(len, nf.dominant_communities(found))) == sizes


def test_a_refit_and_the_resamples_keep_the_density():
    G = with_pendants(30)
    before = nf.fit(G, density=0.5, seed=0)
    G.add_edges_from([("lone0", 0), ("lone0", 1), ("lone0", 2), ("lone0", 4), ("new", 20)])
    after = nf.refit(G, before, seed=0)
    assert (after.density, after.memberships["lone0"]) == (0.5, before.memberships[3])
    assert after.memberships["new"] == {60: 1}
    assert after.memberships["lone7"] == before.memberships["lone7"]
    assert nf.refit(G, before, resolution=1, seed=0).density is None
    assert nf.refit(G, nf.fit(G, seed=0), density=0.5, seed=0).n_communities == 60
    firm = nf.bridgeness_stability(CHAIN.subgraph(range(41)), density=0.5, n_resamples=20, seed=0)
    assert np.mean([firm[v]["role_frequency"] for v in range(4, 40, 4)]) > 0.8


@pytest.mark.parametrize("value", [0, -1, np.nan, np.inf, "high", True])
def test_bad_densities(value):
    with pytest.raises((nf.FuzzyInputError, TypeError), match="density"):
        nf.fit(nx.path_graph(4), density=value)


def test_what_does_not_go_with_it_is_named():
    G = nx.karate_club_graph()
    for options in {"resolution": 1}, {"n_communities": 2}, {"model": "similarity"}:
        with pytest.raises(nf.FuzzyInputError, match=f"density.*{next(iter(options))}"):
            nf.fit(G, density=0.5, **options)
    with pytest.raises(nf.FuzzyInputError, match="density does not apply"):
        nf.fuzzy_levels(G, density=0.5)
    with pytest.warns(UserWarning, match="No group is tied as densely as density=50"):
        assert nf.fit(G, density=50).n_communities == 34


@needs_data
def test_protein_complexes():
    scores = []
    for name in datasets.PROTEIN:
        A, known = datasets.matrix(name), datasets.known_cover(name)
        found = nf.fit(A, density=0.5, seed=0)
        scores.append([matching_ratio(found, known, A.shape[0]), labelled_nmi(found, known)])
    assert (np.mean(scores, axis=0) >= [0.45, 0.54]).all()
