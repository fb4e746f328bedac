"""The one ranking of bridges, and the rule for roles."""

import re
from collections import Counter

import datasets
import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import planted
import pytest
from support import CLASSES, needs_data

import nx_fuzzy as nf

G = nx.les_miserables_graph()
FOUND = nf.fit(G, seed=1)


@pytest.mark.parametrize("cls", CLASSES)
def test_the_table_against_loops(cls):
    H = cls(G)
    H.add_edge("Valjean", "Enjolras", weight=-30)
    table, rows = nf.find_bridges(H, FOUND), FOUND.memberships
    home = {v: max(row, key=row.get) for v, row in rows.items()}
    plain, scores = nf.bridgeness(H, FOUND), nf.bridgeness(H, FOUND, centrality="degree")
    A = nx.to_pandas_adjacency(H)
    A = (A + A.T if H.is_directed() else A).clip(lower=0)
    bridges = [v for v, role in nf.node_roles(H, FOUND).items() if role == "bridge"]
    assert list(table) == sorted(bridges, key=scores.get, reverse=True)
    assert len(table) > 5
    for v, row in table.items():
        first, second = sorted(rows[v], key=rows[v].get, reverse=True)[:2]
        ties, other_ties = (sum(A[v][u] for u in H if home[u] == k) for k in (first, second))
        assert row == {
            "community": first, "other": second, "membership": rows[v][first],
            "other_membership": rows[v][second], "ties": ties, "other_ties": other_ties,
            "bridgeness": plain[v], "score": scores[v],
            "p_value": row["p_value"], "q_value": row["q_value"],
        }  # fmt: skip
        assert {type(value) for value in row.values()} == {int, float}


def test_every_library_gives_the_table():
    table = nf.find_bridges(G, seed=1)
    assert table == nf.find_bridges(G, FOUND) == nf.find_bridges(nx.to_pandas_adjacency(G), seed=1)
    for other in (ig.Graph.from_networkx(G), nx.to_scipy_sparse_array(G)):
        assert {list(G)[v]: row for v, row in nf.find_bridges(other, seed=1).items()} == table
    assert list(nf.find_bridges(G, FOUND, top=2)) == list(table)[:2]
    assert pd.DataFrame.from_dict(table, orient="index").shape == (len(table), 10)
    assert nf.find_bridges(nx.Graph()) == nf.find_bridges(nx.complete_graph(5)) == {}


def test_plain_labels_and_options_beside_memberships_are_named():
    with pytest.warns(UserWarning, match="fuzzify"):
        assert nf.find_bridges(nx.karate_club_graph(), "club") == {}
    with pytest.raises(nf.FuzzyInputError, match="would apply to a fit"):
        nf.find_bridges(G, FOUND, seed=1)
    with pytest.raises(nf.FuzzyInputError, match="top"):
        nf.find_bridges(G, top=-1)


@pytest.mark.parametrize("graph", [G, planted.mixture("pairs", 0, 300)[0]])
def test_all_views_take_the_one_ranking(graph):
    found = nf.fit(graph, seed=1)
    first = list(map(str, nf.find_bridges(graph, found, top=10)))
    _, (left, right) = plt.subplots(1, 2)
    for ax in nf.draw(graph, found, ax=left), nf.plot_bridgeness(graph, found, ax=right):
        assert [text.get_text() for text in ax.texts if text.get_text()][: len(first)] == first
    assert re.search(rf"1st bridge: (node )?{first[0]}, ", left.artists[0].txt.get_text())
    figure = nf.explore(graph, found)
    assert {text for trace in figure.data for text in trace.text or () if text} == set(first)
    listed = re.findall(r"(\d+)\. (\w+) to", found._repr_html_())
    assert ("1", first[0]) in listed
    assert all(first[int(place) - 1] == name for place, name in listed if int(place) <= len(first))


def test_a_summary_lists_only_bridges():
    listed = [row["bridges"].values() for row in nf.describe_communities(G, FOUND, top=99).values()]
    assert {v for own in listed for nodes in own for v in nodes} == set(nf.find_bridges(G, FOUND))


@pytest.mark.parametrize(("factors", "items"), [(2, 10), (3, 20), (5, 8), (3, 100)])
@pytest.mark.parametrize("loading", [0.5, 1])
def test_an_item_on_two_factors_is_a_bridge_and_noise_is_none(factors, items, loading):
    mixed, noise = [], []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        scores = rng.normal(size=(factors, 500))
        X = np.vstack([scores.repeat(items, 0), np.zeros((4, 500)), loading * scores[:2].sum(0)])
        R = np.corrcoef(X + rng.normal(size=X.shape))
        roles = list(nf.node_roles(R, nf.fit(R, seed=seed)).values())
        mixed, noise = mixed + roles[-1:], noise + roles[-5:-1]
    assert mixed.count("bridge") >= 9
    assert noise.count("bridge") <= 2


def test_a_mixed_sample_among_its_like_is_a_bridge():
    A = planted.mixture("pairs", seed=0)[0]
    found = nf.fit(A, 5, seed=0)
    assert "outlier" not in nf.node_roles(A, found).values()
    assert any(row["other_ties"] == 0 for row in nf.find_bridges(A, found).values())


@needs_data
@pytest.mark.parametrize("name", datasets.MIXTURES)
def test_few_mixed_samples_are_outliers(name):
    A = datasets.matrix(name)
    found = nf.fit(A, len(datasets.known_cover(name)), seed=0)
    # A high count leaves communities of one node, which has no tie to its own.
    among = set().union(*(nodes for nodes in nf.dominant_communities(found) if len(nodes) > 1))
    roles = Counter(role for v, role in nf.node_roles(A, found).items() if v in among)
    assert 9 * roles["outlier"] <= roles["bridge"] > 0


def test_a_node_that_is_a_community_by_itself_is_an_outlier():
    roles = nf.node_roles(nx.lollipop_graph(4, 1), [{0, 1, 2, 3}, {4}])
    assert list(roles.values()) == ["regular"] * 4 + ["outlier"]


def test_how_firm_a_bridge_between_given_groups_is():
    rng, scales = np.random.default_rng(0), np.arange(18) // 6
    scores = rng.normal(size=(3, 500))[scales]
    scores[5] += scores[6]
    R = np.corrcoef(scores + rng.normal(size=scores.shape))
    found = nf.bridgeness_stability(R, groups=scales, n_resamples=20, seed=0)
    assert {v: row["role"] for v, row in found.items()} == nf.node_roles(R, nf.fuzzify(R, scales))
    assert (found[5]["role"], found[5]["role_frequency"]) == ("bridge", 1)
    assert found[0]["high"] < found[5]["low"] < found[5]["high"]
    with pytest.warns(UserWarning, match="groups="):
        nf.bridgeness_stability(R, fixed=scales, n_resamples=2)
    with pytest.raises(nf.FuzzyInputError, match="n_communities would apply to a fit"):
        nf.bridgeness_stability(R, 3, groups=scales)


@pytest.mark.parametrize("G", [nx.les_miserables_graph(), nx.karate_club_graph()])
def test_the_highest_scores_are_bridges(G):
    table = nf.describe_nodes(G, seed=1)
    assert (
        list(nf.find_bridges(G, top=5, seed=1)) == sorted(G, key=lambda v: -table[v]["score"])[:5]
    )


def test_nobody_stands_out_by_rounding():
    shares = 0.3 + np.random.default_rng(0).normal(0, 1e-7, 20)
    assert nf.find_bridges(nx.cycle_graph(20), np.column_stack([shares, 1 - shares])) == {}
