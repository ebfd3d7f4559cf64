"""Racing a candidate against the trials before it.

As in any racing algorithm, a candidate is dropped once a confidence bound on its value is worse
than what others have reached. Here that takes as many others as there are finalists, each at least
as good in every objective.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from ...study.pareto import Losses, Ranked, no_worse, to_loss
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
        rivals: The scores of the leading trials, with their objective values as losses.
        places: How many rivals must beat a candidate to keep it from being a finalist.
        trials_since_score: How many trials have been pruned since one last got a full score.
    """

    rivals: Sequence[Ranked[Scores]] = ()
    places: int = 1
    trials_since_score: int = 0

    def excludes(self, losses: Losses) -> bool:
        """Whether enough rivals beat these losses to take every place among the finalists."""
        better = [own for own, _ in self.rivals if own != losses and no_worse(own, losses)]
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

    def leader(self, name: str) -> Score | None:
        """The best score in `name` among the rivals that are no worse in the other objectives.

        That is the part of the Pareto front which the candidate must beat.
        """
        bounds = tuple((self._optimistic_losses | {name: math.inf}).values())
        place = list(self._directions).index(name)
        rivals = [rival for rival in self.standings.rivals if no_worse(rival.losses, bounds)]
        return min(rivals, key=lambda rival: rival.losses[place]).item[name] if rivals else None

    def objective_pruner(self, name: str) -> Pruner:
        """The pruner for measuring the objective `name`."""
        if self._is_sole_objective(name):
            return _SoleObjectivePruner(self, name)
        return _LeaderPruner(self, name)

    def constraint_pruner(self, name: str) -> Pruner:
        """The pruner for measuring `name` as a constraint, which uses only the parent's failures.

        The sampler learns from the value of a broken constraint, so no bound cuts that short.
        """
        return _ParentPruner(name) if self._is_sole_objective(name) else NO_PRUNING

    def _is_sole_objective(self, name: str) -> bool:
        """With several objectives, a child that fails like its parent may win in another one."""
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


class _LeaderPruner(Pruner):
    """Prunes by the optimistic values that the metric reports, and at the leader's points."""

    def __init__(self, race: Race, name: str) -> None:
        self._race, self._name = race, name

    @property
    def leader_score(self) -> Score | None:
        return self._race.leader(self._name)

    def report(self, optimistic_value: float) -> None:
        self._race.report(self._name, optimistic_value)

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


class _ParentPruner(Pruner):
    """Prunes a child that fails where its parent does."""

    def __init__(self, name: str) -> None:
        self._name = name

    def compare_with_parent(self, evaluation: Evaluation) -> None:
        if reason := unmended_failures(evaluation):
            raise _lost(self._name, reason)


class _SoleObjectivePruner(_LeaderPruner, _ParentPruner):
    """Prunes in both of those ways."""


def _lost(name: str, reason: str) -> Rejected:
    return Rejected(Rejection(RACE + name, f"unlikely to win: {reason}"))
