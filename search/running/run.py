"""Running a study: search on all cores, confirm the finalists, export the best."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ...codes import InputError
from ...codes.loading import is_study_folder
from ...support.errors import warn
from ...support.workers import job_count
from ..reports.curves import CurveStore, keep_curves
from ..reports.notes import publish_notes
from ..results.exports import export_results
from ..results.ranking import Ranking
from ..results.results import Results, open_study
from ..sampling.history import History
from ..sampling.sampler import DesignSampler
from ..scoring import Objective, Rejected, Scorer
from ..scoring.review import needs_confirming
from ..storage.reader import TrialReader
from ..storage.record import fail
from ..storage.recovery import Undertaker, run_token
from ..storage.store import StorageError, Store
from ..storage.study_record import StudyRecord
from ..study.plan import Plan, read_plan
from ..study.scores import Scores
from .budget import Budget
from .pool import search
from .worker import Assignment

_SECONDS_WORTH_CURVES = 20, 200  # without a budget, and with one
_FLOOR_SHARE, _FEWEST_FLOOR_SECONDS, _MOST_FLOOR_SECONDS = 0.03, 5, 30  # of a run, for each design


@dataclass(frozen=True)
class Status:
    """How a run is getting on.

    Attributes:
        activity: What it is doing, in words.
        finished: The trials so far, earlier runs included.
        share: How much of the search is behind, from 0 to 1.
        best: The best scores so far, as text, and `start` those of the starting design.
        rejected: How many of the finished trials got no full score.
        seconds_left: Of the search, as far as can be told.
    """

    activity: str
    finished: int
    share: float | None = None
    best: str = ""
    start: str = ""
    rejected: int = 0
    seconds_left: float | None = None

    def __str__(self) -> str:
        left = (
            ""
            if self.seconds_left is None
            else ", {}:{:02} left".format(*divmod(round(self.seconds_left), 60))
        )
        rejected = f", {self.rejected} rejected" * bool(self.rejected)
        scores = [
            f"{who} {text}" for who, text in (("best", self.best), ("start", self.start)) if text
        ]
        return "; ".join([f"{self.activity}{left}", f"{self.finished} trials{rejected}", *scores])


Progress = Callable[[Status], None]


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
) -> Results:
    """Search, confirm the finalists on fresh noise, and export the best. A second call resumes.

    After Ctrl-C the best so far is still exported, and the results' `ending` is "interrupted".

    Args:
        study: A study file, a bundled name, a `Plan`, or a study's folder.
        out: The study's folder; by default runs/NAME.
        trials: In total, earlier runs included.
        seconds: Of search in this run. This, `trials` or `budget` replaces the file's limits.
        jobs: Worker processes; by default one for each core.
        seed: For the sampler, in place of the file's.
        storage: The URL of a PostgreSQL database that several hosts share.
        objectives: Your own, which the study names. Give them again to resume.
        progress: Called with a `Status` about once a second.
        budget: Seconds for the whole call, confirming and exporting included.
    """
    started = time.time()
    if not isinstance(study, Plan) and is_study_folder(study):
        out = out or study
        study = open_study(study, storage).plan
    plan = study if isinstance(study, Plan) else read_plan(study)
    plan = plan.with_limits(trials, seconds, seed, budget)
    workers, scorer = job_count(jobs), Scorer(plan.settings, objectives)
    DesignSampler(plan).check()
    store = Store.prepare(out or Path("runs", plan.name), plan, scorer.directions, storage)
    clock, ending = Budget(plan.settings.run.budget, started), None
    with store.guard():
        reader = TrialReader(store)
        try:
            # A user's own objective may kill this process.
            if not objectives and not plan.settings.run.budget:
                _glance_at_start(StudyRecord(store.study()), scorer, workers, progress)
            seconds_left = plan.settings.run.seconds or math.inf
            while True:
                began = time.time()
                ending = _search(store, plan, objectives, workers, seconds_left, clock, progress)
                seconds_left -= time.time() - began
                results = Results(store, reader=reader)
                found = results.ranking.feasible
                _confirm(results, scorer, workers, clock, progress)
                is_refuted = results.ranking.feasible < found and clock.left > 0
                goes_on = (clock.has_time_to_spare or is_refuted) and seconds_left > 0
                if ending or not goes_on or _has_enough(results):
                    break
        except KeyboardInterrupt:
            ending = "interrupted"
        except Exception:
            with suppress(InputError, OSError):  # the first error is the one to show
                export_results(Results(store, reader=reader))
            raise
        results = Results(store, ending, reader)
        progress(Status("exporting", results.finished))
        export_results(results)
        if ending != "interrupted":  # the dashboard writes them too; Ctrl-C should be quick
            publish_notes(results)
            _keep_curves(results, workers, time.time() - started, progress)
    return results


def _has_enough(results: Results) -> bool:
    """Whether the study has as many trials, or as many feasible designs, as it asks for."""
    run, ranking = results.plan.settings.run, results.ranking
    is_full = ranking.finished >= (math.inf if run.trials is None else run.trials)
    return is_full or ranking.feasible >= (run.feasible or math.inf)


def _keep_curves(results: Results, workers: int, spent: float, progress: Progress) -> None:
    """For the report and the dashboard, if that adds little to the time `spent`."""
    has_budget = results.plan.settings.run.budget is not None
    if spent > _SECONDS_WORTH_CURVES[has_budget]:
        share = 0 if has_budget else min(_FLOOR_SHARE * spent, _MOST_FLOOR_SECONDS)
        floor_seconds = share if share >= _FEWEST_FLOOR_SECONDS else 0
        with suppress(KeyboardInterrupt):  # the results are exported already
            keep_curves(
                results,
                CurveStore(results),
                workers,
                floor_seconds,
                lambda text: progress(Status(text, results.finished)),
            )


def _glance_at_start(study: StudyRecord, scorer: Scorer, workers: int, progress: Progress) -> None:
    if (start := study.plan.start) and needs_confirming(start, study) and not study.start_scores:
        progress(Status("scoring the start", 0))
        with suppress(Rejected, InputError):  # confirming it will say why
            study.save_start_scores(scorer.glance(start, study.noise_seed(False), workers))


def _search(
    store: Store,
    plan: Plan,
    objectives: Sequence[Objective],
    workers: int,
    seconds: float,
    clock: Budget,
    progress: Progress,
) -> str | None:
    seconds = min(seconds, clock.search_seconds)
    deadline, cutoff = time.time() + seconds, time.time() + clock.search_seconds
    history = History(store.study(), finalists=1)
    with run_token(store.folder) as run:
        try:
            _end_open_trials(store, history, run)
            with _reporting(store, plan, seconds, history, progress):
                assignment = Assignment(store, plan, objectives, run, deadline, cutoff)
                ran_out = search(assignment, workers, history)
        finally:
            _end_open_trials(store, history, run)
    return "exhausted" if ran_out else None


def _confirm(
    results: Results, scorer: Scorer, workers: int, clock: Budget, progress: Progress
) -> None:
    """When the time is up, only the start and one finalist are still confirmed."""
    ranking, tried = results.ranking, set[int | None]()
    seed = ranking.study.noise_seed(confirming=True)
    if ranking.waiting_for_confirmation():
        export_results(results)  # in case confirming is killed
    while waiting := {
        f.trial: f for f in ranking.waiting_for_confirmation() if f.trial not in tried
    }:
        if clock.left < 0 and ranking.best and ranking.best.confirmed:
            return
        finalist = next(iter(waiting.values()))
        progress(Status(f"confirming {finalist.label} on fresh noise", ranking.finished))
        tried.add(finalist.trial)
        seconds = clock.left / len(waiting)
        earlier = ranking.study.current_confirmation(finalist.design)
        try:
            scores = scorer.confirm(finalist.design, seed, workers, seconds, earlier)
        except Exception as error:
            warn(f"{finalist.label} could not be confirmed: {error}")
        else:
            ranking.confirm(finalist.design, scores)


def _end_open_trials(store: Store, history: History, run: str) -> None:
    """End the open trials of this run, and of runs that have died."""
    study = store.study()
    history.refresh()
    for trial in history.running:
        if trial.run == run:
            fail(study, trial.number)
    undertaker = Undertaker(study, store.folder)
    undertaker.sweep(history.running)
    undertaker.forget_ended_runs()
    history.refresh()


@contextmanager
def _reporting(
    store: Store, plan: Plan, seconds: float, history: History, progress: Progress
) -> Iterator[None]:
    run, done, started = plan.settings.run, threading.Event(), time.monotonic()

    start = Ranking(StudyRecord(store.study()), []).start
    earlier = history.finished

    def in_brief(scores: Scores) -> str:
        names = [name for name in plan.settings.score.objectives if name in scores]
        return ", ".join(f"{name} {scores[name]['value']:.4g}" for name in names)

    def report() -> None:
        history.refresh()
        spent, trials = time.monotonic() - started, run.trials or math.inf
        share = min(1, max(spent / max(seconds, 1e-3), history.finished / trials))
        new = history.finished - earlier
        by_trials = spent / new * (trials - history.finished) if new and run.trials else math.inf
        left = max(0, min(seconds - spent, by_trials))
        progress(
            Status(
                "searching",
                history.finished,
                share,
                best=in_brief(history.elite[0].item.scores if history.elite else {}),
                start=in_brief(start.scores if start else {}),
                rejected=history.rejected,
                seconds_left=left if left < math.inf else None,
            )
        )

    def keep_reporting() -> None:
        while not done.wait(1):
            with suppress(StorageError), store.guard():  # the workers will report it
                report()

    report()
    thread = threading.Thread(target=keep_reporting, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
