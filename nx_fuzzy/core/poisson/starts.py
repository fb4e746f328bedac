"""Search from crisp partitions that have more communities than there should be."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ...runtime.loading import once
from ...runtime.progress import expect
from ...runtime.workers import Runner
from .. import fit_modularity
from ..arrays import Sparse
from ..memberships.matrices import move_columns, normalise_rows, to_crisp, widen
from ..rows import column_sums, entry_rows, reduce_rows, with_data
from ..task import Fuzziness, Task
from .descent import Descent, Fitted

#: A fit is decisively better if it saves so many times the nats that crisp rows do. Planted heavy
#: overlap reaches 1.7 to 6, and 38 real networks at most 1.63.
_DECISIVE = 1.7
#: It must also give a node so many communities on average.
_SHARED = 1.5
#: Two starts agree if the median community has this cosine with its match in the other. Patches of
#: a cloud of points also describe it well, but differ from one start to the next.
_AGREEMENT = 0.9
#: A small graph gets more starts, up to three: this number divided by its stored entries.
_STARTS = 400_000
#: About how many visits to each edge a start is worth, for the progress bar.
_VISITS = 40


class Starts:
    """The starts of one search. `ordinary` are the memberships of the modularity model."""

    def __init__(self, task: Task, run: Runner, ordinary: Sparse) -> None:
        self.task, self.run, self.ordinary = task, run, ordinary
        (self.n, level), adjacency = ordinary.shape, task.graph.adjacency
        self.descent = Descent(adjacency, task.constraints, task.effort)
        self.n_init = task.effort.n_init or min(max(_STARTS // adjacency.nnz, 1), 3)
        expect(self.n_init * _VISITS * adjacency.nnz)
        #: The number of communities of a start, and the fewest that merging may leave.
        self.many = min(int(1.5 * level) + 2, max(self.n // 2, level))
        self.fewest = task.constraints.count or max(min(level, 2), task.constraints.numbered)
        self.first = self._fitted(self._partition(1), self.many)

    @once
    def second(self) -> Fitted:
        """The fit from another start, which knows nothing of the first."""
        return self._fitted(self._partition(2), self.many)

    def best(self) -> Fitted:
        """Return the fit with the shortest description.

        With several starts, the ordinary memberships are tried too. Each further start is then
        added to the best fit so far. That brings in the groups which the fit had fused, and merging
        removes those that are then there twice.
        """
        if self.n_init == 1:
            return self.first
        # Finer groups always describe a real network better, so only overlap lets the count grow.
        most = self.n if self.is_decisive(self.first) else self.many
        best = min(self.first, self._fitted(self.ordinary, most), key=self._rank)
        for number in range(2, self.n_init + 1):
            other = self.second.state.memberships if number == 2 else self._partition(number)
            both = half_and_half(best.state.memberships, other, self.task.constraints.numbered)
            best = min(best, self._fitted(both, most), key=self._rank)
        return best

    def may_be_decisive(self) -> bool:
        """Tell whether the first fit is decisive, or would be with two groups that it missed."""
        return self.is_decisive(self.first, missed=2 * (self.n_init > 1))

    def is_decisive(self, fitted: Fitted, missed: int = 0) -> bool:
        """Tell whether a fit shares many nodes, far beats crisp rows, and is no accident."""
        if fitted.state.weights.nnz < _SHARED * self.n:
            return False
        bar = _DECISIVE * self._crisp_savings * fitted.state.count / (fitted.state.count + missed)
        return self.descent.savings(fitted.length) > bar and self.do_agree

    @once
    def do_agree(self) -> bool:
        """Whether the first two starts have found much the same communities."""
        first, second = (fitted.state.memberships for fitted in (self.first, self.second))
        norms = [np.sqrt(column_sums(with_data(x, x.data**2))) for x in (first, second)]
        products = sp.csr_array(first.T @ second)
        cosines = products.data / (norms[0][entry_rows(products)] * norms[1][products.indices])
        return bool(np.median(reduce_rows(np.maximum, products, cosines)) >= _AGREEMENT)

    @once
    def _crisp_savings(self) -> float:
        """The most that crisp rows save, as the modularity model or the first fit has them."""
        partitions = map(to_crisp, (self.ordinary, self.first.state.memberships))
        return max(0.0, *map(self.descent.crisp_savings, partitions))

    def _partition(self, number: int) -> Sparse:
        """Return a start: the modularity model's first step, which is a crisp partition."""
        task = unsmoothed(self.task).constrained(count=self.many, min_size=None)
        seed = task.effort.seed + number
        task = task.with_effort(seed=seed, n_init=1, max_iter=1, measures_objective=False)
        return fit_modularity.search(task, self.run)[0].memberships

    def _fitted(self, start: Sparse, most: int) -> Fitted:
        most = self.task.constraints.count or most
        return self.descent.merged(self.descent.begun(start), self.fewest, most)

    def _rank(self, fitted: Fitted) -> tuple[bool, float]:
        return fitted.state.count < self.fewest, fitted.length


def half_and_half(first: Sparse, second: Sparse, numbered: int) -> Sparse:
    """Return the mean of two memberships, which share only their `numbered` communities."""
    columns, added = np.arange(second.shape[1]), first.shape[1] - numbered
    columns[numbered:] += added
    count = len(columns) + added
    return normalise_rows(widen(first, count) + move_columns(second, columns, count))


def unsmoothed(task: Task) -> Task:
    """Return the task without smoothing, which no start needs."""
    return replace(task, fuzziness=Fuzziness(task.fuzziness.prune, smoothing=0.0))
