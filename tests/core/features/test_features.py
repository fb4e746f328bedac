"""The nodes' features, through the public calls."""

import pickle
import random
import tracemalloc

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from metrics import ami as labelled_ami
from sklearn.metrics import adjusted_mutual_info_score as ami
from support import labels_of, needs_data, planted, random_graphs

import nx_fuzzy as nf

pytestmark = random_graphs
G, TRUTH = planted([80, 60, 50, 40, 40, 30], 0.11, 0.025)
N, RNG = len(G), np.random.default_rng(0)
X = RNG.normal(size=(6, 16))[TRUTH] + RNG.normal(size=(N, 16))
for v in G:
    G.nodes[v].update(vector=X[v], office=f"o{TRUTH[v]}", code=int(TRUTH[v]), age=RNG.normal())
FOUND = nf.fit(G, features="vector", seed=0)


def score(**options):
    return ami(TRUTH, labels_of(nf.fit(G, seed=0, **options)))


def test_features_help():
    words = sp.csr_array(RNG.random((N, 600)) < 0.01 + 0.1 * (np.arange(600) % 6 == TRUTH[:, None]))
    plain = score()
    assert score(features="vector") > 0.85 > plain + 0.25
    assert score(features=words) > plain + 0.1
    for features in "office", "code", ["office", "age"]:
        assert score(features=features) > plain + 0.1


def test_every_form_gives_one_answer():
    table = pd.DataFrame(X).sample(frac=1, random_state=0)
    for form in X, X.tolist(), dict(enumerate(X)), table, ["vector"], sp.csr_array(X):
        assert nf.fit(G, features=form, seed=0) == FOUND
    assert nf.fit(nx.to_scipy_sparse_array(G), features=X, seed=0) == FOUND
    assert (
        nf.community_fuzzy(ig.Graph.from_networkx(G), features="vector", seed=0).partition == FOUND
    )


def test_neither_scale_nor_order_matters():
    scaled = nf.fit(G, features=X * 10.0 ** np.arange(-160, 160, 20), seed=0)
    assert nf.compare_communities(scaled, FOUND, "degrees") > 0.99
    H = nx.Graph()
    H.add_nodes_from(random.Random(0).sample(list(G.nodes(data=True)), N))
    H.add_edges_from(G.edges)
    for features in "vector", ["office", "age"]:
        ours, theirs = (nf.fuzzy_communities(x, features=features, seed=0) for x in (H, G))
        assert ours == theirs


@pytest.mark.parametrize(
    "features",
    ["age", RNG.normal(size=(N, 40)), [f"id{v}" for v in G], RNG.integers(70, size=N).astype(str),
     np.ones(N), [None] * N, sp.random(N, 900, 0.01, random_state=0), sp.csr_array((N, 900))],
)  # fmt: skip
def test_features_that_say_nothing_change_nothing(features):
    with pytest.warns(UserWarning, match="were not used"):
        found = nf.fit(G, features=features, seed=0)
    assert found.__getstate__() == nf.fit(G, seed=0).__getstate__()


def test_missing_values_say_nothing():
    known = {v: None if v % 10 else X[v] * np.nan for v in G} | {v: X[v] for v in G if v % 5}
    assert score(features=known) > score() + 0.15


def test_components_stay_apart_and_the_tables_are_the_callers():
    H = nx.disjoint_union_all([G, G, nx.empty_graph(1)])
    H.nodes[2 * N]["vector"] = X[0]
    rows = nf.describe_nodes(H, features="vector", seed=0)
    assert not {rows[v]["community"] for v in G} & {rows[v + N]["community"] for v in G}
    assert rows[2 * N]["role"] == "outlier"
    assert [rows[v]["ties"] + rows[v]["outside_ties"] for v in H] == [d for _, d in H.degree]


def test_with_a_count_a_resolution_pins_and_the_other_calls():
    assert score(features=X, n_communities=6) > 0.85 < score(features=X, resolution=1)
    assert nf.fuzzy_communities(G, features=X, fixed={0: 3}, seed=0)[0] == {3: 1}
    assert FOUND in nf.fuzzy_levels(G, features=X, seed=0)
    for features in "vector", X:
        for found in nf.fit_snapshots([G, G.subgraph(range(250))], features=features, seed=0):
            assert ami(TRUTH[: len(found.nodes)], labels_of(found)) > 0.85
    rows = nf.bridgeness_stability(G, FOUND, features=X, n_resamples=2, seed=0)
    assert {v: row["bridgeness"] for v, row in rows.items()} == nf.bridgeness(G, FOUND)


def test_a_refit_needs_the_features_again():
    stored, H = pickle.loads(pickle.dumps(FOUND)), G.subgraph(range(5, N))
    assert stored.__getstate__()["given"] == {"features": True}
    with pytest.raises(nf.FuzzyInputError, match="Pass features again"):
        nf.refit(H, stored)
    after = nf.refit(H, stored, features=dict(enumerate(X)), seed=0)
    assert np.mean(labels_of(after) == labels_of(FOUND)[5:]) > 0.97
    without = nf.refit(G, stored, features=None, seed=0)
    assert nf.compare_communities(without, nf.fit(G, seed=0), "degrees") == pytest.approx(1)


def with_value(value):
    H = G.copy()
    H.nodes[7]["vector"] = value
    return H


@pytest.mark.parametrize(
    ("graph", "features", "message"),
    [
        (with_value([1, 2]), "vector", "'vector', node 7 has 2 numbers"),
        (with_value([np.inf] * 16), "vector", "'vector', node 7 has an infinite"),
        (with_value("none"), "vector", "'vector', node 7 has 'none'"),
        (G, ["office", "desk"], "'desk' is not a node attribute"),
        (G, X[1:], "299 rows, but the graph has 300"),
        (G, {"x": 1, 0: 2}, "names 'x', which is not a node"),
        (G, pd.DataFrame({"size": [np.inf]}, [4]), "'size', node 4 has an infinite"),
        (nx.to_numpy_array(G), "office", "a matrix has none"),
        (-nx.to_numpy_array(G), X, "negative ties"),
    ],
)
def test_bad_input_names_the_cause(graph, features, message):
    with pytest.raises(nf.FuzzyInputError, match=message):
        nf.fit(graph, features=features)


@pytest.mark.filterwarnings("ignore:Neighbours share")
def test_an_id_for_every_node_takes_no_memory():
    A = nx.to_scipy_sparse_array(nx.cycle_graph(20_000))
    tracemalloc.start()
    nf.fit(A, features=[f"id{v}" for v in range(20_000)], resolution=1, seed=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8


@needs_data
def test_words_find_the_topics_of_papers():
    A, known = datasets.matrix("acm_words"), datasets.known_cover("acm_words")
    found = nf.fit(A, features=datasets.features("acm_words"), seed=0)
    assert labelled_ami(found, known, A.shape[0]) > 0.5
