"""What a decoding algorithm has to provide: the arithmetic at a check and at a bit."""

from typing import Any, Protocol

from ...support.kernel import inline_methods
from .float_math import f32
from .lanes import Lanes
from .memory import Check, Memory
from .wiring import Wiring


class Rule(Protocol):
    """A named tuple of the algorithm's numbers, whose methods are compiled into the kernel."""

    def to_channel(self, llr: f32) -> Any:
        """A channel LLR as the rule stores it."""

    def to_llr(self, belief: Any) -> f32:
        """One belief as an LLR."""

    def start_belief(self, memory: Memory, place: int, channel: Lanes, fresh: int) -> None:
        """Set a vector's beliefs to what the channel says, in the `fresh` lanes."""

    def update_check(
        self, wiring: Wiring, memory: Memory, check: Check, fresh: int, layered: bool
    ) -> None:
        """Send new messages, and if `layered` new beliefs. `fresh` lanes have sent none yet."""

    def gather_belief(
        self, wiring: Wiring, memory: Memory, channel: Lanes, entry: int, degree: int
    ) -> Lanes:
        """From the channel and the messages that `wiring.gathers` lists at `entry`."""

    def decide(self, belief: Lanes, channel: Lanes) -> Lanes:
        """Negative where the bit is 1."""


inline_methods(Rule)
