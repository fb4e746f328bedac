"""The table of nodes, and the test against chance."""

import tracemalloc

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import planted
import pytest
from scipy.stats import binom, false_discovery_control
from support import CLASSES, needs_data, random_graph, random_graphs

import nx_fuzzy as nf

MISERABLES = nx.les_miserables_graph()
FOUND = nf.fit(MISERABLES, seed=1)
COLUMNS = [
    "community", "other", "membership", "other_membership", "ties", "other_ties", "bridgeness",
    "score", "p_value", "q_value",
]  # fmt: skip
poor_groups = pytest.mark.filterwarnings("ignore:The groups hold no more")


def frame(table):
    return pd.DataFrame.from_dict(table, orient="index")


@pytest.mark.parametrize("cls", CLASSES)
@pytest.mark.parametrize("judged", [None, range(1, 15, 2)])
def test_the_columns_against_their_formulas(cls, judged):
    G = random_graph(cls, 3)
    G.add_edge(0, 13, weight=-20)
    G.add_node(14)
    labels, rows = np.arange(15) % 3, list(judged or G)
    U = np.eye(3)[labels]
    U[:4] = 0.7 * U[:4] + 0.3 * np.roll(U[:4], 1, axis=1)
    table = frame(nf.describe_nodes(G, U, nodes=judged))
    arcs = nx.to_numpy_array(G) * (1 - np.eye(15))
    A, apart = (arcs + arcs.T * G.is_directed()).clip(0), labels[:, None] != labels
    T, k, outside = A @ np.eye(3)[labels], A.sum(axis=1), (A * apart).sum(axis=1)
    assert list(table.index) == rows
    for v, row in table.iterrows():
        members = [u for u in rows if labels[u] == labels[v]]
        fellows, inside = [u for u in members if u != v], T[members, labels[v]]
        expected = {
            "outside_ties": outside[v],
            "expected_outside_ties": k[v] * outside[fellows].sum() / k[fellows].sum(),
            "participation": 1 - ((T[v] / k[v]) ** 2).sum() if k[v] else 0,
            "within_z": (T[v, labels[v]] - inside.mean()) / (inside.std() or 1),
            "score": row.bridgeness
            * (arcs[v].clip(0).sum() + arcs[:, v].clip(0).sum() * G.is_directed()),
            "other_ties": T[v, row.other],
        }
        if G.is_directed():
            expected["outside_sent"] = arcs[v].clip(0) @ apart[v]
            expected["outside_received"] = arcs[:, v].clip(0) @ apart[v]
        assert row[list(expected)].to_dict() == pytest.approx(expected)
        if v >= 4:
            strays = T[v] * (np.arange(3) != labels[v])
            assert row.other == (strays.argmax() if strays.any() else labels[v])
            assert row.other_membership == 0
    assert ("outside_sent" in table) == G.is_directed()
    np.testing.assert_allclose(table.q_value, false_discovery_control(table.p_value))


def test_without_weights_the_p_value_is_a_binomial_tail():
    A, labels, _ = planted.with_bridges([40, 30, 10], 8, 2, 0, share=0.1)
    T = A @ np.eye(3)[labels]
    k, E = T.sum(axis=1), np.eye(3)[labels].T @ T
    K = E.sum(axis=1)
    background = (K.sum() - E.trace()) / (K.sum() - K @ K / K.sum())
    for v, row in nf.describe_nodes(A, nf.fuzzify(A, labels)).items():
        a, tails = labels[v], []
        others = [c for c in range(3) if c != a]
        for c in [others[:1], others[1:], others]:
            x = T[v, c].sum()
            p = max((E[a, c].sum() - x + 1) / (K[a] - k[v] + 2), background * K[c].sum() / K.sum())
            tails.append(binom.sf(x - 1, k[v], p))
        assert row["p_value"] == pytest.approx(min(3 * min(tails), 1))


