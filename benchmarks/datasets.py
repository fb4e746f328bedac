"""Load the public networks, which the project does not hold; docs/data.md lists them."""

import gzip
import os
from functools import cache
from pathlib import Path

import igraph as ig
import networkx as nx
import numpy as np
import scipy.sparse as sp

DATA = Path(os.environ.get("NX_FUZZY_DATA", Path(__file__).resolve().parents[2] / "shared/data"))

LABELLED = [
    "dolphins", "football", "eu_core", "polblogs", "cora", "cora_learning", "cora_hardware",
    "cora_systems", "news_2", "news_3", "news_5", "pbmc68k_reduced", "celllines5",
    "primary_school", "high_school_2012", "aucs", "airports_country", "cattle_breeds",
    "hgdp_regions", "congress_retweets", "facebook_pages", "github_developers", "lastfm_asia",
    "fb100_amherst_year", "fb100_hopkins_year", "fb100_reed_year", "pubmed", "wiki",
    "yeast_function", "trade_continent",
]  # fmt: skip
PARTLY_LABELLED = [
    "football", "eu_core", "cora", "airports_country", "lastfm_asia", "pubmed", "wiki",
    "fb100_amherst_year",
]  # fmt: skip
PROTEIN = ["yeast_collins", "yeast_gavin", "yeast_krogan_core", "human_string"]
FACEBOOK = ["facebook_348", "facebook_414", "facebook_1684"]
#: The mixtures whose shares are known, then all of them.
SHARES = [
    "cellmix", "rnamix", "genomes1000_admixed", "starmap_spots", "samson_pixels", "moffett_pixels",
]  # fmt: skip
MIXTURES = [*SHARES, "hashing_doublets", "sparrow_hybrids"]
LFR = ["lfr_small", "lfr_light", "lfr_heavy", "lfr_fourfold"]
DENSE = [
    "sp500_corr", "brain_hcp100", "brain_hcp200_subject", "neo_240", "spi_27", "adjectives_100",
    "khan_tumours",
]  # fmt: skip
MARKED = ["duke_committees", "us_commuting_borders", "wikispeedia_subjects"]
COUNTS = ["house104_switchers", "migration_regions", "trade_continent"]
WITH_FEATURES = ["cora_words", "acm_words", "blogcatalog_words", "sinanet", "uai_words"]
SIGNED = ["sp500_residual_corr", "senate109_signed", "sampson_signed"]


@cache
def _table(name):
    """The number of nodes, and a row per edge: its ends, then perhaps a weight and a snapshot."""
    with gzip.open(DATA / f"{name}.edges.gz", "rt") as file:
        return int(file.readline().split()[2]), np.loadtxt(file)


def _matrix(n, table):
    weights = table[:, 2] if table.shape[1] > 2 else np.ones(len(table))
    arcs = sp.csr_array((weights, table[:, :2].T.astype(np.int32)), shape=(n, n))
    return arcs + arcs.T


def matrix(name):
    """The symmetric weights, with snapshots and directions added up; dense for correlations."""
    path = DATA / f"{name}.npy"
    return np.load(path) if path.exists() else _matrix(*_table(name))


def snapshots(name):
    """A matrix for each snapshot, on all the nodes."""
    n, table = _table(name)
    return [_matrix(n, table[table[:, 3] == t]) for t in np.unique(table[:, 3])]


def _edges(name):
    upper = sp.triu(matrix(name), format="coo")
    return upper.shape[0], np.column_stack([upper.row, upper.col]).tolist()


def networkx_graph(name):
    """The graph without its weights, on the nodes 0 to n - 1."""
    n, edges = _edges(name)
    G = nx.empty_graph(n)
    G.add_edges_from(edges)
    return G


def igraph_graph(name):
    return ig.Graph(*_edges(name))


def to_igraph(A):
    """A symmetric matrix as a weighted graph."""
    upper = sp.triu(A, 1, format="coo")
    edges = np.column_stack([upper.row, upper.col])
    return ig.Graph(A.shape[0], edges, edge_attrs={"weight": upper.data.tolist()})


def features(name):
    return sp.csr_array(sp.load_npz(DATA / f"{name}.features.npz"))


def fractions(name):
    return np.loadtxt(DATA / f"{name}.fractions.gz")


def known_cover(name, kind="cover"):
    with gzip.open(DATA / f"{name}.{kind}.gz", "rt") as file:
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


def marked(name):
    """The nodes that another source than the edges puts between groups."""
    return np.loadtxt(DATA / f"{name}.mixed.gz", dtype=int)


def bfi(keyed=True):
    """The answers, with gaps, of 2,800 people to 25 items, seven of which are reversed."""
    answers = np.load(DATA / "bfi_25.table.npy").astype(float)
    answers[:, [0, 8, 9, 10, 11, 21, 24]] *= -1 if keyed else 1
    return answers
