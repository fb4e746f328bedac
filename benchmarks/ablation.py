"""What each rule beside the goal function earns: switch it off, and measure."""

import warnings
from unittest.mock import patch

import datasets
import numpy as np
import planted
from measure import header, row
from metrics import ami, misplaced

import nx_fuzzy as nf
from nx_fuzzy.core.modularity import crisp_start, fuzzy_stage, pruning, smoothing
from nx_fuzzy.inputs import tasks

SEEDS = range(3)
settings, thin = fuzzy_stage._settings, tasks.thin


def real_ami(*names):
    cases = [(datasets.matrix(name), datasets.known_cover(name)) for name in names]
    return np.mean([ami(nf.fit(A, seed=s), k, A.shape[0]) for A, k in cases for s in SEEDS])


def on_a_background():
    groups = np.arange(100) // 25
    noise = np.random.default_rng(0).uniform(0, 0.01, (100, 100))
    A = np.where(groups[:, None] == groups, 1, 0.6) + noise + noise.T
    return ami(nf.fit(A, neighbors=None, seed=0), groups, 100)


def mixed_leaves():
    A = datasets.matrix("cora")
    return np.mean(np.diff(nf.fit(A, seed=0).matrix.indptr)[np.diff(A.indptr) == 1] > 1)


def communities_of_84():
    return len(nf.dominant_communities(nf.fit(datasets.matrix("eu_core"), 84, seed=0)))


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
        r"$\beta$ below 1",
        patch.object(fuzzy_stage, "_settings", lambda *x: settings(*x)._replace(beta=1.0)),
        "AMI of four groups on a background of 0.6, all ties fitted",
        on_a_background,
    ),
    (
        "a neighbour must back a membership",
        patch.object(pruning, "_MAX_PASSES", 0),
        "share of cora's leaves that are mixed",
        mixed_leaves,
    ),
    (
        "pins for an exact count",
        patch.object(fuzzy_stage, "anchor", lambda *_: None),
        "dominant communities of eu_core, when 84 are asked for",
        communities_of_84,
    ),
    (
        "merging into camps",
        patch.object(crisp_start, "into_camps", lambda _, partition: partition),
        "AMI of sparse planted camps",
        camps,
    ),
    (
        "the soft cut",
        patch.object(tasks, "SOFT", 0.0),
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
