"""One refit on resampled edges."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from ...runtime.workers import in_turn
from ..arrays import Floats, Sparse, mean_positive, search_weights, with_data
from ..solve import solve
from ..task import Task
from .roles import Standing, Ties

_SHAPE = 4  # so that a weight varies by half its size


def refit(
    task: Task, graph: Ties, number: int, z: float, centrality: Floats | None
) -> tuple[NDArray[np.float32], NDArray[np.int8], bool]:
    """Return the bridgeness and roles of one resample, and whether it converged.

    Both are those of the whole `graph`.
    """
    rng = np.random.default_rng([task.seed, number])

    def shaken(ties: Sparse) -> Sparse:
        upper = sp.csr_array(sp.triu(search_weights(ties)))
        upper = with_data(upper, upper.data * rng.gamma(_SHAPE, 1 / _SHAPE, upper.nnz))
        return upper + upper.T

    if (soft := task.soft_links) is not None:  # each row is a node's own view
        soft = with_data(soft, soft.data * rng.gamma(_SHAPE, 1 / _SHAPE, soft.nnz))
    links = shaken(task.links)
    unit = task.unit and mean_positive(links)
    task = replace(task, links=links, soft_links=soft, unit=unit, seed=int(rng.integers(2**63)))
    solution = solve(task, in_turn)[0]
    found = Standing.of(graph, solution.memberships, z, centrality)
    return found.bridgeness.astype(np.float32), found.roles.astype(np.int8), solution.converged
