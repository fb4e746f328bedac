"""The Poisson model through the public calls, and when "auto" takes it."""

import pickle

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import planted
import pytest
import scipy.sparse as sp
from sklearn.neighbors import kneighbors_graph
from support import assert_valid, from_chances, karate, needs_data, random_graphs, run_python

import nx_fuzzy as nf

A, SHARES = planted.overlapping(400, 8, 36, [1, 2, 2, 2, 3], seed=0)


def poisson(G, count=None, seed=0, **options):
    return nf.fit(G, count, model="poisson", seed=seed, **options)


@pytest.mark.parametrize(
    "case", ["2 of 10", "2 of 40, skewed", "4 offices crossed with 6 projects"]
)
@pytest.mark.parametrize("is_given", [False, True])
def test_the_default_finds_heavy_overlap(case, is_given):
    graph, shares = planted.HEAVY_OVERLAP[case](0)
    found = nf.fit(graph, shares.shape[1] if is_given else None, seed=0)
    assert (found.model, found.resolution, found.smoothing) == ("poisson", None, None)
    assert nf.compare_communities(found, shares) > 0.93
    assert max(found.selection, key=found.selection.get) == found.n_communities
    assert found.objective > 0 < found.selection[found.n_communities]


@pytest.mark.parametrize("size", [3, 4, 5, 10, 30])
@pytest.mark.parametrize("count", [None, 2])
def test_the_connector_of_a_barbell_is_half_and_half(size, count):
    for seed in range(3):
        rows = poisson(nx.barbell_graph(size, 1), count, seed).memberships
        assert rows[size] == pytest.approx({0: 0.5, 1: 0.5}, abs=0.01)
        assert len(rows[0]) == 1


ODD = [nx.empty_graph(0), nx.empty_graph(3), nx.path_graph(2), nx.path_graph(3), nx.path_graph(60),
       nx.star_graph(40), nx.complete_graph(9), nx.complete_bipartite_graph(4, 7),
       nx.caveman_graph(30, 2), nx.grid_2d_graph(9, 9), nx.cycle_graph(5, nx.DiGraph),
       nx.disjoint_union(karate(), nx.empty_graph(3))]  # fmt: skip


@random_graphs
@pytest.mark.parametrize("G", ODD, ids=str)
def test_it_ends_on_any_graph(G):
    assert_valid(poisson(G).memberships, G)
    for count in {1, 2, 3, len(G)} & set(range(1, len(G) + 1)):
        assert_valid((found := poisson(G, count)).memberships, G)
        assert found.n_communities == count


@random_graphs
@pytest.mark.parametrize("seed", range(12))
def test_options_hold_on_random_weighted_graphs(seed):
    rng = np.random.default_rng(seed)
    G = nx.gnm_random_graph(n := int(rng.integers(8, 60)), int(rng.integers(4, 3 * n)), seed=seed)
    nx.set_edge_attributes(G, {edge: rng.lognormal(0, 3) for edge in G.edges}, "weight")
    fixed, labels = {0: {2: 1.0}, 1: {0: 0.25, 1: 0.75}}, np.arange(n) % 3
    for count in (None, 5):
        rows = (found := poisson(G, count, fixed=fixed)).memberships
        assert_valid(rows, G)
        assert {v: rows[v] for v in fixed} == fixed
        used = {k for row in rows.values() for k in row}
        assert found.n_communities == len(used) == (count or max(max(used) + 1, 3))
        assert poisson(G, count, initial=labels).n_communities == (count or 3)
    for nodes in nf.dominant_communities(found := poisson(G, min_size=6)):
        assert len(nodes) >= 6 or not any(nx.node_boundary(G, nodes))
    G.add_edges_from([(0, "new"), ("new", "newer"), (2, 3)])
    assert list(nf.refit(G, found, seed=0).memberships) == list(G)


