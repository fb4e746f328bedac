"""The limits on sizes. Every ``import networkx`` runs this."""

#: The defaults of ``nx.config.backends.fuzzy``.
LIMITS = {"max_cells": 50_000_000, "max_pairs": 50_000_000}
#: A file or a sparse matrix may declare so many nodes beyond those that its entries could name.
#: Each takes about 300 bytes in a result.
MOST_ISOLATED = 10_000_000
