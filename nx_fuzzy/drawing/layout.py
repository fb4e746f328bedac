"""Where nodes go when the caller does not say.

Lengths are in units of the room that one node needs.
"""

from functools import cache
from itertools import pairwise, starmap
from typing import Any

import igraph
import numpy as np
import scipy.sparse as sp
from scipy.spatial import KDTree

from ..core.arrays import Floats, Ints, Sparse
from ..core.fit import answer
from ..core.labels import is_cut
from ..core.measures.quality import pair_similarity
from ..core.memberships.matrices import (
    dominant,
    drop_empty_columns,
    normalise_rows,
    one_hot,
    to_crisp,
)
from ..core.merging import components
from ..core.null_models import ModularityNull
from ..core.options import DEFAULT, Options
from ..core.preparation import prepared
from ..core.rows import entry_rows, off_diagonal, pattern, reduce_rows, row_sums, with_data
from ..core.similarity.priors import PaperSettings, Priors
from ..core.task import Constraints, Effort, Fuzziness, Task
from ..core.weights import positive, relative_weights

#: Up to this many nodes, a component is laid out by its paths, at a cubic cost.
_EXACT = 400
#: How much longer an edge is between communities than inside one.
_STRETCH = 3.0
#: Components of one community get this share of the room that the others have. But their nodes keep
#: at least the second share of the usual width.
_PLAIN_ROOM, _SMALLEST = 0.15, 0.25
#: The radius of a marked node's ring, as a share of the picture's width.
_RING = 0.024


