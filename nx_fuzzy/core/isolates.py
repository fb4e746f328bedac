"""Set the isolated nodes aside before a fit. Afterwards put them back, and number the result."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Sparse
from .memberships.matrices import (
    dominant,
    move_columns,
    one_hot,
    overlay,
    spread_rows,
    to_crisp,
    widen,
)
from .options import MODELS
from .rows import column_sums, row_lengths
from .task import Solution, Task


class Isolates:
    """Splits a task into its isolated nodes and the task `inner` of all the others."""

    def __init__(self, task: Task) -> None:
        self.task, self.inner, self.is_dense = task, task, MODELS[task.model].dense
        has_edges, fixed = row_lengths(task.graph.adjacency) > 0, task.constraints.fixed
        self.non_isolated, self.isolated = np.flatnonzero(has_edges), np.flatnonzero(~has_edges)
        #: The numbered communities that `inner` keeps, if not all.
        self.columns: Ints | None = None
        if not len(self.isolated):
            return
        #: The memberships that the caller has given to isolated nodes; else an empty row.
        self.given = fixed[self.isolated]
        self.inner = task.among(self.non_isolated)
        if task.constraints.count is None and task.initial is not None:
            start = overlay(task.initial, fixed)
            if column_sums(start).all():  # else isolated nodes may be needed to fill the gaps
                self.given = overlay(to_crisp(start), fixed)[self.isolated]
                # A community that only isolated nodes start in is set aside with them.
                self.columns = np.flatnonzero(column_sums(start[self.non_isolated]))
                fixed, initial = (x[self.non_isolated][:, self.columns] for x in (fixed, start))
                self.inner = replace(self.inner.constrained(fixed=fixed), initial=initial)
        held = np.unique(self.given.indices)
        if self.columns is not None:
            held = np.flatnonzero(np.isin(self.columns, held))
        sizes = np.bincount(dominant(self.given)[row_lengths(self.given) > 0])
        self.inner = self.inner.constrained(
            spare=tuple(held.tolist()), outsiders=tuple(sizes.tolist())
        )

    def nothing(self) -> Solution:
        """Return the fit of no nodes, for a graph without edges."""
        task, given = self.task, self.task.fuzziness.smoothing
        nothing = Solution(sp.csr_array((0, task.constraints.count or task.constraints.numbered)))
        if task.model != "modularity":
            return nothing
        resolution, density = task.null.reported(task.null.resolution or 1.0)
        smoothing = 0.0 if given == "auto" else given
        return replace(nothing, resolution=resolution, smoothing=smoothing, density=density)

    def put_back(self, solution: Solution) -> Solution:
        """Give every node a row, and number the communities."""
        memberships, numbered, extra = solution.memberships, self.task.constraints.numbered, 0
        if len(self.isolated):
            count = self.task.constraints.count
            if count is None and self.is_dense and not len(self.non_isolated):
                count = max(numbered, 1)  # where the paper's search begins, and ends
            if self.columns is not None and len(self.non_isolated):
                memberships = move_columns(memberships, self.columns, numbered)
            elif len(self.non_isolated) and count:  # so that the largest community comes first
                memberships = _number(memberships, numbered)
            rest = _place_isolated(self.given, column_sums(memberships), count)
            stacked = sp.vstack([widen(memberships, rest.shape[1]), rest], "csr")
            nodes = np.concatenate([self.non_isolated, self.isolated])
            memberships = stacked[np.argsort(nodes, kind="stable")]  # two sorted runs: fast
            extra = 0 if count else int((row_lengths(self.given) == 0).sum())
        memberships = _number(memberships, numbered)

        def by_count(tried: dict[int, float], own: float) -> dict[int, float]:
            values = {count + extra: tried.get(count, 0.0) for count in solution.selection}
            return dict(sorted((values | {memberships.shape[1]: own}).items()))

        selection = by_count(solution.selection, solution.score)
        score_losses = by_count(solution.score_losses, solution.score_loss)
        return replace(
            solution, memberships=memberships, selection=selection, score_losses=score_losses
        )


def _place_isolated(given: Sparse, sizes: Floats, count: int | None) -> Sparse:
    """Keep the `given` rows, and give each other row a community of its own.

    If an exact `count` leaves no community for a node, that node joins the largest.
    """
    free = np.flatnonzero(row_lengths(given) == 0)
    count = count or max(len(sizes), given.shape[1]) + len(free)
    vacant = np.setdiff1d(np.arange(count), np.union1d(np.flatnonzero(sizes), given.indices))
    labels = np.append(vacant, np.full(len(free), sizes.argmax() if len(sizes) else 0))
    return overlay(spread_rows(one_hot(labels[: len(free)], count), free, given.shape[0]), given)


def _number(memberships: Sparse, numbered: int) -> Sparse:
    """Keep the first `numbered` communities in place; sort the others and drop empty ones."""
    sizes = column_sums(memberships)
    first_entry = np.full(len(sizes), memberships.nnz)
    np.minimum.at(first_entry, memberships.indices, np.arange(memberships.nnz))
    # Rounded, so that the order of a sum cannot decide between equal sizes.
    rank = np.where(sizes > 0, -sizes.round(10), np.inf)
    rank[:numbered], first_entry[:numbered] = -np.inf, np.arange(numbered)
    positions = np.argsort(np.lexsort((first_entry, rank)))
    return move_columns(memberships, positions, int((rank < np.inf).sum()))
