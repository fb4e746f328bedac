"""Graphs whose communities are known, because they were put there."""

import numpy as np
import scipy.sparse as sp


def _sample(chances, rng):
    upper = np.triu(rng.random(chances.shape) < chances, 1)
    return sp.csr_array(upper.astype(float) + upper.T)


def groups(labels, inside, outside, seed):
    """Each pair is tied with the chance `inside` or `outside`."""
    chances = np.where(labels[:, None] == labels, inside, outside)
    return _sample(chances, np.random.default_rng(seed))


def turnover(count, size, inside, outside, replaced, seed, length=6):
    """Snapshots of groups that lose their oldest members, the share `replaced`, each time.

    Node v is in group ``v % count``. Returns the matrices, on all nodes, and each one's own nodes.
    """
    step = count * round(replaced * size)
    nodes = [np.arange(t * step, t * step + count * size) for t in range(length)]
    matrices = []
    for t, own in enumerate(nodes):
        ties = sp.coo_array(groups(own % count, inside, outside, (seed, t)))
        shape = (nodes[-1][-1] + 1,) * 2
        matrices.append(sp.csr_array((ties.data, (own[ties.row], own[ties.col])), shape))
    return matrices, nodes


def graded(n, count, mixed, seed):
    """A graph of mean degree about 30, and its degrees. The share `mixed` is in two groups."""
    rng = np.random.default_rng(seed)
    own, degrees = np.arange(n) % count, np.zeros((n, count))
    second = np.where(rng.random(n) < mixed, rng.uniform(0.1, 0.5, n), 0)
    degrees[np.arange(n), own] = 1 - second
    degrees[np.arange(n), (own + rng.integers(1, count, n)) % count] = second
    return _sample(27 * count / n * degrees @ degrees.T + 3 / n, rng), degrees


