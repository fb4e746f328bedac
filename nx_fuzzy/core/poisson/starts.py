"""Search from crisp partitions that have more communities than there should be."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.once import once
from ...runtime.progress import expect
from ...runtime.workers import Runner
from ..arrays import Ints, Sparse
from ..crisp.crisp import numbered
from ..crisp.leiden import Partition
from ..crisp.partitions import at_count
from ..crisp.starts import Starts as CrispStarts
from ..memberships.matrices import move_columns, normalise_rows, overlay, to_crisp, widen
from ..preparation import searched_graph
from ..rows import column_sums, entry_rows, reduce_rows, with_data
from ..task import Task
from .descent import Descent, Fitted

#: A fit is decisively better if it saves so many times the nats that crisp rows do. Planted heavy
#: overlap reaches 1.8 to 6, and real networks at most 1.67.
_DECISIVE = 1.73
#: Two starts agree if the median community has this cosine with its match in the other. Patches of
#: a cloud of points also describe it well, but differ from one start to the next.
_AGREEMENT = 0.95
#: A small graph gets more starts, up to three: this number divided by its stored entries.
_STARTS = 400_000
#: About how many visits to each edge a start is worth, for the progress bar.
_VISITS = 40


class Starts:
    """The starts of one search. `labels` are the communities of the modularity model."""

    def __init__(self, task: Task, run: Runner, labels: Ints) -> None:
        self.graph = searched_graph(task)
        ordinary = numbered(Partition.of(self.graph, labels, 1.0), task.constraints)
        ordinary = overlay(ordinary, task.constraints.fixed)
        self.task, self.run, self.ordinary = task, run, ordinary
        (self.n, level), adjacency = ordinary.shape, task.graph.adjacency
        self.descent = Descent(adjacency, task.constraints, task.effort)
        self.n_init = task.effort.n_init or min(max(_STARTS // adjacency.nnz, 1), 3)
        expect(self.n_init * _VISITS * adjacency.nnz)
        #: The number of communities of a start, the most that a fit without much overlap may keep,
        #: and the fewest that merging may leave.
        self.many = min(2 * level + 6, max(self.n // 2, level))
        self.most = min(int(1.5 * level) + 2, self.many)
        self.fewest = task.constraints.count or max(min(level, 2), task.constraints.numbered)
        self.first = self._fitted(self._partition(1), self.many)
        self._others: dict[int, Fitted] = {}

    def other(self, number: int) -> Fitted:
        """Return the fit from a further start, which knows nothing of the first."""
        if number not in self._others:
            self._others[number] = self._fitted(self._partition(number), self.many)
        return self._others[number]

    def best(self) -> Fitted:
        """Return the fit with the shortest description.

        With several starts, the ordinary memberships are tried too. Each further start is then
        added to the best fit so far. That brings in the groups which the fit had fused, and merging
        removes those that are then there twice.
        """
        # Finer groups always describe a real network better, so only overlap lets the count grow.
        best, most = self.first, self.n if self.is_decisive(self.first) else self.most
        if best.state.count > (self.task.constraints.count or most):
            best = self.descent.merged(best.state, self.fewest, most)
        if self.n_init > 1:
            best = min(best, self._fitted(self.ordinary, most), key=self._rank)
        for number in range(2, self.n_init + 1):
            other = self.other(2).state.memberships if number == 2 else self._partition(number)
            both = half_and_half(best.state.memberships, other, self.task.constraints.numbered)
            best = min(best, self._fitted(both, most), key=self._rank)
        return best

    def is_decisive(self, fitted: Fitted) -> bool:
        """Tell whether a fit far beats crisp rows, and is no accident."""
        return (
            self.descent.savings(fitted.length) > _DECISIVE * self._crisp_savings and self.do_agree
        )

    @once
    def do_agree(self) -> bool:
        """Whether two of the first three starts have found much the same communities."""
        return _likeness(self.first, self.other(2)) >= _AGREEMENT or any(
            _likeness(x, self.other(3)) >= _AGREEMENT for x in (self.first, self.other(2))
        )

    @once
    def _crisp_savings(self) -> float:
        """The most that crisp rows save, as the modularity model or the first fit has them."""
        partitions = map(to_crisp, (self.ordinary, self.first.state.memberships))
        return max(0.0, *map(self.descent.crisp_savings, partitions))

    def _partition(self, number: int) -> Sparse:
        """Return a start: a crisp partition into too many communities."""
        constraints = replace(self.task.constraints, count=self.many)
        effort = replace(self.task.effort, seed=self.task.effort.seed + number, n_init=1)
        starts = CrispStarts(self.graph, constraints, effort, self.run)
        return overlay(at_count(starts, constraints).found.memberships, constraints.fixed)

    def _fitted(self, start: Sparse, most: int) -> Fitted:
        most = self.task.constraints.count or most
        return self.descent.merged(self.descent.begun(start), self.fewest, most)

    def _rank(self, fitted: Fitted) -> tuple[bool, float]:
        return fitted.state.count < self.fewest, fitted.length


def _likeness(*fits: Fitted) -> float:
    """Return the median cosine of a community's weights with those of its match in another fit."""
    first, second = (fitted.state.weights for fitted in fits)
    norms = [np.sqrt(column_sums(with_data(x, x.data**2))) for x in (first, second)]
    products = sp.csr_array(first.T @ second)
    cosines = products.data / (norms[0][entry_rows(products)] * norms[1][products.indices])
    return float(np.median(reduce_rows(np.maximum, products, cosines)))


def half_and_half(first: Sparse, second: Sparse, numbered: int) -> Sparse:
    """Return the mean of two memberships, which share only their `numbered` communities."""
    columns, added = np.arange(second.shape[1]), first.shape[1] - numbered
    columns[numbered:] += added
    count = len(columns) + added
    return normalise_rows(widen(first, count) + move_columns(second, columns, count))
