"""What a model is given and what it returns."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from .arrays import Ints, Mask, Sparse
from .memberships import dominant
from .options import Options
from .rows import pattern, row_lengths, subgraph


class Infeasible(Exception):
    """The options cannot all be met on this graph. The message is for the user."""


@dataclass(frozen=True)
class Priors:
    """Prior knowledge for the paper's model.

    Before edge weights, a pair's weight is ``support * (1 + adjustment)``. A missing
    `support` is 1 everywhere, and a missing `target` is the adjacency plus the identity.
    """

    target: Sparse | None = None
    support: Sparse | None = None
    adjustment: Sparse | None = None

    def known_edges(self, adjacency: Sparse) -> Sparse:
        """Return the pattern of the edges whose pair weight is not 0."""
        known = pattern(adjacency)
        if self.support is not None:
            known = known.multiply(self.support)
        if self.adjustment is not None:
            known = known + known.multiply(self.adjustment)
        return pattern(known)


class Earlier(NamedTuple):
    """The result that a refit carries on from."""

    #: A newcomer has an empty row.
    memberships: Sparse
    #: Each row's dominant community.
    labels: Ints
    #: The nodes whose ties may have changed since.
    changed: Mask

    @classmethod
    def of(cls, memberships: Sparse, changed: Mask | bool) -> "Earlier":
        """Fill in what is the same for all nodes, and the labels."""
        return cls(memberships, dominant(memberships), np.full(memberships.shape[0], changed))


@dataclass(frozen=True, kw_only=True)
class Task(Options):
    """One fitting job: the checked options, and the graph that they apply to.

    `seed` is an int. `fixed` and `initial` are sparse memberships in the same columns, and a
    free node has an empty row in `fixed`. The options of `priors` are cleared once read.
    """

    #: Symmetric weights, with an empty diagonal, after `neighbors` has thinned them.
    adjacency: Sparse
    #: What each node keeps under a soft cut, which the default model finds memberships from.
    soft_adjacency: Sparse | None = None
    #: Of a snapshot whose `adjacency` are partly borrowed from the others: its own.
    own_adjacency: Sparse | None = None
    #: Under `density`, the weight of `adjacency` that it counts in.
    unit: float | None = None
    #: Whether `adjacency` are dense counts, each divided by the strengths of its ends.
    is_balanced: bool = False
    #: The options that a result remembers, as the caller gave them.
    given: dict[str, Any] = field(default_factory=dict)
    priors: Priors
    #: The largest count that a search may try.
    max_count: int
    #: The most levels to return.
    n_levels: int = 1
    #: Communities that may end up empty, because a node outside the fit holds them.
    spare: tuple[int, ...] = ()
    #: How many such nodes each of the numbered communities has.
    outsiders: tuple[int, ...] = ()
    earlier: Earlier | None = None
    #: Whether that tells whose ties have changed, which plain memberships do not.
    knows_changes: bool = True
    #: Whether `fixed` only names each node's group, and pins no row.
    has_groups: bool = False
    #: Whether each node's community in the crisp partition is to stay its dominant one.
    keeps_labels: bool = True
    #: Whether the caller will see the objective, which takes a pass of its own.
    is_measured: bool = True

    @property
    def pinned(self) -> Mask:
        """Which nodes are pinned."""
        return row_lengths(self.fixed) > 0

    @property
    def numbered(self) -> int:
        """How many communities have numbers that the caller chose."""
        return int((self.fixed if self.initial is None else self.initial).shape[1])

    def room(self, count: int) -> Ints:
        """Return how many nodes of the fit each of `count` communities may have."""
        room = np.full(max(count, len(self.outsiders)), self.max_size or self.adjacency.shape[0])
        if self.max_size:
            room[: len(self.outsiders)] -= np.array(self.outsiders, dtype=int)
        return room[:count]

    def among(self, nodes: Ints) -> "Task":
        """Return the same task on some whole components, whose `nodes` are in rising order."""

        def square(matrix: Sparse | None) -> Sparse | None:
            return None if matrix is None else matrix[nodes][:, nodes]

        return replace(
            self,
            adjacency=subgraph(self.adjacency, nodes),
            soft_adjacency=square(self.soft_adjacency),
            own_adjacency=square(self.own_adjacency),
            fixed=self.fixed[nodes],
            initial=None if self.initial is None else self.initial[nodes],
            priors=Priors(*map(square, vars(self.priors).values())),
            earlier=self.earlier and Earlier._make(rows[nodes] for rows in self.earlier),
            max_count=min(self.max_count, len(nodes)),
        )


@dataclass(frozen=True)
class Solution:
    """Fitted memberships, and how the fit went."""

    memberships: Sparse
    objective: float = 0.0
    resolution: float | None = None
    converged: bool = True
    n_iter: int = 0
    #: The score of these memberships' count, and those of the other counts tried.
    score: float = 0.0
    selection: dict[int, float] = field(default_factory=dict)
    #: What those scores lost because the starts disagreed.
    score_loss: float = 0.0
    score_losses: dict[int, float] = field(default_factory=dict)
    #: How far the starts agreed on this level, if several were compared.
    agreement: float | None = None
    smoothing: float | None = None
    #: Whether the search found no more structure than a random graph has.
    is_chance: bool = False
    #: Of a snapshot: how well this describes its own ties.
    own_score: float = 0.0
    density: float | None = None
    #: Whether that density left every node alone.
    is_groupless: bool = False

    def among(self, rows: Ints) -> "Solution":
        """Return the same fit of some of its nodes."""
        return replace(self, memberships=self.memberships[rows])
