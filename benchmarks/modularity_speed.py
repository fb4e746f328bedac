"""Time and memory of the default call. Name sections to run only those."""

import itertools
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
import igraph as ig
import networkx as nx
import numpy as np
import peers
import planted
import scipy.sparse as sp
from measure import header, in_new_process, row, run_sections, side_by_side, timed

import nx_fuzzy as nf
from nx_fuzzy import communities
from nx_fuzzy.core.modularity import crisp_start, fuzzy_stage, smoothing
from nx_fuzzy.core.modularity.crisp_start import Starts

MIDDLE = ["lastfm_asia", "pubmed", "facebook_pages", "fb100_hopkins_year", "github_developers"]
DENSER = ["fb100_reed_year", "fb100_amherst_year", "lfr_light"]


def compare(name, ours, *theirs, repeats=5):
    """Set our call beside the fastest of theirs."""
    first, *others = side_by_side(ours, *theirs, repeats=repeats)
    row(name, *(f"{x:.3g} s" for x in (first, min(others))), f"{first / min(others):.2f}×")


def call(G, **options):
    return lambda seed: nf.fuzzy_communities(G, seed=seed, **options)


def unweighted(A):
    g = datasets.to_igraph(A)
    del g.es["weight"]
    return g


def small():
    header("against `louvain_communities`", "ours", "theirs", "ratio")
    graphs = {"karate": nx.karate_club_graph()}
    graphs |= {name: datasets.networkx_graph(name) for name in ("football", "eu_core", "cora")}
    for name, G in graphs.items():
        compare(
            name, call(G), lambda s, G=G: nx.community.louvain_communities(G, seed=s), repeats=21
        )


def middle():
    header("from igraph", "edges", "ours", "igraph's Leiden", "ratio", "NetworKit", "ratio")
    for name in [*MIDDLE, *DENSER]:
        g = datasets.igraph_graph(name)
        ours, leiden, *others = side_by_side(
            call(g),
            lambda _, g=g: g.community_leiden("modularity"),
            *peers.networkit_calls(datasets.matrix(name)),
            repeats=11,
        )
        beside = ((f"{x * 1e3:.0f} ms", f"{ours / x:.2f}×") for x in (leiden, min(others)))
        row(name, f"{g.ecount():,}", f"{ours * 1e3:.0f} ms", *itertools.chain(*beside))


def large():
    header("against Leiden and NetworKit", "ours", "theirs", "ratio")
    g, A = datasets.igraph_graph("dblp"), datasets.matrix("dblp")
    compare(
        "dblp from igraph, igraph's Leiden", call(g), lambda _: g.community_leiden("modularity")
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
    """Each stage's share of a call, timed from outside, and the share that threads divide."""
    where = {
        "read": [(communities, "read_graph"), (communities, "row_dicts")],
        "rough partitions": [(Starts, "_each")],
        "Leiden passes": [(Starts, "improved")],
        "last pass": [(Starts, "at_level")],
        "descent": [(fuzzy_stage, "minimise")],
        "smoothing": [(fuzzy_stage, "estimate_smoothing"), (fuzzy_stage, "smoothed")],
    }
    threaded = [(crisp_start, "in_parts"), (smoothing, "in_parts")]
    header("share of the time", *where, "the rest", "on threads")
    for name in MIDDLE:
        fit, seconds = call(datasets.igraph_graph(name)), defaultdict(float)
        fit(0)
        with ExitStack() as stack:
            for stage, places in (where | {"on threads": threaded}).items():
                for owner, attribute in places:
                    clocked = _clocked(getattr(owner, attribute), seconds, stage)
                    stack.enter_context(patch.object(owner, attribute, clocked))
            _, total = timed(lambda fit=fit: [fit(seed) for seed in range(7)])
        shares = [seconds[stage] / total for stage in where]
        row(name, *(f"{x:.0%}" for x in [*shares, 1 - sum(shares), seconds["on threads"] / total]))


def _clocked(function, seconds, stage):
    def clocked(*arguments):
        result, spent = timed(lambda: function(*arguments))
        seconds[stage] += spent
        return result

    return clocked


def fit_file(path):
    if path.suffix != ".npz":
        nf.fuzzy_communities(ig.Graph.Read_Edgelist(str(path), directed=False), seed=0)
        return None
    A = sp.load_npz(path)
    partition, seconds = timed(lambda: nf.fit(A, seed=0))
    return partition.matrix.argmax(axis=1).ravel(), seconds


def growth():
    header("growth", "this", "that", "ratio")
    matrices = [planted.large(edges)[0] for edges in (10**7, 10**6)]
    graphs = list(map(unweighted, matrices))
    compare("10M edges against 1M, from igraph", *map(call, graphs), repeats=3)
    compare("the same from a matrix", *map(call, matrices), repeats=3)
    compare(
        "50,000 communities on 1M, against the default",
        call(matrices[1], n_communities=50_000),
        call(matrices[1]),
        repeats=3,
    )
    with tempfile.TemporaryDirectory() as folder:
        graphs[0].write_edgelist(str(Path(folder, "edges")))
        sp.save_npz(Path(folder, "A.npz"), matrices[0], compressed=False)
        for name, file in {"igraph": "edges", "a matrix": "A.npz"}.items():
            _, peak = in_new_process(fit_file, Path(folder, file))
            row(f"peak memory at 10M, from {name}", f"{peak:,.0f} MB", "", "")


def huge():
    with tempfile.TemporaryDirectory() as folder:
        A, known = planted.large(10**8)
        sp.save_npz(path := Path(folder, "A.npz"), A, compressed=False)
        del A
        (found, seconds), peak = in_new_process(fit_file, path)
    right = nf.compare_communities(
        *(sp.csr_array((np.ones(len(x)), (np.arange(len(x)), x))) for x in (found, known)),
        "degrees",
    )
    print(f"\n100M edges: {seconds:.0f} s, {peak:,.0f} MB, {right:.2%} of the nodes in their group")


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
    header("other calls", "this", "that", "ratio")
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
    for name in ("eu_core", "dblp"):
        A = datasets.matrix(name)
        levels, fit = (lambda s, f=f, A=A: f(A, seed=s) for f in (nf.fuzzy_levels, nf.fit))
        compare(f"`fuzzy_levels` on {name}, against `fit`", levels, fit, repeats=3)
    found, venues = fit(0), datasets.known_cover("dblp")
    compare(
        "the top 100 links of dblp, against `fit`",
        lambda _: list(nf.predict_links(A, found, method="combined", top=100)),
        fit,
        repeats=3,
    )
    for method in ("onmi", "omega", "degrees"):
        _, seconds = timed(lambda method=method: nf.compare_communities(found, venues, method))
        row(f"dblp against its venues by `{method}`", f"{seconds:.2g} s", "", "")


if __name__ == "__main__":
    run_sections(small, middle, stages, large, growth, start_up, other_calls, huge)
