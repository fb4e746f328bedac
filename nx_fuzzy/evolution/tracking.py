"""Carry communities over from one fit to the next."""

from collections.abc import Iterable, Iterator

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Ints, Sparse
from ..core.memberships.matrices import dominant, move_columns, one_hot, overlay, spread_rows, widen
from ..core.rows import keep_entries, row_lengths

#: Two communities are one if they share this much of the smaller. Below a half, so that the
#: largest of several heirs still inherits; well above what a few stray nodes make.
_KINSHIP = 1 / 3


def members(memberships: Sparse, labels: Ints | None = None) -> Sparse:
    """Return each row's dominant community, and the memberships of those that are no row's.

    `labels` are the dominant communities, if they are known already.
    """
    known, labels = (
        row_lengths(memberships) > 0,
        dominant(memberships) if labels is None else labels,
    )
    crisp = one_hot(labels, memberships.shape[1])
    crisp = crisp if known.all() else keep_entries(crisp, known)
    unled = np.bincount(crisp.indices, minlength=memberships.shape[1]) == 0
    return crisp + keep_entries(memberships, unled[memberships.indices]) if unled.any() else crisp


def ancestors(old: Sparse, new: Sparse) -> Ints:
    """Return the column of `old` that each column of `new` continues, or -1.

    Both hold `members`. The pairs that share most go first, so at a split or a merge the
    larger part is the heir. An assignment solver would trade that for a higher total.
    """
    if not (old.nnz and new.nnz):
        return np.full(new.shape[1], -1)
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


def hand_on(
    old: Sparse, keys: Ints, next_key: int, memberships: Sparse
) -> tuple[Sparse, Ints, int]:
    """Give the columns of `memberships` the `keys` of their ancestors in `old`, or else new ones.

    Returns the memberships in the order of their keys, those keys, and the next unused one.
    """
    before = ancestors(old, members(memberships))
    is_new = before < 0
    given = next_key + np.cumsum(is_new) - 1
    given[~is_new] = keys[before[~is_new]]
    in_order = move_columns(memberships, np.argsort(np.argsort(given)), len(given))
    return in_order, np.sort(given), next_key + int(is_new.sum())


def follow(n: int, fits: Iterable[tuple[Ints, Sparse]]) -> Iterator[tuple[Sparse, Ints, int]]:
    """Yield what `hand_on` returns for a series of fits, each of some of `n` nodes.

    A node is remembered where it was last seen, so a community outlives its members' absence.
    It ends when any of them is there and it is not.
    """
    memory, next_key = sp.csr_array((n, 0)), 0
    for nodes, memberships in fits:
        old = memory[nodes]
        memberships, keys, next_key = hand_on(old, np.arange(next_key), next_key, memberships)
        yield memberships, keys, next_key
        ended = np.setdiff1d(old.indices, keys)
        memory = widen(keep_entries(memory, ~np.isin(memory.indices, ended)), next_key)
        memory = overlay(
            memory, spread_rows(move_columns(members(memberships), keys, next_key), nodes, n)
        )
