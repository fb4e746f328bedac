"""The other levels of a graph."""

import itertools

import datasets
import networkx as nx
import numpy as np
import pytest
from metrics import ami as labelled_ami
from sklearn.metrics import adjusted_mutual_info_score as ami
from sklearn.metrics import adjusted_rand_score
from support import (
    both_models_slowly,
    from_chances,
    karate,
    labels_of,
    needs_data,
    planted,
)

import nx_fuzzy as nf


def test_groups_within_groups_give_both_levels():
    fine, coarse = np.arange(256) // 16, np.arange(256) // 64
    G = from_chances(
        np.select([fine[:, None] == fine, coarse[:, None] == coarse], [0.8, 0.2], 0.02)
    )
    first, second = nf.fuzzy_levels(G, seed=0)
    assert ami(coarse, labels_of(first)) > 0.99 < ami(fine, labels_of(second))


def test_flat_groups_give_one_level():
    assert len(nf.fuzzy_levels(planted([50] * 4, 0.3, 0.02)[0], seed=0)) == 1
    assert [level.n_communities for level in nf.fuzzy_levels(nx.complete_graph(9))] == [1]
    assert [level.n_communities for level in nf.fuzzy_levels(nx.empty_graph(0))] == [0]


@both_models_slowly
@pytest.mark.parametrize("options", [{}, {"min_size": 6}, {"fixed": {"Valjean": 1}}])
def test_the_fit_is_one_of_the_levels(model, options):
    G = nx.les_miserables_graph()
    G.add_node("nobody")
    levels = nf.fuzzy_levels(G, model=model, seed=2, **options)
    counts = [level.n_communities for level in levels]
    assert counts == sorted(set(counts))[:6]
    assert nf.fit(G, model=model, seed=2, **options) in levels


@pytest.mark.parametrize("option", ["n_communities", "resolution"])
def test_levels_refuse_a_level(option):
    with pytest.raises(nf.FuzzyInputError, match=option):
        nf.fuzzy_levels(karate(), **{option: 2})


def test_levels_are_unlike_each_other():
    levels = [labels_of(x) for x in nf.fuzzy_levels(nx.les_miserables_graph(), seed=0)]
    assert max(adjusted_rand_score(*pair) for pair in itertools.combinations(levels, 2)) < 0.8


@needs_data
def test_the_level_of_the_shortest_description_is_listed():
    A, known = datasets.matrix("facebook_1684"), datasets.known_cover("facebook_1684")
    assert max(labelled_ami(x, known, A.shape[0]) for x in nf.fuzzy_levels(A, seed=0)) > 0.65
