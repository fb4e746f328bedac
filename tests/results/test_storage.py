"""What users store must open in every later release. Never regenerate the samples."""

import copy
import pickle
import pickletools
import warnings

import igraph as ig
import networkx as nx
import pytest
from support import ROOT, both_models, karate

import nx_fuzzy as nf

SAMPLES = ROOT / "tests/samples"
STORED = {"a": {0: 1.0}, "b": {0: 1.0}, "c": {0: 0.75, 1: 0.25}, "d": {1: 1.0}}


def test_version_1_of_a_partition():
    partition = pickle.loads((SAMPLES / "partition_v1.pickle").read_bytes())
    assert partition.memberships == STORED
    assert (partition.nodes, partition.n_communities) == (tuple("abcd"), 2)
    assert (partition.model, partition.resolution) == ("modularity", 1.5)
    assert (partition.converged, partition.n_iter, list(partition.selection)) == (True, 1, [2])
    assert (partition.objective, partition.modularity) == pytest.approx((6.875, 1 / 24))


def test_version_1_migrates_to_the_present_version():
    old = pickle.loads((SAMPLES / "partition_v1.pickle").read_bytes())
    assert (old.communities, old.neighbors, old.__getstate__()["version"]) == ((0, 1), None, 4)
    assert pickle.loads(pickle.dumps(old)) == old
    G = nx.compose(nx.read_gml(SAMPLES / "annotated_v1.gml"), nx.complete_graph("xyz"))
    assert nf.refit(G, old, seed=0).memberships["x"] == {2: 1.0}


def test_version_2_of_a_partition():
    partition = pickle.loads((SAMPLES / "partition_v2.pickle").read_bytes())
    assert (partition.communities, partition.neighbors) == ((0, 2), 5)
    assert list(partition.memberships.values()) == [{0: 1.0}] * 4 + [{2: 1.0}] * 3
    # It knows its vertices by name, and that key 3 has ended.
    after = nf.refit(ig.Graph.Formula("p-q-r-p, z-y-x-z, a-b-c-d-a-c, b-d"), partition)
    assert list(after.memberships.values())[::3] == [{4: 1.0}, {2: 1.0}, {0: 1.0}, {0: 1.0}]


@pytest.mark.parametrize("version", [1, 2])
def test_older_partitions_claim_no_agreement_and_no_smoothing(version):
    partition = pickle.loads((SAMPLES / f"partition_v{version}.pickle").read_bytes())
    assert (partition.agreement, partition.smoothing) == (None, 0)


def test_version_3_of_a_partition():
    partition = pickle.loads((SAMPLES / "partition_v3.pickle").read_bytes())
    assert (partition.agreement, partition.smoothing) == (1, 0.25)
    assert partition.memberships[8] == pytest.approx({0: 0.5, 1: 0.5}, abs=0.01)
    # It knows its vertices by the names that they had in NetworkX.
    G = nx.Graph()
    G.add_nodes_from(range(9))
    G.add_edges_from((8 - u * 2 % 9, 8 - v * 2 % 9) for u, v in nx.barbell_graph(4, 1).edges)
    assert [node for node, score in nf.bridgeness(G, partition).items() if score] == [0]


def test_version_4_of_a_partition():
    partition = pickle.loads((SAMPLES / "partition_v4.pickle").read_bytes())
    assert (partition.density, partition.resolution, partition.n_communities) == (0.5, None, 5)
    assert "<td>d, e, f</td>" in partition._repr_html_()
    # It knows its ceiling, and that the clique was cut.
    G = nx.compose(nx.barbell_graph(4, 1), nx.complete_graph("abcdef"))
    G.add_edge(0, 8)
    assert nf.dominant_communities(nf.refit(G, partition)) == nf.dominant_communities(partition)


@pytest.mark.parametrize("version", [1, 2, 3])
def test_older_partitions_have_no_density_and_still_show(version):
    partition = pickle.loads((SAMPLES / f"partition_v{version}.pickle").read_bytes())
    assert partition.density is None
    assert partition._repr_html_().count("<tr>") == 1 + partition.n_communities


def test_version_1_of_a_cover():
    cover = pickle.loads((SAMPLES / "cover_v1.pickle").read_bytes())
    assert (list(cover), cover.graph.vs["name"]) == ([[0, 1, 2], [2, 3]], list("abcd"))
    assert cover.bridgeness == pytest.approx([0, 0, 0.5, 0])
    assert cover.as_clustering().membership == [0, 0, 0, 1]


def test_version_1_of_annotations():
    G = nx.read_gml(SAMPLES / "annotated_v1.gml")
    assert nf.fit(G, fixed="memberships").memberships == STORED


