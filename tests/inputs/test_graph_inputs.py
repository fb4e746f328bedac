from decimal import Decimal
from fractions import Fraction

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from support import assert_valid, both_models, both_models_slowly, dense, karate

import nx_fuzzy as nf
from nx_fuzzy.inputs.graphs.reader import read_graph

KARATE = nx.karate_club_graph()
A = nx.to_numpy_array(KARATE)


def degrees(G, model="similarity", **options):
    return list(nf.fuzzy_communities(G, 3, model=model, n_init=2, seed=0, **options).values())


def reweighted(convert):
    G = KARATE.copy()
    for _, _, data in G.edges(data=True):
        data["weight"] = convert(data["weight"])
    return G


@both_models
def test_every_library_gives_the_same_degrees(model):
    g = ig.Graph.from_networkx(KARATE)
    expected = degrees(KARATE, model)
    for graph in (
        g,
        A,
        sp.csr_array(A),
        sp.csc_matrix(A),
        A.astype(np.uint8),
        KARATE.to_directed(),
    ):
        assert degrees(graph, model) == expected
    assert degrees(g, model, weight=g.es["weight"]) == expected
    assert degrees(A, model, weight=None) == degrees(karate(), model) != expected


@pytest.mark.parametrize(
    "convert",
    [
        np.int8,
        np.uint64,
        np.float16,
        np.float32,
        np.longdouble,
        Decimal,
        Fraction,
        str,
        np.array,
        lambda w: f" {w}.0 ",
        lambda w: None if w == 1 else w,
        lambda w: True if w == 1 else w,
        lambda w: "" if w == 1 else f"{w}e0",
        lambda w: w * 10**30,
    ],
)
def test_weights_of_any_numeric_kind(convert):
    assert degrees(reweighted(convert)) == degrees(KARATE)


@both_models
@pytest.mark.parametrize("factor", [1e-200, 0.1, 1e200])
def test_weights_of_any_scale(model, factor):
    G = reweighted(lambda w: w * factor)
    found = degrees(G, model)
    assert found == degrees(KARATE, model)
    assert nf.fuzzy_modularity(G, found) == pytest.approx(nf.fuzzy_modularity(KARATE, found))
    assert nf.node_roles(G, found) == nf.node_roles(KARATE, found)


@both_models
def test_loops_zeros_and_parallel_edges(model):
    G = nx.MultiGraph(KARATE)
    G.add_edge(3, 3, weight=9)
    G.add_edge(0, 33, weight=0)
    G[0][1][0]["weight"] -= 1
    G.add_edge(1, 0)
    assert degrees(G, model) == degrees(KARATE, model)


def test_labels_of_mixed_types():
    labels = [(0, 1), "a", 2.5, frozenset({1}), b"x", -7, object(), np.int64(99), *range(100, 126)]
    G = nx.relabel_nodes(KARATE, dict(enumerate(labels)))
    found = nf.fuzzy_communities(G, 3, n_init=2, model="similarity", seed=0)
    assert_valid(found, labels)
    assert list(found.values()) == [pytest.approx(x, abs=1e-4) for x in degrees(KARATE)]
    assert nf.bridgeness(G, dict(reversed(found.items()))) == nf.bridgeness(G, found)
    assert nx.community.is_partition(G, nf.dominant_communities(found))
    assert nf.bridgeness(
        G, nf.fit(G, 3, n_init=2, model="similarity", seed=0).to_pandas()
    ) == nf.bridgeness(G, found)


@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiDiGraph])
def test_views_and_frozen_graphs(cls):
    G = cls(KARATE)
    views = [G.subgraph(range(2, 30)), G.subgraph([9, 2, 33, 8, 0]), nx.freeze(G.copy())]
    views += [
        G.to_undirected(as_view=True),
        nx.restricted_view(G, [4], []),
        G.to_directed(as_view=True),
    ]
    for view in views:
        assert degrees(view) == degrees(view.copy())


