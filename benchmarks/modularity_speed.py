"""Time and memory of the default call. Name sections to run only those."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from unittest.mock import patch

import datasets
import networkx as nx
import numpy as np
import peers
import planted
import scipy.sparse as sp
from measure import header, in_new_process, row, run_sections, side_by_side, timed

import nx_fuzzy as nf
from nx_fuzzy import communities
from nx_fuzzy.core.crisp import starts as crisp_start
from nx_fuzzy.core.crisp.starts import Starts
from nx_fuzzy.core.memberships import rows, smoothing, stage
from nx_fuzzy.runtime.threads import in_order

MIDDLE = ["lastfm_asia", "pubmed", "facebook_pages", "fb100_hopkins_year", "github_developers"]
DENSER = ["fb100_reed_year", "fb100_amherst_year", "lfr_light"]


def compare(name, ours, *theirs, repeats=5):
    """Set our call beside the fastest of theirs."""
    first, *others = side_by_side(ours, *theirs, repeats=repeats)
    row(name, *(f"{x:.3g} s" for x in (first, min(others))), f"{first / min(others):.2f}×")


def call(G, **options):
    return lambda seed: nf.fuzzy_communities(G, seed=seed, **options)


def small():
    header("against `louvain_communities`", "ours", "theirs", "ratio")
    graphs = {"karate": nx.karate_club_graph()}
    graphs |= {name: datasets.networkx_graph(name) for name in ("football", "eu_core", "cora")}
    for name, G in graphs.items():
        compare(
            name, call(G), lambda s, G=G: nx.community.louvain_communities(G, seed=s), repeats=21
        )


def middle():
    peer_names = "Leiden, two iterations", "Leiden, to convergence", "NetworKit"
    header("from igraph", "edges", "ours", "`n_init=2`", *peer_names)
    for name in [*MIDDLE, *DENSER]:
        g = datasets.igraph_graph(name)
        times = side_by_side(
            call(g),
            call(g, n_init=2),
            lambda _, g=g: g.community_leiden("modularity"),
            lambda _, g=g: g.community_leiden("modularity", n_iterations=-1),
            *peers.networkit_calls(datasets.matrix(name)),
        )
        row(name, f"{g.ecount():,}", *(f"{x * 1e3:.0f} ms" for x in (*times[:4], min(times[4:]))))


def backend():
    header("`louvain_communities`", "times as fast", "our modularity", "NetworkX's")
    for name in ("pubmed", "lastfm_asia", "facebook_pages"):
        G, found = datasets.networkx_graph(name), {"fuzzy": [], "networkx": []}

        def louvain(backend, G=G, found=found):
            call = nx.community.louvain_communities
            return lambda seed: found[backend].append(call(G, seed=seed, backend=backend))

        ours, theirs = side_by_side(*map(louvain, found), repeats=3)
        scores = (np.mean([nx.community.modularity(G, x) for x in own]) for own in found.values())
        row(name, f"{theirs / ours:.0f}", *(f"{x:.4f}" for x in scores))


def large():
    header("against Leiden and NetworKit", "ours", "theirs", "ratio")
    g, A = datasets.igraph_graph("dblp"), datasets.matrix("dblp")
    compare(
        "dblp from igraph, igraph's Leiden", call(g), lambda _: g.community_leiden("modularity")
    )
    compare(
        "the same, `n_init=2`",
        call(g, n_init=2),
        lambda _: g.community_leiden("modularity"),
        repeats=3,
    )
    compare(
        "dblp from igraph, `density=0.5`, igraph's Leiden with CPM",
        call(g, density=0.5),
        lambda _: g.community_leiden("CPM", resolution=0.5),
    )
    for name, B in {"dblp": A, "2M planted": planted.large(2 * 10**6)[0]}.items():
        theirs = peers.networkit_calls(B)
        compare(f"{name}, `resolution=1`, NetworKit", call(B, resolution=1), *theirs, repeats=3)
        compare(f"{name}, default, NetworKit", call(B), *theirs, repeats=3)


def stages():
    """Each stage's share of a call on one thread, timed from outside, and what threads divide.

    Work that is cut into so many parts can use as many cores, which gives Amdahl's estimate.
    """
    where = {
        "graph and dicts": [(communities, "read_graph"), (communities, "row_dicts")],
        "rough partitions": [(Starts, "_each")],
        "Leiden passes": [(Starts, "improved"), (Starts, "at_level")],
        "memberships": [(stage, "memberships_around")],
        "smoothing": [(stage, "automatic_smoothing"), (stage, "smoothed")],
    }
    cores = (2, 8, 32)
    header("share of the time", *where, "the rest", "on threads", *(f"{k} cores" for k in cores))
    graphs = {
        name: datasets.igraph_graph(name) for name in ("lastfm_asia", "facebook_pages", "dblp")
    }
    call(graphs["lastfm_asia"])(0)
    for name, G in (graphs | {"10M planted": planted.large(10**7)[0]}).items():
        seconds, by_parts = defaultdict(float), defaultdict(float)

        def in_parts(function, parts, by_parts=by_parts):
            return _clocked(in_order, by_parts, parts)(function, parts)

        with ExitStack() as stack:
            for step, places in where.items():
                for owner, attribute in places:
                    clocked = _clocked(getattr(owner, attribute), seconds, step)
                    stack.enter_context(patch.object(owner, attribute, clocked))
            for owner in (crisp_start, smoothing, rows):
                stack.enter_context(patch.object(owner, "in_parts", in_parts))
            seeds = range(7 if name in MIDDLE else 1)
            _, total = timed(lambda G=G, seeds=seeds: [len(call(G)(seed)) for seed in seeds])
        shares = [seconds[step] / total for step in where]
        divided = {parts: spent / total for parts, spent in by_parts.items() if parts > 1}
        saved = [sum(x * (1 - 1 / min(k, parts)) for parts, x in divided.items()) for k in cores]
        cells = (f"{x:.0%}" for x in [*shares, 1 - sum(shares), sum(divided.values())])
        row(name, *cells, *(f"{1 / (1 - x):.1f}×" for x in saved))


def _clocked(function, seconds, step):
    def clocked(*arguments, **options):
        result, spent = timed(lambda: function(*arguments, **options))
        seconds[step] += spent
        return result

    return clocked


def fit_file(path):
    A = sp.load_npz(path)
    partition, seconds = timed(lambda: nf.fit(A, seed=0))
    return partition.matrix.argmax(axis=1).ravel(), seconds


def growth():
    header("planted groups, from a matrix", "this call", "compared with", "ratio")
    (A, known), B = planted.large(10**7), planted.large(10**6)[0]
    plm, _ = peers.networkit_calls(A)
    call(B)(0)
    ours, small, theirs = side_by_side(call(A), call(B), plm, repeats=3, warm_up=0)
    for name, other in {"NetworKit's PLM": theirs, "1M edges": small}.items():
        row(f"10M edges, against {name}", f"{ours:.3g} s", f"{other:.3g} s", f"{ours / other:.2f}×")
    compare(
        "50,000 communities on 1M, against the default",
        call(B, n_communities=50_000),
        call(B),
        repeats=3,
    )
    with tempfile.TemporaryDirectory() as folder:
        sp.save_npz(path := Path(folder, "A.npz"), A, compressed=False)
        _report("10M", path, known)


def _report(edges, path, known):
    (found, seconds), peak = in_new_process(fit_file, path)
    right = nf.compare_communities(
        *(sp.csr_array((np.ones(len(x)), (np.arange(len(x)), x))) for x in (found, known)),
        "degrees",
    )
    print(
        f"\n`fit` of {edges} edges: {seconds:.0f} s, {peak:,.0f} MB, {found.max() + 1:,} groups of "
        f"{known.max() + 1:,}, {right:.2%} of the nodes in their own"
    )


def huge():
    with tempfile.TemporaryDirectory() as folder:
        A, known = planted.large(10**8)
        sp.save_npz(path := Path(folder, "A.npz"), A, compressed=False)
        del A
        _report("100M", path, known)


def start_up():
    def process(code, cache):
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        return lambda _: subprocess.run([sys.executable, "-c", code], env=environment, check=True)

    header("a new process, against `import networkx, scipy.sparse`", "ours", "theirs", "ratio")
    for name, graph in {
        "karate": "karate_club_graph()",
        "5,000 edges": "random_geometric_graph(1000, 0.06, seed=0)",
    }.items():
        code = f"import networkx as nx, nx_fuzzy as nf; nf.fuzzy_communities(nx.{graph})"
        with tempfile.TemporaryDirectory() as cache:
            _, first = timed(lambda code=code, cache=cache: process(code, cache)(0))
            row(f"{name}, after an install", f"{first:.2g} s", "", "")
            compare(
                f"{name}, later",
                process(code, cache),
                process("import networkx, scipy.sparse", cache),
            )


def other_calls():
    header("other calls", "this call", "compared with", "ratio")
    rng = np.random.default_rng(0)
    X = rng.normal(size=(20, 1000))[np.arange(5000) % 20] / 2 + rng.normal(size=(5000, 1000))
    R = np.corrcoef(X)
    compare("5,000 × 5,000 correlations, against `np.corrcoef`", call(R), lambda _: np.corrcoef(X))
    tracemalloc.start()
    call(R)(0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    row(
        "its peak allocation, against the matrix",
        *(f"{x / 1e6:.0f} MB" for x in (peak, R.nbytes)),
        f"{peak / R.nbytes:.2f}×",
    )
    for name in ("pubmed", "facebook_pages"):
        A = datasets.matrix(name)
        compare(f"`max_size=200` on {name}, against none", call(A, max_size=200), call(A))
    A = datasets.matrix("eu_core")
    levels, fit = (lambda s, f=f: f(A, seed=s) for f in (nf.fuzzy_levels, nf.fit))
    compare("`fuzzy_levels` on eu_core, against `fit`", levels, fit)


def reading():
    header("a million rows, against `nx.read_edgelist`", "ours", "theirs", "ratio")
    ends = np.column_stack(sp.triu(datasets.matrix("dblp")).nonzero())
    weights = np.random.default_rng(0).random(len(ends))
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(plain := Path(folder, "plain"), ends, "%d")
        np.savetxt(weighted := Path(folder, "weighted"), np.c_[ends, weights], "%d,%d,%.4f")
        compare(
            "`read_edges`, two ids",
            lambda _: nf.read_edges(plain),
            lambda _: nx.read_edgelist(plain),
            repeats=3,
        )
        compare(
            "`read_edges`, with weights",
            lambda _: nf.read_edges(weighted, weight=2),
            lambda _: nx.read_edgelist(weighted, delimiter=",", data=[("weight", float)]),
            repeats=3,
        )


def pictures():
    header("10,000 nodes, against a connected graph", "this call", "compared with", "ratio")
    trees = [nx.random_labeled_tree(2 + k % 7, seed=k) for k in range(2_000)]
    graphs = {
        "5,000 pairs": nx.caveman_graph(5_000, 2),
        "2,000 trees": nx.disjoint_union_all(trees),
    }
    whole = nx.connected_watts_strogatz_graph(10_000, 4, 0.02, seed=0)
    for name, G in graphs.items():
        cases = [(H, nf.fit(H, seed=0)) for H in (G, whole)]
        compare(f"`explore`, {name}", *(lambda _, x=x: nf.explore(*x) for x in cases), repeats=3)


if __name__ == "__main__":
    run_sections(
        small,
        middle,
        backend,
        stages,
        large,
        growth,
        start_up,
        other_calls,
        reading,
        pictures,
        huge,
    )
