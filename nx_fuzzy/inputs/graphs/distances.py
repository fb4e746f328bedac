"""Tell a matrix of distances from one of similarities."""

import numpy as np

from ..errors import warn
from .reader import Graph
from .symmetry import ROUNDING

#: So many nodes are sampled. The extreme eigenvalues of such a sample have settled, and take
#: milliseconds.
_SAMPLE = 200
#: Noise spreads the eigenvalues evenly about 0; among fewer nodes, not reliably so.
_FEWEST = 10
_LOPSIDED = 2.5


def warn_if_distances(graph: Graph) -> None:
    """Warn if the graph is all but complete, and has its structure in its weakest edges.

    Once the means of rows and columns are taken out, groups give a similarity matrix
    large positive eigenvalues, and a distance matrix large negative ones (Schoenberg 1938).
    """
    n = len(graph.nodes)
    if n < _FEWEST or graph.density < 0.9:
        return
    nodes = np.linspace(0, n - 1, min(n, _SAMPLE)).astype(int)
    sample = graph.weights[np.ix_(nodes, nodes)]
    cells = np.array(sample if isinstance(sample, np.ndarray) else sample.toarray(), dtype=float)
    noise = ROUNDING * np.abs(cells).max()  # as in 1 - r, where r is 1 but for rounding
    nonzero = cells[np.abs(cells) > noise]
    if np.abs(graph.weights.diagonal()).max() > noise:
        return
    if not len(nonzero) or nonzero.min() < 0 or np.ptp(nonzero) <= noise:
        return
    cells = (cells + cells.T) / nonzero.max()
    np.fill_diagonal(cells, cells.sum(axis=1) / (len(nodes) - 1))
    cells -= cells.mean(axis=0)
    cells -= cells.mean(axis=1, keepdims=True)
    values = np.linalg.eigvalsh(cells)
    if -values[0] > max(_LOPSIDED * values[-1], 1e-6):
        warn(
            "These weights look like distances: the diagonal is empty, and the groups are where "
            "the values are low. A weight must be higher for a closer pair. If D holds distances, "
            "pass np.exp(-(D / np.median(D)) ** 2), or D.max() - D."
        )
