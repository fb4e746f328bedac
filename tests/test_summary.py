"""The tables that describe communities."""

import igraph as ig
import networkx as nx
import pandas as pd
import pytest

import nx_fuzzy as nf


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


def test_communities_are_told_by_their_labels():
    G, sets = nx.barbell_graph(4, 0), [set(range(4)), set(range(4, 8))]
    by = {0: "$b", 1: "a", 2: "a", 4: "c", 5: "c", 6: "c", 7: "c"}
    nx.set_node_attributes(G, by, "office")
    for form in "office", by, [by.get(v) for v in G]:
        found = nf.describe_communities(G, sets, by=form)
        assert [list(x["labels"].items()) for x in found.values()] == [
            [("a", 0.5), ("$b", 0.25)],
            [("c", 1.0)],
        ]
    assert nf.describe_communities(G, sets, by=by, top=1)[0]["labels"] == {"a": 0.5}
    assert "labels" not in nf.describe_communities(G, sets)[0]
    assert [x.get_text() for x in nf.draw(G, sets, by=by).get_legend().texts] == ["0: a", "1: c"]
    assert {"0: a", "1: c"} <= {trace.name for trace in nf.explore(G, sets, by="office").data}
    with pytest.raises(nf.FuzzyInputError, match="by='desk' is not a node attribute"):
        nf.describe_communities(G, sets, by="desk")
