"""Accuracy beside other methods. Name sections to run only those. Needs the `benchmark` extra."""

import warnings

import datasets
import networkx as nx
import numpy as np
import peers
import planted
from measure import header, row, run_sections
from metrics import ami, labelled_nmi, labels_of, matching_ratio, misplaced, overlapping_nmi

import nx_fuzzy as nf

SEEDS = range(3)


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
    methods = {"default": default, **CRISP}
    header("labelled, AMI", *methods, "best level")
    rows = []
    for name in datasets.LABELLED:
        A = datasets.matrix(name)
        n, known = A.shape[0], labels_of(datasets.known_cover(name), A.shape[0])
        found = [[labels_of(method(A, seed), n) for seed in SEEDS] for method in methods.values()]
        best = np.mean([max(ami(x, known, n) for x in best_level(A, seed)) for seed in SEEDS])
        rows.append([*(np.mean([ami(x, known, n) for x in runs]) for runs in found), best])
        row(name, *(f"{value:.3f}" for value in rows[-1]))
    parts = {"every other one, from the first": rows[::2], "the rest": rows[1::2], "all": rows}
    for name, part in parts.items():
        row(f"**{name}**", *(f"**{value:.3f}**" for value in np.mean(part, axis=0)))


def papers_model():
    """On the labelled networks of up to 1,000 nodes, for which it is meant."""
    names = [name for name in datasets.LABELLED if datasets.matrix(name).shape[0] <= 1_000]
    table("small labelled, AMI", real(names), {"default": default, "paper's model": paper}, ami)


def giants():
    header("largest community, worst seed", "share of the nodes")
    for name in ("pubmed", "grqc"):
        A = datasets.matrix(name)
        largest = max(max(map(len, nf.dominant_communities(default(A, s)))) for s in SEEDS)
        row(name, f"{largest / A.shape[0]:.2f}")


def given_count():
    scores = [
        ami(nf.fit(A, len(known), seed=seed), known, A.shape[0])
        for A, known in (case(0) for case in real(datasets.LABELLED).values())
        for seed in SEEDS
    ]
    print(f"\nWith the true count, the mean AMI on the labelled networks is {np.mean(scores):.3f}.")
    header("a given count, worst seed", "crisp modularity")
    for name, count in [("facebook_pages", 4), ("facebook_pages", 2), ("pubmed", 3), ("grqc", 5)]:
        A = datasets.matrix(name)
        found = (nf.dominant_communities(nf.fit(A, count, seed=seed)) for seed in SEEDS)
        row(f"{name}, {count}", f"{min(nf.fuzzy_modularity(A, x) for x in found):.2f}")


def hierarchies():
    header("planted hierarchy, AMI of the nearest level", "coarse", "fine")
    for n, size, parts in [(256, 16, 4), (1_200, 40, 5)]:
        fine, coarse = np.arange(n) // size, np.arange(n) // (size * parts)
        graphs = [planted.hierarchy(fine, coarse, seed) for seed in SEEDS]
        levels = [best_level(A, seed) for seed, A in enumerate(graphs)]
        scores = (
            np.mean([max(ami(x, k, n) for x in own) for own in levels]) for k in (coarse, fine)
        )
        row(f"{n:,} nodes, {coarse[-1] + 1} × {parts} groups", *(f"{x:.3f}" for x in scores))


def covers():
    methods = {"default": default, "best level": best_level, **CRISP, "LPANNI": peers.lpanni}
    methods["soft Louvain"] = peers.soft_louvain
    for title in ("Facebook", "LFR"):
        names = getattr(datasets, title.upper())
        table(f"{title}, overlapping NMI", real(names), methods, overlapping_nmi)


def complexes():
    """ClusterONE's results are stored beside the networks."""
    names = {datasets.matrix(name).shape[0]: name for name in datasets.PROTEIN}
    methods = {
        "`density=0.5`": lambda A, seed: nf.fit(A, density=0.5, seed=seed),
        "`density=0.3`": lambda A, seed: nf.fit(A, density=0.3, seed=seed),
        "default": default,
        "Infomap": peers.infomap,
        "ClusterONE": lambda A, _: datasets.known_cover(names[A.shape[0]], "clusterone"),
    }
    table("maximum matching ratio", real(datasets.PROTEIN), methods, matching_ratio)
    table("overlapping NMI, labelled nodes", real(datasets.PROTEIN), methods, labelled_nmi)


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


