"""A run's worker processes. Each has a pool to itself, so that one death harms no other trial."""

import math
import os
import re
import threading
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from multiprocessing import resource_tracker
from pickle import PicklingError
from typing import Any, NamedTuple

from joblib.externals.loky import ProcessPoolExecutor
from joblib.externals.loky.backend.reduction import dumps
from joblib.externals.loky.process_executor import TerminatedWorkerError

from ...codes import InputError
from ...support.signals import holding_interrupts
from ..sampling.history import History
from ..storage.heartbeat import beating_in_a_process, beating_in_a_thread
from ..storage.record import CRASH, Rejection, fail
from .worker import Assignment, work

_MOST_CRASHES = 25  # in a row, with no trial finished between them
_PARENT_POLL_SECONDS = 0.2  # how long a worker may outlive a killed run
_CUTOFF_POLL_SECONDS = 0.25
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


class _Hand(NamedTuple):
    pool: Any
    pid: Future[int]


def search(assignment: Assignment, workers: int, history: History) -> bool:
    """Work until the study has enough. Returns whether the design space ran out.

    One worker is this process itself, unless it may have to be cut off, or a design is known to
    kill what scores it.
    """
    is_better_apart = history.has_a_killer or math.isfinite(assignment.cutoff)
    in_process = workers == 1 and not (is_better_apart and _can_be_sent(assignment))
    beating = beating_in_a_process if in_process and assignment.objectives else beating_in_a_thread
    with beating(assignment.store, assignment.run):
        return work(assignment) if in_process else _Crew(assignment).run(workers)


def _can_be_sent(assignment: Assignment) -> bool:
    try:
        dumps(assignment)
    except (PicklingError, TypeError):
        return False
    return True


class _Crew:
    def __init__(self, assignment: Assignment) -> None:
        self._assignment, self._study = assignment, assignment.store.study()
        self._history = History(self._study, finalists=1)
        self._hands: dict[Future[bool], _Hand] = {}
        self._crashes = self._finished_at_last_crash = 0

    def run(self, workers: int) -> bool:
        ran_out = False
        try:
            for _ in range(workers):
                self._hire()
            while self._hands and not self._is_cut_off():
                for job in wait(self._hands, _CUTOFF_POLL_SECONDS, FIRST_COMPLETED).done:
                    hand = self._hands.pop(job)
                    hand.pool.shutdown(kill_workers=True)
                    try:
                        ran_out |= job.result()
                    except TerminatedWorkerError as death:
                        self._replace(hand, death)
        finally:
            for hand in self._hands.values():
                hand.pool.shutdown(kill_workers=True)
        return ran_out

    def _is_cut_off(self) -> bool:
        if time.time() < self._assignment.cutoff:
            return False
        self._history.refresh()
        return bool(self._history.elite)

    def _hire(self) -> None:
        pool = ProcessPoolExecutor(
            1, initializer=_follow_parent, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        if os.name == "posix":
            resource_tracker.ensure_running()  # or starting it would let Ctrl-C through
        with holding_interrupts():
            hand = _Hand(pool, pool.submit(os.getpid))
            self._hands[pool.submit(work, self._assignment)] = hand

    def _replace(self, hand: _Hand, death: Exception) -> None:
        history = self._history
        history.refresh()
        exit_code = re.search(r"exit codes of the workers are \{(.+?)\}", str(death))
        reason = "its worker died" + (f" with {exit_code[1]}" if exit_code else "")
        pid = None if hand.pid.exception() else hand.pid.result()
        for trial in history.running:
            if trial.worker and (trial.worker.run, trial.worker.pid) == (self._assignment.run, pid):
                fail(self._study, trial.number, Rejection(CRASH, reason))
        if history.finished > self._finished_at_last_crash:
            self._crashes, self._finished_at_last_crash = 0, history.finished
        self._crashes += 1
        if self._crashes == _MOST_CRASHES:
            raise InputError(
                f"workers keep dying; of the last trial, {reason}. "
                "Is the machine out of memory, or does an objective crash?"
            )
        self._hire()


def _follow_parent(parent: int) -> None:
    """In a worker process: do not outlive the run."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
