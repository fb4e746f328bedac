"""Planted overlaps are called bridges."""

import datasets
import numpy as np
import pytest
from support import from_chances, needs_data

import nx_fuzzy as nf


def assert_roles_find(G, shared, precision=0.9):
    roles = nf.node_roles(G, nf.fit(G, seed=0))
    bridges = np.array([role == "bridge" for role in roles.values()])
    assert shared[bridges].mean() >= precision
    assert bridges[shared].mean() >= 0.9


def test_overlapping_nodes_are_bridges_whatever_their_degree():
    rng = np.random.default_rng(0)
    U = np.eye(25)[np.arange(1000) % 25]
    U[:100] = (U[:100] + np.roll(U[:100], 7, axis=1)) / 2
    size = rng.uniform(0.6, 1.4, 1000)
    G = from_chances(np.outer(size, size) * (0.5 * U @ U.T + 0.004))
    assert_roles_find(G, np.arange(1000) < 100)


@needs_data
@pytest.mark.parametrize("name", ["lfr_small", "lfr_light", "lfr_fourfold"])
def test_planted_overlaps_are_bridges(name):
    shared = np.bincount([v for nodes in datasets.known_cover(name) for v in nodes]) > 1
    assert_roles_find(datasets.matrix(name), shared, 0.8 if name == "lfr_small" else 0.9)
