"""Where nodes go when the caller does not say."""

import networkx as nx
import numpy as np

from ..core.arrays import Floats, Sparse, pattern


def layout(links: Sparse, seed: int) -> Floats:
    """Return a row of x and y for each node."""
    n = links.shape[0]
    if not n:
        return np.empty((0, 2))
    G = nx.from_scipy_sparse_array(pattern(links))
    # Springs alone leave a sparse graph tangled; Kamada-Kawai's cost is quadratic.
    start = nx.kamada_kawai_layout(G) if n <= 500 and nx.is_connected(G) else None
    return np.array(list(nx.spring_layout(G, pos=start, seed=seed % 2**32).values()))
