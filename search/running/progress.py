"""Telling the user how a run is getting on."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from ..results.ranking import Ranking
from ..sampling.history import History
from ..storage.store import StorageError, Store
from ..storage.study_record import StudyRecord
from ..study.plan import Plan
from ..study.scores import in_brief

_REPORT_SECONDS = 1
_TRIALS_FOR_PACE = 4  # The time of fewer is mostly that of starting the workers.


@dataclass(frozen=True)
class Status:
    """How a run is getting on.

    Attributes:
        activity: What it is doing, in words.
        finished: The trials so far, earlier runs included.
        share: How much of the search is done, from 0 to 1.
        best: The best scores so far, as text, and `start` those of the starting design.
        rejected: How many of the finished trials got no full score.
        seconds_left: How long the search will still take, as far as can be told.
    """

    activity: str
    finished: int
    share: float | None = None
    best: str = ""
    start: str = ""
    rejected: int = 0
    seconds_left: float | None = None

    def __str__(self) -> str:
        activity, trials = self.activity, f"{self.finished} trial{'s' * (self.finished != 1)}"
        if self.seconds_left is not None:
            minutes, seconds = divmod(round(self.seconds_left), 60)
            activity += f", {minutes}:{seconds:02} left"
        if self.rejected and not self.best:
            trials += f", {self.rejected} rejected"
        # The name of a single objective is given once, so that the line fits a terminal.
        is_named = self.best and "," not in self.start
        start = self.start.rpartition(" ")[2] if is_named else self.start
        scores = [f"{who} {text}" for who, text in (("best", self.best), ("start", start)) if text]
        return "; ".join(filter(None, [activity, trials, ", ".join(scores)]))


Progress = Callable[[Status], None]


@contextmanager
def reporting_search(
    store: Store, plan: Plan, seconds: float, history: History, progress: Progress
) -> Iterator[None]:
    """Call `progress` from a thread while the block searches, which may take `seconds`."""
    done, started = threading.Event(), time.monotonic()
    start = Ranking(StudyRecord(store.study()), []).start
    trials, earlier = plan.settings.run.trials or math.inf, history.finished
    names = plan.settings.score.objectives

    def report() -> None:
        history.refresh()
        spent, new = time.monotonic() - started, history.finished - earlier
        share = min(1, max(spent / max(seconds, 1e-3), history.finished / trials))
        has_pace = new >= _TRIALS_FOR_PACE and math.isfinite(trials)
        by_trials = spent / new * (trials - history.finished) if has_pace else math.inf
        left = max(0, min(seconds - spent, by_trials))
        progress(
            Status(
                "searching",
                history.finished,
                share,
                best=in_brief(history.elite[0].item.scores if history.elite else {}, names),
                start=in_brief(start.scores if start else {}, names),
                rejected=history.rejected,
                seconds_left=left if left < math.inf else None,
            )
        )

    def keep_reporting() -> None:
        while not done.wait(_REPORT_SECONDS):
            with suppress(StorageError), store.guard():  # The workers will report the error.
                report()

    report()
    thread = threading.Thread(target=keep_reporting, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
