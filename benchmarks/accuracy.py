"""Accuracy and time of both models beside other methods. Needs the `benchmark` extra."""

import contextlib
import io
import random

import datasets
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from measure import FIGURES, header, row, timed
from metrics import nmi, overlapping_nmi, roc_auc

import nx_fuzzy as nf
from nx_fuzzy.drawing.style import BASE

with contextlib.redirect_stdout(io.StringIO()):  # it prints notices
    from cdlib import algorithms


def lpanni(G):
    """cdlib's fails on isolated nodes, so they get a community each, as in the other methods."""
    alone = list(nx.isolates(G))
    G.remove_nodes_from(alone)
    return [*algorithms.lpanni(G).communities, *([v] for v in alone)]


# Each method's call and its number of runs.
METHODS = {
    "modularity model": (lambda G, g, s: nf.fuzzy_communities(g, model="modularity", seed=s), 9),
    "paper's model": (lambda G, g, s: nf.fuzzy_communities(g, model="similarity", seed=s), 1),
    "Leiden": (lambda G, g, s: list(g.community_leiden("modularity")), 9),
    "Louvain": (lambda G, g, s: nx.community.louvain_communities(G, seed=s), 3),
    "LPANNI": (lambda G, g, s: lpanni(G), 1),
    "SLPA": (lambda G, g, s: algorithms.slpa(G).communities, 3),
}


def crisp(cover):
    """Give a node of several communities to the largest, so that NMI applies."""
    labels = {v: k for k, nodes in enumerate(sorted(cover, key=len)) for v in nodes}
    return list(nx.utils.groups(labels).values())


def evaluate(name, method):
    """Mean score, median seconds, and the mean ROC AUC of bridgeness for planted overlaps."""
    (call, runs), known = METHODS[method], datasets.known_cover(name)
    g, results = datasets.igraph_graph(name), []
    for seed in range(runs):
        G = datasets.networkx_graph(name)  # anew, since LPANNI writes to it
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002  (SLPA takes no seed)
        found, seconds = timed(lambda G=G, seed=seed: call(G, g, seed))
        fuzzy, auc = isinstance(found, dict), np.nan
        if name in datasets.LABELLED:
            score = nmi(
                nf.dominant_communities(found) if fuzzy else crisp(found), known, g.vcount()
            )
        else:
            score = overlapping_nmi(nf.to_cover(found) if fuzzy else found, known, g.vcount())
        if fuzzy and name in datasets.LFR:
            shared = np.bincount([v for nodes in known for v in nodes]) > 1
            values = np.array(list(nf.bridgeness(g, found).values()))
            auc = roc_auc(values[shared], values[~shared])
        results.append((score, seconds, auc))
    scores, seconds, aucs = np.transpose(results)
    return scores.mean(), np.median(seconds), aucs.mean()


def plot(results):
    figure, axes = plt.subplots(1, 3, figsize=(10, 3.4), sharex=True, layout="constrained")
    panels = {
        "LFR, overlapping NMI": datasets.LFR,
        "labelled networks, NMI": datasets.LABELLED,
        "Facebook, overlapping NMI": datasets.FACEBOOK,
    }
    for ax, (title, names) in zip(axes, panels.items(), strict=True):
        for method, marker, colour in zip(METHODS, "*osD^v", BASE, strict=False):
            score, seconds, _ = np.mean([results[name, method] for name in names], axis=0)
            ax.plot(
                seconds,
                score,
                marker,
                color=colour,
                markersize=14 if marker == "*" else 8,
                label=method,
            )
        ax.set(title=title, xscale="log", xlabel="mean seconds")
        ax.margins(0.1)
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False
    )
    figure.savefig(FIGURES / "accuracy.png", dpi=90)


if __name__ == "__main__":
    nf.fit(nx.karate_club_graph(), model="modularity")  # loads the kernels
    results = {}
    header("graph", *METHODS)
    for names in (datasets.LFR, datasets.LABELLED, datasets.FACEBOOK):
        for name in names:
            results |= {(name, method): evaluate(name, method) for method in METHODS}
            row(name, *("{:.3f} ({:.2g} s)".format(*results[name, method]) for method in METHODS))
        row("**mean**", *(f"**{np.mean([results[n, m][0] for n in names]):.3f}**" for m in METHODS))
    header("ROC AUC of bridgeness", *datasets.LFR)
    for method in list(METHODS)[:2]:
        row(method, *(f"{results[name, method][2]:.3f}" for name in datasets.LFR))
    ratio = results["lfr_heavy", "LPANNI"][1] / results["lfr_heavy", "modularity model"][1]
    print(f"\nOn lfr_heavy the modularity model is {ratio:.0f}x faster than LPANNI.")
    plot(results)
