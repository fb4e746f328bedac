"""Communities through change."""

import pickle
import tracemalloc

import datasets
import igraph as ig
import joblib
import networkx as nx
import numpy as np
import planted as graphs
import pytest
import scipy.sparse as sp
from sklearn.metrics import adjusted_mutual_info_score as ami
from support import (
    both_models,
    both_models_slowly,
    karate,
    labels_of,
    needs_data,
    planted,
    random_graphs,
)

import nx_fuzzy as nf

FOUR = np.arange(200) // 50
SPLIT = np.where(np.arange(200) < 20, 4, FOUR)
CHANGES = {
    "split": (FOUR, SPLIT),
    "merge": (SPLIT, FOUR),
    "birth": (FOUR, np.where(np.arange(200) % 50 < 10, 4, FOUR)),
    "move": (FOUR, np.where(np.arange(200) < 6, 1, FOUR)),
}


def keys_of(partition):
    return {v: max(row, key=row.get) for v, row in partition.memberships.items()}


def cliques(*groups):
    return nx.compose_all([nx.complete_graph(group) for group in groups])


@both_models
@pytest.mark.parametrize("count", [None, 2])
def test_an_unchanged_graph_keeps_its_result(model, count):
    G = nx.les_miserables_graph()
    G.add_node("nobody")
    before = nf.fit(G, count, model=model, seed=0)
    H = nx.Graph()
    H.add_nodes_from(reversed(list(G)))
    H.add_edges_from(G.edges(data=True))
    after = nf.refit(H, pickle.loads(pickle.dumps(before)), seed=1)
    assert (after.memberships, after.model) == (before.memberships, model)


@pytest.mark.parametrize(
    "G", [karate(), nx.les_miserables_graph(), planted([30] * 6, 0.4, 0.03)[0]]
)
@pytest.mark.parametrize("options", [{}, {"resolution": 0.5}, {"n_communities": 2}])
def test_an_unchanged_graph_keeps_the_keys_of_its_attribute(G, options):
    G, before = G.copy(), nf.fit(G, seed=0, **options)
    nf.annotate(G, before)
    assert keys_of(nf.refit(G, "memberships", seed=1)) == keys_of(before)


@both_models
@pytest.mark.parametrize("seed", range(3))
def test_those_who_stay_keep_their_key(model, seed):
    G, labels = planted([50] * 8, 0.3, 0.02, seed)
    leave, arrive = range(0, 400, 20), range(7, 400, 20)
    before = nf.fit(nx.restricted_view(G, arrive, []), model=model, seed=seed)
    after = nf.refit(nx.restricted_view(G, leave, []), before, seed=seed)
    old, new = keys_of(before), keys_of(after)
    # The paper's model often cuts one group in two, and that cut does not last.
    least = 0.97 if model == "modularity" else 0.9
    assert np.mean([old[v] == new[v] for v in old.keys() & new.keys()]) >= least
    assert ami(labels[list(new)], list(new.values())) > least
    assert (after.n_communities, after.resolution) == (before.n_communities, before.resolution)
    assert len(set(after.communities) - set(before.communities)) <= (model == "similarity")


@both_models
@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("seed", range(2))
def test_refit_sees_a_change(change, model, seed):
    old, new = CHANGES[change]
    before = nf.fit(graphs.groups(old, 0.5, 0.02, 0), model=model, seed=seed)
    after = nf.refit(graphs.groups(new, 0.5, 0.02, 1), before, seed=seed)
    assert 0 <= after.n_communities - len(set(new)) <= (model == "similarity")
    assert ami(new, labels_of(after)) > (0.97 if model == "modularity" else 0.9)
    stayed = old == new
    assert (labels_of(after)[stayed] == labels_of(before)[stayed]).mean() > 0.97