def correlations(sizes, seed, observations=300, opposite=False):
    """Variables that follow a common factor and their group's, and each one's group."""
    rng, labels = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    factors = rng.normal(size=(len(sizes), observations))
    if opposite:
        factors[1::2] = -factors[: len(sizes) // 2 * 2 : 2]
    common = 0.0 if opposite else 0.8 * rng.normal(size=observations)
    noise = rng.normal(size=(len(labels), observations))
    return np.corrcoef(0.7 * factors[labels] + common + noise), labels


def camps(n, count, degree, seed, flipped=1 / 8):
    """Ties at random, friendly inside a camp and hostile between, with some signs `flipped`."""
    rng, labels = np.random.default_rng(seed), np.arange(n) % count
    upper = sp.triu(_sample(np.full((n, n), degree / n), rng), format="coo")
    is_friendly = (labels[upper.row] == labels[upper.col]) != (rng.random(upper.nnz) < flipped)
    upper.data = np.where(is_friendly, 1.0, -1.0)
    return sp.csr_array(upper + upper.T), labels


def large(edges, shuffled=True):
    """Groups of 100 nodes, mean degree 20, 30% of the edges at random; and each node's group."""
    rng, n = np.random.default_rng(0), edges // 10
    u, v = rng.integers(n, size=(2, edges), dtype=np.int32)
    v = np.where(rng.random(edges, np.float32) < 0.7, u // 100 * 100 + v % 100, v)
    names = (rng.permutation(n) if shuffled else np.arange(n)).astype(np.int32)
    arcs = sp.csr_array((u != v, (names[u], names[v])), shape=(n, n))
    return (arcs + arcs.T).astype(float), np.argsort(names) // 100


def mixture(kind, seed, n=900):
    """The 15 nearest neighbours of samples that are mixed from a few profiles, and their shares.

    "pairs" mixes a quarter of them from two profiles, "doublets" a tenth half and half, and
    "continuum" all, from a Dirichlet distribution.
    """
    from sklearn.neighbors import kneighbors_graph

    rng, count = np.random.default_rng(seed), {"pairs": 5, "doublets": 6, "continuum": 4}[kind]
    own = rng.choice(count, n, p=rng.dirichlet(np.full(count, 8)))
    other = (own + rng.integers(1, count, n)) % count
    second = np.where(rng.random(n) < 0.25, rng.uniform(0.1, 0.5, n), 0)
    if kind == "doublets":
        second = np.where(rng.random(n) < 0.1, rng.normal(0.5, 0.08, n), 0)
    shares = np.eye(count)[own] * (1 - second[:, None]) + np.eye(count)[other] * second[:, None]
    if kind == "continuum":
        shares = rng.dirichlet(np.full(count, 0.3), n)
    points = shares @ rng.normal(size=(count, 10)) + rng.normal(0, 0.35, (n, 10))
    arcs = sp.csr_array(kneighbors_graph(points, 15))
    return arcs.maximum(arcs.T), shares


def questionnaire(factors, items, seed, answers=500):
    """The correlations of items that load 0.7 on factors correlated at 0.3, and their factors."""
    rng, labels = np.random.default_rng(seed), np.repeat(np.arange(factors), items)
    scores = 0.3**0.5 * rng.normal(size=answers) + 0.7**0.5 * rng.normal(size=(factors, answers))
    noise = rng.normal(size=(len(labels), answers))
    return np.corrcoef(0.7 * scores[labels] + 0.51**0.5 * noise), labels


def hierarchy(fine, coarse, seed):
    """A node has about 12 ties in its fine group, 8 more in its coarse one, and 3 elsewhere."""
    same = [fine[:, None] == fine, coarse[:, None] == coarse]
    sizes = [np.count_nonzero(x[0]) for x in same]
    chances = np.select(same, [12 / sizes[0], 8 / (sizes[1] - sizes[0])], 3 / len(fine))
    return _sample(chances, np.random.default_rng(seed))


def nested(seed):
    """Two to four groups, each of two to four smaller ones. All sizes and chances are drawn."""
    rng = np.random.default_rng(seed)
    count, each, size = rng.integers(2, 5), rng.integers(2, 5), rng.integers(8, 25)
    fine = np.arange(count * each * size) // size
    same = [fine[:, None] == fine, fine[:, None] // each == fine // each]
    *inside, outside = rng.uniform((0.35, 0.04, 0.002), (0.8, 0.2, 0.02))
    return _sample(np.select(same, inside, outside), rng)


def unequal(seed, sizes=(400, 120, 50)):
    """Groups of these sizes, in each of which eight nodes have 0.45 in another; and the shares."""
    own, count = np.repeat(np.arange(len(sizes)), sizes), len(sizes)
    shares = np.eye(count)[own]
    for first in np.cumsum([0, *sizes[:-1]]):
        for k, v in enumerate(range(first, first + 8)):
            shares[v, [own[v], (own[v] + 1 + k % (count - 1)) % count]] = 0.55, 0.45
    chances = 24 * (0.85 * (shares / shares.sum(axis=0)) @ shares.T + 0.15 / len(own))
    return _sample(chances, np.random.default_rng(seed)), shares


def with_hub(inside, outside, seed):
    """Ten groups of 30, in which node 0 has 25 ties in its own and 5 to each other one."""
    A = groups(np.arange(300) // 30, inside, outside, seed).toarray()
    A[0] = A[:, 0] = np.where(np.arange(300) < 30, np.arange(300) <= 25, np.arange(300) % 30 < 5)
    A[0, 0] = 0
    return sp.csr_array(A)


def with_bridges(sizes, inside, outside, seed, share=0.0, skew=0.0, spread=0.0):
    """Groups whose nodes have about so many ties inside and outside; their labels; the bridges.

    The `share` of the nodes that are bridges are half in the next group. Degrees are lognormal
    with the deviation `skew`, and weights with `spread`.
    """
    rng, labels = np.random.default_rng(seed), np.repeat(np.arange(len(sizes)), sizes)
    n, is_bridge = len(labels), rng.random(len(labels)) < share
    shares = np.eye(len(sizes))[labels]
    shares[is_bridge] = (shares + np.roll(shares, 1, axis=1))[is_bridge] / 2
    together = shares @ shares.T
    chances = inside * (shares / sizes) @ shares.T + outside * (1 - together) / (n - np.mean(sizes))
    activity = rng.lognormal(-(skew**2) / 2, skew, n)
    upper = sp.triu(_sample(chances * np.outer(activity, activity), rng), format="csr")
    upper.data = rng.lognormal(0, spread, upper.nnz)
    return sp.csr_array(upper + upper.T), labels, is_bridge


def answers(sizes, people, seed, mixed=0):
    """Answers to scales of these sizes, whose traits correlate 0.3; the scales; the mixed items.

    Items load 0.5 to 0.8 on their trait. The first of so many `mixed` scales also loads 0.4 on the
    next trait.
    """
    rng, count = np.random.default_rng(seed), len(sizes)
    labels, firsts = np.repeat(np.arange(count), sizes), np.cumsum([0, *sizes])[:mixed]
    loadings = np.eye(count)[labels] * rng.uniform(0.5, 0.8, (len(labels), 1))
    noise = np.sqrt(1 - np.square(loadings).sum(axis=1)) * rng.normal(size=(people, len(labels)))
    loadings[firsts, (labels[firsts] + 1) % count] = 0.4
    traits = 0.3**0.5 * rng.normal(size=(people, 1)) + 0.7**0.5 * rng.normal(size=(people, count))
    return traits @ loadings.T + noise, labels, set(firsts.tolist())


def overlapping(n, count, degree, per_node, seed, background=0.1, skewed=False):
    """Nodes in equal shares of several groups, and those shares.

    `per_node` lists the numbers of groups that a node may have, or is a matrix of who is in which.
    With `skewed`, groups differ in size by up to 3 times, and nodes in degree by up to 4.
    """
    rng = np.random.default_rng(seed)
    if np.ndim(per_node) == 1:
        weights = rng.uniform(1, 3, count) if skewed else np.ones(count)
        ranks = (rng.exponential(size=(n, count)) / weights).argsort(axis=1).argsort(axis=1)
        per_node = ranks < rng.choice(per_node, (n, 1))
    shares = per_node / per_node.sum(axis=1, keepdims=True)
    chances = degree * (
        (1 - background) * (shares / shares.sum(axis=0)) @ shares.T + background / n
    )
    if skewed:
        activity = np.minimum(1 + rng.pareto(2.5, n), 4)
        chances *= np.outer(activity, activity) / activity.mean() ** 2
    return _sample(chances, rng), shares


def crossed(seed, n=1000, kinds=(4, 6), degree=40):
    """Each node is in one group of each kind, such as an office and a project."""
    rng = np.random.default_rng([seed, 1])
    member = np.hstack([np.eye(count)[rng.integers(count, size=n)] for count in kinds])
    return overlapping(n, sum(kinds), degree, member, seed)


#: Nine graphs in which many or all nodes are shared, each as a function of a seed.
HEAVY_OVERLAP = {
    "1, 2 or 3 of 10": lambda s: overlapping(1000, 10, 40, [1, 2, 3], s),
    "2 of 10": lambda s: overlapping(1000, 10, 40, [2], s),
    "1 to 4 of 40": lambda s: overlapping(2000, 40, 40, [1, 2, 3, 4], s),
    "2 of 40 for 80%, skewed": lambda s: overlapping(1500, 40, 24, [1, 2, 2, 2, 2], s, skewed=True),
    "2 of 40, skewed": lambda s: overlapping(1500, 40, 24, [2], s, skewed=True),
    "the same, 30% noise": lambda s: overlapping(1500, 40, 24, [2], s, 0.3, skewed=True),
    "4 of 40 for 50%, skewed": lambda s: overlapping(1500, 40, 30, [1, 4], s, skewed=True),
    "3 of 40, skewed": lambda s: overlapping(1500, 40, 30, [3], s, skewed=True),
    "4 offices crossed with 6 projects": crossed,
}


def coauthors(papers, most, seed, bridges=0, weighted=True):
    """Five fields of 100 authors, tied by joint papers of 2 to `most`; and the set of bridges.

    A tenth of the authors of a paper come from all fields. A bridge is twice as active as the usual
    author, and works half in the next field.
    """
    rng, fields = np.random.default_rng(seed), np.arange(500) // 100
    activity, shares = rng.lognormal(0, 0.5, 500), np.eye(5)[fields]
    chosen = rng.choice(500, bridges, replace=False)
    activity[chosen], shares[chosen] = 2, (shares + np.roll(shares, 1, axis=1))[chosen] / 2
    inside = activity[:, None] * shares
    chances = 0.9 * inside / inside.sum(axis=0) + 0.1 * (activity / activity.sum())[:, None]
    wrote = np.zeros((papers, 500))
    for paper, field in enumerate(rng.integers(5, size=papers)):
        wrote[paper, rng.choice(500, rng.integers(2, most + 1), False, chances[:, field])] = 1
    joint = wrote.T @ wrote * (1 - np.eye(500))
    return sp.csr_array(joint if weighted else np.sign(joint)), set(chosen.tolist())


def friends_of_friends(growth, seed):
    """Groups without bridges, in which neighbours of a node meet until the edges have so grown."""
    rng, A = np.random.default_rng([seed, 1]), with_bridges([100] * 5, 10, 2, seed)[0]
    ends, friends = A.indices.tolist(), [list(row) for row in A.tolil().rows]
    A, goal = A.toarray(), (1 + growth) * len(ends)
    while len(ends) < goal:
        around = friends[ends[rng.integers(len(ends))]]
        u, v = (around[k] for k in rng.integers(len(around), size=2))
        if u != v and not A[u, v]:
            A[u, v] = A[v, u] = 1
            ends += [u, v]
            friends[u].append(v)
            friends[v].append(u)
    return sp.csr_array(A)


def thresholded(seed, cut=0.2):
    """The correlations above `cut` of five scales without mixed items, from 200 people."""
    R = np.corrcoef(answers([40] * 5, 200, seed)[0].T) - np.eye(200)
    return sp.csr_array((cut < R).astype(float))


def blobs(seed):
    """The 15 nearest neighbours of points from four normal clouds that touch; none is mixed."""
    from sklearn.neighbors import kneighbors_graph

    rng = np.random.default_rng(seed)
    points = 3 * np.eye(4, 10)[np.arange(800) % 4] + rng.normal(size=(800, 10))
    arcs = sp.csr_array(kneighbors_graph(points, 15))
    return arcs.maximum(arcs.T)
