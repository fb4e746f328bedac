"""Seeded property tests. CI also runs them with Numba's bounds checking on."""

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import CLASSES, assert_valid, both_models, both_models_slowly, dense, random_graphs

import nx_fuzzy as nf

quick = settings(max_examples=50, derandomize=True, deadline=None, database=None)
# Sums of these are exact, so the order in which a library lists parallel edges cannot matter.
WEIGHTS = st.sampled_from([0, 0.25, 1, 1, 2, 3.5, 64])


@st.composite
def graphs(draw):
    n = draw(st.integers(1, 16))
    G = nx.empty_graph(n, draw(st.sampled_from(CLASSES)))
    node = st.integers(0, n - 1)
    size = draw(st.integers(0, 3 * n))
    G.add_weighted_edges_from(
        draw(st.lists(st.tuples(node, node, WEIGHTS), min_size=size, max_size=size))
    )
    return G, draw(st.none() | st.integers(1, n))


@random_graphs
@both_models
@quick
@given(graphs(), st.sampled_from([0, 0.05, 0.5]))
def test_results_are_valid(model, case, prune):
    G, count = case
    partition = nf.fit(G, count, model=model, prune=prune, n_init=2, seed=0)
    assert_valid(partition.memberships, G)
    assert count in (None, partition.n_communities)
    assert (np.diff(dense(partition.memberships).sum(axis=0)) <= 1e-9).all()
    assert all(0 <= value <= 1 for value in nf.bridgeness(G, partition).values())
    crisp = nf.dominant_communities(partition)
    expected = nx.community.modularity(G, crisp) if G.size("weight") else 0
    assert nf.fuzzy_modularity(G, crisp) == pytest.approx(expected, abs=1e-12)


@random_graphs
@both_models_slowly
@quick
@given(graphs())
def test_libraries_agree_and_only_the_order_of_names_matters(model, case):
    G, count = case
    renamed = nx.relabel_nodes(G, lambda v: f"n{v}")
    first, *others = (
        list(nf.fuzzy_communities(graph, count, model=model, n_init=1, seed=0).values())
        for graph in (G, renamed, ig.Graph.from_networkx(G), nx.to_scipy_sparse_array(G))
    )
    assert others == [first] * 3


@random_graphs
@both_models
@quick
@given(graphs(), st.data())
def test_pins_hold(model, case, data):
    G, count = case
    label = st.integers(0, (count or len(G)) - 1)
    fixed = data.draw(st.dictionaries(st.sampled_from(list(G)), label, max_size=3))
    initial = data.draw(st.none() | st.lists(label, min_size=len(G), max_size=len(G)))
    width = count or 1 + max([*fixed.values(), *(initial or [0])])
    options = {"model": model, "fixed": fixed, "initial": initial, "n_init": 1, "seed": 0}
    if width - len(set(fixed.values())) > len(G) - len(fixed):
        with pytest.raises(nf.FuzzyInputError, match="too few to fill"):
            nf.fit(G, count, **options)
        return
    found = nf.fuzzy_communities(G, count, **options)
    assert_valid(found, G)
    assert {v: found[v] for v in fixed} == {v: {k: 1.0} for v, k in fixed.items()}
    assert count in (None, dense(found).shape[1])


@both_models
def test_a_start_may_hold_a_community_that_a_pin_has_emptied(model):
    G = nx.empty_graph(4)
    G.add_edge(0, 3)
    options = {"fixed": {0: 1}, "initial": [0, 0, 0, 2], "model": model, "seed": 0}
    found = nf.fuzzy_communities(G, 3, **options)
    assert found[0] == {1: 1}
    assert set().union(*found.values()) == {0, 1, 2}