def test_keys_through_a_merge_a_split_and_an_end():
    a, b, c = range(12), range(12, 20), range(20, 30)
    first = nf.fit(cliques(a, b, c), seed=0)
    merged = nf.refit(cliques(range(20), c), first)
    assert (keys_of(merged)[12], merged.communities) == (0, (0, 1))
    split = nf.refit(cliques(range(7), range(7, 20), c), pickle.loads(pickle.dumps(merged)))
    assert [keys_of(split)[v] for v in (0, 7, 20)] == [3, 0, 1]
    empty = nf.refit(nx.Graph(), split)
    assert nf.refit(cliques("xyz"), empty).communities == (4,)


def test_every_call_respects_the_keys():
    G = cliques(range(5), range(4, 9))
    after = nf.refit(G, {v: 3 if v < 5 else 7 for v in G}, seed=0)
    assert after.communities == tuple(after.to_pandas().columns) == (3, 7)
    assert list(after.memberships[4]) == list(nf.describe_communities(G, after)) == [3, 7]
    assert [text.get_text() for text in nf.draw(G, after).get_legend().get_texts()] == ["3", "7"]
    assert "<td>7</td>" in after._repr_html_()
    assert nf.plot_selection(after).lines
    nf.annotate(G, after)
    assert (G.nodes[8]["community"], G.nodes[8]["membership7"]) == (7, 1)


def test_igraph_vertices_are_matched_by_name():
    g = ig.Graph.Formula("a-b-c-a, d-e-f-g-d-f, e-g")
    h = ig.Graph.Formula("x-g-f-e-d-g-e, d-f, c-b-a-c")
    cover = nf.community_fuzzy(g, seed=0)
    expected = [0, 0, 0, 0, 0, 1, 1, 1]
    for previous in (cover, pickle.loads(pickle.dumps(cover.partition)), cover.as_clustering()):
        assert labels_of(nf.refit(h, previous)).tolist() == expected
    assert labels_of(nf.fit_snapshots([g, h], seed=0)[1]).tolist() == expected
    assert list(nf.FuzzyVertexCover(h, nf.refit(h, cover))) == [[0, 1, 2, 3, 4], [5, 6, 7]]
    h.vs[0]["name"] = "a"
    with pytest.raises(nf.FuzzyInputError, match="several vertices"):
        nf.refit(h, cover)


def test_a_large_graph_is_refitted_where_it_changed():
    A, labels = graphs.large(100_000, shuffled=False)
    before, A = nf.fit(A, seed=0), A.tolil()
    A[:60, 60:100] = A[60:100, :60] = 0
    for block in (slice(0, 60), slice(60, 100)):
        A[block, block] = graphs.groups(np.zeros(block.stop - block.start), 0.4, 0, 0)
    after = nf.refit(A.tocsr(), before, seed=0)
    assert set(labels_of(after)[60:100]) == {before.n_communities}
    assert (labels_of(after) == labels_of(before))[labels > 0].mean() > 0.999


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_shows_within_one_snapshot(change):
    truths = [CHANGES[change][t >= 4] for t in range(8)]
    results = nf.fit_snapshots(
        [graphs.groups(x, 0.3, 0.02, t) for t, x in enumerate(truths)], seed=0
    )
    clear = [0, 1, 2, 5, 6, 7]
    pooled = np.concatenate([labels_of(results[t]) for t in clear])
    assert min(ami(truths[t], labels_of(results[t])) for t in clear) > 0.98
    assert ami(np.concatenate([truths[t] for t in clear]), pooled) > 0.98


@pytest.mark.parametrize("step", [1, -1], ids=["split", "merge"])
def test_borrowed_ties_do_not_hide_the_split_of_one_group_in_many(step):
    whole = np.arange(400) // 50
    truths = ([whole] * 4 + [np.where(np.arange(400) < 24, 8, whole)] * 4)[::step]
    series = [graphs.groups(x, 0.3, 0.02, t) for t, x in enumerate(truths)]
    counts = [result.n_communities for result in nf.fit_snapshots(series, seed=0)]
    assert counts == [len(set(x)) for x in truths]


