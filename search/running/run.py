"""Running a study: search on all cores, confirm the finalists, export the best."""

import math
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ...codes import InputError
from ...codes.formats.design_json import design_to_json
from ...codes.loading import is_study_folder
from ...support.errors import warn
from ...support.time_limit import work_clock
from ...support.workers import job_count
from ..reports.curves import CurveStore, keep_curves
from ..reports.notes import publish_notes
from ..results.exports import export_results
from ..results.ranking import Finalist, Ranking
from ..results.results import Results, open_study
from ..sampling.history import History
from ..sampling.sampler import DesignSampler
from ..scoring.decoders import Decoders
from ..scoring.evaluation import Candidate
from ..scoring.metrics import Objective
from ..scoring.pruning.race import Standings
from ..scoring.review import Review
from ..scoring.scorer import Scorer
from ..storage.reader import TrialReader
from ..storage.record import fail
from ..storage.recovery import StaleTrialMonitor, run_token
from ..storage.store import Store
from ..storage.study_record import StudyRecord
from ..study.plan import Plan, read_plan
from ..study.rejection import Rejected
from ..study.scores import Scores
from .budget import Budget
from .compiling_ahead import compiling_ahead
from .pool import search
from .progress import Progress, Status, reporting_search
from .worker import Assignment

# A run saves the page's curves only if it lasts this many seconds, or with a budget the second.
_SECONDS_WORTH_CURVES, _BUDGETED_SECONDS_WORTH_CURVES = 20, 200
# The floor of each curve gets this share of the run's time, if that is within the range below.
_FLOOR_SHARE = 0.03
_FEWEST_FLOOR_SECONDS, _MOST_FLOOR_SECONDS = 5, 30
# Scoring outdated trials again may take this share of the time that the search is allowed.
_RESCORING_SHARE = 0.5


def run_study(
    study: str | Path | Plan,
    out: str | Path | None = None,
    *,
    trials: int | None = None,
    seconds: float | None = None,
    jobs: int | None = None,
    seed: int | None = None,
    storage: str | None = None,
    objectives: Sequence[Objective] = (),
    progress: Progress = lambda status: None,
    budget: float | None = None,
    starts: Sequence[str | Path] = (),
) -> Results:
    """Search, confirm the finalists on fresh noise, and export the best. A second call resumes.

    After Ctrl-C the best so far is still exported, and the results' `ending` is "interrupted".

    Args:
        study: A study file, a bundled name, a `Plan`, or a study's folder.
        out: The study's folder; by default runs/NAME.
        trials: How many the study should have, earlier runs included.
        seconds: How long this run searches. This, `trials` or `budget` replaces the file's limits.
        jobs: The number of worker processes; by default one for each core.
        seed: The sampler's seed, in place of the file's.
        storage: The URL of a PostgreSQL database that several hosts share.
        objectives: Objectives of your own, which the study names. Give them again to resume.
        progress: It is called with a `Status` about once a second.
        budget: The seconds for the whole call, confirming and exporting included.
        starts: Files, names or study folders of designs to start from, in place of `run.from`.
    """
    started = time.time()
    if not isinstance(study, Plan) and is_study_folder(study):
        out = out or study
        study = open_study(study, storage).plan
    plan = study if isinstance(study, Plan) else read_plan(study)
    folder = out or Path("runs", plan.name)
    if not isinstance(study, Plan) and not Path(study).is_file():
        plan = _as_begun(plan, folder, storage)
    plan = plan.with_limits(trials, seconds, seed, budget).starting_from(starts)
    workers, scorer = job_count(jobs), Scorer(plan, objectives)
    with compiling_ahead(plan.settings.score.decoder, workers if scorer.uses_decoder else 1):
        scorer.check(DesignSampler(plan).check())
        store = Store.prepare(folder, plan, scorer.directions, storage)
        with store.guard():
            return _Run(store, plan, scorer, objectives, workers, started, progress).complete()


def _as_begun(plan: Plan, folder: str | Path, storage: str | None) -> Plan:
    """A bundled study may change between releases, and a folder goes on as it was begun."""
    if not is_study_folder(folder):
        return plan
    store = Store.open(folder, storage)
    with store.guard():
        stored = StudyRecord(store.study()).plan
    if stored.name != plan.name or not plan.differences(stored):
        return plan
    warn(f"{folder} goes on with an earlier version of {plan.name}; another --out gets today's")
    return stored


