"""The interactive figure, as data and in a real browser."""

import os
import shutil

import igraph as ig
import networkx as nx
import numpy as np
import planted as graphs
import pytest
from matplotlib.colors import to_hex
from support import run_python

import nx_fuzzy as nf

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
needs_browser = pytest.mark.skipif(
    not (BROWSER or os.environ.get("NX_FUZZY_NEEDS_BROWSER")), reason="no chromium on the PATH"
)
G = nx.les_miserables_graph()
FOUND = nf.fit(G, seed=1)


def marks(figure):
    """Each mark's place, colour and hover, by the name in its hover."""
    return {
        hover.split("</b>")[0][3:]: (x, y, colour, hover)
        for trace in figure.data
        if trace.hovertext
        for x, y, colour, hover in zip(
            trace.x, trace.y, trace.marker.color, trace.hovertext, strict=True
        )
    }


def test_layout_and_colours_are_those_of_draw():
    ax, shown = nf.draw(G, FOUND), marks(nf.explore(G, FOUND))
    np.testing.assert_allclose([shown[v][:2] for v in G], ax.collections[1].get_offsets())
    colours = [to_hex(patch.get_facecolor()) for patch in ax.get_legend().get_patches()]
    roles, values = nf.node_roles(G, FOUND), nf.bridgeness(G, FOUND)
    for v, row in FOUND.memberships.items():
        assert shown[v][2] == colours[max(row, key=row.get)]
        lines = [f"{share:.2f} in community {k}" for k, share in row.items()]
        lines += [f"bridgeness: {values[v]:.2f}", f"role: {roles[v]}"]
        assert set(shown[v][3].split("<br>")[1:]) == set(lines)


def test_it_takes_what_draw_takes():
    g = ig.Graph.Famous("Zachary")
    cover, pos = nf.community_fuzzy(g, 3, seed=0), g.layout("circle")
    shown = marks(nf.explore(g, cover, pos=pos, shade="bridgeness", node_size=50, legend=False))
    np.testing.assert_allclose(
        [shown[str(v)][:3] for v in range(34)], np.c_[pos.coords, cover.bridgeness]
    )
    assert list(marks(nf.explore(g, cover, marks="communities")))[:3] == [
        f"community {k}" for k in range(3)
    ]
    for n in (0, 1, 3):
        assert len(marks(nf.explore(nx.empty_graph(n), list(range(n))))) == n
    signed = nx.Graph([(0, 1), (1, 2, {"weight": -1})])
    assert "negative ties" in [trace.name for trace in nf.explore(signed, [0, 0, 1]).data]


def test_a_large_figure_says_what_it_leaves_out():
    A, labels = graphs.large(20_000)
    figure = nf.explore(A, labels, pos=np.random.default_rng(0).random((2000, 2)))
    assert sum(len(trace.x) for trace in figure.data if trace.mode == "lines") == 3 * 10_000
    assert f"strongest 10,000 of {A.nnz // 2:,} ties" in figure.layout.annotations[0].text


def test_a_missing_plotly_is_named():
    message = run_python("""
        import sys, networkx as nx, nx_fuzzy as nf
        sys.modules["plotly"] = None
        try:
            nf.explore(nx.path_graph(2), [0, 0])
        except ImportError as error:
            print(error)
    """)
    assert "pip install plotly" in message
    assert "`explore` extra" in message


@pytest.fixture
def opened(tmp_path):
    """Opens a figure's file in a browser that has no network."""
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=quiet)
        page, problems = browser.new_context(offline=True).new_page(), []
        page.on("pageerror", lambda error: problems.append(error))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or problems.append(r.url))

        def open_figure(figure):
            figure.write_html(tmp_path / "figure.html")
            page.set_viewport_size({"width": 1200, "height": 800})
            page.goto((tmp_path / "figure.html").as_uri())
            page.wait_for_selector(".point")
            return page

        yield open_figure
        browser.close()
    assert problems == []


def hover(page, x, y):
    """Point the mouse at a place in the network, and return the lines that show."""
    pixel = page.evaluate(
        """([x, y]) => {
            const plot = document.querySelector(".js-plotly-plot");
            const box = plot.getBoundingClientRect();
            const {xaxis, yaxis} = plot._fullLayout;
            return [box.x + xaxis._offset + xaxis.l2p(x), box.y + yaxis._offset + yaxis.l2p(y)];
        }""",
        [x, y],
    )
    page.mouse.move(0, 0)
    page.wait_for_selector(".hovertext", state="detached")
    page.wait_for_timeout(100)  # Plotly drops moves that follow each other closely
    page.mouse.move(*pixel)
    page.wait_for_selector(".hovertext")
    return page.locator(".hovertext tspan.line").all_text_contents()


