"""Matrices of similarities and correlations."""

import tracemalloc

import datasets
import metrics
import networkx as nx
import numpy as np
import pandas as pd
import planted
import pytest
import scipy.sparse as sp
from scipy.spatial.distance import cdist
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics.pairwise import cosine_similarity, rbf_kernel
from support import both_models, dense_modularity, labels_of, needs_data, random_graphs

import nx_fuzzy as nf
from nx_fuzzy.core.dense_blocks import cell_blocks, padded_blocks
from nx_fuzzy.core.thinning import thin
from nx_fuzzy.inputs.graphs.reader import read_graph

GROUPS = np.arange(100) // 25


@both_models
@pytest.mark.parametrize("count", [None, 4])
@pytest.mark.parametrize("background", [0.1, 0.6])
def test_groups_on_a_background(model, count, background):
    A = np.where(GROUPS[:, None] == GROUPS, 1, background)
    partition = nf.fit(A, count, model=model, seed=1)
    assert (ami(GROUPS, labels_of(partition)), partition.neighbors) == (pytest.approx(1), 10)
    U = partition.matrix.toarray()
    assert partition.modularity == pytest.approx(dense_modularity(nx.from_numpy_array(A), U))


@random_graphs  # with all ties and a background of 0.95, the groups last for one resolution only
@pytest.mark.parametrize("neighbors", [None, "auto", 60])
@pytest.mark.parametrize("options", [{}, {"n_communities": 4}, {"resolution": 1}])
def test_no_background_washes_groups_away(neighbors, options):
    for seed, background in enumerate(np.linspace(0.05, 0.95, 7)):
        noise = np.random.default_rng(seed).uniform(0, 0.01, (100, 100))
        A = np.where(GROUPS[:, None] == GROUPS, 1, background) + noise + noise.T
        partition = nf.fit(A, neighbors=neighbors, seed=seed, **options)
        assert ami(GROUPS, labels_of(partition)) > 0.99, background


@pytest.mark.parametrize("form", [lambda R: R, abs, lambda R: (1 + R) / 2])
def test_planted_correlations(form):
    R, labels = planted.correlations([8, 12, 20, 40, 80], seed=0)
    assert ami(labels, labels_of(nf.fit(form(R), seed=0))) > 0.95


def test_opposites_stay_apart():
    R, labels = planted.correlations([20, 20, 30, 30], seed=0, opposite=True)
    assert ami(labels, labels_of(nf.fit(R, seed=0))) == pytest.approx(1)


def test_tables_kernels_and_complete_graphs():
    X, labels = make_blobs(120, 30, centers=4, random_state=0)
    table = pd.DataFrame(X.T, columns=[f"gene{k}" for k in range(120)]).corr()
    assert nf.fit(table).nodes == tuple(table.columns)
    for G in (table, cosine_similarity(X), rbf_kernel(X, gamma=1e-3), nx.Graph(table)):
        assert ami(labels, labels_of(nf.fit(G, seed=0))) == pytest.approx(1)


@random_graphs
def test_sparse_and_unweighted_graphs_are_untouched():
    for G in (nx.les_miserables_graph(), nx.gnp_random_graph(60, 0.8, seed=0)):
        assert nf.fit(G, seed=0) == nf.fit(G, neighbors=None, seed=0)
        assert nf.fit(G, seed=0).neighbors is None


@pytest.mark.parametrize("density", [0.15, 1])
def test_thinning_against_a_loop(density):
    rng, n, k = np.random.default_rng(0), 40, 5
    A = np.triu(rng.normal(0.3, 0.4, (n, n)) * (rng.random((n, n)) < density), 1)
    A, kept = A + A.T, np.zeros((n, n))
    for i, row in enumerate(A):
        best = [j for j in np.argsort(-row)[:k] if row[j] > 0]
        rest = np.delete(row, [i, *best[: k - 1]]).mean()
        kept[i, best] = row[best] - max(rest, 0)
        kept[i] = row if np.count_nonzero(row) <= k else kept[i]
    for blocks in (cell_blocks(A), padded_blocks(sp.csr_array(A))):
        np.testing.assert_allclose(thin(n, blocks, k).toarray(), (kept + kept.T) / 2)


def test_tied_weights_are_cut_without_regard_to_order():
    labels = np.repeat(range(5), [4, 6, 15, 25, 50])
    assert ami(labels, labels_of(nf.fit(np.where(labels[:, None] == labels, 1, 0.5)))) > 0.999
    assert nf.fit(nx.complete_graph(30), neighbors=3, seed=0).n_communities == 1


@pytest.mark.parametrize("directed", [False, True])
def test_a_large_matrix_is_read_in_place(directed):
    R, labels = planted.correlations([150] * 10, seed=0, observations=100, opposite=True)
    R[0, 1] += directed
    before = R.copy()
    as_sparse = nf.fit(sp.csr_array(R), seed=0)
    tracemalloc.start()
    partition = nf.fit(R, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < R.nbytes
    np.testing.assert_array_equal(R, before)
    assert ami(labels, labels_of(partition)) > 0.99
    assert partition.modularity == pytest.approx(as_sparse.modularity)
    assert nf.node_roles(R, partition) == nf.node_roles(sp.csr_array(R), partition)
    R[7, 900] = np.nan
    with pytest.raises(nf.FuzzyInputError, match=r"\(7, 900\)"):
        nf.fit(R)


def test_one_changed_entry_makes_a_large_sparse_matrix_directed():
    A = planted.large(50_000)[0]
    assert not read_graph(A).directed
    A.data[12_345] = 2
    assert read_graph(A).directed


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "correlation"])
def test_distances_draw_a_warning(metric):
    X, labels = make_blobs(90, 20, centers=3, random_state=0)
    distances = cdist(X, X, metric)
    np.fill_diagonal(distances, 0)
    with pytest.warns(UserWarning, match="look like distances"):
        nf.fit(distances)
    similar = np.exp(-((distances / np.median(distances)) ** 2))
    np.fill_diagonal(similar, 0)
    assert ami(labels, labels_of(nf.fit(similar, seed=0))) == pytest.approx(1)


