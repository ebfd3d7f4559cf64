"""A study as Optuna's pages should see it, whatever release stored it.

A trial has parameters that explain its score, and short texts in place of its records. The best
trial is the study's own, with its confirmed values. Notes go through to the database.
"""

from collections.abc import Container, Sequence
from copy import copy
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.trial import FrozenTrial, TrialState

from ..results.results import Results
from ..results.verdict import verdict_of
from ..sampling.features import Features, features_of
from ..storage.reader import Row
from ..storage.record import TrialRecord


class OptunaView:
    """It stands in for the storage. `known` caches the trials' features between views."""

    def __init__(self, results: Results, known: dict[int, Features]) -> None:
        self._results, self._known, self._rows = results, known, results.reader.rows
        self._study_id = results.study._study_id

    def __getattr__(self, name: str) -> Any:
        return getattr(self._results.store.storage, name)

    def get_all_studies(self) -> list[Any]:
        """List this study alone, even if others share its database."""
        studies = self._results.store.storage.get_all_studies()
        [study] = (copy(each) for each in studies if each._study_id == self._study_id)
        study.user_attrs = self.get_study_user_attrs(self._study_id)
        return [study]

    def get_study_user_attrs(self, study_id: int) -> dict[str, Any]:
        ranking = self._results.ranking
        texts = {
            "description": ranking.plan.settings.description,
            "against the start": verdict_of(ranking).standing,
        }
        return {name: text for name, text in texts.items() if text}

    def get_all_trials(
        self, study_id: int, deepcopy: bool = True, states: Container[TrialState] | None = None
    ) -> list[FrozenTrial]:
        return [trial for trial in self._trials if states is None or trial.state in states]

    def get_best_trial(self, study_id: int) -> FrozenTrial:
        best = self._results.best
        if best is None or best.trial is None:
            raise ValueError("no trial is complete")
        trial = copy(self._trials[best.trial])
        trial.values = [best.scores[name]["value"] for name in self._results.objectives]
        return trial

    @cached_property
    def _trials(self) -> list[FrozenTrial]:
        features = [self._features(row.record) for row in self._rows]
        ranges = _ranges(features)
        return [
            self._trial(row, own, ranges) for row, own in zip(self._rows, features, strict=True)
        ]

    def _features(self, trial: TrialRecord) -> Features:
        if trial.design_json and trial.number not in self._known:
            space, scenario = self._results.ranking.space, self._results.plan.scenario
            self._known[trial.number] = features_of(trial.design, space, scenario)
        return self._known.get(trial.number, {})

    def _trial(
        self, row: Row, features: Features, ranges: dict[str, BaseDistribution]
    ) -> FrozenTrial:
        results = self._results
        record = results.ranking.trials[row.record.number]
        scores, texts = record.scores, {}
        if finalist := next((f for f in results.finalists if f.trial == record.number), None):
            scores = finalist.scores
            standing = "the best" if finalist is results.best else "a finalist"
            texts["standing"] = f"{standing}, {finalist.status}"
        if record.rejection:
            texts["reason"] = record.rejection.reason
        names = [name for name in ranges if name in features]
        return FrozenTrial(
            number=record.number,
            state=record.state,
            value=None,
            values=list(record.values) or None,
            datetime_start=_local(row.started),
            datetime_complete=_local(row.ended),
            params={name: features[name] for name in names},
            distributions={name: ranges[name] for name in names},
            user_attrs={f"{name} in full": score["text"] for name, score in scores.items()} | texts,
            system_attrs={},
            intermediate_values={},
            trial_id=row.trial_id,
        )


def _ranges(features: Sequence[Features]) -> dict[str, BaseDistribution]:
    """The ranges of the features that every design has. Constant ones are dropped, if any vary."""
    described = [each for each in features if each]
    names = [name for name in (described or [{}])[0] if all(name in each for each in described)]
    ranges: dict[str, BaseDistribution] = {}
    for name in names:
        low, high = (end(each[name] for each in described) for end in (min, max))
        ranges[name] = (
            IntDistribution(low, int(high))
            if isinstance(low, int)
            else FloatDistribution(low, high)
        )
    return {name: kind for name, kind in ranges.items() if not kind.single()} or ranges


def _local(moment: datetime | None) -> datetime | None:
    return moment and moment.replace(tzinfo=UTC).astimezone().replace(tzinfo=None)
