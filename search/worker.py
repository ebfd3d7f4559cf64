"""A worker: it takes trials from a study until the study has enough."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from optuna import Trial
from optuna.exceptions import UpdateFinishedTrialError

from ..codes import Design, base_of
from .plan import Plan
from .sampling.equivalence import design_key
from .sampling.sampler import DesignSampler, Exhausted
from .sampling.shifts import GirthNotReached
from .sampling.spaces import Draft
from .score import Scores
from .scoring import Objective, Rejected, Scorer
from .storage.history import History
from .storage.record import Rejection, TrialWriter
from .storage.recovery import Undertaker, abandon, owning
from .storage.store import Store
from .storage.study_record import StudyRecord

_WAIT_SECONDS = 0.1  # between looks at the database: a few of its transactions


def follow_parent(parent: int) -> None:
    """In a worker process: leave Ctrl-C to the parent, and do not outlive it."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def work(store: Store, plan: Plan, objectives: Sequence[Objective], deadline: float) -> bool:
    """Returns whether the design space ran out."""
    with store.guard():
        try:
            _Worker(store, plan, objectives).run(deadline)
        except Exhausted:
            return True
    return False


class _Worker:
    def __init__(self, store: Store, plan: Plan, objectives: Sequence[Objective]) -> None:
        self._store, self._limits = store, plan.settings.run
        self._sampler, self._scorer = DesignSampler(plan), Scorer(plan.settings, objectives)
        self._study = store.study(self._sampler)
        self._history = History(self._study, self._limits.finalists)
        self._seed = StudyRecord(self._study).noise_seed(confirming=False)
        self._trials = np.inf if self._limits.trials is None else self._limits.trials

    def run(self, deadline: float) -> None:
        history, undertaker = self._history, Undertaker(self._study)
        while time.time() < deadline or not history.finished:  # starting up can outlast a limit
            history.refresh()
            if undertaker.sweep(history.running):
                continue
            if history.finished >= self._trials or history.feasible >= (
                self._limits.feasible or np.inf
            ):
                return
            if history.finished + len(history.running) >= self._trials:
                time.sleep(_WAIT_SECONDS)  # a running trial may yet die, and leave its place
                continue
            with warnings.catch_warnings(action="ignore"):  # that heartbeats are left to us
                trial = self._study.ask()
            try:
                with suppress(UpdateFinishedTrialError), owning(self._store, trial):
                    self._try(trial)
            except BaseException:
                abandon(self._study, trial.number)
                raise

    def _try(self, trial: Trial) -> None:
        history = self._history
        history.refresh()
        if history.finished + sum(t.number < trial.number for t in history.running) >= self._trials:
            return abandon(self._study, trial.number)  # another worker took the last place
        try:
            retry = history.to_retry()
            design = retry.design if retry else self._sampler.propose(trial, history)
        except GirthNotReached as failure:
            rejection = Rejection("girth", f"girth is not reached: {failure}")
            return TrialWriter(trial).prune({}, rejection)
        key = design_key(design)
        TrialWriter(trial).claim(design, key)
        history.refresh()
        if history.has(key, apart_from=trial.number):
            time.sleep(
                _WAIT_SECONDS * (trial.number % 3)
            )  # both may withdraw: let one return first
            return abandon(self._study, trial.number)
        self._sampler.record(trial, design)
        self._score(trial, design)

    def _score(self, trial: Trial, design: Design) -> None:
        searched = base_of(design).edges[self._sampler.space.searched(Draft.of(design))]
        scores: Scores = {}
        try:
            values = self._scorer.score(
                design, searched, self._seed, self._history.cannot_win, scores
            )
        except Rejected as stop:
            return TrialWriter(trial).prune(scores, stop.rejection)
        TrialWriter(trial).complete(scores, values)
