"""Judging stored scores by what is known today.

A finished trial never changes in the database. Yet its confirmation may show that it breaks a
constraint, so whatever ranks or counts trials looks at them through `reviewed`.
"""

from dataclasses import replace

from optuna.trial import TrialState

from ...codes import Design
from ..storage.record import TrialRecord
from ..storage.study_record import StudyRecord
from ..study.scores import Score, Scores, simulated_points
from ..study.settings import Settings
from .constraints import broken_limit
from .floor_estimates import rounds_for
from .limits import Limits
from .metrics import METRICS, confirmed_metrics

# A design that its confirmation refutes had passed every constraint, and no study has this many.
_EVERY_CONSTRAINT = 100


def reviewed(trial: TrialRecord, study: StudyRecord) -> TrialRecord:
    """The trial, which counts as pruned if one of its confirmed scores breaks a constraint."""
    if trial.state != TrialState.COMPLETE:
        return trial
    confirmed = study.confirmation(trial.design_json) or {}
    for name, score in confirmed.items():
        # A proof that ran out of time refutes nothing, since the search has proven the bound.
        is_estimate = name in METRICS and METRICS[name].is_estimate
        if is_estimate and (rejection := broken_limit(name, score["value"], study.plan.settings)):
            rejection = rejection._replace(reason=f"its confirmed {rejection.reason}")
            return replace(
                trial,
                state=TrialState.PRUNED,
                values=(),
                scores=trial.scores | confirmed,
                rejection=rejection.after(_EVERY_CONSTRAINT),
            )
    return trial


def needs_confirming(design: Design, study: StudyRecord) -> bool:
    """Whether the design lacks a whole confirmation at the plan's errors and frames."""
    settings, scores = study.plan.settings, study.current_confirmation(design)
    return is_cut_short(scores, settings) or any(
        name not in scores or with_bounds(name, scores[name], design) != scores[name]
        for name in confirmed_metrics(settings)
    )


def is_cut_short(confirmed: Scores, settings: Settings) -> bool:
    """Whether a run's budget ended before these confirming measurements did."""
    limits = Limits.for_confirmation(settings)
    return any(
        score.get("cut_short") or _has_short_counts(score, limits) for score in confirmed.values()
    )


def with_bounds(name: str, score: Score, design: Design) -> Score:
    """The score, with the bounds that earlier releases left out.

    They did not say whether the proof behind a value had ended, so the truth may be anything up
    to the metric's ceiling.
    """
    if name in METRICS and (ceiling := METRICS[name].ceiling) and "upper" not in score:
        return score | {"lower": score["value"], "upper": ceiling(design)}
    return score


def _has_short_counts(score: Score, limits: Limits) -> bool:
    """Earlier releases did not mark a score that was cut short, but its counts show it."""
    if "rounds" in score:
        return score["rounds"] < rounds_for(limits)
    return not all(limits.are_reached(rate.errors, rate.frames) for rate in simulated_points(score))
