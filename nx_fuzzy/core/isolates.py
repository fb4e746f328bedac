"""What no model sees: isolated nodes are set aside, and put back with the numbering."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Sparse
from .memberships import dominant, move_columns, one_hot, overlay, spread_rows, to_crisp, widen
from .options import Model
from .rows import column_sums, row_lengths
from .task import Solution, Task


class Isolates:
    """Splits a task into its isolated nodes and the task `inner` of all the others."""

    def __init__(self, task: Task, model: Model) -> None:
        self.task, self.model, self.inner = task, model, task
        has_edges = row_lengths(task.adjacency) > 0
        self.non_isolated, self.isolated = np.flatnonzero(has_edges), np.flatnonzero(~has_edges)
        #: The communities that `inner` keeps, if not all.
        self.columns: Ints | None = None
        if not len(self.isolated):
            return
        self.given = task.fixed[self.isolated]
        self.inner = task.among(self.non_isolated)
        if task.n_communities is None and task.initial is not None:
            start = overlay(task.initial, task.fixed)
            if column_sums(start).all():  # else isolated nodes may be needed to fill the gaps
                self.given = overlay(to_crisp(start), task.fixed)[self.isolated]
                # What only isolated nodes start in is set aside with them.
                self.columns = np.flatnonzero(column_sums(start[self.non_isolated]))
                fixed, initial = (
                    x[self.non_isolated][:, self.columns] for x in (task.fixed, start)
                )
                self.inner = replace(self.inner, fixed=fixed, initial=initial)
        held = np.unique(self.given.indices)
        if self.columns is not None:
            held = np.flatnonzero(np.isin(self.columns, held))
        sizes = np.bincount(dominant(self.given)[row_lengths(self.given) > 0])
        self.inner = replace(
            self.inner, spare=tuple(held.tolist()), outsiders=tuple(sizes.tolist())
        )

    def nothing(self) -> Solution:
        """Return the fit of no nodes."""
        count = self.task.n_communities or self.task.numbered
        nothing = Solution(sp.csr_array((0, count)))
        if self.model.dense:
            return nothing
        smoothing = 0.0 if self.task.smoothing == "auto" else self.task.smoothing
        resolution = None if self.task.density else self.task.resolution or 1.0
        return replace(
            nothing, resolution=resolution, smoothing=smoothing, density=self.task.density
        )

    def put_back(self, solution: Solution) -> Solution:
        """Give every node a row, and number the communities."""
        task, memberships, extra = self.task, solution.memberships, 0
        if len(self.isolated):
            count = task.n_communities
            if count is None and self.model.dense and not len(self.non_isolated):
                count = max(task.numbered, 1)  # where the paper's search begins, and ends
            if self.columns is not None and len(self.non_isolated):
                memberships = move_columns(memberships, self.columns, task.numbered)
            elif len(self.non_isolated) and count:  # so that the largest community comes first
                memberships = _number(memberships, task.numbered)
            rest = _place_isolated(self.given, column_sums(memberships), count)
            stacked = sp.vstack([widen(memberships, rest.shape[1]), rest], "csr")
            nodes = np.concatenate([self.non_isolated, self.isolated])
            memberships = stacked[np.argsort(nodes, kind="stable")]  # which merges two sorted runs
            extra = 0 if count else int((row_lengths(self.given) == 0).sum())
        memberships = _number(memberships, task.numbered)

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

    Those for which an exact `count` leaves none join the largest.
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
