"""What a model is given, in a few small records, and what it returns."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from .arrays import Ints, Mask, Sparse
from .memberships.matrices import dominant
from .null_models import NullModel
from .rows import row_lengths, subgraph
from .similarity.priors import PaperSettings


class Infeasible(Exception):
    """The options cannot all be met on this graph. The message is for the user."""


@dataclass(frozen=True)
class FitGraph:
    """The graph as a fit sees it."""

    #: Symmetric weights, with an empty diagonal.
    adjacency: Sparse
    #: How many of each node's strongest edges were kept; ``None`` for all.
    neighbors: int | None = None
    #: The edges that each node keeps under a soft cut of a similarity matrix. The modularity model
    #: searches `adjacency`, and reads the memberships from these.
    soft_adjacency: Sparse | None = None
    #: Whether the weights are dense counts, each divided by the strengths of its ends.
    is_balanced: bool = False

    def among(self, nodes: Ints) -> "FitGraph":
        """Return some whole components, whose `nodes` are in rising order."""
        soft = None if self.soft_adjacency is None else self.soft_adjacency[nodes][:, nodes]
        return replace(self, adjacency=subgraph(self.adjacency, nodes), soft_adjacency=soft)


@dataclass(frozen=True)
class Constraints:
    """What the caller demands of the communities."""

    #: The memberships of the pinned nodes; a free node has an empty row. There is a column for each
    #: community whose number the caller has chosen.
    fixed: Sparse
    count: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    #: Numbered communities that may end up empty, because nodes outside this fit are in them.
    spare: tuple[int, ...] = ()
    #: How many nodes outside this fit each numbered community has.
    outsiders: tuple[int, ...] = ()

    @property
    def pinned(self) -> Mask:
        """Which nodes are pinned."""
        return row_lengths(self.fixed) > 0

    @property
    def numbered(self) -> int:
        """How many communities have numbers that the caller chose."""
        return int(self.fixed.shape[1])

    def room(self, count: int) -> Ints:
        """Return how many nodes of the fit each of `count` communities may have."""
        room = np.full(max(count, len(self.outsiders)), self.max_size or self.fixed.shape[0])
        if self.max_size:
            room[: len(self.outsiders)] -= np.array(self.outsiders, dtype=int)
        return room[:count]


@dataclass(frozen=True)
class Effort:
    """How hard a fit tries, and with what. A setting that is ``None`` is the model's to choose."""

    seed: int
    n_init: int | None = None
    max_iter: int | None = None
    tol: float | None = None
    n_jobs: int | None = None
    progress: bool = False
    #: Whether the caller will see the objective, which takes a pass over the edges of its own.
    measures_objective: bool = True


class Fuzziness(NamedTuple):
    """The options that shape each node's memberships."""

    prune: float
    #: A number, or "auto".
    smoothing: Any


@dataclass(frozen=True)
class Task:
    """A graph and the checked options. A model's entry hands each step the parts that it uses."""

    model: str
    graph: FitGraph
    constraints: Constraints
    effort: Effort
    fuzziness: Fuzziness
    null: NullModel
    paper: PaperSettings
    #: The caller's start, in the columns of ``constraints.fixed``.
    initial: Sparse | None = None
    #: The options that a result remembers, as the caller gave them.
    given: dict[str, Any] = field(default_factory=dict)
    #: Whether the Poisson model may take the place of `model`, where it is decisively better.
    may_switch: bool = False

    def as_model(self, model: str) -> "Task":
        """Return the task of one model, which never switches."""
        return replace(self, model=model, may_switch=False)

    def constrained(self, **changes: Any) -> "Task":
        """Return the task with some of its constraints changed."""
        return replace(self, constraints=replace(self.constraints, **changes))

    def with_effort(self, **changes: Any) -> "Task":
        """Return the task with some of its effort changed."""
        return replace(self, effort=replace(self.effort, **changes))

    def at(self, resolution: float | None) -> "Task":
        """Return the task at the resolution of an earlier fit."""
        return replace(self, null=self.null.at(resolution))

    def on(self, graph: FitGraph) -> "Task":
        """Return the task on another graph of the same nodes."""
        return replace(self, graph=graph, null=self.null.fitted_to(graph.adjacency))

    def among(self, nodes: Ints) -> "Task":
        """Return the task on some whole components, whose `nodes` are in rising order."""
        return replace(
            self.constrained(fixed=self.constraints.fixed[nodes]),
            graph=self.graph.among(nodes),
            paper=self.paper.among(nodes),
            initial=None if self.initial is None else self.initial[nodes],
        )


class Earlier(NamedTuple):
    """The result that a refit carries on from."""

    #: A newcomer has an empty row.
    memberships: Sparse
    #: Each row's dominant community.
    labels: Ints
    #: The nodes whose edges may have changed since that result.
    changed: Mask
    #: Whether `changed` was found from the earlier graph. Plain memberships know no graph.
    knows_changes: bool = True

    @classmethod
    def of(cls, memberships: Sparse, changed: Mask | bool) -> "Earlier":
        """Find the labels. `changed` may be one value for all nodes."""
        return cls(memberships, dominant(memberships), np.full(memberships.shape[0], changed))

    def among(self, nodes: Ints) -> "Earlier":
        """Return the rows of some `nodes`, which are in rising order."""
        if len(nodes) == len(self.labels):
            return self
        rows = self.memberships[nodes], self.labels[nodes], self.changed[nodes]
        return Earlier(*rows, self.knows_changes)


@dataclass(frozen=True)
class Solution:
    """Fitted memberships, and how the fit went."""

    memberships: Sparse
    objective: float = 0.0
    resolution: float | None = None
    converged: bool = True
    n_iter: int = 0
    #: The score of these memberships' count, and the scores of the other counts that were tried.
    score: float = 0.0
    selection: dict[int, float] = field(default_factory=dict)
    #: What `score`, and each score in `selection`, lost because the starts disagreed.
    score_loss: float = 0.0
    score_losses: dict[int, float] = field(default_factory=dict)
    #: How far the starts agreed on this level, if several were compared.
    agreement: float | None = None
    smoothing: float | None = None
    #: Whether the search found no more structure than a random graph has.
    is_chance: bool = False
    density: float | None = None
    #: Whether the density was so high that every node is alone.
    is_groupless: bool = False
    #: The model that took over from the modularity model's fit, if one did.
    model: str | None = None

    def among(self, rows: Ints) -> "Solution":
        """Return the same fit of some of its nodes."""
        return replace(self, memberships=self.memberships[rows])
