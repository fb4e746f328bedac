"""Components and isolated nodes."""

import networkx as nx
import pytest
from support import both_models

import nx_fuzzy as nf


def test_no_community_spans_components():
    G = nx.disjoint_union_all([nx.random_regular_graph(10, 100, seed=s) for s in range(4)])
    assert nf.to_cover(nf.fit(G, seed=0)) == list(nx.connected_components(G))


@both_models
@pytest.mark.parametrize("count", [None, 2])
def test_isolates_neither_bridge_nor_dilute(model, count):
    G = nx.barbell_graph(4, 1)
    G.add_nodes_from(range(9, 29))
    found = nf.fit(G, count, model=model, seed=0)
    values, cover = nf.bridgeness(G, found), nf.to_cover(found)
    assert values[4] == pytest.approx(1, abs=1e-3)
    assert [(values[v], sum(v in nodes for nodes in cover)) for v in range(9, 29)] == [(0, 1)] * 20
    assert nf.community_centrality(G, found)[4] == pytest.approx(0, abs=1e-2)
    stability = nf.bridgeness_stability(G, count, model=model, n_resamples=2, seed=0)
    assert stability[4]["bridgeness"] == values[4] > stability[4]["mean"] > 0.4
    nf.annotate(G, found)
    assert G.nodes[4]["bridgeness"] == values[4]
    assert [name for name in G.nodes[4] if name[-1].isdigit()] == ["membership0", "membership1"]
