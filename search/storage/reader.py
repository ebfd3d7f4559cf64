"""Reading a study's trials straight from Optuna's tables, ten times as fast as its objects do."""

import json
from collections import defaultdict
from datetime import datetime
from typing import Any, NamedTuple

from optuna.storages._rdb.models import TrialModel, TrialUserAttributeModel, TrialValueModel
from sqlalchemy import select

from .record import TrialRecord
from .store import Store


class Row(NamedTuple):
    """A trial's record, with what only Optuna's view needs. Its times are in UTC."""

    record: TrialRecord
    trial_id: int
    started: datetime | None
    ended: datetime | None


class TrialReader:
    """A finished trial never changes, so `refresh` reads from the first unfinished one on."""

    def __init__(self, store: Store) -> None:
        self._engine, self._study_id = store.storage.engine, store.study()._study_id
        self.rows: list[Row] = []

    @property
    def records(self) -> list[TrialRecord]:
        return [row.record for row in self.rows]

    def refresh(self) -> None:
        unfinished = (i for i, row in enumerate(self.rows) if not row.record.state.is_finished())
        first = next(unfinished, len(self.rows))
        trial, value, attribute = TrialModel, TrialValueModel, TrialUserAttributeModel
        is_new = (trial.study_id == self._study_id) & (trial.number >= first)
        names = "trial_id", "number", "state", "datetime_start", "datetime_complete"
        facts = [trial.__table__.c[name] for name in names]
        values, attributes = (
            defaultdict[int, list[float]](list),
            defaultdict[int, dict[str, Any]](dict),
        )
        with self._engine.connect() as connection:
            # The states come first: whatever a finished trial has was written before it finished.
            trials = connection.execute(select(*facts).where(is_new).order_by(trial.number)).all()
            stored = select(value.trial_id, value.value, value.value_type).join(trial).where(is_new)
            for owner, number, kind in connection.execute(stored.order_by(value.objective)):
                values[owner].append(value.stored_repr_to_value(number, kind))
            texts = select(attribute.trial_id, attribute.key, attribute.value_json)
            for trial_id, key, text in connection.execute(texts.join(trial).where(is_new)):
                attributes[trial_id or 0][key] = json.loads(text)
        rows = self.rows[:first]
        for trial_id, number, state, started, ended in trials:
            if number != len(rows):  # On a server, an earlier trial is still being created.
                break
            duration = ended - started if started and ended else None
            record = TrialRecord.from_parts(
                number, state, values[trial_id], duration, attributes[trial_id]
            )
            rows.append(Row(record, trial_id, started, ended))
        self.rows = rows
