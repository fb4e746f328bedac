"""The steps from a start to a fit: first passes, merging, and last passes."""

from typing import NamedTuple

import numpy as np

from ..arrays import Mask, Sparse
from ..memberships.matrices import one_hot
from ..task import Constraints, Effort
from .merging import Merger
from .state import Problem, State

#: The share of the weight that the background explains at the start.
_FIRST_BACKGROUND = 0.3
#: The most passes with half the penalty and that background held, and then before merging.
_EARLY_PASSES = 12
#: Those passes end once the mean node's memberships move by no more than this.
_ROUGH = 0.01
#: The default `tol`, from the lower for a tiny graph to the higher from 5,000 edges on.
_TOLS = 1e-4, 1e-3
#: The default `max_iter`. It is a guard: ordinary fits end within a few dozen passes.
_MAX_ITER = 1_000


class Fitted(NamedTuple):
    """A state, the length of its description, and the shortest length of each count tried."""

    state: State
    length: float
    lengths: dict[int, float]


class Descent:
    """Fits the model to one graph, with one stream of random numbers."""

    def __init__(self, adjacency: Sparse, constraints: Constraints, effort: Effort) -> None:
        self.problem, self.numbered = (
            Problem.of(adjacency, ~constraints.pinned),
            constraints.numbered,
        )
        self.rng, self.max_iter = np.random.default_rng(effort.seed), effort.max_iter or _MAX_ITER
        self.tol = float(np.clip(adjacency.nnz / 1e7, *_TOLS)) if effort.tol is None else effort.tol
        whole = self.problem.start(one_hot(np.zeros(adjacency.shape[0], dtype=int), 1), 0.0)
        #: The length of the description with one community.
        self.baseline = self.problem.description_length(whole)

    def savings(self, length: float) -> float:
        """Return the nats per edge by which a description is shorter than with one community."""
        return 2 * (self.baseline - length) / self.problem.adjacency.nnz

    def crisp_savings(self, crisp: Sparse) -> float:
        """Return the savings of the same model with crisp rows, after a few EM steps."""
        state = self.problem.start(crisp, _FIRST_BACKGROUND)
        state = self.problem.improved(state, np.random.default_rng(0), 4, 0.0, penalty_share=-1)
        return self.savings(self.problem.description_length(state))

    def begun(self, memberships: Sparse, active: Mask | bool = True) -> State:
        """Return a rough fit from `memberships`, in which the `active` nodes are visited first.

        Early on, a community is worth less to a node than it will be once its other members have
        joined. So the first passes have half the penalty.
        """
        problem, passes = self.problem, min(_EARLY_PASSES, self.max_iter)
        state = problem.improved(
            problem.start(memberships, _FIRST_BACKGROUND), self.rng, passes, _ROUGH, active=active,
            penalty_share=0.5, holds_background=True,
        )  # fmt: skip
        return problem.improved(state, self.rng, passes, _ROUGH)

    def merged(self, state: State, fewest: int, most: int) -> Fitted:
        """Merge communities while that shortens the description, to a count within the bounds."""
        merger = Merger(self.problem, state, self.numbered, self.rng)
        merger.while_shorter(fewest)
        merger.down_to(most)
        return Fitted(
            merger.state,
            merger.length,
            {count: x for count, x in merger.lengths.items() if count <= most},
        )

    def settled(self, state: State) -> Fitted:
        """Pass over the nodes until they move by `tol` or less."""
        state = self.problem.improved(state, self.rng, self.max_iter, self.tol)
        return Fitted(state, self.problem.description_length(state), {})
