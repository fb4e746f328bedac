"""The table of nodes, and the test against chance."""

import tracemalloc

import datasets
import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import planted
import pytest
import scipy.sparse as sp
from scipy.stats import binom, false_discovery_control
from support import CLASSES, needs_data, random_graph, random_graphs

import nx_fuzzy as nf
from nx_fuzzy.core.measures.design_effect import design_effect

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
    assert list(everyone) == sorted(table, key=lambda v: (-round(table[v]["score"], 6), len(v), v))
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


CLUMPS = {
    "papers of up to 4": lambda seed: planted.coauthors(2500, 4, seed)[0],
    "papers of up to 6, unweighted": lambda seed: planted.coauthors(1200, 6, seed, 0, False)[0],
    "papers of up to 12": lambda seed: planted.coauthors(600, 12, seed)[0],
    "friends of friends": lambda seed: planted.friends_of_friends(1, seed),
    "thresholded correlations": planted.thresholded,
}


@pytest.mark.parametrize("case", CLUMPS)
def test_clumps_of_ties_make_no_bridges(case):
    assert sum(bool(nf.find_bridges(CLUMPS[case](s), fdr=0.05, seed=0)) for s in range(6)) <= 1


def test_authors_in_two_fields_pass():
    graphs = [planted.coauthors(2500, 6, seed, bridges=15) for seed in range(4)]
    found = [set(nf.find_bridges(A, fdr=0.05, seed=0)) for A, _ in graphs]
    hits = sum(len(ours & known) for ours, (_, known) in zip(found, graphs, strict=True))
    assert hits >= 0.88 * max(60, sum(map(len, found)))


def test_effective_ties_against_the_literal_sums():
    A, labels = planted.coauthors(1000, 4, 0)[0], np.arange(500) // 100
    table, A = frame(nf.describe_nodes(A, nf.fuzzify(A, labels))), A.toarray()
    k, h = A.sum(axis=1), (A**2).sum(axis=1) / np.maximum(A.sum(axis=1), 1)
    effects = (k / np.maximum(h, 1))[k > 0] / table.effective_ties[k > 0]
    assert 1.5 < effects.min() == pytest.approx(effects.median())

    suspects = np.argsort(-(A * (labels[:, None] != labels)).sum(axis=1))[:40]
    counts = (A > 0) @ np.eye(5)[labels]
    ends, excess, variances = np.eye(5)[labels].T @ counts, 0, []
    pairs = squares = 0
    for i in suspects:
        near = np.flatnonzero(A[i] * (labels != labels[i]))
        v = np.minimum.outer(A[i, near], A[i, near]) ** 2 * (1 - np.eye(len(near)))
        d = counts[np.ix_(near, labels[near])]
        D, others = (
            ends[np.ix_(labels[near], labels[near])],
            100 - (labels[near, None] == labels[near]),
        )
        tied, untied = d * d.T / D, (others - d) * (others - d.T) / (100 * others - D)
        e = np.minimum(tied / (tied + untied), 0.8)
        pairs += np.array([(v * e).sum(), v.sum()])
        share = (ends[labels[near], labels[i]] - counts[i, labels[near]]) / ends.sum(1)[
            labels[near]
        ]
        squares += A[i, near] ** 2 @ (counts[near, labels[i]] - 1 - share * counts[near].sum(1))
        excess += (v * ((A[np.ix_(near, near)] > 0) - e)).sum() * v.sum() / (v * (1 - e)).sum()
        variances.append(A[i, near].sum() * h[i])
    pooled, _ = design_effect(
        sp.csr_array(A), labels, sp.csr_array(counts), suspects, np.array(variances), 1.0
    )
    assert pooled == pytest.approx(1 + (excess + squares * pairs[0] / pairs[1]) / sum(variances))

    plain = planted.with_bridges([100] * 4, 18, 4, 0, share=0.03)[0]
    assert frame(nf.describe_nodes(plain, seed=0)).effective_ties.tolist() == pytest.approx(
        plain.sum(1).tolist(), rel=0.15
    )


