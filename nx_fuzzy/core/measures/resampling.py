"""Resample a graph or a correlation matrix, and find the bridges in each resample."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from ..arrays import Floats, Sparse
from ..fit import answer
from ..rows import with_data
from ..task import Task
from ..weights import search_weights
from .roles import GraphWeights, Roles

_SHAPE = 4  # so that a weight varies by half its size


def correlation_factor(correlations: Floats) -> tuple[Floats, float]:
    """Return F with ``F F' = correlations``, and the size of the negative eigenvalues it drops."""
    values, vectors = np.linalg.eigh(correlations)
    kept = values > 1e-10
    return vectors[:, kept] * np.sqrt(values[kept]), float(-values[~kept].sum())


def sample_correlations(factor: Floats, size: int, rng: np.random.Generator) -> Floats:
    """Return the correlations of `size` normal observations, given their `correlation_factor`.

    Bartlett's decomposition draws their sums of squares, at a cost free of `size`. Unlike SciPy's
    Wishart law, it allows more variables than observations.
    """
    rank = factor.shape[1]
    n_columns = min(rank, size - 1)
    root = np.tril(rng.normal(size=(rank, n_columns)))
    np.fill_diagonal(root, np.sqrt(rng.chisquare(size - 1 - np.arange(n_columns))))
    scores = factor @ root
    scores /= np.linalg.norm(scores, axis=1, keepdims=True)
    return scores @ scores.T


def shaken(task: Task, rng: np.random.Generator) -> Task:
    """Multiply each weight by a gamma variate of mean 1."""

    def shake(matrix: Sparse) -> Sparse:
        return with_data(
            matrix, search_weights(matrix).data * rng.gamma(_SHAPE, 1 / _SHAPE, matrix.nnz)
        )

    soft = task.graph.soft_adjacency
    soft = None if soft is None else shake(soft)
    upper = shake(sp.csr_array(sp.triu(task.graph.adjacency)))
    return task.on(replace(task.graph, adjacency=upper + upper.T, soft_adjacency=soft))


def refit(
    task: Task, graph: GraphWeights, shake: bool, number: int,
    z: float, centrality: Floats | None,
) -> tuple[NDArray[np.float32], NDArray[np.int8], bool]:  # fmt: skip
    """Return the bridgeness and roles in one resample, and whether its fit converged.

    With `shake` the task is `shaken` first, and the roles are by the unshaken `graph`.
    """
    rng = np.random.default_rng([task.effort.seed, number])
    order, task = task.order, task.in_order()  # so that an edge's variate goes by its ends' names
    task = shaken(task, rng) if shake else task
    solution = answer(task.with_effort(seed=int(rng.integers(2**63))))
    solution = solution if order is None else solution.among(np.argsort(order))
    found = Roles(graph, solution.memberships, z, centrality)
    return found.bridgeness.astype(np.float32), found.roles.astype(np.int8), solution.converged
