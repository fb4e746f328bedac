"""Other methods, each as a call on a symmetric matrix and a seed that returns the communities."""

import contextlib
import io
import random
import warnings

import networkx as nx
import numpy as np
import scipy.sparse as sp
from datasets import to_igraph


def positive(A):
    A = sp.csr_array(A)
    return A.multiply(A > 0)


def leiden(A, seed):
    """igraph's, run to convergence."""
    random.seed(seed)
    return list(to_igraph(positive(A)).community_leiden("modularity", "weight", n_iterations=-1))


def infomap(A, seed):
    from infomap import Infomap

    run, upper = (
        Infomap(silent=True, two_level=True, seed=seed + 1),
        sp.triu(positive(A), 1).tocoo(),
    )
    run.add_nodes(range(A.shape[0]))
    run.add_links(
        list(zip(upper.row.tolist(), upper.col.tolist(), upper.data.tolist(), strict=True))
    )
    run.run()
    return list(nx.utils.groups(run.get_modules()).values())


def lpanni(A, seed):
    """cdlib's fails on isolated nodes, so they get a community each, as in the other methods."""
    with contextlib.redirect_stdout(io.StringIO()):  # it prints notices
        from cdlib import algorithms

    G = nx.Graph(nx.from_scipy_sparse_array(A).edges)
    alone = set(range(A.shape[0])) - set(G)
    return [*map(set, algorithms.lpanni(G).communities), *({v} for v in alone)]


def spectral(A, seed, count):
    from sklearn.cluster import SpectralClustering

    with warnings.catch_warnings(action="ignore"):
        model = SpectralClustering(count, affinity="precomputed", random_state=seed)
        return model.fit_predict(positive(A).toarray())


def pcca(A, count):
    """The memberships of PCCA+ (Deuflhard and Weber 2005), in its inner-simplex form."""
    from scipy.sparse.linalg import eigsh

    scale = sp.diags_array(1 / np.sqrt(A.sum(axis=1)))
    start = np.random.default_rng(0).random(A.shape[0])
    vectors = scale @ eigsh(sp.csc_array(scale @ A @ scale), count, sigma=1.001, v0=start)[1]
    rest, corners = vectors.copy(), []
    for _ in range(count):  # each corner is the node furthest from the span of those before
        corners.append(np.square(rest).sum(axis=1).argmax())
        rest -= np.outer(rest @ rest[corners[-1]], rest[corners[-1]]) / np.square(rest).sum(1).max()
    shares = np.maximum(vectors @ np.linalg.inv(vectors[corners]), 0)
    return shares / shares.sum(axis=1, keepdims=True)


def two_layers(A, seed):
    """leidenalg's recipe for signed graphs."""
    import leidenalg as la

    layers = [to_igraph(positive(A)), to_igraph(positive(-A))]
    labels, _ = la.find_partition_multiplex(
        layers, la.ModularityVertexPartition, layer_weights=[1, -1], weights="weight", seed=seed
    )
    return np.array(labels)


def networkit_calls(A):
    """NetworKit's two fastest methods, as calls on a graph that is already loaded."""
    import networkit as nk

    upper, G = sp.triu(A, format="coo"), nk.Graph(A.shape[0])
    G.addEdges((upper.row.astype(np.uint64), upper.col.astype(np.uint64)))
    return (
        lambda _: nk.community.PLM(G, refine=True).run(),
        lambda _: nk.community.ParallelLeiden(G).run(),
    )


def nmf(A, seed, count):
    """scikit-learn's, with each row of the left factor as a node's shares."""
    from sklearn.decomposition import NMF

    with warnings.catch_warnings(action="ignore"):
        model = NMF(count, init="nndsvda", random_state=seed, max_iter=400)
        shares = model.fit_transform(A) * model.components_.sum(axis=1) + 1e-12
    return shares / shares.sum(axis=1, keepdims=True)


def bigclam(A, seed, count):
    """cdlib's, with its threshold for a cover. It draws from NumPy's global generator."""
    with contextlib.redirect_stdout(io.StringIO()):
        from cdlib import algorithms

    np.random.seed(seed)  # noqa: NPY002
    with warnings.catch_warnings(action="ignore"):
        found = algorithms.big_clam(nx.Graph(A), count, affiliation_method="threshold")
    return [set(nodes) for nodes in found.communities if nodes]


def soft_louvain(A, seed):
    """scikit-network's Louvain, whose `probs_` are each node's shares of weight by community."""
    from sknetwork.clustering import Louvain

    model = Louvain(shuffle_nodes=True, random_state=seed).fit(sp.csr_matrix(positive(A)))
    shares = sp.lil_array(model.probs_)
    alone = np.flatnonzero(shares.sum(axis=1) == 0)  # an isolated node has an empty row
    shares[alone, model.labels_[alone]] = 1
    return sp.csr_array(shares)