@random_graphs
def test_memory_from_nothing_to_all():
    series = [graphs.groups(FOUR, 0.08, 0.025, t) for t in range(6)]
    alone, some, one = (nf.fit_snapshots(series, memory=m, seed=0) for m in (0, 0.5, 1))
    assert nf.compare_communities(alone[2], nf.fit(series[2], seed=0), "degrees") > 0.99
    assert ami(FOUR, labels_of(alone[2])) < 0.5 < 0.8 < ami(FOUR, labels_of(some[2]))
    assert all(result.memberships == one[0].memberships for result in one)
    assert one[3].modularity == pytest.approx(nf.fuzzy_modularity(series[3], one[3]))


@both_models_slowly
@pytest.mark.parametrize("memory", [0, 0.5, 1])
@pytest.mark.parametrize("options", [{}, {"min_size": 2}])
def test_nodes_come_and_go(model, memory, options):
    series = [cliques("abcde", "fghi"), nx.Graph(), cliques("ihgf", "xyz"), cliques("abcd", "xyz")]
    results = nf.fit_snapshots(iter(series), memory=memory, model=model, seed=0, **options)
    assert [result.nodes for result in results] == [tuple(G) for G in series]
    assert [result.communities for result in results] == [(0, 1), (), (1, 2), (0, 2)]
    assert nf.fit_snapshots([]) == []
    assert [r.n_communities for r in nf.fit_snapshots(series, n_communities=2)][:2] == [2, 0]


@pytest.mark.slow
def test_workers_and_dask_give_the_same_snapshots(capsys):
    from distributed import Client

    series = [graphs.groups(FOUR, 0.2, 0.03, t) for t in range(3)]
    expected = nf.fit_snapshots(series, seed=0, progress=True)
    assert "snapshot 3/3" in capsys.readouterr().err
    assert nf.fit_snapshots(series, seed=0, n_jobs=2) == expected
    with Client(processes=False, dashboard_address="127.0.0.1:0"), joblib.parallel_config("dask"):
        assert nf.fit_snapshots(series, seed=0) == expected


def test_refusals():
    G = karate()
    with pytest.raises(TypeError, match="list of graphs"):
        nf.fit_snapshots(G)
    with pytest.raises(TypeError, match=r"graphs\[1\]"):
        nf.fit_snapshots([G, "x"])
    with pytest.raises(nf.FuzzyInputError, match="memory"):
        nf.fit_snapshots([G], memory=2)
    with pytest.raises(nf.FuzzyInputError, match="fixed does not apply"):
        nf.refit(G, nf.fit(G), fixed={0: 0})


def test_a_snapshots_own_ties_outweigh_borrowed_ones():
    G = nx.ring_of_cliques(4, 6)
    H = nx.compose(G, nx.complete_graph(12))
    for seed in range(3):
        counts = [result.n_communities for result in nf.fit_snapshots([G, G, H, G, G], seed=seed)]
        assert counts == [4, 4, 3, 4, 4]


@pytest.mark.slow
@pytest.mark.parametrize("signed", [False, True])
def test_a_sum_of_sparse_snapshots_is_not_thinned(signed):
    series = [nx.planted_partition_graph(2, 30, 0.15, 0.01, seed=t) for t in range(30)]
    for t, G in enumerate(series if signed else ()):
        G.add_edge(t, 59 - t, weight=-1)
    for memory in (0.9, 1):
        assert {x.neighbors for x in nf.fit_snapshots(series, memory=memory, seed=0)} == {None}


@pytest.mark.parametrize("sparse", [False, True])
def test_a_generator_may_refill_one_matrix(sparse):
    R, labels = graphs.correlations([300] * 4, seed=0, observations=60)
    orders = [np.random.default_rng(t).permutation(1200) for t in range(2)]

    def refill():
        matrix = sp.csr_array(R) if sparse else R.copy()
        for order in orders:
            (matrix.data if sparse else matrix.reshape(-1))[:] = R[np.ix_(order, order)].ravel()
            yield matrix

    for order, result in zip(orders, nf.fit_snapshots(refill(), memory=0, seed=0), strict=True):
        assert ami(labels[order], labels_of(result)) > 0.95


