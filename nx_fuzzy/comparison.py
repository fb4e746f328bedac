"""Compare two sets of communities."""

from typing import Any

from .core.arrays import Sparse
from .core.measures.indices import membership_agreement, omega, overlapping_nmi
from .core.memberships.matrices import cut
from .core.rows import pattern, row_lengths
from .inputs.checks import choice, number
from .inputs.errors import FuzzyInputError
from .inputs.memberships.reader import read_several

__all__ = ["compare_communities"]


def compare_communities(
    first: Any, second: Any, method: str = "onmi", *, threshold: float = 0.3
) -> float:
    r"""Return how far two sets of communities agree; 1 if they are the same.

    "onmi"
        The overlapping normalised mutual information of McDaid, Greene and Hurley (2011),
        over the larger entropy. It lies between 0 and 1.
    "omega"
        The omega index of Collins and Dent (1988): how often a pair of nodes shares as many
        communities in both, corrected for chance. On partitions it is the adjusted Rand index.
    "degrees"
        The mean over nodes of :math:`\sum_k \min(u_{ik}, v_{ik})`, once the communities
        are matched one to one so that this is highest. 1 less it is the share misplaced.

    Either side may leave nodes out, or give them None. For "onmi" and "omega" such a node
    is in none of that side's communities. "degrees" looks only at the nodes that both place.

    Parameters
    ----------
    first, second : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`, but not an
        attribute's name.
    method : {"onmi", "omega", "degrees"}, default "onmi"
        The measure.
    threshold : float, default 0.3
        How "onmi" and "omega" cut memberships to node sets, as in :func:`to_cover`.

    Returns
    -------
    float

    Raises
    ------
    FuzzyInputError
        If the two place no node in common, or their vertices cannot be matched.

    References
    ----------
    A. F. McDaid, D. Greene and N. Hurley, arXiv:1110.2515 (2011).

    L. M. Collins and C. W. Dent, Multivariate Behav. Res. 23, 231 (1988).

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> found = {"a": {0: 1}, "b": {0: 0.6, 1: 0.4}, "c": {1: 1}, "d": {1: 1}}
    >>> nf.compare_communities(found, [{"b", "c", "d"}, {"a", "b"}])
    1.0
    >>> round(nf.compare_communities(found, [{"c"}, {"a", "b"}], "degrees"), 3)
    0.867
    """
    choice("method", method, ("onmi", "omega", "degrees"))
    threshold = number("threshold", threshold, 0, 1)
    ours, theirs = _side_by_side(first, second)
    if method == "degrees":
        both = (row_lengths(ours) > 0) & (row_lengths(theirs) > 0)
        return membership_agreement(ours[both], theirs[both])
    measure = overlapping_nmi if method == "onmi" else omega
    return measure(pattern(cut(ours, threshold)), pattern(cut(theirs, threshold)))


def _side_by_side(first: Any, second: Any) -> list[Sparse]:
    """Return both as matrices with the same rows."""
    found = read_several({"first": first, "second": second})
    ours, theirs = (side.matrix for side in found)
    if not ((row_lengths(ours) > 0) & (row_lengths(theirs) > 0)).any():
        raise FuzzyInputError(
            "first and second place no node in common. Use the same labels for the nodes of both."
        )
    return [ours, theirs]
