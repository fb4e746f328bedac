import tracemalloc

import datasets
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from support import (
    CLASSES,
    assert_valid,
    dense,
    dense_modularity,
    karate,
    needs_data,
    paper_gradient,
    paper_objective,
    paper_targets_and_weights,
    random_graph,
)

import nx_fuzzy as nf
from nx_fuzzy.core.similarity.descent import Projector
from nx_fuzzy.core.similarity.objective import build_objective
from nx_fuzzy.core.similarity.priors import Priors
from nx_fuzzy.inputs.graphs.reader import read_graph


def planted_groups(G):
    return {frozenset(v for v in G if G.nodes[v]["group"] == k) for k in range(4)}


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("kind", ["plain", "adjustment", "support"])
def test_objective_and_gradient_match_the_paper_and_finite_differences(cls, kind):
    G, rng = random_graph(cls, 1), np.random.default_rng(0)
    prior = rng.choice([0, 1, 1, 2.5], size=(14, 14))  # not symmetric, as the paper allows
    priors, prior = {
        "plain": (Priors(), None),
        "adjustment": (Priors(adjustment=sp.csr_array(prior - 1)), prior),
        "support": (Priors(support=sp.csr_array(prior)), prior),
    }[kind]
    objective = build_objective(read_graph(G).adjacency, priors)
    T, W = paper_targets_and_weights(G, prior)
    U = rng.dirichlet(np.ones(3), 14)

    value, quarter = objective(U)
    assert value == pytest.approx(paper_objective(U, T, W), rel=1e-12)
    np.testing.assert_allclose(4 * quarter, paper_gradient(U, T, W), atol=1e-11)
    for nudge in 1e-6 * np.eye(U.size).reshape(-1, *U.shape):
        slope = (objective(U + nudge)[0] - objective(U - nudge)[0]) / 2e-6
        assert slope == pytest.approx(4 * quarter[nudge > 0][0], abs=1e-6)


def test_projection_is_the_nearest_point_of_the_simplex():
    rows = np.random.default_rng(0).normal(size=(200, 6))
    projected = Projector(6)(rows.copy())
    np.testing.assert_allclose(projected.sum(axis=1), 1)
    assert (projected >= 0).all()
    # No corner makes an acute angle with the residual.
    residual = rows - projected
    assert (residual - (residual * projected).sum(axis=1, keepdims=True) <= 1e-12).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("load", "count", "lowest", "slack"),
    [
        (karate, 2, 254.715, 1e-3),
        (karate, 4, 103.898, 1e-3),
        pytest.param(datasets.uk_faculty, 3, 787.412, 1e-3, marks=needs_data),
        pytest.param(datasets.uk_faculty, 6, 527.124, 1e-3, marks=needs_data),
        pytest.param(datasets.netscience, 30, 1057.99, 1e-2, marks=needs_data),
    ],
)
def test_default_starts_reach_the_lowest_known_objective(load, count, lowest, slack):
    G = load()
    for seed in range(8):
        assert nf.fit(G, count, prune=0, model="similarity", seed=seed).objective == pytest.approx(
            lowest, rel=slack
        )


def test_barbell_connector_is_shared_evenly():
    G = nx.barbell_graph(4, 1)
    memberships = nf.fuzzy_communities(G, 2, model="similarity", seed=0)
    assert memberships[4] == pytest.approx({0: 0.5, 1: 0.5}, abs=1e-4)
    values = nf.bridgeness(G, memberships)
    assert values[4] == pytest.approx(1, abs=1e-3)
    assert [values[v] for v in (0, 1, 2, 6, 7, 8)] == pytest.approx([0] * 6, abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_count_on_the_four_group_benchmark(seed):
    G = nf.four_group_graph(seed=seed)
    partition = nf.fit(G, model="similarity", seed=seed)
    assert partition.n_communities == 4
    assert partition.selection[5] > partition.selection[4]  # so it was the guard that chose


def test_washed_out_degrees_still_point_to_the_planted_groups():
    G = nf.four_group_graph(6000, 28, 4, seed=0)
    found = nf.dominant_communities(nf.fit(G, 4, model="similarity", n_init=1, seed=0))
    assert set(map(frozenset, found)) == planted_groups(G)


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize(
    ("load", "low", "high"), [(datasets.uk_faculty, 5, 7), (datasets.netscience, 24, 38)]
)
def test_count_on_real_networks(load, low, high):
    for seed in range(3):
        assert low <= nf.fit(load(), model="similarity", seed=seed).n_communities <= high


def test_the_papers_own_rule_takes_the_highest_score():
    G = nf.four_group_graph(128, 12, 4, seed=0)
    partition = nf.fit(G, criterion="fuzzy_modularity", seed=0)
    assert partition.n_communities == max(partition.selection, key=partition.selection.get)
    assert partition.selection[partition.n_communities] == pytest.approx(partition.modularity)
    assert partition.n_communities > nf.fit(G, model="similarity", seed=0).n_communities == 4


def test_pruning_drops_small_degrees_and_rescales():
    full = dense(nf.fuzzy_communities(karate(), 4, prune=0, model="similarity", seed=0))
    pruned = dense(nf.fuzzy_communities(karate(), 4, prune=0.4, model="similarity", seed=0))
    kept = np.where((full >= 0.4) | (full.max(axis=1, keepdims=True) < 0.4), full, 0)
    kept /= kept.sum(axis=1, keepdims=True)
    assert (full.max(axis=1) < 0.4).any()
    np.testing.assert_allclose(np.sort(pruned), np.sort(kept), atol=1e-12)


@pytest.mark.parametrize("cls", CLASSES)
def test_partition_reports_on_the_returned_degrees(cls):
    G = random_graph(cls, 2)
    partition = nf.fit(G, 3, model="similarity", seed=0)
    U = partition.matrix.toarray()
    assert_valid(partition.memberships, G)
    assert partition.memberships == nf.fuzzy_communities(G, 3, model="similarity", seed=0)
    assert partition.objective == pytest.approx(paper_objective(U, *paper_targets_and_weights(G)))
    assert partition.modularity == pytest.approx(dense_modularity(G, U), abs=1e-12)
    assert (np.diff(U.sum(axis=0)) <= 0).all()
    assert (partition.model, partition.resolution, partition.converged) == (
        "similarity",
        None,
        True,
    )


def test_memory_is_far_from_quadratic():
    n = 20_000
    A = nx.to_scipy_sparse_array(nx.ring_of_cliques(n // 5, 5), dtype=float)
    tracemalloc.start()
    with pytest.warns(nf.ConvergenceWarning):
        nf.fit(A, 3, max_distance=2, n_init=1, max_iter=3, tol=0, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < n * n / 8
