"""Time and memory of the modularity model."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import datasets
import igraph as ig
import networkx as nx
import numpy as np
from measure import header, peak_megabytes, row, side_by_side

import nx_fuzzy as nf
from nx_fuzzy.inputs.graphs import read_graph

FIRST_CALL = """
import time, networkx as nx
start = time.perf_counter()
import nx_fuzzy as nf
nf.fuzzy_communities(nx.karate_club_graph(), model="modularity")
print(time.perf_counter() - start)
"""


def planted(edges, shuffled):
    """Groups of 100 nodes, mean degree 20, and 30% of the edges at random."""
    rng, n = np.random.default_rng(0), edges // 10
    u = rng.integers(n, size=edges)
    near = u // 100 * 100 + rng.integers(100, size=edges)
    v = np.where(rng.random(edges) < 0.7, near, rng.integers(n, size=edges))
    names = rng.permutation(n) if shuffled else np.arange(n)
    return ig.Graph(n, names[np.column_stack([u, v])]).simplify()


def fit_file(path):
    nf.fuzzy_communities(ig.Graph.Read_Edgelist(path, directed=False), seed=0)


def peak_of_fit(g):
    with tempfile.TemporaryDirectory() as folder:
        g.write_edgelist(path := str(Path(folder, "edges")))
        return peak_megabytes(fit_file, path)


def dblp():
    g, G = datasets.igraph_graph("dblp"), datasets.networkx_graph("dblp")
    ours, leiden = side_by_side(
        lambda seed: nf.fuzzy_communities(g, seed=seed),
        lambda _: g.community_leiden("modularity"),
        repeats=9,
    )
    row(
        "dblp, igraph in and dicts out, against Leiden",
        f"{ours:.2f} s, {leiden:.2f} s",
        f"{ours / leiden:.2f}x",
    )
    for kind in ("unweighted", "weighted"):
        # Reading is all that differs between the libraries.
        from_nx, from_igraph, to_scipy = side_by_side(
            lambda _: read_graph(G), lambda _: read_graph(g), lambda _: nx.to_scipy_sparse_array(G)
        )
        extra = from_nx - from_igraph
        row(
            f"extra time for NetworkX, {kind}, against `to_scipy_sparse_array`",
            f"{extra:.2f} s, {to_scipy:.2f} s",
            f"{extra / to_scipy:.2f}x",
        )
        nx.set_edge_attributes(G, 2.5, "weight")
        g.es["weight"] = 2.5
    row("peak memory of the process on dblp", f"{peak_of_fit(g):.0f} MB", "")


def growth(shuffled):
    graphs = [planted(edges, shuffled) for edges in (10**6, 10**7)]
    calls = [lambda seed, g=g: nf.fuzzy_communities(g, seed=seed) for g in graphs]
    order = "shuffled" if shuffled else "in group order"
    small, large = side_by_side(*calls, repeats=3)
    row(
        f"time from 1 to 10 million edges, nodes {order}",
        f"{small:.2f} s, {large:.1f} s",
        f"{large / small:.1f}x",
    )
    small, large = map(peak_of_fit, graphs)
    row("its peak memory", f"{small:.0f} MB, {large:.0f} MB", f"{large / small:.1f}x")


def start_up():
    with tempfile.TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        first, *later = (
            float(subprocess.check_output([sys.executable, "-c", FIRST_CALL], env=environment))
            for _ in range(6)
        )
    row(
        "import and first call, compiling; in a later process",
        f"{first:.1f} s; {np.median(later):.2f} s",
        "",
    )


if __name__ == "__main__":
    header("measure", "figures", "result")
    dblp()
    start_up()
    growth(shuffled=False)
    growth(shuffled=True)
