"""What a model is given, in a few small records, and what it returns."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask, Sparse
from .labels import in_order_of_appearance
from .memberships.matrices import dominant
from .null_models import ModularityNull, NullModel
from .rows import row_lengths, subgraph
from .similarity.priors import PaperSettings


class Infeasible(Exception):
    """The options cannot all be met on this graph. The message is for the user."""


@dataclass(frozen=True)
class FitGraph:
    """The graph as a fit sees it."""

    #: Symmetric weights, with an empty diagonal: the caller's, or their hard cut where thinned.
    adjacency: Sparse
    #: Each node's part, numbered from 0. At first the parts are the caller's components.
    parts: Ints
    #: By node: whether its component was thinned, was kept whole as dense counts, and holds
    #: similarities.
    is_thinned: Mask
    are_counts: Mask
    are_similarities: Mask
    #: How many edges each node of the largest thinned component has kept.
    neighbors: int | None = None
    #: `adjacency` with the soft cut in place of the hard one, if the memberships are read from
    #: that.
    soft_adjacency: Sparse | None = None

    def among(self, nodes: Ints) -> "FitGraph":
        """Return the graph of some `nodes`, in their order."""
        soft, is_thinned = self.soft_adjacency, self.is_thinned[nodes]
        return FitGraph(
            subgraph(self.adjacency, nodes),
            in_order_of_appearance(self.parts[nodes]),
            is_thinned,
            self.are_counts[nodes],
            self.are_similarities[nodes],
            self.neighbors,
            None if soft is None or not is_thinned.any() else subgraph(soft, nodes),
        )


@dataclass(frozen=True)
class Constraints:
    """What the caller demands of the communities."""

    #: The memberships of the pinned nodes; a free node has an empty row. There is a column for each
    #: community whose number the caller has chosen.
    fixed: Sparse
    count: int | None = None
    min_size: int | None = None
    max_size: int | None = None
    #: If set, the fit takes the count that the graph suggests, kept from this number to `count`.
    fewest: int | None = None
    #: If set, the most nodes that each numbered community may have, in place of `max_size`.
    places: Ints | None = None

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
        room = np.full(max(count, self.numbered), self.max_size or self.fixed.shape[0])
        if self.places is not None:
            room[: self.numbered] = self.places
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
    #: Whether the caller will see more than the memberships. The objective and the level take
    #: passes over the edges of their own.
    reports: bool = True


class Fuzziness(NamedTuple):
    """The options that shape each node's memberships."""

    prune: float
    #: A number, or "auto".
    smoothing: Any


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
        """Return the rows of some `nodes`."""
        rows = self.memberships[nodes], self.labels[nodes], self.changed[nodes]
        return Earlier(*rows, self.knows_changes)


class PartLevels(NamedTuple):
    """The level and the model of each part of a graph. Each array has an entry for each node."""

    #: Numbered from 1; 0 for a node that is in no part.
    part: Ints
    #: With the 2m of the node's own part. NaN stands for no level, as in a part that is one
    #: community.
    resolution: Floats
    #: NaN stands for a smoothing that is still to be chosen.
    smoothing: Floats
    is_poisson: Mask

    @classmethod
    def none(cls, n: int, *, is_poisson: bool = False) -> "PartLevels":
        """Return `n` nodes without a level."""
        return cls(np.zeros(n, int), np.full(n, np.nan), np.full(n, np.nan), np.full(n, is_poisson))

    def among(self, nodes: Ints) -> "PartLevels":
        """Return the entries of some `nodes`."""
        return PartLevels._make(values[nodes] for values in self)

    def models_only(self) -> "PartLevels":
        """Return the parts with their models, but without their levels."""
        return PartLevels.none(len(self.part))._replace(part=self.part, is_poisson=self.is_poisson)


