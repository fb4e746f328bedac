"""Accuracy beside other methods. Name sections to run only those. Needs the `benchmark` extra."""

import datasets
import numpy as np
import peers
import planted
from measure import header, row, run_sections
from metrics import ami, misplaced, overlapping_nmi

import nx_fuzzy as nf

SEEDS = range(5)


def default(A, seed):
    return nf.fit(A, seed=seed)


def best_level(A, seed):
    return tuple(nf.fuzzy_levels(A, seed=seed))


def paper(A, seed):
    return nf.fit(A, model="similarity", seed=seed)


CRISP = {"Leiden": peers.leiden, "Infomap": peers.infomap}
#: Methods that take a minute on the larger graphs get one seed.
SLOW = (paper, peers.lpanni)


def table(title, cases, methods, score):
    """`cases` maps a name to a function from a seed to a matrix and its truth."""
    header(title, *methods)
    means = []
    for name, case in cases.items():
        means.append([])
        for method in methods.values():
            scores = []
            for seed in SEEDS[:1] if method in SLOW else SEEDS:
                A, known = case(seed)
                found = method(A, seed)
                # Of several levels, the known answer picks the best.
                levels = found if isinstance(found, tuple) else [found]
                scores.append(max(score(level, known, A.shape[0]) for level in levels))
            means[-1].append(np.mean(scores))
        row(name, *(f"{value:.3f}" for value in means[-1]))
    row("**mean**", *(f"**{value:.3f}**" for value in np.mean(means, axis=0)))


def real(names, truth=datasets.known_cover):
    return {name: lambda _, name=name: (datasets.matrix(name), truth(name)) for name in names}


def labelled():
    methods = {"default": default, "best level": best_level, "paper's model": paper, **CRISP}
    table("labelled, AMI", real(datasets.LABELLED), methods, ami)


def covers():
    methods = {"default": default, "best level": best_level, **CRISP, "LPANNI": peers.lpanni}
    for title in ("protein", "Facebook", "LFR"):
        names = getattr(datasets, title.upper())
        table(f"{title}, overlapping NMI", real(names), methods, overlapping_nmi)


def roles():
    header("nodes in several communities", "precision of `node_roles`", "recall")
    for name in datasets.LFR:
        A, known = datasets.matrix(name), datasets.known_cover(name)
        shared = np.bincount([v for nodes in known for v in nodes]) > 1
        found = (
            np.array([list(nf.node_roles(A, default(A, s)).values()) for s in SEEDS]) == "bridge"
        )
        hits = (found & shared).sum()
        row(name, f"{hits / found.sum():.3f}", f"{hits / len(SEEDS) / shared.sum():.3f}")


def degrees():
    cases = real(datasets.MIXTURES, datasets.fractions)
    for n, count, mixed in [(600, 4, 0.3), (2000, 20, 0.3), (1000, 5, 0.8)]:
        name = f"planted: {n:,} nodes, {count} groups, {mixed:.0%} mixed"
        cases[name] = lambda seed, shape=(n, count, mixed): planted.graded(*shape, seed)
    methods = {"default": default, "paper's model": paper, **CRISP}
    table("share of a node misplaced", cases, methods, misplaced)


def dense():
    cases = real(datasets.DENSE)
    counts = {len(datasets.matrix(name)): len(datasets.known_cover(name)) for name in cases}
    methods = {"default": default, "paper's model": paper, "Leiden": peers.leiden}
    spectral = {"spectral, told the count": lambda A, s: peers.spectral(A, s, counts[len(A)])}
    table("dense, AMI", cases, methods | spectral, ami)

    def case(form, **options):
        def make(seed):
            R, labels = planted.correlations([8, 12, 20, 40, 80, 140], seed, **options)
            return form(R), labels

        return make

    forms = {"raw": np.array, "absolute": np.abs, "(1 + r) / 2": lambda R: (1 + R) / 2}
    cases = {name: case(form) for name, form in forms.items()}
    cases["raw, opposite groups"] = case(np.array, opposite=True)
    table("planted correlations, AMI", cases, methods, ami)


def signed():
    methods = {
        "default": default,
        "negative ties dropped": lambda A, seed: default(peers.positive(A), seed),
        "leidenalg, two layers": peers.two_layers,
    }
    table("signed, AMI", real(datasets.SIGNED), methods, ami)
    cases = {
        f"{n:,} nodes, {count} camps, degree {k}": lambda s, x=(n, count, k): planted.camps(*x, s)
        for n, count, k in [(400, 2, 20), (600, 3, 24), (1000, 5, 40), (2000, 2, 12), (400, 4, 20)]
    }
    table("planted camps, AMI", cases, methods, ami)


if __name__ == "__main__":
    run_sections(labelled, covers, roles, degrees, dense, signed)
