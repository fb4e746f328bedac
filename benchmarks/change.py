"""Communities through time, beside leidenalg. Needs the `benchmark` extra."""

import itertools
import tracemalloc
import warnings

import datasets
import leidenalg as la
import networkx as nx
import numpy as np
import planted
import scipy.sparse as sp
from measure import header, row, run_sections, side_by_side
from metrics import ami, labels_of

import nx_fuzzy as nf

SEEDS, COUPLINGS = range(3), (0.1, 1, 3)


def temporal(matrices, nodes, coupling, seed):
    """leidenalg's labels for the `nodes` of each snapshot."""
    graphs = [datasets.to_igraph(A[own][:, own]) for A, own in zip(matrices, nodes, strict=True)]
    for g, own in zip(graphs, nodes, strict=True):
        g.vs["id"] = own.tolist()
    kind = la.ModularityVertexPartition
    return np.concatenate(la.find_partition_temporal(graphs, kind, coupling, seed=seed)[0])


def pooled_scores(matrices, nodes, known, memory, seed):
    """Our AMI, that of ``memory=0``, and leidenalg's at each coupling, over all `nodes`."""
    graphs = [
        nx.from_scipy_sparse_array(A).subgraph(own.tolist()).copy()
        for A, own in zip(matrices, nodes, strict=True)
    ]
    n, found = matrices[0].shape[0], []
    for borrowing in (memory, 0):
        results = zip(nf.fit_snapshots(graphs, memory=borrowing, seed=seed), nodes, strict=True)
        found.append(np.concatenate([labels_of(result, n)[own] for result, own in results]))
    found += [temporal(matrices, nodes, coupling, seed) for coupling in COUPLINGS]
    return [ami(labels, known[np.concatenate(nodes)], None) for labels in found]


def pooled():
    """A snapshot has the nodes that are linked in it."""

    def line(name, runs):
        ours, alone, *theirs = np.mean(runs, axis=0)
        row(name, *(f"{x:.3f}" for x in (ours, alone, max(theirs))))

    header("pooled AMI", "`fit_snapshots`", "`memory=0`", "leidenalg, best coupling")
    for name, memory in [("primary_school", 0.5), ("high_school_2012", 0.5), ("aucs", 1)]:
        matrices = datasets.snapshots(name)
        nodes = [np.flatnonzero(A.sum(axis=1)) for A in matrices]
        known = labels_of(datasets.known_cover(name), matrices[0].shape[0])
        line(name, [pooled_scores(matrices, nodes, known, memory, seed) for seed in SEEDS])
    for shape, replaced in itertools.product(
        [(3, 12, 0.7, 0.2), (4, 40, 0.2, 0.03)], [0, 0.25, 0.5]
    ):
        runs = []
        for seed in SEEDS:
            matrices, nodes = planted.turnover(*shape, replaced, seed)
            known = np.arange(matrices[0].shape[0]) % shape[0]
            runs.append(pooled_scores(matrices, nodes, known, 0.5, seed))
        line(f"{shape[0]} groups of {shape[1]}, {replaced:.0%} replaced", runs)


