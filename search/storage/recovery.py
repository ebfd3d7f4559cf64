"""Noticing the trials whose worker has died, so that their designs can be tried again.

A run holds a lock on a file in the study's folder, which the system frees however the run ends. So
a run in the same folder sees a death at once, and needs no host name or process id, which
containers and cloned machines share. Runs elsewhere go by the heartbeats of `heartbeat.py`.
"""

import os
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from uuid import uuid4

import optuna
from optuna import Study

from ...support.file_lock import lock
from ..study.rejection import CRASH, Rejection
from .database import GRACE_SECONDS, HEARTBEAT_SECONDS
from .record import TrialRecord, fail

_LOCK = ".run-{}.lock"


@contextmanager
def run_token(folder: Path) -> Iterator[str]:
    """Give a name for this run's trials, and hold its lock until the block ends."""
    token = uuid4().hex
    draft, path = folder / f".{token}.part", folder / _LOCK.format(token)
    with ExitStack() as stack:
        with suppress(OSError):  # Without locks, the heartbeats show a death a little later.
            file = stack.enter_context(draft.open("w"))
            stack.callback(draft.unlink, missing_ok=True)
            print(os.getpid(), file=file, flush=True)
            lock(file)
            draft.rename(path)  # No other run ever sees the file unlocked.
            stack.callback(path.unlink, missing_ok=True)
        yield token


class StaleTrialMonitor:
    """Fails the running trials of runs that have ended, or whose heartbeat has stopped."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study, self._folder = study, folder
        self._without_worker_since: dict[int, float] = {}
        self._last_check = -float(HEARTBEAT_SECONDS)

    def fail_stale(self, running: list[TrialRecord]) -> bool:
        """Fail those of the `running` trials that are stale. Return whether it knows of any."""
        now = time.monotonic()
        if running and now > self._last_check + HEARTBEAT_SECONDS:
            self._last_check = now
            with warnings.catch_warnings(action="ignore"):  # Optuna calls this experimental.
                optuna.storages.fail_stale_trials(self._study)
        stale = [trial for trial in running if self._is_stale(trial, now)]
        for trial in stale:
            fail(self._study, trial.number, self._crash_of(trial))
        return bool(stale)

    def remove_stale_locks(self) -> None:
        for path in self._folder.glob(_LOCK.format("*")):
            if _is_free(path):
                path.unlink(missing_ok=True)

    def _crash_of(self, trial: TrialRecord) -> Rejection | None:
        """The crash to hold against the trial's design, or None if the design is not to blame.

        A design can kill the process that scores it, but not that process's parent.
        """
        with suppress(OSError, ValueError):
            if trial.worker:
                parent = int((self._folder / _LOCK.format(trial.worker.run)).read_text())
                if parent != trial.worker.pid:
                    return None
        return Rejection(CRASH, "its run was killed")

    def _is_stale(self, trial: TrialRecord, now: float) -> bool:
        if trial.worker is None:  # It may have been killed before its first heartbeat.
            return now > self._without_worker_since.setdefault(trial.number, now) + GRACE_SECONDS
        token = trial.worker.run
        return token.isalnum() and _is_free(self._folder / _LOCK.format(token))


def _is_free(path: Path) -> bool:
    """Whether no run holds this lock. A run in another folder has no file, which gives False."""
    try:
        with path.open("r+") as file:
            lock(file)
    except OSError:
        return False
    return True