def test_a_later_version_is_refused():
    state = {**nf.fit(karate(), 2).__getstate__(), "version": 5}
    with pytest.raises(nf.FuzzyInputError, match="Upgrade"):
        nf.FuzzyPartition.__new__(nf.FuzzyPartition).__setstate__(state)


@both_models
def test_pickle_and_deepcopy(model):
    cover = nf.community_fuzzy(
        ig.Graph.Famous("Zachary"), weights=range(1, 79), model=model, seed=0
    )
    for clone in (pickle.loads(pickle.dumps(cover)), copy.deepcopy(cover)):
        assert (list(clone), clone.partition) == (list(cover), cover.partition)
        assert clone.as_clustering().modularity == cover.as_clustering().modularity
    assert copy.deepcopy(cover.partition) == cover.partition
    stream = pickletools.genops(pickle.dumps(cover.partition, protocol=2))
    classes = [argument for op, argument, _ in stream if op.name == "GLOBAL"]
    assert classes == ["nx_fuzzy.partition FuzzyPartition"]


def test_a_partition_is_immutable():
    partition = nf.fit(karate(), seed=0)
    before = copy.deepcopy(partition)
    partition.memberships[0].clear()
    partition.selection.clear()
    partition.matrix.data[:] = 0
    with pytest.raises(AttributeError, match="immutable"):
        partition.objective = 0
    assert partition == before


@pytest.mark.parametrize("form", ["graphml", "gexf", "gml"])
def test_annotations_survive_networkxs_files(form, tmp_path):
    G = nx.les_miserables_graph()
    partition = nf.fit(G, 5, seed=0)
    nf.annotate(G, partition)
    getattr(nx, f"write_{form}")(G, tmp_path / "g")
    H = getattr(nx, f"read_{form}")(tmp_path / "g")
    assert (
        nf.bridgeness(H, "memberships")
        == nf.bridgeness(G, partition)
        == dict(H.nodes(data="bridgeness"))
    )
    assert dict(H.nodes(data="role")) == nf.node_roles(G, partition)
    assert nf.dominant_communities(dict(H.nodes(data="community"))) == nf.dominant_communities(
        partition
    )
    assert [H.nodes[v]["membership4"] for v in G] == partition.matrix.toarray()[:, 4].tolist()


@pytest.mark.parametrize("form", ["graphml", "graphmlz", "gml", "pickle"])
def test_annotations_survive_igraphs_files(form, tmp_path):
    g = ig.Graph.Famous("Zachary")
    cover = nf.community_fuzzy(g, 3, seed=0)
    nf.annotate(g, cover)
    g.write(str(tmp_path / "g"), form)
    h = ig.read(str(tmp_path / "g"), form)
    assert list(nf.bridgeness(h, "memberships").values()) == cover.bridgeness
    assert set(g.vertex_attributes()) <= set(h.vertex_attributes())


def test_annotating_again_leaves_nothing_stale():
    G = nx.karate_club_graph()
    G.nodes[0]["membership2020"] = "the user's own"
    nf.annotate(G, nf.fit(G, 4, seed=0))
    nf.annotate(G, "club")
    always = {"club", "membership2020", "community", "bridgeness", "role", "memberships"}
    assert set(G.nodes[0]) == {*always, "membership0", "membership1"}
    nf.annotate(G, list(range(34)))
    assert set(G.nodes[0]) == always
    with pytest.raises(TypeError, match="node attributes"):
        nf.annotate(nx.to_numpy_array(G), list(range(34)))


@pytest.mark.filterwarnings("ignore:Node attribute")  # Pajek has no place for numbers
@pytest.mark.parametrize(
    ("write", "read"),
    [(nx.write_gml, lambda path: ig.read(path, "gml")), (nx.write_pajek, nx.read_pajek)],
)
def test_annotations_survive_escaped_and_lost_quotes(write, read, tmp_path):
    G = nx.les_miserables_graph()
    nf.annotate(G, nf.fit(G, 4, seed=0))
    write(G, str(tmp_path / "g"))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # igraph's, on escapes
        H = read(str(tmp_path / "g"))
    found = nf.bridgeness(H, "memberships")
    assert list(found.values()) == list(nf.bridgeness(G, "memberships").values())
    nf.annotate(H, [0] * 77)
    assert "membership3" not in (
        H.nodes["Valjean"] if write is nx.write_pajek else H.vs.attributes()
    )


def test_annotating_clears_the_backends_cache():
    G = karate()
    G.__networkx_cache__["backends"] = {"other": "a converted copy"}
    nf.annotate(G, [set(G)])
    assert not G.__networkx_cache__