@pytest.mark.parametrize("value", [0, -1, "all", 2.5, True])
def test_bad_neighbors(value):
    with pytest.raises((nf.FuzzyInputError, TypeError), match="neighbors"):
        nf.fit(nx.path_graph(4), neighbors=value)


@pytest.mark.parametrize("size", [20, 150])
def test_a_variable_between_two_groups_is_their_bridge(size):
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(3, 500))
    X = np.vstack([factors.repeat(size, axis=0), factors[0] + factors[1]])
    R = np.corrcoef(X + rng.normal(size=X.shape))
    *others, mixed = nf.bridgeness(R, seed=0).values()
    assert max(others) == 0
    assert mixed > 0.15


@pytest.mark.parametrize("n", [60, 1_200])
@pytest.mark.parametrize("widened", [False, True])
def test_rounding_does_not_make_a_matrix_directed(n, widened):
    X = np.random.default_rng(0).normal(size=(n, 30))
    R = np.corrcoef(X, dtype="float32")
    assert (R != R.T).any()
    graph = read_graph(R.astype(float) if widened else R)
    assert not graph.directed
    assert graph.adjacency[0, 1] == pytest.approx(R[0, 1], rel=1e-5)
    R[0, 1] += 1e-3
    assert read_graph(R).directed


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_rounding_on_the_diagonal_does_not_hide_distances(dtype):
    X, _ = make_blobs(90, 20, centers=3, random_state=0)
    distances = 1 - np.corrcoef(np.vstack([X, X[:5]]), dtype=dtype)
    assert distances.diagonal().any()
    with pytest.warns(UserWarning, match="look like distances"):
        nf.fit(distances, 3)


def test_a_large_matrix_is_summarised_in_place():
    R, labels = planted.correlations([150] * 10, seed=0, observations=100)
    tracemalloc.start()
    summary = nf.describe_communities(R, labels)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < R.nbytes
    expected = nf.describe_communities(sp.csr_array(R), labels)
    for key, fields in summary.items():
        assert fields["conductance"] == pytest.approx(expected[key]["conductance"])
        assert fields["central"] == expected[key]["central"]


@pytest.mark.parametrize("form", [np.array, np.abs])
def test_noise_variables_are_outliers_and_no_bridges(form):
    rng = np.random.default_rng(0)
    signals = rng.normal(size=(5, 100))
    X = np.vstack([signals.repeat(60, axis=0), np.zeros((300, 100)), signals[0] + signals[1]])
    R = form(np.corrcoef(X + rng.normal(size=X.shape)))
    roles = list(nf.node_roles(R, found := nf.fit(R, seed=0)).values())
    assert np.mean(list(nf.bridgeness(R, found).values())[:300]) < 0.005
    assert roles[300:600].count("bridge") <= 15 < 150 < roles[300:600].count("outlier")
    assert roles[:300].count("regular") >= 297
    assert roles[600] == "bridge"


def two_parties(seed=0):
    """Counts of joint signatures, among people whose activity is very unequal."""
    rng, party = np.random.default_rng(seed), np.arange(200) % 2
    activity = rng.lognormal(0, 1, 200)
    means = np.outer(activity, activity) * np.where(party[:, None] == party, 6, 2)
    upper = np.triu(rng.poisson(means), 1)
    return upper + upper.T, party


def test_dense_counts_keep_all_their_ties():
    A, party = two_parties()
    found = nf.fit(A, seed=0)
    assert (found.n_communities, found.neighbors) == (2, None)
    assert ami(party, labels_of(found)) > 0.95
    assert nf.fit(A, 2, model="similarity", n_init=1, seed=0).neighbors == 11
    A[0, 1] = A[1, 0] = A[0, 1] + 1
    assert nf.refit(A, found, seed=0).objective == pytest.approx(found.objective, rel=0.01)


@pytest.mark.parametrize("odd", [1.000001, 0.5, 3])
def test_a_few_odd_weights_do_not_switch_the_method(odd):
    A = planted.groups(GROUPS, 0.9, 0.3, 0).toarray()
    plain = nf.fit(A, seed=0)
    for v in (0, 30):
        u = A[v].argmax()
        A[v, u] = A[u, v] = odd
    found = nf.fit(A, seed=0)
    assert found.neighbors is None
    assert nf.compare_communities(found, plain, "degrees") > 0.995
    assert found.objective == pytest.approx(plain.objective, rel=0.01)


@needs_data
@pytest.mark.parametrize(
    ("name", "least"), list(zip(datasets.COUNTS, [0.7, 0.48, 0.53], strict=True))
)
def test_real_dense_counts(name, least):
    A = datasets.matrix(name)
    assert metrics.ami(nf.fit(A, seed=0), datasets.known_cover(name), A.shape[0]) >= least


def test_similarities_are_not_taken_for_counts():
    """Two variables may be far more alike than any others, or most pairs hardly alike at all."""
    X = planted.answers([20] * 3, 100, 0)[0] + np.random.default_rng(0).normal(0, 1.5, (100, 60))
    X[:, 1] = X[:, 0]
    points = np.linspace(0, 1, 300)[:, None]
    for A in (np.abs(np.corrcoef(X.T)), rbf_kernel(points, gamma=2000) + 1e-4):
        assert nf.fit(A, 3, seed=0).neighbors is not None
