"""Message bits to digits of given radices and back, in linear time.

The message is an integer in a range, of which only the leading bytes are read so far. Each digit is
its remainder by the radix, and the range shrinks by that radix, rounded up. That rounding loses
less than a millionth of a bit a digit.
"""

import numpy as np

from ...support.arrays import Bits, Ints, i64
from ...support.kernel import kernel
from .byte_stream import LEAST_RANGE, empty_stream, to_bits, to_bytes


def holds(radices: Ints, length: int) -> bool:
    """Whether digits of these radices can carry `length` bits."""
    return _schedule(radices, length)[1]


class MixedRadix:
    """Maps `length` bits to one digit for each of the `radices`, which must hold them.

    >>> MixedRadix(np.array([3, 3]), 3).digits(np.array([[1, 1, 1]], np.uint8)).tolist()
    [[1, 2]]
    """

    def __init__(self, radices: Ints, length: int) -> None:
        self._radices, self._length = radices, length
        self._reads = _schedule(radices, length)[0]

    def digits(self, bits: Bits) -> Ints:
        return _to_digits(to_bytes(bits), self._radices, self._reads)

    def bits(self, digits: Ints) -> Bits:
        """The inverse of `digits`. Digits that no message has still yield some bits."""
        stream = empty_stream(len(digits), self._length)
        _from_digits(digits, self._radices, self._reads, stream)
        return to_bits(stream, self._length)


@kernel
def _schedule(radices: Ints, length: int) -> tuple[Ints, bool]:
    """How many bytes are read before each digit, and whether the range ends as a single value."""
    reads = np.zeros(len(radices), dtype=np.int64)
    size, unread = 1 << length % 8, length // 8
    for place in range(len(radices)):
        while size < LEAST_RANGE and unread:
            size, unread = size << 8, unread - 1
            reads[place] += 1
        size = -(-size // radices[place])
    return reads, size == 1 and not unread


@kernel
def _to_digits(stream: Bits, radices: Ints, reads: Ints) -> Ints:
    digits = np.empty((len(stream), len(radices)), dtype=np.int64)
    for frame in range(len(stream)):
        value, byte = i64(stream[frame, 0]), 1
        for place in range(len(radices)):
            for _ in range(reads[place]):
                value, byte = value << 8 | stream[frame, byte], byte + 1
            value, digits[frame, place] = divmod(value, radices[place])
    return digits


@kernel
def _from_digits(digits: Ints, radices: Ints, reads: Ints, stream: Bits) -> None:
    for frame in range(len(stream)):
        value, byte = 0, stream.shape[1] - 1
        for place in range(len(radices) - 1, -1, -1):
            value = value * radices[place] + digits[frame, place]
            for _ in range(reads[place]):
                stream[frame, byte], value, byte = value & 255, value >> 8, byte - 1
        stream[frame, 0] = value & 255
