"""What a decoding algorithm has to provide: the arithmetic at a check and at a bit."""

from typing import Any, Protocol

from ...support.kernel import inline_methods
from .float_math import f32
from .lanes import Lanes
from .memory import Check, Memory
from .wiring import Wiring


class Rule(Protocol):
    """A named tuple of the algorithm's numbers, whose methods are compiled into the kernel."""

    @property
    def dtype(self) -> type[Any]:
        """The type of its channel values, beliefs and messages."""

    def has_exponents(self) -> bool:
        """Whether its beliefs need `Memory.exponents` in a layered schedule."""

    def to_channel(self, llr: f32) -> Any:
        """A channel LLR as the rule stores it."""

    def to_llr(self, belief: Any) -> f32:
        """One belief as an LLR."""

    def start_belief(self, memory: Memory, place: int, channel: Lanes, lanes: int) -> None:
        """Set a vector's beliefs to what the channel says, in this set of `lanes`."""

    def update_check(self, wiring: Wiring, memory: Memory, check: Check, layered: bool) -> None:
        """Send new messages, and if `layered` write new beliefs.

        In the lanes of `check.fresh`, the stored messages are an earlier frame's.
        """

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        """Combine the channel with the messages that `wiring.gathers` lists at `entry`."""

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        """Give a vector that is negative where the bit is decided as 1."""


inline_methods(Rule)
