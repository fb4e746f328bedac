import json

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import nx_fuzzy as nf

G = nx.path_graph(4)
U = np.array([[1, 0], [1, 0], [0.5, 0.5], [0, 1]])
DICTS = {0: {0: 1}, 1: {0: 1.0, 1: 0}, 2: {0: 0.5, 1: 0.5}, 3: {1: 1}}
g = ig.Graph.from_networkx(G)

FUZZY = {
    "dicts": DICTS,
    "any keys": {0: {"x": 1}, 1: {"x": 1}, 2: {"x": 0.5, (1, 2): 0.5}, 3: {(1, 2): 1}},
    "mixed with labels": {3: "b", 0: "a", 1: "a", 2: {"a": 0.5, "b": 0.5}},
    "sequences": dict(enumerate(U.tolist())),
    "tuples": dict(enumerate(map(tuple, U))),
    "json": {v: json.dumps(row) for v, row in DICTS.items()},
    "array": U,
    "empty column": np.insert(U, 1, 0, axis=1),
    "nested lists": U.tolist(),
    "sparse": sp.csc_matrix(U),
    "table": pd.DataFrame(U, columns=["a", "b"]).iloc[::-1],
    "cover": [{0, 1, 2}, {2, 3}],
    "cover as lists": [[0, 1, 2], [2, 3]],
    "igraph cover": ig.VertexCover(g, [[0, 1, 2], [2, 3]]),
    "partition": nf.fit(G, fixed=DICTS),
}
CRISP = {
    "sets": ({0, 1}, frozenset({2, 3})),
    "lists of one length": [[0, 1], [2, 3]],
    "labels": {0: "a", 1: "a", 2: "b", 3: "b"},
    "tuple labels": {0: ("a", 1), 1: ("a", 1), 2: ("b", 1), 3: ("b", 1)},
    "own community": {0: {0, 1}, 1: {0, 1}, 2: {2, 3}, 3: {2, 3}},
    "label list": [7, 7, 9, 9],
    "label array": np.array([0.0, 0.0, 1.0, 1.0]),
    "series": pd.Series(["b", "b", "a", "a"], index=[3, 2, 1, 0]),
    "one-hot lists": [[1, 0], [1, 0], [0, 1], [0, 1]],
    "igraph clustering": ig.VertexClustering(g, [0, 0, 1, 1]),
}


@pytest.mark.parametrize("memberships", FUZZY.values(), ids=FUZZY)
def test_forms_of_fuzzy_memberships(memberships):
    assert nf.bridgeness(G, memberships) == {0: 0, 1: 0, 2: 1, 3: 0}
    assert nf.to_cover(memberships) == [{0, 1, 2}, {2, 3}]


@pytest.mark.parametrize("memberships", CRISP.values(), ids=CRISP)
def test_forms_of_crisp_memberships(memberships):
    assert nf.fuzzy_modularity(G, memberships) == pytest.approx(1 / 6)
    assert nf.dominant_communities(memberships) == [{0, 1}, {2, 3}]


def test_a_generator_and_an_attribute_name():
    K = nx.karate_club_graph()
    clubs = nx.utils.groups(dict(K.nodes(data="club"))).values()
    expected = nx.community.modularity(K, clubs)
    for graph in (K, ig.Graph.from_networkx(K)):
        for memberships in ("club", clubs, iter(clubs)):
            assert nf.fuzzy_modularity(graph, memberships) == pytest.approx(expected)


@pytest.mark.parametrize("count", [3, 7, 60])
def test_rows_saved_with_three_decimals_are_rescaled(count):
    rounded = np.full((4, count), 1 / count).round(3)
    assert rounded[0].sum() != pytest.approx(1)
    assert nf.bridgeness(G, rounded) == pytest.approx(dict.fromkeys(G, 1))


def test_to_pandas():
    table = FUZZY["partition"].to_pandas()
    assert (table.index.tolist(), table.columns.tolist()) == ([0, 1, 2, 3], [0, 1])
    np.testing.assert_array_equal(table, U)


def test_node_sets_in_any_container():
    halves = [G.subgraph([0, 1]), G.subgraph([2, 3])]
    for sets in (
        [half.nodes for half in halves],
        pd.Series(map(set, halves)),
        pd.Series(map(list, halves), index=["x", "y"]),
        np.array([[0, 1], [2, 3]]),
    ):
        assert nf.fuzzy_modularity(G, sets) == pytest.approx(1 / 6)


@pytest.mark.parametrize("label", ["{3F25-04E0}", "{a, b}", "{12}", "{x} and {y}"])
def test_braces_do_not_make_a_label_degrees(label):
    assert nf.dominant_communities([label, label, "~", "~"]) == [{0, 1}, {2, 3}]
