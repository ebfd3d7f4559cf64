"""The integers inside a fixed-point decoder, for comparing hardware with it bit for bit."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...codes.code import Code
from ...support.arrays import Bits, Flags, Floats
from .fixed_point import FixedMinSum
from .propagation import Decoded, Method, propagate


class Trace(NamedTuple):
    """What `Decoder.trace` gives, with a frame a row. Integers are in units of the step.

    Attributes:
        channel: The quantised LLRs.
        is_positive: The extra sign bit: whether the LLR was above 0 before it was rounded. A
            posterior of 0 decides 0 where it is set, and 1 elsewhere.
        posteriors: The posteriors after the frame's last iteration.
        decoded: The decisions and the iteration counts. As in hardware, every frame takes at least
            one iteration, and there is no second stage.
        history: If it was asked for, the posteriors after each iteration, of shape (frames, the
            most iterations of any frame, n). A frame that has stopped keeps its last posteriors.
    """

    channel: NDArray[np.int16]
    is_positive: Flags
    posteriors: NDArray[np.int16]
    decoded: Decoded
    history: NDArray[np.int16] | None


def trace(code: Code, method: Method, llrs: Floats, syndromes: Bits, each_iteration: bool) -> Trace:
    """Decode contiguous float32 `llrs` by a `method` whose rule is in fixed point."""
    rule = method.rule
    assert isinstance(rule, FixedMinSum)

    def in_steps(posteriors: Floats) -> NDArray[np.int16]:
        """This is exact: a posterior has at most 15 bits, and its LLR in float32 has 24."""
        return np.asarray(np.rint(posteriors / np.float32(rule.step)), dtype=np.int16)

    decoded, last = propagate(code, method, llrs, syndromes, "last")
    posteriors, history = in_steps(last), None
    if each_iteration:
        # A schedule that is no longer than the slowest frame needs keeps the history small.
        most = int(decoded.iterations.max(initial=1))
        shortened = method._replace(schedule=type(method.schedule)(most))  # type: ignore[call-arg]
        each = propagate(code, shortened, llrs, syndromes, "each")[1]
        history = in_steps(each).reshape(len(llrs), most, code.n)
        has_stopped = np.arange(most) >= decoded.iterations[:, None]
        history = np.where(has_stopped[..., None], posteriors[:, None], history)
    steps = np.rint(llrs * np.float32(1 / rule.step))
    channel = steps.clip(-rule.most_message, rule.most_message).astype(np.int16)
    return Trace(channel, llrs > 0, posteriors, decoded, history)
