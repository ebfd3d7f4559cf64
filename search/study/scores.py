"""What a metric reports and a study stores: a value, its text, and the evidence for it.

A score is a dictionary, as users and stored studies know it. Every kind is made here.
"""

from collections.abc import Sequence
from typing import Any, Required, TypedDict, Unpack, cast

from ...evaluate import Decoder, Distance, ErrorRate, Floor


class Evidence(TypedDict, total=False):
    """Which keys a score has depends on its metric."""

    method: str
    decoder: str
    cut_short: bool  # set if a run's budget ended the measurement early
    # Counts of cycles and sets, and the bound behind a coding gain.
    by_length: dict[int, int]
    by_weight: dict[int, int]
    by_kind: list[list[int]]
    squared_distance: int
    # The proven bounds on a value, and for a distance the rest of `Distance.to_json`.
    lower: float
    upper: float | None
    witness: list[int] | None
    multiplicity: int | None
    # An error rate, as `ErrorRate.to_json` has it.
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
    # The dB at which an error rate meets a target, with its interval and the points behind it.
    low: float
    high: float
    target_wer: float
    points: list[dict[str, Any]]
    level_1_points: list[dict[str, Any]]
    # A floor estimate, as `Floor.to_json` has it.
    rounds: int
    floor_points: list[dict[str, Any]]
    sets: list[dict[str, Any]]


class Score(Evidence):
    value: Required[float]
    text: Required[str]


Scores = dict[str, Score]
"""By the name of the metric."""


def number_score(value: float, unit: str = "", **evidence: Unpack[Evidence]) -> Score:
    number = value if isinstance(value, int) else float(value)
    text = f"{number}" if isinstance(number, int) else f"{number:.4g}{unit}"
    return _score(number, text, dict(evidence))


def distance_score(distance: Distance, count_words: bool = False) -> Score:
    """Its value is the proven bound."""
    words = f" ({distance.multiplicity} words)" if count_words and distance.multiplicity else ""
    return _score(distance.lower, f"{distance}{words}", distance.to_json())


def gain_score(lower_db: float, upper_db: float, squared_distance: int) -> Score:
    """A coding gain. Its value is the proven bound, and `upper_db` is what the proofs left open."""
    text = f"{lower_db:.4g}" + f" to {upper_db:.4g}" * (upper_db > lower_db)
    evidence = {"squared_distance": squared_distance, "lower": lower_db, "upper": upper_db}
    return _score(lower_db, f"{text} dB", evidence)


def union_score(rate: float, is_counted: bool) -> Score:
    """A union estimate. Unless every lightest word `is_counted`, more words may add to it."""
    score = number_score(rate, method="union estimate")
    if not is_counted:
        score.update({"text": f"at least {score['text']}", "lower": rate, "upper": None})
    return score


def rate_score(rate: ErrorRate, decoder: Decoder) -> Score:
    text = f"{rate} ({rate.errors}/{rate.frames}, {rate.method})"
    return _score(rate.wer, text, {"decoder": str(decoder), **rate.to_json()})


def crossing_score(
    interval: tuple[float, float, float],
    method: str,
    target_wer: float,
    decoder: Decoder,
    points: Sequence[ErrorRate],
    level_1_points: Sequence[ErrorRate],
) -> Score:
    """`interval` is the low end, the value and the high end, in dB."""
    low, value, high = interval
    return Score(
        value=value,
        text=f"{value:.3f} dB [{low:.2f}, {high:.2f}] ({method})",
        low=low,
        high=high,
        method=method,
        target_wer=target_wer,
        decoder=str(decoder),
        points=[point.to_json() for point in points],
        level_1_points=[point.to_json() for point in level_1_points],
    )


def floor_score(interval: tuple[float, float, float], floor: Floor) -> Score:
    low, value, high = interval
    text = f"{value:.2e} [{low:.2e}, {high:.2e}] ({_standing(floor)})"
    return _score(value, text, {"wer_low": low, "wer_high": high, **_floor_evidence(floor)})


def deep_crossing_score(
    interval: tuple[float, float, float], target_wer: float, floor: Floor
) -> Score:
    score = crossing_score(interval, _standing(floor), target_wer, floor.decoder, [], [])
    return _score(score["value"], score["text"], {**score, **_floor_evidence(floor)})


def stored_sets(scores: Scores) -> list[dict[str, Any]]:
    """The harmful sets that any of the scores found, each score's worst first."""
    return [each for score in scores.values() for each in score.get("sets", [])]


def _standing(floor: Floor) -> str:
    return "estimated, not trusted" if any(point.doubt for point in floor.points) else "estimated"


def _floor_evidence(floor: Floor) -> dict[str, Any]:
    saved = floor.to_json()
    sets = [{key: each[key] for key in each if key != "edges"} for each in saved["sets"]]
    about = {key: saved[key] for key in ("method", "seed", "rounds")}
    return about | {"decoder": str(floor.decoder), "floor_points": saved["points"], "sets": sets}


def _score(value: float, text: str, evidence: dict[str, Any]) -> Score:
    return cast(Score, {"value": value, "text": text, **evidence})