def test_pins_starts_pruning_and_limits(capsys):
    pins = {int(v): c for c in range(8) for v in np.flatnonzero(SHARES[:, c] == 1)[:2]}
    for options in ({"fixed": pins}, {"initial": SHARES.argmax(axis=1)}):
        assert np.abs(poisson(A, **options).matrix - SHARES).sum() / 2 < 0.12 * 400
    assert poisson(A, prune=0.3, n_init=1).matrix.data.min() > 0.2
    with pytest.warns(nf.ConvergenceWarning, match="max_iter=1 "):
        assert not poisson(A, max_iter=1, tol=1e-9).converged
    assert poisson(A, tol=1e-7).n_iter > poisson(A, progress=True).n_iter
    assert "100%" in capsys.readouterr().err


def test_the_unit_and_detached_pieces_change_nothing():
    G = nx.les_miserables_graph()
    matrix = sp.csr_array(nx.to_scipy_sparse_array(G), dtype=float)
    expected = poisson(matrix).matrix.toarray()
    for unit in (1e-9, 3.7, 1e12):
        assert np.array_equal(poisson(matrix * unit).matrix.toarray(), expected)
    more = nf.fit(sp.block_diag([A, *[1 - np.eye(3)] * 30, np.zeros((2, 2))]), seed=0)
    assert (more.model, more.n_communities) == ("poisson", 8 + 32)
    assert (more.matrix[:400, :8] != nf.fit(A, seed=0).matrix).nnz == 0


@pytest.mark.slow
def test_threads_change_nothing():
    code = """
        import sys; sys.path.append("benchmarks")
        import planted, nx_fuzzy as nf
        found = nf.fit(planted.large(10**5)[0], model="poisson", seed=0)
        print(found.objective, hash(tuple(found.matrix.data)))
    """
    assert run_python(code, NUMBA_NUM_THREADS="1") == run_python(code, NUMBA_NUM_THREADS="3")


def test_what_it_cannot_do_names_the_model_to_use():
    signed, correlations = planted.camps(60, 2, 10, 0)[0], planted.correlations([20, 20], 0)[0]
    calls = [
        lambda: poisson(signed),
        lambda: poisson(np.abs(correlations)),
        lambda: poisson(A, resolution=2),
        lambda: nf.fuzzy_levels(A, model="poisson"),
    ]
    for call in calls:
        with pytest.raises(nf.FuzzyInputError, match="model='modularity'"):
            call()
    with pytest.raises(nf.FuzzyInputError, match="model='similarity'"):
        poisson(A, max_distance=2)


def test_a_random_graph_draws_the_warning_of_chance():
    for model in ("poisson", "auto"):
        with pytest.warns(UserWarning, match="no more structure than chance"):
            found = nf.fit(nx.gnm_random_graph(600, 5000, seed=0), model=model, seed=0)
    assert found.model == "modularity"


@pytest.mark.parametrize(
    "options",
    [{"model": "modularity"}, {"resolution": 1}, {"smoothing": 0}, {"max_size": 90},
     {"max_iter": 3}, {"density": 0.2}, {"neighbors": 20}, {"initial": SHARES}],
)  # fmt: skip
@random_graphs
def test_auto_stays_where_an_option_needs_the_modularity_model(options):
    assert nf.fit(A, seed=0, **options).model == "modularity"


@pytest.mark.parametrize(("n", "count", "leaves"), [(600, 5, 0), (200, 10, 0), (400, 10, 100)])
def test_every_seed_finds_the_committees(n, count, leaves):
    rng = np.random.default_rng(0)
    seats = rng.random((n, count)).argsort(axis=1) < 2
    G = from_chances(0.005 + 0.25 * (1 * seats) @ seats.T)
    G.add_edges_from((n + leaf, leaf) for leaf in range(leaves))
    assert {nf.fit(G, seed=seed).model for seed in range(4)} == {"poisson"}