def test_a_hub_and_a_clique_need_only_the_memory_of_their_edges():
    n = 30_000
    G = nx.disjoint_union(nx.cycle_graph(n), nx.complete_graph(400))
    G.add_edges_from((0, v) for v in range(2, len(G)))
    A, U = nx.to_scipy_sparse_array(G), {v: {min(v, n) // 100: 1.0} for v in G}
    tracemalloc.start()
    table = nf.find_bridges(A, U, fdr=0.05)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150 * A.nnz
    assert table == nf.find_bridges(A, U, fdr=0.05)


def test_a_community_of_one_node_is_not_tested():
    A = planted.with_bridges([100] * 4, 20, 4, 0)[0]
    labels = np.r_[4:8, np.arange(4, 400) // 100]
    for memberships in (nf.fit(A, 8, seed=0), nf.fuzzify(A, labels)):
        assert nf.find_bridges(A, memberships, fdr=0.05) == {}


@pytest.mark.parametrize("call", [nf.describe_nodes, nf.bridgeness_stability])
def test_a_resample_that_ignores_its_generator_is_refused(call):
    with pytest.raises(nf.FuzzyInputError, match=r"all the same.*generator"):
        call(R, resample=lambda _: planted.questionnaire(2, 6, 1)[0], seed=0)


def test_a_scale_of_two_items_is_left_untested():
    X, scales, _ = planted.answers([8, 8, 2], 300, 0)
    R = np.corrcoef(X.T)
    with pytest.warns(UserWarning, match="two members.*16, 17"):
        table = frame(nf.describe_nodes(R, nf.fuzzify(R, scales), n_observations=300))
    assert table.p_value[16:].tolist() == [1, 1]
    assert table.p_value[:16].min() < 1


def test_nodes_is_the_population_and_may_be_a_mask():
    G = nf.four_group_graph(seed=1)
    found, mask = nf.fit(G, seed=0), np.arange(1024) % 2 == 1
    with pytest.warns(UserWarning, match="too few fellows.*pick their rows"):
        nf.describe_nodes(G, found, nodes=[1])
    expected = nf.describe_nodes(G, found, nodes=range(1, 1024, 2))
    for form in (mask, mask.tolist(), pd.Series(mask), pd.Series(mask)[::-1]):
        assert nf.describe_nodes(G, found, nodes=form) == expected
    with pytest.raises(nf.FuzzyInputError, match="mask of 2 values"):
        nf.describe_nodes(G, found, nodes=[True, False])


def test_n_observations_needs_the_whole_matrix():
    R = np.corrcoef(np.random.default_rng(0).normal(size=(2, 2000)).repeat(8, axis=0)
                    + np.random.default_rng(1).normal(size=(16, 2000)))  # fmt: skip
    for cut in (R * (R > 0.2), R * (abs(R) > 0.03), sp.csr_array(R * (R > 0.2))):
        with pytest.raises(nf.FuzzyInputError, match="threshold"):
            nf.describe_nodes(cut, n_observations=2000)
    for whole in (R.round(2), abs(R).round(2)):
        assert "p_value" in nf.describe_nodes(whole, n_observations=2000, n_resamples=5)[0]


def test_dense_counts_get_the_test():
    labels = np.arange(60) // 20
    for seed in range(5):
        upper = np.triu(np.random.default_rng(seed).poisson(1 + 9 * (labels[:, None] == labels)), 1)
        assert nf.find_bridges(upper + upper.T, fdr=0.05, seed=0) == {}
    assert nf.describe_nodes(upper + upper.T, seed=0)[0]["effective_ties"] > 10
    assert nf.fit(upper + upper.T, model="poisson", seed=0).n_communities == 3


@pytest.mark.parametrize("n", [12, 1200])
def test_bridge_strength_and_influence(n):
    R, labels = planted.correlations([n // 2] * 2, 0, opposite=True)
    R[0, -1] = R[-1, 0] = 0.5
    memberships = {v: {k: 1.0} for v, k in enumerate(labels.tolist())}
    table, outside = frame(nf.describe_nodes(R, memberships)), R * (labels[:, None] != labels)
    np.testing.assert_allclose(table.bridge_strength, np.abs(outside).sum(axis=1))
    np.testing.assert_allclose(table.bridge_influence, outside.sum(axis=1))
    assert "bridge_strength" not in nf.describe_nodes(1.0 * (R > 0.2), memberships)[0]
