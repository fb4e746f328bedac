import copy

import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import pytest
from support import both_models

import nx_fuzzy as nf

nf.register()


@pytest.fixture
def g():
    graph = ig.Graph.from_networkx(nx.karate_club_graph())
    graph.vs["name"] = [f"v{k}" for k in range(34)]
    return graph


@both_models
def test_the_cover_behaves_as_igraphs_own(g, model):
    cover = g.community_fuzzy(3, "weight", model=model, seed=0)
    partition = nf.fit(g, 3, model=model, seed=0)
    plain = ig.VertexCover(g, [sorted(nodes) for nodes in nf.to_cover(partition)])
    assert isinstance(cover, ig.VertexCover)
    assert (str(cover), list(cover), cover.membership) == (
        str(plain),
        list(plain),
        plain.membership,
    )
    assert [sub.vs["name"] for sub in cover.subgraphs()] == [g.vs[c]["name"] for c in cover]
    assert (cover.partition, cover.modularity) == (partition, partition.modularity)
    assert cover.bridgeness == g.bridgeness(cover) == list(nf.bridgeness(g, partition).values())

    clustering = cover.as_clustering()
    assert list(map(set, clustering)) == nf.dominant_communities(partition)
    assert clustering.modularity == pytest.approx(g.fuzzy_modularity(clustering, "weight"))
    _, ax = plt.subplots()
    ig.plot(cover, target=ax, mark_groups=True)
    ax.figure.canvas.draw()
    assert ax.artists


def test_methods_are_unweighted_unless_asked(g):
    assert g.community_fuzzy(2, seed=0).partition == nf.fit(g, 2, weight=None, seed=0)
    assert g.bridgeness(seed=0) == list(nf.bridgeness(g, weight=None, seed=0).values())
    assert g.fuzzy_modularity("club") != g.fuzzy_modularity("club", g.es["weight"])
    with pytest.warns(UserWarning, match="No edge has the attribute 'weight'"):
        ig.Graph.Ring(4).community_fuzzy(weights="weight")
    with pytest.raises(TypeError, match="weights="):
        g.community_fuzzy(weight="weight")
    with pytest.raises(TypeError, match=r"igraph\.Graph"):
        nf.community_fuzzy(nx.path_graph(3))


def test_vertex_names_stand_for_nodes(g):
    found = nf.fuzzy_communities(g, 2, seed=0)
    named = {f"v{k}": row for k, row in reversed(found.items())}
    central = dict(zip(g.vs["name"], g.strength(weights="weight"), strict=True))
    assert nf.bridgeness(g, named, centrality=central) == nf.bridgeness(
        g, found, centrality="degree"
    )
    by_name, by_index = nf.predict_links(g, found, [("v0", "v9"), (0, 9)])
    assert by_name == ("v0", "v9", by_index[2])
    g.vs[1]["name"] = "v0"
    with pytest.raises(nf.FuzzyInputError, match="several vertices"):
        nf.fit(g, fixed={"v0": 0})


def test_a_cover_needs_the_graph_that_was_fitted(g):
    with pytest.raises(nf.FuzzyInputError, match="graph that was fitted"):
        nf.FuzzyVertexCover(ig.Graph.Ring(3), nf.fit(g, 2))


def test_the_cover_has_a_repr():
    cover = nf.community_fuzzy(ig.Graph.Famous("Zachary"), 2, seed=0)
    assert repr(cover).startswith("<FuzzyVertexCover: 34 nodes, 2 communities, ")
    assert str(cover).startswith("Cover with 2 clusters")


def test_a_result_that_is_read_with_other_weights_draws_a_warning():
    g = ig.Graph.from_networkx(nx.les_miserables_graph())
    plain, weighted = (nf.community_fuzzy(g, weights=x, seed=0) for x in (None, "weight"))
    for call in (nf.find_bridges, nf.node_roles, nf.describe_communities):
        for result, weight in (plain, "weight"), (weighted.partition, None):
            with pytest.warns(UserWarning, match="fitted on other weights"):
                call(g, result, weight=weight)
    assert nf.bridgeness(g, plain) == nf.bridgeness(g, plain, weight=None)
    tripled = [3 * x for x in g.es["weight"]]
    assert list(nf.find_bridges(g, weighted, weight=tripled)) == list(nf.find_bridges(g, weighted))
    nf.register()
    assert g.find_bridges(plain) == nx.community.find_bridges(g, plain, weight=None) != {}


def test_the_clustering_follows_igraphs_conventions():
    g = ig.Graph.Famous("Zachary")
    for cover in (found := nf.community_fuzzy(g, resolution=2, seed=0), copy.deepcopy(found)):
        labels = cover.as_clustering().membership
        assert cover.as_clustering().modularity == pytest.approx(g.modularity(labels, resolution=2))
    g.es["weight"] = 1
    assert found.giant().vcount() == max(map(labels.count, labels))
    between = sum(labels[u] != labels[v] for u, v in g.get_edgelist())
    assert sum(found.cluster_graph(combine_edges="sum").es["weight"]) == between
