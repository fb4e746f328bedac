"""When "auto" spends a trial on the Poisson model."""

import numpy as np
import planted
import pytest

import nx_fuzzy as nf
from nx_fuzzy.core.crisp.firmness import escape_ratio
from nx_fuzzy.core.crisp.leiden import AggregateGraph
from nx_fuzzy.core.poisson import fit_poisson
from nx_fuzzy.core.poisson.trial import _MIXING, _have_groups_outside


@pytest.mark.parametrize("sizes", [[100] * 10, [300, 200, 100, 100, 60, 40]])
def test_outside_edges_that_fall_at_random_get_no_trial(sizes, monkeypatch):
    monkeypatch.setattr(fit_poisson, "Starts", lambda *_: pytest.fail("The model was tried."))
    A = planted.with_bridges(sizes, 20, 18, seed=0, skew=0.4)[0]
    assert nf.fit(A, seed=0).n_communities == len(sizes)


def has_groups_outside(A, labels):
    return _have_groups_outside(AggregateGraph.of(A), labels, np.arange(len(labels))).item()


@pytest.mark.parametrize("count", [4, 5])
def test_overlap_shows_where_each_pair_of_groups_is_a_community(count):
    A, shares = planted.overlapping(600, count, 60, [2], seed=0)
    assert has_groups_outside(A, np.unique(shares, axis=0, return_inverse=True)[1].ravel())


def test_the_model_does_not_depend_on_how_such_communities_are_numbered():
    A, shares = planted.overlapping(1000, 5, 180, [2], seed=0, background=0.03)
    pairs, graph = np.unique(shares, axis=0, return_inverse=True)[1].ravel(), AggregateGraph.of(A)
    for seed in range(20):
        labels = np.random.default_rng(seed).permutation(10)[pairs]
        assert escape_ratio(graph, labels, skipped=1) >= _MIXING


def test_crossed_groups_show_though_the_nodes_are_sorted_by_them():
    A, shares = planted.crossed(0)
    order = np.lexsort(shares.T)
    assert has_groups_outside(A[order][:, order], shares[order, :4].argmax(axis=1))
