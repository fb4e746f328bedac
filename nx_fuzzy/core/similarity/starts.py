"""Starting points, and the rough descent that ranks them."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from ..arrays import Floats, Sparse
from ..memberships.matrices import one_hot, widen
from ..task import Effort
from ..weights import search_weights
from .descent import Descent, Projector, descend
from .objective import Objective, build_objective
from .priors import Priors

#: Far below any digit that a membership is read to.
TOL = 1e-6
#: A guard: ordinary fits end within a few hundred steps.
_MAX_ITER = 10_000
#: With a smaller share of zeros, too little holds a fit in place against rotation.
_FEW_ZEROS = 0.1
#: The rotation need only come near the corners, since a descent follows it.
_TURNS = 30


@dataclass(frozen=True)
class Problem:
    """All that a worker needs to run a start."""

    objective: Objective
    #: Fitted first, without pins, by random starts that would otherwise get stuck.
    guide: Objective | None
    fixed: Sparse
    max_iter: int
    tol: float

    @classmethod
    def of(cls, adjacency: Sparse, priors: Priors, fixed: Sparse, effort: Effort) -> "Problem":
        """Build the objectives that the priors and the pins call for."""
        adjacency = search_weights(adjacency)
        objective = build_objective(adjacency, priors)
        guide = objective if fixed.nnz else None
        if priors.support is not None:
            # With no weight between distant groups, nothing stops them sharing a label.
            guide = build_objective(adjacency, replace(priors, support=None))
        tol = TOL if effort.tol is None else effort.tol
        return cls(objective, guide, fixed, effort.max_iter or _MAX_ITER, tol)

    def descend(self, memberships: Floats, stall: float = 0.0) -> Descent:
        """Impose the pins on `memberships` and descend."""
        pinned = np.flatnonzero(np.diff(self.fixed.indptr))
        memberships = memberships.copy()
        memberships[pinned] = widen(self.fixed[pinned], memberships.shape[1]).toarray()
        return descend(
            self.objective, memberships, pinned, max_iter=self.max_iter, tol=self.tol, stall=stall
        )

    def resume(self, earlier: Descent, stall: float = 0.0) -> Descent:
        """Take a descent further, within the same budget of steps."""
        later = replace(self, max_iter=self.max_iter - earlier.n_iter).descend(
            earlier.memberships, stall
        )
        return later._replace(
            n_iter=earlier.n_iter + later.n_iter, converged=earlier.converged or later.converged
        )


def run_start(
    problem: Problem, count: int, seed: tuple[int, ...], stall: float, smaller: Floats | None
) -> Descent:
    """Descend roughly, from the fit `smaller` of fewer communities or from random rows."""
    rng = np.random.default_rng(seed)
    if smaller is not None:
        return _settle(problem, grow(problem.objective, smaller, count, rng), stall)
    memberships = rng.dirichlet(np.ones(count), problem.fixed.shape[0])
    if problem.guide is not None:
        free = replace(problem, objective=problem.guide, fixed=problem.fixed[:, :0])
        memberships = _align(_settle(free, memberships, stall).memberships, problem.fixed)
    return _settle(problem, memberships, stall)


def _settle(problem: Problem, memberships: Floats, stall: float) -> Descent:
    """Descend roughly, then choose the orientation that the objective leaves open.

    Rotating all rows about the simplex's centre changes no dot product. Only the zeros
    hold a fit in place, so with few of them the dominant communities would be arbitrary.
    """
    first = problem.descend(memberships, stall)
    if (
        problem.fixed.nnz
        or memberships.shape[1] < 3
        or (first.memberships == 0).mean() > _FEW_ZEROS
    ):
        return first
    second = problem.resume(
        first._replace(memberships=_rotate(first.memberships), converged=False), stall
    )
    return second if second.value <= first.value * (1 + 1e-12) else first


def _rotate(memberships: Floats) -> Floats:
    """Turn the rows toward the corners, alternating labels and Procrustes rotations."""
    count = memberships.shape[1]
    centred = memberships - 1 / count
    turned, labels = memberships, np.full(len(memberships), -1)
    for _ in range(_TURNS):
        earlier, labels = labels, turned.argmax(axis=1)
        if np.array_equal(earlier, labels):
            break
        aim = one_hot(labels, count).T @ centred
        # The added constant keeps the rotation's axis through the centre.
        left, _, right = np.linalg.svd(aim - aim.mean(axis=0) + 1)
        turned = memberships @ (left @ right).T
    return Projector(count)(turned)


def grow(objective: Objective, memberships: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Add communities up to `count`, each around a node that the fit serves badly."""
    n, old = memberships.shape
    if old == count:
        return memberships
    # The small terms give every node a chance, and keep two new communities from being equal.
    need = 1 - np.einsum("ij,ij->i", memberships, memberships) + 1e-3
    centres = rng.choice(n, count - old, replace=count - old > n, p=need / need.sum())
    new = np.minimum(objective.pull[:, centres].toarray(), 1.0)
    grown = np.hstack([memberships, 2 * new + 1e-3 * rng.random(new.shape)])
    return grown / grown.sum(axis=1, keepdims=True)


def _align(memberships: Floats, fixed: Sparse) -> Floats:
    """Renumber the communities to agree best with the pins."""
    if not fixed.nnz:
        return memberships
    agreement = widen(fixed, memberships.shape[1]).T @ memberships
    return memberships[:, scipy.optimize.linear_sum_assignment(agreement, maximize=True)[1]]
