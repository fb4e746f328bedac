import inspect
import os
import pickle
import subprocess
import sys
from collections import deque
from concurrent.futures import ThreadPoolExecutor

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import CLASSES, dense_modularity, karate, random_graph, run_python

import nx_fuzzy as nf

HALVES = [set(range(17)), set(range(17, 34))]


@pytest.mark.slow
@pytest.mark.parametrize(
    "imports",
    [
        "import networkx as nx, nx_fuzzy as nf",
        "from nx_fuzzy import fit; import nx_fuzzy as nf, networkx as nx",
    ],
)
def test_dispatch_in_both_import_orders(imports):
    code = f"""
        {imports}
        G = nx.barbell_graph(4, 1)
        found = nf.fuzzy_communities(G, 2, seed=0, backend="fuzzy")
        assert found == nf.fuzzy_communities(G, 2, seed=0)
        assert "fuzzy" in nf.bridgeness.backends & nx.community.modularity.backends
        nx.config.backend_priority = ["fuzzy"]
        print(round(nx.community.modularity(G, found), 3), round(nf.bridgeness(G, found)[4], 3))
    """
    assert run_python(code, "-W", "error") == "0.379 1.0"


def test_imports_stay_light():
    run_python("""
        import sys, networkx as nx
        assert nx.utils.backends.backend_info["fuzzy"]["functions"]
        assert not {"numpy", "scipy", "igraph", "numba"} & set(sys.modules)
        import nx_fuzzy as nf
        nf.node_roles(G := nx.karate_club_graph(), nf.fit(G))
        assert not {"igraph", "numba", "matplotlib", "pandas"} & set(sys.modules)
    """)


def test_networkxs_quality_tests_pass_against_the_backend(tmp_path):
    tests = "networkx.algorithms.community.tests.test_quality"
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "--pyargs", tests, "--log-cli-level=DEBUG"],
        env={**os.environ, "NETWORKX_TEST_BACKEND": "fuzzy", "NETWORKX_FALLBACK_TO_NX": "True"},
        cwd=tmp_path, capture_output=True, text=True,
    )  # fmt: skip
    assert done.returncode == 0, done.stdout
    assert "Using backend 'fuzzy' for call to 'modularity'" in done.stdout


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("resolution", [1, 0.6])
def test_the_backends_own_modularity_has_networkxs_values(cls, resolution):
    # Node sets are handed back to NetworkX, so only other forms reach the backend's own code.
    G, labels = random_graph(cls, 0), {v: v % 3 for v in range(14)}
    expected = nx.community.modularity(G, nx.utils.groups(labels).values(), resolution=resolution)
    rows = np.eye(3)[list(labels.values())]
    assert nx.community.modularity(
        G, rows, resolution=resolution, backend="fuzzy"
    ) == pytest.approx(expected)
    rows = np.random.default_rng(0).dirichlet(np.ones(3), 14)
    assert nx.community.modularity(
        G, rows, resolution=resolution, backend="fuzzy"
    ) == pytest.approx(dense_modularity(G, rows, resolution))


def test_an_edited_weight_changes_the_answer():
    G = nx.karate_club_graph()
    before = nx.community.modularity(G, HALVES, backend="fuzzy")
    G[0][1]["weight"] = 100
    after = nx.community.modularity(G, HALVES, backend="fuzzy")
    assert before != after == pytest.approx(nx.community.modularity(G, HALVES))
    assert nx.utils.graphs_equal(pickle.loads(pickle.dumps(G)), G)


def test_priority_keeps_networkxs_answers_and_errors():
    G = karate()
    G[0][1]["weight"] = -3
    expected = nx.community.modularity(G, HALVES)
    with nx.config.backend_priority(algos=["fuzzy"]):
        assert nx.community.modularity(G, iter(HALVES)) == expected
        for wrong in ([HALVES[0]], [*HALVES, {0}]):
            with pytest.raises(nx.community.quality.NotAPartition):
                nx.community.modularity(karate(), wrong)
        assert nx.shortest_path_length(G, 0, 33) == 2


