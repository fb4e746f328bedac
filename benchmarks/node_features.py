"""What the nodes' features add, with the count unknown. Name sections to run only those."""

import time
import warnings

import datasets
import numpy as np
import peers
import planted
import scipy.sparse as sp
from measure import header, in_new_process, row, run_sections
from metrics import ami, labels_of

import nx_fuzzy as nf

SEEDS = range(3)


def score(A, known, seeds=SEEDS, **options):
    return np.mean([ami(nf.fit(A, seed=seed, **options), known, A.shape[0]) for seed in seeds])


def real():
    """The peers see the features as unit rows, cut to 64 columns where they have more."""
    from sklearn.cluster import KMeans
    from sklearn.decomposition import TruncatedSVD
    from sklearn.feature_extraction.text import TfidfTransformer
    from sklearn.neighbors import kneighbors_graph
    from sklearn.preprocessing import normalize

    header("AMI", "with `features`", "without", "Leiden, with 15 neighbours added", "k-means, told")
    rows = []
    for name in datasets.WITH_FEATURES:
        A, known, X = datasets.matrix(name), datasets.known_cover(name), datasets.features(name)
        points, n = X.toarray(), A.shape[0]
        if X.shape[1] > 64:
            points = TruncatedSVD(64, random_state=0).fit_transform(
                TfidfTransformer().fit_transform(X)
            )
        near = sp.csr_array(kneighbors_graph(points := normalize(points), 15))
        both = A / A.sum() + (near + near.T) / (2 * near.sum())
        leiden = np.mean([ami(peers.leiden(both, seed), known, n) for seed in SEEDS])
        means = KMeans(len(known), n_init=3, random_state=0).fit_predict(points)
        rows.append([score(A, known, features=X), score(A, known), leiden, ami(means, known, n)])
        row(name, *(f"{x:.3f}" for x in rows[-1]))
    row("**mean**", *(f"**{x:.3f}**" for x in np.mean(rows, axis=0)))


def made_up():
    """The constants were chosen on the five sets above and on half of these networks."""
    header("made-up features, change of AMI", "mean", "the other half", "worst", "where")
    gains = {}
    for name in datasets.LABELLED:
        A = datasets.matrix(name)
        known, rng = (
            labels_of(datasets.known_cover(name), n := A.shape[0]),
            np.random.default_rng(1),
        )
        drawn = np.where((rng.random(n) < 0.5) | (known < 0), rng.choice(known, n), known)
        centres = rng.normal(size=(known.max() + 2, 32))[known]
        kinds = {
            "noise": rng.normal(size=(n, 32)),
            "the label, half drawn at random": list(map(str, drawn)),
            "the logarithm of the degree": np.log1p(np.diff(A.indptr)),
            "32 numbers, with three times as much noise": centres + 3 * rng.normal(size=(n, 32)),
            "the same, with as much noise": centres + rng.normal(size=(n, 32)),
        }
        plain = score(A, known, SEEDS[:2])
        for kind, features in kinds.items():
            gains.setdefault(kind, {})[name] = score(A, known, SEEDS[:2], features=features) - plain
    for kind, own in gains.items():
        worst, held_out = min(own, key=own.get), [own[x] for x in own if x not in CHOSEN_ON]
        means = np.mean(list(own.values())), np.mean(held_out), own[worst]
        row(kind, *(f"{x:+.3f}" for x in means), worst)


CHOSEN_ON = [
    "football", "eu_core", "polblogs", "cora_hardware", "news_3", "pbmc68k_reduced", "aucs", "wiki",
    "primary_school", "cattle_breeds", "congress_retweets", "fb100_reed_year", "dolphins",
    "airports_country", "trade_continent", "lastfm_asia",
]  # fmt: skip


def _large(n):
    A, labels = planted.large(10 * n)
    rng = np.random.default_rng(0)
    X = rng.normal(size=(labels.max() + 1, 128))[labels] + rng.normal(size=(n, 128))
    nf.fit(planted.large(10**4)[0], seed=0)
    start = time.perf_counter()
    found = nf.fit(A, features=X, seed=0)
    return time.perf_counter() - start, found.n_communities


def scale():
    header("128 numbers each, groups of 100", "seconds", "peak memory", "groups found")
    for n in (50_000, 200_000):
        (seconds, count), peak = in_new_process(_large, n)
        row(f"{n:,} nodes", f"{seconds:.1f}", f"{peak:,.0f} MB", f"{count:,}")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure|Neighbours share")
    run_sections(real, made_up, scale)
