"""Load the public networks, which the project does not hold; docs/performance.md lists them."""

import gzip
import os
from functools import cache
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np

DATA = Path(os.environ.get("NX_FUZZY_DATA", Path(__file__).resolve().parents[2] / "shared/data"))

LABELLED = ["dolphins", "football", "eu_core", "polblogs", "cora"]
FACEBOOK = ["facebook_348", "facebook_414", "facebook_1684"]
LFR = ["lfr_small", "lfr_light", "lfr_heavy", "lfr_fourfold"]


@cache
def _edges(name):
    with gzip.open(DATA / f"{name}.edges.gz", "rt") as file:
        n = int(file.readline().split()[-1])
        return n, np.loadtxt(file, usecols=(0, 1), dtype=int)


def networkx_graph(name):
    """The graph without its weights, on the nodes 0 to n - 1."""
    n, edges = _edges(name)
    G = nx.empty_graph(n)
    G.add_edges_from(edges.tolist())
    return G


def igraph_graph(name):
    n, edges = _edges(name)
    return ig.Graph(n, edges)


def known_cover(name):
    with gzip.open(DATA / f"{name}.cover.gz", "rt") as file:
        return [set(map(int, line.split())) for line in file]


def netscience():
    """The giant component, unweighted."""
    G = networkx_graph("netscience")
    return nx.Graph(G.subgraph(max(nx.connected_components(G), key=len)))


def uk_faculty():
    """Unweighted and undirected, as in the paper. `group` is the school, 3 if unknown."""
    directed = nx.read_graphml(DATA / "uk_faculty.graphml")
    G = nx.Graph()
    G.add_nodes_from(directed.nodes(data=True))
    G.add_edges_from(directed.edges())
    return G


def macaque():
    """Directed, with the areas' names as nodes."""
    G = nx.read_graphml(DATA / "macaque.graphml")
    return nx.relabel_nodes(G, dict(G.nodes(data="label")))
