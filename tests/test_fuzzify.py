"""Memberships for groups that are already known."""

import io
import json
import tracemalloc

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import planted
import polars as pl
import pytest
from metrics import labels_of, misplaced
from support import needs_data

import nx_fuzzy as nf

KARATE = nx.karate_club_graph()


def dominant(memberships):
    return {v: max(row, key=row.get) for v, row in memberships.items()}


def test_bridges_are_those_with_ties_to_the_other_club():
    memberships, clubs = nf.fuzzify(KARATE, "club"), dict(KARATE.nodes(data="club"))
    assert dominant(memberships) == clubs
    shared = {v for v, value in nf.bridgeness(KARATE, memberships).items() if value}
    outside = {v: np.mean([clubs[u] != clubs[v] for u in KARATE[v]]) for v in KARATE}
    assert {v for v in KARATE if outside[v] > 0.3} <= shared <= {v for v in KARATE if outside[v]}
    g = ig.Graph.from_networkx(KARATE)
    assert nf.fuzzify(g, "club") == nf.fuzzify(KARATE, list(clubs.values())) == memberships


def test_planted_shares_are_recovered():
    A, shares = planted.graded(600, 4, 0.3, seed=0)
    labels = shares.argmax(axis=1)
    assert misplaced(nf.fuzzify(A, labels), shares) < misplaced(labels, shares) * 0.5


@pytest.mark.parametrize("smoothing", ["auto", 0.9])
@pytest.mark.parametrize("prune", [0, 0.05, 0.6])
@pytest.mark.filterwarnings("ignore:The groups hold no more")
def test_no_group_moves_or_vanishes_however_poor(smoothing, prune):
    G = nx.les_miserables_graph()
    G.add_edge("Valjean", "Javert", weight=-9)
    G.add_node("nobody")
    groups = {v: f"g{k % 7}" for k, v in enumerate(G)} | {"Napoleon": "alone", "nobody": "none"}
    found = nf.fuzzify(G, groups, smoothing=smoothing, prune=prune)
    assert dominant(found) == groups
    assert [sum(row.values()) for row in found.values()] == pytest.approx([1] * len(G))


def test_nodes_left_out_are_placed_by_their_ties():
    G = nx.compose_all([nx.ring_of_cliques(3, 6), nx.path_graph("xy"), nx.empty_graph("z")])
    found = nf.fuzzify(G, {2: "a", 8: "b", 14: 0, 3: None}, seed=0)
    assert list(dominant(found).values()) == [*"aaaaaabbbbbb", *[0] * 6, 1, 1, 2]
    assert [found[v] for v in "xyz"] == [{1: 1}, {1: 1}, {2: 1}]


def test_the_labels_show(tmp_path):
    G, memberships = KARATE.copy(), nf.fuzzify(KARATE, "club")
    clubs = ["Mr. Hi", "Officer"]
    assert list(nf.describe_communities(G, memberships)) == clubs
    assert [text.get_text() for text in nf.draw(G, memberships).get_legend().get_texts()] == clubs
    nf.annotate(G, memberships)
    assert dict(G.nodes(data="community")) == dict(G.nodes(data="club"))
    for form in ("gml", "graphml", "gexf"):
        getattr(nx, f"write_{form}")(G, str(tmp_path / form))
        H = getattr(nx, f"read_{form}")(str(tmp_path / form))
        assert list(nf.describe_communities(H, "memberships")) == clubs
    nf.annotate(G, [0] * 34)
    assert "membership1" not in G.nodes[0]


@pytest.mark.parametrize("groups", ["club", [set(range(17)), set(range(17, 34))], [0, 1] * 17])
def test_the_bridgeness_of_plain_labels_points_here(groups):
    with pytest.warns(UserWarning, match="fuzzify"):
        assert set(nf.bridgeness(KARATE, groups).values()) == {0}


def test_refusals():
    with pytest.raises(nf.FuzzyInputError, match="node 1 is in several"):
        nf.fuzzify(nx.path_graph(3), [{0, 1}, {1, 2}])
    with pytest.raises(nf.FuzzyInputError, match="labels no node"):
        nf.fuzzify(nx.path_graph(3), {})
    assert nf.fuzzify(nx.Graph(), {}) == {}


