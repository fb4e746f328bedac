"""Find the count: merge communities while that shortens the description of the graph."""

import math
from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from scipy.special import rel_entr

from ..arrays import Floats, Ints, Sparse
from ..memberships.matrices import move_columns, one_hot
from ..rows import column_sums, reduce_rows, weighted_columns
from .kernels import Rows, nearest_communities
from .state import Problem, State

#: Merging ends when so many single merges in a row have lengthened the description.
_FAILURES = 3
#: It also ends when a batch would merge under this share of the communities. Otherwise a graph
#: with more communities would take more rounds.
_WORTHWHILE = 1 / 300
#: A merge is hopeful if its estimated loss is under the cost of a community, plus this share of the
#: nats that tell the two apart. The estimate is low where groups overlap, so 1 would be too much.
_HOPE = 0.1
#: Each community is paired with so many of the closest others.
_PARTNERS = 4
#: A merge is judged after at most so many passes over the nodes around it.
_PASSES = 4
#: Those passes end once the mean node of the merged communities moves by less than this.
_ROUGH = 0.02


class Merger:
    """Merges the communities of a state. The first `numbered` ones keep their columns."""

    def __init__(
        self, problem: Problem, state: State, numbered: int, rng: np.random.Generator
    ) -> None:
        self.problem, self.numbered, self.rng = problem, numbered, rng
        self.state = without_empty(state, numbered)
        self.length = problem.description_length(self.state)
        #: The shortest description that each count has had.
        self.lengths = {self.state.count: self.length}

    def while_shorter(self, fewest: int) -> None:
        """Merge the closest pairs, many at once, and fewer whenever that does not pay."""
        batch, failures = max(self.state.count // 4, 1), 0
        pairs, n_hopeful = self._closest_pairs()
        while self.state.count > fewest and failures < min(_FAILURES, len(pairs)):
            least = _WORTHWHILE * self.state.count
            if batch + 1 < least:
                return
            some = pairs[failures : n_hopeful if n_hopeful > max(least, failures) else None]
            size = min(batch, self.state.count - fewest, len(some))
            state, length = self._merged(some, size)
            if length < self.length and state.count >= fewest:
                self.state, self.length = state, length
                failures, (pairs, n_hopeful) = 0, self._closest_pairs()
            elif size > 1:
                batch = max(size // 3, 1)
            else:
                failures += 1

    def down_to(self, count: int) -> None:
        """Merge down to `count`, whatever that costs. The last merges are each the best of few."""
        while (surplus := self.state.count - count) > 0:
            pairs = self._closest_pairs()[0]
            if not len(pairs):  # communities without an edge between them: the lightest merge
                order = np.argsort(column_sums(self.state.weights), kind="stable")
                movers = order[order >= self.numbered]
                pairs = np.sort([[movers[0], order[order != movers[0]][0]]])
            batch = max(surplus // 3, 1)
            tries = min(_FAILURES if batch == 1 else 1, len(pairs))
            found = (self._merged(pairs[first:], batch) for first in range(tries))
            self.state, self.length = min(found, key=lambda result: result[1])

    def _closest_pairs(self) -> tuple[Ints, int]:
        """Return pairs of communities, first those whose merging should lose least likelihood.

        The loss is estimated as in a block model. With ``E = U'AU`` and the strengths K, it is what
        ``sum_ab E_ab log(E_ab / K_a K_b)`` over the two communities falls by when they become one.
        Two numbered communities are no pair. Also returns how many of the first pairs are hopeful.
        While there are any, a batch takes only those, or the gain from some scraps would hide the
        loss from merging two real groups.
        """
        memberships = self.state.memberships
        strength = weighted_columns(memberships, self.problem.edges.strength)
        inside, first, second, between = self._neighbouring(memberships, strength)
        own = rel_entr(inside, strength**2)
        apart = own[first] + own[second] + rel_entr(between, 2 * strength[first] * strength[second])
        whole = inside[first] + inside[second] + between, (strength[first] + strength[second]) ** 2
        loss = apart - rel_entr(*whole)
        sizes = column_sums(memberships)
        both = sizes[first] + sizes[second]
        names = -rel_entr(sizes[first], both) - rel_entr(sizes[second], both)
        is_hopeful = loss / 2 < _HOPE * names + math.log(self.problem.total)
        order = np.lexsort((second, first, loss, ~is_hopeful))
        return np.column_stack([first[order], second[order]]), int(is_hopeful[order].sum())

    def _neighbouring(
        self, memberships: Sparse, strength: Floats
    ) -> tuple[Floats, Ints, Ints, Floats]:
        """Return each ``E_aa``; then a, b and ``2 E_ab`` for the pairs a < b that are closest."""
        count, size = len(strength), len(strength) * _PARTNERS
        inside, partners, between = np.empty(count), np.empty(size, np.int64), np.empty(size)
        rows, columns = (
            Rows(x.indptr.astype(np.uint32), x.indices.astype(np.uint32), x.data)
            for x in (memberships, sp.csr_array(memberships.T))
        )
        scratch = np.zeros(count), np.empty(count + 1, np.uint32)
        nearest_communities(
            self.problem.edges, rows, columns, strength, *scratch, inside, partners, between
        )
        first, second = np.sort([np.arange(size) // _PARTNERS, partners], axis=0)
        listed = np.unique(first * count + second, return_index=True)[1]
        listed = listed[(first < second)[listed] & (second[listed] >= self.numbered)]
        return inside, first[listed], second[listed], 2 * between[listed]

    def _merged(self, pairs: Ints, batch: int) -> tuple[State, float]:
        """Merge the first `batch` of the `pairs` that share no community, and let nodes adjust."""
        into, is_taken = np.arange(self.state.count), np.zeros(self.state.count, dtype=bool)
        for first, second in pairs.tolist():
            if not (is_taken[first] or is_taken[second]):
                into[second], is_taken[[first, second]], batch = first, True, batch - 1
            if not batch:
                break
        weights = self.state.weights
        active = reduce_rows(np.logical_or, weights, is_taken[weights.indices])
        weights = (weights @ one_hot(into, len(into))).sorted_indices()
        state, tol = replace(self.state, weights=weights), _ROUGH * float(active.mean())
        state = without_empty(state, self.numbered)
        state = self.problem.improved(state, self.rng, _PASSES, tol, active=active)
        state = without_empty(state, self.numbered)
        length = self.problem.description_length(state)
        self.lengths[state.count] = min(length, self.lengths.get(state.count, np.inf))
        return state, length


def without_empty(state: State, numbered: int) -> State:
    """Drop the communities that no node holds, except for the first `numbered` ones."""
    is_kept = np.bincount(state.weights.indices, minlength=state.count) > 0
    is_kept[:numbered] = True
    if is_kept.all():
        return state
    return replace(
        state, weights=move_columns(state.weights, np.cumsum(is_kept) - 1, int(is_kept.sum()))
    )
