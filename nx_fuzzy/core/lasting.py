"""Carry communities over from one fit to the next."""

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Sparse, dominant, keep_entries, one_hot, widths

#: Two communities are one if they share this much of the smaller. Below a half, so that the
#: largest of several heirs still inherits; well above what a few stray nodes make.
_KINSHIP = 1 / 3


def marks(links: Sparse, numbers: Ints | None = None) -> Floats:
    """Return a digest of each node's ties, in which the nodes go by their `numbers`."""
    mixed = (np.arange(links.shape[0]) if numbers is None else numbers).astype(np.uint64) + 1
    for _ in range(2):  # Fibonacci hashing, which is the same on every platform
        mixed *= np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(32)
    return links @ (1 + mixed / 2.0**64)


def members(degrees: Sparse) -> Sparse:
    """Return each row's dominant community, and the degrees of those that are no row's."""
    known, labels = widths(degrees) > 0, dominant(degrees)
    crisp = one_hot(labels, degrees.shape[1])
    crisp = crisp if known.all() else keep_entries(crisp, known)
    unled = np.bincount(crisp.indices, minlength=degrees.shape[1]) == 0
    return crisp + keep_entries(degrees, unled[degrees.indices]) if unled.any() else crisp


def ancestors(old: Sparse, new: Sparse) -> Ints:
    """Return the column of `old` that each column of `new` continues, or -1.

    Both hold `members`. The pairs that share most go first, so at a split or a merge the
    larger part is the heir. An assignment solver would trade that for a higher total.
    """
    shared = sp.coo_array(old.T @ new)
    smaller = np.minimum(shared.sum(axis=1)[shared.row], new.sum(axis=0)[shared.col])
    order = np.lexsort((shared.col, shared.row, -shared.data))
    order = order[(shared.data >= _KINSHIP * smaller)[order]]
    found, taken = [-1] * new.shape[1], set()
    for before, after in zip(shared.row[order].tolist(), shared.col[order].tolist(), strict=True):
        if found[after] < 0 and before not in taken:
            found[after] = before
            taken.add(before)
    return np.array(found, dtype=int)