@pytest.mark.parametrize(("cliques", "size", "every"), [(40, 20, 10), (200, 10, 200)])
@pytest.mark.parametrize("labelled", [0, 1, 7])
def test_placing_is_fair_to_small_groups(cliques, size, every, labelled):
    G = nx.ring_of_cliques(cliques, size)
    truth = {v: "A" if v // size % every else "B" for v in G}
    found = nf.fuzzify(G, {v: x for v, x in truth.items() if v % size == labelled}, seed=0)
    assert dominant(found) == truth


def test_placing_reaches_the_end_of_a_long_path():
    found = dominant(nf.fuzzify(nx.path_graph(400), {0: "a", 399: "b"}, seed=0))
    assert [found[v] for v in (100, 190, 210, 300)] == ["a", "a", "b", "b"]


def test_an_enemy_does_not_join_its_enemies():
    G, clubs = KARATE.copy(), dict(KARATE.nodes(data="club"))
    G.add_edges_from((("x", v) for v in (31, 32, 33)), weight=-1)
    assert nf.fuzzify(G, clubs)["x"] == {"Mr. Hi": 1}
    G.add_edges_from((("x", v) for v in (0, 1, 3)), weight=-1)
    assert nf.fuzzify(G, clubs)["x"] == {0: 1}


def test_an_unlabelled_block_of_a_matrix_is_one_group():
    R, blocks = planted.correlations([30] * 3, seed=0)
    assert R.min() > 0
    found = nf.fuzzify(R, {v: "ab"[k] for v, k in enumerate(blocks[:60])})
    assert list(dominant(found).values()) == [*"a" * 30, *"b" * 30, *[0] * 30]


def test_a_hub_of_thousands_of_groups_stays_sparse():
    G = nx.windmill_graph(3000, 4)
    nf.fuzzify(KARATE, "club", smoothing=0.5)  # so that loading the kernels is not measured
    tracemalloc.start()
    found = nf.fuzzify(G, [0, *np.arange(9000) // 3], prune=0, smoothing=0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert max(map(len, found.values())) <= 33
    assert peak < 60e6


CLUBS = pd.Series(dict(KARATE.nodes(data="club")), name="club").rename_axis("id")
AS_TEXT = nx.relabel_nodes(KARATE, str)


@pytest.mark.parametrize(
    "groups",
    [
        CLUBS,
        CLUBS[::-1].to_frame(),
        CLUBS.astype("category"),
        CLUBS.rename(float),
        CLUBS.rename("{:03}".format),
        pd.concat([CLUBS, CLUBS[:3]]),
        CLUBS.groupby(CLUBS).groups,
        {club: set(own.index) for club, own in CLUBS.groupby(CLUBS)},
    ],
)
@pytest.mark.parametrize("G", [KARATE, AS_TEXT])
def test_node_tables_as_people_have_them(G, groups):
    assert list(nf.fuzzify(G, groups).values()) == list(nf.fuzzify(KARATE, "club").values())


def test_numbered_scales_list_their_items():
    found = nf.fuzzify(nx.barbell_graph(3, 0), {0: [3, 4, 5], 1: [0, 1, 2]})
    assert list(dominant(found).values()) == [1, 1, 1, 0, 0, 0]
    with pytest.raises(nf.FuzzyInputError, match="node 2 is in several"):
        nf.fuzzify(nx.barbell_graph(3, 0), {"a": [2, 3], "b": [1, 2]})


def test_rows_for_strangers_are_counted_and_left_out():
    with pytest.warns(UserWarning, match="2 of its 36 rows"):
        found = nf.fuzzify(AS_TEXT, pd.concat([CLUBS, pd.Series({98: "Officer", 99: "other"})]))
    assert found == nf.fuzzify(AS_TEXT, "club")


@pytest.mark.parametrize(
    ("G", "groups", "words"),
    [
        (AS_TEXT, CLUBS.rename("p{}".format), "not a node of the graph"),
        (nx.to_numpy_array(KARATE), CLUBS.rename("AAC{}".format), r"to_numpy\(\)"),
        (AS_TEXT, CLUBS.reset_index(drop=True), "set_index"),
        (AS_TEXT, CLUBS.reset_index(), r"set_index\('id'\)\['club'\]"),
    ],
)
def test_a_table_that_matches_no_node_is_told_the_fix(G, groups, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        nf.fuzzify(G, groups)


@pytest.mark.parametrize("blank", ["", " ", pd.NaT, pd.NA, np.datetime64("NaT", "D"), np.nan])
def test_blanks_are_no_group(blank):
    labels = [blank if v in (4, 20) else club for v, club in CLUBS.items()]
    for groups in (labels, dict(enumerate(labels)), pd.Series(labels, dtype=object)):
        assert dominant(nf.fuzzify(KARATE, groups)) == dict(CLUBS)


def test_a_label_for_noise_draws_a_warning():
    sides = (CLUBS == "Officer").to_numpy().astype(int)
    with pytest.warns(UserWarning, match="HDBSCAN"):
        nf.fuzzify(KARATE, np.where(np.arange(34) % 7, sides, -1))
    assert set(dominant(nf.fuzzify(KARATE, 2 * sides - 1)).values()) == {-1, 1}


@pytest.mark.parametrize(
    "labels", [("1", "x"), ("0", "1"), (-1, 1), ("-1", 2), ("R&amp;D", "R&D"), (0.5, "0.25")]
)
@pytest.mark.parametrize("form", ["gml", "graphml", "gexf"])
def test_labels_read_back_as_they_were(labels, form, tmp_path):
    G = AS_TEXT.copy()
    found = nf.fuzzify(G, [labels[club == "Officer"] for club in CLUBS])
    nf.annotate(G, found)
    getattr(nx, f"write_{form}")(G, str(tmp_path / form))
    H = getattr(nx, f"read_{form}")(str(tmp_path / form))
    assert nf.find_bridges(H, "memberships") == nf.find_bridges(G, found)
    assert set(json.loads(H.nodes["8"]["memberships"])) == set(map(str, labels))


@pytest.mark.parametrize(
    ("usual", "odd"), [("Hi", "Hi "), ("Hi", "hi"), ("\xe9", "e\u0301"), (1, "1"), ("a b", "a  b")]
)
def test_labels_that_look_alike_draw_a_warning(usual, odd):
    labels = [odd if v == 3 else usual if club == "Mr. Hi" else "x" for v, club in CLUBS.items()]
    for call in (nf.fuzzify, lambda G, labels: nf.fit(G, initial=labels)):
        with pytest.warns(UserWarning, match="differ only in") as caught:
            call(KARATE, labels)
        assert all(ascii(label) in str(caught[0].message) for label in (usual, odd))


def test_ids_are_cleaned_as_those_of_an_edge_list():
    names = {0: "Jose\u0301", 8: "Ann\xa0Lee", 30: " Bo\u200b"}
    table = nx.to_pandas_edgelist(nx.relabel_nodes(KARATE, names))
    G = nf.read_edges(io.StringIO(table.to_csv(index=False)))
    found = dominant(nf.fuzzify(G, CLUBS.rename(names)))
    assert [found[v] for v in ("Jos\xe9", "Ann Lee", "Bo")] == ["Mr. Hi", "Mr. Hi", "Officer"]
    with pytest.warns(UserWarning, match=r"'ann lee'.*no row.*'Ann Lee'.*guessed"):
        nf.fuzzify(G, CLUBS.rename(names | {8: "ann lee"}))


def test_row_numbers_are_not_taken_for_ids():
    table = CLUBS.sample(frac=1, random_state=0).reset_index()
    for G, column in [
        (AS_TEXT, table.sort_values("club")["club"]),
        (AS_TEXT, table.sort_values("club")[["club"]]),
        (nx.relabel_nodes(KARATE, lambda v: v + 1), table["club"]),
    ]:
        with pytest.raises(nf.FuzzyInputError, match="set_index"):
            nf.fuzzify(G, column)
    with pytest.warns(UserWarning, match="may be row numbers"):
        nf.fuzzify(AS_TEXT, CLUBS.rename_axis(None).drop([4, 9]))
    assert nf.fuzzify(AS_TEXT, table.set_index("id")["club"]) == nf.fuzzify(AS_TEXT, "club")


def test_a_single_column_of_any_library_holds_labels():
    sides = (CLUBS == "Officer").to_numpy().astype(int)
    expected = nf.fuzzify(KARATE, sides)
    for column in (sides[:, None], pl.DataFrame({"side": sides}), pl.Series(sides)):
        assert nf.fuzzify(KARATE, column) == expected
    table = pl.DataFrame({"id": range(34), "side": sides})
    with pytest.raises(nf.FuzzyInputError, match="Pick the ids") as refusal:
        nf.fuzzify(KARATE, table)
    groups = eval(str(refusal.value).split("as in ")[1].rstrip("."), {"table": table})
    assert nf.fuzzify(KARATE, groups) == expected


@needs_data
def test_students_are_placed_in_their_year():
    A = datasets.matrix("fb100_amherst_year")
    years = labels_of(datasets.known_cover("fb100_amherst_year"), A.shape[0])
    is_given = (np.random.default_rng(0).random(len(years)) < 0.1) & (years >= 0)
    found = nf.fuzzify(A, np.where(is_given, years, None), seed=0)
    placed = np.array([max(row, key=row.get) for row in found.values()])
    assert np.mean((placed == years)[~is_given & (years >= 0)]) > 0.85


@pytest.mark.parametrize("links", [[], [(9, 10)]])
def test_a_misfiled_node_is_an_outlier_and_in_no_list(links):
    G, groups = nx.disjoint_union(*[nx.complete_graph(10)] * 2), ["b"] + ["a"] * 9 + ["b"] * 10
    G.add_edges_from(links)
    kept = nf.fuzzify(G, groups)
    assert max(kept[0], key=kept[0].get) == "b"
    assert nf.node_roles(G, kept)[0] == "outlier"
    assert nf.describe_nodes(G, kept)[0]["p_value"] == 1
    assert all(0 not in nf.find_bridges(G, kept, fdr=fdr) for fdr in (None, 0.05, 1))
    for smoothing in (0, 0.5):
        free = nf.fuzzify(G, groups, keep_groups=False, smoothing=smoothing)
        assert [free[v] for v in range(9)] == [{"a": 1.0}] * 9


def test_a_group_may_vanish_if_groups_are_not_kept():
    G = nx.barbell_graph(8, 1)
    G.add_node("isolated")
    free = nf.fuzzify(G, ["a"] * 8 + ["c"] + ["b"] * 8 + ["d"], keep_groups=False)
    assert free[8] == pytest.approx({"a": 0.5, "b": 0.5})
    assert {key for row in free.values() for key in row} == {"a", "b", "d"}
    with pytest.raises(TypeError, match="keep_groups"):
        nf.fuzzify(G, [0] * 18, keep_groups="no")


def test_wrong_labels_are_found():
    truth = np.repeat([0, 1, 2], [100, 60, 40])
    G = planted.groups(truth, 0.25, 0.02, seed=0)
    groups = np.where(np.arange(200) % 20 == 0, (truth + 1) % 3, truth)
    free = nf.fuzzify(G, groups, keep_groups=False)
    assert [max(row, key=row.get) for row in free.values()] == truth.tolist()


@needs_data
def test_a_departments_strangers_are_listed_only_if_they_are_spread():
    A = datasets.matrix("eu_core")
    found = nf.fuzzify(A, datasets.known_cover("eu_core"))
    assert next(iter(nf.find_bridges(A, found))) == 103
    rows = [row for row in nf.describe_nodes(A, found).values() if row["outside_ties"]]
    misfiled = [x for x in rows if x["other_ties"] >= 0.8 * (x["ties"] + x["outside_ties"])]
    assert {(row["role"], row["p_value"]) for row in misfiled} == {("outlier", 1)}
