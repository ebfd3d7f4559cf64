"""Whether the best design beats the start, by how much, and whether that is beyond the noise.

Both are confirmed on the same frames. Their intervals are joined as if independent, which is
cautious, and widened since the best was picked from several finalists (Bonferroni).
"""

import math
from statistics import NormalDist
from typing import Literal, NamedTuple

from ...evaluate.simulation.error_rate import CONFIDENCE
from ..scoring.metrics import METRICS
from ..scoring.review import lacks_upper_bound
from ..study.pareto import to_loss
from ..study.scores import Score
from ..study.settings import Direction
from .ranking import Finalist, Ranking

Standing = Literal["better", "worse", "indistinguishable"]
_IN_DB = "vnr", "ebn0", "threshold", "coding_gain"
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
    """With several objectives, the first that tells them apart decides."""
    best, start = ranking.best, ranking.start
    if not (best and start):
        return Verdict(None, "")
    if not (best.confirmed and start.confirmed):
        return Verdict(None, "The best design is not yet confirmed against the start.")
    choices = sum(finalist.confirmed for finalist in ranking.finalists)
    by_objective = [
        compare_scores(name, _score(best, name), _score(start, name), direction, choices)
        for name, direction in zip(ranking.objectives, ranking.study.directions, strict=True)
    ]
    decided = [each.standing for each in by_objective if each.standing != "indistinguishable"]
    standing = decided[0] if decided and decided[0] else "indistinguishable"
    return Verdict(
        standing, f"{_OPENINGS[standing]}: {'; '.join(each.text for each in by_objective)}."
    )


def _score(finalist: Finalist, name: str) -> Score:
    """A proven value that was stored without its upper bound may be anything up to its ceiling."""
    score = finalist.scores[name]
    if lacks_upper_bound(name, score) and (ceiling := METRICS[name].ceiling):
        return score | {"lower": score["value"], "upper": ceiling(finalist.design)}
    return score


def compare_scores(
    name: str, best: Score, start: Score, direction: Direction, choices: int
) -> Verdict:
    gap, standing = best["value"] - start["value"], "indistinguishable"
    lower, higher = (start, best) if gap > 0 else (best, start)
    room = math.hypot(_ends(lower)[1] - lower["value"], higher["value"] - _ends(higher)[0])
    is_proof = "lower" in best or "lower" in start
    if abs(gap) > room * (1 if is_proof else _widening(choices)):
        standing = "better" if to_loss(gap, direction) < 0 else "worse"
    text = f"{name} {_difference(name, best, start)}"
    if room and gap:
        doubt = "what the bounds leave open" if is_proof else "the noise"
        text += f", {'within' if standing == 'indistinguishable' else 'beyond'} {doubt}"
    elif is_proof and any(low < high for low, high in map(_ends, (best, start))):
        text += ", as far as is proven"
    return Verdict(standing, text)  # type: ignore[arg-type]


def _ends(score: Score) -> tuple[float, float]:
    if "lower" in score:
        return score["value"], math.inf if score["upper"] is None else score["upper"]
    if "wer_low" in score:
        return score["wer_low"], score["wer_high"]
    return score.get("low", score["value"]), score.get("high", score["value"])


def _widening(choices: int) -> float:
    tail, quantile = (1 - CONFIDENCE) / 2, NormalDist().inv_cdf
    return quantile(tail / choices) / quantile(tail)


def _difference(name: str, best: Score, start: Score) -> str:
    ours, theirs = best["value"], start["value"]
    if ours == theirs:
        return f"is {ours:.4g} for both"
    way = "lower" if ours < theirs else "higher"
    if name in _IN_DB:
        return f"is {abs(ours - theirs):.3f} dB {way} ({ours:.3f} against {theirs:.3f})"
    if "wer_low" in best and ours and theirs:
        ratio = max(ours / theirs, theirs / ours)
        return f"is {ratio:.3g} times {way} ({ours:.2e} against {theirs:.2e})"
    return f"is {ours:.4g} against {theirs:.4g}"
