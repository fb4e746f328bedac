"""What a call does to, and needs from, the process around it."""

import copy
import random
import shutil
import sys

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from support import ROOT, both_models, karate, run_python

import nx_fuzzy as nf


@pytest.mark.parametrize("make", [int, random.Random, np.random.default_rng, np.random.RandomState])
def test_every_kind_of_seed_repeats(make):
    first, again, other = (
        nf.fit(karate(), 8, n_init=1, model="similarity", seed=make(s)) for s in (1, 1, 2)
    )
    assert first == again != other


@pytest.mark.slow
def test_a_seed_holds_whatever_the_hash_seed():
    code = """
        import networkx as nx, nx_fuzzy as nf
        G = nx.les_miserables_graph()
        pins = [{"Valjean", "Cosette"}, {"Gavroche", "Cosette"}]
        for model in "similarity", "modularity":
            print(nf.fuzzy_communities(G, model=model, fixed=pins, seed=3))
        unknown = {("Valjean", "Marius"), ("Javert", "Bossuet")}
        print(nf.fuzzy_communities(G, 3, unknown=unknown, seed=3))
    """
    assert run_python(code, PYTHONHASHSEED="1") == run_python(code, PYTHONHASHSEED="2")


@both_models
def test_nothing_of_the_callers_changes(model):
    def random_states():
        return random.getstate(), repr(np.random.get_state())  # noqa: NPY002

    G = nx.karate_club_graph()
    g, A = ig.Graph.from_networkx(G), nx.to_scipy_sparse_array(G, dtype=float)
    U = np.random.default_rng(0).dirichlet(np.ones(3), 34).round(3)
    for array in (A.data, A.indices, A.indptr, U):
        array.flags.writeable = False
    before = copy.deepcopy(G), g.__reduce__(), random_states()
    for graph in (G, g, A):
        nf.fit(graph, model=model, seed=0)
        nf.bridgeness_stability(graph, model=model, initial=U, n_resamples=2, seed=0)
        for centrality in ("betweenness", "closeness", "eigenvector"):
            nf.node_roles(graph, U, centrality=centrality)
        nf.draw(graph, U)
    nf.four_group_graph(64, 8, 2, seed=0)
    assert nx.utils.graphs_equal(G, before[0])
    assert (g.__reduce__(), random_states()) == before[1:]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@both_models
def test_ctrl_c_ends_a_fit_and_the_next_call_works(model):
    # Uninterrupted, the fit would outlast the process's time limit.
    code = f"""
        import os, signal, threading
        import networkx as nx, numpy as np, scipy.sparse as sp, nx_fuzzy as nf
        signal.signal(signal.SIGINT, signal.default_int_handler)
        small = nf.fit(nx.karate_club_graph(), model={model!r}, seed=0)
        ends = np.random.default_rng(0).integers(50_000, size=(2, 400_000))
        A = sp.coo_array((np.ones(400_000), ends), shape=(50_000, 50_000))
        for delay in 0.3, 0.7:
            threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
            try:
                nf.fit(A, 20, model={model!r}, n_init=10_000)
            except KeyboardInterrupt:
                print(nf.fit(nx.karate_club_graph(), model={model!r}, seed=0) == small)
    """
    assert run_python(code) == "True\nTrue"


def test_optional_packages_are_optional():
    messages = run_python("""
        import sys
        sys.modules.update(matplotlib=None, pandas=None)
        import igraph as ig, networkx as nx, nx_fuzzy as nf
        G = nx.karate_club_graph()
        found = nf.fit(G)
        nf.annotate(G, found)
        nf.community_fuzzy(ig.Graph.Ring(9), model="modularity")
        for call in (
            found.to_pandas,
            lambda: nf.draw(G, found),
            lambda: nf.plot_bridgeness(G, found),
            lambda: nf.plot_selection(found),
        ):
            try:
                call()
            except ImportError as error:
                print(str(error).split("`")[1])
    """)
    assert messages.splitlines() == ["pip install pandas", *["pip install matplotlib"] * 3]


