import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from support import both_models, karate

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
    figure, axes = plt.subplots(1, 3)
    nf.draw(G, partition, ax=axes[0])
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
