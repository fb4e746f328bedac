"""Names in pictures, what the rings mean, and the stacked bars."""

import igraph as ig
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from mpl_toolkits.axes_grid1 import ImageGrid

import nx_fuzzy as nf

BARBELL = nx.barbell_graph(4, 1)
FOUND = nf.fit(BARBELL, seed=0)


def texts(ax):
    return {text.get_text() for text in ax.texts}


@pytest.mark.parametrize("convert", [nx.Graph, ig.Graph.from_networkx])
@pytest.mark.parametrize("attribute", ["label", "name"])
def test_labels(convert, attribute):
    G = BARBELL.copy()
    nx.set_node_attributes(G, dict(enumerate("abcdefghi")), attribute)
    nx.set_node_attributes(G, dict(enumerate("ABCDEFGHI")), "upper")
    cases = [("auto", "abcdefghi"), ("upper", "ABCDEFGHI"), (None, "012345678")]
    for labels, expected in cases:
        assert texts(nf.draw(convert(G), FOUND.matrix, labels=labels, ax=plt.subplots()[1])) == set(
            expected
        )
    assert "x" in texts(
        nf.draw(convert(G), FOUND.matrix, labels={4: "x", 99: "y"}, ax=plt.subplots()[1])
    )
    assert texts(nf.plot_bridgeness(convert(G), FOUND.matrix, ax=plt.subplots()[1])) == {"e"}


def test_labels_that_are_partial_wrong_or_markup():
    G = BARBELL.copy()
    G.nodes[4]["label"] = "<b>$x$"
    assert "4" in texts(nf.draw(G, FOUND))
    shown = [
        text for trace in nf.explore(G, FOUND, labels="label").data for text in trace.text or ()
    ]
    assert "&lt;b&gt;&#36;x&#36;" in shown
    for labels in ("absent", {"stranger": "x"}, 3):
        with pytest.raises((nf.FuzzyInputError, TypeError), match="labels"):
            nf.draw(G, FOUND, labels=labels)


def test_the_rings_are_the_listed_nodes_and_the_caption_says_so():
    G = nf.four_group_graph(seed=1)
    G.add_edges_from((1, v) for v in range(256, 276))
    found = nf.fit(G, seed=1)
    for listed, words in (nf.find_bridges(G, found, fdr=0.05), "1 listed node"), (None, "untested"):
        ax = nf.draw(G, found, with_labels=listed, ax=plt.subplots()[1])
        (rings,) = (x for x in ax.collections if x.get_zorder() == 3.6)
        assert len(rings.get_offsets()) == (1 if listed else 10)
        assert any(words in text.get_text() for text in ax.findobj(Text))


def test_a_strong_negative_correlation_is_drawn():
    R = np.kron(np.eye(2), np.full((20, 20), 0.35)) + np.random.default_rng(0).random((40, 40)) / 20
    R = (R + R.T) / 2
    R[0, 30] = R[30, 0] = -0.6
    ax = nf.draw(R, np.arange(40) // 20, pos=np.c_[np.arange(40), np.zeros(40)])
    _, negative = (x for x in ax.collections if isinstance(x, LineCollection))
    assert [segment[:, 0].tolist() for segment in negative.get_segments()] == [[0, 30]]


@pytest.mark.parametrize("kind", ["plain", "constrained", "grid"])
@pytest.mark.parametrize("shades", [["bridgeness"], ["bridgeness", None]])
def test_drawing_again_does_not_narrow_the_axes(kind, shades):
    figure = plt.figure(layout="constrained" if kind == "constrained" else None)
    ax = ImageGrid(figure, 111, (1, 1), aspect=False)[0] if kind == "grid" else figure.subplots()
    widths = []
    for _ in range(4):
        for shade in shades:
            ax.clear()
            nf.draw(BARBELL, FOUND, ax=ax, shade=shade)
        figure.draw_without_rendering()
        widths.append(ax.get_window_extent().width)
    assert widths == pytest.approx([widths[0]] * 4, rel=0.02)


def pieces(ax):
    """The left end, the height and the colour of each piece."""
    (bars,) = ax.collections
    boxes = np.array([path.get_extents().bounds for path in bars.get_paths()])
    return boxes[:, 0], boxes[:, 3], bars.get_facecolors()


def test_the_bars_are_the_memberships_in_order():
    rows = {"a": {1: 1.0}, "b": {0: 0.6, 1: 0.4}, "c": {0: 1.0}, "d": {0: 0.3, 1: 0.7}}
    ax = nf.plot_memberships(rows)
    lefts, heights, colours = pieces(ax)
    assert [text.get_text() for text in ax.get_xticklabels()] == list("cbad")
    assert lefts.tolist() == [0, 1, 1, 2, 3, 3]
    assert heights == pytest.approx([1, 0.6, 0.4, 1, 0.7, 0.3])
    legend = nf.draw(nx.path_graph("abcd"), rows, ax=plt.subplots()[1]).get_legend()
    expected = np.array([patch.get_facecolor() for patch in legend.get_patches()])
    assert colours == pytest.approx(expected[[0, 0, 1, 1, 1, 0]])

    ax = nf.plot_memberships(rows, groups={"a": "x", "b": "x", "c": "y"}, ax=plt.subplots()[1])
    assert [text.get_text() for text in ax.get_xticklabels()] == list("bacd")
    assert [text.get_text() for text in ax.texts] == ["x", "y", "no group"]
    assert nf.plot_memberships({}, ax=plt.subplots()[1]).get_xlabel() == "0 nodes"


def test_many_nodes_are_sampled_and_a_small_group_keeps_its_bar():
    n = 100_000
    rows = sp.csr_array((np.ones(n), (np.arange(n), np.arange(n) % 5000)))
    ax = nf.plot_memberships(rows, groups=["few"] * 3 + ["most"] * (n - 3))
    assert 1_000 < len(pieces(ax)[0]) < 1_600
    assert "one in 67" in ax.get_xlabel()
    assert texts(ax) == {"few", "most"}
