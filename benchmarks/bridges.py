"""How well each score ranks the nodes that are known to be mixed, as ROC AUC."""

import warnings

import datasets
import numpy as np
import peers
import planted
from measure import header, row, run_sections
from metrics import labels_of, roc_auc

import nx_fuzzy as nf

SEEDS = range(3)


def bridgeness(A, seed, **options):
    return np.array(list(nf.bridgeness(A, seed=seed, **options).values()))


def participation(A, seed):
    """Guimerà and Amaral's coefficient, on the communities of igraph's Leiden."""
    labels = labels_of(peers.leiden(A, seed), A.shape[0])
    ties = A @ np.eye(labels.max() + 1)[labels]
    return 1 - np.square(ties / np.maximum(ties.sum(axis=1, keepdims=True), 1e-300)).sum(axis=1)


SCORES = {
    "bridgeness": bridgeness,
    "`smoothing=0`": lambda A, seed: bridgeness(A, seed, smoothing=0),
    "participation": participation,
    "betweenness": lambda A, _: np.array(datasets.to_igraph(A).betweenness()),
}


def table(title, cases):
    """`cases` maps a name to a matrix and each node's number of groups. Unlabelled nodes have 0."""
    header(title, *SCORES)
    rows = []
    for name, (A, groups) in cases.items():
        runs = [[score(A, seed) for seed in SEEDS] for score in SCORES.values()]
        rows.append(
            [np.mean([roc_auc(x[groups > 1], x[groups == 1]) for x in own]) for own in runs]
        )
        row(name, *(f"{value:.3f}" for value in rows[-1]))
    row("**mean**", *(f"**{value:.3f}**" for value in np.mean(rows, axis=0)))


def real():
    for title in ("mixtures", "Facebook", "protein", "LFR"):
        cases = {}
        for name in getattr(datasets, title.upper()):
            A, members = datasets.matrix(name), [v for c in datasets.known_cover(name) for v in c]
            cases[name] = A, np.bincount(members, minlength=A.shape[0])
        table(title, cases)


def simulated():
    cases = {}
    for kind in ("pairs", "doublets", "continuum"):
        A, shares = planted.mixture(kind, seed=1)
        cases[kind] = A, (shares >= 0.3 * shares.max(axis=1, keepdims=True)).sum(axis=1)
    table("simulated mixtures", cases)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    run_sections(real, simulated)
