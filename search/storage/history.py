"""What a worker knows of a study's trials, kept up to date at a cost that does not grow with it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from optuna import Study
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

Losses = tuple[float, ...]
"""Objective values, negated where more is better."""

_ELITE, _NEAR_MISSES, _NEAR_MISS_AGE = 8, 6, 300


class Ranked(NamedTuple):
    losses: Losses
    trial: FrozenTrial


def to_losses(values: Iterable[float], directions: Sequence[StudyDirection]) -> Losses:
    pairs = zip(values, directions, strict=True)
    return tuple(-value if way == StudyDirection.MAXIMIZE else value for value, way in pairs)


def no_worse(a: Losses, b: Losses) -> bool:
    return all(x <= y for x, y in zip(a, b, strict=True))


def leaders(entries: Iterable[Ranked], depth: int) -> list[tuple[int, Ranked]]:
    """The entries that fewer than `depth` others match or beat throughout, with how many do.

    They come in order of that count, then of their losses. The first of equal entries leads.
    """
    kept: list[tuple[int, Ranked]] = []
    for entry in sorted(entries, key=lambda entry: entry.losses):
        ahead = sum(no_worse(other.losses, entry.losses) for _, other in kept)
        if ahead < depth:
            kept.append((ahead, entry))
    return sorted(kept, key=lambda pair: pair[0])


class History:
    def __init__(self, study: Study, finalists: int) -> None:
        self._study, self._finalists = study, finalists
        self._next = 0
        self.finished = 0
        self.feasible = 0
        self.running: list[FrozenTrial] = []
        self.elite: list[Ranked] = []
        self.near_misses: list[FrozenTrial] = []
        """Recent trials that broke a constraint, the closest to feasible first."""
        self._done: set[str] = set()
        self._interrupted: dict[str, FrozenTrial] = {}

    def refresh(self) -> None:
        trials = self._study.get_trials(deepcopy=False)
        changed = [trials[trial.number] for trial in self.running] + trials[self._next :]
        self._next, self.running, complete = len(trials), [], []
        for trial in changed:
            key = claimed_key(trial)
            if not trial.state.is_finished():
                self.running.append(trial)
            elif trial.state == TrialState.FAIL:
                if key and key not in self._done:
                    self._interrupted[key] = trial
            else:
                self.finished += 1
                self._done.add(key)
                self._interrupted.pop(key, None)
                if trial.state == TrialState.COMPLETE:
                    complete.append(Ranked(to_losses(trial.values, self._study.directions), trial))
                elif "shortfall" in trial.user_attrs:
                    self.near_misses.append(trial)
        self.feasible += len(complete)
        # The newer of two equals leads, so that the search drifts across a plateau.
        depth = max(_ELITE, self._finalists)
        self.elite = [entry for _, entry in leaders(complete[::-1] + self.elite, depth)]
        recent = [t for t in self.near_misses if t.number > self._next - _NEAR_MISS_AGE]
        self.near_misses = sorted(recent, key=lambda t: (t.user_attrs["shortfall"], -t.number))
        del self.near_misses[_NEAR_MISSES:]

    def has(self, key: str, apart_from: int = -1) -> bool:
        """Whether the design is scored, or is being scored by a trial other than `apart_from`."""
        others = (trial for trial in self.running if trial.number != apart_from)
        return key in self._done or any(claimed_key(trial) == key for trial in others)

    def to_retry(self) -> FrozenTrial | None:
        """An interrupted trial whose design nobody has taken up."""
        return next((trial for key, trial in self._interrupted.items() if not self.has(key)), None)

    def cannot_win(self, losses: Losses) -> bool:
        """Whether enough trials beat these losses to fill the final."""
        better = (e for e in self.elite if e.losses != losses and no_worse(e.losses, losses))
        return sum(1 for _ in better) >= self._finalists


def claimed_key(trial: FrozenTrial) -> str:
    return str(trial.user_attrs.get("design", {}).get("key", ""))
