"""Literal dense formulas as oracles, and small helpers."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import datasets
import networkx as nx
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]
MODELS = ["similarity", "modularity"]

both_models = pytest.mark.parametrize("model", MODELS)
#: For tests in which the paper's model takes many seconds.
both_models_slowly = pytest.mark.parametrize(
    "model", [pytest.param("similarity", marks=pytest.mark.slow), "modularity"]
)
#: For tests whose random graphs are there for another reason than their structure.
random_graphs = pytest.mark.filterwarnings("ignore:The graph shows no more structure")
needs_data = pytest.mark.skipif(
    not datasets.DATA.is_dir(), reason="no public networks: set NX_FUZZY_DATA to their folder"
)


def karate():
    """The karate club without weights."""
    G = nx.empty_graph(34)
    G.add_edges_from(nx.karate_club_graph().edges)
    return G


def random_graph(cls, seed, n=14, m=45):
    """A weighted graph with self-loops, and with parallel edges where the class has them."""
    rng = np.random.default_rng(seed)
    G = nx.path_graph(n, create_using=cls)
    for u, v in rng.integers(n, size=(m, 2)).tolist():
        G.add_edge(u, v, weight=rng.uniform(0.1, 5))
    return G


def dense(memberships):
    count = 1 + max(k for row in memberships.values() for k in row)
    return np.array([[row.get(k, 0.0) for k in range(count)] for row in memberships.values()])


def fit_adjacency(G):
    A = nx.to_numpy_array(G)
    A = A + A.T if G.is_directed() else A
    np.fill_diagonal(A, 0)
    return A


def paper_objective(U, T, W):
    return (W * (T - U @ U.T) ** 2).sum()


def paper_gradient(U, T, W):
    E = W * (T - U @ U.T)
    return -2 * (E + E.T) @ U


def paper_targets_and_weights(G, prior=None):
    A = fit_adjacency(G)
    prior = np.ones_like(A) if prior is None else prior
    mean = A[(A > 0) & (prior > 0)].mean()
    return (A > 0) + np.eye(len(A)), prior * np.where(A > 0, A / mean, 1)


def modularity_objective(U, A, resolution):
    S, k = U @ U.T, A.sum(axis=1)
    return (A * (1 - S) ** 2).sum() + resolution * (np.outer(k, k) / k.sum() * S).sum()


def dense_modularity(G, U, resolution=1):
    """Each sign against its own null model. An undirected self-loop counts twice."""
    A = nx.to_numpy_array(G)
    A = A if G.is_directed() else A + np.diag(A.diagonal())
    B = A.copy()
    for sign in (1, -1):
        layer = np.maximum(sign * A, 0)
        if layer.any():
            B -= sign * resolution * np.outer(layer.sum(axis=1), layer.sum(axis=0)) / layer.sum()
    return (B * (U @ U.T)).sum() / np.abs(A).sum()


def planted(sizes, inside, outside, seed=0):
    """A random graph of groups, with these chances of an edge, and each node's group."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    return from_chances(np.where(labels[:, None] == labels, inside, outside), seed), labels


def from_chances(chances, seed=0):
    upper = np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1)
    return nx.from_numpy_array(upper.astype(int) + upper.T, edge_attr=None)


def labels_of(partition):
    return np.array([max(row, key=row.get) for row in partition.memberships.values()])


def assert_valid(memberships, nodes):
    assert type(memberships) is dict
    assert list(memberships) == list(nodes)
    for row in memberships.values():
        assert type(row) is dict
        assert all(type(k) is int and type(u) is float and 0 < u <= 1 for k, u in row.items())
        assert abs(sum(row.values()) - 1) <= 1e-9
    used = {k for row in memberships.values() for k in row}
    assert used == set(range(len(used)))


def run_python(code, *flags, **variables):
    """Run `code` in a new process, and return what it printed."""
    done = subprocess.run(
        [sys.executable, *flags, "-c", textwrap.dedent(code)],
        env={**os.environ, **variables},
        cwd=ROOT,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
