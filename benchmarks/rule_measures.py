"""What the rules are judged on. Each measure says what it is, and returns a value by case."""

import itertools
import warnings
from unittest.mock import patch

import datasets
import firmness
import networkx as nx
import numpy as np
import planted
import scipy.sparse as sp
from metrics import ami, labels_of, matching_ratio, misplaced, overlapping_nmi, roc_auc
from sklearn.datasets import make_blobs
from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score
from sklearn.neighbors import kneighbors_graph

import nx_fuzzy as nf
from nx_fuzzy.core.crisp import search

SEEDS = range(3)
LARGE = ("github_developers", "facebook_pages", "pubmed", "lastfm_asia", "fb100_hopkins_year")
SMALL = [name for name in datasets.LABELLED if name not in LARGE]
#: The groups' sizes, a node's mean degree within its group, and the chance of any other edge.
UNEQUAL = [((15, 150), 10, 0.01), ((60, 190, 600), 4, 1e-4), ((20, 20, 300), 8, 0.003)]


def real(names, score, **options):
    """The mean ``score(result, known groups, n)``. A count of True is the known one."""
    values = {}
    for name in names:
        A, known = datasets.matrix(name), datasets.known_cover(name)
        own = {key: len(known) if value is True else value for key, value in options.items()}
        values[name] = np.mean([score(nf.fit(A, seed=s, **own), known, A.shape[0]) for s in SEEDS])
    return values


def labelled():
    """AMI, 25 labelled networks"""
    return real(SMALL, ami, smoothing=0)


def seeds_agree():
    """agreement of seeds, 25 labelled networks"""
    values = {}
    for name in SMALL:
        A = datasets.matrix(name)
        found = [labels_of(nf.fit(A, smoothing=0, seed=s), A.shape[0]) for s in SEEDS]
        values[name] = np.mean([adjusted_rand_score(*x) for x in itertools.combinations(found, 2)])
    return values


def nested_agree():
    """share of 600 nested planted graphs on which no `agreement` misleads"""
    values = {}
    for draw in range(600):
        A = planted.nested(5_000 + draw)
        labels, _, agreements = zip(*(firmness.ours(A, s) for s in firmness.SEEDS), strict=True)
        values[draw] = not firmness.misleads(labels, agreements)
    return values


def bridges_agree():
    """first 20 bridges that the unlikest two of six seeds share, 26 networks"""
    values, graphs = {}, {name: datasets.matrix(name) for name in SMALL}
    graphs["Les Misérables"] = nx.to_scipy_sparse_array(nx.les_miserables_graph())
    for name, A in graphs.items():
        found = [firmness.ours(A, seed)[1] for seed in range(6)]
        values[name] = min(firmness.common(*x) for x in itertools.combinations(found, 2))
    return values


def unequal_groups(*, is_told=False):
    """AMI, planted groups of which one is ten times another"""
    values = {}
    for (sizes, inside, outside), seed in itertools.product(UNEQUAL, SEEDS):
        groups = np.repeat(np.arange(len(sizes)), sizes)
        A = planted.groups(groups, inside / np.array(sizes)[groups], outside, seed)
        found = labels_of(nf.fit(A, len(sizes) if is_told else None, seed=0), len(groups))
        values[sizes, seed] = adjusted_mutual_info_score(groups, found)
    return values


def unequal_groups_counted():
    """the same, count given"""
    return unequal_groups(is_told=True)


def clouds():
    """AMI, nearest neighbours of 8 unequal clouds, some of which touch"""
    values, sizes = {}, np.geomspace(50, 400, 8).astype(int)
    for (dimensions, spread), seed in itertools.product({3: 1.1, 5: 1.8}.items(), range(6)):
        points, groups = make_blobs(sizes, dimensions, cluster_std=spread, random_state=seed)
        arcs = kneighbors_graph(points, 15)
        found = labels_of(nf.fit(arcs.maximum(arcs.T), seed=0), len(groups))
        values[dimensions, seed] = adjusted_mutual_info_score(groups, found)
    return values


