"""What a study stores about a trial. Nothing else reads or writes a trial's attributes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, NamedTuple, Self

from optuna import Study, Trial
from optuna.exceptions import UpdateFinishedTrialError
from optuna.trial import FrozenTrial, TrialState

from ...codes import Design
from ...codes.formats.design_json import design_from_json, design_to_json
from ..study.rejection import EARLY_RACE, RACE, WITHDRAWN, Rejection
from ..study.scores import SENT_WEIGHTS, Scores


class Worker(NamedTuple):
    """The process that took a trial, and the token of its run."""

    host: str
    pid: int
    run: str = ""


@dataclass(frozen=True)
class TrialRecord:
    """One trial as it is stored.

    Equivalent designs have the same `key`. That and `design_json` are empty until the sampler has
    proposed a design. `has_sent_weights` is stored only where an earlier release would have weighed
    words differently. The last two fields are never stored: a `Review` sets them.
    """

    number: int
    state: TrialState
    values: Sequence[float]
    seconds: float | None
    worker: Worker | None
    key: str
    design_json: dict[str, Any]
    scores: Scores
    rejection: Rejection | None
    has_sent_weights: bool = False
    is_outdated: bool = False
    has_outdated_constraints: bool = False

    @classmethod
    def of(cls, trial: FrozenTrial) -> Self:
        return cls.from_parts(
            trial.number, trial.state, trial.values or (), trial.duration, trial.user_attrs
        )

    @classmethod
    def from_parts(
        cls,
        number: int,
        state: TrialState,
        values: Sequence[float],
        duration: timedelta | None,
        stored: Mapping[str, Any],
    ) -> Self:
        design = dict(stored.get("design", {}))
        return cls(
            number=number,
            state=state,
            values=values,
            seconds=None if duration is None else duration.total_seconds(),
            worker=Worker(*stored["worker"]) if "worker" in stored else None,
            key=design.pop("key", ""),
            design_json=design,
            scores=stored.get("scores", {}),
            rejection=_read_rejection(stored),
            has_sent_weights=stored.get("weights") == SENT_WEIGHTS,
        )

    @property
    def design(self) -> Design:
        return design_from_json(self.design_json)

    @property
    def run(self) -> str | None:
        return None if self.worker is None else self.worker.run

    @property
    def stage(self) -> str:
        return self.rejection.stage if self.rejection else ""

    @property
    def is_feasible(self) -> bool:
        """Whether it met every constraint, even if it then lost the race."""
        if self.has_outdated_constraints:
            return False
        return self.state == TrialState.COMPLETE or self.stage.startswith(RACE)

    @property
    def is_fault(self) -> bool:
        """Whether the scoring of its design raised, or died."""
        return self.state == TrialState.FAIL and bool(self.key) and self.stage != WITHDRAWN


class TrialWriter:
    """Fills in a running trial's record, in the order of its methods."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._write = trial, trial.set_user_attr

    def set_worker(self, worker: Worker) -> None:
        self._write("worker", list(worker))

    def set_design(self, design: Design, key: str) -> None:
        self._write("design", {**design_to_json(design), "key": key})

    def mark_sent_weights(self) -> None:
        self._write("weights", SENT_WEIGHTS)

    def complete(self, scores: Scores, values: Sequence[float]) -> None:
        self._write("scores", scores)
        self._trial.study.tell(self._trial, values, skip_if_finished=True)

    def prune(self, scores: Scores, rejection: Rejection) -> None:
        if scores:
            self._write("scores", scores)
        self._write("stage", rejection.stage)
        self._write("reason", rejection.reason)
        if rejection.shortfall is not None:
            self._write("shortfall", rejection.shortfall)
        if rejection.weak_columns:
            self._write("weak_columns", list(rejection.weak_columns))
        # Optuna's `tell` would read the whole trial twice, to check values that it does not have.
        self._trial.storage.set_trial_state_values(self._trial._trial_id, TrialState.PRUNED)


def new_trial(study: Study) -> Trial:
    """Optuna's `ask`, without its slow reading of the trials in search of an enqueued one."""
    study._thread_local.cached_all_trials = None  # Optuna's own samplers must read them afresh.
    return Trial(study, study._storage.create_new_trial(study._study_id))


def fail(study: Study, number: int, cause: Rejection | None = None) -> None:
    """End a running trial without a result. With no `cause`, it is merely withdrawn."""
    cause = cause or Rejection(WITHDRAWN, "it was interrupted, or another worker had its place")
    storage = study._storage  # Only the worker that asked for a trial has its `Trial` object.
    trial_id = storage.get_trial_id_from_study_id_trial_number(study._study_id, number)
    with suppress(UpdateFinishedTrialError):  # Another worker has ended it first.
        storage.set_trial_user_attr(trial_id, "stage", cause.stage)
        storage.set_trial_user_attr(trial_id, "reason", cause.reason)
        storage.set_trial_state_values(trial_id, TrialState.FAIL)


def _read_rejection(stored: Mapping[str, Any]) -> Rejection | None:
    if "stage" not in stored:
        return None
    stage, reason = stored["stage"], stored.get("reason", "")
    if _lost_before_its_constraints(stored):
        return Rejection(EARLY_RACE + stage.removeprefix(RACE), reason)
    return Rejection(stage, reason, stored.get("shortfall"), stored.get("weak_columns", ()))


def _lost_before_its_constraints(stored: Mapping[str, Any]) -> bool:
    """Earlier releases stored two such trials as if they had passed every constraint.

    One was stopped inside a constraint's check, which gave it a shortfall. The other was stopped by
    the ceiling on its coding gain, before that gain was measured.
    """
    if stored["stage"] == f"{RACE}coding_gain":
        return "coding_gain" not in stored.get("scores", {})
    return stored["stage"].startswith(RACE) and "shortfall" in stored
