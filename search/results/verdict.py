"""Whether the best design beats the start, by how much, and whether that is beyond the noise.

Both are confirmed on the same frames. Their intervals are joined as if independent, which is
cautious, and widened since the best was picked from several finalists (Bonferroni).
"""

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

from ...evaluate.simulation.error_rate import CONFIDENCE
from ..scoring.metrics import METRICS
from ..scoring.review import with_bounds
from ..study.pareto import to_loss
from ..study.scores import Score, interval_of, is_bounded, is_rate
from ..study.settings import Direction
from .conditions import conditions_of, quantity_of, start_name
from .ranking import Ranking

Standing = Literal["better", "worse", "indistinguishable"]
_OPENINGS: dict[Standing, str] = {
    "better": "The best design beats the start",
    "worse": "The best design is worse than the start",
    "indistinguishable": "The best design cannot be told from the start",
}


class Verdict(NamedTuple):
    """`standing` is None if there is no start, or nothing confirmed to compare it with."""

    standing: Standing | None
    text: str


def verdict_of(ranking: Ranking) -> Verdict:
    """Compare the best with the start. The first objective that tells them apart decides."""
    best, start = ranking.best, ranking.start
    if not (best and start):
        return Verdict(None, "")
    if best.is_outdated or start.is_outdated:
        return Verdict(None, "There is no verdict until the outdated scores are measured again.")
    if not (best.confirmed and start.confirmed):
        return Verdict(None, "The best design is not yet confirmed against the start.")
    rival, conditions = start_name(ranking.plan), conditions_of(ranking, best)
    if best.design == start.design:
        return Verdict(
            "indistinguishable", f"No design beats the start ({rival}). {conditions}".rstrip()
        )
    choices = sum(finalist.confirmed for finalist in ranking.finalists)
    by_objective = []
    for name, direction in zip(ranking.objectives, ranking.study.directions, strict=True):
        ours, theirs = (with_bounds(name, each.scores[name], each.design) for each in (best, start))
        own, difference = compare_scores(name, ours, theirs, direction, choices)
        by_objective.append(Verdict(own, f"{quantity_of(name, ranking.plan)} {difference}"))
    decided = [each.standing for each in by_objective if each.standing != "indistinguishable"]
    standing = decided[0] if decided and decided[0] else "indistinguishable"
    differences = "; ".join(each.text for each in by_objective)
    finding = f"{_OPENINGS[standing]} ({rival}): {differences}."
    return Verdict(standing, f"{finding} {conditions}".rstrip())


def compare_scores(
    name: str, best: Score, start: Score, direction: Direction, choices: int
) -> Verdict:
    """The verdict in one objective, for a best that was picked from so many `choices`.

    Its text lacks a subject, as in "is 0.1 dB lower".
    """
    gap = best["value"] - start["value"]
    lower, higher = map(interval_of, (start, best) if gap > 0 else (best, start))
    uncertainty = math.hypot(lower.high - lower.value, higher.value - higher.low)
    is_proof = is_bounded(best) or is_bounded(start)
    standing: Standing = "indistinguishable"
    if abs(gap) > uncertainty * (1 if is_proof else _bonferroni_factor(choices)):
        standing = "better" if to_loss(gap, direction) < 0 else "worse"
    text = _difference(name, best, start)
    if uncertainty and gap:
        source = "what the bounds leave open" if is_proof else "the noise"
        text += f", {'within' if standing == 'indistinguishable' else 'beyond'} {source}"
    elif is_proof and any(each.low < each.high for each in (lower, higher)):
        text += ", as far as is proven"
    return Verdict(standing, text)


def _bonferroni_factor(choices: int) -> float:
    """How much wider an interval must be to hold for all of so many `choices` at once."""
    tail, quantile = (1 - CONFIDENCE) / 2, NormalDist().inv_cdf
    return quantile(tail / choices) / quantile(tail)


def _difference(name: str, best: Score, start: Score) -> str:
    ours, theirs = best["value"], start["value"]
    if ours == theirs:
        return f"is {ours:.4g} for both"
    way = "lower" if ours < theirs else "higher"
    if name in METRICS and METRICS[name].is_in_db:
        return f"is {abs(ours - theirs):.3f} dB {way} ({ours:.3f} against {theirs:.3f})"
    if is_rate(best) and ours and theirs:
        ratio = max(ours / theirs, theirs / ours)
        return f"is {ratio:.3g} times {way} ({ours:.2e} against {theirs:.2e})"
    return f"is {ours:.4g} against {theirs:.4g}"
