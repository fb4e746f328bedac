"""The fuzzy stage: minimise the objective one row at a time."""

import numpy as np

from ...runtime.compilation import BUDGET
from ...runtime.progress import advance
from ...runtime.threads import in_parts
from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    csr,
    dominant,
    reduce_rows,
    row_blocks,
    rows_of,
    weighted_columns,
    widths,
)
from ..task import Task
from . import descent_kernels as kernels
from .descent_kernels import MAX_WIDTH, RESTLESS, Pressure, Rows, Scratch, Settings
from .leiden import LARGE, AggregateGraph, Index

#: A large graph's communities are dealt into this many lanes, which sweep side by side and
#: hear of each other between rounds. The number is fixed, since it shapes the result.
_LANES = 2
#: Lanes can undo each other's steps, so one lane takes over after this many rounds, or
#: sooner once fewer than one node in this many is restless.
_ROUNDS = 50
#: Rows are up to this much slower to stir where most have settled before. A visit would mostly
#: take up again what trimming took, and so stir the next row, all across the graph.
_SETTLED = 4
#: Each pass of trimming takes shares away, and ten or so leave none to take. This is a guard.
_PASSES = 1_000


class Relaxation:
    """Memberships on their way to a minimum.

    With `guarded`, each dominant community of the start keeps at least half of its nodes.
    """

    def __init__(
        self,
        graph: AggregateGraph,
        start: Sparse,
        pinned: Mask,
        settings: Settings,
        tol: float,
        guarded: bool,
    ) -> None:
        self.graph, self.settings, self.tol, self.shape = graph, settings, tol, start.shape
        self.pinned, self.n_iter, self.converged = pinned, 0, False
        n, count = start.shape
        _, _, weights, strength = graph.ties
        mass = (
            reduce_rows(np.add, graph.matrix, np.abs(weights), float) if graph.signed else strength
        )
        groups = dominant(start).astype(Index)
        leave = np.bincount(groups, minlength=count) // 2 if guarded else np.full(count, 2 * n)
        patience = np.where(pinned, np.inf, tol * mass)
        self.pressure = Pressure(graph.totals(start), np.full(n, RESTLESS), patience, groups, leave)
        self._lay_out(start)

    def _lay_out(self, memberships: Sparse) -> None:
        """Write the rows afresh, with room for more. Memory is taken only as it is used."""
        (n, count), width = self.shape, widths(memberships)
        end = count + memberships.nnz
        # Enough that rows are seldom laid out twice, and that each lane can store a widest row.
        places = min(4 * end + 16 * n + 4 * _LANES * MAX_WIDTH, 2**32 - 1)
        held, shares = np.empty(places, dtype=Index), np.empty(places)
        held[:count], shares[:count] = np.arange(count), 1
        held[count:end], shares[count:end] = memberships.indices, memberships.data
        first = memberships.indptr[:-1]
        spans = np.empty(2 * n, dtype=Index)
        spans[::2] = first = np.where(width > 1, first + count, memberships.indices[first])
        spans[1::2] = first + width
        self.rows = Rows(spans, held, shares, np.array([count, end, places], dtype=np.int64))

    def _scratch(self) -> Scratch:
        row, pull, reach, *by_slot = np.zeros((7, self.shape[1] + 1))
        return Scratch(row, pull, reach, np.zeros(self.shape[1] + 1, dtype=Index), *by_slot)

    def _sweep(self, rows: Rows, pressure: Pressure, step: int, stop: int) -> tuple[int, bool]:
        """Sweep until all is quiet, `stop` or the end of the space. Returns the step, and which."""
        n, quiet, scratch = len(self.graph), 0, self._scratch()
        while step < stop and quiet < n and rows.space[1] + MAX_WIDTH < rows.space[2]:
            step, quiet = kernels.sweep(
                self.graph.ties, rows, pressure, scratch, self.settings, step, quiet, stop, BUDGET
            )
            advance(3 * BUDGET)  # a visit here takes as long as several of the crisp search
        return step, quiet >= n

    def _sweep_in_lanes(self, lanes: list[Mask]) -> None:
        """Make one round, in which each lane sees the others' rows as they were before it."""
        spans, held, shares, space = self.rows
        totals, unrest, patience, groups, leave = self.pressure
        cuts = np.linspace(space[1], space[2], len(lanes) + 1).astype(np.int64)

        def run(k: int) -> tuple[Rows, Pressure]:
            rows = Rows(spans.copy(), held, shares, cuts[[k, k, k + 1]])
            own = np.where(lanes[k], patience, np.inf)
            pressure = Pressure(totals.copy(), unrest * lanes[k], own, groups, leave)
            self._sweep(rows, pressure, 0, len(self.graph))
            return rows, pressure

        results = in_parts(run, len(lanes))
        totals += sum(pressure.totals - totals for _, pressure in results)
        unrest[:] = sum(pressure.unrest for _, pressure in results)
        for lane, (rows, _) in zip(lanes, results, strict=True):
            begin, end = rows.space[:2]  # close the gap before the lane's new rows
            held[space[1] : space[1] + end - begin] = held[begin:end]
            shares[space[1] : space[1] + end - begin] = shares[begin:end]
            rows.spans.reshape(-1, 2)[rows.spans[::2] >= begin] -= Index(begin - space[1])
            np.copyto(spans.view(np.uint64), rows.spans.view(np.uint64), where=lane)
            space[1] += end - begin

    def run(self, max_iter: int, restless: Mask | None = None) -> None:
        """Sweep until no row would move by more than about `tol`, from all or the `restless`."""
        n, (totals, unrest, patience, groups, _) = len(self.graph), self.pressure
        if restless is not None:
            unrest *= restless
            patience *= _SETTLED ** (1 - restless.mean())
        step, stop, checked = 0, n * max_iter, totals.copy()
        if self.graph.work > LARGE:
            # Deal the communities out by strength, so that the lanes have equal work.
            lane_of = (np.argsort(np.argsort(-totals, kind="stable")) % _LANES)[groups]
            lanes = [lane_of == lane for lane in range(_LANES)]
            while (
                step < min(stop, n * _ROUNDS) and np.count_nonzero(unrest > patience) > n // _ROUNDS
            ):
                self._make_space()
                self._sweep_in_lanes(lanes)
                step += n
            checked = totals.copy()
        while step < stop and not self.converged:
            self._make_space()
            step, is_quiet = self._sweep(self.rows, self.pressure, step, stop)
            if is_quiet:
                # Rows also feel the totals, which drift without any neighbour moving.
                drifted = self.settings.price * np.abs(totals - checked) > self.tol
                self.converged = not drifted.any()
                checked[drifted], unrest[drifted[groups]] = totals[drifted], RESTLESS
        self.n_iter = max(-(-step // n) - self.converged, 1)

    def _make_space(self) -> None:
        _, free, end = self.rows.space
        if 2 * free > end:
            self._lay_out(self.memberships())

    def trimmed(self, task: Task, memberships: Sparse) -> Sparse:
        """Return the memberships, pruned, and within what the neighbours back.

        The second cannot be part of the sweeps, which would cycle: a leaf keeps a share of a
        light community that its neighbour held in passing, and without it the neighbour takes
        that community up again. So without pruning the minimum comes back untouched.
        """
        self._lay_out(task.pruned(memberships) if task.prune else memberships)
        if task.prune:
            self.pressure.unrest.fill(RESTLESS)
            arguments = self.graph.ties, self.rows, self.pressure, self._scratch()
            for _ in range(_PASSES):
                if not sum(kernels.trim(*arguments, *span) for span in row_blocks(self.graph.ties)):
                    break
        return self.memberships()

    def measure(self, links: Sparse, memberships: Sparse, resolution: float) -> tuple[float, float]:
        """Return ``D`` and the unsigned modularity of `memberships`, by exact `links`."""
        blocks, strength = list(row_blocks(links)), np.empty(len(self.graph))

        def add(part: int) -> tuple[float, float]:
            start, stop = blocks[part]
            some = rows_of(links, start, stop)
            strength[start:stop] = reduce_rows(np.add, some, np.maximum(some.data, 0))
            exact: Floats = np.require(some.data, requirements=["C", "W", "A"])
            row = np.zeros(self.shape[1])
            advance(4 * some.nnz)
            return kernels.edge_terms(self.graph.ties, exact, self.rows, row, start, stop)

        edges, inside = map(sum, zip(*in_parts(add, len(blocks)), strict=True))
        total = float(strength.sum()) or 1.0
        expected = float(np.square(weighted_columns(memberships, strength / total)).sum())
        return edges + resolution * total * expected, inside / total - expected

    def memberships(self) -> Sparse:
        """Return the rows as a matrix."""
        spans, held, shares, _ = self.rows
        width = spans[1::2] - spans[::2]
        indptr = np.zeros(len(width) + 1, dtype=np.int32)
        np.cumsum(width, out=indptr[1:])
        places: Ints = np.arange(indptr[-1]) + (spans[::2] - indptr[:-1]).repeat(width)
        memberships = csr(shares[places], held[places].view(np.int32), indptr, self.shape)
        memberships.sort_indices()
        return memberships
