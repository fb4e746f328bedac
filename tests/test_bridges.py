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
from support import CLASSES, from_chances, needs_data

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
        } | {x: row[x] for x in ("other_sent", "other_received") if H.is_directed()}  # fmt: skip
        assert {type(value) for value in row.values()} == {int, float}


def test_every_library_gives_the_table():
    table = nf.find_bridges(G, seed=1)
    assert table == nf.find_bridges(G, FOUND) == nf.find_bridges(nx.to_pandas_adjacency(G), seed=1)
    by_name = sorted(G, key=lambda name: (len(name), name))
    others = (list(G), ig.Graph.from_networkx(G)), (by_name, nx.to_scipy_sparse_array(G, by_name))
    for names, other in others:
        assert {names[v]: row for v, row in nf.find_bridges(other, seed=1).items()} == table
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


def test_the_bridges_of_the_karate_club():
    assert list(nf.find_bridges(nx.karate_club_graph(), seed=1)) == [2, 8, 30]


def test_the_highest_scores_are_bridges():
    G = nx.les_miserables_graph()
    table = nf.describe_nodes(G, seed=1)
    assert (
        list(nf.find_bridges(G, top=3, seed=1)) == sorted(G, key=lambda v: -table[v]["score"])[:3]
    )


def test_nobody_stands_out_by_rounding():
    shares = 0.3 + np.random.default_rng(0).normal(0, 1e-7, 20)
    assert nf.find_bridges(nx.cycle_graph(20), np.column_stack([shares, 1 - shares])) == {}


def two_groups(home, away):
    """Three cliques of 20 in a ring, and node 60 of the first with so many ties to two of them."""
    G = nx.ring_of_cliques(3, 20)
    G.add_edges_from((60, v) for v in [*range(home), *range(20, 20 + away)])
    return G, [*(np.arange(60) // 20), 0]


@pytest.mark.parametrize(
    ("home", "role"),
    [(0, "outlier"), (1, "outlier"), (3, "outlier"), (5, "bridge"), (15, "bridge")],
)
def test_a_node_is_misfiled_if_it_belongs_to_one_other_group(home, role):
    G, groups = two_groups(home, 15)
    assert nf.node_roles(G, nf.fuzzify(G, groups))[60] == role


def test_a_node_that_is_spread_over_many_groups_is_a_bridge():
    G = nx.ring_of_cliques(8, 10)
    G.add_edges_from((80, v) for v in range(10, 80, 2))
    assert next(iter(nf.find_bridges(G, nf.fuzzify(G, [*(np.arange(80) // 10), 0])))) == 80


def test_a_graph_without_bridges_lists_few():
    rows = nf.find_bridges(nf.four_group_graph(seed=1), seed=1).values()
    assert len(rows) < 40
    assert sum(row["membership"] > 0.8 for row in rows) < 5


@pytest.mark.parametrize("inside", [0.5, 0.7, 0.9, 1])
def test_the_test_keeps_its_power_in_dense_groups(inside):
    member = np.eye(4)[np.arange(200) // 50]
    member[:5, 1] = 1
    G = from_chances(np.where(member @ member.T > 0, inside, 0.01))
    assert set(nf.find_bridges(G, fdr=0.05, seed=0)) == set(range(5))


def test_the_test_keeps_its_power_in_dense_counts():
    shares = np.eye(3)[np.arange(60) // 20]
    shares[0] = 0.5, 0.5, 0
    counts = np.triu(np.random.default_rng(0).poisson(1 + 9 * shares @ shares.T), 1)
    assert list(nf.find_bridges(counts + counts.T, fdr=0.05, seed=0)) == [0]


def flows(seed):
    """Counts between 80 places in four regions, a few of which are far larger than the rest."""
    rng, region = np.random.default_rng(seed), np.arange(80) // 20
    size = rng.lognormal(0, 1.5, 80)
    counts = np.triu(rng.poisson(np.outer(size, size) * (1 + 5 * (region[:, None] == region))), 1)
    return counts + counts.T


@pytest.mark.parametrize("name", [0, pytest.param("migration_regions", marks=needs_data)])
def test_memberships_of_counts_follow_the_nodes_own_ties(name):
    A = datasets.matrix(name) if name else flows(name)
    rows, strength = nf.find_bridges(A, seed=0), A.sum(axis=1)
    over = [x["other_membership"] > 3 * x["other_ties"] / strength[v] for v, x in rows.items()]
    capped = [x["membership"] - x["other_membership"] < 1e-6 for x in rows.values()]
    assert np.mean(over) <= 0.12
    assert np.mean(capped) <= 0.12


def test_a_bridge_that_is_only_cited_sends_nothing():
    G = nx.DiGraph(nx.barbell_graph(6, 0))
    G.add_edges_from([(7, 0), (8, 0), (9, 0), (10, 0), (0, 0)])
    found = nf.fuzzify(G, np.arange(12) // 6)
    row, reverse = (nf.find_bridges(x, found)[0] for x in (G, G.reverse()))
    assert (row["other_sent"], row["other_received"], row["other_ties"]) == (0, 4, 4)
    assert (reverse["other_sent"], reverse["other_received"]) == (4, 0)
    for own in nf.describe_nodes(G, found).values():
        assert own["other_sent"] + own["other_received"] == own["other_ties"]
    assert "other_sent" not in nf.find_bridges(nx.Graph(G), found)[0]


def test_opposite_arcs_do_not_cancel_in_bridge_strength():
    G = nx.DiGraph(nx.barbell_graph(4, 0))
    G.add_weighted_edges_from([(0, 7, 2), (7, 0, -2), (0, 6, -0.5)])
    row = nf.describe_nodes(G, nf.fuzzify(G, np.arange(8) // 4))[0]
    assert (row["bridge_strength"], row["bridge_influence"]) == (4.5, 1.5)


@pytest.mark.parametrize("items", [3, 8])
def test_every_matrix_of_similarities_has_bridge_strength(items):
    R, scales = planted.questionnaire(2, items, 0)
    row = nf.describe_nodes(R := np.abs(R), nf.fuzzify(R, scales))[0]
    assert row["bridge_strength"] == row["bridge_influence"] == pytest.approx(R[0, items:].sum())


def test_node_sets_may_leave_nodes_out():
    G = nx.karate_club_graph()
    cover = list(nx.community.k_clique_communities(G, 3))
    covered = set().union(*cover)
    values, roles = nf.bridgeness(G, cover), nf.node_roles(G, cover)
    assert {v: (values[v], roles[v]) for v in set(G) - covered} == dict.fromkeys(
        [9, 11], (0, "outlier")
    )
    assert {v: values[v] for v in covered} == nf.bridgeness(G.subgraph(covered), cover)
    assert nf.fuzzy_modularity(G, cover) == nf.fuzzy_modularity(G, [*cover, {9}, {11}])
    assert set(nf.find_bridges(G, cover)) == {0, 31}
    assert set(nf.bridgeness(G, []).values()) == {0}
    with pytest.raises(nf.FuzzyInputError, match="not a node"):
        nf.bridgeness(G, [*cover, {99}])
    with pytest.raises(nx.NetworkXError, match="not a valid partition"):
        nx.community.modularity(G, cover[1:], backend="fuzzy")
