"""From the rounds to a rate with its interval, or to the reason why there is none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from statistics import stdev

from ...support.interval import Interval
from ..graph.orbits import Bitset, orbit_size
from ..scenarios.scenario import Level
from ..simulation.error_rate import CONFIDENCE, union
from .failure_sets import circulants_of, edges_of
from .geometry import most_in_message, symmetry_order
from .known_sets import worst_sets
from .level_estimator import LevelEstimator, generation_start, mean
from .result import FloorPoint, HarmfulSet
from .rounds import RoundResult

ResultsByLevel = Sequence[Sequence[RoundResult]]
"""The results at one point: for each level, that of each round."""

LOWEST_RATE = 1e-15
# The first generation has learnt no sets, so it is left out once four later rounds have ended.
_ROUNDS_TO_DROP_THE_FIRST = 6
# A relative standard error above this means that a single round has made the estimate.
_LARGEST_RELATIVE_ERROR = 0.7
# Chance alone seldom makes the later half of the rounds differ from the earlier by this factor.
_SETTLED_FACTOR = 1.5
# If the two halves differ by this factor, no estimate is given.
_UNTRUSTED_FACTOR = 10


def averaged_rounds(rounds: int) -> slice:
    """Which of so many `rounds` enter the estimate."""
    return slice(2 if rounds >= _ROUNDS_TO_DROP_THE_FIRST else 0, None)


def round_rates(levels: ResultsByLevel, theory_rate: float | None) -> list[float]:
    """The whole error rate by each round. The levels of a lattice are taken as independent.

    `theory_rate` is that of the levels that are computed and not sampled, or None for a code.
    """
    return [
        union([theory_rate or 0, *(min(each.rate, 1) for each in results)])
        for results in zip(*levels, strict=True)
    ]


def interval(rates: Sequence[float]) -> Interval:
    """The mean of the rounds' `rates`, with Student's interval on the logarithm of that mean."""
    from scipy.special import stdtrit

    kept = rates[averaged_rounds(len(rates))]
    value, error = mean(kept), _relative_error(kept)
    if math.isinf(error):
        return Interval(0.0, value, 1.0)
    factor = math.exp(stdtrit(len(kept) - 1, (1 + CONFIDENCE) / 2) * error)
    return Interval(value / factor, value, min(value * factor, 1.0))


def floor_point(
    db: float, sigma: float, levels: ResultsByLevel, theory_rate: float | None
) -> FloorPoint:
    """Summarise the rounds at one point. `theory_rate` is as in `round_rates`."""
    rates = round_rates(levels, theory_rate)
    averaged, half = averaged_rounds(len(rates)), len(rates) // 2
    drift = mean(rates[half:]) / max(mean(rates[:half]), 1e-300)
    doubt = _reason_for_no_estimate(rates, drift)
    low, wer, high = (None, None, None) if doubt else interval(rates)
    generations = groupby(enumerate(rates), lambda each: generation_start(each[0]))
    level_wers = [mean(each.rate for each in level[averaged]) for level in levels]
    rate_on_sets = sum(
        mean(sum(_set_rates(each).values()) for each in level[averaged]) for level in levels
    )
    return FloorPoint(
        db,
        sigma,
        wer,
        low,
        high,
        doubt,
        settled=not doubt and len(rates) > 2 and 1 / _SETTLED_FACTOR < drift < _SETTLED_FACTOR,
        by_wave=tuple(mean(rate for _, rate in generation) for _, generation in generations),
        level_wers=tuple(level_wers if theory_rate is None else [*level_wers, theory_rate]),
        on_sets=rate_on_sets / max(sum(level_wers), 1e-300),
        frames=sum(each.frames for level in levels for each in level),
        errors=sum(each.errors for level in levels for each in level),
    )


def harmful_sets(
    estimators: Sequence[LevelEstimator], levels: Sequence[Level], wer: float, most: int
) -> list[HarmfulSet]:
    """The `most` sets with the largest parts of `wer`, which is the rate at the last point."""
    rates = defaultdict[tuple[int, Bitset], float](float)
    for index, estimator in enumerate(estimators):
        rounds = estimator.rounds[averaged_rounds(len(estimator.rounds))]
        for results in rounds:
            for bits, rate in _set_rates(results[-1]).items():
                rates[index, bits] += rate / len(rounds)
    seen = [
        worst_sets((results[-1].first_stage_sets for results in estimator.rounds), most=None)
        for estimator in estimators
    ]
    sets = []
    for index, bits in sorted(rates, key=lambda key: -rates[key])[:most]:
        code = estimators[index].code
        member = most_in_message(estimators[index].first_link, bits)
        sets.append(
            HarmfulSet(
                a=len(bits),
                b=code.graph.odd_checks(bits),
                bits=member,
                count=orbit_size(bits, symmetry_order(code)),
                share=rates[index, bits] / wer,
                level=levels[index],
                strength=seen[index][bits].strength if bits in seen[index] else 1.0,
                circulants=tuple(circulants_of(code, bits)),
                edges=tuple((check, bit) for check, bit in edges_of(code, member).tolist()),
            )
        )
    return sets


def _set_rates(result: RoundResult) -> dict[Bitset, float]:
    """The rate of each set. Only a sample of the failures was traced, so it is scaled to all."""
    scale = result.rate / max(sum(result.set_rates.values()), 1e-300)
    return {bits: rate * scale for bits, rate in result.set_rates.items() if bits}


def _relative_error(rates: Sequence[float]) -> float:
    """The standard error of the mean of `rates`, over that mean."""
    if len(rates) < 2 or not mean(rates):
        return math.inf
    return stdev(rates) / math.sqrt(len(rates)) / mean(rates)


def _reason_for_no_estimate(rates: Sequence[float], drift: float) -> str | None:
    """`drift` is the mean of the later half of the `rates` over that of the earlier half."""
    kept = rates[averaged_rounds(len(rates))]
    if len(kept) < 2:
        return "an interval needs two rounds: give it more time"
    if mean(kept) < LOWEST_RATE:
        return f"no failure was found at a rate above {LOWEST_RATE:g}"
    if _relative_error(kept) > _LARGEST_RELATIVE_ERROR:
        return "one round outweighs the others: give it more time"
    is_drifting = not 1 / _UNTRUSTED_FACTOR <= drift <= _UNTRUSTED_FACTOR
    if is_drifting and len(rates) >= _ROUNDS_TO_DROP_THE_FIRST:
        return f"it is still {'growing' if drift > 1 else 'falling'}: give it more time"
    return None