def warns(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    return bool(caught)


def noise_warns():
    """share of fits of noise that warn"""
    shapes = (30, 60), (50, 100), (100, 500), (300, 600), (1000, 5000)
    cases = {(n, m, s): nx.gnm_random_graph(n, m, seed=s) for n, m in shapes for s in range(6)}
    for s in range(6):
        cases["cloud", s] = kneighbors_graph(np.random.default_rng(s).normal(size=(2000, 30)), 15)
    return {name: warns(nf.fit, G, seed=0) for name, G in cases.items()}


def _levels(score):
    cases = {name: datasets.matrix(name) for name in [*SMALL, *datasets.FACEBOOK]}
    return {name: score(nf.fuzzy_levels(A, seed=0), name) for name, A in cases.items()}


def best_level():
    """AMI of the best of `fuzzy_levels`"""
    return _levels(lambda L, name: max(ami(x, datasets.known_cover(name), len(x.nodes)) for x in L))


def likest_levels():
    """adjusted Rand index of the two likest levels"""

    def score(levels, _):
        labels = [labels_of(x, len(x.nodes)) for x in levels]
        return max((adjusted_rand_score(*x) for x in itertools.combinations(labels, 2)), default=0)

    return _levels(score)


def flat_levels():
    """levels of flat planted groups"""
    cases = {s: planted.groups(np.arange(200) // 50, 0.3, 0.02, s) for s in SEEDS}
    return {s: len(nf.fuzzy_levels(A, seed=s)) for s, A in cases.items()}


def passes():
    """Leiden passes on large planted graphs"""
    values = {}
    for edges in (10**5, 10**6):
        with patch.object(search, "leiden", wraps=search.leiden) as leiden:
            nf.fit(planted.large(edges)[0], seed=0)
        values[edges] = leiden.call_count
    return values


def camps():
    """AMI of planted camps"""
    shapes = (400, 2, 20), (600, 3, 24), (2000, 2, 12), (400, 4, 20), (500, 2, 6)
    cases = {(*shape, s): planted.camps(*shape, s) for shape in shapes for s in SEEDS}
    return {name: ami(nf.fit(A, seed=0), known, len(known)) for name, (A, known) in cases.items()}


def placed():
    """share of unlabelled nodes placed right"""
    values = {}
    for name in datasets.PARTLY_LABELLED:
        A = datasets.matrix(name)
        known = labels_of(datasets.known_cover(name), A.shape[0])
        is_given = (np.random.default_rng(0).random(len(known)) < 0.1) & (known >= 0)
        given = {v: int(known[v]) for v in np.flatnonzero(is_given).tolist()}
        found = [max(x, key=x.get) for x in nf.fuzzify(A, given, seed=0).values()]
        values[name] = np.mean((found == known)[~is_given & (known >= 0)])
    return values


def graded():
    """share misplaced, planted memberships"""
    cases = {x: planted.graded(*x, 0) for x in [(600, 4, 0.3), (2000, 20, 0.3), (1000, 5, 0.8)]}
    return {name: misplaced(nf.fit(A, seed=0), known) for name, (A, known) in cases.items()}


def lfr():
    """overlapping NMI, 4 LFR graphs"""
    return real(datasets.LFR, overlapping_nmi)


def connector():
    """larger share of two cliques' connector"""
    return {
        k: max(nf.fuzzy_communities(nx.barbell_graph(k, 1), seed=0)[k].values()) for k in (4, 6)
    }


def hub():
    """communities of a hub that is tied to ten"""
    return {s: len(nf.fuzzy_communities(planted.with_hub(0.5, 0.01, s), seed=0)[0]) for s in SEEDS}


def mixed_leaves():
    """share of leaves that are mixed"""
    graphs = {name: datasets.matrix(name) for name in ("cora", "wiki", "yeast_function")}
    widths = {name: np.diff(nf.fit(A, seed=0).matrix.indptr) for name, A in graphs.items()}
    return {name: np.mean(widths[name][np.diff(A.indptr) == 1] > 1) for name, A in graphs.items()}


def mixed_samples():
    """ROC AUC, 8 mixtures, count given"""

    def auc(found, known, n):
        held = np.bincount([v for nodes in known for v in nodes], minlength=n)
        values = np.array(list(nf.bridgeness(nx.path_graph(n), found).values()))
        return roc_auc(values[held > 1], values[held == 1])

    return real(datasets.MIXTURES, auc, n_communities=True)


def complexes():
    """matching ratio, 4 protein networks"""
    return real(datasets.PROTEIN, matching_ratio, density=0.5)


def dense():
    """AMI, 7 correlation matrices and 3 of counts"""
    return real(datasets.DENSE + datasets.COUNTS, ami)


def _factors(size, n_noise, seed):
    """Three factors, some noise, and last a variable that loads on two."""
    rng = np.random.default_rng(seed)
    factors = rng.normal(size=(3, 500))
    X = np.vstack([factors.repeat(size, axis=0), np.zeros((n_noise, 500)), factors[0] + factors[1]])
    return np.corrcoef(X + rng.normal(size=X.shape))


def between_factors():
    """bridgeness of a variable between two factors"""
    cases = itertools.product((8, 40, 150), SEEDS)
    return {(k, s): nf.bridgeness(_factors(k, 0, s), seed=0)[3 * k] for k, s in cases}


def noisy_variables():
    """bridges among 30 variables of noise"""
    return {
        s: sum(60 <= v < 90 for v in nf.find_bridges(_factors(20, 30, s), seed=0)) for s in SEEDS
    }


def light_bridges():
    """share of netscience's bridges with two ties or fewer"""
    G = datasets.netscience()
    return {"": np.mean([G.degree(v) <= 2 for v in nf.find_bridges(G, model="similarity", seed=0)])}


def sized(score):
    """Random bounds on random graphs; a third have no `min_size`."""
    values = {}
    for s in range(120):
        rng = np.random.default_rng(s)
        n, least = int(rng.integers(40, 200)), int(rng.integers(2, 8))
        G = [
            nx.powerlaw_cluster_graph(n, 2, 0.5, seed=s),
            nx.connected_watts_strogatz_graph(n, 4, 0.1, seed=s),
            nx.gnm_random_graph(n, 3 * n, seed=s),
            nx.les_miserables_graph(),
        ][s % 4]
        most = int(rng.integers(2 * least - 1, 4 * least))
        found = nf.fit(G, min_size=least if s % 3 else None, max_size=most, seed=s)
        values[s] = score(G, nf.dominant_communities(found))
    return values


def disconnected():
    """share of bounded fits with a disconnected community"""
    return sized(lambda G, found: not all(nx.is_connected(G.subgraph(x)) for x in found))


def _moved(form, every=20, count=None, **options):
    """The share of nodes whose key changes, when one edge in `every` goes, or none."""
    values = {}
    for name in SMALL:
        A = datasets.matrix(name)
        before, upper, n = nf.fit(A, count, seed=0, **options), sp.triu(A, format="coo"), A.shape[0]
        if every:
            upper.data[::every] = 0
        after = nf.refit(sp.csr_array(upper + upper.T), form(before), seed=1, **options)
        values[name] = np.mean(labels_of(before, n) != labels_of(after, n))
    return values


def moved():
    """share moved by a refit, 5% of edges gone"""
    return _moved(lambda result: result)


def small_moved():
    """AMI of a refit of small groups that are drawn again"""
    values, known = {}, np.arange(24) // 6
    for s in range(40):
        first, second = (planted.groups(known, 0.6, 0.1, x) for x in (s, s + 99))
        values[s] = ami(nf.refit(second, nf.fuzzify(first, known), seed=0), known, 24)
    return values


def moved_from_dict():
    """share moved from a dict, no change, `max_size=30`"""
    return _moved(lambda result: result.memberships, None, max_size=30)


def _pooled(graphs, nodes, known, n, seed):
    results = zip(nf.fit_snapshots(graphs, seed=seed), nodes, strict=True)
    return ami(np.concatenate([labels_of(x, n)[own] for x, own in results]), known, None)


def series():
    """pooled AMI, 2 real series"""
    values = {}
    for name, s in itertools.product(["primary_school", "high_school_2012"], range(2)):
        matrices = datasets.snapshots(name)
        nodes, n = [np.flatnonzero(A.sum(axis=1)) for A in matrices], matrices[0].shape[0]
        graphs = [
            nx.Graph(nx.Graph(A).subgraph(x.tolist())) for A, x in zip(matrices, nodes, strict=True)
        ]
        known = labels_of(datasets.known_cover(name), n)[np.concatenate(nodes)]
        values[name, s] = _pooled(graphs, nodes, known, n, s)
    return values


def turnover():
    """pooled AMI, half replaced each time"""
    values = {}
    for shape, s in itertools.product([(3, 12, 0.7, 0.2), (4, 40, 0.2, 0.03)], SEEDS):
        matrices, nodes = planted.turnover(*shape, 0.5, s)
        known = np.concatenate(nodes) % shape[0]
        values[*shape, s] = _pooled(matrices, nodes, known, matrices[0].shape[0], s)
    return values


def odd_snapshot():
    """communities where one snapshot has 8, the others 2"""
    truths = [np.arange(160) // (20 if t == 2 else 80) for t in range(5)]
    graphs = [planted.groups(x, 0.7 if t == 2 else 0.2, 0.02, t) for t, x in enumerate(truths)]
    return {"": nf.fit_snapshots(graphs, seed=0)[2].n_communities}
