"""Noticing the trials whose worker has died, so that their designs can be tried again.

A run holds a lock on a file in the study's folder, which the system frees however the run ends. So
a run in the same folder sees a death at once, and needs no host name or process id, which
containers and cloned machines share. Runs elsewhere go by the heartbeats of `heartbeat.py`.
"""

import os
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO
from uuid import uuid4

import optuna
from optuna import Study

from .database import GRACE_SECONDS, HEARTBEAT_SECONDS
from .record import CRASH, Rejection, TrialRecord, fail

_LOCK = ".run-{}.lock"


@contextmanager
def run_token(folder: Path) -> Iterator[str]:
    """A name for this run's trials, whose lock is held until the block ends."""
    token = uuid4().hex
    draft, path = folder / f".{token}.part", folder / _LOCK.format(token)
    with ExitStack() as stack:
        with suppress(OSError):  # without locks, heartbeats tell a little later
            file = stack.enter_context(draft.open("w"))
            stack.callback(draft.unlink, missing_ok=True)
            print(os.getpid(), file=file, flush=True)
            _lock(file)
            draft.rename(path)  # so that nobody sees it unlocked
            stack.callback(path.unlink, missing_ok=True)
        yield token


class Undertaker:
    """Fails the trials of runs that have ended, and of those that have gone silent."""

    def __init__(self, study: Study, folder: Path) -> None:
        self._study, self._folder = study, folder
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
            fail(self._study, trial.number, self._cause_of_death(trial))
        return bool(dead)

    def forget_ended_runs(self) -> None:
        for path in self._folder.glob(_LOCK.format("*")):
            if _is_free(path):
                path.unlink(missing_ok=True)

    def _cause_of_death(self, trial: TrialRecord) -> Rejection | None:
        """A design can kill the process that scores it, but not that process's parent."""
        with suppress(OSError, ValueError):
            if trial.worker:
                parent = int((self._folder / _LOCK.format(trial.worker.run)).read_text())
                if parent != trial.worker.pid:
                    return None
        return Rejection(CRASH, "its run was killed")

    def _is_dead(self, trial: TrialRecord, now: float) -> bool:
        if trial.worker is None:  # killed before its first heartbeat, perhaps
            return now > self._unsigned_since.setdefault(trial.number, now) + GRACE_SECONDS
        token = trial.worker.run
        return token.isalnum() and _is_free(self._folder / _LOCK.format(token))


def _is_free(path: Path) -> bool:
    """False too if there is no such file, as for a run in another folder."""
    try:
        with path.open("r+") as file:
            _lock(file)
    except OSError:
        return False
    return True


def _lock(file: IO[str]) -> None:
    if sys.platform == "win32":
        raise OSError("no flock here")
    import fcntl

    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