def test_the_bridges_are_a_view_of_the_table(tmp_path):
    table, bridges = nf.describe_nodes(MISERABLES, FOUND), nf.find_bridges(MISERABLES, FOUND)
    assert {v: row["role"] for v, row in table.items()} == nf.node_roles(MISERABLES, FOUND)
    assert bridges == {
        v: {name: row[name] for name in COLUMNS}
        for v, row in table.items()
        if row["role"] == "bridge"
    }
    assert list(bridges["Valjean"]) == COLUMNS
    assert set(sorted(table, key=lambda v: table[v]["score"])[-5:]) <= set(bridges)
    everyone = nf.find_bridges(MISERABLES, FOUND, fdr=1)
    assert list(everyone) == sorted(table, key=lambda v: -table[v]["score"])
    assert nf.find_bridges(MISERABLES, FOUND, fdr=0.05) == {}
    G = MISERABLES.copy()
    nx.set_node_attributes(G, table)
    nx.write_graphml(G, tmp_path / "G.graphml")
    assert nx.read_graphml(tmp_path / "G.graphml").nodes["Valjean"] == table["Valjean"]


@pytest.mark.parametrize("factor", [1e-200, 1e200])
def test_units_libraries_and_self_loops_do_not_matter(factor):
    expected = frame(nf.describe_nodes(MISERABLES, FOUND))
    A = factor * (nx.to_numpy_array(MISERABLES) + 50 * np.eye(77))
    found = frame(nf.describe_nodes(A, FOUND.matrix))
    np.testing.assert_allclose(found.p_value, expected.p_value)
    np.testing.assert_allclose(found.score / factor, expected.score)
    g = ig.Graph.from_networkx(MISERABLES)
    assert list(nf.describe_nodes(g, FOUND, nodes=g.vs[:3])) == [0, 1, 2]


def test_graphs_with_nothing_to_test():
    assert nf.describe_nodes(nx.Graph()) == nf.describe_nodes(MISERABLES, FOUND, nodes=[]) == {}
    for G in (nx.empty_graph(3), nx.complete_graph(4)):
        assert {row["q_value"] for row in nf.describe_nodes(G, seed=0).values()} == {1}


@random_graphs  # a few heavy weights can hide the groups
@pytest.mark.parametrize("sizes", [[60] * 6, [250, 80, 30]])
@pytest.mark.parametrize("more", [{}, {"skew": 0.6}, {"spread": 1.0}])
def test_graphs_without_bridges_list_nobody(sizes, more):
    graphs = [planted.with_bridges(sizes, 16, 4, seed, **more)[0] for seed in range(6)]
    tables = [frame(nf.describe_nodes(A, seed=0)) for A in graphs]
    assert sum(table.q_value.min() <= 0.05 for table in tables) <= 1
    assert np.mean([table.p_value < 0.05 for table in tables]) <= 0.06


@needs_data
@poor_groups
@pytest.mark.parametrize("name", ["football", "eu_core", "polblogs"])
def test_shuffled_labels_list_nobody(name):
    A = datasets.matrix(name)
    groups = [np.random.default_rng(seed).permutation(A.shape[0]) % 5 for seed in range(6)]
    assert sum(bool(nf.find_bridges(A, nf.fuzzify(A, x), fdr=0.05)) for x in groups) <= 1


def test_planted_bridges_pass():
    A, _, is_bridge = planted.with_bridges([100] * 10, 30, 8, 0, share=0.025)
    found = list(nf.find_bridges(A, fdr=0.05, seed=0))
    assert is_bridge[found].mean() >= 0.93
    assert is_bridge[found].sum() >= 0.95 * is_bridge.sum()


@pytest.mark.parametrize("fdr", [None, 0.05])
@pytest.mark.parametrize("chances", [(0.3, 0.01), (0.5, 0.02), (0.8, 0.02)])
def test_a_thinly_spread_hub_is_listed(chances, fdr):
    for seed in range(3):
        assert 0 in nf.find_bridges(planted.with_hub(*chances, seed), fdr=fdr, seed=0)


def test_authors_are_judged_among_authors():
    rng, G = np.random.default_rng(0), nx.Graph()
    for author in range(300):  # the first eight write for two fields
        fields = (author + (np.arange(24) % 2) * (author < 8)) % 4
        fields = np.where(rng.random(24) < 0.05, rng.integers(4, size=24), fields)
        G.add_edges_from((f"a{author}", (c, int(rng.integers(400)))) for c in fields.tolist())
    authors = [v for v in G if isinstance(v, str)]
    memberships = nf.fuzzify(G, {v: v[0] for v in G if isinstance(v, tuple)}, seed=0)
    for fdr in (None, 0.05):
        found = nf.find_bridges(G, memberships, nodes=iter(authors), fdr=fdr)
        assert set(found) == {f"a{author}" for author in range(8)}


