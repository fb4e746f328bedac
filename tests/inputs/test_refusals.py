import re
import sys
from decimal import Decimal

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from support import both_models, karate, run_python

import nx_fuzzy as nf

G = nx.path_graph("abcd")
GOOD = {"a": 0, "b": 0, "c": 1, "d": 1}
GRAPH_CALLS = [
    nf.bridgeness,
    nf.fuzzy_modularity,
    nf.node_roles,
    nf.community_centrality,
    nf.annotate,
]
GRAPH_CALLS += [nf.draw, nf.plot_bridgeness]


def refused(*words):
    return pytest.raises(nf.FuzzyInputError, match=".*".join(map(re.escape, words)))


def test_the_error_is_a_value_error_and_a_networkx_error():
    assert issubclass(nf.FuzzyInputError, ValueError)
    assert issubclass(nf.FuzzyInputError, nx.NetworkXError)


@pytest.mark.parametrize(
    "value",
    [
        np.nan,
        np.inf,
        1j,
        np.complex64(1),
        "heavy",
        "1,500",
        "1_000",
        "nan",
        pd.NA,
        [1],
        10**400,
        Decimal("sNaN"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_a_bad_weight_names_its_edge(value):
    H = nx.MultiDiGraph(G)
    H.add_edge("b", "c", weight=value)
    with refused("('b', 'c')", repr(value).removeprefix("np.complex64")[:3]):
        nf.fuzzy_communities(H)
    for call in GRAPH_CALLS:
        with refused("('b', 'c')"):
            call(H, GOOD)
    g = ig.Graph.Formula("a-b-c")
    g.es["weight"] = [1, value]
    with refused("'b'", "'c'"):
        nf.fit(g)
    assert nf.fit(H, 2, weight=None).n_communities == 2


@pytest.mark.parametrize("wrap", [np.array, sp.csr_array, pd.DataFrame])
@pytest.mark.parametrize("value", [np.nan, -np.inf, 1j])
def test_a_bad_entry_names_its_edge(wrap, value):
    with refused("(0, 1)"):
        nf.fit(wrap(np.array([[0, value], [value, 0]])))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"n_communities": 0}, ["n_communities=0", "1 or more"]),
        ({"n_communities": 5}, ["n_communities=5", "4 nodes"]),
        ({"model": "modularty"}, ["'modularty'", "'auto', 'similarity', 'modularity'"]),
        ({"similarity": "jacard"}, ["'jacard'", "'jaccard'"]),
        ({"one_way": "none"}, ["one_way", "'edge', 'unknown'"]),
        ({"criterion": "q"}, ["criterion", "'guarded', 'fuzzy_modularity'"]),
        ({"resolution": 1, "n_communities": 2}, ["resolution", "n_communities"]),
        ({"resolution": 1, "model": "similarity"}, ["resolution belongs to model='modularity'"]),
        ({"resolution": 1, "max_distance": 2}, ["resolution", "max_distance"]),
        ({"model": "modularity", "unknown": []}, ["unknown belongs to model='similarity'"]),
        ({"model": "modularity", "criterion": "fuzzy_modularity"}, ["criterion belongs"]),
        ({"resolution": 0}, ["resolution=0", "above 0"]),
        ({"prune": 1.5}, ["prune=1.5", "at most 1"]),
        ({"tol": np.nan}, ["tol=nan"]),
        ({"n_init": 0}, ["n_init=0"]),
        ({"max_iter": -1}, ["max_iter=-1"]),
        ({"n_jobs": 0}, ["n_jobs=0"]),
        ({"max_distance": 0}, ["max_distance=0"]),
        ({"unknown": [("a", "z")]}, ["unknown", "'z'"]),
        ({"unknown": G.edges}, ["every edge"]),
        ({"pair_weights": {("a", "c"): -1}}, ["pair_weights", "('a', 'c')", "-1"]),
        ({"pair_weights": {("a", "c"): 1, ("c", "a"): 2}}, ["('c', 'a')", "1 and 2"]),
        ({"pair_weights": np.ones((3, 3))}, ["pair_weights", "(3, 3)", "4 nodes"]),
        ({"similarity": np.full((4, 4), 2)}, ["('a', 'a')", "[0, 1]"]),
        ({"fixed": {"z": 0}}, ["fixed", "'z'"]),
        ({"fixed": {"a": 2}, "n_communities": 2}, ["fixed", "community 2", "n_communities=2"]),
        ({"fixed": GOOD, "n_communities": 3}, ["fixed", "0 nodes free"]),
        ({"initial": {"a": 0}}, ["initial misses node 'b'"]),
    ],
)
def test_bad_options(options, words):
    for call in (nf.fuzzy_communities, nf.bridgeness, nf.bridgeness_stability):
        with refused(*words):
            call(G, **options)