def test_the_modularity_model_runs_with_nowhere_to_cache():
    # As in a read-only install with no home: Numba can create no directory.
    code = """
        import os, networkx as nx, numba, nx_fuzzy as nf
        def refuse(*_, **__): raise PermissionError
        os.makedirs = refuse
        print(nf.fit(nx.barbell_graph(5, 0), model="modularity").n_communities)
        from nx_fuzzy.core.crisp.leiden_kernels import leiden
        print(leiden.compiled.stats.cache_path)
    """
    assert run_python(code) == "2\nNone"


def test_the_core_imports_no_graph_library():
    modules = [
        ".".join(path.relative_to(ROOT).with_suffix("").parts)
        for path in (ROOT / "nx_fuzzy/core").rglob("[a-z]*.py")
    ]
    code = f"import sys, {', '.join(modules)}; print({{'networkx', 'igraph'}} & set(sys.modules))"
    assert run_python(code) == "set()"


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@both_models
def test_a_child_forked_during_a_fit_can_fit(model):
    code = f"""
        import os, signal, threading, networkx as nx, nx_fuzzy as nf
        G, fit, done = nx.barbell_graph(3, 0), nf.fit, threading.Event()
        def keep_fitting():
            while not done.is_set():
                fit(G, 2, model={model!r}, n_init=1)
        fit(G, 2, model={model!r}), fit(G, 2, model={model!r})  # so that no thread still compiles
        threading.Thread(target=keep_fitting).start()
        codes = set()
        for _ in range(12):
            if not (child := os.fork()):
                signal.alarm(100)
                os._exit(fit(G, 2, model={model!r}, n_init=1).n_communities)
            codes.add(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
        done.set()
        print(codes)
    """
    assert run_python(code) == "{2}"


def test_uncompiled_kernels_give_the_same_bits():
    code = """
        import networkx as nx, nx_fuzzy as nf
        G = nx.les_miserables_graph()
        G.add_edge("Valjean", "Javert", weight=7.3)
        first = nf.fit(G, seed=0)
        print(first == nf.fit(G, seed=0), first.__getstate__(), nf.fit(G, 3, seed=0).memberships)
    """
    compiled = run_python(code)
    assert compiled.startswith("True")
    assert run_python(code, NUMBA_DISABLE_JIT="1") == compiled


@pytest.mark.parametrize(
    "call",
    [
        nf.fit,
        lambda G: nf.fit_snapshots([G, G], resolution=2, n_init=1),
        lambda G: nf.bridgeness_stability(G, n_resamples=2),
        lambda G: list(nf.four_group_graph(64, 8, 2).edges),
    ],
)
def test_without_a_seed_one_number_is_drawn_from_pythons_generator(call):
    G, results = nx.powerlaw_cluster_graph(200, 2, 0.6, seed=1), []
    for seed in (0, 0, 1):
        random.seed(seed)
        results.append(call(G))
        expected = random.Random(seed)
        expected.getrandbits(64)
        assert random.getstate() == expected.getstate()
    assert results[0] == results[1] != results[2]


@pytest.mark.slow
def test_an_upgrade_never_runs_old_machine_code(tmp_path):
    shutil.copytree(ROOT / "nx_fuzzy", tmp_path / "nx_fuzzy", ignore=lambda *_: ["__pycache__"])
    code = f"""
        import sys; sys.path.insert(0, {str(tmp_path)!r})
        import numpy as np, scipy.sparse as sp
        from nx_fuzzy.core.crisp.leiden import AggregateGraph
        from nx_fuzzy.core.memberships import pruning, rows
        graph = AggregateGraph.of(sp.csr_array(1 - np.eye(2))).adjacency
        given = rows.Rows.of(sp.csr_array(np.full((2, 5), 0.2)))
        print(rows.by_rows(pruning._prune_rows, graph, 5, given, 0.0).nnz)
    """
    assert run_python(code) == "10"
    assert list(tmp_path.rglob("*.nbi"))
    helpers = tmp_path / "nx_fuzzy/core/memberships/rows.py"
    helpers.write_text(helpers.read_text() + "MAX_ROW_LENGTH = 3\n")
    assert run_python(code) == "6"
