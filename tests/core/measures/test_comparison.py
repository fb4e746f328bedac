"""`compare_communities` against literal formulas."""

import itertools
import math
from collections import Counter

import igraph as ig
import networkx as nx
import numpy as np
import pytest
from sklearn.metrics import adjusted_rand_score

import nx_fuzzy as nf

METHODS = ["onmi", "omega", "degrees"]


def random_covers(seed, n=40):
    rng = np.random.default_rng(seed)
    return [
        [set(rng.choice(n, rng.integers(1, 30), replace=False).tolist()) for _ in range(count)]
        for count in rng.integers(1, 7, 2)
    ]


def literal_onmi(first, second):
    n = len(set().union(*first, *second))

    def h(count):
        return -count / n * math.log(count / n) if count else 0

    def entropy(x):
        return h(len(x)) + h(n - len(x))

    def given(x, y):
        a, b, c, d = h(n - len(x | y)), h(len(y - x)), h(len(x - y)), h(len(x & y))
        return a + b + c + d - entropy(y) if a + d >= b + c else entropy(x)

    mutual = sum(
        entropy(x) - min(given(x, y) for y in theirs)
        for ours, theirs in [(first, second), (second, first)]
        for x in ours
    )
    return mutual / 2 / max(sum(map(entropy, first)), sum(map(entropy, second)))


def literal_omega(first, second):
    pairs = list(itertools.combinations(set().union(*first, *second), 2))
    a, b = ([sum(u in c and v in c for c in cover) for u, v in pairs] for cover in (first, second))
    chance = sum(count * Counter(b)[j] for j, count in Counter(a).items()) / len(pairs) ** 2
    return (np.mean(np.equal(a, b)) - chance) / (1 - chance)


@pytest.mark.parametrize("seed", range(25))
def test_covers_against_the_formulas(seed):
    first, second = random_covers(seed)
    first.append(set(second[0]))
    assert nf.compare_communities(first, second) == pytest.approx(literal_onmi(first, second))
    omega = nf.compare_communities(first, second, "omega")
    assert omega == pytest.approx(literal_omega(first, second))


def test_a_disjoint_community_can_explain_another():
    first, second = [{0}, set(range(1, 100))], [set(range(40, 100)), set(range(35)), {0, 99}]
    assert nf.compare_communities(first, second) == pytest.approx(literal_onmi(first, second))


def test_against_cdlib():
    cdlib = pytest.importorskip("cdlib", reason="cdlib comes with the benchmark extra")
    from cdlib import evaluation

    for seed in range(5):
        covers = [[*cover, set(range(40)) - cover[0]] for cover in random_covers(seed)]
        theirs = [cdlib.NodeClustering(list(map(list, c)), nx.empty_graph(40)) for c in covers]
        onmi = evaluation.overlapping_normalized_mutual_information_MGH(*theirs).score
        assert nf.compare_communities(*covers) == pytest.approx(onmi)
        omega = evaluation.omega(*theirs).score
        assert nf.compare_communities(*covers, "omega") == pytest.approx(omega)


@pytest.mark.parametrize("counts", [(3, 3), (2, 4), (5, 3)])
def test_degrees_against_all_matchings(counts):
    U, V = (np.random.default_rng(c).dirichlet(np.full(c, 0.4), 30) for c in counts)
    narrow, wide = sorted([U, V], key=lambda x: x.shape[1])
    orders = itertools.permutations(range(wide.shape[1]), narrow.shape[1])
    best = max(np.minimum(narrow, wide[:, order]).sum() / 30 for order in orders)
    assert nf.compare_communities(U, V, "degrees") == pytest.approx(best)


@pytest.mark.slow
def test_omega_of_large_partitions_is_the_adjusted_rand_index():
    first = np.arange(300_000) % 3
    second = np.where(np.random.default_rng(0).random(300_000) < 0.8, first, 3)
    expected = adjusted_rand_score(first, second)
    assert nf.compare_communities(first, second, "omega") == pytest.approx(expected)


@pytest.mark.parametrize("method", METHODS)
def test_any_two_forms_of_one_result_agree(method):
    G = nx.les_miserables_graph()
    partition, g = nf.fit(G, seed=0), ig.Graph.from_networkx(G, vertex_attr_hashable="name")
    others = [partition.memberships, partition.to_pandas().iloc[::-1, ::-1], partition.matrix]
    for other in [*others, nf.fit(g, seed=0)]:
        assert nf.compare_communities(partition, other, method) == pytest.approx(1)
    assert nf.compare_communities([{1, 2}], [{1, 2}], method) == 1


def test_nodes_left_out():
    found = {"a": 0, "b": 0, "c": 1, "d": 1, "e": 1}
    for known in ([{"a", "b"}, {"c"}], {"a": "x", "b": "x", "c": "y", "d": None}):
        assert nf.compare_communities(found, known, "degrees") == 1
        expected = literal_onmi([set("ab"), set("cde")], [set("ab"), {"c"}])
        assert nf.compare_communities(found, known) == pytest.approx(expected)
    with pytest.raises(nf.FuzzyInputError, match="no node in common"):
        nf.compare_communities(found, [{1, 2}])
    with pytest.raises(nf.FuzzyInputError, match="'omega'"):
        nf.compare_communities(found, found, "nmi")


@pytest.mark.parametrize("seed", range(5))
def test_degrees_against_the_dense_assignment(seed):
    from scipy.optimize import linear_sum_assignment

    rng = np.random.default_rng(seed)
    labels = np.append(rng.integers(6, size=40), 6 + np.arange(20))  # the last are alone
    other = np.where(rng.random(60) < 0.5, labels, rng.integers(12, size=60))
    shared = np.eye(26)[labels].T @ np.eye(26)[other]
    expected = shared[linear_sum_assignment(shared, maximize=True)].sum() / 60
    assert nf.compare_communities(labels, other, "degrees") == pytest.approx(expected)
