"""Levels, least sizes and summaries."""

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score as ami
from support import assert_valid, both_models, from_chances, karate, labels_of, planted

import nx_fuzzy as nf


def test_groups_within_groups_give_both_levels():
    fine, coarse = np.arange(256) // 16, np.arange(256) // 64
    G = from_chances(
        np.select([fine[:, None] == fine, coarse[:, None] == coarse], [0.8, 0.2], 0.02)
    )
    first, second = nf.fuzzy_levels(G, seed=0)
    assert ami(coarse, labels_of(first)) > 0.99 < ami(fine, labels_of(second))


def test_flat_groups_give_one_level():
    assert len(nf.fuzzy_levels(planted([50] * 4, 0.3, 0.02)[0], seed=0)) == 1
    assert [level.n_communities for level in nf.fuzzy_levels(nx.complete_graph(9))] == [1]
    assert [level.n_communities for level in nf.fuzzy_levels(nx.empty_graph(0))] == [0]


@both_models
@pytest.mark.parametrize("options", [{}, {"min_size": 6}, {"fixed": {"Valjean": 1}}])
def test_the_fit_is_one_of_the_levels(model, options):
    G = nx.les_miserables_graph()
    G.add_node("nobody")
    levels = nf.fuzzy_levels(G, model=model, seed=2, **options)
    counts = [level.n_communities for level in levels]
    assert counts == sorted(set(counts))[:6]
    assert nf.fit(G, model=model, seed=2, **options) in levels


@pytest.mark.parametrize("option", ["n_communities", "resolution"])
def test_levels_refuse_a_level(option):
    with pytest.raises(nf.FuzzyInputError, match=option):
        nf.fuzzy_levels(karate(), **{option: 2})


@both_models
@pytest.mark.parametrize("min_size", [2, 5, 12, 500])
def test_only_a_whole_component_is_below_min_size(model, min_size):
    G = nx.disjoint_union_all([nx.les_miserables_graph(), nx.complete_graph(3), nx.empty_graph(2)])
    options = {"resolution": 5} if model == "modularity" else {}
    partition = nf.fit(G, model=model, min_size=min_size, seed=0, **options)
    assert_valid(partition.memberships, G)
    groups = nf.dominant_communities(partition)
    assert len(groups) == partition.n_communities
    for group in groups:
        assert len(group) >= min_size or not nx.node_boundary(G, group)


def test_a_small_community_goes_where_it_is_tied():
    G = nx.disjoint_union_all(map(nx.complete_graph, [12, 10, 5]))
    G.add_edges_from([(0, 12), (22, 13), (23, 14), (24, 15), (25, 1)])
    assert nf.fit(G, seed=0).n_communities == 3
    found = nf.dominant_communities(nf.fit(G, min_size=6, seed=0))
    assert found == [set(range(12, 27)), set(range(12))]
    with pytest.raises(nf.FuzzyInputError, match="min_size"):
        nf.fit(G, 3, min_size=6)


def test_a_summary_against_loops_and_networkx():
    G = nx.les_miserables_graph()
    G.add_edge("Valjean", "Valjean", weight=3)
    partition = nf.fit(G, seed=0)
    summary, rows = nf.describe_communities(G, partition, top=2), partition.memberships
    central, table = nf.community_centrality(G, partition), nf.find_bridges(G, partition).items()
    for (key, fields), members in zip(summary.items(), nf.dominant_communities(rows), strict=True):
        assert fields["size"] == len(members)
        assert fields["fuzzy_size"] == pytest.approx(sum(row.get(key, 0) for row in rows.values()))
        assert fields["conductance"] == pytest.approx(nx.conductance(G, members, weight="weight"))
        assert [central[v] for v in fields["central"]] == sorted(map(central.get, members))[:-3:-1]
        both = {
            other: {
                v: min(row[key], row[other]) for v, row in rows.items() if {key, other} <= set(row)
            }
            for other in set(summary) - {key}
        }
        shared = {other: sum(nodes.values()) for other, nodes in both.items() if nodes}
        best = sorted(shared, key=shared.get, reverse=True)[:2]
        assert list(fields["shares_with"]) == list(fields["bridges"]) == best
        for other in best:
            assert fields["shares_with"][other] == pytest.approx(shared[other])
            ranked = [v for v, row in table if {row["community"], row["other"]} == {key, other}]
            assert fields["bridges"][other] == ranked[:2]
    assert pd.DataFrame.from_dict(summary, orient="index").shape == (len(summary), 6)


def test_summaries_of_odd_graphs():
    assert nf.describe_communities(nx.empty_graph(0), {}) == {}
    only = nf.describe_communities(ig.Graph.Full(3), ["x"] * 3)["x"]
    assert (only["size"], only["conductance"], only["bridges"]) == (3, 0, {})


def test_the_notebook_table_is_short_and_escaped():
    G = nx.relabel_nodes(nx.ring_of_cliques(30, 4), lambda v: f"<b>{v}&")
    html = nf.fit(G, seed=0)._repr_html_()
    assert "<b>" not in html
    assert "&lt;b&gt;" in html
    assert html.count("<tr>") == 12
    assert "alpha" in nf.fit(ig.Graph.Formula("alpha-b-c-alpha"))._repr_html_()
