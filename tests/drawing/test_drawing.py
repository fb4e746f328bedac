import html
import itertools

import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import planted as graphs
import pytest
from mpl_toolkits.axes_grid1 import Grid
from scipy.spatial.distance import cdist, pdist
from support import both_models, karate, planted

import nx_fuzzy as nf


def test_a_pie_shows_the_degrees():
    G = nx.empty_graph(1)
    ax = nf.draw(G, {0: {0: 0.25, 1: 0.75}}, pos={0: (0, 0)}, node_size=20_000, with_labels=False)
    colours = [patch.get_facecolor() for patch in ax.get_legend().get_patches()]
    ax.get_legend().remove()
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba()) / 255
    small, large = (np.isclose(pixels, colour, atol=0.01).all(axis=2).sum() for colour in colours)
    assert large / small == pytest.approx(3, rel=0.03)


@pytest.mark.parametrize("convert", [nx.Graph, ig.Graph.from_networkx])
def test_plots_use_the_axes_given(convert):
    G = convert(karate())
    partition = nf.fit(G, seed=0)
    _, axes = plt.subplots(1, 4)
    assert nf.draw(G, partition, ax=axes[0]) is axes[0]
    assert len(axes[0].texts) == 34

    shaded = nf.draw(G, partition, shade=1, ax=axes[1]).collections[-1].get_array()
    np.testing.assert_array_equal(shaded, partition.matrix.toarray()[:, 1])
    shaded = nf.draw(G, partition, shade="bridgeness", centrality="degree", ax=axes[2])
    expected = nf.bridgeness(G, partition, centrality="degree")
    assert shaded.collections[-1].get_array().tolist() == list(expected.values())

    names = {text.get_text() for text in nf.plot_bridgeness(G, partition, ax=axes[3]).texts} - {""}
    assert names == {str(v) for v, role in nf.node_roles(G, partition).items() if role != "regular"}


@both_models
def test_the_chosen_count_is_marked(model):
    partition = nf.fit(nx.les_miserables_graph(), model=model, seed=0)
    curve, mark = nf.plot_selection(partition).lines
    assert dict(curve.get_xydata()) == partition.selection
    assert mark.get_xdata() == [partition.n_communities]


