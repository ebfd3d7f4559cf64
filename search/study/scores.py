"""What a metric reports and a study stores: a value, its text, and the evidence for it.

A score is a dictionary, as users and stored studies know it. Every kind is made here.
"""

import math
from collections.abc import Sequence
from typing import Any, Required, TypedDict, Unpack, cast

from ...evaluate import Decoder, Distance, ErrorRate, Floor
from ...support.interval import Interval

SENT_WEIGHTS = "sent"
"""The mark of a score or trial whose weights count each bit as often as it is sent."""


class Evidence(TypedDict, total=False):
    """Which keys a score has depends on its metric."""

    method: str
    decoder: str
    cut_short: bool  # It is set if a run's budget ended the measurement early.
    weights: str  # It is `SENT_WEIGHTS` in each score that depends on the weights of words.
    # These hold the counts of cycles and sets, and the bound behind a coding gain.
    by_length: dict[int, int]
    by_weight: dict[int, int]
    by_kind: list[list[int]]
    squared_distance: int
    # These are the proven bounds on a value, and for a distance the rest of `Distance.to_json`.
    lower: float
    upper: float | None
    witness: list[int] | None
    multiplicity: int | None
    # These describe an error rate, as `ErrorRate.to_json` has it.
    db: float | None
    sigma: float
    seed: int
    frames: int
    errors: int
    undetected: int
    level_errors: list[int]
    wer: float
    wer_low: float
    wer_high: float
    seconds: float
    likelier: int | None
    message_length: int | None
    bit_errors: int | None
    ber: float | None
    iterations: int | None
    most_iterations: int | None
    mean_iterations: float | None
    parts: list[dict[str, Any]]
    # This is the point, the seed and the number of frames behind a decoder's work.
    measured_on: dict[str, float]
    # These go with the dB at which an error rate meets a target. Work has such an interval too.
    low: float
    high: float
    target_wer: float
    points: list[dict[str, Any]]
    level_1_points: list[dict[str, Any]]
    # These describe a floor estimate, as `Floor.to_json` has it.
    rounds: int
    floor_points: list[dict[str, Any]]
    sets: list[dict[str, Any]]
    # These are the scores that the mean of a family is made of.
    members: list["MemberScore"]


class Score(Evidence):
    """The `value` ranks designs, and the `text` shows it in tables."""

    value: Required[float]
    text: Required[str]


class MemberScore(TypedDict):
    """The `score` of the member that sends `sent` bits, and its `weight` in the family's mean."""

    sent: int
    iterations: int
    weight: float
    circulants: int
    score: Score


Scores = dict[str, Score]
"""The scores of one design, by the name of the metric."""


def number_score(value: float, unit: str = "", **evidence: Unpack[Evidence]) -> Score:
    number = value if isinstance(value, int) else float(value)
    text = f"{number}" if isinstance(number, int) else f"{number:.4g}{unit}"
    return _score(number, text, dict(evidence))


def distance_score(distance: Distance, count_words: bool = False) -> Score:
    """The value of a distance is its proven lower bound."""
    words = f" ({distance.multiplicity} words)" if count_words and distance.multiplicity else ""
    return _score(
        distance.lower, f"{distance}{words}", distance.to_json() | {"weights": SENT_WEIGHTS}
    )


def gain_score(lower_db: float, upper_db: float, squared_distance: int) -> Score:
    """A coding gain. Its value is the proven bound, and `upper_db` is what the proofs left open."""
    text = f"{lower_db:.4g}" + f" to {upper_db:.4g}" * (upper_db > lower_db)
    evidence = {"squared_distance": squared_distance, "lower": lower_db, "upper": upper_db}
    return _score(lower_db, f"{text} dB", evidence)


def union_score(rate: float, has_every_word: bool) -> Score:
    """A union estimate. Unless it `has_every_word` of least weight, it is only a lower bound."""
    score = number_score(rate, method="union estimate", weights=SENT_WEIGHTS)
    if not has_every_word:
        score.update({"text": f"at least {score['text']}", "lower": rate, "upper": None})
    return score


def rate_score(rate: ErrorRate, decoder: Decoder) -> Score:
    text = f"{rate} ({rate.errors}/{rate.frames}, {rate.method})"
    return _score(rate.wer, text, {"decoder": str(decoder), **rate.to_json()})


