"""What a worker knows of a study's trials, kept up to date at a cost that does not grow with it."""

from collections import Counter
from itertools import chain

from optuna import Study
from optuna.trial import TrialState

from ..scoring.review import reviewed
from ..storage.record import ERROR, TrialRecord
from ..storage.study_record import StudyRecord
from ..study.pareto import Losses, Ranked, leaders, no_worse, to_losses

MOST_ATTEMPTS = 3  # at a design whose scoring raises or dies: one or two may be bad luck
_ELITE_TIERS = 8  # parents come from these: enough to keep several lines of descent alive
_NEAR_MISSES = 6  # likewise, among the trials that broke a constraint
_NEAR_MISS_AGE = 300  # trials, after which a near miss has shown itself to be a dead end


class History:
    """`run` is the token of the run that asks, and `errors_in_a_row` counts only its own."""

    def __init__(self, study: Study, finalists: int, run: str | None = None) -> None:
        self._study, self._finalists, self._run = study, finalists, run
        self._record = StudyRecord(study)
        self._next = 0
        self.finished = 0
        self.feasible = 0
        self.rejected = 0
        self.since_score = 0  # trials finished since the last complete one
        self.errors_in_a_row = 0
        self.running: list[TrialRecord] = []
        self.elite: list[Ranked[TrialRecord]] = []
        self._near_misses: list[Ranked[TrialRecord]] = []
        self._done: set[str] = set()
        self._interrupted: dict[str, TrialRecord] = {}
        self._deaths: Counter[str] = Counter()
        self._faults: Counter[str] = Counter()

    @property
    def near_misses(self) -> list[TrialRecord]:
        """Recent trials that broke a constraint, the closest to feasible first."""
        return [entry.item for entry in self._near_misses]

    @property
    def has_a_killer(self) -> bool:
        """Whether the scoring of some design has died more than once."""
        return max(self._deaths.values(), default=0) > 1

    def refresh(self) -> None:
        trials = self._study.get_trials(deepcopy=False)
        changed = [trials[trial.number] for trial in self.running] + trials[self._next :]
        self._next, self.running = len(trials), []
        for trial in map(TrialRecord.of, changed):
            if not trial.state.is_finished():
                self.running.append(trial)
            elif trial.state != TrialState.FAIL:
                self._add_finished(reviewed(trial, self._record))
            elif trial.key and trial.key not in self._done:
                self._add_failed(trial)
        self.elite = list(chain(*leaders(self.elite, max(_ELITE_TIERS, self._finalists))))
        oldest = self._next - _NEAR_MISS_AGE
        recent = [entry for entry in self._near_misses if entry.item.number > oldest]
        self._near_misses = sorted(recent, key=lambda entry: entry.losses)[:_NEAR_MISSES]

    def has(self, key: str, apart_from: int = -1) -> bool:
        """Whether the design is scored or set aside, or taken by a trial but `apart_from`."""
        others = (trial for trial in self.running if trial.number != apart_from)
        return key in self._done or any(trial.key == key for trial in others)

    def to_retry(self) -> TrialRecord | None:
        """An interrupted trial whose design nobody has taken up."""
        return next((trial for key, trial in self._interrupted.items() if not self.has(key)), None)

    def cannot_win(self, losses: Losses) -> bool:
        """Whether enough trials beat these losses to fill the final."""
        better = (e for e in self.elite if e.losses != losses and no_worse(e.losses, losses))
        return sum(1 for _ in better) >= self._finalists

    def _add_finished(self, trial: TrialRecord) -> None:
        """The newer of two equals leads, so that the search drifts across a plateau."""
        self.finished += 1
        self.rejected += trial.state == TrialState.PRUNED
        self.since_score = 0 if trial.state == TrialState.COMPLETE else self.since_score + 1
        self._done.add(trial.key)
        self._interrupted.pop(trial.key, None)
        if trial.is_feasible:
            self.feasible += 1
            self.errors_in_a_row = 0
        if trial.state == TrialState.COMPLETE:
            self.elite.insert(0, Ranked(to_losses(trial.values, self._record.directions), trial))
        elif trial.rejection and trial.rejection.shortfall is not None:
            self._near_misses.append(Ranked((trial.rejection.shortfall, -trial.number), trial))

    def _add_failed(self, trial: TrialRecord) -> None:
        """A design that raised would raise again at once, so its next attempt is another run's."""
        raised_here = trial.stage == ERROR and trial.run == self._run
        self.errors_in_a_row += raised_here
        self._faults[trial.key] += trial.is_fault
        self._deaths[trial.key] += trial.is_fault and trial.stage != ERROR
        if raised_here or self._faults[trial.key] >= MOST_ATTEMPTS:
            self._done.add(trial.key)
            self._interrupted.pop(trial.key, None)
        else:
            self._interrupted[trial.key] = trial
