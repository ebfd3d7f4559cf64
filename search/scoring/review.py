"""Judging stored scores by what is known today.

A finished trial never changes in the database. Yet its confirmation may show that it breaks a
constraint, and its distances may be outdated. So whatever ranks or counts trials looks at them
through a `Review`.
"""

from dataclasses import replace
from typing import Any

from optuna.trial import TrialState

from ...codes import Design
from ...codes.formats.design_json import design_to_json
from ..storage.record import TrialRecord
from ..storage.study_record import StudyRecord
from ..study.rejection import Rejection
from ..study.scores import Score, Scores, simulated_points
from .constraints import broken_limit
from .floor_estimates import rounds_for
from .limits import Limits
from .metrics import METRICS, confirmed_metrics
from .sent_weights import WeighedScores

# A design that its confirmation refutes had passed every constraint, and no study has this many.
_EVERY_CONSTRAINT = 100


class Review:
    """Reads the trials and confirmations of `study` in the light of all that it has stored."""

    def __init__(self, study: StudyRecord) -> None:
        self._study, self._settings = study, study.plan.settings
        self.weighed = WeighedScores(self._settings)

    def trial(self, stored: TrialRecord) -> TrialRecord:
        """The trial as it stands today, which may be rescored, outdated or refuted."""
        trial = stored
        if not stored.has_sent_weights and self.weighed.matter_for(stored.design_json):
            trial = self._with_sent_weights(stored)
        if trial.state == TrialState.COMPLETE:
            confirmed = self.confirmation(trial.design_json) or {}
            if rejection := self._refutation(confirmed):
                return _pruned(trial, trial.scores | confirmed, rejection)
        return trial

    def confirmation(self, design_json: dict[str, Any]) -> Scores | None:
        """The design's confirmed scores, without any outdated ones, or None if it has none."""
        stored = self._study.confirmation(design_json)
        return None if stored is None else self.weighed.current(stored, design_json)

    def confirmation_so_far(self, design: Design) -> Scores:
        """Those at the plan's own errors and frames, which a further confirmation continues."""
        stored = self._study.current_confirmation(design)
        return self.weighed.current(stored, design_to_json(design))

    def needs_confirming(self, design: Design) -> bool:
        """Whether the design lacks a whole confirmation at the plan's errors and frames."""
        scores = self.confirmation_so_far(design)
        return self.is_cut_short(design) or any(
            name not in scores or with_bounds(name, scores[name], design) != scores[name]
            for name in confirmed_metrics(self._settings)
        )

    def is_cut_short(self, design: Design) -> bool:
        """Whether a run's budget ended before the design's confirmation did."""
        limits = Limits.for_confirmation(self._settings)
        return any(
            score.get("cut_short") or _has_short_counts(score, limits)
            for score in self.confirmation_so_far(design).values()
        )

    def _with_sent_weights(self, trial: TrialRecord) -> TrialRecord:
        """An earlier release's trial with its new scores, or else flagged as outdated."""
        if (rescoring := self._study.rescoring(trial.number)) is None:
            return replace(
                trial,
                scores=self.weighed.labelled(trial.scores, trial.design_json),
                is_outdated=True,
                has_outdated_constraints=self.weighed.has_constraints,
            )
        scores, rejection = rescoring
        if rejection:
            return _pruned(trial, scores, rejection)
        values = [scores[name]["value"] for name in self._settings.score.objectives]
        return replace(trial, scores=scores, values=values)

    def _refutation(self, confirmed: Scores) -> Rejection | None:
        for name, score in confirmed.items():
            # A proof that ran out of time refutes nothing, since the search has proven the bound.
            is_estimate = name in METRICS and METRICS[name].is_estimate
            if is_estimate and (rejection := broken_limit(name, score["value"], self._settings)):
                rejection = rejection._replace(reason=f"its confirmed {rejection.reason}")
                return rejection.after(_EVERY_CONSTRAINT)
        return None


def _pruned(trial: TrialRecord, scores: Scores, rejection: Rejection) -> TrialRecord:
    return replace(trial, state=TrialState.PRUNED, values=(), scores=scores, rejection=rejection)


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
