"""Racing a candidate against the trials before it.

As in any racing algorithm, a candidate is dropped once a confidence bound on its value is worse
than what others have reached. Here that takes as many others as there are finalists, each at least
as good in every objective.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...study.pareto import Losses, no_worse, to_loss
from ...study.rejection import EARLY_RACE, RACE, Rejected, Rejection
from ...study.scores import Score, Scores
from ...study.settings import Direction
from ..evaluation import Evaluation
from .leader import LeaderComparison
from .parent import unmended_failures
from .pruner import NO_PRUNING, KnownPoints, Pruner

# A candidate must be able to beat a rival by this much, since a mere tie is not worth a proof.
_TIE_MARGIN = 1e-9


class Standings(NamedTuple):
    """What the earlier trials have reached.

    Attributes:
        rivals: The objective values of the leading trials, as losses.
        places: How many finalists the study keeps.
        leader: The scores of the best trial, if there is one.
        trials_since_score: How many trials have been pruned since one last got a full score.
    """

    rivals: Sequence[Losses] = ()
    places: int = 1
    leader: Scores | None = None
    trials_since_score: int = 0

    def excludes(self, losses: Losses) -> bool:
        """Whether enough rivals beat these losses to take every place among the finalists."""
        better = [rival for rival in self.rivals if rival != losses and no_worse(rival, losses)]
        return len(better) >= self.places


class Race:
    """One candidate's race. It holds an optimistic value for each of the `objectives`.

    An objective that has not been measured yet counts as unbeatable. So measuring the cheap ones
    first lets the costly ones be pruned against the part of the Pareto front that matters.
    """

    def __init__(self, objectives: Mapping[str, Direction], standings: Standings) -> None:
        self.standings, self._directions = standings, objectives
        self._optimistic_losses = dict.fromkeys(objectives, -math.inf)

    def report(self, name: str, optimistic_value: float) -> None:
        """Update the objective `name`, and raise `Rejected` if the candidate is then out."""
        self._optimistic_losses[name] = to_loss(optimistic_value, self._directions[name])
        if self.standings.excludes(tuple(self._optimistic_losses.values())):
            raise _lost(name, f"{name} is at best {optimistic_value:.4g}")

    def report_ceiling(self, name: str, ceiling: float) -> None:
        """Report a value that the objective `name`, which is maximised, cannot exceed."""
        self.report(name, ceiling - _TIE_MARGIN)

    def objective_pruner(self, name: str) -> Pruner:
        """The pruner for measuring the objective `name`."""
        if self._is_sole_objective(name):
            return _SoleObjectivePruner(self, name)
        return _BoundPruner(self, name)

    def constraint_pruner(self, name: str) -> Pruner:
        """The pruner for measuring `name` as a constraint, which uses only the parent's failures.

        The sampler learns from the value of a broken constraint, so no bound cuts that short.
        """
        return _ParentPruner(name) if self._is_sole_objective(name) else NO_PRUNING

    def _is_sole_objective(self, name: str) -> bool:
        """With several objectives no one trial leads, and a child may win in another objective."""
        return list(self._directions) == [name]


@contextmanager
def before_feasibility() -> Iterator[None]:
    """Mark a race that is lost within the block, so that the trial does not count as feasible."""
    try:
        yield
    except Rejected as stop:
        if stop.rejection.stage.startswith(RACE):
            stage = EARLY_RACE + stop.rejection.stage.removeprefix(RACE)
            stop.rejection = stop.rejection._replace(stage=stage)
        raise


class _BoundPruner(Pruner):
    """Prunes by the optimistic values that the metric reports."""

    def __init__(self, race: Race, name: str) -> None:
        self._race, self._name = race, name

    def report(self, optimistic_value: float) -> None:
        self._race.report(self._name, optimistic_value)


class _ParentPruner(Pruner):
    """Prunes a child that fails where its parent does."""

    def __init__(self, name: str) -> None:
        self._name = name

    def compare_with_parent(self, evaluation: Evaluation) -> None:
        if reason := unmended_failures(evaluation):
            raise _lost(self._name, reason)


class _SoleObjectivePruner(_BoundPruner, _ParentPruner):
    """Prunes in both of those ways, and also at the points of the leader's curve."""

    @property
    def leader_score(self) -> Score | None:
        return (self._race.standings.leader or {}).get(self._name)

    def compare_with_leader(
        self, evaluation: Evaluation, cheap_points_only: bool = False
    ) -> KnownPoints:
        if not (leader := self.leader_score) or not leader.get("points"):
            return {}
        stalled_for = self._race.standings.trials_since_score
        comparison = LeaderComparison(evaluation, leader, stalled_for, self.report)
        if not comparison.run(cheap_points_only):
            raise _lost(self._name, "in short simulations it is not ahead of the leader")
        return comparison.finished_points


def _lost(name: str, reason: str) -> Rejected:
    return Rejected(Rejection(RACE + name, f"unlikely to win: {reason}"))
