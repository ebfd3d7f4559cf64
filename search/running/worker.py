"""A worker: it takes trials from a study until the study has enough."""

import math
import os
import socket
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from optuna import Trial
from optuna.exceptions import UpdateFinishedTrialError

from ...codes import Design, base_of
from ...codes.formats.design_json import design_to_json
from ..sampling.draft import Draft
from ..sampling.equivalence import design_key
from ..sampling.history import History
from ..sampling.sampler import DesignSampler, Exhausted
from ..sampling.shifts import GirthNotReached
from ..scoring.decoders import Decoders
from ..scoring.evaluation import Candidate
from ..scoring.metrics import Objective
from ..scoring.pruning.race import Standings
from ..scoring.scorer import Scorer
from ..scoring.sent_weights import WeighedScores
from ..storage.database import one_transaction
from ..storage.record import TrialRecord, TrialWriter, Worker, fail, new_trial
from ..storage.recovery import StaleTrialMonitor
from ..storage.store import Store
from ..storage.study_record import StudyRecord
from ..study.plan import Plan
from ..study.rejection import ERROR, Rejected, Rejection
from ..study.scores import Scores

# A waiting worker polls the database this often, which leaves time for a few transactions.
_WAIT_SECONDS = 0.1
# So many errors in a row stop a run. An objective that fails on half of all designs gets to the
# first number in one study of a thousand. Once it has worked, only a lasting fault should stop it.
_MOST_ERRORS_AT_FIRST, _MOST_ERRORS_LATER = 10, 50


class Assignment(NamedTuple):
    """All that a worker needs.

    Attributes:
        run: The token that marks this run's trials.
        deadline: The `time.time` after which no trial starts.
        cutoff: The time at which trials under way are given up too, if the study has a result.
    """

    store: Store
    plan: Plan
    objectives: Sequence[Objective]
    run: str
    deadline: float
    cutoff: float = math.inf


def work(assignment: Assignment) -> bool:
    """Be one worker until the study has enough. Return whether the design space ran out."""
    with assignment.store.guard():
        return _Worker(assignment).run()


class _Worker:
    def __init__(self, assignment: Assignment) -> None:
        self._store, plan, objectives, self._run, self._deadline, _ = assignment
        self._sampler, self._scorer = DesignSampler(plan), Scorer(plan, objectives)
        self._study, limits = self._store.study(self._sampler), plan.settings.run
        self._history = History(self._store, limits.finalists, self._run)
        record = StudyRecord(self._study)
        self._seed = record.noise_seed(confirming=False)
        self._decoders, self._weighed = Decoders(record), WeighedScores(plan.settings)
        self._starts = plan.starts
        self._trials = math.inf if limits.trials is None else limits.trials
        self._feasible = limits.feasible or math.inf
        self._last_error: BaseException | None = None

    def run(self) -> bool:
        ran_out = False
        try:
            self._take_trials()
        except Exhausted:
            ran_out = True
        self._history.refresh()
        if self._last_error and not self._history.feasible and not self._history.running:
            raise self._last_error
        return ran_out

    def _take_trials(self) -> None:
        history, monitor = self._history, StaleTrialMonitor(self._study, self._store.folder)
        while True:
            history.refresh()
            if monitor.fail_stale(history.running):
                continue
            most_errors = _MOST_ERRORS_LATER if history.feasible else _MOST_ERRORS_AT_FIRST
            if self._last_error and history.errors_in_a_row >= most_errors:
                raise self._last_error
            if history.finished >= self._trials or history.feasible >= self._feasible:
                return
            is_late = time.time() > self._deadline
            if is_late and not self._is_first(math.inf):
                return
            if history.finished + len(history.running) >= self._trials:
                self._store.release_connection()
                time.sleep(_WAIT_SECONDS)  # A running trial may yet die, and leave its place.
                continue
            trial = self._new_trial()
            try:
                with suppress(UpdateFinishedTrialError):  # Another host took it for dead.
                    self._run_trial(trial, is_late)
            except BaseException:
                fail(self._study, trial.number)
                raise

    def _new_trial(self) -> Trial:
        with one_transaction(self._store.storage):
            trial = new_trial(self._study)
            self._store.storage.record_heartbeat(trial._trial_id)
            TrialWriter(trial).set_worker(Worker(socket.gethostname(), os.getpid(), self._run))
        return trial

    def _is_first(self, number: float) -> bool:
        """Whether trial `number` is the study's first, which runs even after the deadline.

        Starting up can outlast a short time limit, and a study should still get one trial.
        """
        history = self._history
        under_way = any(trial.number < number for trial in history.running)
        return not (history.finished or history.errors_in_a_row or under_way)

    def _run_trial(self, trial: Trial, is_late: bool) -> None:
        history, writer = self._history, TrialWriter(trial)
        history.refresh()
        ahead = history.finished + sum(other.number < trial.number for other in history.running)
        if ahead >= self._trials or (is_late and not self._is_first(trial.number)):
            return fail(self._study, trial.number)  # Another worker took the last place.
        try:
            retry = history.to_retry()
            design, parent = (
                (retry.design, None) if retry else self._sampler.propose(trial, history)
            )
        except GirthNotReached as failure:
            return writer.prune({}, Rejection("girth", f"girth is not reached: {failure}"))
        key = design_key(design)
        with one_transaction(self._store.storage):
            if self._weighed.matter_for(design_to_json(design)):
                writer.mark_sent_weights()
            writer.set_design(design, key)
            self._sampler.record(trial, design)
        history.refresh()
        if history.has(key, apart_from=trial.number):
            # Both workers with this design may withdraw. Unequal waits let one of them retry first.
            time.sleep(_WAIT_SECONDS * (trial.number % 3))
            return fail(self._study, trial.number)
        self._store.release_connection()
        self._score(trial, design, parent)

    def _score(self, trial: Trial, design: Design, parent: TrialRecord | None) -> None:
        searched = base_of(design).edges[self._sampler.space.searched(Draft.of(design))]
        scores: Scores = {}
        candidate = Candidate(design, self._decoders.in_search(design), parent)
        # A start is never pruned, since the best must be confirmed against it.
        standings = Standings() if design in self._starts else self._history.standings
        try:
            values = self._scorer.score(candidate, searched, self._seed, standings, scores)
        except Rejected as stop:
            with one_transaction(self._store.storage):
                TrialWriter(trial).prune(scores, stop.rejection)
        except (Exception, SystemExit) as error:
            self._last_error = error
            fail(self._study, trial.number, Rejection(ERROR, f"{type(error).__name__}: {error}"))
        else:
            with one_transaction(self._store.storage):
                TrialWriter(trial).complete(scores, values)