SOLID = ".filter(point => getComputedStyle(point.closest('.trace')).opacity == 1)"


def wait_for_marks(page, count, which=""):
    points = "[...document.querySelectorAll('.scatterlayer .point')]"
    page.wait_for_function(f"{points}{which}.length == {count}")


@pytest.mark.slow
@needs_browser
def test_hover_legend_and_button_in_a_browser(opened):
    figure, roles = nf.explore(G, FOUND), nf.node_roles(G, FOUND)
    page, bridges = opened(figure), [v for v in G if roles[v] == "bridge"]
    name, *shares, _, role = hover(page, *marks(figure)[bridges[0]][:2])
    assert (name, role) == (bridges[0], "role: bridge")
    read = {int(line.split()[-1]): float(line.split()[0]) for line in shares}
    assert read == pytest.approx(FOUND.memberships[name], abs=0.005)

    sizes, entries = list(map(len, nf.dominant_communities(FOUND))), page.locator(".legendtoggle")
    entries.nth(0).click()
    wait_for_marks(page, len(G) - sizes[0])
    page.get_by_text("Bridges alone").click(force=True)
    wait_for_marks(page, len(bridges), SOLID)
    wait_for_marks(page, len(G))
    page.get_by_text("All nodes").click(force=True)
    wait_for_marks(page, len(G), SOLID)
    entries.nth(1).dblclick()
    wait_for_marks(page, sizes[1])


@pytest.mark.slow
@needs_browser
def test_labels_show_as_written_in_a_browser(opened):
    names = ["<b>x</b>", "</script>", "a & b &amp;", "%{x}", "王小明", "$x$"]
    figure = nf.explore(nx.path_graph(names), dict(zip(names, names, strict=True)))
    page = opened(figure)
    assert set(page.locator(".legendtext").all_text_contents()) == {*names, "ties between"}
    assert set(page.locator(".textpoint").all_text_contents()) == set(names)
    hovers = [hover(page, x, y)[:2] for x, y, _, _ in marks(figure).values()]
    assert sorted(hovers) == sorted([name, f"1.00 in community {name}"] for name in names)


def drawn_ties(figure, meta=None):
    lines = [trace for trace in figure.data if trace.mode == "lines" and trace.meta == meta]
    return {frozenset(x.x[k : k + 2]) for x in lines for k in range(0, len(x.x), 3)}


def along_a_line(graph):
    return {v: (k, 0) for k, v in enumerate(graph)}


@pytest.mark.parametrize("weight", [1, 50])
def test_the_heaviest_ties_are_drawn_and_no_node_looks_isolated(weight):
    H = nx.gnm_random_graph(1500, 15_000, seed=0)
    H.add_edges_from(((1500, v) for v in range(600)), weight=weight)
    drawn = drawn_ties(nf.explore(H, [v % 2 for v in H], pos=along_a_line(H)))
    assert set().union(*drawn) == set(H)
    assert sum(1500 in tie for tie in drawn) >= (600 if weight > 1 else 200)


def test_bridges_alone_keeps_the_bridges_ties():
    figure, place = nf.explore(G, FOUND, pos=along_a_line(G)), dict(zip(G, range(77), strict=True))
    ties = G.edges(nf.find_bridges(G, FOUND))
    assert drawn_ties(figure, "bridge ties") == {frozenset(map(place.get, tie)) for tie in ties}


def test_the_layout_takes_any_weights_without_a_word():
    H = nx.ring_of_cliques(4, 5)
    for tiny in (list(H.edges)[:1], list(H.edges(0)), H.edges):
        nx.set_edge_attributes(H, dict.fromkeys(tiny, 1e-200), "weight")
        assert np.isfinite([x[:2] for x in marks(nf.explore(H, nf.fit(H, seed=0))).values()]).all()
    # The graph of these communities is complete, and heaviest between unlike ones.
    H = nx.complete_multipartite_graph(150, 150, 150)
    H.remove_edges_from([edge for k, edge in enumerate(H.edges) if k % 11])
    assert len(marks(nf.explore(H, [v // 30 for v in H]))) == 450
