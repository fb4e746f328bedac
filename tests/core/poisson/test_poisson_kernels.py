"""The Poisson model's kernels, against literal dense formulas."""

import numpy as np
import planted
import pytest
import scipy.sparse as sp

from nx_fuzzy.core.poisson.merging import Merger
from nx_fuzzy.core.poisson.state import Problem


def random_fit(seed, weighted):
    rng = np.random.default_rng(seed)
    upper = sp.triu(planted.overlapping(60, 4, 14, [1, 2], seed)[0], format="csr")
    upper.data = rng.lognormal(0, 1, upper.nnz) if weighted else upper.data
    A = sp.csr_array(upper + upper.T)
    U = rng.random((60, 5)) * (
        (rng.random((60, 5)) < 0.4) | np.eye(5, dtype=bool)[np.arange(60) % 5]
    )
    problem = Problem.of(A, np.ones(60, dtype=bool))
    return (
        A.toarray() / A.data.mean(),
        problem,
        problem.start(sp.csr_array(U / U.sum(1)[:, None]), 0.2),
    )


def dense_log_likelihood(A, state, background):
    weights, k = state.weights.toarray(), A.sum(axis=1)
    theta = weights / np.sqrt(np.maximum(weights.sum(axis=0), 1e-300))
    rates = theta @ theta.T + background * np.outer(k, k) / k.sum()
    return np.triu(A * np.log(rates) - rates, 1).sum()


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_likelihood(seed, weighted):
    A, problem, start = random_fit(seed, weighted)
    fitted = problem.improved(start, np.random.default_rng(0), 20, 0.0)
    for state in (start, fitted):
        expected = dense_log_likelihood(A, state, problem.background(state.unexplained))
        assert problem.log_likelihood(state) == pytest.approx(expected, rel=1e-6)
    assert problem.description_length(fitted) < problem.description_length(start)


@pytest.mark.parametrize("weighted", [False, True])
def test_no_update_of_a_nodes_shares_lowers_the_likelihood(weighted):
    A, problem, state = random_fit(0, weighted)
    rng, values = np.random.default_rng(0), [dense_log_likelihood(A, state, 0.2)]
    for node in list(range(60)) * 3:
        after = problem.improved(state, rng, 1, 1e9, active=np.arange(60) == node, penalty_share=-1)
        state = type(state)(after.weights, state.unexplained)  # the background is held
        values.append(dense_log_likelihood(A, state, 0.2))
    assert np.diff(values).min() > -1e-6
    assert values[-1] > values[0] + 20


def test_the_weight_between_communities():
    A, problem, state = random_fit(0, weighted=True)
    U = state.memberships
    strength, blocks = U.T @ A.sum(axis=1), U.T @ A @ U.toarray()
    merger = Merger(problem, state, 0, np.random.default_rng(0))
    inside, first, second, between = merger._neighbouring(U, strength)
    assert len(first) == 10
    assert inside == pytest.approx(blocks.diagonal(), rel=1e-6)
    assert between == pytest.approx(2 * blocks[first, second], rel=1e-6)
