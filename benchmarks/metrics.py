"""Agreement between found and known communities."""

import numpy as np
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import adjusted_mutual_info_score, normalized_mutual_info_score
from sklearn.preprocessing import MultiLabelBinarizer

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


def _groups(found):
    """The groups of three or more."""
    cover = nf.to_cover(found) if isinstance(found, nf.FuzzyPartition) else map(set, found)
    return [nodes for nodes in cover if len(nodes) >= 3]


def matching_ratio(found, known, n):
    """The maximum matching ratio of Nepusz, Yu and Paccanaro (2012)."""
    ours, theirs = (
        MultiLabelBinarizer(classes=range(n), sparse_output=True).fit_transform(_groups(x))
        for x in (found, known)
    )
    scores = (ours @ theirs.T).toarray() ** 2 / np.outer(ours.sum(axis=1), theirs.sum(axis=1))
    return scores[linear_sum_assignment(scores, maximize=True)].sum() / theirs.shape[0]


def labelled_nmi(found, known, n=None):
    """The overlapping NMI of the groups of three or more, on the nodes that are in a known one."""
    labelled = set().union(*(known := _groups(known)))
    return nf.compare_communities(_groups(nodes & labelled for nodes in _groups(found)), known)


def misplaced(found, known, n=None):
    """The mean share of a node that is in the wrong community, after the best matching."""
    return 1 - nf.compare_communities(found, known, "degrees")


def roc_auc(positives, negatives):
    """The chance that a positive scores above a negative, a tie counting half."""
    negatives = np.sort(negatives)
    below = np.searchsorted(negatives, positives) + np.searchsorted(negatives, positives, "right")
    return float(below.mean() / 2 / len(negatives))