def test_sparse_matrices_in_any_state():
    expected, entries = degrees(A), sp.coo_array(A)
    for form in ("coo", "csc", "lil", "dok", "bsr", "dia"):
        assert degrees(entries.asformat(form)) == expected
    # Each entry in two halves, columns in falling order, a stored zero per row, wide indices.
    rows = [[(j, w / 2) for j, w in enumerate(row) if w][::-1] * 2 + [(9, 0.0)] for row in A]
    indices, data = map(np.array, zip(*(entry for row in rows for entry in row), strict=True))
    messy = sp.csr_array((data, indices, np.cumsum([0, *map(len, rows)])), shape=A.shape)
    before = messy.data.copy(), messy.indices.copy()
    assert degrees(messy) == expected
    assert degrees(messy, weight=None) == degrees(karate())
    np.testing.assert_array_equal((messy.data, messy.indices), before)


def test_a_pandas_table_keeps_its_labels(tmp_path):
    table = nx.to_pandas_adjacency(nx.relabel_nodes(KARATE, lambda v: 100 + v))
    table.to_csv(tmp_path / "a.csv")
    for variant in (
        table,
        table.iloc[:, ::-1],
        table.astype(str),
        pd.read_csv(tmp_path / "a.csv", index_col=0),
    ):
        found = nf.fuzzy_communities(variant, 3, n_init=2, model="similarity", seed=0)
        assert found == dict(zip(range(100, 134), degrees(KARATE), strict=True))


def assert_is_karate(G):
    """Readers choose their own node order, so compare by a measure."""
    names = G.vs["name"] if isinstance(G, ig.Graph) and G.is_named() else None
    numbers = names or (range(34) if isinstance(G, ig.Graph) else G)
    U = np.random.default_rng(0).dirichlet(np.ones(3), 34)
    found = nf.fuzzy_modularity(G, U[[int(v) for v in numbers]])
    assert found == pytest.approx(nf.fuzzy_modularity(KARATE, U), abs=1e-12)
    assert nf.fit(G, 2, seed=0).objective == pytest.approx(
        nf.fit(KARATE, 2, seed=0).objective, rel=1e-5
    )


@pytest.mark.parametrize(
    "form", ["edgelist", "weighted_edgelist", "graphml", "gexf", "gml", "pajek"]
)
def test_networkx_readers(form, tmp_path):
    getattr(nx, f"write_{form}")(nx.relabel_nodes(KARATE, str), tmp_path / "g")
    assert_is_karate(getattr(nx, f"read_{form}")(tmp_path / "g"))


@pytest.mark.parametrize("form", ["graphml", "gml", "pajek", "ncol", "lgl", "pickle"])
def test_igraph_readers(form, tmp_path):
    g = ig.Graph(34, list(KARATE.edges), vertex_attrs={"name": list(map(str, KARATE))})
    g.es["weight"] = [w for _, _, w in KARATE.edges(data="weight")]
    g.write(str(tmp_path / "g"), form)
    options = {"directed": False} if form in ("ncol", "lgl") else {}
    assert_is_karate(ig.read(str(tmp_path / "g"), form, **options))


def test_from_pandas_edgelist():
    assert_is_karate(nx.from_pandas_edgelist(nx.to_pandas_edgelist(KARATE), edge_attr=True))


def loops_only():
    return nx.Graph([(v, v) for v in range(3)])


def with_isolates():
    return nx.disjoint_union(nx.barbell_graph(4, 0), nx.empty_graph(2))


# The graph, and the count that each model chooses, where that is plain.
ODD = {
    "no nodes": (nx.Graph(), 0, 0),
    "one node": (nx.empty_graph(1), 1, 1),
    "no edges": (nx.empty_graph(4), 1, 4),
    "loops only": (loops_only(), 1, 3),
    "one edge": (nx.path_graph(2), 1, 1),
    "isolates": (with_isolates(), 4, 4),
    "components": (nx.disjoint_union_all([nx.complete_graph(3)] * 12), 12, 12),
    "clique": (nx.complete_graph(7), 1, 1),
    "star": (nx.star_graph(12), 1, 1),
    "square": (nx.cycle_graph(4), 1, 1),
    "bipartite": (nx.complete_bipartite_graph(4, 6), 1, 1),
    "path": (nx.path_graph(100), None, None),
}


