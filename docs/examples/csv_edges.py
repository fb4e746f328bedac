"""Read a spreadsheet's edge list, with the columns source, target and weight."""

import networkx as nx
import pandas as pd


def read_edges(path, decimal=".", encoding="utf-8-sig"):
    # Cells stay text, so that nx_fuzzy checks each weight and names the edge of a bad one.
    table = pd.read_csv(
        path, sep=None, engine="python", encoding=encoding, dtype=str, keep_default_na=False
    )
    table = table.rename(columns=lambda name: name.strip().lower())
    table = table[["source", "target", "weight"]].fillna("").map(str.strip)
    table = table[(table != "").any(axis=1)]
    if (table[["source", "target"]] == "").any(axis=None):
        raise ValueError(f"{path} has a row without a source or a target.")
    if decimal == ",":
        table["weight"] = table["weight"].str.translate(str.maketrans(",.", ".,"))
    return nx.from_pandas_edgelist(table, edge_attr="weight", create_using=nx.MultiGraph)
