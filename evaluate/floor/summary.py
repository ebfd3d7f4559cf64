"""From rounds to a rate with its interval, or to the reason why there is none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from statistics import stdev

from ..graph.orbits import Bitset, orbit_size
from ..simulation.error_rate import CONFIDENCE, union
from .pushes import symmetry_order
from .result import FloorPoint, HarmfulSet
from .rounds import Finding
from .sets import circulants_of, edges_of
from .survey import Survey, mean, wave_start, worst_targets

ByLevel = Sequence[Sequence[Finding]]
"""At one point: for each level, its findings by round."""

LOWEST_RATE = 1e-15
_ROUNDS_TO_DROP_A_WAVE = 6  # the first knows no sets, so it is left out once four others are in
_WIDEST_ERROR = 0.7  # relative. Past this, one round has made the estimate
_GROWTH = 1.5  # of the later rounds over the earlier, which noise alone seldom gives
_RUNAWAY = 10


def counted(rounds: int) -> slice:
    return slice(2 * (rounds >= _ROUNDS_TO_DROP_A_WAVE), None)


def round_rates(levels: ByLevel, uncoded: float | None) -> list[float]:
    """The whole rate of each round. A lattice's levels are taken as independent."""
    return [
        union([uncoded or 0, *(min(each.rate, 1) for each in found)])
        for found in zip(*levels, strict=True)
    ]


def interval(rates: Sequence[float]) -> tuple[float, float, float]:
    """The low end, the mean and the high end: Student's interval, on the logarithm of the mean."""
    from scipy.special import stdtrit

    kept = rates[counted(len(rates))]
    if math.isinf(error := _relative_error(kept)):
        return 0.0, mean(kept), 1.0
    spread = math.exp(stdtrit(len(kept) - 1, (1 + CONFIDENCE) / 2) * error)
    return mean(kept) / spread, mean(kept), min(mean(kept) * spread, 1.0)


def floor_point(db: float, sigma: float, levels: ByLevel, uncoded: float | None) -> FloorPoint:
    rates = round_rates(levels, uncoded)
    span, half = counted(len(rates)), len(rates) // 2
    growth = mean(rates[half:]) / max(mean(rates[:half]), 1e-300)
    doubt = _doubt(rates, growth)
    low, wer, high = (None, None, None) if doubt else interval(rates)
    waves = groupby(enumerate(rates), lambda each: wave_start(each[0]))
    level_wers = [mean(each.rate for each in level[span]) for level in levels]
    on_sets = sum(mean(sum(_harms(each).values()) for each in level[span]) for level in levels)
    return FloorPoint(
        db,
        sigma,
        wer,
        low,
        high,
        doubt,
        settled=not doubt and len(rates) > 2 and 1 / _GROWTH < growth < _GROWTH,
        by_wave=tuple(mean(rate for _, rate in wave) for _, wave in waves),
        level_wers=tuple(level_wers if uncoded is None else [*level_wers, uncoded]),
        on_sets=on_sets / max(sum(level_wers), 1e-300),
        frames=sum(each.frames for level in levels for each in level),
        errors=sum(each.errors for level in levels for each in level),
    )


def harmful_sets(
    surveys: Sequence[Survey], levels: Sequence[int | str | None], wer: float, most: int
) -> list[HarmfulSet]:
    """At the last point, whose rate is `wer`."""
    harms = defaultdict[tuple[int, Bitset], float](float)
    for index, survey in enumerate(surveys):
        findings = [found[-1] for found in survey.rounds[counted(len(survey.rounds))]]
        for finding in findings:
            for bits, harm in _harms(finding).items():
                harms[index, bits] += harm / len(findings)
    strengths = [worst_targets((found[-1].targets for found in s.rounds), None) for s in surveys]
    sets = []
    for index, bits in sorted(harms, key=lambda key: -harms[key])[:most]:
        code = surveys[index].code
        sets.append(
            HarmfulSet(
                a=len(bits),
                b=code.graph.odd_checks(bits),
                bits=bits,
                count=orbit_size(bits, symmetry_order(code)),
                share=harms[index, bits] / wer,
                level=levels[index],
                strength=strengths[index][bits].strength if bits in strengths[index] else 1.0,
                circulants=tuple(circulants_of(code, bits)),
                edges=tuple((check, bit) for check, bit in edges_of(code, bits).tolist()),
            )
        )
    return sets


def _harms(finding: Finding) -> dict[Bitset, float]:
    """The examined failures are a sample, so their harms are scaled to the rate."""
    scale = finding.rate / max(sum(finding.harms.values()), 1e-300)
    return {bits: harm * scale for bits, harm in finding.harms.items() if bits}


def _relative_error(rates: Sequence[float]) -> float:
    if len(rates) < 2 or not mean(rates):
        return math.inf
    return stdev(rates) / math.sqrt(len(rates)) / mean(rates)


def _doubt(rates: Sequence[float], growth: float) -> str | None:
    kept = rates[counted(len(rates))]
    if len(kept) < 2:
        return "an interval needs two rounds: give it more time"
    if mean(kept) < LOWEST_RATE:
        return f"no failure was found at a rate above {LOWEST_RATE:g}"
    if _relative_error(kept) > _WIDEST_ERROR:
        return "one round outweighs the others: give it more time"
    if not 1 / _RUNAWAY <= growth <= _RUNAWAY and len(rates) >= _ROUNDS_TO_DROP_A_WAVE:
        return f"it is still {'growing' if growth > 1 else 'falling'}: give it more time"
    return None
