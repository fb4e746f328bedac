"""The Poisson model, where most nodes are in several groups. Name sections to run only those."""

import tracemalloc
import warnings
from functools import cache

import datasets
import numpy as np
import peers
import planted
from accuracy import SEEDS, default, real, table
from measure import header, row, run_sections, side_by_side
from metrics import ami, labelled_nmi, overlapping_nmi

import nx_fuzzy as nf


def fit(model, count=None):
    return lambda A, seed: nf.fit(A, count, model=model, seed=seed)


def heavy():
    """The peers get one graph of each case. No constant was chosen on these seeds."""
    columns = ["default", "Poisson", "Poisson, told the count", "modularity model"]
    header(
        "planted, overlapping NMI", *columns, "LPANNI", "soft Louvain", "NMF, told", "BigCLAM, told"
    )
    rows = []
    for name, case in planted.HEAVY_OVERLAP.items():
        graphs = [case(100 + seed) for seed in SEEDS]
        (A, shares), count = graphs[0], graphs[0][1].shape[1]
        ours = default, fit("poisson"), fit("poisson", count), fit("modularity")
        scores = [np.mean([overlapping_nmi(f(B, 0), known) for B, known in graphs]) for f in ours]
        theirs = peers.lpanni(A, 0), peers.soft_louvain(A, 0), peers.nmf(A, 0, count)
        scores += [overlapping_nmi(x, shares) for x in (*theirs, peers.bigclam(A, 0, count))]
        rows.append(scores)
        row(name, *(f"{value:.2f}" for value in scores))
    for name, part in {"first six": rows[:6], "all nine": rows}.items():
        row(f"**{name}**", *(f"**{value:.2f}**" for value in np.mean(part, axis=0)))


def ordinary():
    methods = {"default": default, "Poisson": fit("poisson"), "Infomap": peers.infomap}
    table("LFR, overlapping NMI", real(datasets.LFR), methods, overlapping_nmi)
    table("Facebook, overlapping NMI", real(datasets.FACEBOOK), methods, overlapping_nmi)
    table("proteins, overlapping NMI", real(datasets.PROTEIN), methods, labelled_nmi)
    header("30 labelled networks", "mean AMI", "fits by the Poisson model")
    for model in ("auto", "modularity", "poisson"):
        scores, switched = [], 0
        for name in datasets.LABELLED:
            A, known = datasets.matrix(name), datasets.known_cover(name)
            found = [fit(model)(A, seed) for seed in SEEDS]
            scores += [ami(x, known, A.shape[0]) for x in found]
            switched += sum(x.model == "poisson" for x in found)
        row(f"`{model}`", f"{np.mean(scores):.3f}", f"{switched} of {len(scores)}")


def peak(call):
    tracemalloc.start()
    call(0)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def speed():
    header("against the modularity model", "its time", "`auto`", "Poisson", "Poisson's memory")
    names = (
        "eu_core",
        "fb100_reed_year",
        "lfr_light",
        "lfr_heavy",
        "pubmed",
        "facebook_pages",
        "dblp",
    )
    for name in names:
        A = datasets.matrix(name)
        calls = [lambda seed, m=m, A=A: fit(m)(A, seed) for m in ("modularity", "auto", "poisson")]
        plain, *others = side_by_side(*calls, repeats=3 if name == "dblp" else 9)
        ratios = [*(x / plain for x in others), peak(calls[2]) / peak(calls[0])]
        row(name, f"{plain:.3g} s", *(f"{x:.2f}×" for x in ratios))

    header("planted groups, Poisson", "seconds", "against the first", "groups found")
    large = cache(lambda edges: planted.large(edges)[0])
    cases = {
        "100,000 edges, 100 groups": (10**5, None),
        "1M edges, 1,000 groups": (10**6, None),
        "1M edges, told 100": (10**6, 100),
        "1M edges, told 10,000": (10**6, 10_000),
    }
    found = {}

    def call(name, edges, count):
        options = {"model": "poisson", "n_init": 1}
        return lambda seed: found.update({name: nf.fit(large(edges), count, seed=seed, **options)})

    seconds = side_by_side(*(call(name, *case) for name, case in cases.items()), repeats=3)
    for name, own in zip(cases, seconds, strict=True):
        row(name, f"{own:.3g}", f"{own / seconds[0]:.1f}×", f"{found[name].n_communities:,}")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    run_sections(heavy, ordinary, speed)
