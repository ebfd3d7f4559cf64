"""Noticing the trials whose worker has died, so that their designs can be tried again."""

import os
import socket
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import optuna
from optuna import Study, Trial
from optuna.exceptions import StorageInternalError, UpdateFinishedTrialError
from optuna.trial import TrialState
from sqlalchemy.exc import SQLAlchemyError

from .record import TrialRecord, TrialWriter, Worker
from .store import GRACE_SECONDS, HEARTBEAT_SECONDS, Store


@contextmanager
def owning(store: Store, trial: Trial) -> Iterator[None]:
    """Sign the trial, and keep its heartbeat going."""
    done = threading.Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            with suppress(SQLAlchemyError, StorageInternalError):  # the worker will report it
                store.storage.record_heartbeat(trial._trial_id)

    store.storage.record_heartbeat(trial._trial_id)
    TrialWriter(trial).sign(Worker(socket.gethostname(), os.getpid()))
    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        done.set()


def abandon(study: Study, number: int) -> None:
    with suppress(UpdateFinishedTrialError):  # another worker got there first
        study.tell(number, state=TrialState.FAIL, skip_if_finished=True)


class Undertaker:
    """Fails dead trials: at once on this host, and by their heartbeats on others."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._unsigned_since: dict[int, float] = {}
        self._last_sweep = -float(HEARTBEAT_SECONDS)

    def sweep(self, running: list[TrialRecord]) -> bool:
        """Returns whether it failed any of `running` itself."""
        now = time.monotonic()
        if running and now > self._last_sweep + HEARTBEAT_SECONDS:
            self._last_sweep = now
            with warnings.catch_warnings(action="ignore"):  # Optuna calls this experimental
                optuna.storages.fail_stale_trials(self._study)
        dead = [trial for trial in running if self._is_dead(trial, now)]
        for trial in dead:
            abandon(self._study, trial.number)
        return bool(dead)

    def _is_dead(self, trial: TrialRecord, now: float) -> bool:
        if trial.worker is None:  # killed before its first heartbeat, perhaps
            return now > self._unsigned_since.setdefault(trial.number, now) + GRACE_SECONDS
        host, pid = trial.worker
        if host == socket.gethostname() and os.name == "posix":
            try:
                os.kill(pid, 0)  # signal 0 only asks whether the process exists
            except ProcessLookupError:
                return True
            except PermissionError:
                pass
        return False
