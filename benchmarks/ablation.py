"""What each rule of the default model earns: switch it off, and measure on a case for it."""

import itertools
import warnings
from unittest.mock import patch

import datasets
import networkx as nx
import numpy as np
import planted
from measure import header, row
from metrics import ami, labels_of, matching_ratio, misplaced, overlapping_nmi
from sklearn.metrics import adjusted_rand_score

import nx_fuzzy as nf
from nx_fuzzy import _tasks
from nx_fuzzy.core import thinning
from nx_fuzzy.core.measures import roles
from nx_fuzzy.core.modularity import fuzzy_stage
from nx_fuzzy.core.modularity.constraints import lone_nodes
from nx_fuzzy.core.modularity.crisp import carry_over, levels, starts
from nx_fuzzy.core.modularity.memberships import pruning, rule, smoothing
from nx_fuzzy.evolution import borrowing, series

SEEDS = range(3)


def real(names, score=ami, **options):
    cases = [(datasets.matrix(name), datasets.known_cover(name)) for name in names]
    return np.mean(
        [score(nf.fit(A, seed=s, **options), k, A.shape[0]) for A, k in cases for s in SEEDS]
    )


def random_graphs(n, m):
    """The largest count, and the share of the fits that warn."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        fits = [nf.fit(nx.gnm_random_graph(n, m, seed=s), seed=s) for s in range(8)]
    return max(fit.n_communities for fit in fits), len(caught) / 8


def highest(self):
    return int(self.scores.argmax())


def seeds_agree():
    scores = []
    for name in ("pbmc68k_reduced", "fb100_amherst_year", "fb100_reed_year"):
        A = datasets.matrix(name)
        found = [labels_of(nf.fit(A, seed=s), A.shape[0]) for s in SEEDS]
        scores += [adjusted_rand_score(*pair) for pair in itertools.combinations(found, 2)]
    return np.mean(scores)


def mixed_leaves():
    A = datasets.matrix("cora")
    return np.mean(np.diff(nf.fit(A, seed=0).matrix.indptr)[np.diff(A.indptr) == 1] > 1)


def camps():
    cases = [planted.camps(*shape, s) for shape in [(2000, 2, 12), (400, 4, 20)] for s in SEEDS]
    return np.mean([ami(nf.fit(A, seed=0), labels, len(labels)) for A, labels in cases])


def among_factors(size, n_noise):
    """Three factors, some noise, and last a variable that loads on two."""
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(3, 500))
    X = np.vstack([factors.repeat(size, axis=0), np.zeros((n_noise, 500)), factors[0] + factors[1]])
    return np.corrcoef(X + rng.normal(size=X.shape))


def mixtures():
    cases = [(datasets.matrix(name), datasets.fractions(name)) for name in datasets.SHARES]
    return np.mean([misplaced(nf.fit(A, x.shape[1], seed=s), x) for A, x in cases for s in SEEDS])


def precision_of_roles():
    A, known = datasets.matrix("lfr_small"), datasets.known_cover("lfr_small")
    shared = np.bincount([v for nodes in known for v in nodes]) > 1
    return shared[list(nf.find_bridges(A, seed=0))].mean()


def leaves_among_bridges():
    G = datasets.netscience()
    return np.mean([G.degree(v) <= 2 for v in nf.find_bridges(G, model="similarity", seed=0)])


def moved_by_a_refit():
    shares = []
    for name in ("cora", "lastfm_asia", "pubmed", "facebook_pages"):
        G = datasets.networkx_graph(name)
        before = nf.fit(G, seed=0)
        G.remove_edges_from(list(G.edges)[::50])
        after = nf.refit(G, before, seed=1)
        shares.append(np.mean(labels_of(before, len(G)) != labels_of(after, len(G))))
    return np.mean(shares)


def moved_from_a_dict():
    A = datasets.matrix("lastfm_asia")
    before = nf.fit(A, seed=0)
    after = nf.refit(A, before.memberships, seed=1)
    return np.mean(labels_of(before, A.shape[0]) != labels_of(after, A.shape[0]))


def pooled(truths, graphs):
    found = [labels_of(x, len(truths[0])) for x in nf.fit_snapshots(graphs, seed=0)]
    return ami(np.concatenate(found), np.concatenate(truths), None)


def split():
    truths = [np.where(np.arange(240) < 29 * (t >= 5), 4, np.arange(240) // 60) for t in range(10)]
    return pooled(truths, [planted.groups(x, 8 / 60, 0.011, t) for t, x in enumerate(truths)])


def one_odd_snapshot():
    truths = [np.arange(160) // (20 if t == 2 else 80) for t in range(5)]
    graphs = [planted.groups(x, 0.7 if t == 2 else 0.2, 0.02, t) for t, x in enumerate(truths)]
    return nf.fit_snapshots(graphs, seed=0)[2].n_communities


def turnover():
    graphs, nodes = planted.turnover(3, 12, 0.7, 0.2, 0.5, 0)
    found = nf.fit_snapshots(graphs, seed=0)
    labels = [labels_of(x, graphs[0].shape[0])[own] for x, own in zip(found, nodes, strict=True)]
    return ami(np.concatenate(labels), np.concatenate(nodes) % 3, None)


snapshot = series.Series.snapshot
modularity = property(lambda self: np.maximum(self.modularity, 0))

#: A rule; where it is, and what switches it off; a measure, and the function that takes it.
RULES = [
    ("ties of levels go to the shorter description", (levels.Levels, "answer", highest),
     "agreement between seeds on 3 graphs with such ties", seeds_agree),
    ("no level finer than the description allows", (levels.Levels, "ceilings", modularity),
     "most communities in random graphs of 3,000 nodes", lambda: random_graphs(3000, 9000)[0]),
    ("a warning if modularity is near chance", (levels, "_NEAR_CHANCE", 0),
     "share of random graphs of 50 nodes that get one", lambda: random_graphs(50, 100)[1]),
    ("merging into camps", (starts, "into_camps", lambda _, partition: partition),
     "AMI of sparse planted camps", camps),
    ("dense counts keep all ties", (thinning, "_TAIL", np.inf),
     "AMI of 3 graphs of counts", lambda: real(datasets.COUNTS)),
    ("dividing ties by strength", (_tasks, "balanced", lambda links: links),
     "AMI of those and 7 correlation matrices", lambda: real(datasets.COUNTS + datasets.DENSE)),
    ("the soft cut", (thinning, "_SOFT", 1e-9),
     "bridgeness of a variable between two factors of 150",
     lambda: nf.bridgeness(among_factors(150, 0), seed=0)[450]),
    ("only large shares pass to the second round", (rule, "_PASSED_ON", 1e-9),
     "larger share of the connector of two cliques",
     lambda: max(nf.fuzzy_communities(nx.barbell_graph(6, 1), seed=0)[6].values())),
    ("a neighbour must back a share", (pruning, "_trim", lambda *_: 0),
     "share of cora's leaves that are mixed", mixed_leaves),
    ("lone nodes join a group or stay whole", (lone_nodes, "_REAL", 1.0),
     "matching ratio of 4 protein networks",
     lambda: real(datasets.PROTEIN, matching_ratio, density=0.5)),
    ("smoothing", (fuzzy_stage, "estimate_smoothing", lambda *_: 0.0),
     "share misplaced in 6 mixtures, count given", mixtures),
    ("its power", (smoothing, "_LIFT", 0), "the same", mixtures),
    ("none where strays are independent", (smoothing, "_shared_strays", lambda *_: 1.0),
     "overlapping NMI of 4 LFR graphs", lambda: real(datasets.LFR, overlapping_nmi)),
    ("a bridge is not far less shared than usual", (roles, "_HARDLY", 0),
     "precision of the bridges of `lfr_small`", precision_of_roles),
    ("few ties make an outlier", (roles, "_has_few_ties", lambda strength, *_: strength < 0),
     "share of netscience's bridges that have two ties or fewer", leaves_among_bridges),
    ("noise makes an outlier", (roles, "_NOISE", 0), "bridges among 30 variables of noise",
     lambda: sum(60 <= v < 90 for v in nf.find_bridges(among_factors(20, 30), seed=0))),
    ("a refit regroups only beyond the noise", (carry_over, "_SIGMAS", 0),
     "share of the nodes moved when 4 graphs lose 2% of their edges", moved_by_a_refit),
    ("and moves a node only for a clear gain", (carry_over, "LOYALTY", 0),
     "the same", moved_by_a_refit),
    ("plain memberships show what has changed", (carry_over, "_SAME", 0),
     "share of `lastfm_asia` moved from a dict", moved_from_a_dict),
    ("borrowing from one side",
     (series.Series, "snapshot", lambda *x: snapshot(*x)._replace(one_sided=())),
     "pooled AMI of a planted split", split),
    ("a snapshot may go its own way", (borrowing, "_FIRM", 2),
     "communities found where one snapshot has 8 and the others 2", one_odd_snapshot),
    ("no overall fit under turnover", (borrowing, "_TURNOVER", np.inf),
     "pooled AMI with half replaced each time", turnover),
]  # fmt: skip

if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    header("rule", "measure", "with", "without")
    for name, switch, what, measure in RULES:
        with patch.object(*switch):
            without = measure()
        row(name, what, *(f"{x:.3f}".removesuffix(".000") for x in (measure(), without)))