@pytest.mark.parametrize(
    "options",
    [
        {"n_communities": 2.0},
        {"n_communities": "2"},
        {"n_communities": True},
        {"model": 1},
        {"seed": "x"},
        {"seed": 0.5},
        {"prune": "0.1"},
        {"weight": [1, 2, 3]},
        {"weight": len},
        {"unknown": 3},
        {"unknown": ["ab"]},
        {"pair_weights": [1]},
        {"fixed": 3},
        {"progress": "yes"},
        {"n_comunities": 2},
    ],
)
def test_wrong_types(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        nf.fuzzy_communities(G, **options)


def test_what_is_not_a_graph():
    for thing in ([(0, 1)], "graph.gml", {0: [1]}):
        with pytest.raises(TypeError, match="G must be"):
            nf.fit(thing)
    for matrix in (np.ones((2, 3)), np.ones(4), sp.csr_array((3, 2)), pd.DataFrame([[1, 2]])):
        with refused("square", str(matrix.shape)):
            nf.fit(matrix)
    with refused("columns", "'z'"):
        nf.fit(pd.DataFrame(np.eye(2), index=["a", "b"], columns=["a", "z"]))
    with refused("2 weights", "3 edges"):
        nf.fit(ig.Graph.Ring(3), weight=[1, 2])
    with refused("more than a float"):
        nf.fit(np.full((2, 2), 1e308))


@pytest.mark.parametrize(
    ("memberships", "words"),
    [
        ({"a": 0, "b": 0, "d": 1}, ["misses node 'c'"]),
        ({**GOOD, "z": 0}, ["'z'", "not a node"]),
        ({**GOOD, "c": {0: 1.2, 1: -0.2}}, ["node 'c'", "-0.2"]),
        ({**GOOD, "c": {0: 0.5, 1: 0.48}}, ["node 'c'", "0.98"]),
        ({**GOOD, "c": {0: np.nan}}, ["node 'c'", "nan"]),
        ({**GOOD, "c": {0: None}}, ["node 'c'", "None"]),
        ({**GOOD, "c": {}}, ["node 'c'", "sum to 0"]),
        ({**GOOD, "c": np.nan}, ["node 'c'", "sum to 0"]),
        ({**GOOD, "c": "{broken"}, ["node 'c'", "JSON"]),
        ({"a": [1], "b": [1], "c": [0, 1], "d": [1]}, ["node 'c'", "2 degrees"]),
        (np.ones((4, 2)), ["node 'a'", "sum to 2"]),
        (np.ones((3, 1)), ["3 rows", "4 nodes"]),
        (pd.DataFrame(np.ones((5, 1)), index=list("abcdd")), ["node 'd' twice"]),
        ("group", ["'group'", "not a node attribute"]),
    ],
)
def test_bad_memberships(memberships, words):
    for call in (*GRAPH_CALLS, nf.predict_links):
        if call is not nf.draw or "'z'" not in words:  # it draws a part of a larger graph
            with refused(*words):
                call(G, memberships)
    assert not any(data for _, data in G.nodes(data=True))


def test_bad_arguments_of_measures():
    with refused("'degre'", "'betweenness'"):
        nf.bridgeness(G, GOOD, centrality="degre")
    with refused("centrality misses node 'b'"):
        nf.bridgeness(G, GOOD, centrality={"a": 1})
    with refused("n_communities", "memberships are given"):
        nf.bridgeness(G, GOOD, n_communities=2)
    with refused("threshold=2"):
        nf.to_cover(GOOD, 2)
    with refused("ebunch", "'z'"):
        nf.predict_links(G, GOOD, [("a", "z")])
    with refused("shade=7", "[0, 1]"):
        nf.draw(G, GOOD, shade=7)
    with refused("pos misses node 'b'"):
        nf.draw(G, GOOD, pos={"a": (0, 0)})
    with pytest.raises(TypeError, match="no graph"):
        nf.to_cover("group")
    with pytest.raises(TypeError, match="FuzzyPartition"):
        nf.plot_selection(GOOD)


@pytest.mark.parametrize("convert", [nx.Graph, ig.Graph.from_networkx])
@pytest.mark.parametrize(
    ("present", "asked"), [("Weight", "weight"), (" weight", "weight"), ("cost", "strength")]
)
def test_a_misnamed_weight_warns(convert, present, asked):
    H = nx.path_graph(4)
    H.edges[1, 2][present] = 2
    with pytest.warns(UserWarning, match=f"{asked!r}.*{present!r}") as caught:
        nf.fuzzy_communities(convert(H), weight=asked)
    assert caught[0].filename == __file__


def test_an_unrelated_attribute_does_not_warn(recwarn):
    nf.fit(nx.Graph([(0, 1, {"colour": "red"})]))
    assert not recwarn


@both_models
def test_stopping_at_max_iter_warns(model):
    with pytest.warns(nf.ConvergenceWarning, match="max_iter=2"):
        partition = nf.fit(karate(), 4, model=model, max_iter=2, seed=0)
    assert (partition.converged, partition.n_iter) == (False, 2)


def test_limits_can_be_changed():
    partition = nf.fit(karate(), 4, model="similarity", seed=0)
    with nx.config.backends.fuzzy(max_cells=110, max_pairs=300):
        with refused(
            "136 cells", "110", "model='modularity'", "nx.config.backends.fuzzy.max_cells"
        ):
            nf.fit(karate(), 4, model="similarity")
        with refused("136 cells", ".matrix"):
            partition.to_pandas()
        with refused("max_distance=2", "pairs", "max_pairs"):
            nf.fit(karate(), 2, max_distance=2)
        assert nf.fit(nx.empty_graph(20), 10).matrix.nnz == 20
        assert max(nf.fit(karate(), model="similarity", seed=0).selection) == 3
    assert nf.fit(karate(), 4, model="similarity", seed=0) == partition


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_huge_work_is_refused_before_it_is_allocated():
    messages = run_python("""
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (6 * 2**30, 6 * 2**30))
        import igraph as ig, nx_fuzzy as nf
        star = ig.Graph.Star(200_001)
        for options in (
            dict(n_communities=100_000, model="similarity"),
            dict(max_distance=2),
            dict(similarity="jaccard"),
        ):
            try:
                nf.fit(star, **options)
            except nf.FuzzyInputError as error:
                print(error)
    """).splitlines()
    assert len(messages) == 3
    assert all("model='modularity'" in message for message in messages)


def test_a_table_that_is_not_an_adjacency_matrix_says_what_to_do(tmp_path):
    nx.to_pandas_adjacency(G).to_csv(tmp_path / "a.csv")
    with refused("(4, 5)", "index_col=0"):
        nf.fit(pd.read_csv(tmp_path / "a.csv"))
    with refused("table.index = table.columns"):
        nf.fit(nx.to_pandas_adjacency(G).reset_index(drop=True))
    with refused("(30, 6)", "np.corrcoef", "bmat"):
        nf.fit(np.ones((30, 6)))
    with refused("read_edges"):
        nf.fit(nx.to_pandas_edgelist(karate()))


def test_a_matrix_of_mostly_isolated_nodes_is_refused_at_once():
    A = sp.coo_array(([1.0], ([0], [1])), (400_000_000,) * 2)
    with pytest.raises(nf.FuzzyInputError, match="10,000,000 nodes without an edge"):
        nf.fit(A)


def test_a_call_without_a_graph_asks_for_the_labels_themselves():
    with pytest.raises(nf.FuzzyInputError, match="groups='club' names a node attribute, but this"):
        nf.plot_memberships([{0, 1}, {2}], groups="club")
