"""Networks of two kinds of node."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import nx_fuzzy as nf


@pytest.mark.parametrize("rows", [list("xyz"), [0, 1, 2]])
def test_the_refusal_of_a_rectangular_table_shows_how_to_keep_its_names(rows):
    table = pd.DataFrame([[1, 0, 2, 0, 0], [0, 3, np.nan, 1, 0], [1, 1, 0, 0, 4]], rows)
    with pytest.raises(nf.FuzzyInputError, match="two kinds of node") as refusal:
        nf.fit(table)
    G = eval(re.search(r"nx\.Graph\(.*\)", str(refusal.value))[0], {"nx": nx, "table": table})
    assert (len(G), G.size("weight")) == (8, 13)
    assert set(rows) < set(G)


def test_barbers_modularity_is_that_of_the_arcs_from_one_kind_to_the_other():
    G = nx.davis_southern_women_graph()
    women, events = G.graph["top"], G.graph["bottom"]
    found = nf.fit(G, seed=0)
    B, U = nx.bipartite.biadjacency_matrix(G, women, events).toarray(), found.to_pandas()
    together = U.loc[women].to_numpy() @ U.loc[events].to_numpy().T
    expected = ((B - np.outer(B.sum(axis=1), B.sum(axis=0)) / B.sum()) * together).sum() / B.sum()
    arcs = nx.DiGraph(G.edges(women, data=True))
    assert nf.fuzzy_modularity(arcs, found) == pytest.approx(expected)
