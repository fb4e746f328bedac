"""The test against chance, at a false discovery rate of 0.05. Name sections to run only those."""

import warnings
from functools import partial

import datasets
import numpy as np
import pandas as pd
import planted
from measure import header, row, run_sections
from metrics import labels_of, roc_auc

import nx_fuzzy as nf

SEEDS = range(6)
SHUFFLED = ["football", "eu_core", "cora", "polblogs", "primary_school", "lastfm_asia"]
SCALES = [([8, 8], 200), ([5] * 5, 500), ([36, 15, 9], 300), ([20] * 10, 1000), ([40] * 5, 200)]


def column(table, name):
    return np.array([own[name] for own in table.values()])


def no_bridges():
    header("no bridges", "graphs that list anybody", "nodes with p under 0.05")

    def line(name, tables):
        listed = sum(column(table, "q_value").min() <= 0.05 for table in tables)
        low = np.mean([np.mean(column(table, "p_value") < 0.05) for table in tables])
        row(name, f"{listed} of {len(tables)}", f"{low:.1%}")

    for name, sizes in {"equal": [100] * 10, "unequal": [400, 120, 50, 30]}.items():
        for more in ({}, {"skew": 0.6}, {"spread": 1.0}, {"skew": 0.6, "spread": 1.0}):
            graphs = [planted.with_bridges(sizes, 18, 5, seed, **more)[0] for seed in SEEDS]
            line(f"{name} {more}", [nf.describe_nodes(A, seed=0) for A in graphs])
    for name in SHUFFLED:
        A = datasets.matrix(name)
        known = labels_of(datasets.known_cover(name), A.shape[0]) + 1
        groups = [np.random.default_rng(seed).permutation(known) for seed in SEEDS]
        line(f"{name}, shuffled", [nf.describe_nodes(A, nf.fuzzify(A, x)) for x in groups])


def clumps():
    """Each case has 20 graphs."""
    header("edges in clumps, no bridges", "graphs that list anybody", "design effect")
    cases = {
        f"co-authors, {papers:,} papers of up to {most}, {'counts' if weighted else 'unweighted'}":
            lambda s, x=(papers, most), w=weighted: planted.coauthors(*x, s, weighted=w)[0]
        for papers, most in [(2500, 4), (1200, 6), (2500, 6), (600, 12), (1200, 12)]
        for weighted in (True, False)
    }  # fmt: skip
    for growth in (0.5, 1.5):
        name = f"friends of friends, {growth:.0%} more edges"
        cases[name] = partial(planted.friends_of_friends, growth)
    for cut in (0.2, 0.3):
        cases[f"correlations above {cut}"] = partial(planted.thresholded, cut=cut)
    cases["nearest neighbours, four clouds"] = planted.blobs
    for name, case in cases.items():
        tables = [(A := case(seed), nf.describe_nodes(A, seed=0)) for seed in range(20)]
        listed = sum(column(table, "q_value").min() <= 0.05 for _, table in tables)
        row(name, f"{listed} of 20", f"{np.mean([effect(*x) for x in tables]):.1f}")

    header("co-authors with 15 bridges", "precision", "recall")
    for papers in (2500, 1200):
        graphs = [planted.coauthors(papers, 6, seed, 15) for seed in range(20)]
        pairs = [(set(nf.find_bridges(A, fdr=0.05, seed=0)), known) for A, known in graphs]
        row(f"{papers:,} papers", *precision_and_recall(pairs))

    header("real networks", "design effect", "nodes that pass")
    for name in ("grqc", "netscience", "eu_core", "polblogs", "cora", "lastfm_asia", "pubmed"):
        table = nf.describe_nodes(A := datasets.matrix(name), seed=0)
        row(name, f"{effect(A, table):.1f}", np.count_nonzero(column(table, "q_value") <= 0.05))


def effect(A, table):
    """The design effect, from the node with the most effective ties."""
    effective = column(table, "effective_ties")
    weights = A[[effective.argmax()]].data
    return weights.sum() ** 2 / np.square(weights).sum() / effective.max()


