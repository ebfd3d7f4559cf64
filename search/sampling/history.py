"""What a worker knows of a study's trials, kept up to date at a cost that does not grow with it."""

from collections import Counter
from itertools import chain

from optuna.trial import TrialState

from ..scoring.pruning.race import Standings
from ..scoring.review import Review
from ..storage.reader import TrialReader
from ..storage.record import TrialRecord
from ..storage.store import Store
from ..storage.study_record import StudyRecord
from ..study.pareto import Ranked, leaders, to_losses
from ..study.rejection import ERROR

# A design whose scoring raises or crashes gets this many attempts, as one or two may be accidents.
MOST_ATTEMPTS = 3
# Parents come from this many Pareto tiers, which keeps several lines of descent alive.
_ELITE_TIERS = 8
# They also come from this many of the trials that came closest to meeting the constraints.
_NEAR_MISSES = 6
# After this many further trials, such a near miss has shown itself to be a dead end.
_NEAR_MISS_AGE = 300


class History:
    """The trials in `store` as the sampler and the race need them. `refresh` reads what is new.

    Attributes:
        finished: How many trials are complete or pruned. `feasible` and `rejected` count likewise.
        errors_in_a_row: How many trials of `run` have raised since the last feasible one.
        running: The trials under way, in any run.
        elite: The best complete trials, best first, and `front` those that no other beats.
    """

    def __init__(self, store: Store, finalists: int, run: str | None = None) -> None:
        self._reader, self._finalists, self._run = TrialReader(store), finalists, run
        record = StudyRecord(store.study())
        self._directions, self._review = record.directions, Review(record)
        self._next = 0
        self.finished = 0
        self.feasible = 0
        self.rejected = 0
        self._trials_since_score = 0
        self.errors_in_a_row = 0
        self.running: list[TrialRecord] = []
        self.elite: list[Ranked[TrialRecord]] = []
        self.front: list[Ranked[TrialRecord]] = []
        self._near_misses: list[Ranked[TrialRecord]] = []
        self._done: set[str] = set()
        self._interrupted: dict[str, TrialRecord] = {}
        self._crashes: Counter[str] = Counter()
        self._faults: Counter[str] = Counter()

    @property
    def near_misses(self) -> list[TrialRecord]:
        """Recent trials that broke a constraint, the closest to feasible first."""
        return [entry.item for entry in self._near_misses]

    @property
    def standings(self) -> Standings:
        """What a new candidate races against. A long enough front takes every finalist's place."""
        rivals = [Ranked(losses, trial.scores) for losses, trial in self.elite]
        places = 1 if len(self.front) >= self._finalists else self._finalists
        return Standings(rivals, places, self._trials_since_score)

    @property
    def has_crashing_design(self) -> bool:
        """Whether the scoring of some design has crashed more than once."""
        return max(self._crashes.values(), default=0) > 1

    def refresh(self) -> None:
        self._reader.refresh()
        rows = self._reader.rows
        changed = [rows[trial.number] for trial in self.running] + rows[self._next :]
        self._next, self.running, known_elite = len(rows), [], len(self.elite)
        for trial in (row.record for row in changed):
            if not trial.state.is_finished():
                self.running.append(trial)
            elif trial.state != TrialState.FAIL:
                self._add_finished(self._review.trial(trial))
            elif trial.key and trial.key not in self._done:
                self._add_failed(trial)
        if len(self.elite) > known_elite:
            tiers = leaders(self.elite, max(_ELITE_TIERS, self._finalists))
            self.elite, self.front = list(chain(*tiers)), tiers[0]
        oldest = self._next - _NEAR_MISS_AGE
        recent = [entry for entry in self._near_misses if entry.item.number > oldest]
        self._near_misses = sorted(recent, key=lambda entry: entry.losses)[:_NEAR_MISSES]

    def has(self, key: str, apart_from: int = -1) -> bool:
        """Whether the design is finished with, or is in a running trial other than `apart_from`."""
        others = (trial for trial in self.running if trial.number != apart_from)
        return key in self._done or any(trial.key == key for trial in others)

    def to_retry(self) -> TrialRecord | None:
        """An interrupted trial whose design nobody has taken up."""
        return next((trial for key, trial in self._interrupted.items() if not self.has(key)), None)

    def _add_finished(self, trial: TrialRecord) -> None:
        """The newer of two equals leads, so that the search drifts across a plateau."""
        self.finished += 1
        self.rejected += trial.state == TrialState.PRUNED
        is_complete = trial.state == TrialState.COMPLETE
        self._trials_since_score = 0 if is_complete else self._trials_since_score + 1
        # A design that outdated distances pruned may deserve better, so it can be proposed again.
        if is_complete or not trial.is_outdated:
            self._done.add(trial.key)
        self._interrupted.pop(trial.key, None)
        if trial.is_feasible:
            self.feasible += 1
            self.errors_in_a_row = 0
        if trial.is_outdated:
            return
        if is_complete:
            self.elite.insert(0, Ranked(to_losses(trial.values, self._directions), trial))
        elif trial.rejection and trial.rejection.shortfall is not None:
            self._near_misses.append(Ranked((trial.rejection.shortfall, -trial.number), trial))

    def _add_failed(self, trial: TrialRecord) -> None:
        """A design that raised would raise again at once, so its next attempt is another run's."""
        raised_here = trial.stage == ERROR and trial.run == self._run
        self.errors_in_a_row += raised_here
        self._faults[trial.key] += trial.is_fault
        self._crashes[trial.key] += trial.is_fault and trial.stage != ERROR
        if raised_here or self._faults[trial.key] >= MOST_ATTEMPTS:
            self._done.add(trial.key)
            self._interrupted.pop(trial.key, None)
        else:
            self._interrupted[trial.key] = trial
