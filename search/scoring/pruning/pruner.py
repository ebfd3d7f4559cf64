"""The interface through which a metric lets its measurement be pruned."""

from ....evaluate import ErrorRate
from ...study.scores import Score
from ..evaluation import Evaluation
from ..measurements import Level

KnownPoints = dict[Level, list[ErrorRate]]
"""The finished points of a candidate's curve, by level."""


class Pruner:
    """Decides whether one metric of one candidate is worth measuring further.

    Each method raises `Rejected` to end the scoring. This base class never does, and so it serves
    wherever a full score is wanted, as in a confirmation.
    """

    @property
    def leader_score(self) -> Score | None:
        """The best trial's score in this metric, if there is one to compare with."""
        return None

    def report(self, optimistic_value: float) -> None:
        """Take note of the best value that the metric can still plausibly reach."""

    def compare_with_leader(
        self, evaluation: Evaluation, cheap_points_only: bool = False
    ) -> KnownPoints:
        """Simulate the candidate at the points of the leader's curve, and return its rates."""
        return {}

    def compare_with_parent(self, evaluation: Evaluation) -> None:
        """Decode, with the candidate, the frames that its parent fails on."""


NO_PRUNING = Pruner()