def precision_and_recall(pairs):
    hits = sum(len(found & known) for found, known in pairs)
    return (f"{hits / max(sum(len(pair[k]) for pair in pairs), 1):.2f}" for k in (0, 1))


def planted_bridges():
    header("2.5% bridges", "precision", "recall", "without `fdr`: precision", "recall")
    cases = {}
    for count, size, *ties in [(10, 100, 30, 8), (4, 256, 24, 8), (10, 100, 10, 3)]:
        graphs = [planted.with_bridges([size] * count, *ties, seed, 0.025) for seed in SEEDS]
        name = f"{count} groups of {size}, {ties[0]} ties inside and {ties[1]} outside"
        cases[name] = [(A, is_bridge) for A, _, is_bridge in graphs]
    shared = np.bincount([v for nodes in datasets.known_cover("lfr_light") for v in nodes]) > 1
    cases["lfr_light"] = [(datasets.matrix("lfr_light"), shared)]
    for name, graphs in cases.items():
        cells = []
        for fdr in (0.05, None):
            found = [(nf.find_bridges(A, fdr=fdr, seed=0), np.flatnonzero(x)) for A, x in graphs]
            cells += precision_and_recall([(set(ours), set(known)) for ours, known in found])
        row(name, *cells)


def questionnaires():
    header("items, people", "noise by", "clean ones that list anybody", "precision", "recall")
    for sizes, people in SCALES:
        for how in ("n_observations", "resample"):
            pairs = []
            for mixed in (0, min(3, len(sizes))):
                for seed in SEEDS:
                    X, scales, known = planted.answers(sizes, people, seed, mixed)

                    def resample(rng, X=X):
                        return np.corrcoef(rng.choice(X, len(X)).T)

                    R, noise = np.corrcoef(X.T), resample if how == "resample" else people
                    found = nf.find_bridges(
                        R, nf.fuzzify(R, scales), fdr=0.05, seed=0, **{how: noise}
                    )
                    pairs.append((set(found), known))
            clean = f"{sum(bool(found) for found, known in pairs if not known)} of {len(SEEDS)}"
            scores = precision_and_recall([pair for pair in pairs if pair[1]])
            row(f"{sum(sizes)}, {people}", f"`{how}`", clean, *scores)


def intervals():
    header("bfi_25, mean width of the intervals", "`n_observations`", "bootstrap", "neither")
    for people in (100, 2800):
        answers = pd.DataFrame(datasets.bfi()[:people])

        def resample(rng, answers=answers):
            return answers.sample(frac=1, replace=True, random_state=rng).corr()

        options = {"groups": np.arange(25) // 5, "n_resamples": 100, "seed": 0}
        tables = [
            nf.bridgeness_stability(answers.corr(), **options, **noise)
            for noise in ({"n_observations": people}, {"resample": resample}, {})
        ]
        row(people, *(f"{np.mean(column(x, 'high') - column(x, 'low')):.3f}" for x in tables))


def marked():
    """The groups are given. Nodes without a label are left out of the AUC."""
    header(
        "marked nodes, ROC AUC",
        "bridgeness",
        "`score`",
        "`p_value`",
        "participation",
        "betweenness",
    )
    for name in datasets.MARKED:
        A = datasets.matrix(name)
        labels = labels_of(datasets.known_cover(name), A.shape[0])
        groups = {v: k for v, k in enumerate(labels.tolist()) if k >= 0}
        table = nf.describe_nodes(A, nf.fuzzify(A, groups, seed=0))
        scores = [column(table, x) for x in ("bridgeness", "score", "p_value", "participation")]
        scores[2] = -scores[2]
        scores.append(np.array(datasets.to_igraph(A).betweenness()))
        is_marked = np.isin(np.arange(len(labels)), datasets.marked(name))
        ends = is_marked & (labels >= 0), ~is_marked & (labels >= 0)
        row(name, *(f"{roc_auc(x[ends[0]], x[ends[1]]):.2f}" for x in scores))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The (graph shows|groups hold) no more")
    run_sections(no_bridges, clumps, planted_bridges, questionnaires, intervals, marked)
