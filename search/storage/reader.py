"""Reading a study's trials straight from Optuna's tables, ten times as fast as its objects do."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from optuna.storages._rdb.models import TrialModel, TrialValueModel
from optuna.storages._rdb.models import TrialUserAttributeModel as Attribute
from sqlalchemy import bindparam, select

from .record import TrialRecord
from .store import Store


class Row(NamedTuple):
    """A trial's record, with what only Optuna's view needs. Its times are in UTC."""

    record: TrialRecord
    trial_id: int
    started: datetime | None
    ended: datetime | None


# The queries are built once, since building one takes longer than running it.
_IS_NEW = (TrialModel.study_id == bindparam("study")) & (TrialModel.trial_id > bindparam("after"))
_FACTS = "trial_id", "number", "state", "datetime_start", "datetime_complete"
_TRIALS = (
    select(*(TrialModel.__table__.c[name] for name in _FACTS))
    .where(_IS_NEW)
    .order_by(TrialModel.number)
)
_VALUES = (
    select(TrialValueModel.trial_id, TrialValueModel.value, TrialValueModel.value_type)
    .join(TrialModel)
    .where(_IS_NEW)
    .order_by(TrialValueModel.objective)
)
_ATTRIBUTES = (
    select(Attribute.trial_id, Attribute.key, Attribute.value_json).join(TrialModel).where(_IS_NEW)
)


class TrialReader:
    """A finished trial never changes, so `refresh` reads from the first unfinished one on."""

    def __init__(self, store: Store) -> None:
        self._engine, self._study_id = store.storage.engine, store.study()._study_id
        self.rows: list[Row] = []
        self._settled = 0  # The rows before this one are all finished.

    @property
    def records(self) -> list[TrialRecord]:
        return [row.record for row in self.rows]

    def refresh(self) -> None:
        rows = self.rows[: self._settled]
        new = {"study": self._study_id, "after": rows[-1].trial_id if rows else -1}
        values = defaultdict[int, list[float]](list)
        attributes = defaultdict[int, dict[str, Any]](dict)
        with self._engine.connect() as connection:
            # The states come first: whatever a finished trial has was written before it finished.
            trials = connection.execute(_TRIALS, new).all()
            for owner, number, kind in connection.execute(_VALUES, new):
                values[owner].append(TrialValueModel.stored_repr_to_value(number, kind))
            for trial_id, key, text in connection.execute(_ATTRIBUTES, new):
                attributes[trial_id or 0][key] = json.loads(text)
        for trial_id, number, state, started, ended in trials:
            if number != len(rows):  # On a server, an earlier trial is still being created.
                break
            duration = ended - started if started and ended else None
            record = TrialRecord.from_parts(
                number, state, values[trial_id], duration, attributes[trial_id]
            )
            rows.append(Row(record, trial_id, started, ended))
        self.rows = rows
        while self._settled < len(rows) and rows[self._settled].record.state.is_finished():
            self._settled += 1
