"""Judging stored scores by what is known today.

A finished trial never changes in the database. Yet its confirmation may show that it breaks a
constraint, so whatever ranks or counts trials looks at them through `reviewed`.
"""

from dataclasses import replace

from optuna.trial import TrialState

from ...codes import Design
from ..storage.record import TrialRecord
from ..storage.study_record import StudyRecord
from ..study.scores import Score, Scores
from ..study.settings import RunSettings, Settings
from .deep import rounds_for
from .metrics import METRICS
from .stages import broken_limit, confirmed_names

_EVERY_CONSTRAINT = 100  # more than a study can have: a refuted design had passed them all


def reviewed(trial: TrialRecord, study: StudyRecord) -> TrialRecord:
    """The trial, which counts as pruned if one of its confirmed scores breaks a constraint."""
    if trial.state != TrialState.COMPLETE:
        return trial
    confirmed = study.confirmation(trial.design_json) or {}
    for name, score in confirmed.items():
        # A proof that ran out of time refutes nothing: the search has already proven the bound.
        is_estimate = name in METRICS and METRICS[name].is_estimate
        if is_estimate and (rejection := broken_limit(name, score["value"], study.plan.settings)):
            rejection = rejection._replace(reason=f"its confirmed {rejection.reason}")
            rejection = rejection.after(_EVERY_CONSTRAINT)
            scores = trial.scores | confirmed
            return replace(
                trial, state=TrialState.PRUNED, values=(), scores=scores, rejection=rejection
            )
    return trial


def needs_confirming(design: Design, study: StudyRecord) -> bool:
    """Whether the design lacks a whole confirmation at the plan's errors and frames."""
    settings, scores = study.plan.settings, study.current_confirmation(design)
    return is_cut_short(scores, settings) or any(
        name not in scores or lacks_upper_bound(name, scores[name])
        for name in confirmed_names(settings)
    )


def is_cut_short(confirmed: Scores, settings: Settings) -> bool:
    """Whether a run's budget ended before these confirming measurements did."""
    return any(
        score.get("cut_short") or _has_short_counts(score, settings.run)
        for score in confirmed.values()
    )


def lacks_upper_bound(name: str, score: Score) -> bool:
    """Earlier releases stored a coding gain without saying whether its proofs had ended."""
    return name in METRICS and METRICS[name].ceiling is not None and "upper" not in score


def _has_short_counts(score: Score, run: RunSettings) -> bool:
    """Earlier releases did not mark a score that was cut short, but its counts show it."""
    if "rounds" in score:
        return score["rounds"] < rounds_for(run.confirm_errors, confirming=True)
    counts = [(point["errors"], point["frames"]) for point in score.get("points", [])]
    if "frames" in score:
        counts.append((score["errors"], score["frames"]))
    return any(
        errors < run.confirm_errors and frames < run.confirm_frames for errors, frames in counts
    )