class _Run:
    """One call of `run_study`, which began at the `time.time` given as `started`."""

    def __init__(
        self,
        store: Store,
        plan: Plan,
        scorer: Scorer,
        objectives: Sequence[Objective],
        workers: int,
        started: float,
        progress: Progress,
    ) -> None:
        self._store, self._plan, self._scorer, self._objectives = store, plan, scorer, objectives
        self._workers, self._work_started, self._progress = workers, work_clock(), progress
        self._limits = plan.settings.run
        self._budget, self._reader = Budget(plan.settings, started), TrialReader(store)

    def complete(self) -> Results:
        try:
            self._tune_for_search()
            # The start waits if time is short, or if a user's objective might kill this process.
            if not self._objectives and not self._limits.budget:
                self._score_start()
            ending = self._search_and_confirm()
        except KeyboardInterrupt:
            ending = "interrupted"
        except Exception:
            with suppress(InputError, OSError):  # The first error is the one to show.
                export_results(self._results())
            raise
        results = self._results(ending)
        self._progress(Status("exporting", results.finished))
        export_results(results)
        if ending != "interrupted":  # Ctrl-C should be quick, and the dashboard makes these too.
            publish_notes(results)
            self._save_curves(results)
        return results

    def _results(self, ending: str | None = None) -> Results:
        return Results(self._store, ending, self._reader)

    def _tune_for_search(self) -> None:
        decoders = Decoders(StudyRecord(self._store.study()))
        if decoders.search_needs_tuning:
            self._progress(Status("tuning the decoder for the start", 0))
            decoders.tune_for_search(self._budget.tuning_seconds, self._workers)

    def _score_start(self) -> None:
        """Give the start short scores, so that the progress line can show it beside the best."""
        study, start = StudyRecord(self._store.study()), self._plan.start
        if start is None or not (review := Review(study)).needs_confirming(start):
            return
        if not study.start_scores or review.weighed.outdated(
            study.start_scores, design_to_json(start)
        ):
            self._progress(Status("scoring the start", 0))
            candidate = Candidate(start, Decoders(study).in_search(start))
            seed = study.noise_seed(confirming=False)
            with suppress(Rejected, InputError):  # Confirming it will report the reason.
                study.save_start_scores(self._scorer.score_unpruned(candidate, seed, self._workers))

    def _search_and_confirm(self) -> str | None:
        """Return the ending. It searches again if the budget allows, or a finalist was refuted."""
        seconds_left = self._limits.seconds or math.inf
        self._rescore(min(seconds_left, self._budget.search_seconds) * _RESCORING_SHARE)
        while True:
            began = time.time()
            is_exhausted = self._search(seconds_left)
            seconds_left -= time.time() - began
            results = self._results()
            feasible_in_search = results.ranking.feasible
            self._confirm(results)
            if is_exhausted:
                return "exhausted"
            is_refuted = results.ranking.feasible < feasible_in_search and self._budget.left > 0
            has_cause = is_refuted or self._budget.has_time_to_spare
            if not has_cause or seconds_left <= 0 or self._has_enough(results):
                return None

    def _rescore(self, seconds: float) -> None:
        """Measure the outdated scores again. After `seconds`, it stops once it has a design."""
        ranking, deadline = self._results().ranking, time.time() + seconds
        seed = ranking.study.noise_seed(confirming=False)
        has_contender = len(ranking.outdated) < len(ranking.complete)
        for trial in ranking.outdated:
            if has_contender and time.time() > deadline:
                return
            self._progress(Status(f"scoring trial {trial.number} as it is sent", ranking.finished))
            design, rejection = trial.design, None
            candidate = Candidate(design, ranking.decoders.in_search(design))
            scores = ranking.review.weighed.current(trial.scores, trial.design_json)
            try:
                searched = ranking.searched(candidate.design)
                self._scorer.score(candidate, searched, seed, Standings(), scores)
                has_contender = True
            except Rejected as stop:
                rejection = stop.rejection
            except InputError as error:
                warn(f"trial {trial.number} could not be scored again: {error}")
                continue
            ranking.study.save_rescoring(trial.number, scores, rejection)

    def _has_enough(self, results: Results) -> bool:
        """Whether the study has as many trials, or as many feasible designs, as it asks for."""
        trials, feasible = self._limits.trials, self._limits.feasible
        has_trials = trials is not None and results.finished >= trials
        return has_trials or results.ranking.feasible >= (feasible or math.inf)

    def _search(self, seconds: float) -> bool:
        """Search for at most `seconds`, and return whether the design space ran out."""
        store, plan = self._store, self._plan
        seconds = min(seconds, self._budget.search_seconds)
        deadline, cutoff = time.time() + seconds, time.time() + self._budget.search_seconds
        history = History(store, finalists=1)
        with run_token(store.folder) as run:
            try:
                self._end_open_trials(history, run)
                with reporting_search(store, plan, seconds, history, self._progress):
                    assignment = Assignment(store, plan, self._objectives, run, deadline, cutoff)
                    return search(assignment, self._workers, history)
            finally:
                self._end_open_trials(history, run)

    def _end_open_trials(self, history: History, run: str) -> None:
        """End the open trials of this run, and those of runs that have died."""
        study = self._store.study()
        history.refresh()
        for trial in history.running:
            if trial.run == run:
                fail(study, trial.number)
        monitor = StaleTrialMonitor(study, self._store.folder)
        monitor.fail_stale(history.running)
        monitor.remove_stale_locks()
        history.refresh()

    def _confirm(self, results: Results) -> None:
        """Confirm the start and the finalists. Once time is up, it stops at a confirmed best."""
        ranking, tried = results.ranking, set[int | None]()
        if ranking.waiting_for_confirmation():
            export_results(results)  # The files exist even if the run is killed while confirming.
        while waiting := {
            each.trial: each
            for each in ranking.waiting_for_confirmation()
            if each.trial not in tried
        }:
            if self._budget.left < 0 and ranking.best and ranking.best.confirmed:
                return
            finalist = next(iter(waiting.values()))
            tried.add(finalist.trial)
            try:
                scores = self._confirmed_scores(ranking, finalist, [*waiting.values()])
            except Exception as error:
                warn(f"{finalist.label} could not be confirmed: {error}")
            else:
                ranking.confirm(finalist.design, scores)

    def _confirmed_scores(
        self, ranking: Ranking, finalist: Finalist, waiting: list[Finalist]
    ) -> Scores:
        """Tune for the finalist if the study asks, and give it its share of the time left."""
        design, decoders, finished = finalist.design, ranking.decoders, ranking.finished
        if decoders.needs_tuning(design):
            self._progress(Status(f"tuning the decoder for {finalist.label}", finished))
            decoders.tune(design, self._budget.tuning_seconds, self._workers)
        self._progress(Status(f"confirming {finalist.label} on fresh noise", finished))
        untuned = sum(decoders.needs_tuning(each.design) for each in waiting)
        seconds = (self._budget.left - untuned * self._budget.tuning_seconds) / len(waiting)
        candidate = Candidate(design, decoders.final(design), None, decoders.of_members(design))
        seed = ranking.study.noise_seed(confirming=True)
        earlier = ranking.review.confirmation_so_far(design)
        return self._scorer.confirm(candidate, seed, self._workers, seconds, earlier)

    def _save_curves(self, results: Results) -> None:
        """Simulate the curves for the page, if that adds little to the time that the run took."""
        spent, has_budget = work_clock() - self._work_started, self._limits.budget is not None
        if spent <= (_BUDGETED_SECONDS_WORTH_CURVES if has_budget else _SECONDS_WORTH_CURVES):
            return
        floor_seconds = min(_FLOOR_SHARE * spent, _MOST_FLOOR_SECONDS)
        if has_budget or floor_seconds < _FEWEST_FLOOR_SECONDS:
            floor_seconds = 0
        with suppress(KeyboardInterrupt):  # The results have already been exported.
            keep_curves(
                results,
                CurveStore(results),
                self._workers,
                floor_seconds,
                lambda text: self._progress(Status(text, results.finished)),
            )