def bootstrap(X):
    return lambda rng: np.corrcoef(rng.choice(X, len(X)).T)


@pytest.mark.parametrize(
    ("sizes", "people"), [([8, 8], 200), pytest.param([36, 15, 9], 500, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("how", ["n_observations", "resample"])
def test_questionnaires(sizes, people, how):
    def listed(seed, mixed):
        X, scales, known = planted.answers(sizes, people, seed, mixed)
        R, noise = np.corrcoef(X.T), bootstrap(X) if how == "resample" else people
        found = nf.find_bridges(R, nf.fuzzify(R, scales), fdr=0.05, seed=0, **{how: noise})
        return len(found), len(known), len(known & set(found))

    assert sum(listed(seed, 0)[0] > 0 for seed in range(6)) <= 1
    found, known, hits = np.sum([listed(seed, len(sizes)) for seed in range(6)], axis=0)
    assert hits >= 0.85 * max(found, known)


def test_more_variables_than_observations():
    X, _, known = planted.answers([60, 60], 100, 0, mixed=2)
    R = np.corrcoef(X.T)
    table = nf.describe_nodes(R, n_observations=100)
    assert table == nf.describe_nodes(R, n_observations=100)
    assert set(frame(table).p_value.nsmallest(2).index) == known


def test_a_resample_may_list_the_nodes_in_any_order():
    X, scales, _ = planted.answers([6, 6], 300, 0, mixed=1)
    answers = pd.DataFrame(X, columns=list("abcdefghijkl"))
    R, memberships = answers.corr(), nf.fuzzify(answers.corr(), scales)

    def table(change):
        def resample(rng):
            return change(answers.sample(frac=1, replace=True, random_state=rng).corr())

        return frame(nf.describe_nodes(R, memberships, resample=resample, n_resamples=20, seed=0))

    for change in (lambda x: x.iloc[::-1, ::-1], nx.Graph, np.asarray):
        np.testing.assert_allclose(table(change).p_value, table(lambda x: x).p_value)
    with pytest.raises(nf.FuzzyInputError, match=r"other nodes.*'a'"):
        table(lambda x: x.iloc[1:, 1:])


def test_a_similarity_matrix_has_no_test_by_itself():
    R = planted.questionnaire(3, 8, 0)[0]
    assert not {"p_value", "q_value"} & set(nf.describe_nodes(R, seed=0)[0])
    with pytest.raises(nf.FuzzyInputError, match="n_observations"):
        nf.find_bridges(R, fdr=0.05)


R = planted.questionnaire(2, 6, 0)[0]


@pytest.mark.parametrize(
    ("G", "options", "words"),
    [
        (MISERABLES, {"fdr": 5}, "fdr=5 is out of range"),
        (MISERABLES, {"fdr": -0.1}, "out of range"),
        (MISERABLES, {"nodes": ["Valjean", "Hamlet"]}, "nodes names 'Hamlet'"),
        (MISERABLES, {"n_observations": 100}, "correlation matrix"),
        (MISERABLES, {"n_resamples": 100}, "needs n_observations or resample"),
        (nx.complete_graph(9), {"n_observations": 100}, "no weights"),
        (4 * R, {"n_observations": 100}, "diagonal"),
        (np.triu(R), {"n_observations": 100}, "not symmetric"),
        (R, {"n_observations": 1}, "too low"),
        (R, {"n_observations": 100, "resample": print}, "only one"),
        (R, {"resample": lambda _: np.eye(5)}, "other nodes"),
    ],
)
def test_refusals(G, options, words):
    with pytest.raises(nf.FuzzyInputError, match=words):
        nf.find_bridges(G, seed=0, **options)


def test_memory_is_free_of_the_number_of_communities():
    n = 30_000
    A, U = nx.to_scipy_sparse_array(nx.cycle_graph(n)), {v: {v // 3: 1.0} for v in range(n)}
    tracemalloc.start()
    nf.find_bridges(A, U, fdr=0.05)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000 * n


def widths(table):
    return np.mean([row["high"] - row["low"] for row in table.values()])


def assert_intervals_are_the_bootstraps(X, scales):
    R, options = np.corrcoef(X.T), {"groups": scales, "n_resamples": 60, "seed": 0}
    ours = widths(nf.bridgeness_stability(R, n_observations=len(X), **options))
    theirs = widths(nf.bridgeness_stability(R, resample=bootstrap(X), **options))
    assert ours == pytest.approx(theirs, rel=1 / 3)
    return ours


def test_intervals_narrow_with_more_observations():
    X, scales, _ = planted.answers([6] * 3, 3000, 0, mixed=3)
    few, many = (assert_intervals_are_the_bootstraps(X[:n], scales) for n in (100, 3000))
    assert many < few / 3


@pytest.mark.slow
@needs_data
@pytest.mark.parametrize("people", [100, 2800])
def test_intervals_of_real_answers(people):
    X = datasets.bfi()[:people]
    assert_intervals_are_the_bootstraps(X[~np.isnan(X).any(axis=1)], np.arange(25) // 5)


def test_how_often_a_node_is_a_bridge_does_not_hang_on_the_first_fit():
    G = nx.Graph(nx.karate_club_graph().edges)
    seeds = {nf.fit(G, seed=seed).n_communities: seed for seed in range(60)}
    assert len(seeds) > 1
    first, second, *_ = (
        frame(nf.bridgeness_stability(G, n_resamples=60, seed=seed)) for seed in seeds.values()
    )
    assert (first.bridge_frequency - second.bridge_frequency).abs().max() < 0.3
    bridges = first[first.role == "bridge"]
    assert bridges.bridge_frequency.equals(bridges.role_frequency)


@pytest.mark.parametrize("n", [60, 1000])
def test_groups_that_chance_would_give_draw_a_warning(n):
    for seed in range(5):
        with pytest.warns(UserWarning, match="no more weight than chance"):
            nf.fuzzify(nx.gnm_random_graph(n, 5 * n, seed=seed), np.arange(n) % 4)


def test_reversed_items_are_named():
    X, scales, _ = planted.answers([5] * 5, 500, 0)
    X[:, 7] *= -1
    with pytest.warns(UserWarning, match=r"those of 7\..*reversed items"):
        nf.fuzzify(np.corrcoef(X.T), scales)
    for R in (abs(np.corrcoef(X.T)), (3 + abs(np.corrcoef(X.T))) / 4):
        assert len(nf.fuzzify(R, scales)) == 25


@needs_data
def test_real_reversed_items():
    with pytest.warns(UserWarning, match="reversed items"):
        nf.fuzzify(pd.DataFrame(datasets.bfi(keyed=False)).corr(), np.arange(25) // 5)


def test_an_item_of_one_factor_has_no_excess():
    """With equal loadings, the exact correlations of a factor model put each item at chance."""
    scales = np.repeat([0, 1], [4, 9])
    R = np.where(scales[:, None] == scales, 0.5, 0.2) + 0.5 * np.eye(13)
    table = frame(nf.describe_nodes(R, nf.fuzzify(R, scales), n_observations=5000))
    assert table.p_value.tolist() == pytest.approx([0.5] * 13)


def test_small_or_clear_groups_draw_no_warning():
    assert len(nf.fuzzify(nx.path_graph(4), [0, 1, 0, 1])) == 4
    assert len(nf.fuzzify(nx.cycle_graph(12), np.arange(12) // 3 % 2)) == 12


@pytest.mark.parametrize("pairs", [[(0, 1), (0, 2), (1, 3)], [(v, v + 1) for v in range(4, 63, 2)]])
def test_a_few_negative_ties_draw_no_warning(pairs):
    """Many in one small group are few overall, and a tenth in every group are nowhere many."""
    groups = np.append([0] * 4, 1 + np.arange(60) // 10)
    A = np.where(groups[:, None] == groups, 1.0, 0.0)
    for u, v in pairs:
        A[u, v] = A[v, u] = -1
    assert len(nf.fuzzify(A, groups)) == 64


@pytest.mark.parametrize("nodes", [None, range(5, 60)])
@pytest.mark.parametrize("resampled", [False, True])
def test_summing_ties_by_community_leaves_the_callers_weights_in_place(nodes, resampled):
    A = nx.to_scipy_sparse_array(MISERABLES, dtype=float)
    before, options = A.copy(), {"resample": lambda _: A, "n_resamples": 2} if resampled else {}
    nf.describe_nodes(A, FOUND.matrix, nodes=nodes, **options)
    nf.describe_communities(A, FOUND.matrix)
    assert np.array_equal(A.data, before.data)
    assert np.array_equal(A.indices, before.indices)