@pytest.mark.slow
def test_dense_snapshots_are_summed_as_sparse_ones_are():
    series = [graphs.correlations([260] * 4, seed=t, observations=20)[0] for t in range(2)]
    dense, sparse = (nf.fit_snapshots(x, seed=0) for x in (series, map(sp.csr_array, series)))
    assert dense[1].neighbors == sparse[1].neighbors is not None
    assert dense[1].objective == pytest.approx(sparse[1].objective, rel=1e-4)


@both_models_slowly
def test_a_refit_of_an_unchanged_graph_heeds_its_options(model):
    G = nx.les_miserables_graph()
    pruned = nf.fit(G, model=model, prune=0.2, seed=0)
    assert nf.refit(G, pruned, prune=0, seed=0).matrix.data.min() < 0.05
    with pytest.warns(nf.ConvergenceWarning):
        unfinished = nf.fit(G, model=model, max_iter=1, seed=0)
    assert nf.refit(G, unfinished, seed=0).converged


def test_min_size_holds_where_nodes_are_absent():
    G = nx.ring_of_cliques(3, 6)
    part = nx.restricted_view(G, range(14, 18), [])
    whole, fewer = nf.fit_snapshots([G, part], memory=1, min_size=5, seed=0)
    assert sorted(map(len, nf.dominant_communities(fewer))) == [6, 8]
    assert set(fewer.communities) < set(whole.communities)


@pytest.mark.parametrize("memory", [0, 0.5, 1])
def test_priors_may_name_nodes_that_a_snapshot_lacks(memory):
    series = [cliques("abcd", "wxyz"), cliques("bcd", "wxyz")]
    priors = {"unknown": iter([("a", "w"), ("b", "x")]), "pair_weights": {("a", "b"): 2}}
    results = nf.fit_snapshots(series, memory=memory, n_communities=2, seed=0, **priors)
    assert nf.dominant_communities(results[1]) in (
        [set("bcd"), set("wxyz")],
        [set("wxyz"), set("bcd")],
    )
    with pytest.raises(nf.FuzzyInputError, match="not a node"):
        nf.fit_snapshots(series, memory=memory, unknown=[("a", "nobody")])


@pytest.mark.parametrize("replaced", [0.25, 0.5])
@pytest.mark.parametrize("memory", [0.5, 1])
@pytest.mark.parametrize("as_matrices", [False, True])
@random_graphs
def test_eras_are_not_communities(replaced, memory, as_matrices):
    series, nodes = graphs.turnover(3, 12, 0.7, 0.2, replaced, seed=0)
    if not as_matrices:
        series = [nx.Graph(nx.from_scipy_sparse_array(A).edges) for A in series]
    results = nf.fit_snapshots(series, memory=memory, seed=0)
    found = [keys_of(result)[v] for result, own in zip(results, nodes, strict=True) for v in own]
    assert ami(np.concatenate(nodes) % 3, found) > 0.9


@pytest.mark.parametrize("change", ["split", "merge"])
@pytest.mark.parametrize("seed", range(3))
def test_a_split_or_a_merge_shows_on_time(change, seed):
    truths = [CHANGES[change][t >= 4] for t in range(8)]
    series = [graphs.groups(x, 0.3, 0.02, (seed, t)) for t, x in enumerate(truths)]
    counts = [result.n_communities for result in nf.fit_snapshots(series, seed=seed)]
    assert counts == [len(set(x)) for x in truths]


def test_a_snapshot_that_is_plainly_different_goes_its_own_way():
    halves, eighths = np.arange(160) // 80, np.arange(160) // 20
    series = [graphs.groups(halves, 0.2, 0.02, t) for t in range(5)]
    series[2] = graphs.groups(eighths, 0.7, 0.02, 0)
    assert [x.n_communities for x in nf.fit_snapshots(series, seed=0)] == [2, 2, 8, 2, 2]


