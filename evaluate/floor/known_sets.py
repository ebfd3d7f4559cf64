"""The trapping sets and codewords that are known to cause failures, with their error rates."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ..graph.orbits import Bitset

# No larger set is listed or sampled. Failures on more bits still count in the error rate.
MAX_SET_SIZE = 64
# Every failure is weighed against every cyclic shift of each known set, which limits their number.
_MOST_SETS = 500


class SetEstimate(NamedTuple):
    """What is known of the failures on one set and its cyclic shifts.

    Attributes:
        rate: Their part of the error rate.
        strength: How far the noise moves the set's bits in them, where 1 is the decision boundary.
    """

    rate: float
    strength: float


KnownSets = Mapping[Bitset, SetEstimate]
"""Each key is one member of a cyclic orbit. The empty key stands for failures on no set."""


def merge_sets(estimates: Iterable[tuple[Bitset, SetEstimate]]) -> KnownSets:
    """Add up each set's rates, and average its strengths by them. A rate of 0 drops the set."""
    rates, weighted_strengths = defaultdict[Bitset, float](float), defaultdict[Bitset, float](float)
    for bits, (rate, strength) in estimates:
        rates[bits] += rate
        weighted_strengths[bits] += rate * strength
    return {
        bits: SetEstimate(rate, weighted_strengths[bits] / rate)
        for bits, rate in rates.items()
        if rate
    }


def worst_sets(lists: Iterable[KnownSets], most: int | None = _MOST_SETS) -> KnownSets:
    """Merge the `lists`, and keep the `most` nonempty sets with the highest rates, in order."""
    merged = merge_sets(each for sets in lists for each in sets.items())
    worst_first = sorted((bits for bits in merged if bits), key=lambda bits: -merged[bits].rate)
    return {bits: merged[bits] for bits in worst_first[:most]}


def total_rate(sets: KnownSets) -> float:
    return sum(estimate.rate for estimate in sets.values())
