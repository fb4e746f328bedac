"""The one rule from a crisp partition to memberships."""

import datasets
import networkx as nx
import numpy as np
import planted
import pytest
from metrics import labels_of, misplaced
from scipy.optimize import brentq
from support import fit_adjacency, needs_data, random_graphs

import nx_fuzzy as nf


def by_the_formula(A, labels, resolution, density=None):
    """Two rounds of the rule, node by node."""
    A = A / A[A > 0].mean()
    friends, enemies, U = A.clip(0), (-A).clip(0), np.eye(labels.max() + 1)[labels]
    mass = np.ones(len(A)) if density else friends.sum(axis=1)
    chance, apart = np.outer(mass, mass) / (1 if density else mass.sum()), U @ U.T == 0
    background = np.clip(A[apart].sum() / chance[apart].sum(), 0, 1)
    for least in (0.45, 0):
        new = np.zeros_like(U)
        for i, own in enumerate(labels):
            others = np.delete(chance[i], i) @ np.delete(U, i, axis=0)
            w = (friends[i] @ U - background * others).clip(0)
            top = 2 * w - (density or 0) * others
            bottom = 2 * (w + enemies[i] @ U) + (1e-9 if density else resolution * chance[i, i])

            has = (w > 0) | (np.arange(len(w)) == own)

            def row(x, top=top, bottom=bottom, has=has):
                return ((top + x) / bottom).clip(0) * has

            u = row(brentq(lambda x, row=row: row(x).sum() - 1, -1e4, 1e4, xtol=1e-15))
            u[own] = u.max()
            new[i] = u * (u >= least * u.max())
        U = new / new.sum(axis=1, keepdims=True)
    return U


SIGNED = nx.les_miserables_graph()
SIGNED.add_edges_from([("Valjean", "Javert"), ("Marius", "Eponine")], weight=-4)


@pytest.mark.parametrize(
    ("G", "options"),
    [
        (nx.karate_club_graph(), {}),
        (nx.Graph(list(nx.les_miserables_graph().edges)), {"n_communities": 4}),
        (SIGNED, {"resolution": 1.5}),
        (nx.relaxed_caveman_graph(5, 7, 0.15, seed=1), {"density": 0.3}),
    ],
)
def test_against_the_dense_formula(G, options):
    found = nf.fit(G, prune=0, smoothing=0, seed=0, **options)
    U = found.matrix.toarray()
    expected = by_the_formula(fit_adjacency(G), U.argmax(axis=1), found.resolution, found.density)
    assert (U > 0).sum() > len(G)
    np.testing.assert_allclose(U, expected, atol=1e-5)


def test_given_groups_and_pins_take_the_same_rule():
    G = nx.les_miserables_graph()
    found = nf.fit(G, 4, seed=0)
    labels = nf.dominant_communities(found)
    assert misplaced(nf.fuzzify(G, labels), found) < 0.002
    pins = {"Myriel": found.memberships["Napoleon"]}
    assert misplaced(nf.fit(G, initial=labels, fixed=pins, seed=0), found) < 0.02


def test_max_iter_counts_the_partition_and_the_two_rounds():
    G, options = nx.karate_club_graph(), {"smoothing": 0, "seed": 0}
    whole = nf.fit(G, **options)
    assert (whole.n_iter, whole.converged) == (3, True)
    assert nf.fit(G, max_iter=3, tol=0.5, **options) == whole
    with pytest.warns(nf.ConvergenceWarning):
        assert nf.fit(G, max_iter=1, **options).matrix.nnz == 34 < whole.matrix.nnz


@pytest.mark.parametrize("seed", range(3))
def test_unequal_groups(seed):
    A, shares = planted.unequal(seed)
    assert misplaced(nf.fit(A, 3, seed=0), shares) < 0.04
    assert misplaced(nf.fuzzify(A, shares.argmax(axis=1)), shares) < 0.04