@pytest.mark.parametrize("memory", [0, 0.5, 1])
def test_both_sizes_hold_in_every_snapshot(memory):
    G = nx.ring_of_cliques(4, 10)
    series = [G, nx.restricted_view(G, range(14, 20), []), G]
    for found in nf.fit_snapshots(series, memory=memory, min_size=5, max_size=10, seed=0):
        assert all(5 <= len(nodes) <= 10 for nodes in nf.dominant_communities(found))


@pytest.mark.parametrize("memory", [0, 0.5, 1])
def test_snapshots_count_density_in_their_own_mean_weight(memory):
    groups = np.arange(160) // 8
    series = [graphs.groups(groups, 0.9, 0.01, t) * 10**t for t in range(5)]
    for found in nf.fit_snapshots(series, memory=memory, density=0.5, seed=0):
        assert (found.density, ami(groups, labels_of(found)) > 0.98) == (0.5, True)


@pytest.mark.parametrize("bounds", [{"max_size": 20}, {"min_size": 8, "max_size": 30}])
def test_a_result_remembers_its_sizes(bounds):
    G = nx.powerlaw_cluster_graph(1000, 2, 0.6, seed=1)
    before = pickle.loads(pickle.dumps(nf.fit(G, seed=0, **bounds)))
    assert nf.refit(G, before, seed=1, **bounds) == nf.refit(G, before) == before
    for edge in [(0, 999), (500, 700), (3, 40)]:
        after = nf.refit(nx.compose(G, nx.Graph([edge])), before, seed=1)
        assert np.count_nonzero(labels_of(after) != labels_of(before)) <= 5
        sizes = list(map(len, nf.dominant_communities(after)))
        assert bounds.get("min_size", 1) <= min(sizes) <= max(sizes) <= bounds.get("max_size", 999)


def test_a_refit_can_drop_the_ceiling():
    G = nx.ring_of_cliques(4, 10)
    cut = nf.fit(G, max_size=5, seed=0)
    assert (cut.n_communities, nf.refit(G, cut, max_size=None, seed=0).n_communities) == (8, 4)
    assert nf.refit(G, cut, n_communities=2, seed=0).n_communities == 2


def test_a_community_that_has_fused_leaves_no_shares_behind():
    apart = nx.disjoint_union_all(map(nx.complete_graph, [12, 10, 8]))
    merged = nx.disjoint_union_all(map(nx.complete_graph, [22, 8]))
    after = nf.refit(merged, nf.fit(apart, seed=1), seed=1)
    assert (after.communities, nf.find_bridges(merged, after)) == ((0, 2), {})
    assert after.memberships[15] == {0: 1.0}


@both_models_slowly
def test_a_refit_remembers_its_options(model):
    G = nx.les_miserables_graph()
    options = {"prune": 0.3} | ({"similarity": "cosine"} if model == "similarity" else {})
    before = pickle.loads(pickle.dumps(nf.fit(G, model=model, seed=0, **options)))
    G.add_edge("Valjean", "Enjolras", weight=9)
    after = nf.refit(G, before, seed=0)
    assert after == nf.refit(G, before, seed=0, **options) != nf.refit(G, before, seed=0, prune=0)
    G.add_edge("Valjean", "Enjolras", weight=5)
    assert nf.refit(G, after, seed=0) == nf.refit(G, after, seed=0, **options)


def test_a_refit_names_the_priors_that_it_cannot_remember():
    G = karate()
    before = nf.fit(G, unknown=[(0, 33)], seed=0)
    assert nf.refit(G, before) == before
    G.add_edge(5, 30)
    with pytest.warns(UserWarning, match="Pass unknown again"):
        nf.refit(G, before, seed=0)
    assert nf.refit(G, before, unknown=None, seed=0).model == "similarity"


