"""Communities through time, beside leidenalg. Needs the `benchmark` extra."""

import datasets
import leidenalg as la
import networkx as nx
import numpy as np
import planted
import scipy.sparse as sp
from measure import header, row, run_sections, side_by_side
from metrics import ami, labels_of

import nx_fuzzy as nf

SEEDS = range(3)


def temporal(matrices, nodes, coupling, seed):
    """leidenalg's labels for the `nodes` of each snapshot."""
    graphs = [datasets.to_igraph(A[own][:, own]) for A, own in zip(matrices, nodes, strict=True)]
    for g, own in zip(graphs, nodes, strict=True):
        g.vs["id"] = own.tolist()
    kind = la.ModularityVertexPartition
    return np.concatenate(la.find_partition_temporal(graphs, kind, coupling, seed=seed)[0])


def pooled():
    """A snapshot has the nodes that are linked in it."""
    header("pooled AMI", "`fit_snapshots`", "leidenalg, best coupling", "separate fits")
    for name, memory in [("primary_school", 0.5), ("high_school_2012", 0.5), ("aucs", 1)]:
        matrices = datasets.snapshots(name)
        n, nodes = matrices[0].shape[0], [np.flatnonzero(A.sum(axis=1)) for A in matrices]
        graphs = [
            nx.from_scipy_sparse_array(A).subgraph(own.tolist()).copy()
            for A, own in zip(matrices, nodes, strict=True)
        ]
        known = labels_of(datasets.known_cover(name), n)[np.concatenate(nodes)]

        def score(results, n=n, nodes=nodes, known=known):
            labels = [labels_of(x, n)[own] for x, own in zip(results, nodes, strict=True)]
            return ami(np.concatenate(labels), known, None)

        ours = [score(nf.fit_snapshots(graphs, memory=memory, seed=s)) for s in SEEDS]
        alone = [score([nf.fit(G, seed=s) for G in graphs]) for s in SEEDS]
        theirs = max(
            np.mean([ami(temporal(matrices, nodes, coupling, s), known, None) for s in SEEDS])
            for coupling in (0.1, 1, 3)
        )
        row(f"{name}, `memory={memory}`", *(f"{np.mean(x):.3f}" for x in (ours, theirs, alone)))


def events():
    """Ten snapshots of groups of 50 that change at the sixth; edges at 0.3 and 0.02."""
    header("planted change", "worst lag", "pooled AMI", "leidenalg, best coupling")
    for count in (4, 8):
        node = np.arange(n := 50 * count)
        base, halves = node // 50, np.where(node < 24, count, node // 50)
        for name, (before, after) in {
            "split": (base, halves),
            "merge": (halves, base),
            "birth": (base, np.where(node % 50 < 40 // count, count, base)),
            "move": (base, np.where(node < 5, 1, base)),
        }.items():
            truths, lags, ours, theirs = [before] * 5 + [after] * 5, [], [], []
            for seed in SEEDS:
                series = [planted.groups(x, 0.3, 0.02, (seed, t)) for t, x in enumerate(truths)]
                found = [labels_of(x, n) for x in nf.fit_snapshots(series, seed=seed)]
                shows = np.array([ami(x, after, n) > ami(x, before, n) for x in found])
                wrong = np.flatnonzero(shows != (np.arange(10) >= 5))
                lags.append(np.ceil(np.abs(wrong - 4.5)).max(initial=0))
                known = np.concatenate(truths)
                ours.append(ami(np.concatenate(found), known, None))
                theirs.append(
                    [ami(temporal(series, [node] * 10, c, seed), known, None) for c in (0.1, 1, 3)]
                )
            scores = np.mean(ours), np.mean(theirs, axis=0).max()
            row(f"{name}, {count} groups", int(max(lags)), *(f"{x:.3f}" for x in scores))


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
    run_sections(pooled, events, turnover, speed)
