"""Which of a study's trials lead: the Pareto set, the finalists and the best."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from optuna.trial import TrialState

from ..codes import Design, base_of
from ..support.arrays import Ints
from .pareto import Losses, Ranked, leaders, no_worse, to_losses
from .sampling.draft import Draft, Space
from .sampling.spaces import space_of
from .score import Scores
from .storage.record import TrialRecord
from .storage.study_record import StudyRecord


@dataclass(frozen=True)
class Finalist:
    """One of a study's leading designs, or the one that it started from.

    Attributes:
        trial: The number of the trial that found it, or None for the starting design.
        design: The base matrix or lattice.
        scores: For each metric a dictionary with its "value", its "text" for tables, and the
            evidence: counts, seed and interval, or bounds and a witness.
        confirmed: Whether the objectives were measured again on fresh noise. If not, they are the
            search's own short estimates, of which the best is optimistic.
    """

    trial: int | None
    design: Design
    scores: Scores
    confirmed: bool

    @property
    def label(self) -> str:
        """As tables name it: "start" or "trial 12"."""
        return "start" if self.trial is None else f"trial {self.trial}"


class Ranking:
    def __init__(self, study: StudyRecord, trials: Sequence[TrialRecord]) -> None:
        self.study, self.trials, self.plan = study, trials, study.plan
        self.objectives = self.plan.settings.score.objectives
        self.complete = [trial for trial in trials if trial.state == TrialState.COMPLETE]
        self.pruned = [trial for trial in trials if trial.state == TrialState.PRUNED]
        self.finished = len(self.complete) + len(self.pruned)
        ranked = [Ranked(to_losses(t.values, study.directions), t) for t in self.complete]
        self._tiers = leaders(ranked, self.plan.settings.run.finalists)
        front = {entry.losses for entry in self._tiers[0]}
        self.pareto = [entry.item for entry in ranked if entry.losses in front]
        self._choose_finalists()

    @property
    def best(self) -> Finalist | None:
        return self.finalists[0] if self.finalists else None

    @property
    def rejections(self) -> Counter[str]:
        return Counter(trial.rejection.stage for trial in self.pruned if trial.rejection)

    @cached_property
    def space(self) -> Space:
        return space_of(self.plan)

    def searched(self, design: Design) -> Ints:
        return base_of(design).edges[self.space.searched(Draft.of(design))]

    def next_to_confirm(self) -> Finalist | None:
        """The start goes first, since it has a say in who the finalists are."""
        waiting = (each for each in (self.start, *self.finalists) if each and not each.confirmed)
        return next(waiting, None) if self.complete else None

    def confirm(self, design: Design, scores: Scores) -> None:
        self.study.save_confirmation(design, scores)
        self._choose_finalists()

    def _choose_finalists(self) -> None:
        self.start = self._finalist(None, self.plan.start, {}) if self.plan.start else None
        in_line: list[TrialRecord] = []
        for tier in self._tiers:
            by_start = sorted(tier, key=lambda entry: self._trails_start(entry.losses))
            in_line += [entry.item for entry in by_start]
        chosen = in_line[: self.plan.settings.run.finalists]
        finalists = [self._finalist(t.number, t.design, t.scores) for t in chosen]
        self.finalists = sorted(finalists, key=self._standing)

    def _finalist(self, trial: int | None, design: Design, scores: Scores) -> Finalist:
        confirmed = self.study.confirmation(design)
        return Finalist(trial, design, scores | (confirmed or {}), confirmed is not None)

    def _standing(self, finalist: Finalist) -> tuple[bool, bool, Losses]:
        """Confirmed first, then no worse than the start, then by the objectives in order."""
        losses = self._losses(finalist)
        return not finalist.confirmed, self._trails_start(losses), losses

    def _losses(self, finalist: Finalist) -> Losses:
        values = (finalist.scores[name]["value"] for name in self.objectives)
        return to_losses(values, self.study.directions)

    def _trails_start(self, losses: Losses) -> bool:
        if self.start is None or not self.start.confirmed:
            return False
        return not no_worse(losses, self._losses(self.start))