@pytest.mark.slow
def test_every_seed_switches_where_the_search_finds_each_pair_of_committees():
    rng = np.random.default_rng(0)
    seats = np.eye(5)[[rng.choice(5, 2, replace=False) for _ in range(1000)]].sum(axis=1)
    G = from_chances(0.005 + 0.25 * seats @ seats.T)
    assert {nf.fit(G, seed=seed).model for seed in range(8)} == {"poisson"}


def test_snapshots_with_a_count_switch_too():
    found = nf.fit_snapshots([A, A], n_communities=8, seed=0)
    assert [x.model for x in found] == ["poisson"] * 2


def test_auto_stays_on_ordinary_graphs():
    weak = planted.groups(np.arange(1000) // 100, 0.1, 0.009, 0)
    for G in (karate(), nf.four_group_graph(seed=1), weak, planted.mixture("continuum", 0)[0]):
        assert nf.fit(G, seed=0).model == "modularity"


@needs_data
@pytest.mark.parametrize("name", ["eu_core", "fb100_reed_year", "wikispeedia_subjects"])
def test_auto_stays_on_real_networks_with_much_mixing(name):
    assert nf.fit(datasets.matrix(name), seed=0).model == "modularity"


@random_graphs
def test_every_call_works_where_auto_switches():
    G = nx.Graph(A)
    found = nf.fit(G, seed=0)
    assert found.model == "poisson"
    assert pickle.loads(pickle.dumps(found)) == found == nf.refit(G, found)
    assert nf.fuzzy_levels(G, seed=0) == [found]
    assert nf.fuzzy_communities(G, seed=0, backend="fuzzy") == found.memberships
    assert nf.community_fuzzy(ig.Graph.from_networkx(G), seed=0).partition.model == "poisson"
    assert len(nf.find_bridges(G, found)) > 20 < len(nf.describe_nodes(G, found))
    assert len(nf.describe_communities(G, found)) == 8
    assert "poisson" in found._repr_html_()
    assert nf.plot_selection(found).get_ylabel() == "nats saved per edge"
    assert len(nf.draw(G, found).get_legend().get_texts()) == 8
    for given in (found, None):
        table = nf.bridgeness_stability(G, given, n_resamples=3, seed=0)
        assert np.mean([abs(row["mean"] - row["bridgeness"]) for row in table.values()]) < 0.05
    assert nf.refit(G, found, resolution=1, seed=0).model == "modularity"
    G.add_edge(0, 1, weight=-1)
    assert nf.refit(G, found, seed=0).model == "modularity"


def test_a_refit_keeps_the_keys_and_sees_a_new_group():
    before = nf.fit(nx.Graph(A[:380, :380]), seed=0)
    G = nx.Graph(A)
    G.add_edges_from([*nx.complete_graph(range(400, 425)).edges, (0, 400), (1, 401)])
    after = nf.refit(G, before, seed=0)
    assert (after.model, after.communities) == ("poisson", tuple(range(9)))
    assert after.memberships[410] == {8: 1.0}
    assert np.abs(after.matrix[:380, :8] - before.matrix).sum() / 2 < 0.05 * 380
    assert nf.compare_communities(after.matrix[:400, :8], SHARES) > 0.9


@pytest.mark.parametrize("memory", [0, 0.5, 1])
@pytest.mark.parametrize("model", ["poisson", "auto"])
def test_snapshots(model, memory):
    series = [planted.overlapping(400, 8, 36, SHARES > 0, seed)[0] for seed in range(3)]
    for found in nf.fit_snapshots(series, model=model, memory=memory, seed=0):
        assert (found.model, found.communities) == ("poisson", tuple(range(8)))
        assert nf.compare_communities(found, SHARES) > 0.9


@random_graphs
def test_auto_stays_on_clouds_of_noise():
    points = np.random.default_rng(0).normal(size=(1000, 10))
    for G in (kneighbors_graph(points, 30), nx.random_geometric_graph(600, 0.8, dim=10, seed=0)):
        assert nf.fit(G, seed=0).model == "modularity"
