"""How far two seeds agree on the communities and on the first bridges, beside Leiden.

Leiden's bridges are the nodes with the highest participation coefficient. Our score also grows with
the strength, so the last column ranks them by the coefficient times the strength.
"""

import itertools
import warnings

import datasets
import numpy as np
import peers
import scipy.sparse as sp
from measure import header, row
from metrics import labels_of
from sklearn.metrics import adjusted_rand_score

import nx_fuzzy as nf

SEEDS, FIRST = range(4), 20


def ours(A, seed):
    found = nf.fit(A, seed=seed)
    return labels_of(found, A.shape[0]), set(nf.find_bridges(A, found, top=FIRST)), found.agreement


def leiden(A, seed):
    labels = labels_of(peers.leiden(A, seed), n := A.shape[0])
    weights = peers.positive(A) @ sp.csr_array((np.ones(n), (np.arange(n), labels)))
    strength = np.maximum(weights.sum(axis=1), 1e-300)
    participation = 1 - weights.power(2).sum(axis=1) / strength / strength
    plain, weighted = (
        set(np.argsort(-x, kind="stable")[:FIRST])
        for x in (participation * (strength > 1e-300), participation * strength)
    )
    return labels, plain, weighted


def alike(found, measure):
    return np.mean([measure(*pair) for pair in itertools.combinations(found, 2)])


def common(first, second):
    return len(first & second) / max(len(first), len(second)) if first or second else 1.0


def misleads(labels, agreements):
    """Tell whether two seeds have an adjusted Rand index under 0.7, and both report over 0.85."""
    sure = [x for x, agreement in zip(labels, agreements, strict=True) if (agreement or 0) > 0.85]
    return any(adjusted_rand_score(*pair) < 0.7 for pair in itertools.combinations(sure, 2))


def main():
    columns = "adjusted Rand index", "`agreement`", "Leiden's index", f"first {FIRST} bridges"
    header("two seeds", *columns, "by participation", "times strength")
    rows, misled = [], []
    for name in datasets.LABELLED:
        A = datasets.matrix(name)
        labels, bridges, agreement = zip(*(ours(A, seed) for seed in SEEDS), strict=True)
        if misleads(labels, agreement):
            misled.append(name)
        crisp, *theirs = zip(*(leiden(A, seed) for seed in SEEDS), strict=True)
        indices = [alike(x, adjusted_rand_score) for x in (labels, crisp)]
        shares = [alike(x, common) for x in (bridges, *theirs)]
        rows.append([indices[0], np.mean(agreement), indices[1], *shares])
        row(name, *(f"{x:.2f}" for x in rows[-1]))
    for name, summary in {"mean": np.mean, "worst": np.min}.items():
        row(f"**{name}**", *(f"**{x:.3f}**" for x in summary(rows, axis=0)))
    print(f"\n`agreement` misleads on {len(misled)} of these networks", *misled)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    main()
