"""The paper's figures on its own networks."""

from collections import Counter

import datasets
import networkx as nx
import numpy as np
import pytest
from support import needs_data

import nx_fuzzy as nf


@needs_data
@pytest.mark.parametrize("seed", range(2))
def test_macaque(seed):
    G = datasets.macaque()
    partition = nf.fit(G, one_way="unknown", seed=seed)
    assert partition.n_communities == 4
    assert partition.modularity == pytest.approx(0.2766, abs=0.005)

    corrected = nf.bridgeness(G, partition, centrality="degree")
    assert {"VIP", "V4", "46", "7a", "LIP"} <= set(sorted(corrected, key=corrected.get)[-7:])
    roles = nf.node_roles(G, partition)
    areas = ("VOT", "VIP", "V4", "7a", "46")
    assert [roles[area] for area in areas] == ["outlier", *["bridge"] * 4]
    both = np.array([list(x.values()) for x in (nf.bridgeness(G, partition), corrected)]).T
    stands_out = (both >= both.mean(axis=0) + both.std(axis=0)).any(axis=1)
    assert [role != "regular" for role in roles.values()] == list(stands_out)

    pairs = [(area, target) for area in ("VIP", "LIP") for target in ("4", "6")]
    scores = [score for _, _, score in nf.predict_links(G, partition, pairs)]
    assert min(scores[:2]) > 2.5 * max(scores[2:])


@needs_data
def test_uk_faculty():
    G = datasets.uk_faculty()
    partition = nf.fit(G, 3, model="similarity", seed=0)
    assert partition.modularity == pytest.approx(0.2541, abs=0.005)
    schools = [
        Counter(G.nodes[v]["group"] for v in community if G.nodes[v]["group"] != 3).most_common(1)[
            0
        ]
        for community in nf.dominant_communities(partition)
    ]
    assert len({school for school, _ in schools}) == 3
    assert sum(size for _, size in schools) >= 72


def mean_links(G, source, target):
    sources = [v for v, data in G.nodes(data=True) if source(data)]
    return np.mean([sum(target(G.nodes[u]) for u in G[v]) for v in sources])


def test_four_group_graph_has_the_papers_degrees():
    G = nf.four_group_graph(seed=0)
    assert Counter(dict(G.nodes(data="group")).values()) == dict.fromkeys(range(4), 256)
    inside = sum(G.nodes[u]["group"] == G.nodes[v]["group"] for u, v in G.edges)
    assert 2 * inside / 1024 == pytest.approx(24, abs=0.6)
    assert 2 * (G.number_of_edges() - inside) / 1024 == pytest.approx(8, abs=0.4)
    assert nx.number_of_selfloops(G) == 0


def test_bridge_graph_has_the_papers_degrees():
    G = nf.bridge_graph(seed=0)
    kinds = [{"group": g, "candidate": c} for g in (0, 1) for c in (False, True)]
    regular, candidate = ([mean_links(G, a.__eq__, b.__eq__) for b in kinds] for a in kinds[:2])
    assert candidate == pytest.approx([6, 12, 8, 6], abs=1)
    assert [sum(regular[:2]), sum(regular[2:])] == pytest.approx([24, 8], abs=0.8)


@pytest.mark.parametrize("generate", [nf.four_group_graph, nf.bridge_graph])
def test_generators_follow_their_seed(generate):
    assert (
        list(generate(seed=1).edges) == list(generate(seed=1).edges) != list(generate(seed=2).edges)
    )