def test_thirty_communities_get_thirty_colours_and_numbers():
    G = nx.ring_of_cliques(30, 3)
    ax = nf.draw(G, [v // 3 for v in G], pos=nx.circular_layout(G))
    assert len({patch.get_facecolor() for patch in ax.get_legend().get_patches()}) == 30
    assert [text.get_text() for text in ax.texts] == list(map(str, range(30)))


def test_labels_are_text_not_formulas():
    names = ["_a", r"$\frac$", r"$\oops{$", "$x_1$", "b\\"]
    G, keys = nx.path_graph(names), ["_hidden", r"$\bad$"]
    memberships = {v: {keys[k > 2]: 1} for k, v in enumerate(names)}
    memberships[names[2]] = dict.fromkeys(keys, 0.5)
    figure, axes = plt.subplots(1, 3)
    nf.draw(G, memberships, ax=axes[0])
    nf.draw(G, memberships, shade=keys[1], ax=axes[1])
    nf.plot_bridgeness(G, memberships, ax=axes[2])
    figure.canvas.draw()
    texts = [*axes[0].texts, *axes[0].get_legend().get_texts(), axes[2].texts[0]]
    assert [text.get_text() for text in texts] == [*names, *sorted(keys), names[2]]
    assert not any(text.get_parse_math() for text in texts)


@pytest.mark.parametrize("n", [0, 1, 3])
def test_graphs_without_edges_can_be_plotted(n):
    G = nx.empty_graph(n)
    partition = nf.fit(G)
    figure, axes = plt.subplots(1, 5)
    nf.draw(G, partition, ax=axes[0])
    nf.draw(G, partition, marks="communities", ax=axes[3])
    nf.plot_matrix(G, partition, ax=axes[4])
    nf.plot_bridgeness(G, partition, ax=axes[1])
    nf.plot_selection(partition, ax=axes[2])
    figure.canvas.draw()
    assert len(axes[0].texts) == n


def test_plots_work_in_a_subfigure():
    partition = nf.fit(karate(), seed=0)
    axes = plt.figure().subfigures(1, 2)[0].subfigures(2, 1)[0].subplots(1, 3)
    assert nf.plot_bridgeness(karate(), partition, ax=axes[0]).texts
    assert nf.draw(karate(), partition, shade="bridgeness", ax=axes[1]).texts
    assert nf.plot_selection(partition, ax=axes[2]).lines


def positions(ax):
    return np.asarray(ax.collections[1].get_offsets())


@pytest.mark.parametrize("size", [25, 150])
def test_communities_separate_with_the_bridge_between(size):
    G, labels = planted([size] * 3, 10 / size, 0.2 / size)
    G.add_edges_from(("bridge", v) for v in [*range(8), *range(size, size + 8)])
    G.add_nodes_from(f"alone{k}" for k in range(size))
    ax = nf.draw(G, nf.fit(G, seed=0))
    points = positions(ax)
    centres = np.array([points[: 3 * size][labels == k].mean(axis=0) for k in range(3)])
    assert (cdist(points[: 3 * size], centres).argmin(axis=1) == labels).mean() > 0.97
    detour = cdist(points[[3 * size]], centres[:2]).sum() / cdist(centres, centres)[0, 1]
    assert detour < 1.3
    assert np.ptp(points[: 3 * size, 0]) > 0.6 * np.ptp(points[:, 0])
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["0", "1", "2"]
    assert "bridge" in [text.get_text() for text in ax.texts]


@pytest.mark.parametrize("options", [{}, {"shade": "bridgeness"}])
def test_a_large_graph_gets_a_mark_per_community(options):
    A, labels = graphs.large(110_000)
    ax = nf.draw(A, labels, **options)
    assert len(positions(ax)) == 110
    assert 110 <= len(ax.collections[0].get_segments()) <= 250  # two each, and ties


def test_marks_lie_at_the_mean_of_given_positions():
    pos = {v: (v, 2 * v) for v in range(4)}
    ax = nf.draw(nx.path_graph(4), [{0, 1}, {2, 3}], pos=pos, marks="communities")
    assert positions(ax).tolist() == [[0.5, 1], [2.5, 5]]


def test_negative_ties_are_drawn_apart():
    G = nx.path_graph(4)
    G.add_edge(0, 3, weight=-1)
    friendly, hostile, *_ = nf.draw(G, nf.fit(G, seed=0)).collections
    assert (len(friendly.get_segments()), len(hostile.get_segments())) == (3, 1)


def test_the_heat_map_is_in_blocks():
    R, labels = graphs.correlations([10, 20, 15], seed=0)
    order = np.random.default_rng(0).permutation(45)
    ax = nf.plot_matrix(R[np.ix_(order, order)], labels[order])
    inverse = order[np.argsort(labels[order], kind="stable")]
    np.testing.assert_allclose(
        ax.images[0].get_array(), (R - np.eye(45))[np.ix_(inverse, inverse)], atol=1e-12
    )
    strip = ax.child_axes[0].images[0].get_array()
    assert np.flatnonzero(np.diff(strip[0], axis=0).any(axis=1)).tolist() == [9, 29]


def test_a_flow_has_a_ribbon_for_each_way_taken():
    first, second = [set("abcd"), set("ef")], {"a": 0, "b": 0, "c": 5, "e": 5, "z": 6}
    ax = nf.plot_flow([first, second, {}], max_communities=2)
    assert len(ax.collections) == 3
    assert [[round(bar.get_height()) for bar in bars] for bars in ax.containers] == [
        [4, 2],
        [2, 2, 1],
        [],
    ]
    assert ax.containers[0][0].get_facecolor() == ax.containers[1][0].get_facecolor()
    with pytest.raises(nf.FuzzyInputError, match="a label for each"):
        nf.plot_flow([first], labels=["x", "y"])


@pytest.mark.slow
@pytest.mark.parametrize("layout", [None, "constrained", "tight"])
@pytest.mark.parametrize("columns", [1, 2])
@pytest.mark.parametrize(
    "label",
    [lambda k: k % 6, lambda k: k % 36, lambda k: f"the department of number {k % 12} " * 2],
)
def test_the_legend_is_inside_the_figure_and_clear_of_the_network(layout, columns, label):
    G = nx.les_miserables_graph()
    figure, axes = plt.subplots(1, columns, layout=layout, squeeze=False)
    ax = nf.draw(G, list(map(label, range(77))), pos=nx.circular_layout(G), ax=axes[0, 0])
    if layout is None and columns == 1:
        figure.tight_layout()
    figure.canvas.draw()
    box = ax.get_legend().get_window_extent()
    assert figure.bbox.contains(*box.p0)
    assert figure.bbox.contains(*box.p1)
    assert not any(box.overlaps(other.get_window_extent()) for other in axes[0])


def named(ax):
    return [text.get_text() for text in ax.texts if text.get_text()]


def test_only_the_listed_nodes_are_named():
    G = nx.les_miserables_graph()
    found = nf.fit(G, seed=0)
    assert named(nf.draw(G, found, with_labels=["Valjean", "Napoleon"])) == ["Valjean", "Napoleon"]
    with pytest.raises(nf.FuzzyInputError, match="with_labels names 'nobody'"):
        nf.draw(G, found, with_labels=["nobody"])
    with pytest.raises(TypeError, match="list of nodes"):
        nf.draw(G, found, with_labels="Valjean")


def test_positions_may_be_a_table():
    G, table = nx.path_graph("abc"), pd.DataFrame({"y": [5, 6, 7], "x": [3, 2, 1]}, list("cba"))
    _, axes = plt.subplots(1, 2)
    assert positions(nf.draw(G, [0] * 3, pos=table, ax=axes[0])).tolist() == [
        [1, 7],
        [2, 6],
        [3, 5],
    ]
    plain = table.reset_index(drop=True)
    assert positions(nf.draw(G, [0] * 3, pos=plain, ax=axes[1])).tolist() == [
        [3, 5],
        [2, 6],
        [1, 7],
    ]


def test_names_and_numbers_keep_apart():
    G = nx.relabel_nodes(nx.relaxed_caveman_graph(14, 12, 0.2, seed=0), "member {}".format)
    ax = nf.draw(G, found := nf.fit(G, seed=0), with_labels=list(G)[::17])
    ax.figure.canvas.draw()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert len(boxes) == found.n_communities + 10 == 24
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    rings = ax.transData.transform(rings_of(ax))
    assert len(rings) == 10
    assert not any(box.padded(5).contains(*ring) for box in boxes for ring in rings)
    assert pdist(rings).min() > 12 * ax.figure.dpi / 72


def rings_of(ax):
    return next(x.get_offsets() for x in ax.collections if x.get_zorder() == 3.6)


def test_small_components_leave_the_room_to_the_one_with_bridges():
    G = nx.disjoint_union_all([MISERABLES, *[nx.complete_graph(3)] * 100])
    ax = nf.draw(G, nf.fit(G, seed=0))
    points = next(x.get_offsets() for x in ax.collections if x.get_zorder() == 3)
    assert len(points) == len(G)
    assert np.ptp(points[:77], axis=0).prod() > 0.5 * np.ptp(points, axis=0).prod()


def test_discs_have_the_first_bridges_between_them():
    G = nx.relabel_nodes(MISERABLES, "a.long.package.and.its.module:{}".format)
    bridges = nf.find_bridges(G, found := nf.fit(G, seed=0))
    ax = nf.draw(G, found, marks="communities")
    assert len(rings_of(ax)) == len(bridges) > 2
    names = {text.get_text().rpartition(":")[2][-5:] for text in ax.texts}
    assert names >= {node[-5:] for node in bridges}
    hovers = [
        x for trace in nf.explore(G, found, marks="communities").data for x in trace.hovertext or ()
    ]
    assert sum("role: bridge" in x for x in hovers) == len(bridges)


def test_the_caption_is_whole_in_a_plain_figure():
    figure = plt.figure()
    (caption,) = nf.draw(MISERABLES, nf.fit(MISERABLES, seed=0)).artists
    figure.canvas.draw()
    assert caption.get_window_extent().y0 >= 0


def test_shading_uses_its_whole_scale():
    G = nx.les_miserables_graph()
    found = nf.fit(G, seed=0)
    dots = nf.draw(G, found, shade="bridgeness").collections[-1]
    assert dots.get_clim() == (0, max(nf.bridgeness(G, found).values()))


def test_the_legend_calls_a_community_after_its_central_members():
    G = nx.les_miserables_graph()
    found = nf.fit(G, seed=0)
    summary = nf.describe_communities(G, found, top=2)
    assert [text.get_text() for text in nf.draw(G, found).get_legend().get_texts()] == [
        f"{key}: {', '.join(row['central'])}" for key, row in summary.items()
    ]


def test_small_components_keep_their_shape_and_their_distance():
    G = nx.disjoint_union_all([nx.cycle_graph(6), nx.path_graph(2), nx.path_graph(5)] * 30)
    points = positions(nf.draw(G, list(nx.connected_components(G))))
    assert pdist(points).min() > 0.9
    sides = np.linalg.norm(points[:6] - np.roll(points[:6], 1, axis=0), axis=1)
    assert np.ptp(sides) < 0.1 * sides.mean()


MISERABLES = nx.les_miserables_graph()


def legend_colours(ax):
    box = ax.get_legend()
    pairs = zip(box.get_texts(), box.get_patches(), strict=True)
    return {text.get_text().split(":")[0]: patch.get_facecolor() for text, patch in pairs}


@pytest.mark.parametrize("form", [lambda x: x, lambda x: x.memberships, nf.dominant_communities])
def test_a_part_keeps_the_colours_of_the_whole(form):
    result, part = form(nf.fit(MISERABLES, seed=1)), nx.ego_graph(MISERABLES, "Marius")
    _, axes = plt.subplots(1, 2)
    whole, own = (
        legend_colours(nf.draw(G, result, ax=ax))
        for G, ax in zip((MISERABLES, part), axes, strict=True)
    )
    assert len(own) == 5  # one of which has only Tholomyes here
    assert own.items() < whole.items()
    named = ig.Graph.from_networkx(part, vertex_attr_hashable="name")
    assert sum(len(x.hovertext or ()) for x in nf.explore(named, result).data) == len(part)


def test_a_part_has_the_bridges_of_the_whole_and_needs_names():
    found, part = nf.fit(MISERABLES, seed=1), MISERABLES.subgraph(list(MISERABLES)[12:])
    marked = [text.get_text() for text in nf.draw(part, found).texts if text.get_text()]
    assert marked == [v for v in nf.find_bridges(MISERABLES, found) if v in part][:10]
    g = ig.Graph.Famous("Zachary")
    with pytest.raises(nf.FuzzyInputError, match="not a node"):
        nf.draw(g.subgraph(range(10, 30)), nf.fit(g, seed=0))


def test_heavier_edges_are_wider():
    G = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 4}), (2, 3, {"weight": 16})])
    widths = nf.draw(G, [0] * 4).collections[0].get_linewidths()
    assert widths == pytest.approx(widths[0] * np.array([1, 2, 4]))
    assert len({x.line.width for x in nf.explore(G, [0] * 4).data if x.mode == "lines"}) == 3


