"""Nodes: their ids, how two sets of them are matched, and values for each."""