def test_the_backend_takes_fuzzy_memberships_and_other_graphs():
    G = karate()
    partition = nf.fit(G, 2, seed=0)
    for name in ("modularity", "overlapping_modularity"):
        if function := getattr(nx.community, name, None):
            for memberships in (partition, partition.memberships, partition.matrix.toarray()):
                assert function(G, memberships, backend="fuzzy") == pytest.approx(
                    partition.modularity
                )
    for graph in (G, ig.Graph.from_networkx(G), nx.to_numpy_array(G)):
        found = nf.fuzzy_communities(graph, 2, seed=0, prune=0.3, backend="fuzzy")
        assert found == nf.fit(G, 2, seed=0, prune=0.3).memberships


def test_another_backend_can_implement_our_algorithms(tmp_path):
    (tmp_path / "other.py").write_text(
        "def convert_from_nx(G, **_): return G\ndef bridgeness(G, *_, **__): return 'other'\n"
    )
    (info := tmp_path / "other-1.dist-info").mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: other\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[networkx.backends]\nother = other\n")
    code = """
        import networkx as nx, nx_fuzzy as nf
        print(nf.bridgeness(nx.path_graph(2), backend="other"), nf.bridgeness(nx.path_graph(2)))
        nx.config.backend_priority = ["other"]
        print(nf.bridgeness(nx.path_graph(2)))
    """
    assert run_python(code, PYTHONPATH=str(tmp_path)) == "other {0: 0.0, 1: 0.0}\nother"


def test_names_that_the_libraries_have_are_left_alone():
    run_python("""
        import importlib, igraph as ig, networkx as nx
        @nx._dispatchable
        def bridgeness(G): return "theirs"
        nx.community.bridgeness = ig.Graph.bridgeness = bridgeness
        import nx_fuzzy as nf
        nf.register()
        nf.register()
        G = nx.path_graph(2)
        assert nx.community.bridgeness(G) == "theirs" and ig.Graph.bridgeness is bridgeness
        assert nx.community.fuzzy_communities is nf.fuzzy_communities
        assert nf.bridgeness(G, backend="fuzzy") == {0: 0, 1: 0}
        assert importlib.reload(nf.measures).fuzzy_modularity(G, [{0, 1}]) == 0
    """)


def test_the_public_names_load_and_are_documented():
    for name in nf.__all__:
        value = getattr(nf, name)
        assert ">>>" in inspect.getdoc(value) or issubclass(value, Exception)


def outcome(call):
    try:
        return call()
    except Exception as error:
        return type(error)


@pytest.mark.parametrize(
    "make",
    [
        lambda: pd.Series(HALVES),
        lambda: np.arange(34).reshape(2, 17),
        lambda: np.arange(34.0).reshape(34, 1),
        lambda: deque([*HALVES, {0}]),
        lambda: dict.fromkeys(map(frozenset, HALVES), "label"),
        lambda: [dict.fromkeys(half, 1) for half in HALVES],
        lambda: [karate().subgraph(half).nodes for half in HALVES],
        lambda: map(list, HALVES),
        lambda: [set(range(33))],
        list,
    ],
)
def test_the_backend_changes_nothing_that_networkx_takes(make):
    G = karate()
    expected = outcome(lambda: nx.community.modularity(G, make()))
    assert outcome(lambda: nx.community.modularity(G, make(), backend="fuzzy")) == expected
    with nx.config.backend_priority(algos=["fuzzy"]):
        assert outcome(lambda: nx.community.modularity(G, communities=make())) == expected


def test_priority_breaks_no_tie_differently():
    search = nx.community.naive_greedy_modularity_communities
    expected = search(nx.petersen_graph())
    with nx.config.backend_priority(algos=["fuzzy"]):
        assert search(nx.petersen_graph()) == expected


def test_the_backend_caches_no_graph():
    G = karate()
    with ThreadPoolExecutor(4) as pool:  # a warning would be an error
        found = set(pool.map(lambda _: nf.fuzzy_modularity(G, HALVES, backend="fuzzy"), range(200)))
    assert len(found) == 1
    assert not G.__networkx_cache__["backends"]["fuzzy"]
    assert b"nx_fuzzy" not in pickle.dumps(G)
