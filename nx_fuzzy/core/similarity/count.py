"""Which counts to try, and which of them wins."""

from collections.abc import Mapping
from typing import NamedTuple

from ..measures.quality import NOISE

#: A count may win only if its dominant partition keeps this share of the best crisp
#: modularity. Without that, fuzzy modularity keeps rising as real groups are cut up.
GUARD = 0.95
_GROWTH = 1.3  # the ratio of each count tried to the one before
# The profile has dips, so the counts go this far past the leader.
_PAST_BY, _PAST_TIMES = 3, 1.5


class Score(NamedTuple):
    """Modularity of a fit's memberships, and of its dominant partition."""

    fuzzy: float
    crisp: float


def leader(scores: Mapping[int, Score], guarded: bool) -> int:
    """Return the count that wins so far; the lowest if no split has positive modularity."""
    floor = max(GUARD * max(s.crisp for s in scores.values()), NOISE) if guarded else -1.0
    counts = sorted(scores)
    eligible = [c for c in counts if scores[c].crisp >= floor and scores[c].fuzzy > NOISE]
    # Rounded, so that the lowest of equally good counts wins.
    return max(eligible, key=lambda c: round(scores[c].fuzzy, 9), default=counts[0])


def next_counts(scores: Mapping[int, Score], guarded: bool, highest: int) -> list[int]:
    """Try ever larger counts until well past the leader, then halve the gaps on both its sides."""
    best = leader(scores, guarded)
    counts = sorted(scores)
    position = counts.index(best)
    if counts[-1] < min(max(best + _PAST_BY, best * _PAST_TIMES), highest):
        return [min(max(counts[-1] + 1, round(counts[-1] * _GROWTH)), highest)]
    sides = counts[max(position - 1, 0) : position + 2]
    return [(best + side) // 2 for side in sides if abs(best - side) > 1]


def peaks(scores: Mapping[int, float], answer: int) -> list[int]:
    """Return, best first, the other counts that beat all within a factor of `_PAST_TIMES`."""
    found = [
        count
        for count, score in scores.items()
        if count not in (answer, max(scores))
        and score > NOISE
        and all(
            score > value and other != answer
            for other, value in scores.items()
            if other != count and max(other, count) <= _PAST_TIMES * min(other, count)
        )
    ]
    return sorted(found, key=lambda count: -scores[count])
