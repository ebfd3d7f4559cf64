"""A message as one long integer, which kernels read a byte at a time from its top."""

import numpy as np

from ...support.arrays import Bits

LEAST_RANGE = 2**31
"""A kernel reads bytes while its range is below this. With 24 bits of a probability, the range
then still fits 63 bits."""


def to_bytes(bits: Bits) -> Bits:
    """For each row, a first byte with the 0 to 7 leading bits, and then whole bytes."""
    return np.packbits(np.pad(bits, [(0, 0), (_padding(bits.shape[1]), 0)]), axis=1)


def to_bits(stream: Bits, length: int) -> Bits:
    return np.unpackbits(stream, axis=1)[:, _padding(length) :]


def empty_stream(frames: int, length: int) -> Bits:
    return np.zeros((frames, length // 8 + 1), dtype=np.uint8)


def _padding(length: int) -> int:
    return 8 - length % 8
