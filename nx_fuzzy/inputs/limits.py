"""The defaults of ``nx.config.backends.fuzzy``. Every ``import networkx`` runs this."""

LIMITS = {"max_cells": 50_000_000, "max_pairs": 50_000_000}