def events():
    """Ten snapshots of groups that change at the sixth."""
    header("planted change", "worst lag", "pooled AMI", "leidenalg, best coupling")
    for count, size, *chances in [(4, 50, 0.3, 0.02), (8, 50, 0.3, 0.02), (4, 60, 8 / 60, 0.011)]:
        node = np.arange(n := size * count)
        base, halves = node // size, np.where(node < size // 2 - 1, count, node // size)
        for name, (before, after) in {
            "split": (base, halves),
            "merge": (halves, base),
            "birth": (base, np.where(node % size < 40 // count, count, base)),
            "move": (base, np.where(node < 5, 1, base)),
        }.items():
            truths, lags, ours, theirs = [before] * 5 + [after] * 5, [], [], []
            for seed in SEEDS:
                series = [planted.groups(x, *chances, (seed, t)) for t, x in enumerate(truths)]
                found = [labels_of(x, n) for x in nf.fit_snapshots(series, seed=seed)]
                shows = np.array([ami(x, after, n) > ami(x, before, n) for x in found])
                wrong = np.flatnonzero(shows != (np.arange(10) >= 5))
                lags.append(np.ceil(np.abs(wrong - 4.5)).max(initial=0))
                known = np.concatenate(truths)
                ours.append(ami(np.concatenate(found), known, None))
                theirs.append(
                    [ami(temporal(series, [node] * 10, c, seed), known, None) for c in COUPLINGS]
                )
            scores = np.mean(ours), np.mean(theirs, axis=0).max()
            row(f"{name}, {count} groups of {size}", int(max(lags)), *(f"{x:.3f}" for x in scores))


def split_and_move():
    """Five groups of 60, with 8 ties inside and 4 outside. One splits, and 20 nodes move."""
    node, ours, theirs = np.arange(300), [], []
    after = np.select([node < 30, node // 20 == 3], [5, 2], node // 60)
    known = np.concatenate(truths := [node // 60] * 5 + [after] * 5)
    for seed in SEEDS:
        inside = [8 / (np.bincount(x)[x] - 1) for x in truths]
        series = [planted.groups(x, inside[t], 4 / 240, (seed, t)) for t, x in enumerate(truths)]
        found = [labels_of(x, 300) for x in nf.fit_snapshots(series, seed=seed)]
        ours.append(ami(np.concatenate(found), known, None))
        theirs.append([ami(temporal(series, [node] * 10, c, seed), known, None) for c in COUPLINGS])
    print(f"\nA split and a move: {np.mean(ours):.3f}, leidenalg {np.mean(theirs, 0).max():.3f}")


def memory():
    header("snapshots of 200 nodes, half of them new", "peak allocation")
    for length in (150, 1500):
        graphs = [
            nx.relabel_nodes(nx.Graph(A), lambda v, t=t: v + 100 * t)
            for t in range(length)
            for A in [planted.groups(np.arange(200) % 4, 0.2, 0.01, t)]
        ]
        tracemalloc.start()
        nf.fit_snapshots(graphs, resolution=1, n_init=1, seed=0)
        row(length, f"{tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB")
        tracemalloc.stop()


def turnover():
    kept = []
    for seed in SEEDS:
        G = nx.from_scipy_sparse_array(planted.groups(np.arange(2000) // 100, 0.15, 0.004, seed))
        leave, arrive = np.random.default_rng(seed).permutation(2000)[:200].reshape(2, -1).tolist()
        before = nf.fit(nx.restricted_view(G, arrive, []), seed=seed)
        after = nf.refit(nx.restricted_view(G, leave, []), before, seed=seed)
        old, new = labels_of(before, 2000), labels_of(after, 2000)
        kept.append((old == new)[(old >= 0) & (new >= 0)].mean())
    print(
        f"\nAfter 5% leave and 5% arrive, {np.mean(kept):.2%} of those who stayed keep their key."
    )


def speed():
    A, rng = datasets.matrix("dblp"), np.random.default_rng(0)
    upper = sp.triu(A, format="coo")
    moved = rng.random(upper.nnz) < 0.01
    ends = np.where(moved, rng.integers(A.shape[0], size=(2, upper.nnz)), [upper.row, upper.col])
    B = sp.csr_array((1.0 * (ends[0] != ends[1]), ends), A.shape)
    B, before = B + B.T, nf.fit(A, seed=0)
    again, fresh = side_by_side(
        lambda seed: nf.refit(B, before, seed=seed), lambda seed: nf.fit(B, seed=seed), repeats=5
    )
    print(
        f"\ndblp, 1% of its edges moved: {again:.2f} s, afresh {fresh:.2f} s, {again / fresh:.2f}x"
    )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "The graph shows no more structure")
    run_sections(pooled, events, split_and_move, memory, turnover, speed)
