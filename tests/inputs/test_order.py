"""A seed gives one answer, in whatever order the nodes and the edges came."""

import datetime
import random

import igraph as ig
import networkx as nx
import pytest
from support import random_graphs

import nx_fuzzy as nf

pytestmark = random_graphs
#: A graph with many optima, a second component and an isolated node.
BASE = nx.disjoint_union_all(
    [nx.powerlaw_cluster_graph(70, 3, 0.4, seed=1), nx.cycle_graph(24), nx.empty_graph(1)]
)
NAMES = {
    "numbers": lambda v: v,
    "text": lambda v: f"n{v}",
    "mixed": lambda v: [v, str(v), (v, "a"), ("b", v), frozenset([v, None]), v + 0.5][v % 6],
    "no order": lambda v: complex(v, 1) if v % 2 else datetime.date.fromordinal(v + 1),
}


def shuffled(G, seed):
    rng, H = random.Random(seed), nx.Graph()
    H.add_nodes_from(rng.sample(list(G), len(G)))
    H.add_edges_from(rng.sample([(v, u, d) for u, v, d in G.edges(data=True)], G.size()))
    return H


@pytest.mark.parametrize("model", ["modularity", "poisson", "similarity"])
@pytest.mark.parametrize("names", NAMES)
def test_any_order_and_either_library(model, names):
    G, options = nx.relabel_nodes(BASE, NAMES[names]), {"model": model, "n_init": 2, "seed": 3}
    expected, H = nf.fuzzy_communities(G, 5, **options), shuffled(G, 0)
    found = nf.fuzzy_communities(H, 5, **options)
    assert found == expected
    assert list(found) == list(H)
    by_vertex = nf.fuzzy_communities(ig.Graph.from_networkx(H), 5, **options)
    assert dict(zip(H, by_vertex.values(), strict=True)) == expected


def test_every_call_is_free_of_the_order():
    G, H = nx.les_miserables_graph(), shuffled(nx.les_miserables_graph(), 1)
    groups = {"Valjean": "a", "Gavroche": "b", "Fantine": "c"}
    calls = [
        lambda x: nf.fit(x, seed=0).memberships,
        lambda x: list(nf.find_bridges(x, seed=0)),
        lambda x: nf.fuzzify(x, groups, seed=0),
        lambda x: nf.fuzzy_communities(x, fixed=groups, max_size=20, seed=0),
        lambda x: nf.fit_snapshots([x, x], seed=0)[1].memberships,
        lambda x: nf.refit(x, nf.fit(G.subgraph(list(G)[9:]), seed=0), seed=0).memberships,
        lambda x: {
            v: row["bridge_frequency"]
            for v, row in nf.bridgeness_stability(x, n_resamples=3, seed=0).items()
        },
    ]
    for call in calls:
        assert call(H) == call(G)


def test_arguments_in_node_order_are_in_the_callers_order():
    H = shuffled(nx.barbell_graph(5, 0), 2)
    found = nf.fit(H, initial=[int(v > 4) for v in H], seed=0)
    assert found.memberships[0] == {0: 1.0}
    assert found.nodes == tuple(H)
    assert found.matrix.argmax(axis=1).ravel().tolist() == [int(v > 4) for v in H]


def test_objects_without_names_keep_their_order():
    G = nx.relabel_nodes(BASE, lambda _: object())
    assert list(nf.fuzzy_communities(G, seed=0).values()) == list(
        nf.fuzzy_communities(BASE, seed=0).values()
    )