def work_score(interval: Interval, decoder: Decoder, db: float, seed: int, frames: int) -> Score:
    low, value, high = interval
    return Score(
        value=value,
        text=f"{value:.1f} [{low:.1f}, {high:.1f}]",
        low=low,
        high=high,
        decoder=str(decoder),
        measured_on={"db": db, "seed": seed, "frames": frames},
    )


def crossing_score(
    interval: Interval,
    method: str,
    target_wer: float,
    decoder: Decoder,
    points: Sequence[ErrorRate],
    level_1_points: Sequence[ErrorRate],
) -> Score:
    """The dB at which the error rate meets `target_wer`, with the simulated points behind it."""
    low, value, high = interval
    return Score(
        value=value,
        text=_db_text(interval, method),
        low=low,
        high=high,
        method=method,
        target_wer=target_wer,
        decoder=str(decoder),
        points=[point.to_json() for point in points],
        level_1_points=[point.to_json() for point in level_1_points],
    )


def family_score(members: list[MemberScore]) -> Score:
    """The ends of the intervals are averaged too, which holds even though the noise is shared."""
    weighted = [[each["weight"] * end for end in interval_of(each["score"])] for each in members]
    low, value, high = map(sum, zip(*weighted, strict=True))
    method = ", ".join(dict.fromkeys(each["score"]["method"] for each in members))
    return Score(
        value=value,
        text=_db_text(Interval(low, value, high), method),
        low=low,
        high=high,
        method=method,
        target_wer=members[0]["score"]["target_wer"],
        members=members,
    )


def floor_score(interval: Interval, floor: Floor) -> Score:
    low, value, high = interval
    text = f"{value:.2e} [{low:.2e}, {high:.2e}] ({_floor_method(floor)})"
    return _score(value, text, {"wer_low": low, "wer_high": high, **_floor_evidence(floor)})


def estimated_crossing_score(interval: Interval, target_wer: float, floor: Floor) -> Score:
    score = crossing_score(interval, _floor_method(floor), target_wer, floor.decoder, [], [])
    return _score(score["value"], score["text"], {**score, **_floor_evidence(floor)})


def in_brief(scores: Scores, names: Sequence[str]) -> str:
    """The values of those of the `names` that have a score, as in "ebn0 3.11, circulants 88"."""
    values = {name: scores[name]["value"] for name in names if name in scores}
    return ", ".join(f"{name} {x:{'.1e' if 0 < x < 0.01 else '.4g'}}" for name, x in values.items())


def interval_of(score: Score) -> Interval:
    """The score's value between its proven bounds, or the ends of its confidence interval."""
    value = score["value"]
    if is_bounded(score):
        return Interval(value, value, math.inf if score["upper"] is None else score["upper"])
    if is_rate(score):
        return Interval(score["wer_low"], value, score["wer_high"])
    return Interval(score.get("low", value), value, score.get("high", value))


def is_bounded(score: Score) -> bool:
    """Whether the score's uncertainty is what a proof left open, and not statistical noise."""
    return "lower" in score


def is_rate(score: Score) -> bool:
    """Whether the score is an error rate with a confidence interval."""
    return "wer_low" in score


def is_counted(score: Score) -> bool:
    """Whether the score is one error rate, with the counts of its simulation."""
    return "frames" in score


def simulated_points(score: Score) -> list[ErrorRate]:
    """The error rates that were simulated for the score, apart from those of an upper level."""
    points = [dict(score)] if is_counted(score) else score.get("points", [])
    return [ErrorRate.from_json(point) for point in points]


def stored_sets(scores: Scores) -> list[dict[str, Any]]:
    """The harmful sets that any of the scores found, each score's worst first."""
    return [each for score in scores.values() for each in score.get("sets", [])]


def _db_text(db: Interval, method: str) -> str:
    return f"{db.value:.3f} dB [{db.low:.2f}, {db.high:.2f}] ({method})"


def _floor_method(floor: Floor) -> str:
    return "estimated, not trusted" if any(point.doubt for point in floor.points) else "estimated"


def _floor_evidence(floor: Floor) -> dict[str, Any]:
    saved = floor.to_json()
    sets = [{key: each[key] for key in each if key != "edges"} for each in saved["sets"]]
    about = {key: saved[key] for key in ("method", "seed", "rounds")}
    return about | {"decoder": str(floor.decoder), "floor_points": saved["points"], "sets": sets}


def _score(value: float, text: str, evidence: dict[str, Any]) -> Score:
    return cast(Score, {"value": value, "text": text, **evidence})