def test_ties_to_a_large_group_earn_a_share_in_it():
    chances = [[0.5, 0.1, 0.1], [0.1, 0.6, 0.1], [0.1, 0.1, 0.8]]
    G = nx.stochastic_block_model([48, 19, 4], chances, seed=0)
    G.remove_edges_from(list(G.edges(48)))
    G.add_edges_from((48, v) for v in [*range(10), *range(49, 59), 67])
    row = nf.fuzzify(G, "block")[48]
    assert row[0] >= 0.2
    assert 2 not in row


@random_graphs  # with all ties, the groups last for one resolution only
@pytest.mark.parametrize("neighbors", ["auto", None])
@pytest.mark.parametrize("sizes", [(9, 7), (12, 6), (36, 15)])
def test_an_item_of_either_scale_may_load_on_the_other(sizes, neighbors):
    loadings = np.repeat(np.eye(2), sizes, axis=0)
    loadings[0, 1] = loadings[sizes[0], 0] = 0.7
    C = loadings @ [[1, 0.4], [0.4, 1]] @ loadings.T + np.eye(sum(sizes))
    R = C / np.sqrt(np.outer(C.diagonal(), C.diagonal()))
    given = nf.fuzzify(R, np.repeat([0, 1], sizes), neighbors=neighbors)
    for found in (given, nf.fit(R, neighbors=neighbors, seed=0)):
        assert set(nf.find_bridges(R, found)) == {0, sizes[0]}


@pytest.mark.parametrize("chances", [(0.3, 0.01), (0.4, 0.02), (0.8, 0.02)])
@pytest.mark.parametrize("seed", range(3))
def test_a_thinly_spread_hub_is_not_pure(chances, seed):
    A = planted.with_hub(*chances, seed)
    found = nf.fit(A, seed=0)
    scores = nf.bridgeness(A, found, centrality="degree")
    assert len(found.memberships[0]) > 2
    assert 0 in sorted(scores, key=scores.get)[-5:]


@pytest.mark.parametrize("count", [None, 2])
def test_the_connector_of_two_cliques_is_half_and_half(count):
    for k in [*range(3, 13), 40]:
        found = nf.fuzzy_communities(nx.barbell_graph(k, 1), count, seed=k)
        assert found[k] == pytest.approx({0: 0.5, 1: 0.5}, abs=1e-6), k


@pytest.mark.parametrize("smoothing", [0, 0.5, 0.99])
@pytest.mark.parametrize("prune", [0, 0.05, 0.6])
def test_nothing_after_the_sizes_changes_a_community(smoothing, prune):
    for G in (nx.star_graph(30), nx.les_miserables_graph()):
        options = {"density": 0.5, "max_size": 5, "seed": 0}
        found = nf.dominant_communities(nf.fit(G, smoothing=smoothing, prune=prune, **options))
        assert max(map(len, found)) <= 5
        plain = nf.dominant_communities(nf.fit(G, **options))
        assert set(map(frozenset, found)) == set(map(frozenset, plain))


def assert_names_do_not_matter(A, labels):
    names = np.random.default_rng(0).permutation(labels.max() + 1).tolist()
    groups = {v: k for v, k in enumerate(labels.tolist()) if k >= 0}
    first = nf.fuzzify(A, groups, seed=0)
    second = nf.fuzzify(A, {v: names[k] for v, k in groups.items()}, seed=0)
    assert misplaced(first, second) < 1e-6
    assert list(nf.find_bridges(A, first, top=10)) == list(nf.find_bridges(A, second, top=10))


def test_the_names_of_groups_do_not_matter():
    G = nx.random_geometric_graph(800, 0.07, seed=0)
    G.add_edges_from(nx.gnm_random_graph(800, 1200, seed=0).edges)
    labels = labels_of(nf.fit(G, 12, seed=0), 800)
    assert_names_do_not_matter(G, labels)
    assert_names_do_not_matter(G, np.where(np.arange(800) % 3, labels, -1))


@needs_data
def test_the_names_of_real_groups_do_not_matter():
    A = datasets.matrix("yeast_function")
    assert_names_do_not_matter(A, labels_of(datasets.known_cover("yeast_function"), A.shape[0]))
