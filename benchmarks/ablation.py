"""What each rule beside the goal function earns: switch it off, and measure."""

import warnings
from unittest.mock import patch

import datasets
import numpy as np
import planted
from measure import header, row
from metrics import ami, misplaced

import nx_fuzzy as nf
from nx_fuzzy.core import thinning
from nx_fuzzy.core.modularity.crisp import starts as crisp_start
from nx_fuzzy.core.modularity.memberships.rule import pruning, smoothing
from nx_fuzzy.inputs import tasks

SEEDS = range(3)


def real_ami(*names):
    cases = [(datasets.matrix(name), datasets.known_cover(name)) for name in names]
    return np.mean([ami(nf.fit(A, seed=s), k, A.shape[0]) for A, k in cases for s in SEEDS])


def mixed_leaves():
    A = datasets.matrix("cora")
    return np.mean(np.diff(nf.fit(A, seed=0).matrix.indptr)[np.diff(A.indptr) == 1] > 1)


def camps():
    cases = [planted.camps(*shape, s) for shape in [(2000, 2, 12), (400, 4, 20)] for s in SEEDS]
    return np.mean([ami(nf.fit(A, seed=0), labels, len(labels)) for A, labels in cases])


def between_two_factors():
    rng = np.random.default_rng(0)
    factors = rng.normal(size=(3, 500))
    X = np.vstack([factors.repeat(150, axis=0), factors[0] + factors[1]])
    return nf.bridgeness(np.corrcoef(X + rng.normal(size=X.shape)), seed=0)[450]


def mixtures():
    cases = [(datasets.matrix(name), datasets.fractions(name)) for name in datasets.SHARES]
    return np.mean([misplaced(nf.fit(A, x.shape[1], seed=s), x) for A, x in cases for s in SEEDS])


RULES = [
    (
        "a neighbour must back a membership",
        patch.object(pruning, "_trim", lambda *_: 0),
        "share of cora's leaves that are mixed",
        mixed_leaves,
    ),
    (
        "merging into camps",
        patch.object(crisp_start, "into_camps", lambda _, partition: partition),
        "AMI of sparse planted camps",
        camps,
    ),
    (
        "the soft cut",
        patch.object(thinning, "_SOFT", 0.0),
        "bridgeness of a variable between two factors of 150",
        between_two_factors,
    ),
    (
        "dividing kept ties by strength",
        patch.object(tasks, "balanced", lambda links: links),
        "AMI of trade_continent",
        lambda: real_ami("trade_continent"),
    ),
    (
        "the power in smoothing",
        patch.object(smoothing, "_LIFT", 0),
        "share misplaced in the mixtures, count given",
        mixtures,
    ),
]

if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    header("rule", "measure", "with", "without")
    for name, switched_off, what, measure in RULES:
        with switched_off:
            without = measure()
        row(name, what, f"{measure():.3g}", f"{without:.3g}")