@pytest.mark.parametrize("level", [{"density": 0.5}, {"resolution": 4}, {"n_communities": 3}])
def test_a_new_level_chooses_its_own_smoothing_and_neighbors(level):
    for G in (graphs.mixture("pairs", 0, 300)[0], graphs.questionnaire(3, 20, 0)[0]):
        after, fresh = nf.refit(G, nf.fit(G, seed=0), seed=0, **level), nf.fit(G, seed=0, **level)
        assert (after.smoothing, after.neighbors) == (fresh.smoothing, fresh.neighbors)
        assert nf.compare_communities(after, fresh, "degrees") == pytest.approx(1)


@pytest.mark.parametrize("options", [{}, {"min_size": 40}])
@pytest.mark.parametrize("seed", range(3))
def test_a_refit_of_an_unchanged_graph_moves_nobody(options, seed):
    G = nx.powerlaw_cluster_graph(1000, 2, 0.6, seed=seed)
    before = nf.fit(G, seed=0, **options)
    for previous in (before, before.memberships):
        assert keys_of(nf.refit(G, previous, seed=1, **options)) == keys_of(before)
    assert keys_of(nf.refit(G, before, prune=0.2, seed=1)) == keys_of(before)


@pytest.mark.parametrize("change", CHANGES)
def test_a_refit_from_a_dict_sees_a_change(change):
    old, new = CHANGES[change]
    before = nf.fuzzy_communities(graphs.groups(old, 0.5, 0.02, 0), seed=0)
    assert ami(new, labels_of(nf.refit(graphs.groups(new, 0.5, 0.02, 1), before, seed=0))) > 0.97


def test_sparse_groups_under_heavy_turnover():
    scores = []
    for seed in range(3):
        series, nodes = graphs.turnover(4, 40, 0.2, 0.03, 0.5, seed)
        results = zip(nf.fit_snapshots(series, seed=seed), nodes, strict=True)
        found = np.concatenate([labels_of(result)[own] for result, own in results])
        scores.append(ami(np.concatenate(nodes) % 4, found))
    assert np.mean(scores) > 0.97


