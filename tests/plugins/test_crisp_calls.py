"""NetworkX's Louvain and Leiden calls, through the backend."""

import inspect
import numbers
import random
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import product

import networkx as nx
import numpy as np
import pytest
from support import random_graph, run_python

import nx_fuzzy as nf
from nx_fuzzy.core.crisp.crisp_communities import crisp_communities

community = nx.community
both_calls = pytest.mark.parametrize(
    "call", [community.louvain_communities, community.leiden_communities]
)
has_metric = "metric" in inspect.signature(community.leiden_communities).parameters


def ours(call, G, **options):
    metric = {"metric": "modularity"} if has_metric and "leiden" in call.__name__ else {}
    return call(G, backend="fuzzy", **metric | options)


@both_calls
@pytest.mark.parametrize("cls", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("options", [{}, {"weight": None}, {"resolution": 2}, {"resolution": 0}])
def test_no_lower_a_modularity_and_connected(call, cls, options):
    for seed in range(5):
        G = random_graph(cls, seed, 40, 80)
        G.add_weighted_edges_from([(0, 0, 60), (1, 1, 30), (5, 30, -2)])
        G.add_node("alone")
        found = ours(call, G, seed=seed, **options)
        theirs = community.louvain_communities(G, seed=seed, **options)
        assert {type(nodes) for nodes in found} == {set}
        assert all(nx.is_connected(G.subgraph(nodes)) for nodes in found)
        scores = [community.modularity(G, x, **options) for x in (found, theirs)]
        assert scores[0] >= scores[1] - 0.005


@both_calls
def test_self_loops_count_and_graphs_may_be_empty(call):
    G = nx.path_graph(2)
    assert ours(call, G) == [{0, 1}]
    G.add_edges_from([(0, 0), (1, 1)])
    assert ours(call, G) == [{0}, {1}] == ours(call, nx.empty_graph(2))
    assert ours(call, nx.Graph()) == []


@both_calls
@pytest.mark.parametrize("make", [int, random.Random, np.random.default_rng, np.random.RandomState])
def test_seeds(call, make):
    G = nx.gnm_random_graph(300, 900, seed=0)
    assert ours(call, G, seed=make(1)) == ours(call, G, seed=make(1)) != ours(call, G, seed=make(2))


def test_a_threshold_ends_the_search_early():
    G = nx.gnm_random_graph(3000, 15_000, seed=0)
    found = (ours(community.louvain_communities, G, threshold=x, seed=0) for x in (0.5, 1e-7))
    early, late = (community.modularity(G, x) for x in found)
    assert early < late


def test_what_cannot_be_honoured_is_declined():
    from nx_fuzzy.plugins.backend import can_run

    G = nx.karate_club_graph()
    assert "directed" in can_run("louvain_communities", [G.to_directed()], {})
    assert "max_level" in can_run("louvain_communities", [G, None, 1, 0.1, 2], {})
    with pytest.raises(NotImplementedError):
        ours(community.leiden_communities, G, max_level=1)
    with pytest.raises(ValueError, match="must be a positive integer"):
        ours(community.leiden_communities, G, max_level=0)


def test_priority_serves_what_it_can_and_leaves_the_rest():
    G, call = nx.powerlaw_cluster_graph(300, 2, 0.6, seed=1), community.louvain_communities
    expected = ours(call, G, seed=0), call(G, max_level=1, seed=0)
    assert expected[0] != call(G, seed=0)
    with nx.config.backend_priority(algos=["fuzzy"]):
        assert (call(G, seed=0), call(G, max_level=1, seed=0)) == expected


def outcome(call):
    try:
        return call()
    except Exception as error:
        return type(error)


WEIGHTS = [-1, 0, np.nan, np.inf, 1e308, 10**400, Fraction(1, 3), Decimal(2), "2", None]
ARGUMENTS = [{"threshold": np.inf}, {"threshold": np.nan}, {"resolution": np.inf},
             {"resolution": -1}, {"resolution": Fraction(1)}, {"weight": len}, {"weight": True},
             {"weight": "absent"}, {"weight": 7}, {"max_level": 1}]  # fmt: skip


@pytest.mark.parametrize("name", ["louvain_communities", "leiden_communities"][: 1 + has_metric])
@pytest.mark.parametrize(
    ("weight", "options"), [*((x, {}) for x in WEIGHTS), *((1, x) for x in ARGUMENTS)]
)
def test_with_priority_a_program_gets_networkxs_answer(name, weight, options):
    G = nx.barbell_graph(4, 0)
    nx.set_edge_attributes(G, weight, "weight")
    options = options | ({"metric": "modularity"} if "leiden" in name else {})

    def call():
        return sorted(map(sorted, getattr(community, name)(G, seed=0, **options)))

    expected = outcome(call)
    with nx.config.backend_priority(algos=["fuzzy"]):
        assert outcome(call) == expected


@pytest.mark.parametrize("name", ["modularity", "overlapping_modularity"])
@pytest.mark.parametrize(
    "groups",
    [["abc", "d"], ["abc", "cd"], [set("abc"), set("cd")],
     [dict.fromkeys("abc"), dict.fromkeys("cd")], {"abc": 1, "cd": 2}, (list("abc"), list("cdz")),
     [frozenset("abcd"), frozenset()]],
)  # fmt: skip
def test_with_priority_a_score_is_networkxs(name, groups):
    if not hasattr(community, name):
        pytest.skip("needs NetworkX 3.7")
    G = nx.path_graph("abcd")
    for weight, options in product([-1, 0, 2], [{}, {"weight": len}, {"resolution": -1}]):
        nx.set_edge_attributes(G, weight, "weight")
        call = partial(getattr(community, name), G, groups, **options)
        if isinstance(expected := outcome(call), numbers.Real):
            with nx.config.backend_priority(algos=["fuzzy"]):
                assert call() == expected


@pytest.mark.skipif(not has_metric, reason="needs NetworkX 3.7")
@pytest.mark.parametrize("cls", [nx.Graph, nx.DiGraph])
def test_the_potts_model_is_our_density_in_other_units(cls):
    G = cls(nx.ring_of_cliques(5, 6))
    nx.set_edge_attributes(G, 10, "weight")
    cliques = sorted(nf.dominant_communities(nf.fit(G, density=0.9, seed=0)), key=min)
    assert community.leiden_communities(G, resolution=9, backend="fuzzy") == cliques
    assert len(community.leiden_communities(G, resolution=11, backend="fuzzy")) == 30


@pytest.mark.slow
def test_networkxs_own_tests_pass():
    code = """
        import os, pytest
        names = [f"networkx.algorithms.community.tests.test_{x}" for x in ("louvain", "leiden")]
        names += [f"networkx.algorithms.community.{x}" for x in ("louvain", "leiden", "quality")]
        options = ["--doctest-modules", "-q", "-c", os.devnull, "-p", "no:cacheprovider"]
        raise SystemExit(pytest.main([*options, "--pyargs", *names]))
    """
    printed = run_python(code, NETWORKX_TEST_BACKEND="fuzzy", NETWORKX_FALLBACK_TO_NX="True")
    assert " passed" in printed
    assert " xfailed" in printed


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_the_constant_potts_model_takes_any_unit(unit):
    A = nx.to_scipy_sparse_array(nx.ring_of_cliques(6, 5)) * float(unit)
    labels = crisp_communities(A, None, 0.3 * unit, 1e-7, 0)
    assert sorted(np.bincount(labels)) == [5] * 6