def memberships():
    cases = real(datasets.SHARES, datasets.fractions)
    for n, count, mixed in [(600, 4, 0.3), (2000, 20, 0.3), (1000, 5, 0.8)]:
        name = f"planted: {n:,} nodes, {count} groups, {mixed:.0%} mixed"
        cases[name] = lambda seed, shape=(n, count, mixed): planted.graded(*shape, seed)
    methods = {"default": default, "`smoothing=0`": lambda A, s: nf.fit(A, smoothing=0, seed=s)}
    methods["soft Louvain"] = peers.soft_louvain
    table("share of a node misplaced", cases, methods | CRISP, misplaced)
    methods = {
        "`fit` with the count": lambda A, seed: nf.fit(A, 3, seed=seed),
        "`fuzzify`": lambda A, _: nf.fuzzify(A, np.repeat([0, 1, 2], [400, 120, 50])),
    }
    table("the same", {"planted groups of 400, 120 and 50": planted.unequal}, methods, misplaced)
    counts = {x.shape[0]: x.shape[1] for x in (case(0)[1] for case in cases.values())}
    methods = {
        name: lambda A, s, x=smoothing: nf.fit(A, counts[A.shape[0]], smoothing=x, seed=s)
        for name, smoothing in [("default", "auto"), ("`smoothing=0`", 0)]
    }
    methods["PCCA+"] = lambda A, _: peers.pcca(A, counts[A.shape[0]])
    table("the same, count given", real(datasets.SHARES, datasets.fractions), methods, misplaced)


def placing():
    """A tenth of the nodes have their label, at random."""
    header("unlabelled nodes placed right", "`fuzzify`", "`harmonic_function`")
    rows = []
    for name in datasets.PARTLY_LABELLED:
        A = datasets.matrix(name)
        known, runs = labels_of(datasets.known_cover(name), A.shape[0]), []
        for seed in SEEDS:
            is_given = (np.random.default_rng(seed).random(len(known)) < 0.1) & (known >= 0)
            G = nx.from_scipy_sparse_array(A)
            given = {v: f"group {known[v]}" for v in np.flatnonzero(is_given).tolist()}
            nx.set_node_attributes(G, given, "label")
            ours = [max(x, key=x.get) for x in nf.fuzzify(G, given, seed=seed).values()]
            theirs = nx.algorithms.node_classification.harmonic_function(G)
            rest = np.flatnonzero(~is_given & (known >= 0))
            runs.append(
                [np.mean([x[v] == f"group {known[v]}" for v in rest]) for x in (ours, theirs)]
            )
        rows.append(np.mean(runs, axis=0))
        row(name, *(f"{value:.3f}" for value in rows[-1]))
    row("**mean**", *(f"**{value:.3f}**" for value in np.mean(rows, axis=0)))


def dense():
    cases = real(datasets.DENSE)
    counts = {len(datasets.matrix(name)): len(datasets.known_cover(name)) for name in cases}
    methods = {"default": default, "paper's model": paper, "Leiden": peers.leiden}
    spectral = {"spectral, told the count": lambda A, s: peers.spectral(A, s, counts[len(A)])}
    table("dense, AMI", cases, methods | spectral, ami)
    table("dense counts, AMI", real(datasets.COUNTS), {"default": default, **CRISP}, ami)

    def case(form, **options):
        def make(seed):
            R, labels = planted.correlations([8, 12, 20, 40, 80, 140], seed, **options)
            return form(R), labels

        return make

    forms = {"raw": np.array, "absolute": np.abs, "(1 + r) / 2": lambda R: (1 + R) / 2}
    cases = {name: case(form) for name, form in forms.items()}
    cases["raw, opposite groups"] = case(np.array, opposite=True)
    table("planted correlations, AMI", cases, methods, ami)


def skewed():
    """Real graphs whose weights are counts with a heavy tail."""

    def with_weights(change):
        def method(A, seed):
            changed = A.copy()
            changed.data = change(A.data)
            return default(changed, seed)

        return method

    methods = {"as they are": default, "`log1p`": with_weights(np.log1p)}
    methods["`weight=None`"] = with_weights(np.ones_like)
    names = ["primary_school", "high_school_2012", "us_commuting_borders", *datasets.COUNTS]
    table("skewed weights, AMI", real(names), methods, ami)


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
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    run_sections(
        labelled,
        papers_model,
        giants,
        given_count,
        hierarchies,
        covers,
        complexes,
        roles,
        memberships,
        placing,
        dense,
        skewed,
        signed,
    )
