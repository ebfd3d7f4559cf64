"""What has been measured of one candidate, so that a later step continues it."""

import math
from dataclasses import dataclass, field

from ...codes import Code
from ...evaluate import Distance, ErrorRate
from ...evaluate.distance.partial_word import Kind
from ..study.scores import Score, simulated_points

Level = int | None
"""One coded level of a lattice, or None for the design as a whole."""


@dataclass
class Measurements:
    """The counts and proofs of one design, with one decoder and on one seed's noise.

    Attributes:
        rates: The simulated error rates, by level and dB.
        distances: The proven bounds, by code and kind of set.
        members: Those of a family's members, by the bits sent and the limit of iterations.
        is_cut_short: Whether a deadline has ended a measurement before its other limits did.
    """

    rates: dict[tuple[Level, float], ErrorRate] = field(default_factory=dict)
    distances: dict[tuple[Code, Kind], Distance] = field(default_factory=dict)
    members: dict[tuple[int, int], "Measurements"] = field(default_factory=dict)
    is_cut_short: bool = False

    def of_member(self, sent: int, iterations: int) -> "Measurements":
        return self.members.setdefault((sent, iterations), Measurements())

    @property
    def frames_per_second(self) -> float:
        """The best speed of the simulations so far. It is infinite before the first."""
        return max((rate.frames / rate.seconds for rate in self.rates.values()), default=math.inf)

    def adopt(self, confirmed: Score) -> None:
        """Take over the counts of an earlier confirmation, which simulated the whole design."""
        for rate in simulated_points(confirmed):
            self.rates[None, rate.db or 0] = rate
        for member in confirmed.get("members", []):
            self.of_member(member["sent"], member["iterations"]).adopt(member["score"])
