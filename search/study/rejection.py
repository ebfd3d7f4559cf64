"""Why the scoring of a candidate ended without a full score."""

from collections.abc import Sequence
from typing import NamedTuple

# These are the stages as studies store them. The first two are followed by an objective's name.
RACE = "race: "  # The candidate met every constraint, and was then pruned as unlikely to win.
EARLY_RACE = "first look: "  # It was pruned as unlikely to win before it was proven feasible.
LINK = "link"  # The study's link cannot carry the candidate, as when their rates do not fit.
ERROR = "error"  # Its scoring raised an exception.
CRASH = "crash"  # The process that scored it died.
WITHDRAWN = "withdrawn"  # The trial was given up through no fault of its design.


class Rejection(NamedTuple):
    """Why a candidate was not fully scored.

    Attributes:
        stage: One of this module's stages, or the name of the constraint that the candidate broke,
            or that of the objective for which it has no value.
        reason: The same in words, for people.
        shortfall: How far the candidate is from feasible, if it broke a constraint.
        weak_columns: The block columns of the light word that broke the constraint.
    """

    stage: str
    reason: str
    shortfall: float | None = None
    weak_columns: Sequence[int] = ()

    def after(self, passed: int) -> "Rejection":
        """Rescale the shortfall, so that having `passed` more constraints counts as nearer."""
        if self.shortfall is None:
            return self
        return self._replace(shortfall=self.shortfall / (1 + self.shortfall) - passed)


class Rejected(Exception):
    """Raising this ends the scoring of a candidate."""

    def __init__(self, rejection: Rejection) -> None:
        super().__init__(rejection.reason)
        self.rejection = rejection