@pytest.mark.parametrize("shade", [None, "bridgeness"])
@pytest.mark.parametrize("kind", ["shared", "grid"])
def test_panels_stay_apart_and_their_captions_legible(kind, shade):
    figure, found = plt.figure(figsize=(7, 4)), nf.fit(MISERABLES, seed=1)
    shared = {"sharex": True, "sharey": True}
    axes = Grid(figure, 111, (1, 2)) if kind == "grid" else figure.subplots(1, 2, **shared)
    left, right = (nf.draw(MISERABLES, found, ax=ax, shade=shade) for ax in axes)
    figure.draw_without_rendering()
    for part in (left, left.artists[0]):
        assert part.get_window_extent().x1 <= right.get_window_extent().x0
    assert left.artists[0].txt._text.get_fontsize() >= 7


def test_the_caption_can_be_left_out():
    found = nf.fit(MISERABLES, seed=1)
    ax = nf.draw(MISERABLES, found, caption=False)
    assert (len(ax.artists), len(ax.get_legend().get_texts())) == (0, 6)
    assert "1st" not in nf.explore(MISERABLES, found, caption=False).layout.annotations[0].text


def test_with_fifteen_groups_labels_keep_apart_and_none_is_grey():
    G = planted([12] * 15, 0.7, 0.012)[0]
    ax = nf.draw(G, nf.fit(G, 15, seed=0))
    ax.figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in ax.texts if text.get_text()]
    assert len(boxes) == 25
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * 25
    assert min(np.ptp(colour[:3]) for colour in legend_colours(ax).values()) > 0.1


