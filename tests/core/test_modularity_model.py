import random

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from metrics import overlapping_nmi, roc_auc
from scipy.special import gammaln
from support import (
    CLASSES,
    assert_valid,
    dense_modularity,
    fit_adjacency,
    karate,
    modularity_objective,
    needs_data,
    random_graph,
    random_graphs,
    run_python,
)

import nx_fuzzy as nf
from nx_fuzzy.core.crisp.block_model import Scores
from nx_fuzzy.core.crisp.leiden import AggregateGraph, Index, Partition, move_nodes
from nx_fuzzy.core.crisp.search import Search
from nx_fuzzy.inputs.graphs.reader import read_graph

SHARED = [*datasets.LABELLED, *datasets.FACEBOOK, *datasets.LFR]


def fit(G, count=None, **options):
    return nf.fit(G, count, model="modularity", seed=0, **options)


def shared_graph(name):
    if name in ("uk_faculty", "macaque"):
        return ig.Graph.from_networkx(nx.Graph(getattr(datasets, name)()))
    return datasets.igraph_graph(name)


@random_graphs
@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("options", [{}, {"resolution": 1.7}, {"count": 3}, {"prune": 0}])
def test_objective_is_the_dense_formula(cls, options):
    G = random_graph(cls, 4)
    partition = fit(G, **options)
    U, A = partition.matrix.toarray(), fit_adjacency(G)
    assert partition.objective == pytest.approx(modularity_objective(U, A, partition.resolution))
    assert partition.modularity == pytest.approx(dense_modularity(G, U), abs=1e-12)


def test_objective_of_a_crisp_partition_is_one_minus_modularity():
    G = nx.karate_club_graph()
    partition = fit(G, fixed="club", resolution=1.3)
    Q = nx.community.modularity(G, nf.dominant_communities(partition), resolution=1.3)
    assert partition.objective / (2 * G.size("weight")) == pytest.approx(1 - Q, abs=1e-12)


def test_two_triangles_split_their_shared_node():
    G = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)])
    assert fit(G).memberships[2] == pytest.approx({0: 0.5, 1: 0.5}, abs=1e-5)


@pytest.mark.parametrize("factor", [1e-200, 0.1, 7, 1e200])
def test_scaling_the_weights_changes_nothing(factor):
    A = nx.to_scipy_sparse_array(nx.les_miserables_graph(), dtype=float)
    plain, scaled = fit(A), fit(A * factor)
    assert plain.resolution != 1
    assert (scaled.memberships, scaled.resolution) == (plain.memberships, plain.resolution)


def test_description_length_and_resolution_follow_their_formulas():
    G, labels = karate(), np.arange(34, dtype=Index) // Index(12)
    partition = Partition.of(AggregateGraph.of(read_graph(G).adjacency), labels, 1.0)
    groups = [np.flatnonzero(labels == r).tolist() for r in range(3)]
    n, m, e = np.array([(len(g), G.subgraph(g).size(), nx.volume(G, g)) for g in groups]).T

    def ln(x):
        return gammaln(x + 1)

    def choose(a, b):
        return ln(a) - ln(b) - ln(a - b)

    inside, outside = m.sum(), 78 - m.sum()
    whole = ln(156) - ln(78) - 78 * np.log(2) + choose(34 + 156 - 1, 156)
    length = (ln(e) - ln(m) - m * np.log(2) + choose(n + e - 1, e) - ln(n)).sum() - ln(outside)
    length += choose(inside + 2, inside) + choose(33, 2) + ln(34)
    # Each edge that leaves picks a pair of communities by their shares.
    shares = (e - 2 * m) / (2 * outside)
    pairs = sum(shares[r] * shares[s] for r in range(3) for s in range(r))
    between = outside * np.log(pairs) - (e - 2 * m) @ np.log(shares)
    between += choose(2 * outside + 2, 2 * outside)
    scores = Scores([partition], 78)
    assert scores.compression()[0] == pytest.approx((whole - length - between) / 78)
    assert scores.modularity()[0] == pytest.approx(nx.community.modularity(G, groups))

    expected = (e**2).sum() / 156
    w_in, w_out = 2 * inside / expected, 2 * outside / (156 - expected)
    assert partition.implied_resolution() == pytest.approx((w_in - w_out) / np.log(w_in / w_out))


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", [*SHARED, "uk_faculty", "macaque", "netscience", "dblp"])
def test_crisp_start_is_connected_and_as_good_as_igraphs_leiden(name):
    g = shared_graph(name)
    g.delete_vertices(g.vs.select(_degree=0))
    links = read_graph(g, None).adjacency
    repeats = 1 if name == "dblp" else 9
    searches = [
        Search(AggregateGraph.of(links), g.ecount(), np.random.default_rng(s))
        for s in range(repeats)
    ]
    ours = [
        search.improve(search.graph.singletons(), 1.0, 2).labels.tolist() for search in searches
    ]
    random.seed(0)
    theirs = np.median([g.community_leiden("modularity").modularity for _ in range(repeats)])
    assert np.median([g.modularity(labels) for labels in ours]) >= 0.99 * theirs
    inner = sp.coo_array(links)
    inner.data = np.equal(*np.array(ours[0])[[inner.row, inner.col]]).astype(float)
    inner.eliminate_zeros()
    assert sp.csgraph.connected_components(inner)[0] == max(ours[0]) + 1


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("name", [*SHARED, "uk_faculty", "macaque", "netscience"])
def test_exact_count(name):
    g = shared_graph(name)
    known = {"uk_faculty": 3, "macaque": 4, "netscience": 30}.get(name) or len(
        datasets.known_cover(name)
    )
    for count in {2, known, 2 * known}:
        partition = fit(g, count)
        assert partition.n_communities == len(nf.dominant_communities(partition)) == count
        assert_valid(partition.memberships, range(g.vcount()))


