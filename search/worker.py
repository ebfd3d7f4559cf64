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
from optuna.trial import TrialState

from ..codes import Design, base_of
from ..codes.formats.design_json import design_from_json, design_to_json
from .plan import Plan
from .sampling.equivalence import design_key
from .sampling.sampler import DesignSampler, Exhausted
from .sampling.shifts import GirthNotReached
from .sampling.spaces import Draft
from .scoring import Objective, Rejected, Scorer
from .scoring.effort import Score
from .storage.history import History
from .storage.recovery import Undertaker, abandon, owning
from .storage.store import Store

_WAIT_SECONDS = 0.1


def noise_seed(study_seed: int, confirming: bool) -> int:
    """All candidates face the same noise, and the finalists other noise."""
    return int(np.random.SeedSequence([study_seed, confirming]).generate_state(1)[0])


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
        self._seed = noise_seed(self._study.user_attrs["noise_seed"], confirming=False)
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
            design = (
                design_from_json(retry.user_attrs["design"])
                if retry
                else self._sampler.propose(trial, history)
            )
        except GirthNotReached as failure:
            return self._prune(trial, Rejected("girth", f"girth is not reached: {failure}"))
        key = design_key(design)
        trial.set_user_attr("design", {**design_to_json(design), "key": key})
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
        scores: dict[str, Score] = {}
        try:
            values = self._scorer.score(
                design, searched, self._seed, self._history.cannot_win, scores
            )
        except Rejected as rejection:
            if scores:
                trial.set_user_attr("scores", scores)
            return self._prune(trial, rejection)
        trial.set_user_attr("scores", scores)
        self._study.tell(trial, values, skip_if_finished=True)

    def _prune(self, trial: Trial, rejection: Rejected) -> None:
        trial.set_user_attr("stage", rejection.stage)
        trial.set_user_attr("reason", str(rejection))
        if rejection.shortfall is not None:
            trial.set_user_attr("shortfall", rejection.shortfall)
        if rejection.columns:
            trial.set_user_attr("weak_columns", rejection.columns)
        self._study.tell(trial, state=TrialState.PRUNED, skip_if_finished=True)
