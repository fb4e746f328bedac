"""Small detached components, which take no part in choosing the level, background or smoothing.

They would add to the total weight, and so coarsen the communities of the rest: beside fifty
triangles, the karate club would be one community. So the large components are fitted by themselves,
and the small ones are then cut at the same scale.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from .arrays import Ints, Sparse
from .memberships.matrices import move_columns, one_hot, widen
from .merging import components_beside
from .rows import column_sums, reduce_rows, row_lengths, row_sums
from .task import Constraints, FitGraph, Solution, Task
from .weights import positive

#: A component is small under this share of the heaviest one's weight.
_SMALL = 0.1

#: Fits a part of a task, given that part and its nodes' numbers in the whole.
FitPart = Callable[[Task, Ints], list[Solution]]


def fit_in_parts(
    task: Task, fit: FitPart, fit_small: FitPart, labelled: Sparse | None
) -> list[Solution]:
    """Call `fit` on the large components, then `fit_small` on the others, and join the results.

    `labelled` are the caller's groups or start, whose communities may reach into both parts.
    """
    component = _small_components(task.graph, task.constraints)
    large, small = np.flatnonzero(component < 0), np.flatnonzero(component >= 0)
    if not len(small):
        return fit(task, large)
    held = () if labelled is None else labelled[small].indices
    spare = np.union1d(task.constraints.spare, held).astype(int)
    main = task.among(large).constrained(spare=tuple(spare.tolist()))
    order = np.argsort(np.concatenate([large, small]), kind="stable")

    def joined(solution: Solution, rest: Sparse) -> Solution:
        added = rest.shape[1] - solution.memberships.shape[1]
        return replace(
            solution,
            memberships=sp.vstack([widen(solution.memberships, rest.shape[1]), rest], "csr")[order],
            selection={count + added: x for count, x in solution.selection.items()},
            score_losses={count + added: x for count, x in solution.score_losses.items()},
        )

    if task.constraints.count and labelled is None:
        piece = np.unique(component[small], return_inverse=True)[1]
        counted = _with_count(main, piece, lambda part: fit(part, large))
        return fit(task, np.arange(len(component))) if counted is None else [joined(*counted)]

    shared, pieces, results = 0 if labelled is None else labelled.shape[1], task.among(small), []
    for found in fit(main, large):
        (rest,) = fit_small(_at_same_scale(pieces, main.graph.adjacency, found, shared), small)
        # The communities that the pieces have to themselves come after those of the large part.
        columns, added = np.arange(rest.memberships.shape[1]), found.memberships.shape[1] - shared
        columns[shared:] += added
        moved = move_columns(rest.memberships, columns, len(columns) + added)
        is_groupless = found.is_groupless and rest.is_groupless
        results.append(joined(replace(found, is_groupless=is_groupless), moved))
    return results


def _small_components(graph: FitGraph, constraints: Constraints) -> Ints:
    """Label the nodes of each small component alike, and all other nodes -1.

    A component with a pinned node stays with the large ones, whose communities it shares. Under a
    given count so does one with a negative edge, since its nodes must not all join one community.
    """
    adjacency, degrees = graph.adjacency, row_lengths(graph.adjacency)
    if graph.soft_adjacency is not None:  # what thinning detaches is a group of the whole matrix
        return np.full(len(degrees), -1)
    component = components_beside(adjacency, np.arange(len(degrees)) == degrees.argmax()) + 1
    if not component.any():
        return component - 1
    weights = np.bincount(component, reduce_rows(np.add, adjacency, np.abs(adjacency.data)))
    stays = constraints.pinned
    if constraints.count:
        stays |= reduce_rows(np.minimum, adjacency, adjacency.data) < 0
    is_small = (weights < _SMALL * weights.max()) & (np.bincount(component, stays) == 0)
    return np.where(is_small[component], component, -1)


def _at_same_scale(pieces: Task, large: Sparse, found: Solution, shared: int) -> Task:
    """Return the task of the small `pieces`, at the scale of the fit `found` of the `large` part.

    Modularity charges a pair ``resolution / 2m`` times its strengths, so that ratio is kept. The
    first communities, so many as are `shared`, are the caller's, and may stay empty here.
    """
    ours, theirs = (float(row_sums(positive(x)).sum()) for x in (pieces.graph.adjacency, large))
    pieces = pieces.at((found.resolution or 1.0) * (ours / theirs if ours and theirs else 1.0))
    fixed = pieces.constraints.fixed[:, :shared]
    pieces = pieces.constrained(fixed=fixed, count=None, spare=tuple(range(shared)), outsiders=())
    fuzziness = pieces.fuzziness._replace(smoothing=found.smoothing)
    return replace(pieces.with_effort(n_init=1), fuzziness=fuzziness)


def _with_count(
    main: Task, piece: Ints, fit: Callable[[Task], list[Solution]]
) -> tuple[Solution, Sparse] | None:
    """Return a fit of the large components, and memberships of the small ones, within the count.

    `piece` numbers the small component of each of their nodes. As isolated nodes do, they join the
    largest community. But each is a community of its own if the count has room for that beside
    the communities that the large components would choose. ``None`` if those have too few nodes.
    """
    count, n = main.constraints.count or 0, main.graph.adjacency.shape[0]
    fewer = count - int(piece.max()) - 1
    if max(main.constraints.numbered, 1) <= fewer <= n and (
        count > n or fit(main.constrained(count=None))[0].memberships.shape[1] <= fewer
    ):
        return fit(main.constrained(count=fewer))[0], one_hot(fewer + piece, count)
    if count > n:
        return None
    (found,) = fit(main)
    return found, one_hot(np.full(len(piece), column_sums(found.memberships).argmax()), count)
