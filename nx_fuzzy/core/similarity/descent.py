"""Spectral projected gradient descent over rows on the simplex."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from .objective import Objective

_MEMORY = 10  # a step must beat the worst of this many earlier values
#: So many steps without a gain mean a flat valley, not a pause of the non-monotone search.
_LONG_RUN = 200
_MAX_MOVE = 1e4  # longer steps would cost the projection its last digits


class Descent(NamedTuple):
    """Where a descent ended."""

    memberships: Floats
    value: float
    n_iter: int
    converged: bool


class Projector:
    """Projects rows onto the simplex, in place."""

    def __init__(self, count: int) -> None:
        # Row k averages the entries from k up. One product replaces a slow cumsum.
        self._means = np.triu(np.ones((count, count))) / np.arange(count, 0, -1)[:, None]

    def __call__(self, rows: Floats) -> Floats:
        """Lower each row by the one amount that leaves positive parts summing to 1."""
        ranked = np.sort(rows, axis=1)
        ranked[:, -1] -= 1
        rows -= (self._means @ ranked.T).max(axis=0)[:, None]
        return np.maximum(rows, 0, out=rows)


def descend(
    objective: Objective,
    memberships: Floats,
    pinned: Ints,
    *,
    max_iter: int,
    tol: float,
    stall: float = 0.0,
) -> Descent:
    """Minimise `objective` from `memberships`, leaving the `pinned` rows as they are.

    It has converged when a step would move no membership by more than `tol`, or when a long
    run of steps won less than the share `tol` of all that has been won over uniform
    memberships: on a path or a grid, borders can drift on and on at no cost. It also ends
    when a short run won less than the share `stall`, which is enough to rank starts.
    """
    count = memberships.shape[1]
    project = Projector(count)
    stiffness = objective.stiffness(count)
    uniform = objective(np.full_like(memberships, 1 / count))[0]
    value, gradient = objective(memberships)
    values, lowest = [value], [value]
    length = 1.0
    for n_iter in range(max_iter):
        trial = gradient * (-length / stiffness)
        trial += memberships
        project(trial)[pinned] = memberships[pinned]
        step = trial - memberships
        if max(step.max(), -step.min()) <= tol * min(length, 1.0):
            return Descent(memberships, value, n_iter, True)

        slope = 4 * float(np.vdot(gradient, step))
        # The slack is the rounding of the value, whose large terms cancel.
        ceiling = max(values[-_MEMORY:]) + 1e-13 * (objective.constant + value)
        new_value, new_gradient = objective(trial)
        # Armijo's rule and a safeguarded parabola, with their customary constants.
        while new_value > ceiling + 1e-4 * slope:
            shrink = min(max(-slope / (2 * (new_value - value - slope)), 0.1), 0.5)
            step *= shrink
            slope *= shrink
            trial = memberships + step
            new_value, new_gradient = objective(trial)

        # Barzilai-Borwein: the length that fits the curvature just seen.
        curvature = float(np.vdot(step, new_gradient)) - slope / 4
        length = float(np.vdot(step * stiffness, step)) / curvature if curvature > 0 else 4 * length
        length = min(length, _MAX_MOVE)
        memberships, value, gradient = trial, new_value, new_gradient

        values.append(value)
        lowest.append(min(lowest[-1], value))
        for run, share in (_LONG_RUN, tol), (_MEMORY, stall):
            if n_iter >= run and lowest[-run] - lowest[-1] < share * abs(uniform - value):
                return Descent(memberships, value, n_iter + 1, run == _LONG_RUN)
    return Descent(memberships, value, max_iter, False)
