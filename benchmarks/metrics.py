"""Agreement between found and known communities."""

import numpy as np
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score

import nx_fuzzy as nf


def labels_of(found, n):
    """Each node's dominant key, or -1 if it has none. A shared node goes to the largest set."""
    if isinstance(found, nf.FuzzyPartition):
        labels = np.full(n, -1)
        labels[list(found.nodes)] = np.take(found.communities, found.matrix.argmax(axis=1).ravel())
        return labels
    if isinstance(found, np.ndarray):
        return found
    labels = np.full(n, -1)
    for k, nodes in enumerate(sorted(found, key=len)):
        labels[list(nodes)] = k
    return labels


def ami(found, known, n):
    """Adjusted mutual information, over the nodes that both place."""
    found, known = labels_of(found, n), labels_of(known, n)
    both = (found >= 0) & (known >= 0)
    return adjusted_mutual_info_score(known[both], found[both])


def nmi(found, known, n):
    """Plain NMI, as the paper's figures use. It rewards a high count, so use it at a given one."""
    return normalized_mutual_info_score(labels_of(known, n), labels_of(found, n))


def overlapping_nmi(found, known, n=None):
    return nf.compare_communities(found, known)


def misplaced(found, known, n=None):
    """The mean share of a node that is in the wrong community, after the best matching."""
    return 1 - nf.compare_communities(found, known, "degrees")


def roc_auc(positives, negatives):
    """The chance that a positive scores above a negative, a tie counting half."""
    negatives = np.sort(negatives)
    below = np.searchsorted(negatives, positives) + np.searchsorted(negatives, positives, "right")
    return float(below.mean() / 2 / len(negatives))
