"""How well each score ranks the nodes that are known to be mixed, as ROC AUC.

The Facebook and protein networks are left out. Being in two known groups there mostly follows
degree, and among nodes of like degree every method is near chance.
"""

import warnings

import datasets
import numpy as np
import peers
import planted
from measure import header, row, run_sections
from metrics import labels_of, roc_auc

import nx_fuzzy as nf

SEEDS = range(3)


def bridgeness(A, count, seed, **options):
    return np.array(list(nf.bridgeness(A, n_communities=count, seed=seed, **options).values()))


def pcca(A, count, seed):
    """Where the count is unknown, it gets ours."""
    memberships = peers.pcca(A, count or nf.fit(A, seed=seed).n_communities)
    return np.array(list(nf.bridgeness(A, memberships).values()))


def participation(A, _, seed):
    """Guimerà and Amaral's coefficient, on the communities of igraph's Leiden."""
    labels = labels_of(peers.leiden(A, seed), A.shape[0])
    ties = A @ np.eye(labels.max() + 1)[labels]
    return 1 - np.square(ties / np.maximum(ties.sum(axis=1, keepdims=True), 1e-300)).sum(axis=1)


FUZZY = {
    "bridgeness": bridgeness,
    "`smoothing=0`": lambda *case: bridgeness(*case, smoothing=0),
    "PCCA+": pcca,
}
CRISP = {
    "soft Louvain": lambda A, _, seed: np.array(
        list(nf.bridgeness(A, peers.soft_louvain(A, seed)).values())
    ),
    "participation": participation,
    "betweenness": lambda A, *_: np.array(datasets.to_igraph(A).betweenness()),
}


def table(title, cases, scores):
    """`cases` maps a name to a matrix, a count or None, and how many groups each node is in."""
    header(title, *scores)
    rows = []
    for name, (A, count, groups) in cases.items():
        runs = [[score(A, count, seed) for seed in SEEDS] for score in scores.values()]
        rows.append(
            [np.mean([roc_auc(x[groups > 1], x[groups == 1]) for x in own]) for own in runs]
        )
        row(name, *(f"{value:.3f}" for value in rows[-1]))
    row("**mean**", *(f"**{value:.3f}**" for value in np.mean(rows, axis=0)))


def real(names, is_given=False):
    cases = {}
    for name in names:
        A, known = datasets.matrix(name), datasets.known_cover(name)
        groups = np.bincount([v for nodes in known for v in nodes], minlength=A.shape[0])
        cases[name] = A, len(known) if is_given else None, groups
    return cases


def mixtures():
    table("count unknown", real(datasets.MIXTURES), FUZZY | CRISP)
    table("count given", real(datasets.MIXTURES, True), FUZZY)


def simulated():
    cases = {}
    for kind in ("pairs", "doublets", "continuum"):
        A, shares = planted.mixture(kind, seed=1)
        cases[kind] = A, None, (shares >= 0.3 * shares.max(axis=1, keepdims=True)).sum(axis=1)
    table("simulated mixtures", cases, FUZZY | CRISP)
    table("LFR", real(datasets.LFR), FUZZY | CRISP)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    run_sections(mixtures, simulated)