@both_models_slowly
@pytest.mark.parametrize("name", ODD)
def test_odd_graphs_get_valid_answers(model, name):
    G, *counts = ODD[name]
    for count in {None, min(2, len(G)) or None, min(10, len(G)) or None}:
        partition = nf.fit(G, count, model=model, seed=0)
        assert_valid(partition.memberships, G)
        assert (count or counts[model == "modularity"]) in (None, partition.n_communities)
        values = [partition.objective, partition.modularity, *partition.selection.values()]
        for centrality in (None, "degree", "betweenness", "closeness", "eigenvector"):
            values += nf.bridgeness(G, partition, centrality=centrality).values()
        values += nf.effective_communities(partition.memberships).values()
        assert np.isfinite(values).all()
        assert list(nf.node_roles(G, partition)) == list(G)
        assert set().union(*nf.to_cover(partition)) == set(G)
    assert list(nf.bridgeness_stability(G, model=model, n_resamples=2, seed=0)) == list(G)


@both_models
def test_isolates_take_no_part(model):
    G = with_isolates()
    for count in (2, None):
        found = nf.fuzzy_communities(G, count, model=model, seed=0)
        alone = nf.fuzzy_communities(G.subgraph(range(8)), count, model=model, seed=0)
        np.testing.assert_array_equal(dense(found)[:8, :2], dense(alone))
        assert [found[8], found[9]] == ([{0: 1.0}] * 2 if count else [{2: 1.0}, {3: 1.0}])
        assert nf.node_roles(G, found)[8] == "outlier"


@both_models
def test_one_clique_has_no_bridges(model):
    assert set(nf.bridgeness(nx.complete_graph(6), model=model).values()) == {0.0}


@both_models
@pytest.mark.parametrize("cls", [nx.DiGraph, nx.MultiDiGraph])
def test_an_undirected_view_is_read_as_its_edges_report(model, cls):
    D, rng = cls(KARATE), np.random.default_rng(0)
    for *_, data in D.edges(data=True):
        data["weight"] = rng.random()
    D.remove_edge(0, 1)
    view = D.to_undirected(as_view=True)
    for graph in (view, view.subgraph(range(30))):
        plain = nx.empty_graph(graph, nx.MultiGraph)
        plain.add_edges_from(graph.edges(data=True))
        assert degrees(graph, model) == degrees(plain, model)


@pytest.mark.parametrize(
    "values", [[True, True], np.int8([3, -1]), np.float32([0.1, 0.7]), [2, -2]]
)
@pytest.mark.parametrize("weight", ["weight", None])
def test_repeated_entries_add_up_as_in_scipy(values, weight):
    rows, columns = np.nonzero(A)
    data = np.append(np.ones(len(rows), np.array(values).dtype), [*values, *values])
    entries = sp.coo_array((data, ([*rows, 0, 0, 33, 33], [*columns, 33, 33, 0, 0])))
    assert nf.fit(entries, weight=weight, seed=0) == nf.fit(entries.tocsr(), weight=weight, seed=0)
    assert entries.nnz == len(data)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("varied", [False, True])
def test_igraph_is_read_as_its_edge_list(directed, varied):
    rng = np.random.default_rng(0)
    edges, weights = (
        rng.integers(9, size=(60, 2)),
        rng.normal(size=60) if varied else np.full(60, 2),
    )
    expected = np.zeros((10, 10))
    np.add.at(expected, tuple(edges.T), weights)
    arcs = read_graph(ig.Graph(10, edges.tolist(), directed), weights).weight_matrix
    np.testing.assert_allclose(arcs.toarray(), expected if directed else expected + expected.T)


def test_a_graph_past_the_indices_is_refused_at_once():
    with pytest.raises(nf.FuzzyInputError, match="32-bit"):
        nf.fit(sp.coo_array(([1.0], ([0], [1])), shape=(2**31, 2**31)))
    zeros = np.broadcast_to(np.int32(0), 2**31)
    many = sp.coo_array((4, 4))
    many.data, many.coords = zeros, (zeros, zeros)
    with pytest.raises(nf.FuzzyInputError, match="1,073,741,824 edges"):
        nf.fit(many)
