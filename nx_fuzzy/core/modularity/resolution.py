"""Crisp partitions at a given resolution, or at an estimated one."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints
from ..quality import NOISE
from .leiden import Level, leiden
from .planted import Crisp

_MAX_ROUNDS = 20
_SETTLED = 0.03  # relative change of the resolution at which its iteration ends
_SMALL = 20_000  # edges; below this, further passes cost next to nothing


@dataclass(frozen=True)
class Search:
    """One seeded search of a graph."""

    level: Level
    #: The effective number of edges, which description lengths are measured against.
    edges: float
    rng: np.random.Generator

    def length(self, partition: Crisp) -> float:
        """Return the description length of `partition`."""
        return partition.description_length(self.edges)

    def resume(self, labels: Ints, resolution: float) -> tuple[Ints, Level]:
        """Carry `labels` over to another resolution."""
        found = leiden(self.level, labels, resolution, self.rng, regroup=True)
        for _ in range(2 if self.edges < _SMALL else 0):
            found = leiden(self.level, found[0], resolution, self.rng)
        return found


def at_resolution(search: Search, resolution: float) -> list[Crisp]:
    """Return the one partition found at `resolution`, in two passes as igraph makes."""
    labels, _ = search.resume(search.level.singletons(), resolution)
    return [Crisp.of(*leiden(search.level, labels, resolution, search.rng), resolution)]


def estimate_resolution(search: Search) -> list[Crisp]:
    """Iterate Newman's fixed point from 1 while the description length falls.

    Returns the partition of each round, the best one last.
    """
    best = Crisp.of(*search.resume(search.level.singletons(), 1.0), 1.0)
    if best.modularity() <= NOISE and search.level.frozen.sum() < 2:
        return [Crisp.whole(search.level)]
    others = []
    for _ in range(_MAX_ROUNDS):
        resolution = best.implied_resolution()
        if resolution is None or abs(resolution / best.resolution - 1) < _SETTLED:
            break
        found = Crisp.of(*search.resume(best.labels, resolution), resolution)
        if found.count == 1 or search.length(found) > search.length(best) * (1 + NOISE):
            others.append(found)
            break
        others.append(best)
        best = found
    return [*others, best]