@dataclass(frozen=True)
class Task:
    """A graph and the checked options. Each step of the fit is handed the fields that it uses."""

    model: str
    graph: FitGraph
    constraints: Constraints
    effort: Effort
    fuzziness: Fuzziness
    null: NullModel
    paper: PaperSettings
    #: The option `neighbors`, with ``None`` in place of an "auto" that is to keep all edges.
    neighbors: Any
    #: The options that a result remembers, as the caller gave them.
    given: dict[str, Any] = field(default_factory=dict)
    #: Whether the Poisson model may take the place of `model`, where it is decisively better.
    may_switch: bool = False
    #: The nodes in the order in which they are fitted, unless that is the order of the rows.
    order: Ints | None = None
    #: At most one of these takes the place of a search: the caller's start, the caller's groups, or
    #: an earlier result. The first two are in the columns of ``constraints.fixed``, and a node that
    #: has no group has an empty row.
    initial: Sparse | None = None
    groups: Sparse | None = None
    earlier: Earlier | None = None
    #: Whether each node's crisp community is to stay its dominant one.
    keeps_labels: bool = True
    #: The levels and models of an earlier fit, which this one is to keep.
    held: PartLevels | None = None

    def as_model(self, model: str) -> "Task":
        """Return the task of one model, which never switches."""
        return replace(self, model=model, may_switch=False)

    def constrained(self, **changes: Any) -> "Task":
        """Return the task with some of its constraints changed."""
        return replace(self, constraints=replace(self.constraints, **changes))

    def with_effort(self, **changes: Any) -> "Task":
        """Return the task with some of its effort changed."""
        return replace(self, effort=replace(self.effort, **changes))

    def around(self, groups: Sparse, *, keeps_labels: bool = True) -> "Task":
        """Return the task of finding memberships around the caller's `groups`."""
        numbered = self.constrained(fixed=sp.csr_array(groups.shape)).as_model("modularity")
        return replace(numbered, groups=groups, keeps_labels=keeps_labels)

    def at_level_of(self, earlier: "Solution") -> "Task":
        """Return the task that keeps the levels and models of a fit of the same nodes."""
        if earlier.levels is not None:
            return replace(self, held=earlier.levels, may_switch=False)
        if earlier.resolution is None:
            return self
        return replace(self, null=ModularityNull(earlier.resolution))

    def on(self, graph: FitGraph) -> "Task":
        """Return the task on another graph of the same nodes."""
        return replace(self, graph=graph, null=self.null.fitted_to(graph.adjacency))

    def in_order(self) -> "Task":
        """Return the task with its rows in the `order` in which they are fitted."""
        return self if self.order is None else replace(self.among(self.order), order=None)

    def in_parts(self, parts: Ints) -> "Task":
        """Return the task on the same graph with other `parts`."""
        return replace(self, graph=replace(self.graph, parts=parts))

    def among(self, nodes: Ints) -> "Task":
        """Return the task on some `nodes`, in their order."""
        if np.array_equal(nodes, np.arange(len(self.graph.parts))):
            return self
        return replace(
            self.constrained(fixed=self.constraints.fixed[nodes]),
            graph=self.graph.among(nodes),
            paper=self.paper.among(nodes),
            initial=None if self.initial is None else self.initial[nodes],
            groups=None if self.groups is None else self.groups[nodes],
            earlier=self.earlier and self.earlier.among(nodes),
            held=self.held and self.held.among(nodes),
        )


@dataclass(frozen=True)
class Solution:
    """Fitted memberships, and how the fit went. A single figure is that of the heaviest part."""

    memberships: Sparse
    objective: float = 0.0
    #: With the 2m of the whole graph.
    resolution: float | None = None
    converged: bool = True
    n_iter: int = 0
    #: The score of these memberships' count, and the scores of the other counts that were tried.
    score: float = 0.0
    selection: dict[int, float] = field(default_factory=dict)
    #: What `score`, and each score in `selection`, lost because the starts disagreed.
    score_loss: float = 0.0
    score_losses: dict[int, float] = field(default_factory=dict)
    #: How far another seed's communities are expected to agree, if several starts were compared.
    agreement: float | None = None
    smoothing: float | None = None
    #: Whether the search found no more structure than a random graph has.
    is_chance: bool = False
    density: float | None = None
    #: Whether the density was so high that every node is alone.
    is_groupless: bool = False
    #: The model of the heaviest part.
    model: str = "modularity"
    #: ``None`` in the paper's model, and where the caller has set one level for the whole graph.
    levels: PartLevels | None = None

    def among(self, rows: Ints) -> "Solution":
        """Return the same fit of some of its nodes."""
        levels = self.levels and self.levels.among(rows)
        return replace(self, memberships=self.memberships[rows], levels=levels)

    def with_memberships(self, memberships: Sparse, added: int) -> "Solution":
        """Return the fit with other `memberships`, in which each count tried has `added` more."""
        return replace(
            self,
            memberships=memberships,
            selection={count + added: x for count, x in self.selection.items()},
            score_losses={count + added: x for count, x in self.score_losses.items()},
        )
