"""Small detached components, which take no part in choosing the level, background or smoothing.

They would add to the total weight, and so coarsen the communities of the rest: beside fifty
triangles, the karate club would be one community. So the large components are fitted by themselves,
and the small ones are then cut at the same scale.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..arrays import Ints, Mask, Sparse
from ..memberships import move_columns, one_hot, widen
from ..merging import components_beside
from ..rows import column_sums, reduce_rows, row_lengths, row_sums
from ..task import Solution, Task
from ..weights import positive

#: A component is small under this share of the heaviest one's weight.
_SMALL = 0.1

Fit = Callable[[Task], list[Solution]]


def fit_in_parts(task: Task, fit: Fit) -> list[Solution]:
    """Call `fit` on the large components, then on the small ones, and join the results."""
    if task.soft_adjacency is not None:  # what thinning detaches is a group of the whole matrix
        return fit(task)
    degrees = row_lengths(task.adjacency)
    component = components_beside(task.adjacency, np.arange(len(degrees)) == degrees.argmax()) + 1
    if not component.any() or not (is_small := _is_small(task, component)).any():
        return fit(task)
    large, small = np.flatnonzero(~is_small), np.flatnonzero(is_small)
    given = task.fixed if task.initial is None else task.initial
    main = task.among(large)
    main = replace(main, spare=tuple(np.union1d(task.spare, given[small].indices).tolist()))
    order = np.argsort(np.concatenate([large, small]), kind="stable")

    def joined(solution: Solution, rest: Sparse) -> Solution:
        added = rest.shape[1] - solution.memberships.shape[1]
        return replace(
            solution,
            memberships=sp.vstack([widen(solution.memberships, rest.shape[1]), rest], "csr")[order],
            selection={count + added: x for count, x in solution.selection.items()},
            score_losses={count + added: x for count, x in solution.score_losses.items()},
        )

    if task.n_communities and task.initial is None:
        found = _with_count(main, np.unique(component[small], return_inverse=True)[1], fit)
        return fit(task) if found is None else [joined(*found)]
    pieces = task.among(small)
    return [joined(*_at_same_scale(main, solution, pieces, fit)) for solution in fit(main)]


def _is_small(task: Task, component: Ints) -> Mask:
    """Mark the nodes of the small components.

    A component with a pinned node stays with the large ones, whose communities it shares. Under a
    given count so does one with a negative edge, since its nodes must not all join one community.
    """
    sizes = np.abs(task.adjacency.data)
    weights = np.bincount(component, reduce_rows(np.add, task.adjacency, sizes))
    stays = task.pinned & (not task.has_groups)
    if task.n_communities:
        stays |= reduce_rows(np.minimum, task.adjacency, task.adjacency.data) < 0
    return ((weights < _SMALL * weights.max()) & (np.bincount(component, stays) == 0))[component]


def _at_same_scale(main: Task, found: Solution, pieces: Task, fit: Fit) -> tuple[Solution, Sparse]:
    """Return the fit of the large components, and memberships of the small `pieces` that suit it.

    Modularity charges a pair ``resolution / 2m`` times its strengths, so that ratio is kept.
    """
    totals = [float(row_sums(positive(task.adjacency)).sum()) for task in (pieces, main)]
    scale = totals[0] / totals[1] if all(totals) else 1.0
    # Groups and a start number the communities of both parts. Pins are all in the large one.
    numbered = pieces.numbered if pieces.has_groups or pieces.initial is not None else 0
    count = found.memberships.shape[1]
    pieces = replace(
        pieces,
        fixed=pieces.fixed[:, :numbered],
        n_communities=None,
        resolution=pieces.density or (found.resolution or 1.0) * scale,
        smoothing=found.smoothing,
        spare=tuple(range(numbered)),
        outsiders=(),
        n_init=1,
        n_levels=1,
    )
    (rest,) = fit(pieces)
    columns = np.arange(rest.memberships.shape[1])
    columns[numbered:] += count - numbered
    found = replace(found, is_groupless=found.is_groupless and rest.is_groupless)
    return found, move_columns(rest.memberships, columns, len(columns) + count - numbered)


def _with_count(main: Task, piece: Ints, fit: Fit) -> tuple[Solution, Sparse] | None:
    """Return a fit of the large components, and memberships of the small ones, within the count.

    `piece` numbers the small component of each of their nodes. As isolated nodes do, they join the
    largest community. But each is a community of its own if the count has room for that beside
    the communities that the large components would choose. ``None`` if those have too few nodes.
    """
    count, n = main.n_communities or 0, main.adjacency.shape[0]
    fewer = count - int(piece.max()) - 1
    if max(main.numbered, 1) <= fewer <= n and (
        count > n or fit(replace(main, n_communities=None))[0].memberships.shape[1] <= fewer
    ):
        return fit(replace(main, n_communities=fewer))[0], one_hot(fewer + piece, count)
    if count > n:
        return None
    (found,) = fit(main)
    return found, one_hot(np.full(len(piece), column_sums(found.memberships).argmax()), count)
