"""A run's worker processes. Each has its own executor, so that one death harms no other trial."""

import gc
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
from ..storage.record import fail
from ..study.rejection import CRASH, Rejection
from .worker import Assignment, work

# A run ends after this many crashes in a row, with no trial finished between them.
_MOST_CRASHES = 25
# A worker may outlive a killed run by this long.
_PARENT_POLL_SECONDS = 0.2
_CUTOFF_POLL_SECONDS = 0.25
# Importing numba makes many objects and no garbage, so rare collections start a worker sooner.
_OBJECTS_A_COLLECTION = 50_000
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}


class _WorkerProcess(NamedTuple):
    executor: Any
    pid: Future[int]


def search(assignment: Assignment, workers: int, history: History) -> bool:
    """Work until the study has enough. Return whether the design space ran out.

    A single worker runs in this process, unless a budget may have to cut it off, or some design is
    known to crash the process that scores it.
    """
    needs_own_process = history.has_crashing_design or math.isfinite(assignment.cutoff)
    in_process = workers == 1 and not (needs_own_process and _can_be_pickled(assignment))
    beating = beating_in_a_process if in_process and assignment.objectives else beating_in_a_thread
    with beating(assignment.store, assignment.run):
        return work(assignment) if in_process else _WorkerPool(assignment).run(workers)


def _can_be_pickled(assignment: Assignment) -> bool:
    try:
        dumps(assignment)
    except (PicklingError, TypeError):
        return False
    return True


class _WorkerPool:
    """Starts the worker processes, and replaces any that dies."""

    def __init__(self, assignment: Assignment) -> None:
        self._assignment, self._study = assignment, assignment.store.study()
        self._history = History(assignment.store, finalists=1)
        self._processes: dict[Future[bool], _WorkerProcess] = {}
        self._crashes = self._finished_at_last_crash = 0

    def run(self, workers: int) -> bool:
        ran_out = False
        try:
            for _ in range(workers):
                self._start_process()
            while self._processes and not self._is_cut_off():
                for job in wait(self._processes, _CUTOFF_POLL_SECONDS, FIRST_COMPLETED).done:
                    process = self._processes.pop(job)
                    process.executor.shutdown(kill_workers=True)
                    try:
                        ran_out |= job.result()
                    except TerminatedWorkerError as death:
                        self._replace(process, death)
        finally:
            for process in self._processes.values():
                process.executor.shutdown(kill_workers=True)
        return ran_out

    def _is_cut_off(self) -> bool:
        if time.time() < self._assignment.cutoff:
            return False
        self._history.refresh()
        return bool(self._history.elite)

    def _start_process(self) -> None:
        executor = ProcessPoolExecutor(
            1, initializer=gc.set_threshold, initargs=(_OBJECTS_A_COLLECTION,), env=_ONE_THREAD
        )
        if os.name == "posix":
            resource_tracker.ensure_running()  # Starting it later would let Ctrl-C through.
        with holding_interrupts():
            process = _WorkerProcess(executor, executor.submit(_exit_with_parent, os.getpid()))
            self._processes[executor.submit(work, self._assignment)] = process

    def _replace(self, process: _WorkerProcess, death: Exception) -> None:
        history = self._history
        history.refresh()
        exit_code = re.search(r"exit codes of the workers are \{(.+?)\}", str(death))
        reason = "its worker died" + (f" with {exit_code[1]}" if exit_code else "")
        pid = None if process.pid.exception() else process.pid.result()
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
        self._start_process()


def _exit_with_parent(parent: int) -> int:
    """Make this worker process exit soon after the run's own has gone, and return its id."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_POLL_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return os.getpid()