def test_a_split_and_a_move_at_once():
    before = np.arange(300) // 60
    after = np.select([np.arange(300) < 30, np.arange(300) // 20 == 3], [5, 2], before)
    truths = [before] * 5 + [after] * 5
    series = [graphs.groups(x, 8 / 59, 4 / 240, t) for t, x in enumerate(truths)]
    found = np.concatenate([labels_of(result) for result in nf.fit_snapshots(series, seed=0)])
    assert ami(np.concatenate(truths), found) > 0.97


@pytest.mark.slow
def test_memory_is_linear_in_the_length_of_a_series():
    def peak(length):
        rings = [nx.ring_of_cliques(20, 5)] * length
        series = [nx.relabel_nodes(G, lambda v, t=t: v + 80 * t) for t, G in enumerate(rings)]
        tracemalloc.start()
        nf.fit_snapshots(series, memory=0.02, resolution=1, n_init=1, seed=0)
        allocated = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return allocated

    peak(4)
    assert peak(40) < 1.1 * 5 * peak(8)


def share_moved(A, before, previous=None, every=20, **options):
    """The share of the nodes whose key changes when one edge in `every` goes."""
    upper = sp.triu(A, format="coo")
    upper.data[: upper.nnz * bool(every) : every or 1] = 0
    previous = before if previous is None else previous
    after = nf.refit(sp.csr_array(upper + upper.T), previous, seed=1, **options)
    return np.mean(labels_of(after) != labels_of(before))


@needs_data
def test_a_refit_does_not_cut_a_cloud_of_points_in_two():
    A = datasets.matrix("celllines5")
    assert share_moved(A, nf.fit(A, seed=0)) < 0.01


def test_a_refit_keeps_a_coarse_level_although_some_nodes_come_loose():
    A = graphs.groups(np.arange(600) // 30, 0.3, 0.001, 0)
    before = nf.fit(G := nx.Graph(A), 3, seed=0)
    for v in range(0, 600, 30):
        G.remove_edges_from(list(G.edges([v, v + 1])))
        G.add_edge(v, v + 1)
    assert np.mean(labels_of(nf.refit(G, before, seed=1)) != labels_of(before)) < 0.1


@needs_data
def test_a_torn_node_stays_where_a_dict_has_it():
    before = nf.fit(A := datasets.matrix("news_3"), max_size=30, seed=0)
    assert share_moved(A, before, before.memberships, every=0, max_size=30) == 0


def test_a_refit_of_plain_groups_finds_just_the_split():
    after = np.where(np.arange(200) < 25, 4, FOUR)
    before = nf.fit(graphs.groups(FOUR, 0.6, 0.02, 0), seed=0)
    found = nf.refit(graphs.groups(after, 0.6, 0.02, 9), before, seed=0)
    assert ami(after, labels_of(found)) == pytest.approx(1)


def test_a_few_strays_do_not_inherit_a_key():
    before = nf.fit(cliques(range(10), range(10, 20), range(20, 30)), seed=0)
    G = cliques(range(2, 10), [0, 1, 10, *"abcdefg"], [*range(11, 30)])
    after = nf.refit(G, before, seed=0)
    assert keys_of(after)["a"] == 3


@needs_data
def test_a_schools_classes_last_through_its_days():
    matrices = datasets.snapshots("primary_school")
    known = datasets.known_cover("primary_school")
    classes = {v: k for k, nodes in enumerate(known) for v in nodes}
    series = [nx.Graph(nx.Graph(A).edges(data=True)) for A in matrices]
    keys = [item for x in nf.fit_snapshots(series, seed=0) for item in keys_of(x).items()]
    assert ami(*zip(*[(classes[v], key) for v, key in keys if v in classes], strict=True)) > 0.95


def test_a_busy_snapshot_does_not_drown_the_others():
    labels = np.arange(60) // 20
    quiet, noise = graphs.groups(labels, 0.5, 0.02, 0), graphs.groups(labels, 0.2, 0.2, 1)
    for found in nf.fit_snapshots([quiet, 1000 * noise, quiet], seed=0)[::2]:
        assert ami(labels, labels_of(found)) == pytest.approx(1)


@pytest.mark.parametrize(("ties", "moves"), [(6, False), (10, True)])
def test_a_node_with_five_ties_at_home_moves_only_for_many_more(ties, moves):
    G = nx.barbell_graph(12, 0)
    G.remove_edges_from((0, v) for v in range(6, 12))
    before = nf.fit(G, seed=0)
    G.add_edges_from((0, v) for v in range(13, 13 + ties))
    after = keys_of(nf.refit(G, before, seed=0))
    assert after[0] == after[23 if moves else 1] != after[1 if moves else 23]


@pytest.mark.parametrize("seed", [1, 21])  # draws in which another grouping gains by chance
def test_a_refit_keeps_small_groups_that_are_drawn_again(seed):
    known = np.arange(24) // 6
    first, second = (graphs.groups(known, 0.6, 0.1, x) for x in (seed, seed + 99))
    found = nf.refit(second, nf.fuzzify(first, known), seed=0)
    assert ami(known, labels_of(found)) == pytest.approx(1)


def test_a_snapshot_of_a_few_ties_keeps_the_groups():
    G = nx.Graph(graphs.groups(np.arange(60) // 20, 0.5, 0.02, 0))
    few = nx.Graph(nx.gnm_random_graph(60, 20, seed=0).edges)
    assert nf.fit_snapshots([G, G, few, G, G], seed=0)[2].n_communities == 3


def test_a_refit_from_labels_keeps_their_level():
    before = nf.fit(A := nx.to_scipy_sparse_array(nx.les_miserables_graph()), 2, seed=0)
    assert share_moved(A, before, labels_of(before), every=0) == 0


def test_snapshots_whose_only_edge_is_negative():
    G = nx.Graph([(0, 1, {"weight": -1})])
    assert [x.n_communities for x in nf.fit_snapshots([G, G, G], seed=0)] == [2, 2, 2]
