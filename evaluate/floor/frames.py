"""Decoding frames of noise in batches that are small in both memory and time.

A frame's result does not depend on its batch, so the size of a batch changes no number.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import compress

import numpy as np

from ...support.arrays import Flags, Floats
from ...support.time_limit import check_time
from ..decoding.propagation import Decoded
from ..scenarios.links import CodeLink

_BATCH_VALUES = 2**21  # This much noise takes 8 MB.
_BATCH_EDGE_UPDATES = 5 * 10**8  # Belief propagation does this many in about half a second.
_LANES = 32  # The decoder works on up to this many bits at once, from one frame or from several.
_DENSE_BATCH = 16  # Ordered statistics can spend a tenth of a second on one frame.


class LazyFrames:
    """Frames of noise that are generated again whenever a slice of them is taken.

    A round meets thousands of failures, and those of a long code would not fit in memory.
    """

    def __init__(self, makers: Iterable[Callable[[], Floats]]) -> None:
        self._makers = list(makers)

    @classmethod
    def of(cls, noise: Floats) -> "LazyFrames":
        """The rows of an array that is already in memory."""
        return cls(partial(noise.__getitem__, row) for row in range(len(noise)))

    def __len__(self) -> int:
        return len(self._makers)

    def __getitem__(self, span: slice) -> Floats:
        return np.vstack([make() for make in self._makers[span]])

    def __add__(self, other: "LazyFrames") -> "LazyFrames":
        return LazyFrames(self._makers + other._makers)

    def where(self, is_kept: Flags) -> "LazyFrames":
        return LazyFrames(compress(self._makers, is_kept))


def batches(link: CodeLink, frames: int) -> Iterator[slice]:
    """Split so many `frames` into batches, and check the time limit before each."""
    size = _batch_size(link)
    for first in range(0, frames, size):
        check_time()
        yield slice(first, min(first + size, frames))


def fails(link: CodeLink, noise: Floats | LazyFrames) -> Flags:
    """Whether each frame of unit noise ends in an error of the kind that the link counts."""
    has_failed = np.zeros(len(noise), dtype=np.bool_)
    for batch in batches(link, len(noise)):
        has_failed[batch] = is_counted_error(link, *link.decode(noise[batch]))
    return has_failed


def is_counted_error(link: CodeLink, llrs: Floats, decoded: Decoded) -> Flags:
    """Whether each decoded frame is an error. For a word error, any wrong bit will do."""
    return decoded.weights > 0 if link.count == "word" else link.judge(llrs, decoded).level >= 0


def _batch_size(link: CodeLink) -> int:
    code = link.code
    if code.is_dense:
        return _DENSE_BATCH
    updates_of_a_failure = max(len(code.graph.check_bits), 1) * link.decoder.iterations
    fitting = min(_BATCH_VALUES // link.n, _BATCH_EDGE_UPDATES // updates_of_a_failure)
    return max(fitting, _LANES // code.z, 1)