def layout(adjacency: Sparse, memberships: Sparse | None, radii: Floats, seed: int) -> Floats:
    """Return a row of x and y for each node, which is a disc with one of the `radii`.

    Without `memberships`, the graph's own communities are used.
    """
    points = np.zeros((len(radii), 2))
    if len(radii) < 2:
        return points
    adjacency, rng = relative_weights(positive(adjacency)), np.random.default_rng(seed)
    fill = 0.7 if memberships is None else 0.2  # nodes leave room for their edges
    memberships = (
        _communities(adjacency, rng, resolution=1.0) if memberships is None else memberships
    )
    component = components(adjacency)
    sizes = np.bincount(component)[component]
    order = np.lexsort((component, sizes))
    for size in np.unique(sizes[sizes > 1]).tolist():
        # Components of one size are laid out together, since there can be thousands.
        alike = order[sizes[order] == size].reshape(-1, size)
        for some in np.array_split(alike, min(1 + alike.size * size // _EXACT**2, len(alike))):
            nodes = some.ravel()
            inside, own = adjacency[nodes][:, nodes], drop_empty_columns(memberships[nodes])[0]
            if size > _EXACT:
                points[nodes] = _by_communities(inside, own, radii[nodes], rng)
            else:
                points[nodes] = _by_paths(inside, own, radii[some], rng, fill).reshape(-1, 2)
    apart = np.outer(component, [4 * np.abs(points).max() + 4 * radii.sum(), 0])
    points = _separate(points + apart, radii, rng) - apart
    return _pack(_upright(points, component), radii, component)


def node_radii(adjacency: Sparse, memberships: Sparse) -> Floats:
    """Return a half for each node, or less in components of one community that would crowd."""
    component = components(adjacency)
    is_plain = ~is_cut(component, dominant(memberships))
    room = _PLAIN_ROOM * int(np.sum(~is_plain)) / max(int(np.sum(is_plain)), 1) or 1.0
    return np.where(is_plain, np.clip(np.sqrt(room), _SMALLEST, 1), 1) / 2


def spaced(points: Floats, rows: Ints, seed: int) -> Floats:
    """Move some nodes just so far apart that their rings do not cover each other."""
    if len(rows) > 1:
        unit, points = _RING * np.ptp(points, axis=0).max(), points.copy()
        rng = np.random.default_rng(seed)
        points[rows] = unit * _separate(points[rows] / unit, np.ones(len(rows)), rng)
    return points


def _by_paths(
    adjacency: Sparse, memberships: Sparse, radii: Floats, rng: np.random.Generator, fill: float
) -> Floats:
    """Match distances to path lengths, in which edges between communities are long.

    `radii` has a row for each component, whose nodes follow each other in `adjacency`. The discs
    are to `fill` about that share of the area.
    """
    size, rows, columns = radii.shape[1], entry_rows(adjacency), adjacency.indices
    scale = np.sqrt(row_sums(adjacency))
    affinity = adjacency.data / scale[rows] / scale[columns]
    lengths = 1 + _STRETCH * (1 - pair_similarity(memberships, rows, columns))
    halves = radii / radii.mean(axis=1, keepdims=True) / 2  # igraph's scaling fails on short edges
    lengths *= halves.flat[rows] + halves.flat[columns]
    lengths *= (affinity.mean() / affinity).clip(0.1, 10) ** 0.3

    @cache  # thousands of small components have only a few shapes
    def kamada_kawai(ends: tuple[Any, ...], weights: tuple[float, ...]) -> Any:
        # A small graph's own start is a circle, which stays tangled. Classical scaling is not.
        g = igraph.Graph(size, ends)
        seed = rng.normal(0, 0.1, (size, 2)) + g.layout_mds(g.distances(weights=weights)).coords
        return g.layout_kamada_kawai(weights=weights, seed=seed.tolist()).coords

    ends = tuple(zip((rows % size).tolist(), (columns % size).tolist(), strict=True))
    spans = starmap(slice, pairwise(adjacency.indptr[::size]))
    points = np.array([kamada_kawai(ends[own], tuple(lengths[own].tolist())) for own in spans])

    areas = np.square(radii)[..., None]
    total = areas.sum(axis=1, keepdims=True)
    points -= (areas * points).sum(axis=1, keepdims=True) / total
    distance = np.linalg.norm(points, axis=2, keepdims=True) + 1e-9
    spread = np.sqrt((areas * distance**2).sum(axis=1, keepdims=True) / total)
    points *= np.minimum(2.2 * spread / distance, 1)  # a stray must not set the scale
    return points * np.sqrt(total / (2 * fill)) / spread


def _by_communities(
    adjacency: Sparse, memberships: Sparse, radii: Floats, rng: np.random.Generator
) -> Floats:
    """Lay out the communities as discs, and each node between them by its memberships."""
    if 2 * memberships.shape[1] > len(radii):  # too fine to give a shape, so find one that is
        memberships, most = _communities(adjacency, rng, resolution=1.0), 1 + len(radii) // 4
        if memberships.shape[1] > most:
            memberships = _communities(adjacency, rng, count=most)
    labels = dominant(memberships)
    reach = 1.2 * np.sqrt(memberships.T @ np.square(radii))
    between = off_diagonal(sp.csr_array(memberships.T @ adjacency @ memberships))
    centres = layout(between, None, 1.25 * reach + radii.mean(), int(rng.integers(2**63)))
    # Squared, or a node with a little of everything would drift to the middle of the picture.
    pull = normalise_rows(with_data(memberships, memberships.data**2))
    anchors = pull @ centres

    # Inside its disc, a node lies toward its neighbours: far out if they lie far away.
    walk = normalise_rows(pattern(adjacency))
    offsets = rng.normal(0, 1, anchors.shape)
    for _ in range(8):
        offsets = (offsets + walk @ offsets) / 2
    offsets += (walk @ anchors - anchors) / reach.mean()
    angles = np.arctan2(offsets[:, 1], offsets[:, 0])
    angles = np.pi * (2 * _quantiles(angles, labels) - 1)
    depth = reach[labels] * np.sqrt(
        _quantiles(np.hypot(*offsets.T) * rng.uniform(0.2, 1, len(radii)), labels)
    )
    depth *= reduce_rows(np.maximum, pull, pull.data)
    return anchors + (depth * [np.cos(angles), np.sin(angles)]).T


def _communities(
    adjacency: Sparse,
    rng: np.random.Generator,
    count: int | None = None,
    resolution: float | None = None,
) -> Sparse:
    """Return a graph's crisp communities. The core is asked, since no warning is for the user."""
    n, seed = adjacency.shape[0], int(rng.integers(2**63))
    edges = (adjacency + adjacency.T).sorted_indices()
    task = Task(
        DEFAULT,
        prepared(edges, components(edges), [], None, is_softened=True),
        Constraints(sp.csr_array((n, 0)), count),
        Effort(seed, reports=False),
        Fuzziness(Options.prune, smoothing=0.0),
        ModularityNull(resolution),
        PaperSettings(Priors(), is_guarded=True, max_count=n),
        neighbors=None,
    )
    return drop_empty_columns(to_crisp(answer(task).memberships))[0]


def _quantiles(values: Floats, labels: Ints) -> Floats:
    """Return where each value stands, from 0 to 1, among those of the same label."""
    sizes, ranks = np.bincount(labels), np.argsort(np.lexsort((values, labels)))
    return (ranks - (sizes.cumsum() - sizes)[labels] + 0.5) / sizes[labels]


def _separate(points: Floats, radii: Floats, rng: np.random.Generator) -> Floats:
    """Push overlapping discs apart, the smaller giving way."""
    n, points = len(points), points + rng.normal(0, 0.01, points.shape)
    rows = np.arange(n).repeat(neighbours := min(n - 1, 8 if n > _EXACT else 40))
    for _ in range(60):
        nearest = KDTree(points).query(points, neighbours + 1)[1]
        columns = nearest[:, 1:].ravel()
        gaps = points[rows] - points[columns]
        distance, wanted = np.hypot(*gaps.T) + 1e-9, radii[rows] + radii[columns]
        if (distance > 0.95 * wanted).all():
            break
        push = np.maximum(wanted / distance - 1, 0) * radii[columns] / wanted
        points = points + (gaps * push[:, None]).reshape(n, neighbours, 2).sum(axis=1)
    return points


def _upright(points: Floats, component: Ints) -> Floats:
    """Centre each component, and turn it so that it is wider than it is high."""
    sums = one_hot(component, int(component.max()) + 1).T
    x, y = (points - (sums @ points / np.bincount(component)[:, None])[component]).T
    turned = (x + 1j * y) * np.exp(-0.5j * np.angle(sums @ (x + 1j * y) ** 2))[component]
    return np.column_stack([turned.real, turned.imag])


def _pack(points: Floats, radii: Floats, component: Ints) -> Floats:
    """Set the components in rows, the tallest first."""
    low, high = np.zeros((2, int(component.max()) + 1, 2))
    np.minimum.at(low, component, points - radii[:, None])
    np.maximum.at(high, component, points + radii[:, None])
    sizes = high - low + radii.min()
    width = max(sizes[:, 0].max(), 1.15 * np.sqrt(sizes.prod(axis=1).sum()))
    corners = np.empty_like(sizes)
    x = top = bottom = 0.0
    for k in np.argsort(-sizes[:, 1], kind="stable").tolist():
        if x + sizes[k, 0] > width:
            x, top = 0.0, bottom
        corners[k] = x, top
        x, bottom = x + sizes[k, 0], min(bottom, top - sizes[k, 1])
    return points + (corners - np.column_stack([low[:, 0], high[:, 1]]))[component]
