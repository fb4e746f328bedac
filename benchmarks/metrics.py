"""Agreement between found and known communities."""

import numpy as np
import scipy.sparse as sp
from scipy.special import entr


def _incidence(cover, n):
    nodes = [node for community in cover for node in community]
    numbers = np.repeat(np.arange(len(cover)), [len(community) for community in cover])
    return sp.csr_array((np.ones(len(nodes)), (numbers, nodes)), shape=(len(cover), n))


def nmi(found, known, n):
    """Normalised mutual information of two partitions of range(n), as in Danon et al."""
    joint = (_incidence(found, n) @ _incidence(known, n).T).toarray()
    joint /= joint.sum()
    apart = entr(joint.sum(axis=0)).sum() + entr(joint.sum(axis=1)).sum()
    return float(2 * (apart - entr(joint).sum()) / apart)


def overlapping_nmi(found, known, n):
    """McDaid, Greene and Hurley's NMI of two covers of range(n), max-normalised."""
    x, y = _incidence(found, n), _incidence(known, n)
    both = (x @ y.T).toarray()
    in_x, in_y = x.sum(axis=1)[:, None], y.sum(axis=1)[None, :]
    agree = entr(both / n) + entr((n - in_x - in_y + both) / n)
    differ = entr((in_x - both) / n) + entr((in_y - both) / n)
    h_x, h_y = (entr(size / n) + entr(1 - size / n) for size in (in_x, in_y))
    # A community does not count as explained by its complement.
    x_given_y = np.where(agree >= differ, agree + differ - h_y, h_x).min(axis=1).sum()
    y_given_x = np.where(agree >= differ, agree + differ - h_x, h_y).min(axis=0).sum()
    shared = (h_x.sum() - x_given_y + h_y.sum() - y_given_x) / 2
    return float(shared / max(h_x.sum(), h_y.sum()))


def roc_auc(positives, negatives):
    """The chance that a positive scores above a negative, a tie counting half."""
    negatives = np.sort(negatives)
    below = np.searchsorted(negatives, positives) + np.searchsorted(negatives, positives, "right")
    return float(below.mean() / 2 / len(negatives))
