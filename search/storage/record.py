"""What a study stores about a trial. Nothing else reads or writes a trial's attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from optuna import Trial
from optuna.trial import FrozenTrial, TrialState

from ...codes import Design
from ...codes.formats.design_json import design_from_json, design_to_json
from ..score import Scores


class Worker(NamedTuple):
    """The process that took a trial."""

    host: str
    pid: int


class Rejection(NamedTuple):
    """Why a candidate was not fully scored.

    `shortfall` says by how much a constraint was missed, and is None for a lost race.
    `weak_columns` are the block columns of the light word that broke it.
    """

    stage: str
    reason: str
    shortfall: float | None = None
    weak_columns: Sequence[int] = ()


@dataclass(frozen=True)
class TrialRecord:
    """`key` is the same for equivalent designs, and empty until the trial has a design."""

    number: int
    state: TrialState
    values: Sequence[float]
    seconds: float | None
    worker: Worker | None
    key: str
    design_json: dict[str, Any] | None
    scores: Scores
    rejection: Rejection | None

    @classmethod
    def of(cls, trial: FrozenTrial) -> Self:
        stored, duration = trial.user_attrs, trial.duration
        return cls(
            number=trial.number,
            state=trial.state,
            values=trial.values or (),
            seconds=None if duration is None else duration.total_seconds(),
            worker=Worker(*stored["worker"]) if "worker" in stored else None,
            key=stored.get("design", {}).get("key", ""),
            design_json=stored.get("design"),
            scores=stored.get("scores", {}),
            rejection=_read_rejection(stored),
        )

    @property
    def design(self) -> Design:
        return design_from_json(self.design_json)


class TrialWriter:
    """Fills in a running trial's record, in the order of its methods."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._write = trial, trial.set_user_attr

    def sign(self, worker: Worker) -> None:
        self._write("worker", list(worker))

    def claim(self, design: Design, key: str) -> None:
        self._write("design", {**design_to_json(design), "key": key})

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
        self._trial.study.tell(self._trial, state=TrialState.PRUNED, skip_if_finished=True)


def _read_rejection(stored: Mapping[str, Any]) -> Rejection | None:
    if "stage" not in stored:
        return None
    return Rejection(
        stored["stage"],
        stored.get("reason", ""),
        stored.get("shortfall"),
        stored.get("weak_columns", ()),
    )
