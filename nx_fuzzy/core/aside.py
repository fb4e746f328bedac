"""What no model sees: isolated nodes are set aside, and put back with the numbering."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import Ints, Mask, Sparse, column_sums, move_columns, one_hot, overlay, widen
from .models import Model
from .task import Priors, Solution, Task


class Aside:
    """Splits a task into its isolated nodes and the task `inner` of all the others."""

    def __init__(self, task: Task, model: Model) -> None:
        self.task, self.model = task, model
        has_links = np.diff(task.links.indptr) > 0
        self.linked, self.isolated = np.flatnonzero(has_links), np.flatnonzero(~has_links)
        self.on_their_own = not model.dense and task.n_communities is None
        self.given = task.fixed[self.isolated]
        if self.on_their_own and task.initial is not None:
            start = overlay(task.initial, task.fixed)
            if column_sums(start).all():  # else isolated nodes may be needed to fill the gaps
                self.given = start[self.isolated]
        inner = _restrict(task, self.linked) if len(self.isolated) else task
        self.inner = replace(inner, spare=tuple(np.unique(self.given.indices).tolist()))

    def put_back(self, solution: Solution | None) -> Solution:
        """Give every node a row, and number the communities."""
        task, linked, isolated, given = self.task, self.linked, self.isolated, self.given
        on_their_own = self.on_their_own
        if solution is None:
            count = task.n_communities or max(
                task.numbered, int(not on_their_own and len(isolated) > 0)
            )
            solution = Solution(
                sp.csr_array((0, count)), resolution=task.resolution or self.model.resolution
            )

        degrees = solution.degrees
        if len(isolated):
            if len(linked):  # so that no isolated node is given a share in an empty community
                degrees = _number(degrees, task.n_communities or task.numbered)
            rest = _place_isolated(given, column_sums(degrees) > 0, on_their_own)
            stacked = sp.csr_array(sp.vstack([widen(degrees, rest.shape[1]), rest]))
            degrees = stacked[np.argsort(np.concatenate([linked, isolated]))]
        degrees = _number(degrees, task.numbered)

        extra = int((np.diff(given.indptr) == 0).sum()) if on_their_own else 0
        selection = {count + extra: score for count, score in solution.selection.items()}
        selection[degrees.shape[1]] = solution.score
        return replace(solution, degrees=degrees, selection=dict(sorted(selection.items())))


def _restrict(task: Task, nodes: Ints) -> Task:
    def square(matrix: Sparse | None) -> Sparse | None:
        return None if matrix is None else matrix[nodes][:, nodes]

    return replace(
        task,
        links=square(task.links),
        fixed=task.fixed[nodes],
        initial=None if task.initial is None else task.initial[nodes],
        priors=Priors(*map(square, vars(task.priors).values())),
        max_count=min(task.max_count, len(nodes)),
    )


def _place_isolated(given: Sparse, used: Mask, on_their_own: bool) -> Sparse:
    """Keep the `given` rows; give the others a community each, or an equal share in all."""
    free = np.diff(given.indptr) == 0
    count, n_free = len(used), int(free.sum())
    if on_their_own:
        taken = np.union1d(np.flatnonzero(used), given.indices)
        vacant = np.setdiff1d(np.arange(count + n_free), taken)[:n_free]
        rows = one_hot(vacant, count + n_free)
    else:
        rows = sp.csr_array(np.full((n_free, count), 1 / count))
    indptr = rows.indptr[np.concatenate([[0], np.cumsum(free)])]
    spread = sp.csr_array((rows.data, rows.indices, indptr), shape=(len(free), rows.shape[1]))
    return overlay(spread, given)


def _number(degrees: Sparse, numbered: int) -> Sparse:
    """Keep the first `numbered` communities in place; sort the others and drop empty ones."""
    sizes = column_sums(degrees)
    first_entry = np.full(len(sizes), degrees.nnz)
    np.minimum.at(first_entry, degrees.indices, np.arange(degrees.nnz))
    rank = np.where(sizes > 0, -sizes.round(10), np.inf)
    rank[:numbered], first_entry[:numbered] = -np.inf, np.arange(numbered)
    places = np.argsort(np.lexsort((first_entry, rank)))
    return move_columns(degrees, places, int((rank < np.inf).sum()))
