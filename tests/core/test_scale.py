"""A fit of a graph that is large enough for threads and prefetching."""

import planted as graphs
import pytest

import nx_fuzzy as nf


def test_a_large_fit_reports_its_own_modularity():
    A, labels = graphs.large(150_000)
    partition = nf.fit(A, seed=0)
    assert nf.compare_communities(partition, labels, "degrees") > 0.98
    assert nf.compare_communities(nf.dominant_communities(partition), labels) == pytest.approx(1)
    assert partition.modularity == pytest.approx(nf.fuzzy_modularity(A, partition), abs=1e-12)
