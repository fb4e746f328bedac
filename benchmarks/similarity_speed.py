"""Time and memory of the paper's model."""

import tracemalloc
import warnings
from functools import partial

import datasets
import networkx as nx
import numpy as np
from measure import header, in_new_process, row, side_by_side
from threadpoolctl import threadpool_limits

import nx_fuzzy as nf
from nx_fuzzy.core.similarity.descent import descend
from nx_fuzzy.core.similarity.objective import build_objective
from nx_fuzzy.core.similarity.priors import Priors
from nx_fuzzy.inputs.graphs.reader import read_graph

STEPS = 30


def start(n, seed):
    return np.random.default_rng(seed).dirichlet(np.ones(4), n)


def sparse_steps(G):
    """Whole steps as a fit takes them: gradient, projection and line search."""
    objective = build_objective(read_graph(G).adjacency, Priors())

    def run(seed):
        with threadpool_limits(1, "blas"):
            ended = descend(objective, start(len(G), seed), np.arange(0), max_iter=STEPS, tol=0)
        assert ended.n_iter == STEPS

    return run


def dense_steps(G):
    """The paper's step, on all cores, in one reused buffer, with no line search or projection."""
    target = nx.to_numpy_array(G) + np.eye(len(G))
    error = np.empty_like(target)

    def run(seed):
        U = start(len(G), seed)
        for _ in range(STEPS):
            np.matmul(U, U.T.copy(), out=error)  # the copy avoids BLAS's slower symmetric product
            np.subtract(target, error, out=error)
            U -= 1e-4 * (error @ (0.25 - U))

    return run


def large_fit():
    nf.fuzzy_communities(nf.four_group_graph(100_000, seed=0), 4, model="similarity", seed=0)


def steps():
    G = nf.four_group_graph(4096, seed=0)
    ours, dense = side_by_side(sparse_steps(G), dense_steps(G)) * 1000 / STEPS
    row(
        "a step at 4,096 nodes, against the dense step",
        f"{ours:.2f} ms, {dense:.0f} ms",
        f"{dense / ours:.0f}x faster",
    )
    calls = [sparse_steps(nf.four_group_graph(n, seed=0)) for n in (10_000, 100_000)]
    small, large = side_by_side(*calls, repeats=9) * 1000 / STEPS
    row(
        "a step, from 10,000 to 100,000 nodes",
        f"{small:.1f} ms, {large:.1f} ms",
        f"{large / small:.1f}x",
    )
    row(
        "peak memory at 100,000 nodes, NetworkX graph included",
        f"{in_new_process(large_fit)[1]:.0f} MB",
        "",
    )


def netscience():
    G = datasets.netscience()
    fit = partial(nf.fit, G, model="similarity")
    counts = [fit(seed=seed).n_communities for seed in range(16)]
    chosen, given, thirty = side_by_side(
        lambda seed: fit(seed=seed),
        lambda seed: fit(counts[seed], seed=seed),
        lambda seed: fit(30, seed=seed),
        repeats=15,
    )
    row(
        "netscience: choosing the count, against that count given",
        f"{chosen:.2f} s, {given:.2f} s",
        f"{chosen / given:.1f}x",
    )
    values = [fit(30, prune=0, seed=seed).objective for seed in range(15)]
    row(
        "netscience: a fit of 30 communities",
        f"{thirty:.2f} s",
        f"D {np.median(values):.1f}, at worst {max(values):.1f}",
    )


def priors():
    """Whole calls with a fixed number of steps, on graphs of mean degree 8."""
    header("prior", "1,000 nodes", "10,000 nodes", "growth of time, memory")
    graphs = [nf.four_group_graph(n, 6, 2, seed=0) for n in (1_000, 10_000)]

    def pairs(G):
        return list(
            map(tuple, np.random.default_rng(0).integers(len(G), size=(4 * len(G), 2)).tolist())
        )

    for name, make in {
        "`pair_weights`, 4 pairs a node": lambda G: {"pair_weights": dict.fromkeys(pairs(G), 2)},
        "`unknown`, 4 pairs a node": lambda G: {"unknown": pairs(G)},
        "`max_distance=2`": lambda _: {"max_distance": 2},
        '`similarity="jaccard"`': lambda _: {"similarity": "jaccard"},
    }.items():
        calls = [
            lambda seed, G=G, options=options: nf.fit(
                G, 4, n_init=1, max_iter=10, tol=0, seed=seed, **options
            )
            for G, options in zip(graphs, map(make, graphs), strict=True)
        ]
        times, peaks = side_by_side(*calls) * 1000, []
        for call in calls:
            tracemalloc.start()
            call(0)
            peaks.append(tracemalloc.get_traced_memory()[1] / 2**20)
            tracemalloc.stop()
        cells = [f"{t:.0f} ms, {p:.1f} MB" for t, p in zip(times, peaks, strict=True)]
        row(name, *cells, f"{times[1] / times[0]:.1f}x, {peaks[1] / peaks[0]:.1f}x")


if __name__ == "__main__":
    header("measure", "figures", "result")
    steps()
    netscience()
    with warnings.catch_warnings(action="ignore", category=nf.ConvergenceWarning):
        priors()
