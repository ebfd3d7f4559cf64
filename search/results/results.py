"""What a study has found so far, as the public API shows it."""

from collections import Counter
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optuna.trial import FrozenTrial

from ...codes import Design, InputError
from ...evaluate import AsDesigned
from ...support.arrays import Ints
from ...support.tables import html_table
from ..storage.reader import TrialReader
from ..storage.record import TrialRecord
from ..storage.store import Store
from ..storage.study_record import StudyRecord
from .members import member_table
from .ranking import Finalist, Ranking
from .summary import summarise
from .tables import finalist_table, front_table, trial_table
from .wording import closing_words

if TYPE_CHECKING:
    import pandas as pd


class Results:
    """A study as it stood when it was read. `run_study` and `open_study` give one.

    Attributes:
        store: Where the study is kept.
        folder: The study's folder.
        plan: Its `Plan`, and `objectives` the names of what it optimises.
        ending: Why a run stopped early: "interrupted", "exhausted", or None if it did not.
        study: Optuna's study.
        reader: It reads the trials. One that has read them before reads only what is new.
    """

    def __init__(
        self, store: Store, ending: str | None = None, reader: TrialReader | None = None
    ) -> None:
        self.store, self.folder, self.ending = store, store.folder, ending
        with store.guard():
            self.study = store.study()
            self.reader = reader or TrialReader(store)
            self.reader.refresh()
            record = StudyRecord(self.study)
        self.ranking = Ranking(record, self.reader.records)
        self.attributes, self.plan = record.attributes, record.plan
        self.objectives = self.ranking.objectives

    @cached_property
    def all_trials(self) -> list[FrozenTrial]:
        """All of Optuna's trials, in the order of their numbers."""
        with self.store.guard():
            return self.study.get_trials(deepcopy=False)[: len(self.ranking.trials)]

    @cached_property
    def complete(self) -> list[FrozenTrial]:
        """The trials that got a full score."""
        return self._as_optuna_has(self.ranking.complete)

    @cached_property
    def pruned(self) -> list[FrozenTrial]:
        """The trials that broke a constraint, or were pruned as unlikely to win."""
        return self._as_optuna_has(self.ranking.pruned)

    def __repr__(self) -> str:
        best = self.best.label if self.best else "none"
        return f"<Results of {self.plan.name!r}: {self.finished} trials, the best {best}>"

    def _repr_html_(self) -> str:
        matrix = self.best.design._repr_html_() if self.best else ""
        return f"<p>{escape(self.verdict())}</p>{html_table(self.table())}{matrix}"

    @property
    def finished(self) -> int:
        """How many trials are complete or pruned."""
        return self.ranking.finished

    @property
    def rejections(self) -> Counter[str]:
        """How many candidates stopped at each stage."""
        return self.ranking.rejections

    @property
    def pareto(self) -> list[FrozenTrial]:
        """The trials that no other beats in every objective, by the scores of the search."""
        return self._as_optuna_has(self.ranking.pareto)

    @property
    def start(self) -> Finalist | None:
        """The design that the study is compared with, if it has one."""
        return self.ranking.start

    @property
    def finalists(self) -> list[Finalist]:
        """The leading designs, best first.

        Confirmed ones come first, and among them those that are no worse than the start. After
        that the objectives decide, in their order.
        """
        return self.ranking.finalists

    @property
    def best(self) -> Finalist | None:
        """The first finalist, or None if no design is feasible."""
        return self.ranking.best

    @cached_property
    def trials(self) -> "pd.DataFrame":
        """A table of the trials, with the search's own scores and the counts behind them."""
        return trial_table(self.ranking, [trial.params for trial in self.all_trials])

    @cached_property
    def front(self) -> "pd.DataFrame":
        """A table of the `pareto` trials, with each objective and the ends of its interval.

        Its column "scores" tells confirmed values from the search's own, which are optimistic.
        """
        return front_table(self.ranking)

    def member_table(self) -> list[list[str]]:
        """Each member of the best family beside the start's, as rows of text under a heading.

        It is empty unless the study has a [family].
        """
        return member_table(self.ranking)

    def as_designed(self, trial: int | None = None, sent: int | None = None) -> AsDesigned:
        """The decoder, the count and the link of the trial numbered `trial`, or of the best.

        With `sent`, they are those of that member of a family.
        """
        designed = self.ranking.as_designed(design := self.design(trial))
        return designed.for_member(design, sent) if sent else designed

    def design(self, trial: int | None = None) -> Design:
        """The design of the trial numbered `trial`, even a pruned one; by default the best."""
        if trial is None:
            if self.best is None:
                raise InputError(f"the study in {self.folder} has no feasible design")
            return self.best.design
        records = self.ranking.trials
        if trial not in range(len(records)) or not records[trial].design_json:
            raise InputError(f"the study in {self.folder} has no trial {trial} with a design")
        return records[trial].design

    def searched(self, design: Design) -> Ints:
        """The (row, column, shift) of the circulants of `design` that the search chose."""
        return self.ranking.searched(design)

    def confirmation_name(self, design: Design) -> str:
        """The study attribute that holds the confirmed scores of `design`."""
        return self.ranking.study.confirmation_name(design)

    def table(self) -> list[list[str]]:
        """The finalists and the starting design, under a header."""
        return finalist_table(self.ranking)

    def verdict(self) -> str:
        """Whether the best beats the start, and how the trials fared, in words."""
        return closing_words(self.ranking, self.ending)

    def summary(self) -> dict[str, Any]:
        """The results as `qclattice run --json` prints them."""
        return summarise(self.ranking, self.folder, self.ending)

    def _as_optuna_has(self, records: list[TrialRecord]) -> list[FrozenTrial]:
        return [self.all_trials[record.number] for record in records]


def open_study(folder: str | Path, storage: str | None = None) -> Results:
    """Read a study, finished or still running, without changing it.

    Args:
        folder: The study's folder.
        storage: The URL of its PostgreSQL database, if that needs a password.
    """
    return Results(Store.open(folder, storage))
