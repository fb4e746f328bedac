"""Where nodes go when the caller does not say.

Lengths are in units of the room that one node needs.
"""

from collections.abc import Sequence

import networkx as nx
import numpy as np
import scipy.sparse as sp

from .._fitting import fit_graph
from ..core.arrays import (
    Floats,
    Ints,
    Sparse,
    dominant,
    drop_empty_columns,
    entry_rows,
    keep_entries,
    normalise_rows,
    one_hot,
    pattern,
    positive,
    reduce_rows,
    row_sums,
    with_data,
)
from ..core.measures.quality import pair_similarity
from ..inputs.graphs import read_graph
from ..runtime.loading import load

#: Up to this many nodes, a component is laid out by its paths, at a quadratic cost.
_EXACT = 400
#: How much longer an edge is between communities than inside one.
_STRETCH = 3.0


def layout(links: Sparse, memberships: Sparse | None, radii: Floats, seed: int) -> Floats:
    """Return a row of x and y for each node, which is a disc with one of the `radii`.

    Without `memberships`, the graph's own communities are used.
    """
    links, rng = positive(links), np.random.default_rng(seed)
    component = load("scipy.sparse.csgraph").connected_components(links, directed=False)[1]
    groups = np.split(np.argsort(component, kind="stable"), np.bincount(component).cumsum()[:-1])
    points = np.zeros((len(radii), 2))
    for nodes in groups:
        if len(nodes) > 1:
            ties = links[nodes][:, nodes]
            own = (
                _coarser(ties, rng)
                if memberships is None
                else drop_empty_columns(memberships[nodes])[0]
            )
            if len(nodes) > _EXACT:
                shape = _by_communities(ties, own, radii[nodes], rng)
            else:  # nodes leave room for their edges; communities bring their own
                shape = _by_paths(ties, own, radii[nodes], rng, 0.7 if memberships is None else 0.2)
            points[nodes] = _upright(_separate(shape, radii[nodes], rng))
    return _pack(points, radii, groups) if len(points) else points


def _by_paths(
    links: Sparse, memberships: Sparse, radii: Floats, rng: np.random.Generator, fill: float
) -> Floats:
    """Match distances to path lengths, in which edges between communities are long.

    The discs are to `fill` about that share of the area.
    """
    rows = entry_rows(links)
    strength = row_sums(links)
    affinity = links.data / np.sqrt(strength[rows] * strength[links.indices])
    lengths = 1 + _STRETCH * (1 - pair_similarity(memberships, rows, links.indices))
    lengths *= (radii[rows] + radii[links.indices]) * (affinity.mean() / affinity).clip(
        0.1, 10
    ) ** 0.3
    G = nx.from_scipy_sparse_array(with_data(links, lengths))
    paths = load("scipy.sparse.csgraph").shortest_path(with_data(links, lengths)) ** 2
    paths -= paths.mean(axis=0)
    # Classical scaling gives a start that is not tangled.
    values, vectors = np.linalg.eigh(paths.mean(axis=1, keepdims=True) - paths)
    start = vectors[:, -2:] * np.sqrt(np.abs(values[-2:]) / 2) + rng.normal(0, 0.1, (len(radii), 2))
    points = np.array(list(nx.kamada_kawai_layout(G, pos=dict(enumerate(start))).values()))
    areas = np.square(radii)
    points -= areas @ points / areas.sum()
    distance = np.hypot(*points.T) + 1e-9
    spread = np.sqrt(areas @ distance**2 / areas.sum())
    points *= np.minimum(2.2 * spread / distance, 1)[:, None]  # a stray must not set the scale
    return points * np.sqrt(areas.sum() / (2 * fill)) / spread


def _by_communities(
    links: Sparse, memberships: Sparse, radii: Floats, rng: np.random.Generator
) -> Floats:
    """Lay out the communities as discs, and each node between them by its memberships."""
    if 2 * memberships.shape[1] > len(radii):  # too fine to give a shape, so find one that is
        memberships = _coarser(links, rng)
    labels = dominant(memberships)
    reach = 1.2 * np.sqrt(memberships.T @ np.square(radii))
    between = sp.csr_array(
        memberships.T @ with_data(links, links.data / links.data.max()) @ memberships
    )
    between = keep_entries(between, entry_rows(between) != between.indices)
    centres = layout(between, None, 1.25 * reach + radii.mean(), int(rng.integers(2**63)))
    # Squared, or a node with a little of everything would drift to the middle of the picture.
    pull = normalise_rows(with_data(memberships, memberships.data**2))
    anchors = pull @ centres

    # Inside its disc, a node lies toward its neighbours: far out if they lie far away.
    walk = normalise_rows(pattern(links))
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


def _coarser(links: Sparse, rng: np.random.Generator) -> Sparse:
    """Return a connected graph's crisp communities, which are far fewer than its nodes."""
    graph = read_graph((links + links.T).sorted_indices())
    seed, most = int(rng.integers(2**63)), 1 + links.shape[0] // 4
    memberships = fit_graph(graph, resolution=1, neighbors=None, seed=seed)[1].memberships
    if memberships.shape[1] > most:
        memberships = fit_graph(graph, n_communities=most, neighbors=None, seed=seed)[1].memberships
    return drop_empty_columns(one_hot(dominant(memberships), memberships.shape[1]))[0]


def _quantiles(values: Floats, labels: Ints) -> Floats:
    """Return where each value stands, from 0 to 1, among those of the same label."""
    sizes, ranks = np.bincount(labels), np.argsort(np.lexsort((values, labels)))
    return (ranks - (sizes.cumsum() - sizes)[labels] + 0.5) / sizes[labels]


def _separate(points: Floats, radii: Floats, rng: np.random.Generator) -> Floats:
    """Push overlapping discs apart, the smaller giving way."""
    n, points = len(points), points + rng.normal(0, 0.01, points.shape)
    rows = np.arange(n).repeat(neighbours := min(n - 1, 8 if n > _EXACT else 40))
    for _ in range(60):
        nearest = load("scipy.spatial").KDTree(points).query(points, neighbours + 1)[1]
        columns = nearest[:, 1:].ravel()
        gaps = points[rows] - points[columns]
        distance, wanted = np.hypot(*gaps.T) + 1e-9, radii[rows] + radii[columns]
        if (distance > 0.95 * wanted).all():
            break
        push = np.maximum(wanted / distance - 1, 0) * radii[columns] / wanted
        points = points + (gaps * push[:, None]).reshape(n, neighbours, 2).sum(axis=1)
    return points


def _upright(points: Floats) -> Floats:
    """Turn a shape so that it is wider than it is high."""
    points = points - points.mean(axis=0)
    return points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]


def _pack(points: Floats, radii: Floats, groups: Sequence[Ints]) -> Floats:
    """Set the components in rows, the tallest first."""
    low = np.array([(points[nodes] - radii[nodes, None]).min(axis=0) for nodes in groups])
    high = np.array([(points[nodes] + radii[nodes, None]).max(axis=0) for nodes in groups])
    sizes = high - low + radii.min()
    width = max(sizes[:, 0].max(), 1.15 * np.sqrt(sizes.prod(axis=1).sum()))
    x = top = bottom = 0.0
    for k in np.argsort(-sizes[:, 1], kind="stable"):
        if x + sizes[k, 0] > width:
            x, top = 0.0, bottom
        points[groups[k]] += [x - low[k, 0], top - high[k, 1]]
        x, bottom = x + sizes[k, 0], min(bottom, top - sizes[k, 1])
    return points
