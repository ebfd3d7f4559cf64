"""Pruning a family while its members are measured one after another, the cheapest first."""

from collections.abc import Sequence

from ...study.scores import Score
from ..evaluation import Evaluation
from .leader import LeaderComparison
from .pruner import KnownPoints, Pruner

# A member that is not measured yet is taken to be this far ahead of the leader's. Annealed families
# trade about as much between their members.
_UNMEASURED_LEAD_DB = 0.03


class MemberPruner(Pruner):
    """Turns the bounds on one member into bounds on the mean, for the pruner of the `family`.

    `earlier` has the scores of the members before it. Without a leader, it prunes nothing.
    """

    def __init__(self, family: Pruner, earlier: Sequence[Score]) -> None:
        self._family, self._earlier = family, [score["value"] for score in earlier]
        self._leaders = (family.leader_score or Score(value=0, text="")).get("members", [])

    @property
    def leader_score(self) -> Score | None:
        return self._leaders[len(self._earlier)]["score"] if self._leaders else None

    def report(self, optimistic_value: float) -> None:
        if self._leaders:
            values = [each["score"]["value"] - _UNMEASURED_LEAD_DB for each in self._leaders]
            values[: len(self._earlier) + 1] = *self._earlier, optimistic_value
            pairs = zip(self._leaders, values, strict=True)
            self._family.report(sum(each["weight"] * value for each, value in pairs))

    def compare_with_leader(
        self, evaluation: Evaluation, cheap_points_only: bool = False
    ) -> KnownPoints:
        """A member that is behind may be made up for by the others, so only the mean prunes."""
        if not (leader := self.leader_score) or not leader.get("points"):
            return {}
        comparison = LeaderComparison(evaluation, leader, 0, self.report)
        comparison.run(cheap_points_only)
        return comparison.finished_points