def test_the_colour_bar_shows_where_it_clips():
    for G, end in (MISERABLES, "max"), (nx.barbell_graph(4, 1), "neither"):
        _, ax = plt.subplots()
        assert nf.plot_matrix(G, nf.fit(G, seed=0), ax=ax).images[0].colorbar.extend == end


@pytest.mark.parametrize(
    "label", [2**64, 2**63 - 1, 1e300, -(2**70), ("a", 1), frozenset("a"), b"x"]
)
def test_any_hashable_is_a_label(label):
    G = nx.barbell_graph(4, 1)
    found = {v: {label if v < 5 else 0: 1.0} for v in G}
    names = {str(label), "0"}
    assert {x.get_text().replace("\n", "") for x in nf.draw(G, found).get_legend().texts} == names
    assert {html.unescape(x.name) for x in nf.explore(G, found).data if x.meta == "legend"} == names
    for plot, arguments in (nf.plot_matrix, (G, found)), (nf.plot_flow, ([found, found],)):
        figure = plot(*arguments, ax=plt.subplots()[1]).figure
        figure.canvas.draw()
        assert any(str(label) in x.get_text() for x in figure.findobj(plt.Text))
    assert nf.refit(G, found, seed=0).n_communities == nf.fit(G, initial=found).n_communities == 2