@needs_data
@pytest.mark.parametrize(
    ("name", "least"), [("lfr_light", 0.99), ("lfr_heavy", 0.96), ("lfr_fourfold", 0.88)]
)
def test_planted_overlaps_are_recovered(name, least):
    g, known = datasets.igraph_graph(name), datasets.known_cover(name)
    partition = nf.fit(g, seed=0)
    assert overlapping_nmi(nf.to_cover(partition), known, g.vcount()) >= least
    shared = np.bincount([v for community in known for v in community]) > 1
    values = np.array(list(nf.bridgeness(g, partition).values()))
    assert roc_auc(values[shared], values[~shared]) >= 0.99


def test_many_components_are_merged_evenly():
    G = nx.disjoint_union_all([nx.complete_graph(3)] * 600)
    sizes = list(map(len, nf.dominant_communities(fit(G, 4))))
    assert len(sizes) == 4
    assert max(sizes) < 3 * min(sizes)


def test_a_hub_of_many_communities_stays_sparse():
    G = nx.windmill_graph(200, 8)
    partition = fit(G, prune=0, resolution=20)
    assert partition.n_communities > 100
    assert max(map(len, partition.memberships.values())) <= 32


@pytest.mark.parametrize(
    ("n", "options", "model"),
    [
        (10, {}, "modularity"),
        (1001, {}, "modularity"),
        (1001, {"similarity": "adjacency"}, "similarity"),
        (1001, {"one_way": "unknown"}, "similarity"),
        (10, {"resolution": 1}, "modularity"),
    ],
)
def test_auto_chooses_by_option_alone(n, options, model):
    G = nx.empty_graph(n)
    G.add_edge(0, 1)
    assert nf.fit(G, seed=0, **options).model == model


@pytest.mark.slow
def test_the_number_of_threads_changes_nothing():
    code = """
        import numpy as np, scipy.sparse as sp, nx_fuzzy as nf
        rng = np.random.default_rng(0)
        u = rng.integers(30_000, size=300_000)
        v = (u + rng.geometric(0.02, size=len(u))) % 30_000
        found = nf.fit(sp.coo_array((rng.random(len(u)), (u, v))), seed=0)
        print(found.objective, found.n_communities, found.matrix.data.tobytes().hex()[::9973])
    """
    assert run_python(code, NUMBA_NUM_THREADS="1") == run_python(code, NUMBA_NUM_THREADS="3")


@pytest.mark.parametrize("seed", range(5))
def test_nodes_that_gain_with_no_neighbour_may_be_skipped(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.normal(1, 1, (200, 200)) * (rng.random((200, 200)) < 0.05), 1)
    graph = AggregateGraph.of(sp.csr_array(upper + upper.T))
    alone = graph.singletons()
    merges_below = Partition.summing_up(alone, graph, 1.0).merges_below
    resolution = np.quantile(merges_below, 0.4) * 1.001
    everyone, _ = move_nodes(graph, alone, resolution, 7)
    some, _ = move_nodes(graph, alone, resolution, 7, only=merges_below > resolution)
    assert everyone.n_communities < 180
    assert some.labels.tolist() == everyone.labels.tolist()


def test_moves_end_even_where_they_cycle():
    # Each node follows the next, which never follows back.
    level = AggregateGraph.of(sp.csr_array(np.roll(np.eye(3), 1, axis=1)))
    found = Search(level, 3, np.random.default_rng(0)).improve(level.singletons(), 1.4)
    assert len(found.labels) == 3 == found.sizes.sum()
